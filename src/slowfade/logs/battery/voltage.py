"""A battery's voltage: the packs that fit it, and the charge that their resting curves give.

A *pack* is a kind of cell, a number of them in series, and the unit in which its voltage was
written. It *fits* if the numbers stay within what such cells can show. Most numbers fit some pack,
so three finer tests follow: where it rests, whether a charger lifts it, and how fast it falls.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.battery.columns import Heading, not_charge
from slowfade.logs.battery.marks import MOST_PERCENT
from slowfade.logs.wording import counted, option, quoted

UNITS = {
    1e-6: "microvolts",
    1e-3: "millivolts",
    1e-2: "hundredths of a volt",
    1e-1: "tenths of a volt",
    1.0: "volts",
}
SMALL_PACK = 4  # cells in series, as in a 12 V lithium battery
MOST_CELL_VOLTS = 4.4
MOST_SMALL_PACK_VOLTS = SMALL_PACK * MOST_CELL_VOLTS

_ABOVE_FULL = 0.1  # volts that a charger can add to a cell's
_BELOW_EMPTY = 0.4  # volts that a load can take from it
_SUPPLY = 1.25  # times a full cell's volts, which a small board may log while it charges
_NEARLY_EMPTY = 0.05  # of full charge, like the next two
_LOW = 0.15
_NEARLY_FULL = 0.95
_RESTING_ERROR = 0.03  # volts above those of a nearly full cell, like the next
_CHARGER_LIFT = 0.08

_FAST_FALL = 0.2  # of the capacity in an hour
_MOST_HOURS = 100_000

_MAINS_VOLTS = ((100, 132), (207, 253))
_HOUSE_PACK = 16  # cells in series, like the next
_LONGEST_STRING = 249


@dataclass(frozen=True)
class Cell:
    """A kind of cell.

    name: the value of `cell` that selects it.
    resting_volts: at evenly spaced states of charge, from empty to full.
    most_volts: the highest to which it is charged.
    usual_counts: the numbers in series in which it is commonly found.
    can_be_scored: there is an aging law for it.
    is_flat: its voltage says little about its charge.
    """

    name: str
    title: str
    resting_volts: tuple[float, ...]
    most_volts: float
    usual_counts: tuple[int, ...] = ()
    can_be_scored: bool = True
    is_flat: bool = False

    def is_like(self, other: "Cell | None") -> bool:
        """Whether both are of one kind, as NMC and NCA are."""
        return other is not None and other.most_volts == self.most_volts

    @property
    def _charges(self) -> np.ndarray:
        return np.linspace(0, 1, len(self.resting_volts))

    def volts_at(self, charge: float) -> float:
        return float(np.interp(charge, self._charges, self.resting_volts))

    def charge_at(self, volts: np.ndarray | float) -> np.ndarray:
        return np.asarray(np.interp(volts, self.resting_volts, self._charges))


@dataclass(frozen=True)
class Cells:
    """The user's cell if its curve is known, the kinds that a log may be of, and how to guess."""

    named: Cell | None = None
    kinds: tuple[Cell, ...] = ()
    guess: Callable[[list["Pack"], "Levels"], "Pack"] | None = None


@dataclass(frozen=True, eq=False)
class Levels:
    """A log's readings without its marks, in a unit that is not yet known, and their range."""

    seconds: np.ndarray
    values: np.ndarray
    low: float  # without the plunge of a battery that runs flat
    resting: float  # that of the hours without a charger
    median: float
    high: float
    are_whole: bool

    @classmethod
    def of(cls, seconds: np.ndarray, values: np.ndarray) -> "Levels":
        low, resting, median, high = np.quantile(values, (0.05, 0.3, 0.5, 0.99))
        are_whole = bool(np.abs(values - np.rint(values)).max() < 1e-6)
        return cls(
            seconds, values, low=low, resting=resting, median=median, high=high, are_whole=are_whole
        )

    @property
    def are_narrow(self) -> bool:
        """Whether they keep as far from zero as a battery's voltage does."""
        return self.low > 0.55 * self.high

    @property
    def could_be_percent(self) -> bool:
        return self.high <= MOST_PERCENT


