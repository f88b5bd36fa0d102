"""A policy reduced to two dimensions, for drawing."""

import numpy as np
import pandas as pd

from slowfade.policy.policy import Policy

_VISITED = 1e-6


def policy_map(policy: Policy) -> pd.DataFrame:
    """The long-run chance of drawing at each charge and backlog; empty where it is never seen."""
    model, mass = policy.model, policy.evaluate().mass
    drawing = model.problem.by_state(policy.probabilities * (model.draw > 0))
    cells = pd.DataFrame({"time_share": mass, "serving": mass * drawing})
    cells = cells.groupby([model.state.charge, model.state.backlog]).sum()
    cells["serving"] = np.where(
        cells.time_share > _VISITED, cells.serving / cells.time_share, np.nan
    )
    return cells.rename_axis(["charge", "backlog"]).reset_index()
