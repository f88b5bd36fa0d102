"""Importing this does once what every figure's job would otherwise do again as it begins.

That is to load matplotlib's writers and to build its parser of formulas. Only `worker` imports it.
"""

from matplotlib.figure import Figure

from slowfade.common.style import render

_figure = Figure(figsize=(1, 1))
_figure.add_subplot().set_title("$Q$")
for _suffix in (".pdf", ".png"):
    render(_figure, _suffix)
