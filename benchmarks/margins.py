"""How wide a margin a short record needs: design on a few years, and replay on all the rest.

    python benchmarks/margins.py FILE

FILE has a `ghi` column, an air temperature and eight years or more. `LEAST_MARGINS` in
`device/controllers/ceilings.py` are to keep the limit on lost load in nine cases of ten.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from nodes import devices, limit_on, read

from slowfade.common.files import write_csv
from slowfade.device.controllers.caps import NO_CAP, capped
from slowfade.device.controllers.ceilings import (
    LEAST_MARGINS,
    MARGINS,
    CeilingFitter,
    monthly_aging,
)
from slowfade.device.simulation.scores import lost
from slowfade.device.site.record import Record


def trials(whole: Record) -> Iterator[dict[str, float | str]]:
    for _, device, record in devices(whole, "nca"):
        for years in LEAST_MARGINS:
            part = record.year // years
            for first in range((record.year[-1] + 1) // years):
                seen, rest = record.at(part == first), record.at(part != first)
                limit, promised = limit_on(device, rest), limit_on(device, seen)
                if limit is None or promised is None:
                    continue
                fitter = CeilingFitter(device, seen, monthly_aging(device, seen))
                allowance = promised - lost(seen, device, NO_CAP)
                fitted = {
                    f"{margin:g}": fitter.lowest(fitter.losses(margin), allowance, slice(None))
                    for margin in (0, *MARGINS)
                }
                for margin, percent in (fitted | {"chosen": fitter.fit(allowance).percent}).items():
                    kept = lost(rest, device, capped(percent)) <= limit
                    yield {"years": years, "margin": margin, "kept": kept}


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    rows = pd.DataFrame(trials(read(Path(sys.argv[1])))).groupby(["years", "margin"]).kept
    table = rows.agg(cases="count", kept="mean").reset_index()
    print(table.pivot(index="years", columns="margin", values="kept").round(2).to_string())
    write_csv(Path(__file__).parent / "results/margins.csv", table, 3)
