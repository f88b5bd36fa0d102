"""The presets' voltage curves, in the form in which the reader tests a log against them."""

from slowfade.aging.coefficients import CellChoice
from slowfade.device.hardware.cells import chemistry
from slowfade.device.hardware.voltage import cell_curves, has_known_voltage, middle_curve
from slowfade.logs.battery.voltage import Cell, Cells

# The cells in series that packs of each kind usually have. Sodium-ion is absent: its curve spans
# all the others, so it would fit every log.
_USUAL_COUNTS = {
    "li-ion": (1, 2, 3, 4, 5, 6, 7, 10, 12, 13, 14),
    "lfp": (1, 2, 4, 8, 12, 15, 16),
    "lead-acid": (3, 6, 12, 18, 24),
    "lto": (1,),
}


def _cell(name: str) -> Cell:
    preset = chemistry(name)
    # A particular make comes in the same packs as the kind of cell that has its voltage.
    counts = {chemistry(kind).most_volts: usual for kind, usual in _USUAL_COUNTS.items()}
    return Cell(
        name=name,
        title=preset.title,
        resting_volts=tuple(middle_curve(cell_curves(name))[::5]),
        most_volts=preset.most_volts,
        usual_counts=counts.get(preset.most_volts, ()),
        can_be_scored=bool(preset.laws),
    )


def known_cells(chosen: CellChoice | None) -> Cells:
    named = _cell(str(chosen)) if has_known_voltage(chosen) else None
    return Cells(named, kinds=tuple(map(_cell, _USUAL_COUNTS)))
