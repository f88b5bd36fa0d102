#import "common.typ": *

#let heavy = rows("results/tables/heavy_load.csv")
#let (unaware, aware) = ("unaware", "aware").map(name => one(heavy, policy: name))
#let pair(left, right) = place(auto, float: true, grid(columns: (1fr, 1fr), gutter: 10pt, left, right))

= Results

== The random walk

#let walks = rows("results/tables/walk_variances.csv")
The original motivates its proxies with a walk that keeps its direction with probability $p$, and
takes steps $delta$ uniform on 1 to $delta_max$. The walk does tend to a Gaussian (@fig3). Directions
$k$ steps apart have correlation $(2 p - 1)^k$, so the variance per step tends to
$"Var" delta + macron(delta)^2 p \/ (1 - p)$. The original gives $macron(delta) p \/ (1 - p)$, which is
right for unit steps only (@walks). The slip does not change the trend: the variance still grows with
both parameters.

#picture("figures/fig3_walk.pdf")[Above, the walk's distribution. Below, its variance per step.]

#figure(
  caption: [Variance per step. Exact and simulated values are after #num(walks.first(), "steps", 0) steps.],
  listing(6, right, ($delta_max$, $p$, [Original], [True limit], [Exact], [Simulated]), walks.map(row => (
    row.largest_step, row.persistence, ..("paper", "limit", "exact").map(name => num(row, name, 2)),
    [#num(row, "simulated", 2) ± #num(row, "margin", 2)],
  ))),
) <walks>

== Degradation and delay

#let rate = where(rows("results/tables/rate_sweep.csv"), policy: "unaware").filter(row => row.objective != "")
#let peak = rate.sorted(key: row => float(row.fade_per_year)).last()
The aware policy's degradation is low and nearly flat along both sweeps (@fig4, @fig5), and its delay
is always the higher (@fig6, @fig7), as reported. Unaware degradation does not simply fall as the load
grows, however. It rises from #share(rate.first(), "fade_per_year", 1) a year to
#share(peak, "fade_per_year", 1) at $phi.alt_l = #peak.value$, and only then falls to
#share(rate.last(), "fade_per_year", 1). More load lowers the mean charge, as the original argues, but
it also adds cycles. The balance depends on the slot length, which the original omits.

#pair(
  picture("figures/fig4_degradation_by_rate.pdf")[Degradation against the load's rate.],
  picture("figures/fig5_degradation_by_burst.pdf")[Degradation against the load's burst length.],
)
#pair(
  picture("figures/fig6_objective_by_rate.pdf")[Delay against the load's rate.],
  picture("figures/fig7_objective_by_burst.pdf")[Delay against the load's burst length.],
)

== Traces at heavy load

The aware charge is lower (@fig8, @fig9): its mean is #num(aware, "mean_charge", 2) units against
#num(unaware, "mean_charge", 2). It is hardly steadier, with a deviation of
#num(aware, "charge_std", 2) against #num(unaware, "charge_std", 2), and it cycles more, not less,
because it dumps energy. The trace shows how the throughput bound is met. Now and then the policy
stops serving, lets the battery fill and the harvest spill, and drops the load. The objective does not
see dropped tasks, so it accepts losing #share(aware, "dropped_share", 1) of them. Even the unaware
optimum idles at a full backlog, and drops #share(unaware, "dropped_share", 2).

#pair(
  picture("figures/fig8_trace_unaware.pdf")[One run of the unaware policy, with its mean (blue) and deviation (red).],
  picture("figures/fig9_trace_aware.pdf")[One run of the aware policy, with its mean (blue) and deviation (red).],
)

== The two saturation figures

#let stated = rows("results/tables/stated_saturation.csv")
#let fitted = rows("results/tables/calibrated_saturation.csv")
#let (free, bound) = ("unaware", "aware").map(name => one(stated, policy: name))
#let changes = rows("results/tables/calibration.csv")
The original's only numerical results are the shares of time with a full backlog:
#share(free, "reported", 1) unaware and #share(bound, "reported", 1) aware. Our stationary values are
#share(free, "stationary", 2) and #share(bound, "stationary", 1). A short run is noisy, so we simulated
#num(free, "runs", 0) runs of #num(free, "slots", 0) slots from an empty system (@fig10). The worst
unaware run reached #share(free, "largest", 1). Chance cannot explain the original's figure, and neither can our
bounds, since that policy has none. The aware figure is reached by #num(bound, "runs_reaching", 0)
runs, and does depend on our bounds.

We then searched for the smallest change that gives both figures, measuring change by the Euclidean
norm of the parameters' log-ratios. The search is local. It gives
#share(one(fitted, policy: "unaware"), "stationary", 1) and
#share(one(fitted, policy: "aware"), "stationary", 1) with the values of @calibration, in which the load
exceeds the harvest. *This scenario is calibrated, and confirms nothing*: it fits #changes.len()
parameters to two numbers. It only suggests that the original's runs were short of energy.

#picture("figures/fig10_saturation.pdf")[Saturation over many runs, beside the original's figures.]

#figure(caption: [The calibrated scenario.], listing(
  3, (left, right, right), ([Key], [Default], [Calibrated]),
  changes.map(row => (raw(row.key), num(row, "default", 3), num(row, "calibrated", 3))),
)) <calibration>

