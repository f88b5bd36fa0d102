# Every parameter of the replication. config/README.md describes the keys.

# The paper's heavy-load system. It gives no values for the bounds: the article states our rule.
scenario:
  harvest: {rate: 0.9, burst: 10}
  load: {rate: 0.8, burst: 12}
  battery: {capacity: 8}
  backlog: {capacity: 8, smoothing: 0.1}
  slot_seconds: 3600
  bounds: {mean_charge: 2, throughput: 1.8, step: 0.1, persistence: 0.95}

rate_sweep:  # Figs. 4 and 6
  key: load.rate
  values: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9]
  fixed: {load.burst: 10}

burst_sweep:  # Figs. 5 and 7
  key: load.burst
  values: [4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
  fixed: {load.rate: 0.8}

walk:  # Fig. 3
  persistences: [0.2, 0.5, 0.8, 0.9]
  largest_steps: [1, 2, 4]
  steps: 400
  walks: 40000
  seed: 3

monte_carlo:  # Figs. 8 to 10
  trace_slots: 1000
  trace_runs: 50000
  check_slots: 100000
  check_runs: 200
  confidence: 0.99
  seed: 8

reported: {unaware: 0.282, aware: 0.351}  # the paper's saturation figures

mixture:  # Fig. 11: bounds at which the linear program's optimum is not a policy
  bounds: {mean_charge: 2, throughput: 1.7, step: 0.15, persistence: 0.87}
  horizons: [150, 200, 300, 500, 1000, 2000, 5000, 10000]
  slots: 150000
  runs: 100
  seed: 10

deviation:  # Fig. 12
  steps: [0.02, 0.05, 0.06, 0.08, 0.1, 0.13, 0.16, 0.2]
  persistences: [0.88, 0.91, 0.93, 0.95, 1]
  move_persistences: [0.05, 0.1, 0.2, 0.3, 0.5, 1]

bound_grid:  # bounds that were not chosen for their effect on the deviation
  mean_charges: [2, 3, 4, 5, 6]
  steps: [0.05, 0.1, 0.15, 0.2]

frontier:  # Figs. 13 and 14
  points: 14
  pictured_life_years: 10
  pictured_cap: 3

sensitivity:  # Fig. 15
  trace_runs: 2000
  readings:
    default: {}
    opposite_tie_break: {reading.tie_break: harshest}
    shorter_rate_sweep: {rate_sweep.up_to: 0.85}
    no_cycle_bound: {bounds.throughput: null}
    cautionary_bounds: {bounds.throughput: 1.75, bounds.step: 0.16, bounds.persistence: 0.87}
    cautionary_no_cycle_bound: {bounds.throughput: null, bounds.step: 0.16, bounds.persistence: 0.87}
    looser_bounds: {bounds.mean_charge: 4, bounds.step: 0.2, bounds.persistence: 0.9}
    no_dumping: {actions.dumping: false}
    overdraw: {actions.overdraw: true}
    split_smoothing: {reading.smoothing_grid: split}
    signed_direction: {reading.direction: sign}
    moves_only: {reading.direction: moves}
    cell_throughput: {reading.throughput: cell}
    minute_slots: {slot_seconds: 60}
    day_slots: {slot_seconds: 86400}
    literal_constants: {aging.swing_exponent: 0.717, aging.charge_exponent: 0.916}
    short_shelf_life: {aging.shelf_life_years: 5}
    # These change parameters that the paper prints, and are counted apart.
    swapped_rates: {harvest.rate: 0.8, harvest.burst: 10, load.rate: 0.9, load.burst: 12}
    swapped_rates_and_bursts: {harvest.rate: 0.8, harvest.burst: 12, load.rate: 0.9, load.burst: 10}
    no_dumping_swapped:
      {harvest.rate: 0.8, harvest.burst: 10, load.rate: 0.9, load.burst: 12,
       actions.dumping: false, bounds.throughput: 1.6}

search:  # for a slip that would explain the paper's two saturation figures
  trace_runs: 2000
  sources:
    as_printed: {}
    swapped_rates: {harvest.rate: 0.8, load.rate: 0.9}
    swapped_bursts: {harvest.burst: 12, load.burst: 10}
    swapped_rates_and_bursts: {harvest.rate: 0.8, harvest.burst: 12, load.rate: 0.9, load.burst: 10}
    load_burst_of_the_sweep: {load.burst: 10}
    harvest_rate_counts_off_slots: {harvest.rate: 0.1}
    both_rates_count_off_slots: {harvest.rate: 0.1, load.rate: 0.2}
    bursts_count_off_slots: {harvest.burst: 90, load.burst: 48}  # b rate / (1 - rate)
    swapped_on_and_off: {harvest.rate: 0.1, harvest.burst: 1.1112, load.rate: 0.2, load.burst: 3}
  models:
    as_read: {}
    no_dumping: {actions.dumping: false}
    overdraw: {actions.overdraw: true}
    heavy_smoothing: {backlog.smoothing: 0.9}
    eight_levels: {battery.capacity: 7, backlog.capacity: 7}
