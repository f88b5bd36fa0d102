# A small study that runs every rule. One sweep point has infeasible bounds.
scenario:
  battery: {capacity: 4}
  backlog: {capacity: 3}
  bounds: {mean_charge: 1.5, throughput: 1.75, step: 0.2, persistence: null}
rate_sweep: {key: harvest.rate, values: [0.5, 0.7, 0.99], fixed: {harvest.burst: 200}}
burst_sweep: {values: [4, 12]}
walk: {steps: 50, walks: 500}
monte_carlo: {trace_slots: 200, trace_runs: 500, check_slots: 5000, check_runs: 30}
calibration: {keys: [harvest.rate, bounds.mean_charge], iterations: 2}
mixture: {bounds: {mean_charge: 3, throughput: 1.7, step: null, persistence: null}, horizons: [1000], slots: 1000, runs: 5}
deviation: {steps: [0.2], persistences: [0.5, 0.9], move_persistences: [0.3]}
bound_grid: {mean_charges: [0.1, 2], steps: [0.2]}
frontier: {points: 3, pictured_life_years: 5}
sensitivity:
  trace_runs: 200
  readings:
    opposite_tie_break: null
    shorter_rate_sweep: {rate_sweep.up_to: 0.8}
    swapped_rates_and_bursts: null
    no_cycle_bound: null
    cautionary_bounds: null
    cautionary_no_cycle_bound: null
    looser_bounds: null
    no_dumping: null
    no_dumping_swapped: null
    overdraw: null
    split_smoothing: null
    signed_direction: null
    moves_only: null
    cell_throughput: null
    minute_slots: null
    day_slots: null
    literal_constants: null
    short_shelf_life: null
search:
  trace_runs: 100
  sources:
    swapped_bursts: null
    swapped_rates_and_bursts: null
    load_burst_of_the_sweep: null
    harvest_rate_counts_off_slots: null
    both_rates_count_off_slots: null
    bursts_count_off_slots: null
    swapped_on_and_off: null
  models: {no_dumping: null, overdraw: null, heavy_smoothing: null, eight_levels: null}