== An optimum that is not a policy

#let parts = rows("results/tables/mixture_classes.csv")
#let part(name) = one(parts, part: name)
#let horizons = rows("results/tables/mixture_horizons.csv").filter(row => row.objective != "")
#let sweeps = where(rows("results/tables/rate_sweep.csv") + rows("results/tables/burst_sweep.csv"), policy: "aware")
Bound the mean charge, throughput, step and persistence by (#("mean_charge", "throughput", "step", "persistence").map(name => part("bounds").at(name)).join(", ")).
The program's optimum, #num(part("optimum"), "objective", 3), then has two recurrent classes. One, with
weight #share(part("class 1"), "share", 1), is a working system whose throughput of
#num(part("class 1"), "throughput", 2) breaks the bound. The other is dead: it is full, serves nothing
and has a throughput of #num(part("class 2"), "throughput", 2). Only their average meets the bounds,
and no device can run an average (@fig11, left).

We repair such an optimum by reserving a little time for round trips between its parts, and optimising
the rest. One recurrent class is not enough if switching takes years, so we also limit the _settling
time_ $s$: after $T$ slots from any start, each expected running average is within $s \/ T$ of its range
from its long-run value. With $s = #num(part("runnable"), "settling_slots", 0)$ slots the delay is
#num(part("runnable"), "objective", 3).
#if horizons != () [Settling in #num(horizons.first(), "settling_slots", 0) slots raises it to
  #num(horizons.first(), "objective", 2) (@fig11, right).]
The repair is a heuristic, so these costs are upper bounds. Of the #sweeps.len() aware points in our
sweeps, #where(sweeps, status: "feasible").len() needed it, at a cost in delay of at most
#fixed(most(sweeps, "runnable_cost"), 2).

#picture("figures/fig11_mixture.pdf")[Left, running throughput in single runs. Right, the delay of the
  best runnable policy found, against its settling time.]

== Do the proxies bound the deviation?

#let cases = rows("results/tables/deviations.csv")
#let case(name) = one(cases, case: name)
They barely restrain it (@fig12). We minimised and maximised the charge's standard deviation over all
occupation measures. With no bounds it can reach #num(case("none"), "largest", 2) units. Under our
bounds on $Delta$ and $V$ it ranges from #num(case("proxies"), "least", 2) to
#num(case("proxies"), "largest", 2), and a runnable policy attains #num(case("proxies"), "runnable", 2).
With all four bounds the range is #num(case("all four"), "least", 2) to
#num(case("all four"), "largest", 2). The walk's argument concerns how fast a free walk spreads. A
battery has walls and a controller, and its deviation depends on where the charge lingers. Long rests,
now nearly empty and now full, give small steps and a large deviation.

#picture("figures/fig12_deviations.pdf")[The deviations that bounds on $Delta$ and $V$ leave possible.]

The long life has another source. @alone applies each bound by itself. The bound on the mean charge
gives a longer life than all four together, with less delay. At our values the others hardly bind
alone. With all four, the shadow prices of $Delta$ and $V$ are #num(aware, "price_step", 1) and
#num(aware, "price_persistence", 1), and that of throughput is #num(aware, "price_throughput", 1). It is
the throughput bound that widens the deviation again, by forcing spells at full charge.

#let single = rows("results/tables/single_bounds.csv").map(row => (words(row.bound) + " alone", row))
#figure(caption: [What each bound does at heavy load.], listing(
  5, (left, right, right, right, right), ([Bounds], [Life (years)], [Deviation], [Delay], [Load dropped]),
  (("none", unaware), ..single, ("all four", aware)).map(((name, row)) => (
    name, num(row, "life_years", 1), num(row, "charge_std", 2), num(row, "objective", 2), share(row, "dropped_share", 2),
  )),
)) <alone>

== Verdicts

@claims lists each checkable statement of Sections III and V, and the one of Section IV that we found
wanting. The verdicts are computed from the results by the rules shown.

#let colours = (holds: rgb("#0072B2"), partly: rgb("#8a5f00"), fails: rgb("#D55E00"), untested: gray)
#[
  #show figure: set block(breakable: true)
  #set table.cell(breakable: false)
  #figure(caption: [The original's claims, in our words, and our verdicts.], listing(
    (auto, 1fr, 1.25fr, 1fr, auto), left, ([§], [Claim], [Rule], [Our result], [Verdict]),
    rows("results/tables/claims.csv").map(row => (
      row.section, row.paper, text(fill: luma(70), row.rule), row.ours,
      text(fill: colours.at(row.verdict), weight: "bold", row.verdict),
      table.hline(stroke: 0.2pt + luma(190)),
    )),
  )) <claims>
]
