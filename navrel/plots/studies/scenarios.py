"""What the surfaces and maps of a scenario share: its grid, its title and its bands of colour."""

from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from navrel.plots.core.axes import ROUND_STEPS
from navrel.plots.core.layout import width_in_ems
from navrel.plots.core.style import is_grey, shows_headlines, stroke
from navrel.plots.core.text import joined_labels, plain, tr, typeset
from navrel.plots.core.values import keep_values

# The headings of the saved values.
SERVICE = "Service rate μ (1/h)"
RECOVERY = "Recovery rate γ (1/h)"
THROUGHPUT = "Throughput Q"

_FIXED_RATES = {"arrival": "$λ$", "failure": "$ν$", "idle_failure": "$ν$′"}
_TITLE_LETTERS_PER_EM = 1.5
_LETTERS_FOR_UNIT = 40  # a shorter title has no room for "per hour"
_NAME_MARGIN = 3  # letters

_MOST_BANDS = 18
# The stretches of the colour maps on which black lines stay clear.
_DARKEST_GREY, _PALEST_GREY = 0.62, 0.1
_PALEST_COLOUR = 0.12
_COLOUR_RANGE = 0.6


class Mesh(NamedTuple):
    """Q with a row for each recovery rate, and a column for each service rate."""

    service: Any
    recovery: Any
    q: Any


class Bands(NamedTuple):
    """Round levels of Q, and a colour for each gap between them."""

    levels: Any
    colours: Any


def service_label() -> str:
    return tr("Service rate $μ$ (1/h)")


def recovery_label() -> str:
    return tr("Recovery rate $γ$ (1/h)")


def throughput_label() -> str:
    return tr("Throughput $Q$")


def recorded_mesh(ax: Axes, grid: pd.DataFrame, name: str) -> Mesh:
    """Return a `scenario_grid` as a mesh, and record its values with the figure."""
    columns = {SERVICE: grid["service"], RECOVERY: grid["recovery"], THROUGHPUT: grid["throughput"]}
    keep_values(ax, name or THROUGHPUT, columns)
    table = grid.pivot(index="recovery", columns="service", values="throughput")
    return Mesh(table.columns.to_numpy(), table.index.to_numpy(), table.to_numpy())


def scenario_title(ax: Axes, grid: pd.DataFrame, name: str) -> str:
    """Return a title with the scenario's name, and those of its fixed rates that the grid holds."""
    letters = int(_TITLE_LETTERS_PER_EM * width_in_ems(ax))
    parts = [
        tr("{symbol} = {value:.4g}", symbol=typeset(symbol), value=grid[rate].iloc[0])
        for rate, symbol in _FIXED_RATES.items()
        if rate in grid
    ]
    rates = joined_labels(", ", parts)
    if len(rates.replace("$", "")) > letters and "idle_failure" in grid and len(parts) > 1:
        rates = joined_labels(",\n", [joined_labels(", ", parts[:-1]), parts[-1]])
    elif rates and letters > _LETTERS_FOR_UNIT:
        rates = tr("{rates} per hour", rates=rates)
    heading = plain(name, letters - _NAME_MARGIN, 2) if name else ""
    return joined_labels("\n", [line for line in (heading, rates) if line])


def case_title(ax: Axes, grid: pd.DataFrame, name: str, critical: float) -> str:
    """Return the title of a figure of one scenario; none in a journal, whose caption says it."""
    if not shows_headlines():
        return ""
    note = _critical_note(grid["throughput"], critical)
    return joined_labels("\n", [scenario_title(ax, grid, name), note])


def crosses(q: Any, level: float) -> bool:
    return bool(q.min() < level < q.max())


def _critical_note(q: Any, critical: float) -> str:
    if crosses(q, critical):
        return tr("Bold line: $Q$ = {critical:.12g}", critical=critical)
    if q.min() >= critical:
        return tr("$Q$ stays above {critical:.12g}", critical=critical)
    return tr("$Q$ stays below {critical:.12g}", critical=critical)


def critical_line() -> dict[str, Any]:
    return {"color": "black", "linestyle": "-", "linewidth": stroke(1.4)}


def _band_colours(levels: Any, critical: float) -> Any:
    middles = (levels[1:] + levels[:-1]) / 2
    if is_grey():
        return mpl.colormaps["Greys"](np.linspace(_DARKEST_GREY, _PALEST_GREY, len(middles)))
    distance = np.abs(middles - critical) / np.abs(levels - critical).max()
    depth = _PALEST_COLOUR + _COLOUR_RANGE * distance
    warm = mpl.colormaps["Oranges"](depth)
    cool = mpl.colormaps["Blues"](depth)
    return np.where(middles[:, None] < critical, warm, cool)


def colour_bands(
    q: ArrayLike, critical: float, scale: ArrayLike | None = None, most: int = _MOST_BANDS
) -> Bands:
    """Return bands over the values of `q` and `scale`: warm below `critical`, and cool above."""
    values = q if scale is None else np.append(scale, q)
    high = min(1, np.max(values))
    low = min(np.min(values), 0.99 * high)  # a level surface still needs a scale
    rounded = MaxNLocator(most, steps=ROUND_STEPS).tick_values(low, high)
    levels = np.array([float(f"{level:.12g}") for level in rounded])
    if crosses(levels, critical):
        levels = np.union1d(levels, [critical])
    return Bands(levels, _band_colours(levels, critical))


def colour_key(figure: Any, bands: Bands, critical: float, ticks: int, **place: Any) -> None:
    """Draw a bar of the bands with the critical line on it; `place` is as for `colorbar`."""
    shades = ScalarMappable(
        BoundaryNorm(bands.levels, len(bands.colours)), ListedColormap(bands.colours)
    )
    locator = MaxNLocator(ticks, steps=ROUND_STEPS)
    bar = figure.colorbar(
        shades, label=throughput_label(), ticks=locator, spacing="proportional", **place
    )
    bar.ax.grid(False)
    bar.minorticks_off()
    if crosses(bands.levels, critical):
        draw = bar.ax.axhline if bar.orientation == "vertical" else bar.ax.axvline
        draw(critical, **critical_line())
