"""The benchmarks of the solver and of the simulation."""

import pandas as pd

from generated.markdown import Blocks, benchmark, benchmark_table, table

_OURS = ("fast", "whole solve")
_FORMS = {"reachable": "", "lumped": ", lumped"}


def _timing(run: pd.Series) -> str:
    if pd.isna(run.seconds):
        return run.outcome
    star = "" if run.outcome == "certified" else "*"
    return f"{run.seconds:.3g}{star} ({run.megabytes:,.0f})"


def _family_table(title: str, runs: pd.DataFrame) -> str:
    fast = runs[runs.solver == "fast"].set_index("size")
    rows = [["States", *(f"{count:,.0f}" for count in fast.states)]]
    timings = runs.pivot(index="name", columns="size", values="timing").fillna("")
    rows += [[name, *timings.loc[name]] for name in runs.name.unique()]
    for form, rivals in runs[~runs.solver.isin(_OURS)].groupby("form", sort=False):
        quickest = rivals.groupby("size").seconds.min()
        ratios = (quickest / fast.seconds).reindex(fast.index)
        cells = ["" if pd.isna(ratio) else f"**{ratio:.3g}**" for ratio in ratios]
        rows.append([f"**Quickest {form} rival / fast**", *cells])
    return table([title, *(f"N = {size}" for size in fast.index)], rows)


def solvers() -> str:
    runs = benchmark("solvers")
    runs["timing"] = runs.apply(_timing, axis="columns")
    runs["name"] = runs.solver + runs.form.map(_FORMS)
    tables = [
        _family_table("The paper's model" if family == "paper" else "Multi-level model", its_runs)
        for family, its_runs in runs.groupby("family", sort=False)
    ]
    return "\n\n".join(tables)


def without_bounds() -> str:
    rows = [
        (
            run.model,
            f"{run.states:,}",
            run.megabytes,
            f"{run.mdpsolver:.2f}",
            f"{run.mdpsolver / run.program:.3g}",
            f"{run.mdpsolver / run.whole_solve:.3g}",
            "" if pd.isna(run.two_bounds) else f"{run.two_bounds / run.whole_solve:.1f}",
        )
        for run in benchmark("without_bounds").itertuples()
    ]
    ratios = ("mdpsolver / program", "mdpsolver / whole solve", "Two bounds / none")
    return table(("Model", "States", "Our megabytes", "mdpsolver's seconds", *ratios), rows)


def answers() -> str:
    return benchmark_table("answers", titles={"exit_4": "Failed, with exit code 4"})


def agreement() -> str:
    return benchmark_table(
        "agreement",
        formats={"largest_difference": "{:.0e}"},
        titles={"cvxpy_failed": "CVXPY failed"},
    )


def simulation() -> str:
    return benchmark_table(
        "simulation",
        formats={"nanoseconds_a_slot": "{:,.0f}", "speed_up": "{:.0f}"},
        titles={"speed_up": "Times as fast"},
    )


BLOCKS: Blocks = {
    "solvers": solvers,
    "without bounds": without_bounds,
    "answers": answers,
    "agreement": agreement,
    "simulation": simulation,
}
