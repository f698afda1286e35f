"""The sentences of a figure that is a page of text, kept so that a document can quote them."""

from collections.abc import Mapping, Sequence
from weakref import WeakKeyDictionary

from matplotlib.axes import Axes
from matplotlib.figure import Figure

Sections = Mapping[str, Sequence[str]]  # sentences, by their heading

_RECORDED: WeakKeyDictionary[Axes, Sections] = WeakKeyDictionary()


def keep_sentences(ax: Axes, sections: Sections) -> None:
    _RECORDED[ax] = sections


def figure_sentences(figure: Figure) -> Sections:
    """Return what was kept for the figure; most have nothing."""
    sections: dict[str, Sequence[str]] = {}
    for ax in figure.axes:
        sections |= _RECORDED.get(ax, {})
    return sections
