"""One function for each kind of figure. Each takes an Axes and results, and writes no file."""

from navrel.plots.charts.bars import bars
from navrel.plots.charts.curves import curves, level, mark
from navrel.plots.charts.estimates import deviations, estimates
from navrel.plots.charts.intervals import intervals
from navrel.plots.charts.pies import pie
from navrel.plots.charts.regions import regions
from navrel.plots.core.text import plain, tr, typeset
from navrel.plots.core.titles import headline
from navrel.plots.diagrams.blocks import block_diagram
from navrel.plots.diagrams.graphs import state_graph
from navrel.plots.nomograms.exact import ExactChart
from navrel.plots.nomograms.linear import NomogramChart
from navrel.plots.studies.bridge import bridge_diagram
from navrel.plots.studies.brief import brief
from navrel.plots.studies.life import probability_plot, trend_plot
from navrel.plots.studies.maps import contour, contour_panels, residual_map
from navrel.plots.studies.risk import criticality_matrix, pareto
from navrel.plots.studies.safety import reading_errors, safety_map
from navrel.plots.studies.states import channel_graph, standby_graph, team_graph
from navrel.plots.studies.surface import surface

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
    "headline",
    "intervals",
    "level",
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
    "team_graph",
    "tr",
    "trend_plot",
    "typeset",
]
