rule trace_frontier:
    """Trade delay against life, for the direct bound and its rivals."""
    input:
        scenario=parameters("scenario"),
        frontier=parameters("frontier"),
    output:
        table=table("frontier"),
        summary=reported_table("frontier_summary"),
    log:
        "results/logs/trace_frontier.log",
    priority: LONG
    params:
        call=call("replication.computations.extensions:trace_frontier"),
    run:
        do(input, output, params, log)


rule map_policies:
    """Find where each policy serves."""
    input:
        **policies("stated"),
        frontier=parameters("frontier"),
    output:
        table=table("policy_maps"),
    log:
        "results/logs/map_policies.log",
    params:
        call=call("replication.computations.extensions:map_policies"),
    run:
        do(input, output, params, log)


rule design_example:
    """Design the worked example: a solar sensor node."""
    input:
        scenario=ROOT / "config/examples/solar_node.yaml",
    output:
        report(EXAMPLE[0], caption="../report/example.rst", category="Example"),
        EXAMPLE[1:],
    log:
        "results/logs/design_example.log",
    benchmark:
        "results/benchmarks/design_example.tsv"
    params:
        call=call("cli.design:design"),
        python=sys.executable,
        out=folder_of_outputs,
    shell:
        "{params.python:q} -m slowfade design {input.scenario:q}"
        " --out {params.out:q} >{log:q} 2>&1"


rule design_always_on:
    """Design a seasonal ceiling for an always-on node."""
    input:
        scenario=ROOT / "config/examples/always_on.yaml",
    output:
        report(ALWAYS_ON[0], caption="../report/example.rst", category="Example"),
        ALWAYS_ON[1:],
    log:
        "results/logs/design_always_on.log",
    benchmark:
        "results/benchmarks/design_always_on.tsv"
    params:
        call=call("cli.design:design"),
        python=sys.executable,
        out=folder_of_outputs,
    shell:
        "{params.python:q} -m slowfade design {input.scenario:q}"
        " --out {params.out:q} >{log:q} 2>&1"
