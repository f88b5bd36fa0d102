rule run_batch:
    """Run some of the grid's points; a point that fails is recorded."""
    input:
        logs=batch_logs,
    output:
        rows="results/grid/batch_{batch}.json",
    log:
        "results/logs/run_batch/{batch}.log",
    resources:
        mem_mb=STUDY.grid.memory_mb,
        runtime=batch_minutes,
    params:
        call=call("jobs.grid.batches:run_batch"),
        command=STUDY.grid.command,
        points=batch_points,
        seconds=STUDY.grid.point_seconds,
    run:
        do(input, output, params, log)


rule gather_batches:
    """Join the batches into one table, with a row for each point."""
    input:
        batches=expand("results/grid/batch_{batch}.json", batch=range(len(BATCHES))),
    output:
        table="results/grid.csv",
    log:
        "results/logs/gather_batches.log",
    localrule: True
    params:
        call=call("jobs.grid.batches:gather_batches"),
    run:
        do(input, output, params, log)


rule grid:
    input:
        "results/grid.csv",
