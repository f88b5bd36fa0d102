"""Sony-Murata US18650VTC5A, of NCA with silicon in its graphite. Fitted by Gasper (NREL) to
Wildfeuer et al. (2023). With S the state of charge, t the temperature over 318.15 K, u the
graphite's potential over 0.123 V, and I the current in capacities an hour,

    loss = a tanh((3.41 days / 5000)^p / 2) + b tanh((0.479 cycles / 1e5)^q / 2)
    a = 0.00748 exp(t^2 (8.9 / u^(1/3) - 4.87 / u^0.5))
    p = 1.01 exp(t^3 (1.22 S^3 - 0.133) - 0.56 t^2 / u^3)
    b = 5.49 - 64.9 x + 21.3 exp(x) + 0.000801 exp(I S^0.5 / t^3),  with x = I^0.5 S / t^3
    q = 0.422 + 2.64 exp(I highest^0.5 / t^3) + 0.00627 exp((depth I)^0.5 t^3 lowest^2)
        - 0.0342 t^2 lowest + 1.29 depth^0.5 I / t - 2.14 exp(depth^0.5 I^3.5 t)

`lowest` and `highest` are a day's extremes of S. The source has a current for each direction; we
take the day's mean for both. The calendar loss never passes a, which is under 20% in the cold or
at a low charge: a cell at rest there never reaches the end of its life.
"""

import numpy as np

from slowfade.aging.cell import Cell, Mechanism
from slowfade.aging.cells import nca
from slowfade.aging.days import Days, anode_volts
from slowfade.aging.usage import Measured

# Borrowed from the Panasonic cell, which has the same cathode but no silicon.
VOLTS = nca.VOLTS
_FASTEST = 0.07  # C-rate; the fit rewards a higher current, and at 1 C cycling would cost nothing


def _charge(charge: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    return charge


def _heat(charge: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    return kelvin / 318.15


def _calendar_height(charge: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    heat = _heat(charge, kelvin)
    anode = anode_volts(charge) / 0.123
    return 0.00748 * np.exp(heat**2 * (8.9 / anode ** (1 / 3) - 4.87 / np.sqrt(anode)))


def _calendar_shape(charge: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    heat = _heat(charge, kelvin)
    anode = anode_volts(charge) / 0.123
    return 1.01 * np.exp(heat**3 * (1.22 * charge**3 - 0.133) - 0.56 * heat**2 / anode**3)


def _cycling_height(charge: np.ndarray, heat: np.ndarray, current: np.ndarray) -> np.ndarray:
    charging = np.sqrt(current) * charge / heat**3
    discharging = current * np.sqrt(charge) / heat**3
    return 5.49 - 64.9 * charging + 21.3 * np.exp(charging) + 0.000801 * np.exp(discharging)


def _cycling_shape(days: Days, heat: np.ndarray, current: np.ndarray) -> np.ndarray:
    lowest = np.clip(days.lowest, 0, 1)
    highest = lowest + days.depth
    root_depth = np.sqrt(days.depth)
    return (
        0.422
        + 2.64 * np.exp(current * np.sqrt(highest) / heat**3)
        + 0.00627 * np.exp(root_depth * np.sqrt(current) * heat**3 * lowest**2)
        - 0.0342 * heat**2 * lowest
        + 1.29 * root_depth * current / heat
        - 2.14 * np.exp(root_depth * current**3.5 * heat)
    )


def _mechanisms(days: Days) -> list[Mechanism]:
    heat = days.mean(_heat)
    current = np.minimum(days.c_rate, _FASTEST)
    calendar = Mechanism(days.mean(_calendar_height), days.mean(_calendar_shape), rate=3.41 / 5000)
    cycling = Mechanism(
        _cycling_height(days.mean(_charge), heat, current),
        _cycling_shape(days, heat, current),
        cycling=True,
        rate=0.479 / 1e5,
    )
    return [calendar, cycling]


CELL = Cell("the VTC5A cell", Measured((5, 35), depth=(0.2, 1)), _mechanisms, VOLTS)
