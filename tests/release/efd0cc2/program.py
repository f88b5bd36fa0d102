"""A program written against the first release, through its public interface alone.

    python program.py FOLDER

It writes its inputs and results to FOLDER, and `interface.json`: every command and flag, signature,
result attribute and JSON field that it met. The files beside it are its output at commit efd0cc2.
"""

import dataclasses
import inspect
import json
import math
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd

import slowfade

COMMANDS = ("design", "inspect", "age", "export", "solve", "frontier", "reproduce", "verify")
SOLVE = {
    "battery": {"capacity": 4},
    "backlog": {"capacity": 3},
    "bounds": {"mean_charge": 2, "throughput": 1.8, "step": 0.12, "persistence": 0.95},
}
DESIGN = """\
version: 1
name: Released device
harvest: {file: sun.csv, column: power (W), unit: W, scale: 1, chain: time-of-day, levels: 2, memory_hours: 4}
load: {watts: 2, duty_percent: 50, sleep_watts: 0, from_hour: 0, to_hour: 24, levels: 1, memory_hours: 12}
battery:
  capacity_wh: 48
  reserve_percent: 0
  charge_efficiency: 1
  discharge_efficiency: 1
  max_charge_watts: 12
  max_discharge_watts: 4
  curtailment: true
target: {life_years: 8, max_dropped_percent: 10, margin_percent: 5}
model: {slot_minutes: 240, energy_unit_wh: 4, backlog_wh: 24, intake_levels: 3, seed: 0}
aging: {temperature_celsius: 25, end_of_life_capacity: 0.8}
"""  # noqa: E501


def fields(value, path=""):
    """Each dotted path of a JSON value, with its kind."""
    if isinstance(value, dict):
        return [found for key in value for found in fields(value[key], f"{path}.{key}")]
    if isinstance(value, list | tuple):
        inner = fields(value[0], f"{path}[]") if value and isinstance(value[0], dict) else []
        return [f"{path}: list", *inner]
    kind = {bool: "bool", str: "text", type(None): ""}.get(type(value), "number")
    return [path, f"{path}: {kind}"] if kind else [path]


def attributes(value, path="", depth=2):
    names = [name for name in dir(value) if not name.startswith("_")]
    found = [f"{path}.{name}" for name in names]
    for name in names if depth else ():
        if dataclasses.is_dataclass(part := getattr(value, name)) and name != "policy":
            found += [f"{path}.{name}.{field.name}" for field in dataclasses.fields(part)]
    return found


def flags():
    script = (
        "import sys\nfrom slowfade.cli.app import main\n"
        f"for name in {COMMANDS}:\n"
        "    sys.argv = ['slowfade', name, '--help']\n"
        "    try: main()\n"
        "    except SystemExit: print('=====')"
    )
    pages = subprocess.check_output([sys.executable, "-c", script], text=True).split("=====")
    return [
        f"{name} {flag}"
        for name, page in zip(COMMANDS, pages, strict=False)
        for flag in re.findall(r"^  (?:-\w, )?(--[\w-]+)", page, re.MULTILINE)
    ]


def main(folder):
    times = pd.date_range("2023-01-02", periods=6 * 84, freq="4h", name="time")
    sun = [(0, 1, 6, 7, 2, 0)[i % 6] * (0.7 + 0.45 * math.sin(i // 6 * 0.9)) for i in range(504)]
    pd.Series(sun, times, name="power (W)").round(3).to_csv(folder / "sun.csv")
    (folder / "device.yaml").write_text(DESIGN)
    charge = pd.Series([0.3, 0.3, 0.6, 0.9, 0.7, 0.5] * 84, times, name="soc")

    results = {
        "solve": slowfade.solve(SOLVE, solver="fast", progress=lambda stage, gap: None),
        "design": slowfade.design(folder / "device.yaml", folder / "design", progress=None),
        "inspect": slowfade.inspect(folder / "sun.csv", column="power (W)"),
        "age": slowfade.age(charge, aging={"temperature_celsius": 30}, column="soc"),
    }
    results["solve"].save(folder / "solve")
    results["export"] = slowfade.export(folder / "solve", "c", prefix="slowfade")
    slowfade.export(folder / "design")
    small = {"battery": {"capacity": 2}, "backlog": {"capacity": 1}, "solving": {"fade_gap": 0.1}}
    frontier = slowfade.frontier(small | {"reading": {"state": "physical"}}, points=2)
    policy = slowfade.load_policy(folder / "solve")

    found = {"flags": flags(), "names": slowfade.__all__, "signatures": []}
    for name in slowfade.__all__:
        if inspect.isfunction(each := getattr(slowfade, name)):
            for place, given in enumerate(inspect.signature(each).parameters.values()):
                where = place if given.kind == given.POSITIONAL_OR_KEYWORD else given.kind.name
                found["signatures"].append(f"{name}({given.name} at {where})")
        elif issubclass(each, Exception):
            found["signatures"].append(f"{name} exits with {each.exit_code} as {each.status}")
    for name, result in results.items():
        found[name] = fields(result.to_dict()) + attributes(result)
    found["policy"] = [*attributes(policy, depth=0), *policy.columns()]
    found["frontier"] = [*frontier.table, *frontier.summary, *frontier.table.family.unique()]
    found["replay"] = list(pd.read_csv(folder / "design/replay.csv"))
    for name in ("solve", "design"):
        text = slowfade.export(results[name], "json").text
        header = slowfade.export(results[name], "c").text
        found[f"{name} exports"] = [
            *fields(json.loads(text)),
            *slowfade.export(results[name], "csv").text.splitlines()[0].split(","),
            *re.findall(r"#define (\w+)", header),
        ]
    values = {
        "objective": results["solve"].objective,
        "millner_life_years": results["age"].laws["millner"].life_years,
        "total_energy": results["inspect"].total_energy,
    }
    record = {"values": values, **{name: sorted(set(items)) for name, items in found.items()}}
    (folder / "interface.json").write_text(json.dumps(record, indent=1) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
