#import "common.typ": *
#import "headline.typ": *

= Results <results>

== Does the random walk spread as stated?

It does so only for steps of one unit. The original motivates its proxies by likening the charge to
a random walk of $tau$ steps. Each step keeps the last one's direction with probability $p$, and has
a length $delta$ that is uniform on 1 to $delta_max$, with mean $macron(delta)$. The walk's position
does tend to a Gaussian, as claimed (@fig3). But directions $k$ steps apart have the correlation
$(2 p - 1)^k$, so the variance per step tends to
$ "Var" delta + macron(delta)^2 p / (1 - p), $
where the original gives $macron(delta) p \/ (1 - p)$. An exact calculation and a simulation both
confirm our formula. The slip does not harm the argument, because the variance still grows with both parameters.

#picture("figures/fig3_walk.pdf", width: 80%)[Above, the walk's distribution, on shared axes. Below, its variance per step.]

== Do the bounds trade delay for slower aging at every load? <sweeps>

#let (rates, bursts) = (rows("results/tables/rate_sweep.csv"), rows("results/tables/burst_sweep.csv"))
#let rate = where(rates, policy: "unaware").filter(row => row.objective != "")
#let shorter = reading("shorter_rate_sweep", "aware").changes.split(" ").last()
#let peak(name) = rate.sorted(key: row => float(row.at(name))).last()
They do. The aware policy's fade is low and nearly flat (@fig4, @fig5), and its delay is always the
higher (@fig6, @fig7), as the original reports. To see this we sweep the load's rate from
#span(rates, "value", 1), with the burst $b_l = #rates.first().load_burst$ that the original names,
and the load's burst from #span(bursts, "value", 0), with $phi.alt_l = #bursts.first().load_rate$.
The harvest and the bounds stay as at heavy load. Both ranges are ours, since the text gives
neither. Two verdicts turn on them. The delay is less sensitive to the burst than to the rate, as reported,
only because it climbs steeply as the load's rate reaches the harvest's. If that sweep ends at
#shorter, that claim fails, and the same claim for the fade is undetermined.

The original also says that the unaware fade falls as the load's rate grows, because more load
lowers the mean charge. The mean charge does fall, but whether the fade follows is undetermined by
the paper. The grey band in @fig4 is the range over ties, and it is widest at a light load. At
$phi.alt_l = #rate.first().value$ the throughput can be anything from
#extent(rate.first(), "throughput", 1), and the fade anything from
#share(rate.first(), "least_fade_per_year", 1) to #share(rate.first(), "most_fade_per_year", 1) a
year.

Our tie-break never dumps without need, so more load means more cycles, and its curve has a hump:
the fade rises to #share(peak("fade_per_year"), "fade_per_year", 1) at
$phi.alt_l = #peak("fade_per_year").value$ before it falls to
#share(rate.last(), "fade_per_year", 1). The opposite tie-break dumps all that it can, so its
throughput is constant. It follows the band's upper edge, which rises only to
#share(peak("most_fade_per_year"), "most_fade_per_year", 1) and then falls. Our rule still counts
that as turning back. But a tie-break that drifts from the upper edge to the lower one gives a curve
that falls all the way, as the original describes. The hump is therefore no evidence against the
original. With longer bursts the unaware fade falls along both edges of the band, as reported.

#side-by-side(
  ("figures/fig4_degradation_by_rate.pdf", [Fade against the load's rate, above the three quantities that cause it.
    Lines follow our tie-break. Where no band shows, all ties agree.]),
  ("figures/fig5_degradation_by_burst.pdf", [Fade against the load's burst length, above the three quantities that cause it.
    Lines and bands are as in Figure 4.]),
)
#side-by-side(
  ("figures/fig6_objective_by_rate.pdf", [Delay against the load's rate.]),
  ("figures/fig7_objective_by_burst.pdf", [Delay against the load's burst length.]),
)

== Is the aware charge lower and steadier? <traces>

#let grid-points = rows("results/tables/bound_grid.csv").filter(row => row.charge_std != "")
#let steadier = grid-points.filter(row => 1.05 * float(row.most_charge_std) < float(unaware.least_charge_std))
#let less-steady = grid-points.filter(row => float(row.most_charge_std) > 1.05 * float(unaware.least_charge_std))
It is both. @fig8 and @fig9 show one run of each policy at heavy load. In the long run the aware
policy's mean charge is #num(aware, "mean_charge", 2) units against #num(unaware, "mean_charge", 2),
and its deviation is #num(aware, "charge_std", 2) against #num(unaware, "charge_std", 2). The price
is a longer backlog. The objective does not see dropped tasks, so both policies often idle when the
backlog is full. The aware one drops #share(aware, "dropped_share", 2) of the load, and the unaware
one from #extent(unaware, "dropped_share", 2, format: share), depending on the tie-break.

Neither the lower mean nor the lower deviation is a test yet. The lower charge is what the first
bound demands, and we accepted our bounds because they lower the deviation (@rule). So we also tried
a grid of #grid-points.len() sets of bounds, ours among them, and kept them all whatever they gave:
mean charges from #span(grid-points, "mean_charge_bound", 0) and steps from
#span(grid-points, "step_bound", 2), with the other two bounds by our rule. Even with ties broken
against the claim, the deviation is lower than the unaware one's under #steadier.len() of them, and
higher under
#if less-steady == () [none] else [#less-steady.len()] (@grid in the appendix). The claim thus holds
beyond the bounds that were chosen to give it.

The original adds that the unaware policy cycles more, which holds in part. The unaware charge does move
more, by #num(unaware, "step", 2) units a slot against #num(aware, "step", 2). But by the original's own
count of cycles, the throughput, the unaware policy has from #extent(unaware, "throughput", 2) and the
aware one #num(aware, "throughput", 2), so no tie-break makes the unaware policy cycle more by that count.

#side-by-side(
  ("figures/fig8_trace_unaware.pdf", [One run of the unaware policy, with the run's mean (line) and deviation (band).]),
  ("figures/fig9_trace_aware.pdf", [One run of the aware policy, on the same arrivals and axes as Figure 8.]),
)

== How much longer does the battery last? <life>

#let undumped = rows("results/tables/undumped.csv").first()
#let laws = rows("results/tables/laws.csv")
At heavy load its life rises from #num(unaware, "life_years", 1) to #num(aware, "life_years", 1)
years, but only by dumping #dumped-share of the harvest. That is the first of three limits on the result.
The harvest exceeds the load, so the battery fills unless the surplus is thrown away, and no policy that
never dumps lasts over #num(undumped, "longest_life_years", 1) years. The original's equations allow
dumping, but its Section V arguably tells against it: there the load either idles, or draws the unit that
completes a task. The need comes from the stated rates, and not from the method (@exchange). Second, the size of the gain follows from our constants. We
convert two of Millner's coefficients to get $B$ and $D$ (@parameters in the appendix). If they are
used unconverted, life goes from #num(reading("literal_constants", "unaware"), "life_years", 1) to
#num(reading("literal_constants", "aware"), "life_years", 1) years. Third, the law is generous to a
low charge. Resting at the aware mean charge instead of the unaware one multiplies life by
#num(one(laws, law: "millner"), "ratio", 1) under this law, but only by
#span(laws.filter(row => row.law != "millner"), "ratio", 1) under models fitted to #(laws.len() - 1) newer cells
@blast.
