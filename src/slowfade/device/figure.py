"""The workflow's figure of a design."""

from pathlib import Path

import numpy as np
import pandas as pd

from slowfade.common.files import read_json
from slowfade.common.style import Drawing
from slowfade.device.api import start_design
from slowfade.device.report.charts import seasons
from slowfade.device.words import MONTH_NAMES


def draw_answer(stored: Path) -> Drawing:
    """Draw `seasons` for the settings of a `design.json`, with its ceilings and lives as data."""
    design = start_design(read_json(stored)["settings"])
    months = pd.DataFrame({"name": MONTH_NAMES, "ceiling_percent": design.schedule.ceiling_percent})
    outcomes = design.controllers
    scores = pd.DataFrame([{"name": name, **each.replayed} for name, each in outcomes.items()])
    scores = scores[["name", "life_years", "dropped_share", "hours_down_per_year"]]
    scores["ceiling_percent"] = np.array(
        [each.ceiling_percent for each in outcomes.values()], float
    )
    scores["margin"] = np.where(scores["name"] == "schedule", design.schedule.margin, np.nan)
    return Drawing(seasons(design), pd.concat([months, scores]))