@dataclass(frozen=True)
class Pack:
    """`unit` is the volts that 1 in the log stands for."""

    cell: Cell
    count: int
    unit: float

    def __str__(self) -> str:
        cells = "one cell" if self.count == 1 else f"{self.count} cells in series"
        return f"{self.cell.title} ({cells}, in {UNITS[self.unit]})"

    @property
    def scale(self) -> float:
        """From the log's numbers to the volts of one cell."""
        return self.unit / self.count

    def fits(self, levels: Levels) -> bool:
        empty = self.cell.resting_volts[0]
        highest = max(self.cell.resting_volts[-1], self.cell.most_volts) + _ABOVE_FULL
        rests_like_one = levels.resting * self.scale <= self.cell.most_volts + _RESTING_ERROR
        if self.count == 1 and rests_like_one and not self.cell.is_flat:
            highest = _SUPPLY * self.cell.most_volts
        return (
            levels.low * self.scale >= empty - _BELOW_EMPTY
            and levels.high * self.scale <= highest
            and levels.median * self.scale >= self.cell.volts_at(_NEARLY_EMPTY)
        )

    def rests_low(self, levels: Levels) -> bool:
        return levels.resting * self.scale < self.cell.volts_at(_LOW)

    def rests_as_usual(self, levels: Levels) -> bool:
        """Whether it rests on the long middle of its curve, as a battery in use does."""
        top = self.cell.volts_at(_NEARLY_FULL) + _RESTING_ERROR
        return not self.rests_low(levels) and levels.resting * self.scale <= top

    def shows_a_charger(self, levels: Levels) -> bool:
        """Lead-acid and LFP are charged well above their rest, and drop back when that ends."""
        lifted = self.cell.volts_at(_NEARLY_FULL) + _CHARGER_LIFT
        return min(levels.high * self.scale, self.cell.most_volts) > lifted

    def falls_abruptly(self, levels: Levels) -> bool:
        """Whether most of the charge that it loses would have to go in sudden falls."""
        hours = (levels.seconds - levels.seconds[0]) / 3600
        quarters = np.arange(0, min(hours[-1], _MOST_HOURS), 0.25)
        charge = self.cell.charge_at(np.interp(quarters, hours, levels.values) * self.scale)
        falls = charge[:-4] - charge[4:]  # in an hour
        return bool(falls[falls > _FAST_FALL].sum() > 0.5 * falls[falls > 0].sum())


def fitting_packs(
    levels: Levels, cell: Cell, counts: Iterable[int], units: Iterable[float]
) -> list[Pack]:
    """Those of the first unit in which any fits.

    With the finest unit first, 3900 is one cell in millivolts, and not a thousand in volts.
    Hundredths and tenths are written to avoid decimals, and only by small devices.
    """
    for unit in units:
        is_small = levels.high * unit <= MOST_SMALL_PACK_VOLTS
        if unit in (1e-2, 1e-1) and not (levels.are_whole and is_small):
            continue
        packs = [Pack(cell, count, unit) for count in counts]
        fitting = [pack for pack in packs if pack.fits(levels)]
        if fitting:
            return fitting
    return []


def usual_packs(levels: Levels, kinds: Iterable[Cell], units: Iterable[float]) -> list[Pack]:
    """The common batteries of any kind that fit; first those that rest as usual."""
    packs = []
    for cell in kinds:
        packs += fitting_packs(levels, cell, cell.usual_counts, units)
    return sorted(packs, key=lambda pack: not pack.rests_as_usual(levels))


