"""One function for each kind of figure.

Each takes an Axes and results, stays inside those Axes, and writes no file. Where it ends in
`**look`, further keywords go to matplotlib for its main marks.
"""

from importlib import import_module
from typing import Any

# A module is imported when it is first used, so that no study waits for another's solvers.
_NAMES = {
    "axes": ["headline"],
    "blocks": ["block_diagram", "bridge_diagram"],
    "categories": ["bars", "intervals", "pie"],
    "charts": ["curves", "deviations", "estimates", "level", "mark", "regions"],
    "exact_chart": ["ExactChart"],
    "graphs": ["channel_graph", "standby_graph", "state_graph", "team_graph"],
    "life": ["probability_plot", "trend_plot"],
    "maps": ["contour", "contour_panels", "residual_map", "surface"],
    "nomogram": ["NomogramChart"],
    "risk": ["criticality_matrix", "pareto"],
    "safety": ["reading_errors", "safety_map"],
    "sheet": ["brief"],
    "text": ["plain", "tr", "typeset"],
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'navrel.plots' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
