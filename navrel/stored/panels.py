"""The curves and bars of one figure in several runs, matched up for an overlay."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from navrel.language import translated
from navrel.plots.overlay import MOST_DASHES, Panel, Scale, Trace, line_keys
from navrel.stored.differences import agree

Drawing = dict[str, Any]  # a panel, as `drawings` in run.json describes it

_NAMING = ("panel", "series", "key")
_RESULT = re.compile(r":\s[^:]*\d[^:]*$")  # as in "2 back-ups: 1.95 years"
_MOST_SERIES_TOGETHER = 2  # more, each in several runs, are easier to read in a panel each
_MOST_PANELS = 9


def as_shown(
    values: pd.DataFrame, drawings: Sequence[Drawing]
) -> tuple[pd.DataFrame, list[Drawing]]:
    """Return a figure's values and drawings with their names in the language of their run."""
    words = {name: shown for each in drawings for name, shown in each.get("words", {}).items()}
    renamed = []
    for drawing in drawings:
        marks = {words.get(series, series): mark for series, mark in drawing["marks"].items()}
        panel = words.get(drawing["panel"], drawing["panel"])
        renamed.append(drawing | {"panel": panel, "marks": marks})
    if words:
        values = values.replace(dict.fromkeys([*_NAMING, "name"], words))
    return values, renamed


def _shared_names(values: Sequence[pd.DataFrame]) -> dict[str, str]:
    """Return the name of each key that has only one, where no other key has that name too."""
    pairs = set()
    for frame in values:
        for key, series in set(zip(frame["key"], frame["series"])):
            pairs.add((key, _RESULT.sub("", series)))
    names_per_key = Counter(key for key, _ in pairs)
    keys_per_name = Counter(name for _, name in pairs)
    return {key: name for key, name in pairs if names_per_key[key] == keys_per_name[name] == 1}


def with_shared_names(values: Sequence[pd.DataFrame]) -> list[pd.DataFrame]:
    """Return the runs' values with each key replaced by the name that they all give its series."""
    if not all("key" in frame for frame in values):
        return list(values)
    names = _shared_names(values)
    return [frame.assign(key=[names.get(key, key) for key in frame["key"]]) for frame in values]


def _keys(rows: pd.DataFrame) -> dict[str, str]:
    """Return each series' key. Failing a stored one, it is the name less any result at its end."""
    if "key" in rows:
        return dict(zip(rows["series"], rows["key"]))
    short = {name: _RESULT.sub("", name) for name in rows["series"].unique()}
    if len(set(short.values())) == len(short):
        return short
    return {name: name for name in short}


def _traces(run: int, values: pd.DataFrame, drawing: Drawing) -> list[Trace]:
    if "panel" in values:
        values = values[values["panel"] == drawing["panel"]]
    keys = _keys(values)
    traces = []
    for series, mark in drawing["marks"].items():
        rows = values[values["series"] == series]
        x = rows[drawing["x"]["column"]].to_numpy(float)
        if mark == "bars":
            traces.append(Trace(run, keys[series], mark, rows["name"].astype(str).to_numpy(), x))
        else:
            y = rows[drawing["y"]["column"]].to_numpy(float)
            traces.append(Trace(run, keys[series], mark, x, y))
    return traces


def _is_same(first: Trace, second: Trace) -> bool:
    if first.key != second.key or len(first.x) != len(second.x):
        return False
    if first.mark == "bars":
        return list(first.x) == list(second.x) and all(map(agree, first.y, second.y))
    return all(map(agree, first.x, second.x)) and all(map(agree, first.y, second.y))


def _merged(by_run: list[list[Trace]]) -> list[Trace]:
    """Return the traces of all runs, with one in place of those that every run has alike."""
    common = [
        trace._replace(run=None)
        for trace in by_run[0]
        if all(any(_is_same(trace, other) for other in traces) for traces in by_run[1:])
    ]
    common_keys = {trace.key for trace in common}
    return common + [trace for traces in by_run for trace in traces if trace.key not in common_keys]


def _scale(axis: dict[str, Any]) -> Scale:
    return Scale(**axis)._replace(label=translated(axis["label"]))


def _columns(drawing: Drawing) -> tuple[str, ...]:
    if "bars" in drawing["marks"].values():
        return (drawing["x"]["column"],)
    return drawing["x"]["column"], drawing["y"]["column"]


def _title(drawings: Sequence[Drawing]) -> str:
    """Return the title that the runs share, less any result at its end; or else each run's."""
    titles = dict.fromkeys(each["panel"] for each in drawings if not each["panel"].isdecimal())
    stems = {_RESULT.sub("", title) for title in titles}
    if len(titles) > 1 and len(stems) == 1:
        return stems.pop()
    return " / ".join(titles)


def _panel(values: Sequence[pd.DataFrame], drawings: Sequence[Drawing]) -> Panel:
    by_run = [_traces(run, *pair) for run, pair in enumerate(zip(values, drawings))]
    x, y = _scale(drawings[0]["x"]), _scale(drawings[0]["y"])
    levels = {value: label for each in drawings for value, label in each.get("levels", ())}
    return Panel(_title(drawings), x, y, _merged(by_run), list(levels.items()))


def _by_series(panel: Panel) -> list[Panel]:
    """Return a panel for each series, titled by its key."""
    panels = []
    for key in dict.fromkeys(trace.key for trace in panel.traces):
        traces = [trace._replace(key="") for trace in panel.traces if trace.key == key]
        title = ": ".join(part for part in (panel.title, key) if part)
        panels.append(replace(panel, title=title, traces=traces))
    return panels


def _should_split(panel: Panel, run_count: int) -> bool:
    """Return whether a panel has many curves, and each run has its own version of each."""
    keys = line_keys([panel])
    has_only_curves = len(panel.traces) == run_count * len(keys)
    all_differ = all(trace.run is not None for trace in panel.traces)
    return has_only_curves and all_differ and _MOST_SERIES_TOGETHER < len(keys) <= _MOST_PANELS


def shared_panels(
    values: Sequence[pd.DataFrame], drawings: Sequence[Sequence[Drawing]]
) -> list[Panel]:
    """Return the panels that have the same quantities on their axes in every run.

    `values` and `drawings` have an item for each run. Panels are matched in their order.
    """
    panels = [
        _panel(values, matched)
        for matched in zip(*drawings)
        if len(set(map(_columns, matched))) == 1
    ]
    curves = [panel for panel in panels if not panel.has_bars]
    if not curves:
        panels = [part for panel in panels for part in _by_series(panel)]
        return [part for part in panels if part.x == panels[0].x]
    if len(curves) == 1 and _should_split(curves[0], len(values)):
        return _by_series(curves[0])
    return curves


def is_crowded(panels: Sequence[Panel]) -> bool:
    """Return whether there are more panels or kinds of curve than a reader can tell apart."""
    return len(panels) > _MOST_PANELS or len(line_keys(panels)) > MOST_DASHES