def _units(heading: Heading) -> list[float]:
    """A stated unit may be out by a factor of a thousand, since no battery would then fit."""
    if heading.unit is None:
        return list(UNITS)
    return [1e-6, 1e-3, 1.0]


def _most_in_series(heading: Heading, levels: Levels) -> int:
    """Some count fits any large number, such as a converter's, so a long string needs evidence."""
    if not heading.says_volts:
        return SMALL_PACK
    return _HOUSE_PACK if heading.unit is None and levels.are_whole else _LONGEST_STRING


def _span(heading: Heading, levels: Levels) -> str:
    return f"{quoted(heading.name)}, at {levels.low:.4g} to {levels.high:.4g},"


def _likeliest(packs: list[Pack], levels: Levels) -> list[Pack]:
    """One pack of each kind; if some rest as usual, or explain a charger's peaks, only those."""
    packs = [pack for pack in packs if pack.rests_as_usual(levels)] or packs
    packs = [pack for pack in packs if pack.shows_a_charger(levels)] or packs
    return list({pack.cell.name: pack for pack in packs}.values())


def _other_cell(opening: str, packs: list[Pack], closing: str = "", **remedies: Any) -> InputError:
    """Says which batteries do fit, and offers those that have an aging law."""
    text = f"{opening} It looks like {' or '.join(map(str, packs))}." if packs else opening
    names = [pack.cell.name for pack in packs if pack.cell.can_be_scored]
    if names:
        text += f" If so, set {option('cell')} to {' or '.join(names)}."
    without_a_law = [pack.cell.title for pack in packs if not pack.cell.can_be_scored]
    if without_a_law:
        text += f" We have no aging law to trust for {' or '.join(without_a_law)}."
    return refuse(text + closing, cell=names, **remedies)


def _none_fits(
    heading: Heading, levels: Levels, cell: Cell | None, others: list[Pack]
) -> InputError:
    """The refusal when `cell` is not known, or does not fit. `others` are the packs that do."""
    if cell is not None:
        opening = (
            f"{_span(heading, levels)} does not fit the voltage of {cell.title}, which rests at "
            f"{cell.resting_volts[0]:.1f} to {cell.resting_volts[-1]:.1f} V a cell."
        )
    elif others:
        opening = (
            f"{_span(heading, levels)} is not a state of charge but a voltage, which only the "
            "curve of a built-in cell can turn into charge."
        )
    else:
        return refuse(
            f"{_span(heading, levels)} is not a state of charge but a voltage. Set "
            f"{option('cell')} to the kind of cell, such as li-ion, and it is converted.",
            cell=ASK,
        )
    others = _likeliest(others, levels)
    if others and (others[0].unit == 1.0 or heading.unit is not None):
        return _other_cell(opening, others)
    closing = (
        f" If these are a converter's raw counts, or in another unit, set {option('scale')} to "
        "the factor that gives the volts of one cell."
    )
    return _other_cell(opening, others, closing, scale=ASK)


def _doubt(pack: Pack, rivals: list[Pack], levels: Levels, *, plunges: bool) -> str | None:
    """Why the named cell, though it fits, may not be the one in the log."""
    rest = f"it rests near {levels.resting * pack.scale:.2f} V a cell"
    rival_shows_a_charger = any(rival.shows_a_charger(levels) for rival in rivals)
    if plunges:
        reason = f"{rest}, nearly empty, soon after each charge"
    elif rivals and not pack.rests_as_usual(levels):
        reason = f"{rest}, nearly {'empty' if pack.rests_low(levels) else 'full'}"
    elif rivals and pack.count not in pack.cell.usual_counts:
        reason = f"it has {pack.count} cells in series, which is rare"
    elif rival_shows_a_charger and not pack.shows_a_charger(levels):
        reason = "its peaks happen to be those of another kind's charger"
    else:
        return None
    text = f"Check that the battery is {pack.cell.title}: as such, {reason}."
    if rivals:
        text += f" The log also fits {' or '.join(map(str, _likeliest(rivals, levels)))}."
    return text


