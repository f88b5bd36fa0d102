"""The C header of an always-on device."""

from typing import Any

import numpy as np

from slowfade.device.always_on.control import rule as constants
from slowfade.device.always_on.control.rule import stored_rule
from slowfade.device.export.check import Check
from slowfade.device.export.header import Header, ceiling_tables, render
from slowfade.device.replay.firmware import Limits, tick_of


def always_on_header(
    summary: dict[str, Any], controller: str, ceilings: list[int], check: Check, prefix: str
) -> Header:
    """Print a design's numbers into `header.h.j2`, which includes `control/control.h.j2`.

    `summary` is the design's `design.json`. One from an earlier release has no rule, and so its
    header has the ceilings alone.
    """
    limits = Limits(**summary["firmware"]["limits"])
    rule = stored_rule(summary)
    tables = ceiling_tables(summary["schedule"], ceilings)
    if rule and rule.goes_by_month:
        tables["holds"] = np.array(rule.holds)
    return render(
        "always_on/header.h.j2",
        prefix,
        tables,
        limits=limits,
        unit=limits.unit,
        tick=tick_of(summary["firmware"]["unit_wh"]).name,
        table=None,
        ceiling=None,
        every=summary["schedule"]["full_charge_days"],
        check=check,
        controller=controller,
        figures=summary["controllers"][controller]["replayed"],
        rule=rule,
        of_control=summary["controllers"]["control"]["replayed"] if rule else None,
        boot_readings=constants.BOOT_READINGS,
        dwell=constants.DWELL_SECONDS,
        longest_gap=constants.LONGEST_GAP_SECONDS,
        usual_gap=constants.USUAL_GAP_SECONDS,
        plausible_celsius=constants.COLDEST_PLAUSIBLE,
        tick_seconds=constants.TICK_SECONDS,
        thaw=constants.THAW_DEGREES,
    )
