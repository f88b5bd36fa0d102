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
    benchmark:
        "results/benchmarks/trace_frontier.tsv"
    params:
        call=call("study.extensions:trace_frontier"),
    script:
        "../scripts/call.py"


rule map_policies:
    """Find where each policy serves."""
    input:
        **policies("stated"),
        frontier=parameters("frontier"),
    output:
        table=table("policy_maps"),
    log:
        "results/logs/map_policies.log",
    benchmark:
        "results/benchmarks/map_policies.tsv"
    params:
        call=call("study.extensions:map_policies"),
    script:
        "../scripts/call.py"


rule judge_reading:
    """Judge Section V's claims under one other reading of the paper."""
    input:
        scenario=parameters("scenario"),
        rate_sweep=parameters("rate_sweep"),
        burst_sweep=parameters("burst_sweep"),
        monte_carlo=parameters("monte_carlo"),
        reported=parameters("reported"),
    output:
        table="results/readings/{reading}.csv",
    log:
        "results/logs/judge_reading/{reading}.log",
    benchmark:
        "results/benchmarks/judge_reading/{reading}.tsv"
    params:
        call=call("study.sensitivity:judge_reading"),
        reading="{reading}",
        changes=reading_changes,
        trace_runs=STUDY.sensitivity.trace_runs,
    script:
        "../scripts/call.py"


rule gather_readings:
    """Build the claims-by-readings matrix."""
    input:
        tables=expand("results/readings/{reading}.csv", reading=STUDY.sensitivity.readings),
    output:
        table=reported_table("sensitivity"),
    log:
        "results/logs/gather_readings.log",
    benchmark:
        "results/benchmarks/gather_readings.tsv"
    params:
        call=call("study.sensitivity:gather_readings"),
    script:
        "../scripts/call.py"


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
    shell:
        "OPENBLAS_NUM_THREADS=1 {params.python:q} -m slowfade design {input.scenario:q}"
        " --out results/example >{log:q} 2>&1"
