rule solve_readings:
    """Solve the heavy load under each reading of the paper."""
    input:
        scenario=parameters("scenario"),
        monte_carlo=parameters("monte_carlo"),
        reported=parameters("reported"),
    output:
        table=reported_table("readings"),
        ties=table("readings_ties"),
        saturation=table("readings_saturation"),
        published="figures/readings.csv",
        undumped=table("undumped"),
    log:
        "results/logs/solve_readings.log",
    priority: LONG
    params:
        call=call("replication.readings:solve_readings"),
        readings=READINGS,
        trace_runs=STUDY.sensitivity.trace_runs,
    run:
        do(input, output, params, log)


rule simulate_swaps:
    """Measure saturation with the two rates exchanged."""
    input:
        scenario=parameters("scenario"),
        monte_carlo=parameters("monte_carlo"),
        reported=parameters("reported"),
        stated=table("stated_saturation"),
        stated_histogram=table("stated_saturation_histogram"),
    output:
        table=table("saturation"),
        histogram=table("saturation_histogram"),
    log:
        "results/logs/simulate_swaps.log",
    params:
        call=call("replication.readings:simulate_swaps"),
        swaps=SWAPS,
    run:
        do(input, output, params, log)


rule judge_readings:
    """Judge Section V's claims under a few readings of the paper."""
    input:
        scenario=parameters("scenario"),
        rate_sweep=parameters("rate_sweep"),
        burst_sweep=parameters("burst_sweep"),
        reported=parameters("reported"),
        heavy=table("readings"),
        heavy_ties=table("readings_ties"),
        saturation=table("readings_saturation"),
    output:
        table="results/readings/{group}.csv",
    log:
        "results/logs/judge_readings/{group}.log",
    priority: LONG
    params:
        call=call("replication.readings:judge_readings"),
        readings=grouped_readings,
    run:
        do(input, output, params, log)


rule gather_readings:
    """Build the claims-by-readings matrix."""
    input:
        tables=expand("results/readings/{group}.csv", group=range(len(READING_GROUPS))),
    output:
        table=reported_table("sensitivity"),
    log:
        "results/logs/gather_readings.log",
    params:
        call=call("replication.readings:gather_readings"),
        order=list(READINGS),
    run:
        do(input, output, params, log)


rule search_variants:
    """Try each variant of the model against the paper's two saturation figures."""
    input:
        scenario=parameters("scenario"),
        search=parameters("search"),
        monte_carlo=parameters("monte_carlo"),
        reported=parameters("reported"),
    output:
        table=reported_table("search"),
        published="figures/search.csv",
    log:
        "results/logs/search_variants.log",
    priority: LONG
    params:
        call=call("replication.search:search_variants"),
    run:
        do(input, output, params, log)
