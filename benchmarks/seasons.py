"""The schedule on years that it never saw, against a fixed cap that is given hindsight.

    python benchmarks/seasons.py FOLDER

Every file in FOLDER with a `ghi` column, an air temperature and two years or more is a site. Of
four years or more, each half is replayed under the other's schedule; of fewer, each year under that
of the rest. The cap is the lowest that loses no more load than the schedule on those same years.
For a range of cells, a ratio of lives is the geometric mean over them.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from nodes import devices, limit_on, read, scenario

from slowfade.aging import cells
from slowfade.common.files import write_csv
from slowfade.common.style import PAGE, Drawing, styled
from slowfade.device.controllers.caps import FORESIGHT, NO_CAP, Cap, capped
from slowfade.device.controllers.ceilings import hindsight_cap, offer_ceilings
from slowfade.device.report.charts import plot_ceilings, plot_lives
from slowfade.device.scenario.loading import load_design
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.scores import DROPPED, LIFE, gains, lost, replay_score, typical
from slowfade.device.simulation.simulate import simulate
from slowfade.device.site.record import Record
from slowfade.device.words import NAMES
from slowfade.errors import InputError
from slowfade.logs.sunlight import day_of_year

PICTURED = (5, 10)  # panel watts and days of battery: about one 3,000 mAh cell
RESULTS = Path(__file__).parent / "results"


def unseen_years(record: Record) -> list[np.ndarray]:
    year, count = record.year, record.year[-1] + 1
    if count >= 4:
        return [year >= count // 2, year < count // 2]
    return [year == each for each in range(count)] * int(count > 1)


def replay(device: Device, seen: Record, unseen: Record) -> dict[str, Cap]:
    """The schedule from the years `seen`, and its rivals on the others."""
    schedule = capped(offer_ceilings(device, seen).seasonal.percent)
    cap = hindsight_cap(device, unseen, most_lost=lost(unseen, device, schedule))
    return {"serve_at_once": NO_CAP, "schedule": schedule, "hindsight_cap": capped(cap)}


def trial(device: Device, seen: Record, unseen: Record) -> dict[str, Any] | None:
    limit = limit_on(device, unseen)
    if limit is None or limit_on(device, seen) is None:
        return None
    controllers = replay(device, seen, unseen) | {"foresight": FORESIGHT}
    scores = {name: replay_score(unseen, device, each) for name, each in controllers.items()}
    found = scores["schedule"]
    over = {name: gains(device, found, score) for name, score in scores.items()}
    return {
        "life_years": found[LIFE],
        "dropped_share": found[DROPPED],
        "kept": found[DROPPED] <= limit,
        "cap_percent": controllers["hindsight_cap"].percent[0],
        "ratio": typical(over["hindsight_cap"]),
        "over_no_cap": typical(over["serve_at_once"]),
        "least_over_no_cap": over["serve_at_once"].min(),
        "of_foresight": typical(over["foresight"]),
    }


def trials(name: str, record: Record) -> Iterator[dict[str, Any]]:
    for cell in ("li-ion", *cells.NAMES):
        for label, device, scaled in devices(record, cell):
            for fold, unseen in enumerate(unseen_years(record)):
                if found := trial(device, scaled.at(~unseen), scaled.at(unseen)):
                    yield {"site": name, **label, "fold": fold, **found}


@styled()
def picture(record: Record) -> Drawing:
    """One device, designed on the first half of a record and replayed on the second."""
    device = Device.of(load_design(scenario(*PICTURED, "li-ion", None))[0])
    scaled, late = record.scaled(harvest=PICTURED[0]), unseen_years(record)[0]
    unseen = scaled.at(late)
    controllers = replay(device, scaled.at(~late), unseen)
    scores = {name: replay_score(unseen, device, each) for name, each in controllers.items()}
    cap = int(controllers["hindsight_cap"].percent[0])
    charge = simulate(unseen, device, controllers["schedule"]).state_of_charge
    figure = Figure(figsize=(PAGE, 2.8))
    left, right = figure.subplots(1, 2, width_ratios=(1.25, 1))
    plot_ceilings(
        left,
        ceilings=list(controllers["schedule"].percent),
        charge=pd.Series(charge, day_of_year(unseen.day)),
        levels={"hindsight_cap": cap, "reserve": device.settings.battery.reserve_percent},
    )
    labels = NAMES | {"hindsight_cap": f"Hindsight {cap}%"}
    plot_lives(right, device.law_titles, {name: (labels[name], scores[name]) for name in scores})
    rows = pd.DataFrame([{"controller": name, **score} for name, score in scores.items()])
    return Drawing(
        figure, rows.assign(hindsight_percent=cap, unseen_years=round(unseen.days / 365))
    )


def main(folder: Path) -> None:
    records = {}
    for path in sorted(folder.iterdir()):
        try:
            records[path] = read(path)
        except InputError as error:
            print(f"Skipped {error}")
    records = {path: record for path, record in records.items() if unseen_years(record)}
    if not records:
        raise SystemExit(f"{folder} has no weather file of two years or more.")
    longest = max(records, key=lambda path: records[path].days)
    if records[longest].year[-1] >= 3:
        drawing = picture(records[longest])
        drawing.save(RESULTS / "unseen_years.png")
        write_csv(RESULTS / "unseen_years.csv", drawing.data.assign(site=longest.stem), 4)
    rows = pd.DataFrame([row for p, record in records.items() for row in trials(p.stem, record)])
    write_csv(RESULTS / "seasons.csv", rows, 4)
    figures = {"ratio": ["count", "min", "median", "max"], "kept": "mean", "of_foresight": "median"}
    print(rows.groupby(["site", "cell"]).agg(figures).round(2).to_string())


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
