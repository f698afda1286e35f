"""A ship's bridge: its block diagram, its weakest links and its chance against time."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from navrel import wording
from navrel.models._logged import Range
from navrel.plots.charts.bars import bars
from navrel.plots.charts.curves import curves, mark
from navrel.plots.core.legends import add_to_legend
from navrel.plots.core.style import stroke
from navrel.plots.core.values import X, Y, keep_values
from navrel.plots.diagrams.blocks import block_diagram

# Beyond these, a kind's units share one block.
_MOST_UNITS_APART = 4  # in one function
_MOST_KINDS_APART = 12

_LEAST_RISK = 1e-5


def risk(chance: float) -> str:
    """Return a chance of loss in per cent, without digits that no list of equipment can support."""
    if 0 < chance < _LEAST_RISK:
        return f"under {100 * _LEAST_RISK:g}\xa0%"
    return wording.percent(chance)


def _blocks(kind: Any, apart: bool) -> list[str]:
    name = " ".join(str(kind.equipment).split())
    if kind.units == 1:
        return [name]
    if apart and kind.required == 1:
        return [f"{name}\nunit\xa0{unit + 1}" for unit in range(kind.units)]
    return [f"{name}\n{kind.required}\xa0of\xa0{kind.units} needed"]


def bridge_diagram(ax: Axes, bridge: pd.DataFrame, common_cause: float = 0.0) -> None:
    """Draw functions in series, with their units and stand-ins side by side.

    `bridge` is an equipment list with the columns of `ship.functions`. Units that share a common
    cause, or of which several are needed, are not simply parallel, and make one block.
    """
    stages, captions = [], []
    roomy = len(bridge) <= _MOST_KINDS_APART and not common_cause
    for function, kinds in bridge.groupby("function", sort=False):
        own_first = sorted(kinds.itertuples(), key=lambda kind: kind.equipment != function)
        apart = roomy and kinds["units"].sum() <= _MOST_UNITS_APART
        stages.append([[block] for kind in own_first for block in _blocks(kind, apart)])
        captions.append(f"risk\xa0{risk(kinds['function_loss_chance'].iloc[0])}")
    block_diagram(ax, stages, captions)


def loss_bars(ax: Axes, names: Iterable[object], losses: Mapping[str, ArrayLike]) -> None:
    """Draw each function's chance of being lost, with a bar for each named state of the ship."""
    bars(ax, names, losses, "Chance of losing it in the voyage (%)", percent=True)
    for text, chance in zip(ax.texts, np.concatenate(list(losses.values()))):
        text.set_text(risk(chance))


def voyage_curves(
    ax: Axes,
    hours: ArrayLike,
    lines: Mapping[str, ArrayLike],
    voyage_hours: float,
    chance: float,
    spread: Range,
) -> None:
    """Draw reliability against time, and one voyage's `chance` with its range, if it has one."""
    curves(ax, hours, lines, "", "Chance of losing\nno function (%)", legend=True, percent=True)
    mark(ax, voyage_hours, chance, f"this voyage: {wording.percent(chance)}")
    if spread.low < spread.high:
        name = "its 95 % range"
        ends = [spread.low, spread.high]
        bar = ax.plot(
            [voyage_hours, voyage_hours], ends, "_-", color="black", linewidth=stroke(0.55)
        )
        add_to_legend(ax, bar, [name])
        keep_values(ax, name, {X: voyage_hours, Y: ends})
