# Regenerates every figure, table and notebook, and the article.
# Settings are laid over those of config/config.yaml.

from snakemake.utils import min_version

min_version("9.3")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/parameters.smk"
include: "workflow/rules/solves.smk"
include: "workflow/rules/simulations.smk"
include: "workflow/rules/readings.smk"
include: "workflow/rules/extensions.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/documents.smk"


if STUDY.grid:

    include: "workflow/rules/grid.smk"


onstart:
    HELD_LOCKS.append(or_exit(lock, Path()))
    remove_partials("figures", "results")


rule all:
    default_target: True
    input:
        EVERYTHING,
        "results/manifest.json",
        ["results/grid.csv"] if STUDY.grid else [],


rule replication:
    input:
        REPLICATION,


rule paper_figures:
    """Draw the paper's Figs. 1 to 9, and nothing else."""
    input:
        figure_files(PAPER_FIGURES),
