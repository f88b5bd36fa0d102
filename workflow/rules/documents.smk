rule execute_notebook:
    """Execute a notebook into an HTML report."""
    input:
        unpack(notebook_inputs),
    output:
        out=report(
            "results/notebooks/{notebook}.html",
            caption="../report/notebook.rst",
            category="Notebooks",
        ),
        executed="results/notebooks/{notebook}.ipynb",
    log:
        "results/logs/execute_notebook/{notebook}.log",
    params:
        call=call("jobs.documents.notebooks:execute_notebook"),
        with_findings=not CHANGES,
    run:
        do(input, output, params, log)


rule build_article:
    """Typeset the article, or the replication alone. Other parameters get a plain report."""
    input:
        sources=sorted(ROOT.glob("paper/*.*")),
        results=article_results,
    output:
        out=report("results/{edition}.pdf", caption="../report/article.rst", category="Article"),
    log:
        "results/logs/build_article/{edition}.log",
    wildcard_constraints:
        edition="article|replication",
    params:
        call=call("jobs.documents.article:build_article"),
        extensions=has_extensions,
        changes=CHANGES,
        captions=captions,
    run:
        do(input, output, params, log)


rule write_manifest:
    """Record the configuration, seeds, versions and output hashes."""
    input:
        files=recorded_files,
    output:
        manifest="results/manifest.json",
    log:
        "results/logs/write_manifest.log",
    params:
        call=call("jobs.manifest:write_manifest"),
        config=STUDY.model_dump(exclude={"grid"}),
    run:
        do(input, output, params, log)
