"""A title that says what the caption says, for a figure that may be seen without its caption."""

from typing import Any

from matplotlib.axes import Axes

from navrel.plots.core.style import shows_headlines
from navrel.plots.core.text import escaped


def headline(ax: Axes, text: str, **look: Any) -> None:
    """Give a figure a title that its caption repeats. The journal style leaves it out.

    A title that tells panels apart, or explains a mark, is no headline: use `ax.set_title`.
    """
    if shows_headlines():
        ax.set_title(escaped(text), **look)
