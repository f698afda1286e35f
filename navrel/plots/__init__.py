"""One function for each kind of figure. Each takes an Axes and results, and writes no file."""

import importlib
import pkgutil

from navrel.plots._bars import bars
from navrel.plots._curves import curves, deviations, estimates, level, mark
from navrel.plots._diagrams import block_diagram
from navrel.plots._graphs import channel_graph, state_graph
from navrel.plots._life import intervals, probability_plot
from navrel.plots._maps import contour, residual_map, surface
from navrel.plots._nomogram import NomogramChart
from navrel.plots._pies import pie
from navrel.plots._regions import regions
from navrel.plots._risk import criticality_matrix, pareto
from navrel.plots._text import plain, typeset

__all__ = [
    "NomogramChart",
    "bars",
    "block_diagram",
    "channel_graph",
    "contour",
    "criticality_matrix",
    "curves",
    "deviations",
    "estimates",
    "intervals",
    "level",
    "mark",
    "pareto",
    "pie",
    "plain",
    "probability_plot",
    "regions",
    "residual_map",
    "state_graph",
    "surface",
    "typeset",
]

for _found in pkgutil.iter_modules(__path__):
    _module = importlib.import_module(f"{__name__}.{_found.name}")
    for _name in getattr(_module, "__all__", ()):
        globals()[_name] = getattr(_module, _name)
        __all__ += [_name] * (_name not in __all__)
