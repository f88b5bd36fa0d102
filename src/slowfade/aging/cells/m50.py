"""LG M50, a 21700 of NMC811 with silicon in its graphite. Fitted by Gasper (NREL) to Bui et al.
(2021). With S the state of charge, t the temperature over 308.15 K, u the graphite's potential
over 0.123 V, and I the current in capacities an hour,

    loss = k (days / 1e4)^0.652 + 0.181 exp(1.245 t^3 I^0.5 - 0.124 I^3) (cycles / 1e4)^0.442
    k = 2.442 exp(t^3 / u^(1/3)) - 4.460 t^3 / u^0.5 + 0.448 exp(S^0.5 / t^2) - 0.185 exp(S^3)
        - 2.392

The calendar rate k peaks at 70 to 80% charge, as the measured one does. It dips between 0 and 25 C,
where no cell was stored; we keep it from falling below its value at 0 C. The cells were cycled at
full depth only, so a shallow cycle costs as much as a deep one for the charge that it moves.
"""

import numpy as np

from slowfade.aging.cell import Cell, Mechanism
from slowfade.aging.days import Days, anode_volts
from slowfade.aging.usage import Measured

# The difference of the electrode potentials of Chen et al. (2020), as PyBaMM gives them.
VOLTS = (
    2.500, 3.109, 3.296, 3.434, 3.485, 3.529, 3.581, 3.629, 3.667, 3.705, 3.751,
    3.798, 3.841, 3.890, 3.948, 3.994, 4.042, 4.081, 4.097, 4.124, 4.200,
)  # fmt: skip
_CALENDAR_POWER = 0.651697743905278
_CYCLING_POWER = 0.441996792536332
_FREEZING_KELVIN = 273.15
_FASTEST = 1  # C-rate; a little above it, the fit starts to reward a higher current


def _heat(charge: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    return kelvin / 308.15


def _fitted_calendar(charge: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    heat = _heat(charge, kelvin)
    anode = anode_volts(charge) / 0.123
    return (
        2.44205317834185 * np.exp(heat**3 / anode ** (1 / 3))
        - 4.45998246136905 * heat**3 / np.sqrt(anode)
        + 0.448140062203916 * np.exp(np.sqrt(charge) / heat**2)
        - 0.185337797906876 * np.exp(charge**3)
        - 2.39156628786525
    )


def _calendar(charge: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    at_freezing = _fitted_calendar(charge, np.asarray(_FREEZING_KELVIN))
    return np.maximum(_fitted_calendar(charge, kelvin), at_freezing)


def _mechanisms(days: Days) -> list[Mechanism]:
    current = np.minimum(days.c_rate, _FASTEST)
    stress = 1.24459541295018 * days.mean(_heat) ** 3 * np.sqrt(current)
    cycling = 0.181235015387132 * np.exp(stress - 0.123779206033993 * current**3)
    return [
        Mechanism(days.mean(_calendar) / 1e4**_CALENDAR_POWER, _CALENDAR_POWER),
        Mechanism(cycling / 1e4**_CYCLING_POWER, _CYCLING_POWER, cycling=True),
    ]


CELL = Cell("the M50 cell", Measured((0, 25), depth=(1, 1)), _mechanisms, VOLTS)
