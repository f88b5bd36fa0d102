#import "common.typ": *
#import "headline.typ": *

#let matrix = rows("results/tables/sensitivity.csv")
#let claims = matrix.dedup(key: row => row.name)
#let survivors = where(claims, survives: "True")
#let readings = matrix.dedup(key: row => row.reading)
#let (free, bound) = ("unaware", "aware").map(policy => reading("overdraw", policy))

== Which verdicts survive other readings? <other-readings>

Most stand under most readings, but few under all (@fig15). We judged the #claims.len() claims on the
original's numerical results under #gains.len() readings, ours among them, which @readings in the appendix
defines. Another #where(readings, as_printed: "False").len() columns exchange the two rates. Those change
printed parameters, so we do not count them as readings. To save time we kept every other point of each
sweep. Where a reading makes our bounds infeasible, we relaxed them to just past the nearest feasible values.

Only #survivors.len() verdicts are the same under every reading: that the aware backlog is higher, and that the two
reported figures cannot be had. That count is strict, because some readings are far from the original's
evident intent, and it depends on which readings we thought of. The other verdicts rest on the allowed
actions, the bounds, the aging constants, the slot's length or the range of a sweep. None rests on how the smoothed backlog is
rounded or the direction is counted.
#assert.eq(survivors.map(row => row.name).sorted(), ("more_backlog", "saturation_figures"))

#picture("figures/fig15_sensitivity.pdf", width: 92%)[Verdicts by reading. Shaded cells differ from our reading, in the first column. The claims in bold keep
  their verdict under every reading to the left of the line.]

The main result keeps its direction. At heavy load the aware battery lasts at least #least-gain times as long
under #longer.len() of the #gains.len() readings. Our rule for that claim asks for more, namely half the fade at
every point of both sweeps. Looser bounds or other aging constants fall short of that, and a ban on dumping
all but removes the gain at light loads.

The one exception is _overdraw_. Taken literally, Eqs. 3 and 6 let the controller serve a task from an
empty battery. The unaware battery then lasts #num(free, "life_years", 1) years and the aware one only
#num(bound, "life_years", 1), but that reversal comes from our own tie-break. Every task can be served at once,
whatever the charge, so the unaware mean charge is free from #extent(free, "mean_charge", 1) units, and the
life from #extent(free, "life_years", 1) years. We pick the gentle end, where the battery is kept almost
empty. The aware policy may not go there, because that breaks its bounds on the throughput and the step. The
harsh end restores the original's order. We do not adopt this reading, since it makes energy from nothing.
