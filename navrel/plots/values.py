"""What is saved beside a figure: the values drawn, how they were drawn, and a sheet's sentences."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import FillBetweenPolyCollection, PathCollection
from matplotlib.container import BarContainer
from matplotlib.figure import Figure

from navrel.language import ENGLISH, Phrase, in_force
from navrel.plots.axes import shows_percent
from navrel.plots.style import is_sheet
from navrel.plots.text import LABELS, Label, as_given, escaped, unescaped

X, Y = "{x}", "{y}"  # headings that stand for the axes' own labels, which may be set later
LOW, HIGH = "95 % interval, from", "95 % interval, to"
UP_TO = "up to"  # the upper edge of a band or a region
# The headings of axes that have no label, for each kind of axes whose drawing can be read back.
_AXIS_NAMES = {"rectilinear": ("x", "y"), "polar": ("angle (radians)", "radius")}
_MATHEMATICS = re.compile(r"(?<!\\)\$(.+?)\$")
_DIGIT = re.compile(r"[0-9]")
_TEX_MARKS = re.compile(r"\\mathrm|[{}\\]")
_MOST_MARKS = 3  # more points with no line between them are a cloud
Sections = Mapping[str, Sequence[str]]  # sentences, by their heading
_SENTENCES_RECORDED: WeakKeyDictionary[Axes, Sections] = WeakKeyDictionary()


class Series(NamedTuple):
    name: str
    key: str  # the name without any result in it
    columns: Mapping[str, Any]


_RECORDED: WeakKeyDictionary[Axes, list[Series]] = WeakKeyDictionary()


def keep_values(ax: Axes, series: object, columns: Mapping[str, Any]) -> None:
    """Record what one series draws: its values under each heading."""
    _RECORDED.setdefault(ax, []).append(_named(series, columns))


def _named(name: object, columns: Mapping[str, Any]) -> Series:
    if isinstance(name, Label):
        return Series(bare_words(name.english), bare_words(name.key), columns)
    if isinstance(name, Phrase):
        return Series(bare_words(escaped(name.english)), bare_words(escaped(name.key)), columns)
    words = bare_words(escaped(name))
    return Series(words, words, columns)


def saved_text(name: object) -> str:
    """Return a name as a cell of the values: our words in English, and a user's as they are."""
    return _named(name, {}).name if isinstance(name, Phrase) else str(name)


def _saved_name(shown: str) -> str:
    """Return the name under which an axis's label or a title is saved: the same in any language."""
    given = shown if isinstance(shown, Phrase) else as_given(shown)
    return bare_words(given.key if isinstance(given, Phrase) else given)


def shown_words(saved: Iterable[str]) -> dict[str, str]:
    """Return the words that a reader sees for these saved names, where the two differ."""
    if in_force() is ENGLISH:
        return {}
    labels = [each for each in LABELS.values() if bare_words(each) != bare_words(each.english)]
    # A label's numbers may be results, which its key must not be given.
    known = {each.key: each for each in labels if not _DIGIT.search(each)}
    known |= {each.english: each for each in labels}
    translations = {bare_words(english): bare_words(label) for english, label in known.items()}
    return {name: translations[name] for name in saved if name in translations}


def bare_words(text: object) -> str:
    """Return a figure's text on one line, without the marks of its mathematics."""
    bare = _MATHEMATICS.sub(lambda formula: _TEX_MARKS.sub("", formula[1]), str(text))
    return " ".join(unescaped(bare).split())


def _label(axis: Any, sharing: list[Any], figure_label: str) -> str:
    """Return the label of an axis, or else of one that shares its scale, or of the figure."""
    labels = [each.get_label_text() for each in (axis, *sharing)]
    return next(filter(None, labels), figure_label)


def axis_labels(ax: Axes) -> dict[str, str]:
    """Return the labels that a reader sees for `X` and `Y`."""
    sharing_x = [each.xaxis for each in ax.get_shared_x_axes().get_siblings(ax)]
    sharing_y = [each.yaxis for each in ax.get_shared_y_axes().get_siblings(ax)]
    x_name, y_name = _AXIS_NAMES.get(ax.name, ("x", "y"))
    return {
        X: _label(ax.xaxis, sharing_x, ax.figure.get_supxlabel() or x_name),
        Y: _label(ax.yaxis, sharing_y, ax.figure.get_supylabel() or y_name),
    }


