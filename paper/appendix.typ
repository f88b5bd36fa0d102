#import "common.typ": *
#import "headline.typ": *
#import "tables.typ": *

#show figure.where(kind: table): set block(breakable: true)

= The verdicts <verdicts>

#figure(claims-table("empirical", (auto, 1fr, 1.1fr, auto)), caption: [The original's empirical claims, in our words, judged as @judging describes.
  The rule for each is in grey, and under a verdict is the number of readings that give it. Degradation is the share of the capacity
  lost in a year. Charges, deviations and backlogs are in units, and flows in units a slot.]) <claims>

#let identities = where(rows("results/tables/claims.csv"), kind: "set-up")
Another #identities.len() statements are identities, or follow from the set-up, such as that bounds cannot lower the least
delay. They test our code more than the original, so they are not counted; #where(identities, verdict: "holds").len() of them hold.
The file `claims.csv` lists them with their rules.

= The readings and the search

#let meanings = (
  default: [As in @gaps.],
  opposite_tie_break: [Ties go to the most throughput and squared charge.],
  shorter_rate_sweep: [The sweep of the rate ends sooner.],
  swapped_rates: [Harvest and load exchange rates.],
  swapped_rates_and_bursts: [They exchange rates and bursts.],
  no_cycle_bound: [Throughput is not bounded.],
  cautionary_bounds: [The set of @cautionary.],
  cautionary_no_cycle_bound: [That set without its throughput bound.],
  looser_bounds: [A higher mean, and a slack step bound.],
  no_dumping: [A draw needs a waiting task.],
  no_dumping_swapped: [They exchange rates, with no dumping.],
  overdraw: [An empty battery can serve.],
  split_smoothing: [$Y$ is rounded at random, keeping its mean.],
  signed_direction: [$Lambda$ is the three-valued sign of Eq. 16.],
  moves_only: [Persistence counts moves only, as in the walk.],
  cell_throughput: [Spilled harvest is not throughput.],
  minute_slots: [A slot is a minute.],
  day_slots: [A slot is a day.],
  literal_constants: [Millner's coefficients serve as $B$ and $D$ unconverted.],
  short_shelf_life: [The cell ages faster at rest.],
)
#figure(
  readings-table(meanings: meanings),
  caption: [The life in years at heavy load under each reading, with the unaware policy's range over ties, and the load that the aware policy
    drops. The rows under the line change printed parameters. A dagger marks bounds that were relaxed.],
) <readings>

#let search = rows("results/tables/search.csv")
@variants lists every variant of the search in @exchange. Its rows are ways in which the sources'
parameters may have been misprinted or misread. In three rows a rate or a burst is taken to describe
a source's off state, and in the last the two transition probabilities change places. Its columns
change the rest of the model: dumping is forbidden, overdraw is allowed, the two weights in $Y$
change places, or the battery and the backlog have eight levels including zero. With the weights changed, rounding
would freeze $Y$, so we round it at random, keeping its mean. Each policy was run
#num(search.first(), "runs", 0) times. A variant can match with long-run values far from the
original's, because its runs scatter widely.

#let stated = where(rows("results/tables/saturation.csv"), scenario: "stated")
#figure(
  block(breakable: false, variants-table()),
  caption: [Long-run saturation in percent, unaware / aware, under each variant. In bold are those whose runs match the original's
    #listed(stated.map(row => share(row, "reported", 1))). A dagger marks bounds that were relaxed.],
) <variants>

= Parameters and checks

#figure(
  block(breakable: false, grid-table),
  caption: [The aware policy's deviation in units, with its range over ties, under bounds that were not chosen for their effect. The unaware policy's is #num(unaware, "charge_std", 2).],
) <grid>

#let averages = rows("results/tables/averages.csv")
#figure(
  block(breakable: false, averages-table),
  caption: [Long-run averages at heavy load, by three routes. Of the #averages.len() that we track,
    #where(averages, inside: "True").len() lie inside the simulation's
    #share(stated.first(), "confidence", 0) interval. Dropped load is in units a slot.],
) <averages>

#figure(parameters-table, caption: [Every parameter and its origin.]) <parameters>
