"""Fig. 15: Section V's claims judged again under each other reading of the paper's gaps."""

import pandas as pd

from slowfade.config.scenario import Scenario
from slowfade.config.study import Changes, MonteCarlo, Reported, Sweep
from slowfade.control.solve import Controller
from slowfade.study.claims.numerical import heavy_load_claims, sweep_claims
from slowfade.study.points import attempt, both_limits
from slowfade.study.runs import spread_of_saturation
from slowfade.study.sweeps import solve_sweep
from slowfade.system.model import build_model


def judge_reading(
    scenario: Scenario,
    rate_sweep: Sweep,
    burst_sweep: Sweep,
    monte_carlo: MonteCarlo,
    reported: Reported,
    reading: str,
    changes: Changes,
    trace_runs: int,
) -> dict[str, pd.DataFrame]:
    """Sweeps keep every other point. Bounds that a reading makes infeasible are relaxed."""
    scenario = scenario.changed(changes)
    rate, burst = (
        solve_sweep(scenario, _thinned(sweep), "fast", relax=True)["table"]
        for sweep in (rate_sweep, burst_sweep)
    )
    controller = Controller(build_model(scenario))
    solved = {n: attempt(controller, b, relax=True) for n, b in both_limits(scenario).items()}
    heavy = pd.DataFrame([{"policy": name, **row} for name, (row, _) in solved.items()])
    policies = {name: solution.policy for name, (_, solution) in solved.items() if solution}
    fewer = monte_carlo.changed({"trace_runs": trace_runs})
    saturation = spread_of_saturation(policies, fewer, reported)["table"]
    claims = pd.DataFrame([*sweep_claims(rate, burst), *heavy_load_claims(heavy, saturation)])
    points = pd.concat([rate, burst, heavy]).query("policy == 'aware'")
    relaxed = int((points.status == "relaxed").sum())
    return {"table": claims.assign(reading=reading, points=len(points), relaxed=relaxed)}


def _thinned(sweep: Sweep) -> Sweep:
    values = sorted(sweep.values)
    return sweep.changed({"values": [*values[::2], values[-1]]})


def gather_readings(tables: list[pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """A claim is robust if every reading that can test it gives the first reading's verdict."""
    table = pd.concat(tables).drop(columns=["section", "rule"])
    baseline = table.name.map(tables[0].set_index("name").verdict)
    differs = (table.verdict != baseline) & (table.verdict != "untested")
    return {"table": table.assign(differs=differs)}
