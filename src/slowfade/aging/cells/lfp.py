"""Sony-Murata 3 Ah. Identified by Gasper et al. (2022) from Naumann et al. (2018, 2020).

Calendar loss is a sigmoid in time, whose height and shape depend on the temperature and on the
graphite's potential. Cycling adds a power of the cycles and, above three full cycles a day, a
break-in loss that peaks near half charge.
"""

import numpy as np
from scipy.special import ndtr

from slowfade.aging.cell import Cell, Mechanism
from slowfade.aging.days import Days, anode_volts
from slowfade.aging.usage import Measured

# SimSES's fit (TU Munich), after Naumann (2018).
VOLTS = (
    2.010, 3.046, 3.178, 3.226, 3.246, 3.257, 3.265, 3.272, 3.278, 3.284, 3.291,
    3.297, 3.303, 3.310, 3.316, 3.322, 3.328, 3.335, 3.341, 3.347, 3.582,
)  # fmt: skip
_BREAK_IN_CYCLES = 3  # a day
_FASTEST = 2  # C-rate of the data; beyond it the fit's exponential runs away


def _height(charge: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    slope = 8742.06309157261 / kelvin - 2881067.56019324 / kelvin**2
    return 0.98968715129359 * np.exp(slope * np.sqrt(anode_volts(charge)))


def _shape(charge: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    anode = anode_volts(charge)
    by_cube_root = 734553185711.369 / kelvin**4 - 3284991315.45121 / kelvin**3
    by_fourth_root = 1.2722759365729e-3 * kelvin**2 - 2.8216157562078e-6 * kelvin**3
    return 3.32850281062177e-4 * np.exp(
        by_cube_root * anode ** (1 / 3) + by_fourth_root * anode ** (1 / 4)
    )


def _skewed(share: np.ndarray, skew: float, width: float) -> np.ndarray:
    centred = (share - 0.5) / width
    return np.sqrt(2 / np.pi) * np.exp(-(centred**2) / 2) * ndtr(skew * centred)


def _near_half(charge: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    return _skewed(charge, skew=0.0583128906965484, width=0.208738181522897)


def _mechanisms(days: Days) -> list[Mechanism]:
    depth = days.depth
    power = 1.12847759334355
    current = 2.11559710307295e-6 * np.exp(depth**2 * np.minimum(days.c_rate, _FASTEST) ** 3)
    cycling = np.abs(2.59615973160844e-5 * depth - 6.81260579372875e-6 + current)
    break_in = 0.582258029148225 * days.mean(_near_half) * np.tanh(25.4130804598602 * depth / 2)
    break_in *= _skewed(depth, skew=-3.80744333129564, width=1.1612626042821)
    break_in[days.cycles <= _BREAK_IN_CYCLES] = 0
    return [
        Mechanism(days.mean(_height), days.mean(_shape), rate=1.30510034211874e-4),
        Mechanism(cycling**power, power, cycling=True),
        Mechanism(break_in, 1.43752162947637, cycling=True, rate=3.03553871631028e-3),
    ]


CELL = Cell("the LFP cell", Measured((20, 40), depth=(0.8, 1)), _mechanisms, VOLTS)
