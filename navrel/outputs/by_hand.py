"""Two rules keep a notebook whose cells are run by hand from saving false or partial results.

Once a cell is run again with other parameters, nothing is saved until `Study` runs again. And
`finish` needs the notebook's cells to have run. Neither rule can stop Run All.
"""

import datetime as dt
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any

from IPython.core.getipython import get_ipython

from navrel import paths, wording
from navrel.errors import InputError
from navrel.outputs import screen
from navrel.outputs.manifest import written
from navrel.parameters.notebook import Notebook, read_notebook

_RUN_ALL = "run every cell from the top (in JupyterLab: Run, Run All Cells)"
_WATCHES: dict[Path, "Watch"] = {}  # the latest in this kernel, for each folder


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


def _request(shell: Any) -> dict[str, Any]:
    """Return Jupyter's message that asked for the running cell."""
    return shell.get_parent() if hasattr(shell, "get_parent") else {}


def watch(folder: Path, notebook: Path | None, namespace: Mapping[str, Any]) -> "Watch | None":
    """Start following the cells, if a person runs them."""
    shell = get_ipython()
    if paths.commanded_study() or notebook is None or shell is None:
        return None
    # Papermill names no session, and offers no input.
    offers_input = _request(shell).get("content", {}).get("allow_stdin")
    if shell.user_ns is not namespace or not (offers_input or "JPY_SESSION_NAME" in os.environ):
        return None
    if folder in _WATCHES:
        shell.events.unregister("pre_run_cell", _WATCHES[folder].before_cell)
    _WATCHES[folder] = started = Watch(shell, read_notebook(notebook))
    shell.events.register("pre_run_cell", started.before_cell)
    return started


def _without_values(source: str) -> str:
    return re.sub(r"=[^#\n]*", "=", source).strip()


class Watch:
    """The cells that have run since a Study was created, and the parameters that each found."""

    def __init__(self, shell: Any, notebook: Notebook) -> None:
        self._shell = shell
        self._notebook = notebook
        self._began = dt.datetime.now(dt.UTC)
        self._first_cell = shell.history_manager.input_hist_raw[-1].strip()
        self._given = self._values()
        self._found_by: dict[str, dict[str, str]] = {}
        self._follows_parameters_cell = False
        self._changes: list[str] = []
        self._is_whole = False

    def _value(self, name: str) -> str:
        value = self._shell.user_ns.get(name)
        if not isinstance(value, str | int | float | list | PurePath | None):
            return f"a {type(value).__name__}"
        with suppress(ValueError, TypeError):  # the name may hold anything by now
            value = self._notebook.convert({name: value})[name]
        return repr(value)

    def _values(self) -> dict[str, str]:
        return {name: self._value(name) for name in self._notebook.parameters}

    def _saved_cells(self) -> list[str]:
        with suppress(InputError):  # it may have been renamed since
            self._notebook = read_notebook(self._notebook.path)
        return [source.strip() for source in self._notebook.code() if source.strip()]

    def _is_run_all(self) -> bool:
        """Run All asks for every cell at once, before the study has begun."""
        return _request(self._shell).get("header", {}).get("date", self._began) < self._began

    def before_cell(self, info: Any) -> None:
        """Take note of a cell that IPython is about to run."""
        source, values = info.raw_cell.strip(), self._values()
        times_saved = self._saved_cells().count(source)
        # Only JupyterLab tells apart two cells that read alike.
        cell = info.cell_id or (source if times_saved < 2 else str(len(self._found_by)))
        expected = self._found_by.setdefault(cell, values)
        if self._follows_parameters_cell:
            expected = self._given
        if values != expected and not self._changes and not self._is_run_all():
            changed = [name for name in values if values[name] != expected[name]]
            self._changes = [
                f"{name} was {expected[name]} and is {values[name]}" for name in changed
            ]
        (parameters,) = self._notebook.code("parameters")
        is_alike = _without_values(source) == _without_values(parameters)
        self._follows_parameters_cell = is_alike and (
            source == parameters.strip() or not times_saved
        )

    def _cells_not_run(self) -> int:
        cells = self._saved_cells()
        starts = [place for place, cell in enumerate(cells) if "Study(" in cell]
        start = (
            cells.index(self._first_cell) if self._first_cell in cells else min(starts, default=0)
        )
        ends = [place for place, cell in enumerate(cells[start:]) if ".finish(" in cell]
        return min(ends, default=0) - len(self._found_by)

    def check(self) -> None:
        """Refuse to save results that come from a mixture of parameters, or from too few cells."""
        if self._changes:
            raise InputError(
                f"the parameters have changed since this study began ({'; '.join(self._changes)}), "
                "so nothing was saved. Put the values that you want in the parameters cell, and "
                f"{_RUN_ALL}."
            )
        count = 0 if self._is_whole or self._is_run_all() else self._cells_not_run()
        if count > 0:
            raise InputError(
                f"{wording.plural(count, 'cell')} of {self._notebook.path.name} did not run after "
                f"Study(...), so nothing was saved: {_RUN_ALL}. If you have deleted cells, save "
                "the notebook first."
            )
        self._is_whole = True
