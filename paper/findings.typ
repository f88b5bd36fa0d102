#import "common.typ": *
#import "headline.typ": *

#let bounded(name) = reading(name, "aware")
#let price(name) = one(rows("results/tables/prices.csv"), bound: name)

== Which of the four bounds does the work? <cautionary>

The bound on the mean charge gives nearly all of the life. @alone applies each bound by itself. The
bound on the step steadies the charge, but at a higher level, which shortens the life a little. The
other two do nothing alone. The original suggests that the bound on cycles, which is our throughput,
could be left out, and here that changes nothing.

That bound is harmless only as long as it is not lowered. A bound's _shadow price_ is the rate at
which the least delay changes as the bound moves, and this bound sits on a kink, where there are
two. The price is #num(price("throughput"), "raising", 1) for raising it and
#num(price("throughput"), "lowering", 1) for lowering it. The single price that a solver reports can
be anything between them. The table's _cautionary set_ shows what happens on the wrong side of the
kink. Its bound on the throughput is #num(bounded("cautionary_bounds"), "throughput", 2), which
looks close to ours but is less than twice the harvest. The policy meets it by hoarding. Now and
then it stops serving, and lets the battery fill and the harvest spill. It drops
#share(bounded("cautionary_bounds"), "dropped_share", 1) of the load, which the objective cannot
see. Leaving out the bound on the throughput cures this, so the fault lies with that value, and not
with the method.

#let single = rows("results/tables/single_bounds.csv").map(row => (words(row.bound) + " alone", row))
#figure(placement: auto, caption: [What the bounds do at heavy load.], listing(
  5, (left, right, right, right, right), ([Bounds], [Life (years)], [Deviation (units)], [Delay], [Load dropped]),
  (
    ("none", unaware), ..single, ("all four", aware), ("all but the throughput", bounded("no_cycle_bound")),
    ("cautionary set", bounded("cautionary_bounds")),
    ("cautionary set, without its throughput", bounded("cautionary_no_cycle_bound")),
  ).map(((name, row)) => (
    name, num(row, "life_years", 1), num(row, "charge_std", 2), num(row, "objective", 2), share(row, "dropped_share", 2),
  )),
)) <alone>

== Is the program's optimum always a policy? <mixture>

#let parts = rows("results/tables/mixture_classes.csv")
#let part(name) = one(parts, part: name)
#let horizons = rows("results/tables/mixture_horizons.csv").filter(row => row.objective != "")
#let repaired = where(rows("results/tables/mixture_runs.csv"), part: "runnable").last()
#let sweeps = where(rows("results/tables/rate_sweep.csv") + rows("results/tables/burst_sweep.csv"), policy: "aware")
#let unrunnable = where(sweeps, status: "feasible").len()
It is not. The optimum can be an average of behaviours that no single device can combine. A
_recurrent class_ is a set of states that a run keeps revisiting and never leaves. In turning the
program's optimum into a policy, the original assumes that there is only one. For a counterexample,
bound the mean charge, throughput, step and persistence by
#listed(("mean_charge", "throughput", "step", "persistence").map(name => part("bounds").at(name, default: "")).filter(limit => limit != "")).
The optimum, with a delay of #num(part("optimum"), "objective", 3), then has two classes. The first
has the weight #share(part("class 1"), "share", 1), and is a working system whose throughput of
#num(part("class 1"), "throughput", 2) breaks the bound. The second is dead: the battery is full,
nothing is served, and the throughput is #num(part("class 2"), "throughput", 2). Only their average
meets the bounds, but a device stays in whichever class it enters first (@fig11, left).

We repair such an optimum by reserving a little time for round trips between its classes, and
optimising the rest. A single class is not enough if the trips come years apart, so we also limit
the _settling time_ $s$. It is the time such that, after $T$ slots from any start, each expected
running average differs from its long-run value by at most $s \/ T$ of that cost's range. The
horizon is the longest settling time that we accept, and we call a policy _runnable_ if it has one
class and settles within the horizon.

With $s = #num(part("runnable"), "settling_slots", 0)$ slots, the repaired policy has a delay of
#num(part("runnable"), "objective", 3). Over #num(repaired, "runs", 0) runs of
#num(repaired, "slot", 0) slots its throughput averages #num(repaired, "mean", 3). Single runs still
scatter, nine in ten from #num(repaired, "low", 3) to #num(repaired, "high", 3), because the bound
holds in expectation.
#if horizons != () [Settling sooner costs more: at #num(horizons.first(), "settling_slots", 0) slots the delay is
  #num(horizons.first(), "objective", 2) (@fig11, right).]
The repair is a heuristic, so these costs are upper bounds. Under our own bounds,
#if unrunnable == 0 [none] else [#unrunnable] of the #sweeps.len() sweep points
#plural(unrunnable, [needs], [need]) it. Wherever an optimum does need it, we report the repaired
policy and seek no ties.

#picture("figures/fig11_mixture.pdf", width: 90%)[An optimum of the linear program (LP) with two recurrent classes. Left, the running throughput in each class and under
  the repaired policy. Right, the delay of the best runnable policy found, against its settling time.]

== Do the proxies bound the deviation? <proxies>

#let cases = rows("results/tables/deviations.csv")
#let case(name) = one(cases, case: name)
#let tightest = where(cases, case: "step alone").first()
#let moves = where(cases, case: "moves").first()
They do not (@fig12). The original claims that bounding the proxies is equivalent to bounding the
deviation, and one counterexample refutes that. With no bounds, the largest deviation of any occupation
measure is #num(case("none"), "largest", 2) units. Under our bounds,
$Delta <= #num(case("proxies"), "step", 2)$ and $V <= #num(case("proxies"), "persistence", 2)$, it
is still #num(case("proxies"), "largest", 2), and a runnable policy attains
#num(case("proxies"), "runnable", 2). The walk's argument concerns how fast a
free walk spreads. A battery has walls and a controller, and its deviation depends on where the
charge lingers. Long rests, now nearly empty and now full, give small steps and a large deviation.

In practice the proxies can still help, because the policy with the least delay does not seek such
rests. Its deviation is #num(case("none"), "optimal", 2) units with no bounds, and from
#extent(tightest, "charge_std", 2) at $Delta <= #tightest.step$. Under our looser bounds on the proxies it is from
#extent(case("proxies"), "charge_std", 2), so there the help depends on the tie-break.

The walk never rests, while the charge is idle in most slots, and idle slots count toward $V$. So we
also read persistence as the walk has it: the share of _moves_ that continue the last move's direction.
That proxy is no safer (@fig12, right). With $V <= #moves.persistence$ and
$Delta <= #num(moves, "step", 2)$, our tie-break gives a deviation of only #num(moves, "optimal", 2). But
other solutions with the same delay reach #num(moves, "most_charge_std", 2), which is more than the optimal
policy has with no bounds at all.

#picture("figures/fig12_deviations.pdf", width: 94%)[The deviation under bounds on the step $Delta$ and the persistence $V$, with no other bound.]
