"""What a plotting function returns."""

from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure


class Drawing(NamedTuple):
    """A figure, and the stored values that it shows."""

    figure: Figure
    data: pd.DataFrame