def _heading(axis: Any, label: str) -> str:
    heading = _saved_name(label)
    if shows_percent(axis):  # the values stay shares
        return heading.replace("(%)", "(share of 1)")
    return heading


def axis_headings(ax: Axes) -> dict[str, str]:
    """Return the headings that `X` and `Y` stand for."""
    labels = axis_labels(ax)
    return {X: _heading(ax.xaxis, labels[X]), Y: _heading(ax.yaxis, labels[Y])}


def _bar_ends(bars: BarContainer) -> Any:
    """Return the (x, y) of each bar: its place and its value."""
    x, y = np.reshape([bar.get_center() for bar in bars], (-1, 2)).T
    values = np.asarray(bars.datavalues)
    if bars.orientation == "vertical":
        return np.column_stack([x, values])
    return np.column_stack([values, y])


def _drawn_points(ax: Axes) -> Iterator[tuple[Any, Any]]:
    """Yield each line, scatter and set of bars, with its (x, y) points."""
    for line in ax.lines:
        if line.get_transform() is ax.transData:
            yield line, line.get_xydata()
    for collection in ax.collections:
        if isinstance(collection, PathCollection):
            yield collection, collection.get_offsets()
    for container in ax.containers:
        if isinstance(container, BarContainer):
            yield container, _bar_ends(container)


def _band_columns(band: Any) -> dict[str, Any]:
    """Return a band's places, and its two edges at each."""
    along, across = (X, Y) if band.t_direction == "x" else (Y, X)
    pieces = [np.empty((0, 3))]
    for path in band.get_paths():
        points = np.asarray(path.vertices)
        if band.t_direction == "y":
            points = points[:, ::-1]
        # An outline has a start, the first edge, an end, the second edge backwards, and a close.
        first, second = np.split(points[:-1], 2)
        pieces.append(np.column_stack([first[1:], second[:0:-1, 1]]))
    places, one_edge, other_edge = np.concatenate(pieces).T
    low, high = np.sort([one_edge, other_edge], axis=0)
    return {along: places, across: low, UP_TO: high}


def _bands(ax: Axes) -> Iterator[Series]:
    """Yield each band of `fill_between` or `fill_betweenx` that has a label."""
    for band in ax.collections:
        label = str(band.get_label() or "_")
        is_band = isinstance(band, FillBetweenPolyCollection) and not label.startswith("_")
        if is_band and band.get_transform() is ax.transData and band.get_paths():
            yield _named(as_given(label), _band_columns(band))


def _series(ax: Axes) -> Iterator[Series]:
    """Yield what was recorded, and what plain matplotlib calls drew on flat or polar axes."""
    recorded = _RECORDED.get(ax, [])
    yield from recorded
    if not ax.axison or ax.name not in _AXIS_NAMES or ax.get_label() == "<colorbar>":
        return
    known = {series.name for series in recorded}
    for number, (artist, points) in enumerate(_drawn_points(ax), 1):
        columns = {X: points[:, 0], Y: points[:, 1]}
        series = _named(as_given(artist.get_label() or "_"), columns)
        if series.name in known or not len(points):
            continue
        if series.name.startswith("_"):  # matplotlib's mark of an artist with no name
            if recorded:  # beside recorded series, it is a guide or a whisker
                continue
            series = _named(f"series {number}", columns)
        yield series
    yield from (band for band in _bands(ax) if band.name not in known)


def _table(series: Series, panel: str, headings: Mapping[str, str]) -> pd.DataFrame:
    columns = np.broadcast_arrays(*map(np.atleast_1d, series.columns.values()))
    table: dict[str, Any] = {"panel": panel, "series": series.name, "key": series.key}
    for key, column in zip(series.columns, columns):
        heading = headings[key] if key in headings else _saved_name(key)
        if heading in table:
            heading += " (2)"
        table[heading] = np.ravel(column)
    return pd.DataFrame(table)


