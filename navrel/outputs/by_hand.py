"""Keeps a notebook that is run by hand, in any order, from saving false or partial results.

Nothing here objects to a run from top to bottom, whatever it does with its parameters' names.
"""

import numbers
import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from IPython.core.getipython import get_ipython

from navrel import paths, wording
from navrel.errors import InputError
from navrel.outputs import cell_source, screen
from navrel.outputs.folder import written
from navrel.parameters.inputs import RunInputs
from navrel.parameters.notebook import Notebook, read_notebook

_WHAT_TO_RUN = "run every cell from the top (in JupyterLab: Run, Run All Cells)"
_NAMES_SHOWN = 5
_WATCHES: dict[Path, "Watch"] = {}  # the latest in this kernel, for each folder


@dataclass(frozen=True)
class _Run:
    """One run of a cell, and the parameters as it found them."""

    source: str
    cell_id: str | None  # JupyterLab gives one, and papermill does not
    values: dict[str, str]
    after_finish: bool

    def is_same_cell(self, other: "_Run") -> bool:
        if self.cell_id and other.cell_id:
            return self.cell_id == other.cell_id
        return self.source.strip() == other.source.strip()


def own_folder(study: str, notebook: Path | None) -> Path:
    """Return the folder for the results. A copy beside its original gets one of its own."""
    folder = paths.results_folder(study)
    if paths.commanded_study() or notebook is None or paths.study_name(notebook) == study:
        return folder
    originals = [
        path.name for path in notebook.parent.glob("*.ipynb") if paths.study_name(path) == study
    ]
    if originals:
        own = paths.results_folder(paths.study_name(notebook))
        screen.warning(
            f"{notebook.name} names the same study as {originals[0]}. So as not to replace the "
            f"results in {folder}, its own go to {own}."
        )
        return own
    if written(folder):
        screen.warning(
            f"{notebook.name} will replace the results in {folder}, which may be another "
            "notebook's. To keep them, give Study another name."
        )
    return folder


def watch(folder: Path, inputs: RunInputs, namespace: Mapping[str, Any]) -> "Watch | None":
    """Start following the cells, unless a command runs them or there is no notebook."""
    shell = get_ipython()
    if paths.commanded_study() or inputs.path is None:
        return None
    if shell is None or shell.user_ns is not namespace:
        return None
    earlier = _WATCHES.get(folder)
    if earlier:
        shell.events.unregister("pre_run_cell", earlier.before_cell)
    _WATCHES[folder] = started = Watch(shell, read_notebook(inputs.path), earlier)
    shell.events.register("pre_run_cell", started.before_cell)
    return started


def _is_attended(shell: Any) -> bool:
    """Return whether a person runs the cells. Papermill names no session and offers no input."""
    request = shell.get_parent() if hasattr(shell, "get_parent") else {}
    return "JPY_SESSION_NAME" in os.environ or request.get("content", {}).get("allow_stdin", False)


