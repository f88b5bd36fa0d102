#import "common.typ": *
#import "headline.typ": *

#let spreads = rows("results/tables/saturation.csv")
#let spread(scenario) = ("unaware", "aware").map(name => one(spreads, scenario: scenario, policy: name))
#let (free, bound) = spread("stated")
#let (swapped-free, swapped-bound) = spread("swapped_rates")
#let central = [central #share(free, "confidence", 0)]

== Can the two reported figures be reproduced?

They cannot, with the parameters as printed. The only numbers among the original's results are the
saturation in a run of each policy: #share(free, "reported", 1) for the unaware one and
#share(bound, "reported", 1) for the aware one. Our long-run values are
#share(free, "stationary", 2) and #share(bound, "stationary", 2). A short run is noisy, so we
simulated #num(free, "runs", 0) runs of #num(free, "slots", 0) slots each (@fig10, left). The
#central of the unaware runs end at #share(free, "high", 1), and the largest is
#share(free, "largest", 1). Chance cannot explain the original's figure. Nor can our bounds, since
the unaware policy has none, nor our tie-break, since all ties have the same long-run saturation.

#picture("figures/fig10_saturation.pdf", width: 90%)[Saturation over many runs, beside the original's two figures. The rates are as stated on the
  left, and exchanged in the other panels. The bars above mark the #central of the runs.]

== Were the two rates exchanged? <exchange>

#let matrix = rows("results/tables/sensitivity.csv")
#let lost = where(matrix, reading: "swapped_rates", differs: "True", verdict: "fails")
#let search = rows("results/tables/search.csv")
#let variants = where(search, policy: "unaware")
#let matching = where(variants, matches: "True")
#let slips(table) = table.dedup(key: row => row.sources).len()
#let models = variants.dedup(key: row => row.model).len()
They may have been, but *this is a hypothesis, not a finding.* Suppose that the harvest's rate and
the load's rate changed places, so that the load exceeds the harvest. Both reported figures then
fall inside the #central of runs (@fig10). Nothing is fitted, and this
holds whether or not the bursts are exchanged too. It also suits the name “heavy load”.

A second piece of evidence is independent of the two figures. The original never mentions dumping,
yet it describes an aware battery that stays low, which the stated rates do not allow without it
(@life). With the rates exchanged there is no surplus to dump. We forbade dumping and set the bounds
on the mean charge and the throughput by our rule, and life still went from
#num(reading("no_dumping_swapped", "unaware"), "life_years", 2) to
#num(reading("no_dumping_swapped", "aware"), "life_years", 2) years. The exchange thus explains two
puzzles at once. This evidence covers heavy load only. The light loads of the original's sweep leave
a surplus either way, and a low fade there still needs dumping.

Three things count against the hypothesis. First, both figures lie in the upper tail: only
#reaching(swapped-free) of the unaware runs and #reaching(swapped-bound) of the aware runs reach
them. If the original averaged many runs, its figures should be near the long-run values, which are
#share(swapped-free, "stationary", 1) and #share(swapped-bound, "stationary", 1), and the exchange
would not explain them. Second, it has a cost in other
claims#if lost != () [: #quoted(lost) then #plural(lost.len(), [fails], [fail])]. Third, we found it
by looking. We came upon it while trying variants of the model informally, and cannot list those, so
the match may be luck.

To measure that risk we ran a systematic search afterwards, knowing of the exchange. It crosses
#slips(variants) ways to read the sources' parameters with #models ways to read the rest of the
model (@variants in the appendix). A variant _matches_ if both figures lie inside the #central of its runs. Of the
#variants.len() variants, #matching.len() match, and they come from #slips(matching) of the
#slips(variants) readings of the sources.
#if where(matching, sources: "as_printed") == () [None keeps the sources as printed.] So the two
figures do point to a slip in the sources, but they do not single out the exchange. One rival even
comes closer to them in the long run: if both rates count the slots that are _off_, the saturations
are
#listed(where(search, sources: "both_rates_count_off_slots", model: "as_read").map(row => share(row, "stationary", 1))).
We still prefer the exchange, because it needs only two numbers to change places, while each rival
contradicts the original's words or formulas. Two of them, including that one, make the harvest
rare, where the text calls it frequent. The third takes a burst to be an off period, against the
printed formula.
