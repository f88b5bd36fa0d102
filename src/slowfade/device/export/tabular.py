"""A controller as rows: for each choice in each state, or for each month as a charger takes it."""

import json
import textwrap
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from slowfade.common.files import to_json
from slowfade.device.controllers.policy.sensing import Observer
from slowfade.device.export.check import Check
from slowfade.device.export.source import Source
from slowfade.device.hardware.battery import Battery
from slowfade.device.hardware.board import Board
from slowfade.device.site.record import MONTHS
from slowfade.device.words import MONTH_NAMES
from slowfade.errors import InputError
from slowfade.model.dynamics import UNLIMITED
from slowfade.model.system import Policy

VERSION = 1

_WIDTH = 80
_WAKE_CLEARANCE = 0.03  # volts, for the error of the board's own meter


def _policy_rows(policy: Policy) -> pd.DataFrame:
    rows = pd.DataFrame(policy.columns()).rename(columns={"intake_cap": "intake_limit"})
    limits = rows["intake_limit"].astype("Int64")
    rows["intake_limit"] = limits.mask(limits == UNLIMITED)
    has_memory = policy.model.dynamics.has_memory
    return rows if has_memory else rows.drop(columns=["smoothed", "direction"])


def _meanings(observer: Observer) -> dict[str, np.ndarray]:
    """For each chain state: its period, and the range of recent energy that leads to it."""
    return {
        "period": observer.period_of_state,
        "above_wh": np.concatenate([[np.nan, *row] for row in observer.thresholds]),
        "up_to_wh": np.concatenate([[*row, np.nan] for row in observer.thresholds]),
    }


def _cap_rows(policy: Policy, percent: int) -> pd.DataFrame:
    """The cap in the states of a design's model. Its amounts need not be whole units."""
    battery = policy.model.scenario.battery
    actions = policy.model.scenario.actions
    rows = _policy_rows(policy)
    rows = rows.drop_duplicates(["harvest_state", "load_state", "charge", "backlog"])

    excess = rows["charge"] - battery.capacity * percent / 100
    wanted = np.maximum(rows["backlog"], excess * actions.dumping)
    available = (rows["charge"] - battery.reserve).clip(upper=actions.max)
    draw = wanted.clip(upper=available)
    intake_limit = None
    if percent < 100 and not actions.dumping:
        intake_limit = (draw - excess).clip(lower=0).round(9)
    return rows.assign(draw=draw.round(9), intake_limit=intake_limit, probability=1.0)


def _month_rows(source: Source, controller: str) -> pd.DataFrame:
    ceilings = source.ceilings(controller)
    volts = source.replayed["schedule"]["volts_by_percent"] if source.replayed else None
    resting = [volts[percent] for percent in ceilings] if volts else None
    return pd.DataFrame(
        {"month": range(1, MONTHS + 1), "ceiling_percent": ceilings, "resting_volts": resting}
    )


def _rule_rows(source: Source) -> pd.DataFrame:
    """Month 0 is for a device with no date. The rule's other numbers are the same in each row."""
    assert source.summary
    rule = dict(source.summary["rule"])
    holds = rule.pop("holds")
    return pd.DataFrame({"month": range(len(holds)), "hold_millivolts": holds, **rule}).astype(int)


def _table(source: Source, controller: str) -> pd.DataFrame:
    if controller == "control":
        return _rule_rows(source)
    if source.goes_by_date(controller):
        return _month_rows(source, controller)
    assert source.policy
    if controller == "policy":
        return _policy_rows(source.policy)
    return _cap_rows(source.policy, percent=source.ceilings(controller)[0])


def _full_charge_days(source: Source, controller: str) -> int | None:
    if source.replayed and source.goes_by_date(controller):
        return source.replayed["schedule"]["full_charge_days"]
    return None


def as_csv(source: Source, controller: str) -> str:
    """The controller as CSV. An empty cell means no limit, or no known voltage."""
    rows = _table(source, controller)
    sensing = source.sensing
    if "ceiling_percent" in rows:
        rows["full_charge_days"] = _full_charge_days(source, controller)
    elif sensing:
        for role, observer in (("harvest", sensing.harvest), ("load", sensing.load)):
            for name, values in _meanings(observer).items():
                rows[f"{role}_{name}"] = values[rows[f"{role}_state"]]
        rows["unit_wh"] = sensing.unit_wh
    return rows.assign(version=VERSION).to_csv(
        index=False, float_format="%.9g", lineterminator="\n"
    )


