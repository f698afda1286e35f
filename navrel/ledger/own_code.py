"""Whether a running notebook is navrel's own, since only that is judged against a paper."""

import ast
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from navrel import paths
from navrel.parameters.notebook import INJECTED, read_notebook


def _meanings(cells: Iterable[str]) -> list[str]:
    """Return each statement of these cells, without its comments and its layout."""
    found: list[str] = []
    for source in cells:
        try:
            found += map(ast.dump, ast.parse(source).body)
        except SyntaxError:  # a command of IPython's
            found.append(source)
    return found


def _code(path: Path) -> list[str]:
    notebook = read_notebook(path)
    settings = notebook.code("parameters") + notebook.code(INJECTED)
    return _meanings(cell for cell in notebook.code() if cell not in settings)


class OwnCode:
    """Compares a notebook with the built-in one of its study: as it is saved, and as it has run."""

    def __init__(self, study: str, notebook: Path | None, namespace: Mapping[str, Any]) -> None:
        original = paths.built_in_studies().get(study)
        self._original = _code(original) if original else []
        self._is_saved_alike = (
            original is not None and _code(notebook or original) == self._original
        )
        # By hand, cells may have been edited since they were saved. IPython keeps them in `In`.
        self._history = [] if paths.commanded_study() else namespace.get("In", [])
        self._start = len(self._history) - 1

    def is_unchanged(self) -> bool:
        has_run = _meanings(self._history[self._start :])
        return self._is_saved_alike and set(has_run) <= set(self._original)
