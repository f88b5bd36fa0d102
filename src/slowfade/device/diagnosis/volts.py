"""What a logged voltage says of the charge: the cells that it may be of, and when it misleads."""

import numpy as np
import pandas as pd

from slowfade.aging.coefficients import CellChoice
from slowfade.device.hardware.cells import UNKNOWN_LITHIUM_ION, chemistry
from slowfade.device.hardware.voltage import cell_curves, has_known_voltage, is_flat, middle_curve
from slowfade.logs.battery.log import StateOfCharge
from slowfade.logs.battery.voltage import Cell, Cells, Levels, Pack

# The cells in series that packs of each kind usually have. Sodium-ion is absent: its curve spans
# all the others, so it would fit every log.
_USUAL_COUNTS = {
    "li-ion": (1, 2, 3, 4, 5, 6, 7, 10, 12, 13, 14),
    "lfp": (1, 2, 4, 8, 12, 15, 16),
    "lead-acid": (3, 6, 12, 18, 24),
    "lto": (1,),
}

DAY = 86_400
_USUAL_ERROR = 0.03  # volts a cell, from the current, the temperature and the converter
_JUMP = 0.08  # volts a cell


def cell_named(name: str) -> Cell:
    """Describe a preset as the reader needs it."""
    preset = chemistry(name)
    curve = middle_curve(cell_curves(name))
    # A particular make comes in the same packs as the kind of cell that has its voltage.
    counts = {chemistry(kind).most_volts: usual for kind, usual in _USUAL_COUNTS.items()}
    return Cell(
        name=name,
        title=preset.title,
        resting_volts=tuple(curve[::5]),
        most_volts=preset.most_volts,
        usual_counts=counts.get(preset.most_volts, ()),
        can_be_scored=bool(preset.laws),
        is_flat=is_flat(curve),
    )


def known_cells(chosen: CellChoice | None) -> Cells:
    """List the cells for a reader that asks, if none is chosen."""
    named = cell_named(str(chosen)) if has_known_voltage(chosen) else None
    return Cells(named, kinds=tuple(map(cell_named, _USUAL_COUNTS)))


def can_stop_at(pack: Pack, shutdown_volts: float) -> bool:
    """Tell whether a device with this battery could have that shutdown voltage."""
    return 0.5 * pack.cell.resting_volts[0] < shutdown_volts / pack.count < pack.cell.volts_at(0.7)


def _unlikeliness(pack: Pack, levels: Levels) -> tuple[float, bool, float]:
    """Rank a pack: by how oddly it rests, then by whether it explains a charger, then emptiest."""
    cell = pack.cell
    rest = levels.resting * pack.scale
    too_low = cell.volts_at(0.15) - rest
    if cell.is_flat:  # LFP falls to its plateau every night, however full it is
        nights = pd.Series(levels.values).groupby(levels.seconds // DAY).min()
        rest = max(rest, nights.quantile(0.8) * pack.scale)
    too_high = rest - cell.volts_at(0.95) - _USUAL_ERROR
    return max(too_low, too_high, 0), not pack.shows_a_charger(levels), float(cell.charge_at(rest))


def guessed_cells(shutdown_volts: float | None) -> Cells:
    """List the cells for a reader that takes the likeliest pack, and does not ask."""

    def guess(packs: list[Pack], levels: Levels) -> Pack:
        suitable = [pack for pack in packs if shutdown_volts and can_stop_at(pack, shutdown_volts)]
        return min(suitable or packs, key=lambda pack: _unlikeliness(pack, levels))

    cells = known_cells(UNKNOWN_LITHIUM_ION)
    return Cells(cells.named, cells.kinds, guess)


def _lifted(seconds: np.ndarray, volts: np.ndarray) -> np.ndarray:
    """Mark the readings that show a charger: jumps, up from a level that is still for hours."""
    days = pd.Series(volts).groupby(seconds // DAY)
    night = days.transform("quantile", 0.1).to_numpy()
    unrest = days.transform("quantile", 0.35).to_numpy() - night
    lifted = volts > night + _JUMP
    crossings = np.abs(np.diff(volts))[np.diff(lifted)]
    jumps = len(crossings) > 2 and np.median(crossings) > _JUMP
    returns_to_rest = np.median(unrest) < _USUAL_ERROR
    return lifted & jumps & returns_to_rest


def _worth(pack: Pack, seconds: np.ndarray, volts: np.ndarray) -> str:
    """Say how far a charge that is read from these volts can be trusted."""
    cell = pack.cell
    charge = cell.charge_at(volts)
    above = cell.charge_at(volts + _USUAL_ERROR) - charge
    below = charge - cell.charge_at(volts - _USUAL_ERROR)
    points = 100 * np.mean(np.maximum(above, below))
    net_change = charge[-1] - charge[0]
    if seconds[-1] < DAY and abs(net_change) > max(0.9 * np.ptp(charge), 0.2):
        current = "on charge" if net_change > 0 else "under load"
        return f"The battery is {current} throughout, and never at rest, so that is only a hint."
    if cell.is_flat or points > 10:
        return "This curve is too flat for the result to be more than a hint."
    return (
        f"An error of {1000 * _USUAL_ERROR:.0f} mV a cell moves it by {points:.0f} points, and "
        "current makes cycles look deeper."
    )


def resting_charge(log: StateOfCharge, notes: list[str]) -> np.ndarray:
    """Give the log's charge, with a straight line through readings that show only the charger."""
    if log.pack is None or log.volts is None:
        return log.state_of_charge
    seconds = log.elapsed_seconds
    worth = _worth(log.pack, seconds, log.volts)
    notes.append(
        f"The charge is read from the voltage, by the resting curve of {log.pack}. {worth}"
    )
    lifted = _lifted(seconds, log.volts)
    # LFP jumps only when it is truly full, and between sparse readings any battery may.
    if log.pack.cell.is_flat or log.step_seconds > DAY / 12 or not lifted.any():
        return log.state_of_charge
    notes.append(
        f"The voltage jumps while the battery charges, so {lifted.mean():.0%} of the readings are "
        "taken for the charger's, and the charge is read from the others."
    )
    return np.interp(seconds, seconds[~lifted], log.state_of_charge[~lifted])
