"""A stored sweep as a page: its table, its figure and its warnings."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

from markupsafe import Markup

from navrel.outputs.manifest import written
from navrel.outputs.options import FORMATS
from navrel.outputs.plain import from_csv, to_csv
from navrel.outputs.tables import Table
from navrel.parameters.notebook import Notebook, read_notebook
from navrel.report.page import Link, setting_text
from navrel.report.privacy import Privacy, given_paths
from navrel.stored.files import (
    SWEEP_MANIFEST,
    SWEEP_RECORD,
    read_record,
    read_summary,
    read_sweep_record,
)

_TABLE = "sweep.csv"
_UNKNOWN_ERROR = "See sweep.csv among the results."


def sweep_record(notebook: Notebook, rows: list[dict[str, Any]]) -> bytes:
    """Return the paths that a sweep's rows were given, failed or not."""
    given = {path for parameters in rows for path in given_paths(notebook, parameters)}
    record = {"files": sorted(given), "folders": [str(notebook.path.parent)]}
    return (json.dumps(record, indent=2) + "\n").encode()


def _typed(text: str) -> str | float | None:
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        return text or None


class SweepPage:
    """A sweep's page. Everything on it comes from copies without the user's paths."""

    def __init__(self, folder: Path) -> None:
        self.name = folder.name
        self._folder = folder
        self._rows = from_csv(folder / _TABLE)
        if not self._rows:
            raise ValueError("a sweep without rows")
        # The last three are named otherwise if the user has columns of their names.
        *self._columns, self._status, self._error, self._label = self._rows[0]
        self.failed = [row for row in self._rows if row[self._status] != "ok"]
        done = [row[self._label] for row in self._rows if row[self._status] == "ok"]
        self._records = {row: read_record(folder / row) for row in done}
        executed = [folder / row / f"{each.study}.ipynb" for row, each in self._records.items()]
        self._notebook = read_notebook(executed[0]) if executed else None
        names = [name for name in written(folder, SWEEP_MANIFEST) if (folder / name).is_file()]
        self._own = read_sweep_record(folder)
        self._privacy = self._privacy_of_rows()
        self.title = self._privacy.text(self._notebook.title if self._notebook else self.name)
        if any(record.study != self.name for record in self._records.values()):
            self.title += f" ({self.name})"
        self.files = {
            name: self._privacy.copy(folder / name) for name in names if name != SWEEP_RECORD
        }
        self._make_rows_public()

    def _privacy_of_rows(self) -> Privacy:
        files = set(self._own.get("files", []))
        for record in self._records.values():
            files.update(given_paths(self._notebook, record.parameters))
        return Privacy(sorted(files), [self._folder.resolve(), *self._own.get("folders", [])])

    def _make_rows_public(self) -> None:
        for row in self._rows:
            row.update({name: self._privacy.text(text) for name, text in row.items()})
        # Without the record, a failed row's paths are unknown, and its error may name them.
        if self.failed and not self._own:
            for row in self.failed:
                row[self._error] = _UNKNOWN_ERROR
            self.files[_TABLE] = to_csv(list(self._rows[0]), [row.values() for row in self._rows])

    @property
    def count(self) -> int:
        return len(self._rows)

    @property
    def picture(self) -> str:
        return next((name for name in ("sweep.png", "sweep.svg") if name in self.files), "")

    def links(self) -> list[Link]:
        """Return the files to download."""
        figures = [Link(f"sweep.{suffix}", f"Figure ({suffix.upper()})") for suffix in FORMATS]
        links = [Link(_TABLE, "Table (CSV)"), *figures, Link("sweep.data.csv", "Its values (CSV)")]
        return [link for link in links if link.file in self.files]

    def warnings(self) -> list[str]:
        """Return each warning once, with the rows that have it, and then the failures."""
        places = defaultdict(list)
        for number, row in enumerate(self._rows, 1):
            record = self._records.get(row[self._label])
            for text in record.warnings if record else []:
                places[text].append(str(number))
            if row[self._status] != "ok":
                places[f"The run failed. {row[self._error]}"].append(str(number))
        told = list(self._own.get("warnings", []))
        for text, numbers in places.items():
            if len(numbers) == self.count:
                told.append(f"Every row: {text}")
            else:
                told.append(f"{'Rows' if numbers[1:] else 'Row'} {', '.join(numbers)}: {text}")
        return [self._privacy.text(text) for text in told]

    @property
    def is_illustrative(self) -> bool:
        return any(record.illustrative for record in self._records.values())

    def shared(self) -> list[tuple[str, str, str]]:
        """Return the meaning, value and name of each parameter that does not vary."""
        if self._notebook is None:
            return []
        given = next(iter(self._records.values())).parameters
        shared = []
        for name, declared in self._notebook.parameters.items():
            if name not in self._columns:
                text = self._privacy.text(setting_text(declared, given.get(name, declared.default)))
                shared.append((self._privacy.text(declared.meaning), text, name))
        return shared

    def _result_units(self) -> dict[str, str]:
        units: dict[str, str] = {}
        for row in self._records:
            units |= {each.quantity: each.unit for each in read_summary(self._folder / row)}
        return units

    def table(self) -> Markup:
        """Return all the rows. Results are rounded, and what the user gave stays as it is."""
        declared = self._notebook.parameters if self._notebook else {}
        results = self._result_units()
        results |= {f"{name}_result": results.pop(name) for name in declared if name in results}
        units = {name: each.unit for name, each in declared.items()} | results
        labels: dict[str, str] = {}
        for record in self._records.values():
            labels |= record.labels
        rows = []
        for number, row in enumerate(self._rows, 1):
            cells = [_typed(row[name]) if name in results else row[name] for name in self._columns]
            rows.append((number, *cells, row[self._status]))
        caption = "Each row's parameters, and the headline numbers of its run."
        columns = ["Row", *self._columns, "Status"]
        table = Table("sweep", caption, columns, rows, units, labels=labels)
        return Markup(self._privacy.text(table.html(len(rows))))