class Watch:
    """The cells that have run since a Study was created, and what they did to its parameters."""

    def __init__(self, shell: Any, notebook: Notebook, earlier: "Watch | None") -> None:
        self._namespace = shell.user_ns
        self._notebook = notebook
        self._given = self._values()
        self._at_finish: dict[str, str] | None = None
        source = shell.history_manager.input_hist_raw[-1]
        self._runs = [_Run(source, None, self._given, after_finish=False)]
        self._made: set[str] = set()
        self._reused: set[str] = set()  # names that the notebook itself takes for other things
        self._were_set = False  # by the parameters cell, or by a cell like it
        self._spoiled: set[int] = set()  # cells last run with other values, by their first runs
        self._attended = _is_attended(shell)
        self._leftovers = False  # whether variables may hold results for other parameters
        if earlier:
            self._attended |= earlier.began_in(source)
            self._leftovers = not earlier.computed_only_for(self._given)

    def began_in(self, source: str) -> bool:
        """Return whether this is the study's first cell, come back to after others."""
        return len(self._runs) > 1 and source == self._runs[0].source

    def computed_only_for(self, given: dict[str, str]) -> bool:
        """Return whether all that the cells have left in variables is for these parameters."""
        still_mixed = self._leftovers and self._at_finish is None
        return given == self._given and not self._spoiled and not still_mixed

    def _value(self, name: str) -> str:
        """Return a parameter's present value as text, which later changes to it leave alone."""
        value = self._namespace.get(name)
        if not isinstance(value, str | numbers.Real | list | dict | PurePath | None):
            return f"a {type(value).__name__}"
        with suppress(ValueError, TypeError):  # the name may hold anything by now
            value = self._notebook.convert({name: value})[name]
        return repr(value)

    def _values(self) -> dict[str, str]:
        return {name: self._value(name) for name in self._notebook.parameters}

    def _saved_cells(self) -> list[str]:
        with suppress(InputError):  # it may have been renamed since
            return [source.strip() for source in read_notebook(self._notebook.path).code()]
        return [source.strip() for source in self._notebook.code()]

    def _first_run(self) -> int:
        """Return the place of the running cell's first run."""
        return next(i for i, run in enumerate(self._runs) if run.is_same_cell(self._runs[-1]))

    def _is_repeated(self) -> bool:
        run = self._runs[-1]
        times = sum(run.is_same_cell(other) for other in self._runs)
        return times > 1 and times > self._saved_cells().count(run.source.strip())

    def _sets_parameters(self, source: str) -> bool:
        """Return whether this is the parameters cell, or a few values typed in beside it."""
        if not cell_source.only_assigns(source):
            return False
        if cell_source.assigns(source) >= set(self._given):
            saved = self._notebook.code("parameters")[0]
            if cell_source.is_version_of(source, saved):
                return True
        return self._attended and source.strip() not in self._saved_cells()

    def _judge_last_cell(self, values: dict[str, str]) -> None:
        """Decide whether the cell that has just run set parameters, or only took their names."""
        run = self._runs[-1]
        rebound = {name for name in values if values[name] != run.values[name]}
        if rebound and self._sets_parameters(run.source):
            self._were_set = values != self._given
            self._reused -= {name for name in rebound if values[name] != self._given[name]}
            return
        if run.after_finish or self._is_repeated():
            self._reused |= rebound & cell_source.borrows(run.source)
        else:
            self._reused |= rebound

    def before_cell(self, info: Any) -> None:
        """Take note of a cell that IPython is about to run."""
        values = self._values()
        self._judge_last_cell(values)
        self._runs.append(_Run(info.raw_cell, info.cell_id, values, self._at_finish is not None))
        if cell_source.only_assigns(info.raw_cell):
            return
        if self._is_repeated() and self._changes():
            self._spoiled.add(self._first_run())
        else:
            self._spoiled.discard(self._first_run())

    def _changes(self) -> list[str]:
        """Describe each parameter that the running cell finds otherwise than it should."""
        source = self._runs[-1].source
        found_before = self._at_finish or self._runs[-1].values
        if self._is_repeated():
            found_before = self._runs[self._first_run()].values
        changes = []
        for name, value in self._values().items():
            if name in self._reused:
                expected = found_before[name] if name in cell_source.reads(source) else value
            else:
                expected = value if name in cell_source.borrows(source) else self._given[name]
            if value != expected:
                changes.append(f"{name} was {expected} and is {value}")
        return changes

    def check_parameters(self, result: str = "") -> None:
        """Refuse to make this `result`, or to save any, from a mixture of parameters."""
        replaces = self._attended and self._runs[-1].after_finish and result in self._made
        goes_back = self._were_set or replaces or self._is_repeated()
        if goes_back and (changes := self._changes()):
            raise InputError(
                f"the parameters have changed since this study began ({'; '.join(changes)}), so "
                f"nothing was saved. Put the values that you want in the parameters cell, and "
                f"{_WHAT_TO_RUN}."
            )
        if any(place < self._first_run() for place in self._spoiled):
            raise InputError(
                "a cell above was last run while the parameters were changed, so nothing was "
                f"saved: {_WHAT_TO_RUN}."
            )
        if result:
            self._made.add(result)

    def _skipped(self) -> list[str]:
        """Return the saved cells from Study to the running one that have not run, in order."""
        cells = self._saved_cells()
        starts = [i for i, cell in enumerate(cells) if "Study(" in cell]
        exact = [i for i in starts if cells[i] == self._runs[0].source.strip()]
        skipped = []
        to_come = self._runs[1:]
        for cell in cells[next(iter(exact or starts), len(cells)) + 1 :]:
            alike = [
                i for i, run in enumerate(to_come) if cell_source.is_version_of(run.source, cell)
            ]
            same = [i for i in alike if to_come[i].source.strip() == cell]
            edited = [i for i in alike if to_come[i].source.strip() not in cells]
            if same or edited:
                to_come = to_come[(same or edited)[0] + 1 :]
            elif cell and to_come:
                skipped.append(cell)
            if not to_come or ".finish(" in cell:
                break
        return skipped

    def _refuse_if_skipped(self, consequence: str) -> None:
        if not self._attended or self._at_finish is not None:
            return
        if skipped := self._skipped():
            raise InputError(
                f"{consequence}: {wording.plural(len(skipped), 'cell')} of "
                f"{self._notebook.path.name} did not run after Study(...), starting with "
                f"`{skipped[0].splitlines()[0]}`. Nothing was saved, and earlier results are "
                f"unchanged. To replace them, {_WHAT_TO_RUN}; if you have deleted cells, save the "
                "notebook first."
            )

    def check_leftovers(self) -> None:
        """Refuse to conclude from variables that were computed for other parameters."""
        if self._leftovers:
            self._refuse_if_skipped("the parameters have changed, and some values are still old")

    def check_whole(self, folder: Path, files: Collection[str]) -> None:
        """Refuse to replace the results in `folder` with those of only some of the cells."""
        self.check_leftovers()
        kept = {name.partition(".")[0] for name in files}
        stored = {name.partition(".")[0] for name in written(folder) if not name.endswith(".ipynb")}
        if lost := sorted(stored - kept):
            more = " and more" if len(lost) > _NAMES_SHOWN else ""
            self._refuse_if_skipped(f"this would lose {', '.join(lost[:_NAMES_SHOWN])}{more}")
        self._at_finish = self._at_finish or self._values()
