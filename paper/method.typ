#import "common.typ": *

#let checks = rows("results/tables/rate_cross_check.csv") + rows("results/tables/burst_cross_check.csv")
#let heavy = one(rows("results/tables/heavy_load.csv"), policy: "unaware")

= Method

== The system

Time runs in slots. Two Markov chains, $H$ and $L$, set how many units of energy $E$ and of load $U$
arrive (@fig1, @fig2). A controller sees the state and draws $A$ units. The charge $Q$ and the backlog
$W$ then move to
$ Q' = min(max(Q - A, 0) + E, Q_max), quad W' = min(max(W - A, 0) + U, W_max). $
The state also holds a smoothed backlog $Y$, with $Y' = theta Y + (1 - theta) W$, and a flag $Lambda$
for the charge's last direction. From an empty system, #num(heavy, "states", 0) states can be reached.

#picture("figures/fig1_system.pdf", width: 92%)[The system and its controller.]
#picture("figures/fig2_state_machines.pdf", width: 80%)[The state machines, with the sources'
  transition probabilities at heavy load. The harvest chain turns on with the same probability from
  either state, so it has no memory.]

== Aging and the linear program

With the state of charge $S = Q \/ Q_max$, Millner's law gives the share of capacity lost in a time $T$
as
$ (A N_"cyc" e^(B (2 sqrt(3) "std" S - 1)) + 0.2 T \/ T_"life") thin C e^(D ("mean" S - 0.5)), $
where $N_"cyc"$ counts equivalent full cycles and $A$ to $D$ are constants (the original
uses $A$ for the action too). We report it for one year,
and call life the time to lose a fifth of the capacity at that rate. The original bounds four
averages: the charge $Q_mu$, the throughput $A + E$, the step $Delta = |Q' - Q|$, and the persistence
$V$, which is the share of slots with $Lambda' = Lambda$. It minimises the mean of $f(Y) = Y^2$, which
we call the delay. With $x(z, a)$ the long-run share of slots spent in state $z$ taking action $a$,
$ min_(x >= 0) sum x c quad "subject to" quad sum_a x(z', a) = sum_(z, a) x(z, a) p(z' | z, a), quad
  sum x = 1, quad sum x d_k <= hat(c)_k. $
The _aware_ policy has all four bounds, and the _unaware_ policy none.

== Gaps in the original, and our reading

@gaps lists what the text leaves open, and @parameters gives every value with its origin. The bounds
are one of many sets that fit the original's description. Nothing was adjusted toward its numbers,
except in the one scenario labelled calibrated.

#show <gaps>: set block(breakable: true)
#set table.cell(breakable: false)
#figure(caption: [What the original leaves open, and how we read it.], listing(
  (2fr, 3fr), left, ([Gap], [Our reading]),
  (
    ([The updates of $Q$ and $W$ can leave their ranges.], [Clip them, and count the spilled harvest and dropped load. $W$ starts at 0.]),
    ([Eq. 24 omits $h$ and $l$ from the next charge and backlog.], [Arrivals follow the present source states.]),
    ([Allowed actions are not listed.], [A draw needs that much charge. It needs no backlog, and then dumps energy; otherwise the charge cannot be kept low.]),
    ([$Y$ has no grid.], [The integers up to $W_max$, rounding to the nearest with halves up.]),
    ([$Lambda$ is defined twice for a rising charge.], [$Lambda' = 1$ if $Q' > Q$, else 0. Idle slots thus count as persistent, unlike with the three-valued sign of Eq. 16.]),
    ([Throughput may include spilled harvest.], [It does, as Eq. 20 is written.]),
    ([The balance equation mixes its indices.], [The standard form, above.]),
    ([The policy is $0 \/ 0$ in unvisited states.], [Take the cheapest way back to the visited ones.]),
    ([Several policies can tie, and age differently.], [Take the least sum of throughput and squared charge, each as a share of its largest value.]),
    ([The four bounds have no values.], [One set that is feasible along both sweeps, and tight enough for the low degradation described.]),
    ([No slot length or aging constants are given.], [One hour; Millner's constants as quoted in @milishchuk; an assumed shelf life.]),
    ([Not every rate and burst make a chain.], [Require $phi.alt <= b \/ (b + 1)$.]),
  ),
)) <gaps>

#figure(placement: auto, caption: [Every parameter and its origin.], listing(
  (auto, auto, auto, auto, 1fr), left, ([Key], [Symbol], [Value], [Origin], [Source]),
  rows("results/tables/parameters.csv").map(row => (raw(row.key), row.symbol, row.value, row.origin, row.source)),
)) <parameters>

== Checks

The program is written in CVXPY @cvxpy and solved by HiGHS, inside a Snakemake workflow @snakemake. We
ignore the solver's status, and compute the residuals and a dual bound ourselves. Each policy is then
evaluated exactly on its own chain, and that value is what we plot. A second solver, by column
generation, repeats all #checks.len() sweep solves. Its optima differ by at most
#power(most(checks, "optimum_difference")) relative. A simulation that never reads the transition
matrix gives a third route (@averages).

#let averages = rows("results/tables/averages.csv")
#let confidence = one(rows("results/tables/stated_saturation.csv"), policy: "unaware")
#let shown = ("objective", "mean_charge", "throughput", "step", "persistence", "saturation", "dropped")
#figure(
  caption: [Long-run averages at heavy load. Of all #averages.len() that we track,
    #where(averages, inside: "True").len() lie inside the simulation's
    #share(confidence, "confidence", 0) interval. Dropped load is in units a slot.],
  listing(
    5, (left, left, right, right, right), ([Policy], [Average], [Linear program], [Exact], [Monte Carlo]),
    averages.filter(row => row.average in shown).map(row => (
      row.policy, words(row.average), num(row, "linear_program", 5), num(row, "exact", 5),
      [#num(row, "simulated", 5) ± #num(row, "margin", 5)],
    )),
  ),
) <averages>
