#import "common.typ": *
#import "headline.typ": *
#import "tables.typ": ranges-table

#let checks = rows("results/tables/rate_cross_check.csv") + rows("results/tables/burst_cross_check.csv")
#let slots = num(rows("results/tables/saturation.csv").first(), "slots", 0)

= Method <method>

== What does the original leave open?

It leaves open enough that no single model follows from the text. @gaps lists each gap with our
reading of it, and @parameters in the appendix gives every value with its origin. Three gaps matter
most: which actions are allowed, what values the four bounds take, and which policy is meant when
several have the same delay. We adjusted nothing toward the original's two reported numbers, and
@other-readings tries the alternatives.

#figure(placement: auto, caption: [What the original leaves open, and how we read it.], listing(
  (2fr, 3fr), left, ([Gap], [Our reading]),
  (
    ([Allowed actions are not listed.], [A draw needs that much charge. It needs no waiting task, and then dumps energy; at the stated rates the charge cannot be kept low otherwise (@life).]),
    ([The four bounds have no values.], [The rule of @rule.]),
    ([Several policies can tie, and age differently.], [Take the gentlest, and report the range over all (@ties).]),
    ([“#slots samples” of simulation may be slots or runs.], [One run of #slots slots for each policy, from an empty system, since the original draws single traces.]),
    ([The updates of $Q$ and $W$ can leave their ranges.], [Clip them, and count what is spilled and dropped. $W$ starts at 0.]),
    ([Eq. 24 omits $h$ and $l$ from the next charge and backlog.], [Arrivals follow the present states of the sources.]),
    ([$Y$ has no grid.], [The integers up to $W_max$, rounding to the nearest with halves up.]),
    ([$Lambda$ is defined twice for a rising charge.], [$Lambda' = 1$ if $Q' > Q$, else 0. A run of idle slots is then persistent, as it is under the three-valued sign of Eq. 16. The two differ where a fall meets an idle slot.]),
    ([Throughput may include spilled harvest.], [It does, as Eq. 20 is written.]),
    ([The balance equation mixes its indices.], [The standard form, as in @model.]),
    ([The policy is $0 \/ 0$ in unvisited states.], [Take the cheapest way back to the visited ones.]),
    ([No slot length or aging constants are given.], [One hour; Millner's constants as used in @milishchuk; an assumed shelf life.]),
    ([Not every rate and burst make a chain.], [Require $phi.alt <= b \/ (b + 1)$.]),
  ),
)) <gaps>

== Which bounds do we use? <rule>

We use a rule that gives the low, steady charge that the original describes, since a poor choice of
bounds would misrepresent its method.

- The mean charge is bounded by a quarter of the capacity, which is #parameter("bounds.mean_charge") units.
- The throughput is bounded by twice the mean harvest, which is #parameter("bounds.throughput"). That lets all of
  the harvest in and out. Anything less can be met only by leaving the battery full.
- The step is bounded by two thirds of the unaware policy's, to one digit, which is #parameter("bounds.step").
- The persistence is bounded halfway from $1 - Delta$ to 1, which is #parameter("bounds.persistence").

The last follows from an identity. The flag changes at most twice for each rise of the charge, and
rises make up half of the mean step, so every policy has $Delta + V >= 1$. The two proxies therefore
pull against each other, and no pair of bounds whose sum is under 1 can be met.

We accepted these bounds because they pass a test: the aware policy's deviation must be under 0.6 of
the unaware one's, with under 1% of the load dropped. That test builds in one of the original's
claims, namely that the aware charge fluctuates less. Our own bounds are thus no evidence for it,
and @traces tests it with others.

== Which policy is meant when several tie? <ties>

The original does not say, so we compute the whole range of answers. Ties are real. When the battery
is full and no task waits, the controller may let the harvest spill, or dump a unit to make room for
it. The delay is the same, but dumping adds throughput, and so ages the battery. The solutions with
the least delay form the _optimal face_ of the linear program, and a _tie-break_ is a rule that
picks one of them. Ours picks the gentlest: the least sum of throughput and squared charge, each as
a share of its largest value.

#let sweeps = rows("results/tables/rate_sweep.csv") + rows("results/tables/burst_sweep.csv") + heavy
#let exact = where(sweeps, exact: "True").len()
The face consists of the solutions that use only actions with no reduced cost, and that meet with
equality every bound that has a price. We allow a reduced cost of #power(tolerance("tie")) of the least
delay. The range of an average is then two linear programs over the face. The deviation is not an
average, and its largest value need not lie at a vertex. But a variance is the least mean square about
a centre, which is linear for a fixed centre, so a search over centres gives its exact range too. The
fade's range is exact wherever the charge's mean and deviation are the same on the whole face, as they
are for #if exact == sweeps.len() [all] else [#exact of the] #sweeps.len() policies behind Figures 4 to 9.
Elsewhere we climb to each end, which is then attained but not proved. @faces gives the ranges at heavy
load. The aware policy's bounds leave it no freedom there, though other bounds can (@proxies).

#figure(ranges-table, placement: auto, caption: [The range over the optimal face at heavy load. A single value means that all ties agree.
  Charges are in units, and the throughput and the step in units a slot.]) <faces>

== How is a claim judged? <judging>

Each claim has a stated rule, which a program applies to our results (@verdicts). A claim _holds_,
holds _in part_ or _fails_. Two values within 5% of each other are too close to call: such a pair
does not support a claim, and a claim that rests on it alone is marked _tied_, in a sense that has nothing
to do with ties between policies. We count only _empirical_ claims, which could have come out either way. Statements
that say one thing twice are one claim, and informal descriptions are not scored.

We then judge the claims on the two policies again under other tie-breaks: the least and the most of
each quantity, for each policy on its own. In a _sweep_, which varies one parameter over a range, we
also let the tie-break drift steadily from the least to the most, or back. If any of these changes
the verdict, the claim is _undetermined by the paper_, which is neither a pass nor a failure. We
leave out tie-breaks that jump to and fro along a sweep. They would put ripples on any curve that
has a range, and so leave every such trend undetermined.

== Can the numbers be trusted?

Three separate routes agree on them. First, the program is written in CVXPY @cvxpy and solved by
HiGHS @highs, inside a Snakemake workflow @snakemake. We ignore the solver's status, and compute the
residuals and a lower bound on the optimum ourselves. Each policy is then evaluated exactly on its
own Markov chain, and that value is what we plot. The verdicts take a policy as optimal if its delay is
within a relative #power(tolerance("gap")) of that lower bound, and if it settles within a _horizon_
(@mixture). The horizon is #num(aware, "horizon_slots", 0) slots at heavy load, and at most
#fixed(most(sweeps, "horizon_slots"), 0) along the sweeps. Second, a solver of our own, which works by column
generation, repeats all #checks.len() solves of the sweeps. Its optima differ by a relative
#power(most(checks, "optimum_difference")) at most, and we use it for the ranges over ties and for all
further solves. Third, a simulation that never reads the transition matrix gives the same averages
(@averages in the appendix).
