"""`frontier`: from a scenario to the table, its summary and the figure."""

from dataclasses import dataclass

import pandas as pd

from slowfade.cmdp.solver import Monitor, Progress
from slowfade.common.files import StrPath, make_folder, write_csv
from slowfade.common.result_folder import saving
from slowfade.errors import InputError
from slowfade.model.frontier.plot import draw_frontier
from slowfade.model.frontier.table import frontier_table, summarise
from slowfade.model.scenario import ScenarioLike, load_scenario

VERSION = 1


@dataclass(frozen=True)
class Frontier:
    """`table` has a row for each policy; `summary` compares each rival with the life target."""

    table: pd.DataFrame
    summary: pd.DataFrame


def frontier(
    scenario: ScenarioLike,
    out: StrPath | None = None,
    *,
    points: int = 10,
    progress: Progress | None = None,
) -> Frontier:
    """Chart delay against years of life, for life targets and for their simpler rivals.

    The result has a `table` with a row for each policy, and a `summary` of each rival.

    Args:
        scenario: A YAML file's path, or a mapping with the same keys.
        out: A folder for the tables as CSV, and the chart as PDF and PNG.
        points: The number of life targets, from 2 to 100.
        progress: `progress(stage, gap)` is called often.
    """
    if not 2 <= points <= 100:
        raise InputError(f"points is {points}. Give a whole number from 2 to 100.")
    scenario = load_scenario(scenario)
    folder = None if out is None else make_folder(out)
    monitor = Monitor(progress, scenario.solving.time_limit_seconds)
    table = frontier_table(scenario, points, monitor)
    result = Frontier(table, summarise(table))
    if folder:
        with saving(folder, "frontier") as ready:
            draw_frontier(table).save(ready / "frontier.pdf", ready / "frontier.png")
            write_csv(ready / "frontier.csv", table.assign(version=VERSION))
            write_csv(ready / "summary.csv", result.summary.assign(version=VERSION))
    return result
