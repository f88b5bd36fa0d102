rule check_walks:
    """Compare the walk's exact law, its simulation and its limit."""
    input:
        walk=parameters("walk"),
    output:
        variances=reported_table("walk_variances"),
        densities=table("walk_densities"),
    log:
        "results/logs/check_walks.log",
    params:
        call=call("replication.computations.walk:check_walks"),
    run:
        do(input, output, params, log)


rule simulate_traces:
    """Run each heavy-load policy once."""
    input:
        **policies("stated"),
        monte_carlo=parameters("monte_carlo"),
    output:
        traces=table("traces"),
    log:
        "results/logs/simulate_traces.log",
    params:
        call=call("replication.computations.runs:simulate_traces"),
    run:
        do(input, output, params, log)


rule check_averages:
    """Fail unless simulation agrees with exact evaluation."""
    input:
        **policies("stated"),
        monte_carlo=parameters("monte_carlo"),
        lp=table("heavy_load_lp"),
    output:
        table=reported_table("averages"),
    log:
        "results/logs/check_averages.log",
    params:
        call=call("replication.computations.runs:check_averages"),
    run:
        do(input, output, params, log)


rule simulate_saturation:
    """Measure saturation over many short runs."""
    input:
        **policies("{scenario}"),
        monte_carlo=parameters("monte_carlo"),
        reported=parameters("reported"),
    output:
        table=table("{scenario}_saturation"),
        histogram=table("{scenario}_saturation_histogram"),
    log:
        "results/logs/simulate_saturation/{scenario}.log",
    params:
        call=call("replication.computations.runs:simulate_saturation"),
    run:
        do(input, output, params, log)
