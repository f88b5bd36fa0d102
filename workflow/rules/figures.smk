rule draw_figure:
    """Draw one figure of workflow/figures.yaml, and store its data beside it."""
    input:
        unpack(figure_tables),
    output:
        pdf="figures/{figure}.pdf",
        png=report("figures/{figure}.png", caption="../report/figure.rst", category="Figures"),
        data="figures/{figure}.csv",
    log:
        "results/logs/draw_figure/{figure}.log",
    wildcard_constraints:
        figure="|".join(FIGURES),
    params:
        call=figure_call,
        caption=figure_caption,
        options=figure_options,
    run:
        do(input, output, params, log)
