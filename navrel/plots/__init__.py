"""One function for each kind of figure. Each takes an Axes and results, and writes no file."""

from navrel.plots._bars import bars
from navrel.plots._bridge import bridge_diagram, loss_bars, voyage_curves
from navrel.plots._brief import brief
from navrel.plots._curves import curves, deviations, estimates, level, mark
from navrel.plots._diagrams import block_diagram
from navrel.plots._exact import ExactChart
from navrel.plots._graphs import channel_graph, standby_graph, state_graph
from navrel.plots._histogram import life_histogram
from navrel.plots._life import intervals, probability_plot, trend_plot
from navrel.plots._maps import contour, contour_panels, residual_map, surface
from navrel.plots._nomogram import NomogramChart
from navrel.plots._pies import pie
from navrel.plots._regions import regions
from navrel.plots._risk import criticality_matrix, pareto
from navrel.plots._safety import reading_errors, safety_map
from navrel.plots._text import plain, typeset

__all__ = [
    "ExactChart",
    "NomogramChart",
    "bars",
    "block_diagram",
    "bridge_diagram",
    "brief",
    "channel_graph",
    "contour",
    "contour_panels",
    "criticality_matrix",
    "curves",
    "deviations",
    "estimates",
    "intervals",
    "level",
    "life_histogram",
    "loss_bars",
    "mark",
    "pareto",
    "pie",
    "plain",
    "probability_plot",
    "reading_errors",
    "regions",
    "residual_map",
    "safety_map",
    "standby_graph",
    "state_graph",
    "surface",
    "trend_plot",
    "typeset",
    "voyage_curves",
]
