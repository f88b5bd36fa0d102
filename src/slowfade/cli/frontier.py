"""`slowfade frontier`."""

from typing import Annotated

import typer

from slowfade.cli.options import OutFolder, ScenarioFile
from slowfade.cli.progress import progress_line


def frontier(
    scenario: ScenarioFile,
    out: OutFolder,
    points: Annotated[int, typer.Option(help="Number of life targets.")] = 10,
) -> None:
    """Chart delay against battery life, beside simpler policies."""
    from slowfade.common.style import POLICIES
    from slowfade.model.frontier.command import frontier as chart

    with progress_line() as progress:
        result = chart(scenario, out, points=points, progress=progress)
    lives = result.table.life_years
    print(f"Lives run from {lives.min():.3g} to {lives.max():.3g} years by Millner's law.")
    for law, rows in result.summary.groupby("law", sort=False):
        print(f"\nAging saved by a life target at equal delay, by {str(law).title()}'s law:")
        for row in rows[rows.family != "aware"].dropna().itertuples():
            label = POLICIES[row.family]["label"]
            print(f"  {label:<28}{_percent_range(row.least_saving, row.most_saving)}")
    fair = result.table.matched_delay_saving.dropna()
    if len(fair):
        print(
            "\nAt equal life and with no more load dropped, the optimal policy has "
            f"{fair.min():.1%} to {fair.max():.1%} less delay than the charge-cap rule."
        )
    for row in result.table[result.table.status != "ok"].itertuples():
        print(f"\nNo policy was found for {row.setting}.")
    print(f"\nWrote frontier.csv, summary.csv, frontier.pdf and frontier.png to {out}.")


def _percent_range(least: float, most: float) -> str:
    """Both ends, or one if they would read the same."""
    if f"{least:.1%}" == f"{most:.1%}":
        return f"{least:.1%}"
    return f"{least:.1%} to {most:.1%}"