def named_panels(figure: Figure) -> list[tuple[Axes, str, list[Series]]]:
    """Return each panel that has values: its axes, its title or else its number, and its series."""
    drawn = {ax: found for ax in figure.axes if (found := list(_series(ax)))}
    return [
        (ax, _saved_name(ax.get_title("center") or ax.get_title("left") or str(number)), found)
        for number, (ax, found) in enumerate(drawn.items(), 1)
    ]


def figure_values(figure: Figure) -> pd.DataFrame:
    """Return a row for each point, with its `series`, and its `panel` if there are several.

    Where some series has a `key` other than its name, that is a column too.
    """
    panels = named_panels(figure)
    if not panels:
        return pd.DataFrame()
    tables = []
    for ax, panel, found in panels:
        tables += [_table(series, panel, axis_headings(ax)) for series in found]
    joined = pd.concat(tables, ignore_index=True)
    keys = joined.pop("key")
    if not keys.equals(joined["series"]):
        joined["key"] = keys  # last, so that the other columns keep their places
    return joined if len(panels) > 1 else joined.drop(columns="panel")


def _mark(ax: Axes, series: Series) -> str:
    """Return "line", "steps", "points" or "bars"; or "" for what cannot be overlaid."""
    has_bars = any(isinstance(each, BarContainer) for each in ax.containers)
    if set(series.columns) == {"name", X}:
        return "bars" if has_bars else ""
    if set(series.columns) != {X, Y}:
        return ""
    try:
        x, y = np.broadcast_arrays(*(np.asarray(series.columns[each], float) for each in (X, Y)))
    except (ValueError, TypeError):  # names along an axis
        return ""
    for line in ax.lines:
        drawn_x, drawn_y = np.asarray(line.get_xydata()).T
        if not np.array_equal(drawn_x, x.ravel(), equal_nan=True):
            continue
        if not np.all((drawn_y == y.ravel()) | np.isnan(drawn_y)):
            continue
        if line.get_linestyle() != "None":
            return "steps" if line.get_drawstyle() == "steps-post" else "line"
        return "points" if x.size <= _MOST_MARKS else ""
    return ""


def _axis(axis: Any, column: str, label: str) -> dict[str, Any]:
    return {
        "column": column,
        "label": label,
        "log": axis.get_scale() == "log",
        "percent": shows_percent(axis),
    }


def _levels(ax: Axes) -> list[tuple[float, str]]:
    """Return the height and the label of each named line across the whole panel."""
    across = [line for line in ax.lines if line.get_transform() is ax.get_yaxis_transform()]
    named = {str(line.get_label()).removeprefix("_level "): line for line in across}
    return [
        (float(np.ravel(named[name].get_ydata())[0]), name) for name in named if name[:1] != "_"
    ]


def _names(found: list[Series]) -> Iterator[str]:
    for series in found:
        yield series.name
        yield series.key
        yield from map(str, np.ravel(series.columns.get("name", ())))


def figure_drawings(figure: Figure) -> list[dict[str, Any]]:
    """Return each panel that has curves or bars: its axes, and the mark of each series by name."""
    if is_sheet(figure):
        return []
    drawings = []
    for ax, panel, found in named_panels(figure):
        if not ax.axison or ax.name != "rectilinear":
            continue
        marks = {series.name: mark for series in found if (mark := _mark(ax, series))}
        if set(marks.values()) <= {"points"}:
            continue
        headings = axis_headings(ax)
        labels = axis_labels(ax)
        x = _axis(ax.xaxis, headings[X], labels[X])
        y = _axis(ax.yaxis, headings[Y], labels[Y])
        drawing: dict[str, Any] = {"panel": panel, "x": x, "y": y, "marks": marks}
        if levels := _levels(ax):
            drawing["levels"] = levels
        if words := shown_words([panel, *_names(found)]):  # the values are saved in English
            drawing["words"] = words
        drawings.append(drawing)
    return drawings


def keep_sentences(ax: Axes, sections: Sections) -> None:
    _SENTENCES_RECORDED[ax] = sections


def figure_sentences(figure: Figure) -> Sections:
    """Return what was kept for the figure; most have nothing."""
    sections: dict[str, Sequence[str]] = {}
    for ax in figure.axes:
        sections |= _SENTENCES_RECORDED.get(ax, {})
    return sections
