"""A ship's bridge as a block diagram."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from navrel import wording
from navrel.language import translated
from navrel.plots.diagrams.blocks import block_diagram

# Beyond these, a kind's units share one block.
_MOST_UNITS_APART = 4  # in one function
_MOST_KINDS_APART = 12

_LEAST_RISK = 1e-5


def risk(chance: float) -> str:
    """Return a chance of loss in per cent, without digits that no list of equipment can support."""
    if 0 < chance < _LEAST_RISK:
        return translated("under {share}", share=wording.percent(_LEAST_RISK))
    return translated("{share}", share=wording.percent(chance))


def function_name(name: object, stand_ins: int) -> str:
    """Return a function's name, with the number of its stand-ins if it has any."""
    if not stand_ins:
        return str(name)
    return translated(
        "{name} with {n} stand-in", "{name} with {n} stand-ins", name=str(name), n=stand_ins
    )


def _blocks(kind: Any, apart: bool) -> list[str]:
    name = " ".join(str(kind.equipment).split())
    if kind.units == 1:
        return [name]
    if apart and kind.required == 1:
        units = [translated("unit\xa0{n}", n=unit + 1) for unit in range(kind.units)]
        return [f"{name}\n{unit}" for unit in units]
    needed = translated("{k}\xa0of\xa0{n} needed", k=kind.required, n=kind.units)
    return [f"{name}\n{needed}"]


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
        chance = risk(kinds["function_loss_chance"].iloc[0])
        captions.append(translated("risk\xa0{chance}", chance=chance))
    block_diagram(ax, stages, captions)