def _several_counts(
    heading: Heading, levels: Levels, packs: list[Pack], rivals: list[Pack]
) -> InputError:
    also = "".join(f" It also fits {rival}." for rival in _likeliest(rivals, levels))
    scales = [heading.scale * pack.scale for pack in packs]
    return refuse(
        f"{_span(heading, levels)} fits {packs[0].count} to {packs[-1].count} cells in "
        f"series. Set {option('scale')} to give the volts of one, such as {scales[0]:.5g} for "
        f"{packs[0].count}.{also}",
        scale=scales,
    )


def _weigh_rivals(
    heading: Heading, levels: Levels, pack: Pack, rivals: list[Pack], notes: list[str]
) -> None:
    """Refuse a pack that would plunge to nearly empty where a rival only leaves its charger."""
    plunges = pack.rests_low(levels) and pack.falls_abruptly(levels)
    charged_rivals = [rival for rival in rivals if rival.shows_a_charger(levels)]
    if plunges and charged_rivals and not heading.is_users_unit:
        opening = (
            f"{_span(heading, levels)} does not fit {pack.cell.title}: soon after each charge it "
            f"rests near {levels.resting * pack.unit:.3g} V, where {pack.count} in series would "
            "be nearly empty."
        )
        unit = {1.0: "V", 1e-3: "mV"}.get(pack.unit)
        if unit is None:
            raise _other_cell(opening, _likeliest(charged_rivals, levels))
        closing = f" If you are sure of the cell, set {option('unit')} to {unit} to vouch for it."
        raise _other_cell(opening, _likeliest(charged_rivals, levels), closing, unit=unit)
    if doubt := _doubt(pack, rivals, levels, plunges=plunges):
        notes.append(doubt)


def _choose_pack(heading: Heading, levels: Levels, cells: Cells, notes: list[str]) -> Pack:
    """The one pack of the named cell that fits. Its *rivals* are common ones of other kinds."""
    like_mains = any(low < levels.low and levels.high < high for low, high in _MAINS_VOLTS)
    if like_mains and not heading.names_battery and not levels.are_whole:
        raise not_charge(_span(heading, levels), "it looks like the voltage of the mains")
    cell = cells.named
    units = _units(heading)
    if cells.guess and (usual := usual_packs(levels, cells.kinds, units)):
        return cells.guess(usual, levels)
    other_kinds = [kind for kind in cells.kinds if not kind.is_like(cell)]
    others = usual_packs(levels, other_kinds, units)
    counts = range(1, _most_in_series(heading, levels) + 1)
    packs = fitting_packs(levels, cell, counts, units) if cell else []
    if not packs:
        raise _none_fits(heading, levels, cell, others)
    rivals = [pack for pack in others if pack.rests_as_usual(levels)]
    if len(packs) > 1:
        raise _several_counts(heading, levels, packs, rivals)
    _weigh_rivals(heading, levels, packs[0], rivals, notes)
    return packs[0]


def read_volts(
    heading: Heading, levels: Levels, cells: Cells, notes: list[str]
) -> tuple[Pack, np.ndarray]:
    """Find the pack, and give one cell's volts, with a line through readings it cannot have."""
    pack = _choose_pack(heading, levels, cells, notes)
    if not heading.says_volts:
        notes.append(f"{_span(heading, levels)} is taken for {UNITS[pack.unit]} of the battery.")
    volts = levels.values * pack.scale
    cell = pack.cell
    possible = (volts > 0.5 * cell.resting_volts[0]) & (volts < _SUPPLY * cell.most_volts)
    if not possible.all():
        notes.append(
            f"Interpolated {counted(np.sum(~possible), 'reading')} that this battery cannot have, "
            f"first {levels.values[~possible][0]:g}."
        )
    return pack, np.interp(levels.seconds, levels.seconds[possible], volts[possible])
