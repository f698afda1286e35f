"""What Study and the sweep need to frame a figure and keep its values. Internal."""

from navrel.plots.core.finishing import finish
from navrel.plots.core.layout import panel_grid
from navrel.plots.core.sentences import figure_sentences
from navrel.plots.core.style import canvas
from navrel.plots.core.values import figure_values
from navrel.plots.studies.sweep import sweep_panels

__all__ = ["canvas", "figure_sentences", "figure_values", "finish", "panel_grid", "sweep_panels"]
