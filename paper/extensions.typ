#import "common.typ": *

#let frontier = rows("results/tables/frontier.csv")
#let summary = rows("results/tables/frontier_summary.csv")
#let rival(law, family) = one(summary, law: law, family: family)
#let saved(row) = {
  let ends = ("least_saving", "most_saving").map(name => share(row, name, 1))
  ends.dedup().join[ to ]
}
#let caps = where(frontier, family: "cap")

= Extensions

Nothing in this section is in the original. It asks whether the four bounds are needed at all.

== Can aging itself be bounded?

It can, so a designer may ask for a life in years instead of choosing four bounds. We call that a
_life target_. Millner's law depends only on the mean charge $m$, the mean square of the charge and
the throughput $t$, and all three are linear in the occupation measure. A budget on the yearly fade
therefore reads $EE[Q^2] <= m^2 + g(m, t)^2$, where $g$ is the largest deviation that the law
allows.

The set of measures within the budget is not convex, so one linear program is not enough. We divide
the plane of $(m, t)$ into boxes. Over each box, tangents and chords give linear bounds that contain
the set, and others that lie within it, with an error of second order in the box's size. Branch and
bound over the boxes then finds the global optimum to a stated gap, and the result is made runnable
as in @mixture.

== Does a life target beat simpler rules?

It barely does. Each life target gives the least delay for that life, and together they trace a
_frontier_. @fig13 sets the frontier beside its rivals, and @savings gives the aging that a target
saves over each at equal delay. The original's method loses almost nothing. When a search tunes its
four bounds to each target, the saving is at most
#share(rival("millner", "tuned"), "most_saving", 1), and the bound on the mean charge does about as
well alone. The merit of a life target is that nothing needs tuning.

A far simpler rule is to serve every task at once, and to keep the charge under a _cap_. That ages
the battery somewhat more: the saving is #saved(rival("millner", "cap")). But the comparison is
unfair to the cap, which drops less load, because the objective rewards dropping. At the cap's own
life, and with no more load dropped, the optimal policy has at most
#percent(most(caps, "matched_delay_saving"), 1) less delay. In this system, whose harvest cannot be
foreseen, the cap is nearly optimal. @fig14 shows why: a life target's policy is little more than a
cap.

#picture("figures/fig13_frontier.pdf", width: 76%)[Delay and dropped load against life. The same
  policies appear under Millner's law and under that of @xu-law. The last target holds the charge at one unit. That ends the many
  one-unit cycles, which Xu's law counts and Millner's barely does: hence the jump at the upper right.]

#let names = (
  aware: [Four bounds, by our rule], tuned: [Four bounds, tuned], mean: [Mean bound alone],
  cap: [Charge-cap rule], at_once: [Serve at once],
)
#figure(caption: [Aging saved by a life target at equal delay, interpolated along the frontier.], listing(
  4, (left, right, right, right), ([Rival], [Policies], [Millner's law], [Xu's law]),
  names.pairs().map(((family, name)) => (
    name, num(rival("millner", family), "policies", 0), saved(rival("millner", family)), saved(rival("xu", family)),
  )),
)) <savings>

#picture("figures/fig14_policies.pdf", width: 92%)[What each policy does at each charge and backlog. Blue is the probability of serving a task, and orange that
  of dumping energy when no task waits. Both fade to grey, so a grey cell is one that is visited and in which the policy idles. It must idle at an empty battery. At a full
  backlog the optimised policies mostly choose to, because a dropped task costs nothing.]

== Does a second aging law agree? <xu-law>

It agrees on the order of the policies, but not on the size of the gain. The law of Xu and others
@xu counts the cycles in a trace one by one, by the rainflow method, so we scored each policy on one
long simulated run. The two laws' rankings by life have a Kendall correlation of
#num(rival("xu", "cap"), "rank_agreement", 2), where 1 is full agreement. But lives run from
#span(frontier, "life_years", 1) years by Millner's law, and only from
#span(frontier, "xu_life_years", 1) by Xu's. The saving over the cap all but vanishes: it is
#saved(rival("xu", "cap")). Against our own four bounds the life target even loses: by Xu's law it ages the battery
#percent(-float(rival("xu", "aware").least_saving), 1) more at the same delay. Those bounds limit the step, and so
the many small cycles that Xu's law counts. A life target is the best policy only by the law that it was set in.

== Is the framework as open as it says?

#let own-model = "results/notebooks/own_model.ipynb"
#let (unbounded, bounded) = shown(own-model, "misses")
#let ratios = shown(own-model, "ratios")
#let real = ratios.pairs().filter(((cell, _)) => cell != "millner").map(((_, ratio)) => ratio)
#let years = shown(own-model, "years")
#let change(cell, cost) = one(years, cell: cell).at(cost) / one(years, cell: cell).at("mean charge") - 1
#let scores = shown("results/notebooks/own_policy.ipynb", "scores")
#let excess(family) = (least, most).map(end => percent(end(where(scores, family: family), "excess"), 0)).join[ to ]

The original says that _deadlines_ need only counters in the state, and that is so. We let each task
wait two slots at most, and serve the oldest first. Two counters then replace the backlog, and the
model has #unbounded.states states. At heavy load the best policy misses
#num(unbounded, "missed", 4) tasks a slot, and #num(bounded, "missed", 4) once the mean charge is held to
#num(bounded, "mean_charge", 0). The solver needs no change.

It also says that _other aging laws_ are easy to put in, which holds only in part. The laws of five
measured cells, from BLAST-Lite @blast, depend on the whole history of the charge, so they are not
costs of one slot. Scored by them on ten simulated years, the aware policy gives
#fixed(calc.min(..real), 1) to #fixed(calc.max(..real), 1) times the unaware life, where Millner's law says
#fixed(ratios.millner, 0). A cell's fade at rest is such a cost. But at the aware policy's delay,
minimising it gives the same life as minimising the mean charge, to within
#percent(calc.ceil(1000 * calc.max(..years.map(row => calc.abs(change(row.cell, "at rest")))) + 1e-6) / 1000, 1)
for the two cells that we tried. A high price on the step as well adds
#percent(change("nmc", "step at 16"), 0) to the life of the NMC cell, and takes
#percent(-change("nca", "step at 16"), 0) from that of the NCA cell.

Any _other policy_ can be scored exactly against the optimum at its own mean charge. Over their
settings, a drift-plus-penalty rule has #excess("drift plus penalty") more delay, and the cap has
#excess("charge cap") more. The notebooks `own_model` and `own_policy` do all this through our library's
public interface, and the second also trains a learner.
