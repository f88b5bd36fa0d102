#import "common.typ": *
#import "headline.typ": *

= The original's model <model>

== What is controlled?

The controller decides, once in each slot of time, whether to draw a unit of energy from a battery
(@fig1). One unit serves one task. Energy and tasks arrive at random, from two sources: the _harvest_ $H$ and
the _load_ $L$. Each is a Markov chain that is either on or off, and delivers one unit in every slot
in which it is on (@fig2). A source is set by its _rate_ $phi.alt$, the share of slots in which it
is on, and its _burst_ $b$, the mean length of an on period. It turns off with probability $1 \/ b$,
and on with probability $phi.alt \/ (b (1 - phi.alt))$. The original's main case, which it calls
_heavy load_, has $phi.alt_h = #parameter("harvest.rate")$ and $b_h = #parameter("harvest.burst")$ for the
harvest, and $phi.alt_l = #parameter("load.rate")$ and $b_l = #parameter("load.burst")$ for the load.

The battery holds a _charge_ $Q$ of at most $Q_max = #parameter("battery.capacity")$ units. The waiting
tasks form the _backlog_ $W$, of at most $W_max = #parameter("backlog.capacity")$. If the controller
draws $A$ units, and then $E$ units of energy and $U$ tasks arrive, the next slot begins with
$ Q' = min(max(Q - A, 0) + E, Q_max), quad W' = min(max(W - A, 0) + U, W_max). $
Three kinds of waste will matter. Energy that does not fit in the battery is _spilled_. Energy that
is drawn when no task waits is _dumped_. Tasks that do not fit in the backlog are _dropped_. The
share of slots in which the backlog is full is the _saturation_.

The state has two more parts, which serve only to keep score. A flag $Lambda$ records whether the
charge last rose. A smoothed backlog $Y$ follows $Y' = theta Y + (1 - theta) W$, which we round to a
whole number. At the original's $theta = #parameter("backlog.smoothing")$ the smoothing does nothing,
because $Y$ always rounds to the previous $W$. From an empty system, #num(unaware, "states", 0) states
can be reached.

#picture("figures/fig1_system.pdf", width: 72%)[The system and its controller.]
#picture("figures/fig2_state_machines.pdf", width: 66%)[The state machines, with the sources'
  transition probabilities at heavy load. The harvest chain turns on with the same probability from
  either state, so it has no memory.]

== How does the battery age?

It ages faster with a higher mean charge, wider swings and more cycles. _Fade_, which the original
calls degradation, is the share of the capacity that is lost. Write $S = Q \/ Q_max$ for the state
of charge. The fade in a time $T$ is
$ (A N_"cyc" e^(B (2 sqrt(3) "std" S - 1)) + 0.2 T \/ T_"life") thin C e^(D ("mean" S - 0.5)). $
Here $N_"cyc"$ counts equivalent full cycles, $T_"life"$ is the shelf life, and $A$ to $D$ are
constants
(the original uses $A$ for the draw too). The first term in the bracket is aging by use, and the second is
aging at rest. This is the original's simplification of Millner's law. The fuller form, as
implemented in @milishchuk, sums over cycles, and slows the fade as capacity is lost. We report the
fade in one year, and call _life_ the time to lose a fifth of the capacity at that rate. By
_deviation_ we always mean the standard deviation of the charge.

== How is the policy found?

It is found by a linear program, which can minimise or bound the long-run average of any cost that
is paid slot by slot. The cost to minimise is $c = f(Y) = Y^2$, and its average is the _objective_,
which we also call the _delay_. The aware policy bounds four other averages:

- the _mean charge_ $Q_mu$;
- the _throughput_, which is the mean of $A + E$ and counts the cycles;
- the _step_ $Delta$, which is the mean of $|Q' - Q|$;
- the _persistence_ $V$, which is the share of slots in which $Lambda$ does not change.

The deviation is not the average of any one slot's cost, so it cannot be bounded in this way. The
step and the persistence stand in for it, and we call them the _proxies_.

The program's unknown is the _occupation measure_ $x(z, a)$: the long-run share of slots that are
spent in state $z$ taking action $a$. With transition probabilities $p$, bounded costs $d_k$ and
bounds $hat(c)_k$, it reads
$ min_(x >= 0) sum x c quad "subject to" quad sum_a x(z', a) = sum_(z, a) x(z, a) p(z' | z, a), quad
  sum x = 1, quad sum x d_k <= hat(c)_k. $
The policy then takes action $a$ in state $z$ with a probability proportional to $x(z, a)$. The
unaware policy solves the same program without the four bounds.
