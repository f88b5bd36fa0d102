rule solve_sweep:
    """Solve both policies at every point of a sweep, through CVXPY."""
    input:
        scenario=parameters("scenario"),
        sweep=parameters("{sweep}_sweep"),
    output:
        table=table("{sweep}_sweep"),
        ties=table("{sweep}_sweep_ties"),
    log:
        "results/logs/solve_sweep/{sweep}.log",
    wildcard_constraints:
        sweep="rate|burst",
    priority: LONG
    params:
        call=call("replication.computations.sweeps:solve_sweep"),
    run:
        do(input, output, params, log)


rule cross_check_sweep:
    """Fail unless the fast solver agrees with CVXPY along a sweep."""
    input:
        scenario=parameters("scenario"),
        sweep=parameters("{sweep}_sweep"),
        table=table("{sweep}_sweep"),
    output:
        check=table("{sweep}_cross_check"),
    log:
        "results/logs/cross_check_sweep/{sweep}.log",
    params:
        call=call("replication.computations.sweeps:cross_check"),
    run:
        do(input, output, params, log)


rule solve_heavy_load:
    """Solve both policies at the paper's heavy load."""
    input:
        scenario=parameters("scenario"),
    output:
        **policies("stated"),
        table=table("heavy_load"),
        ties=reported_table("heavy_load_ties"),
        lp=table("heavy_load_lp"),
    log:
        "results/logs/solve_heavy_load.log",
    params:
        call=call("replication.computations.sweeps:solve_heavy_load"),
        relax=HAS_OUR_BOUNDS,  # bounds that the user chose are never changed
    run:
        do(input, output, params, log)


rule vary_bounds:
    """Solve under each bound alone, with each moved a little, and over a grid of bounds."""
    input:
        scenario=parameters("scenario"),
        bound_grid=parameters("bound_grid"),
    output:
        alone=table("single_bounds"),
        prices=table("prices"),
        grid=table("bound_grid"),
    log:
        "results/logs/vary_bounds.log",
    params:
        call=call("replication.computations.bounds:vary_bounds"),
    run:
        do(input, output, params, log)


rule calibrate_scenario:
    """Search for the smallest change that gives the paper's two saturation figures."""
    input:
        scenario=parameters("scenario"),
        calibration=parameters("calibration"),
        reported=parameters("reported"),
    output:
        **policies("calibrated"),
        changes=reported_table("calibration"),
        table=table("calibrated_load"),
    log:
        "results/logs/calibrate_scenario.log",
    params:
        call=call("replication.computations.calibration:calibrate"),
    run:
        do(input, output, params, log)


rule solve_mixture:
    """Take apart an optimum that is not a policy, and price a runnable one."""
    input:
        scenario=parameters("scenario"),
        mixture=parameters("mixture"),
    output:
        classes=table("mixture_classes"),
        running=table("mixture_runs"),
        horizons=table("mixture_horizons"),
    log:
        "results/logs/solve_mixture.log",
    priority: LONG
    params:
        call=call("replication.computations.mixture:solve_mixture"),
    run:
        do(input, output, params, log)


rule range_deviations:
    """Find the deviations that the bounds on Delta and V leave possible."""
    input:
        scenario=parameters("scenario"),
        deviation=parameters("deviation"),
    output:
        table=table("deviations"),
    log:
        "results/logs/range_deviations.log",
    priority: LONG
    params:
        call=call("replication.computations.deviation:range_deviations"),
    run:
        do(input, output, params, log)