def as_json(source: Source, controller: str, check: Check) -> str:
    """The controller as JSON, with one line for each row. A null intake limit means no limit."""
    rows = _table(source, controller)
    head: dict[str, Any] = {
        "format": "slowfade-policy",
        "version": VERSION,
        "controller": controller,
    }
    if controller not in ("policy", "control"):
        head["ceiling_percent"] = source.ceilings(controller)
        head["full_charge_days"] = _full_charge_days(source, controller)
    if source.policy and "month" not in rows:
        scenario = source.policy.model.scenario
        head |= {
            "slot_seconds": scenario.slot_seconds,
            "capacity": scenario.battery.capacity,
            "reserve": scenario.battery.reserve,
            "backlog_capacity": scenario.backlog.capacity,
            "smoothing": scenario.backlog.smoothing if "smoothed" in rows else None,
            "sensing": source.sensing.to_dict() if source.sensing else None,
            "limits": source.limits._asdict() if source.sensing else None,
        }
    head |= {"check": asdict(check), "columns": list(rows.columns), "rows": []}
    plain = rows.astype(object).where(rows.notna(), None).to_numpy().tolist()
    lines = ",\n".join(f"    {json.dumps(row)}" for row in plain)
    return to_json(head).replace('"rows": []', f'"rows": [\n{lines}\n  ]')


def as_text(source: Source, controller: str) -> str:
    """A table to type into a charger."""
    if controller in ("policy", "control"):
        raise InputError(
            f"The {controller} is no table of ceilings. Add `--controller schedule`, or `cap`."
        )
    lines = [f"{'Month':<12}{'Ceiling':>8}{'At rest':>10}"]
    for name, row in zip(MONTH_NAMES, _month_rows(source, controller).itertuples(), strict=True):
        volts = f"{row.resting_volts:.2f} V" if row.resting_volts else ""
        lines.append(f"{name:<12}{row.ceiling_percent:>7}%{volts:>10}".rstrip())
    lines += ["", "If the date is lost, use the highest."]
    if source.replayed:
        lines += [textwrap.fill(note, 80) for note in source.replayed["schedule"]["notes"]]
    return "\n".join(lines) + "\n"


def _named_parts(summary: dict[str, Any]) -> tuple[Board, Battery] | None:
    settings = summary["settings"]
    if not settings.get("board", {}).get("charger"):
        return None
    try:
        return Board.parse(settings["board"]), Battery.parse(settings["battery"])
    except InputError:
        raise InputError("The design's board is damaged. Run `slowfade design` again.") from None


def _setting(board: Board, battery: Battery, resting_volts: float) -> int:
    """The lowest at which the charger starts again before the battery is below its ceiling."""
    least = max(resting_volts, (board.wake_volts or 0) + _WAKE_CLEARANCE)
    accepted = board.settings_millivolts(battery)
    for millivolts in accepted:
        if millivolts / 1000 - board.recharge_drop(battery) >= least:
            return millivolts
    return accepted[-1]


def charger_table(summary: dict[str, Any], ceilings: list[int]) -> str | None:
    """What to set the charger to in each month; None if the design names no charger."""
    parts = _named_parts(summary)
    if parts is None:
        return None
    board, battery = parts
    assert board.charger is not None
    title = board.charger.title
    accepted = board.settings_millivolts(battery)
    if not accepted:
        fixed = f"The {title} stops at {board.charger_volts(battery):g} V, and cannot be set."
        return textwrap.fill(f"{fixed} A ceiling needs firmware that can stop it.", _WIDTH) + "\n"
    highest = accepted[-1]
    resting = summary["schedule"]["volts_by_percent"]

    def setting_for(percent: int) -> int:
        if not resting or percent == 100:
            return highest
        return _setting(board, battery, resting[percent])

    settings = [setting_for(percent) for percent in ceilings]
    lines = [f"{'Month':<12}{'Set to':>10}"]
    for month, millivolts in zip(MONTH_NAMES, settings, strict=True):
        lines.append(f"{month:<12}{millivolts / 1000:>8.3f} V")

    notes = [f"These are settings that the {title} accepts. If the date is lost, use the highest."]
    if min(settings) < highest:
        notes.append(
            "Each is the lowest that keeps the month's ceiling and lets the board wake. The "
            "battery then holds more charge than in the report, and gains less life."
        )
    elif min(map(setting_for, summary["schedule"]["ceiling_percent"])) < highest:
        notes.append("For lower settings to make by hand each month, add `--controller schedule`.")
    elif min(ceilings) < 100:
        notes.append("None of its lower settings is high enough for these ceilings.")
    notes += board.charger.notes
    paragraphs = [textwrap.fill(note, _WIDTH) for note in notes]
    return "\n".join([*lines, "", *paragraphs]) + "\n"
