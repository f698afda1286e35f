"""What one run of a notebook was given: its parameters, and the tables that they name."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from navrel import paths
from navrel.errors import InputError
from navrel.language import numeral
from navrel.parameters.notebook import Notebook, read_notebook
from navrel.tables.files import read_bytes
from navrel.tables.rules import rules_path
from navrel.tables.shipped import is_example
from navrel.tables.values import unknown
from navrel.wording import with_powers


def _declared_values(notebook: Notebook, namespace: Mapping[str, Any]) -> dict[str, Any]:
    """Return the variables that the notebook declares as parameters, in their declared types."""
    given = {name: namespace[name] for name in notebook.parameters if name in namespace}
    return notebook.convert(given)


def _hash(path: Path) -> str | None:
    return hashlib.sha256(read_bytes(path)).hexdigest() if path.is_file() else None


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(_shown, value))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return numeral(with_powers(f"{value:,.12g}"))
    return "—" if value in (None, "") else str(value)


class RunInputs:
    """A running notebook's checked `parameters`, and the file of each that names a table.

    Where no notebook is found, as in a plain script, there are neither.
    """

    def __init__(self, study: str, namespace: Mapping[str, Any]) -> None:
        self.path = paths.find_notebook(study)
        self.title: str | None = None
        self.parameters: dict[str, Any] = {}
        self.units: dict[str, str] = {}
        self.tables: dict[str, Path] = {}
        self.kinds: dict[str, str] = {}  # of the tables
        self.defaults: dict[str, str | None] = {}  # likewise
        self.hashes: dict[str, tuple[str, str | None]] = {}  # of each table, and of its rules
        self._read: set[str] = set()
        self._read_as_examples: set[str] = set()  # sheets that hold only a template's examples
        if self.path is None:
            return
        notebook = read_notebook(self.path)
        self.title = notebook.title
        self.parameters = _declared_values(notebook, namespace)
        for name, value in self.parameters.items():
            self.units[name] = notebook.parameters[name].unit
            kind = notebook.parameters[name].table
            if kind is not None and value is not None:
                self.tables[name] = path = self._locate(name, value)
                self.hashes[name] = _hash(path) or "", _hash(rules_path(path))
                self.kinds[name] = kind
                self.defaults[name] = notebook.parameters[name].default

    def _locate(self, parameter: str, given: str) -> Path:
        for file in (Path(given), paths.find_table(given, self.path)):
            if file.is_file():
                return file
        raise InputError(f"parameter {parameter}: no such file: {given}")

    def shown_parameters(self) -> dict[str, str]:
        """Return each value for a reader. A table goes by its file's name, without its folder."""
        shown = {name: _shown(value) for name, value in self.parameters.items()}
        for name, path in self.tables.items():
            shown[name] = path.name
        return shown

    def is_example(self, parameter: str) -> bool:
        """Return whether the parameter names one of navrel's made-up tables."""
        if parameter in self._read_as_examples:
            return True
        return parameter in self.tables and is_example(self.tables[parameter])

    def read(
        self, parameter: str, columns: Mapping[str, type] | None
    ) -> tuple[pd.DataFrame, list[str]]:
        """Return the table that a parameter names, and the reader's notes."""
        # Imported here, so that a study without tables does not wait for the reader.
        from navrel.tables.reader import read_table
        from navrel.tables.schemas import SCHEMAS, free_schema

        if parameter not in self.tables:
            raise InputError(
                f"parameter {parameter} names no table: end its comment with '; table', and save "
                "the notebook"
            )
        kind = self.kinds[parameter]
        if columns:
            schema = free_schema(columns)
        elif kind in SCHEMAS:
            schema = SCHEMAS[kind]
        else:
            raise InputError(
                f"parameter {parameter}: give `columns`, as this is an "
                f"{unknown('kind of table', kind, SCHEMAS)}"
            )
        table, notes, _, digest, rules_digest = read_table(self.tables[parameter], schema)
        if parameter in self._read and self.hashes[parameter] != (digest, rules_digest):
            raise InputError(
                f"{self.tables[parameter].name} or its rules have changed since this study read "
                "them; run every cell from the top"
            )
        self._read.add(parameter)
        self.hashes[parameter] = digest, rules_digest
        if table.attrs.get("origin") == "example":
            self._read_as_examples.add(parameter)
        return table, notes
