# The same system, asked for what its owner cares about.
version: 1
bounds:
  life_years: 10
  dropped_share: 0.001
  mean_wait_slots: 2
