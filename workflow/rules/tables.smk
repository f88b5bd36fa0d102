rule judge_claims:
    """Give each of the paper's claims a verdict."""
    input:
        scenario=parameters("scenario"),
        rate_sweep=parameters("rate_sweep"),
        burst_sweep=parameters("burst_sweep"),
        reported=parameters("reported"),
        sources=table("sources"),
        rate=table("rate_sweep"),
        rate_ties=table("rate_sweep_ties"),
        burst=table("burst_sweep"),
        burst_ties=table("burst_sweep_ties"),
        heavy=table("heavy_load"),
        heavy_ties=table("heavy_load_ties"),
        bound_grid=table("bound_grid"),
        saturation=table("stated_saturation"),
        walks=table("walk_variances"),
        deviations=table("deviations"),
        classes=table("mixture_classes"),
    output:
        table=reported_table("claims"),
        published="figures/claims.csv",
    log:
        "results/logs/judge_claims.log",
    params:
        call=call("replication.claims.table:judge_claims"),
        is_our_study=not CHANGES,
    run:
        do(input, output, params, log)


rule compare_laws:
    """Ask newer cell models what the aware policy's lower charge is worth."""
    input:
        scenario=parameters("scenario"),
        heavy=table("heavy_load"),
    output:
        table=table("laws"),
    log:
        "results/logs/compare_laws.log",
    params:
        call=call("replication.computations.laws:compare_laws"),
    run:
        do(input, output, params, log)


rule tabulate_tolerances:
    """List how closely `slowfade verify` compares each table."""
    output:
        table=table("tolerances"),
    log:
        "results/logs/tabulate_tolerances.log",
    params:
        call=call("jobs.verify:tabulate_tolerances"),
    run:
        do(input, output, params, log)
