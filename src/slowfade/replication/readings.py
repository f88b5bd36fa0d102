"""Other readings of the paper: what each gives at heavy load, and which verdicts it changes.

A reading fills the paper's gaps in another way. A few entries go further, and change a parameter
that the paper prints. They are judged like the others, but are counted apart.
"""

from contextlib import suppress

import pandas as pd

from slowfade import build_model
from slowfade.control.controller import Controller
from slowfade.errors import InputError
from slowfade.model.scenario import Scenario
from slowfade.replication.claims.premises import unmet_premises, withheld
from slowfade.replication.claims.table import Solved, numerical_claims
from slowfade.replication.claims.verdict import EMPIRICAL, FAILS, HOLDS, PARTLY, UNTESTED
from slowfade.replication.computations.parameters import PRINTED
from slowfade.replication.computations.points import solve_both
from slowfade.replication.computations.runs import spread_of_saturation
from slowfade.replication.computations.sweeps import solve_sweep
from slowfade.replication.study import Changes, MonteCarlo, Reported, Sweep, changes_to

_PUBLISHED = ["reading", "policy", "life_years", "least_life_years", "most_life_years"]


def _real_changes(scenario: Scenario, reading: Changes) -> Changes:
    """Those of a reading's changes to the scenario that give a key another value than it has."""
    changes = changes_to("scenario", reading)
    changed = scenario.changed(changes)
    return {key: changed.value(key) for key in changes if changed.value(key) != scenario.value(key)}


def _in_words(scenario: Scenario, reading: Changes) -> str:
    own = changes_to("scenario", reading)
    changes = _real_changes(scenario, reading) | {
        key: value for key, value in reading.items() if key not in own
    }
    return ", ".join(
        f"{key} {value:g}" if isinstance(value, float) else f"{key} {str(value).lower()}"
        for key, value in changes.items()
    )


def solve_readings(
    scenario: Scenario,
    monte_carlo: MonteCarlo,
    reported: Reported,
    readings: dict[str, Changes],
    trace_runs: int,
) -> dict[str, pd.DataFrame]:
    """The heavy load under each reading: both policies, their ties and their runs' saturation.

    `undumped` has the longest life that can be had without dumping.
    """
    fewer = monte_carlo.changed({"trace_runs": trace_runs})
    tables = []
    ties = []
    spreads = []
    for name, reading in readings.items():
        changes = _real_changes(scenario, reading)
        pair = solve_both(scenario.changed(changes), ranges=True)
        labels = {"changes": _in_words(scenario, reading), "as_printed": not PRINTED & set(changes)}
        tables.append(pair.table.assign(reading=name, **labels))
        ties.append(pair.ties.assign(reading=name))
        spread = spread_of_saturation(pair.policies, fewer, reported)["table"]
        spreads.append(spread.assign(reading=name))
    table = pd.concat(tables)
    thrifty = build_model(scenario.changed({"actions.dumping": False})).criteria
    longest_life = thrifty.tightest(Controller(thrifty).solver({}), "life_years", {})
    return {
        "table": table,
        "published": table[[*_PUBLISHED, "as_printed"]],
        "ties": pd.concat(ties),
        "saturation": pd.concat(spreads),
        "undumped": pd.DataFrame({"longest_life_years": [longest_life]}),
    }


def simulate_swaps(
    scenario: Scenario,
    monte_carlo: MonteCarlo,
    reported: Reported,
    stated: pd.DataFrame,
    stated_histogram: pd.DataFrame,
    swaps: dict[str, Changes],
) -> dict[str, pd.DataFrame]:
    """Fig. 10: the spread of saturation with the rates exchanged, below that as stated."""
    spreads = {"stated": {"table": stated, "histogram": stated_histogram}}
    for name, reading in swaps.items():
        policies = solve_both(scenario.changed(changes_to("scenario", reading))).policies
        spreads[name] = spread_of_saturation(policies, monte_carlo, reported)

    def joined(part: str) -> pd.DataFrame:
        return pd.concat([spread[part].assign(scenario=name) for name, spread in spreads.items()])

    return {"table": joined("table"), "histogram": joined("histogram")}


def judge_readings(
    *,
    scenario: Scenario,
    rate_sweep: Sweep,
    burst_sweep: Sweep,
    reported: Reported,
    heavy: pd.DataFrame,
    heavy_ties: pd.DataFrame,
    saturation: pd.DataFrame,
    readings: dict[str, Changes],
) -> dict[str, pd.DataFrame]:
    """Section V's empirical claims under each reading. Bounds that are infeasible are relaxed.

    The three tables are those of `solve_readings`.
    """
    unmet = unmet_premises(scenario, rate_sweep, burst_sweep, reported)
    tables = []
    for name, reading in readings.items():
        rate = _solve_sweep_under(scenario, rate_sweep, "rate_sweep", reading)
        burst = _solve_sweep_under(scenario, burst_sweep, "burst_sweep", reading)
        own, ties, spread = (
            table[table.reading.astype(str) == name] for table in (heavy, heavy_ties, saturation)
        )
        judged = numerical_claims(rate, burst, Solved(own, ties), spread)
        claims = pd.DataFrame(withheld(judged, unmet))
        points = pd.concat([rate.table, burst.table, own]).query("policy == 'aware'")
        tables.append(
            claims[claims.kind == EMPIRICAL].assign(
                reading=name,
                as_printed=own.as_printed.all(),
                points=len(points),
                relaxed=int((points.status == "relaxed").sum()),
            )
        )
    return {"table": pd.concat(tables)}


def _solve_sweep_under(scenario: Scenario, sweep: Sweep, section: str, reading: Changes) -> Solved:
    sweep = _under(scenario, sweep.changed(changes_to(section, reading)), reading)
    return Solved(**solve_sweep(scenario, sweep, solver="fast", relax=True))


def _under(scenario: Scenario, sweep: Sweep, reading: Changes) -> Sweep:
    """Every other point of a sweep, with a reading's changes in place of its fixed values.

    Points whose rate and burst then make no chain are left out. If that leaves fewer than two, the
    sweep is run with the sources as they were.
    """
    fixed = sweep.fixed | _real_changes(scenario, reading)
    possible = []
    for value in sweep.points:
        with suppress(InputError):
            scenario.changed({**fixed, sweep.key: value})
            possible.append(value)
    if len(possible) < 2:
        kept = {key: fixed[key] for key in fixed if not key.startswith(("harvest.", "load."))}
        fixed = kept | sweep.fixed
        possible = sweep.points
    return Sweep(key=sweep.key, values=[*possible[::2], possible[-1]], fixed=fixed)


def gather_readings(tables: list[pd.DataFrame], order: list[str]) -> dict[str, pd.DataFrame]:
    """Fig. 15. A verdict `differs` if a reading that can test it does not give the first's.

    A claim `survives` if the first reading decides it, and no other differs that keeps the printed
    parameters. One that is undetermined throughout has no verdict to keep.
    """
    table = pd.concat(tables, ignore_index=True).drop(
        columns=["section", "rule", "kind", "rests_on"]
    )
    table = table.iloc[table.reading.astype(str).map(order.index).argsort(kind="stable")]
    baseline = table.groupby("name").verdict.transform("first")
    table["differs"] = (table.verdict != baseline) & (table.verdict != UNTESTED)
    counts_against = table.differs & table.as_printed
    ever_differs = counts_against.groupby(table.name).transform("any")
    table["survives"] = baseline.isin([HOLDS, PARTLY, FAILS]) & ~ever_differs
    return {"table": table}
