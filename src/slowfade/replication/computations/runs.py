"""Monte Carlo on the heavy-load policies: traces, a check of the averages, and saturation."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from slowfade.cmdp.chain import evaluate
from slowfade.errors import SolverError
from slowfade.model.simulation import interval, simulate
from slowfade.model.system import Policy
from slowfade.replication.study import MonteCarlo, Reported

_FAILING_MARGINS = 2.5  # intervals miss by chance, but not by this many half-widths


def simulate_traces(
    monte_carlo: MonteCarlo, unaware: Policy, aware: Policy
) -> dict[str, pd.DataFrame]:
    """Figs. 8 and 9."""
    traces = []
    for name, policy in {"unaware": unaware, "aware": aware}.items():
        run = policy.simulate(slots=monte_carlo.trace_slots, seed=monte_carlo.seed)
        columns = {"policy": name, "slot": run.slot}
        for part, values in run[["charge", "backlog"]].items():
            columns |= {
                part: values,
                f"{part}_mean": values.mean(),
                f"{part}_std": values.std(ddof=0),
            }
        traces.append(pd.DataFrame(columns))
    return {"traces": pd.concat(traces)}


def check_averages(
    monte_carlo: MonteCarlo, unaware: Policy, aware: Policy, lp: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """The linear program, exact evaluation and simulation side by side.

    Runs start from the stationary law, so they are unbiased, and independent of one another.
    """
    rows = []
    for name, policy in {"unaware": unaware, "aware": aware}.items():
        exact = evaluate(policy.model.problem, policy.probabilities)  # of the costs, not of ratios
        runs = simulate(
            policy,
            slots=monte_carlo.check_slots,
            runs=monte_carlo.check_runs,
            seed=monte_carlo.seed,
            start=exact.mass,
            threads=1,
        )
        for cost, samples in runs.items():
            simulated, margin = interval(samples, monte_carlo.confidence)
            # One rare event adds up to the span of the bias to a run's total.
            event = max(np.ptp(exact.biases[cost]), 1)
            rows.append((name, cost, exact.averages[cost], simulated, margin, event))
    columns = ["policy", "average", "exact", "simulated", "margin", "event"]
    table = lp.merge(pd.DataFrame(rows, columns=columns))
    miss = (table.simulated - table.exact).abs()
    slots = monte_carlo.check_slots * monte_carlo.check_runs
    # A simulation that met hardly any events has no margin, and says little of how rare they are.
    few_events = 10 * table.pop("event") / slots
    is_rare = table[["simulated", "exact"]].max(axis="columns") < few_events
    wrong = table[(miss > _FAILING_MARGINS * table.margin + 10 / slots) & ~is_rare]
    if len(wrong):
        raise SolverError(f"Simulation and exact evaluation disagree:\n{wrong.to_string()}")
    return {"table": table.assign(inside=miss <= table.margin + 1 / slots)}


def spread_of_saturation(
    policies: Mapping[str, Policy], monte_carlo: MonteCarlo, reported: Reported
) -> dict[str, pd.DataFrame]:
    """The share of slots with a full backlog, over many short runs from an empty system."""
    slots = monte_carlo.trace_slots
    runs = monte_carlo.trace_runs
    tail = (1 - monte_carlo.confidence) / 2
    edges = np.arange(102) / 100  # a bin for each per cent, and one for runs that are always full
    rows = []
    counts = []
    for name, policy in policies.items():
        paper = getattr(reported, name)
        shares = simulate(policy, slots, runs, monte_carlo.seed, threads=1)["saturation"]
        low, median, high = np.quantile(shares, [tail, 0.5, 1 - tail])
        rows.append(
            {
                "policy": name,
                "reported": paper,
                "stationary": policy.evaluate().averages["saturation"],
                "runs": runs,
                "slots": slots,
                "confidence": monte_carlo.confidence,
                "low": low,
                "median": median,
                "high": high,
                "largest": shares.max(),
                "runs_reaching": int((shares >= paper).sum()),
            }
        )
        histogram = np.histogram(shares, edges)[0] / runs
        counts.append(pd.DataFrame({"policy": name, "from": edges[:-1], "share": histogram}))
    return {"table": pd.DataFrame(rows), "histogram": pd.concat(counts)}


def simulate_saturation(
    monte_carlo: MonteCarlo, reported: Reported, unaware: Policy, aware: Policy
) -> dict[str, pd.DataFrame]:
    return spread_of_saturation({"unaware": unaware, "aware": aware}, monte_carlo, reported)
