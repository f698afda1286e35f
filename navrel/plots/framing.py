"""What Study, a sweep and a comparison need to frame a figure and keep its values. Internal."""

from navrel.plots.core.drawings import figure_drawings
from navrel.plots.core.finishing import finish
from navrel.plots.core.layout import panel_grid
from navrel.plots.core.legibility import fit_notes
from navrel.plots.core.sentences import figure_sentences
from navrel.plots.core.style import canvas, panels_across
from navrel.plots.core.text import escaped
from navrel.plots.core.values import bare_words, figure_values
from navrel.plots.studies.overlay import (
    MOST_DASHES,
    MOST_RUNS,
    Panel,
    Scale,
    Trace,
    line_keys,
    overlay,
    overlay_values,
)
from navrel.plots.studies.sweep import sweep_panels

__all__ = [
    "MOST_DASHES",
    "MOST_RUNS",
    "Panel",
    "Scale",
    "Trace",
    "bare_words",
    "canvas",
    "escaped",
    "figure_drawings",
    "figure_sentences",
    "figure_values",
    "finish",
    "fit_notes",
    "line_keys",
    "overlay",
    "overlay_values",
    "panel_grid",
    "panels_across",
    "sweep_panels",
]
