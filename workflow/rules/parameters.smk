rule generate_parameters:
    """Resolve one section of the configuration."""
    output:
        parameters=parameters("{section}"),
    log:
        "results/logs/generate_parameters/{section}.log",
    params:
        call=call("jobs.job:store_section"),
        values=section_values,
    run:
        do(input, output, params, log)


rule tabulate_parameters:
    """List every parameter with its origin."""
    input:
        scenario=parameters("scenario"),
    output:
        table=reported_table("parameters"),
    log:
        "results/logs/tabulate_parameters.log",
    params:
        call=call("replication.computations.parameters:tabulate_parameters"),
    run:
        do(input, output, params, log)


rule describe_system:
    """Collect what the two diagrams show."""
    input:
        scenario=parameters("scenario"),
    output:
        modules=table("modules"),
        sources=table("sources"),
    log:
        "results/logs/describe_system.log",
    params:
        call=call("replication.computations.parameters:describe_system"),
    run:
        do(input, output, params, log)
