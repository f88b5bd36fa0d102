# One entry for each figure: the function that draws it, the tables or files that it takes, and its caption.
# A caption must be true under any parameters. The first nine figures carry the paper's numbers.

fig1_system:
  call: replication.figures.diagrams:draw_system
  tables: {modules: modules}
  caption: The energy-harvesting system and its controller.
fig2_state_machines:
  call: replication.figures.diagrams:draw_machines
  tables: {modules: modules, sources: sources}
  caption: The state machines that make up the system.
fig3_walk:
  call: replication.figures.proxies:draw_walk
  tables: {densities: walk_densities, variances: walk_variances}
  caption: The persistent walk's distribution, and its variance against the paper's formula.
fig4_degradation_by_rate:
  call: replication.figures.sweeps:draw_degradation
  tables: {sweep: rate_sweep}
  caption: Degradation and its causes along the first sweep, with their range over ties.
fig5_degradation_by_burst:
  call: replication.figures.sweeps:draw_degradation
  tables: {sweep: burst_sweep}
  caption: Degradation and its causes along the second sweep, with their range over ties.
fig6_objective_by_rate:
  call: replication.figures.sweeps:draw_objective
  tables: {sweep: rate_sweep}
  caption: The delay along the first sweep.
fig7_objective_by_burst:
  call: replication.figures.sweeps:draw_objective
  tables: {sweep: burst_sweep}
  caption: The delay along the second sweep.
fig8_trace_unaware:
  call: replication.figures.traces:draw_trace
  tables: {traces: traces}
  options: {policy: unaware}
  caption: One run of the aging-unaware policy in the main scenario.
fig9_trace_aware:
  call: replication.figures.traces:draw_trace
  tables: {traces: traces}
  options: {policy: aware}
  caption: One run of the aging-aware policy in the main scenario.
fig10_saturation:
  call: replication.figures.traces:draw_saturation
  tables: {histogram: saturation_histogram, saturation: saturation}
  caption: Saturation over many runs, beside the two reported figures.
fig11_mixture:
  call: replication.figures.policies:draw_mixture
  tables: {classes: mixture_classes, running: mixture_runs, horizons: mixture_horizons}
  caption: Runs in each recurrent class of the linear program's optimum under mixture.bounds, and the delay of a runnable policy against its settling time.
fig12_deviations:
  call: replication.figures.proxies:draw_deviations
  tables: {deviations: deviations}
  caption: The deviations of the charge that the bounds on step and persistence leave possible.

fig13_frontier:
  extension: true
  call: model.frontier.plot:draw_frontier
  tables: {frontier: frontier}
  caption: "Extension: delay and dropped load against battery life, under two aging laws."
fig14_policies:
  extension: true
  call: replication.figures.policies:draw_policies
  tables: {maps: policy_maps}
  caption: "Extension: the probability of serving, or of dumping, at each charge and backlog. In grey cells the policy idles."
fig15_sensitivity:
  call: replication.figures.sensitivity:draw_sensitivity
  tables: {matrix: sensitivity}
  caption: The verdicts under each reading. Shaded cells differ from the first column.
fig16_seasons:
  extension: true
  call: device.figure:draw_answer
  files: {stored: results/always_on/design.json}
  caption: "Extension: a ceiling for each month, and the capacity that it keeps."
