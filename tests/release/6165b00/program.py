"""A program written against the third release's boards, control and page.

    python program.py FOLDER

It writes its results to FOLDER, and `interface.json`: every flag, result attribute, JSON field,
column, C name and form field that it met. The files beside it are its output at commit 6165b00,
less the reports and the replay.
"""

import json
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import slowfade
from slowfade.web.app import create_app

FIRST = runpy.run_path(str(Path(__file__).parents[1] / "efd0cc2/program.py"))
fields, attributes, flags = FIRST["fields"], FIRST["attributes"], FIRST["flags"]

FLAGS = (
    "--board rak4631 --set board.charge_switch=true --weather pvlib:723170TYA.CSV --panel-watts 3 "
    "--tilt 50 --load-ma 12 --battery-mah 3000 --sun-rise-celsius 20 --out node --json"
)
BOOKMARK = (
    "source=sample&sample=alaska&board=rak4631&load_ma=8&panel_watts=6&tilt=50&azimuth=170"
    "&battery_mah=6000&cell=li-ion&charge_switch=on&loss_percent=25"
)
DOWNLOADS = ("policy.h", "scenario.yaml", "report.html")


def logs():
    time = pd.date_range("2024-03-01", periods=24 * 28, freq="h")
    sun = np.maximum(np.sin((time.hour - 6) * np.pi / 12), 0)
    return pd.Series(2 * sun, time, name="power (W)"), pd.Series(30 + 50 * sun, time, name="soc")


def visit_the_bookmark(folder):
    """Save its downloads, and return the names of the form's fields."""
    folder.mkdir()
    client = create_app(folder).test_client()
    for name in DOWNLOADS:
        download = client.get(f"/download/{name}?{BOOKMARK}")
        assert download.status_code == 200, name
        (folder / name).write_bytes(download.data)
    page = client.get(f"/?{BOOKMARK}").text
    return re.findall(r'<(?:input|select)[^>]*name="([^"]*)"', page)


def main(folder):
    command = [sys.executable, "-m", "slowfade", "design", *FLAGS.split()]
    printed = subprocess.check_output(command, cwd=folder, text=True)
    exported = slowfade.export(folder / "node")
    power, charge = logs()
    results = {
        "design": slowfade.design(folder / "node/scenario.yaml"),
        "age": slowfade.age(charge, cell="nmc"),
        "inspect": slowfade.inspect(power),
        "export": exported,
    }
    found = {name: fields(each.to_dict()) + attributes(each) for name, each in results.items()}
    found |= {
        "flags": flags(),
        "design from flags": fields(json.loads(printed)),
        "folder": [path.name for path in (folder / "node").iterdir()],
        "replay": list(pd.read_csv(folder / "node/replay.csv")),
        "header": re.findall(r"(?i)\bslowfade_\w+", exported.text),
        "form": visit_the_bookmark(folder / "bookmark"),
    }
    record = {name: sorted(set(items)) for name, items in found.items()}
    (folder / "interface.json").write_text(json.dumps(record, indent=1) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
