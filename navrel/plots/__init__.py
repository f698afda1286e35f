"""One function for each kind of figure. Each takes an Axes and results, and writes no file."""

from navrel.plots._bars import bars, criticality_matrix, intervals, pareto, pie
from navrel.plots._curves import curves, estimates, level, probability_plot
from navrel.plots._diagrams import block_diagram, channel_graph, state_graph
from navrel.plots._maps import contour, regions, residual_map, surface
from navrel.plots._nomogram import NomogramChart
from navrel.plots._text import plain

__all__ = [
    "NomogramChart",
    "bars",
    "block_diagram",
    "channel_graph",
    "contour",
    "criticality_matrix",
    "curves",
    "estimates",
    "intervals",
    "level",
    "pareto",
    "pie",
    "plain",
    "probability_plot",
    "regions",
    "residual_map",
    "state_graph",
    "surface",
]
