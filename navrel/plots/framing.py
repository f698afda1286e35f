"""What Study and the sweep need to frame a figure and keep its values. Internal."""

from navrel.plots._style import canvas, panel_grid
from navrel.plots._sweep import sweep_panels
from navrel.plots._values import figure_values

__all__ = ["canvas", "figure_values", "panel_grid", "sweep_panels"]
