"""Stored runs side by side: what they were given, and what they found."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from navrel.errors import InputError
from navrel.language import translated
from navrel.outputs.tables import Table
from navrel.parameters.notebook import read_notebook
from navrel.stored.differences import differing_parameters
from navrel.stored.files import RECORD, Record, read_record, read_summary
from navrel.stored.run import Run, load
from navrel.wording import listed

NAME = "comparison"
_DIGITS = 6
_OUR_COLUMNS = ("kind", "name", "unit")


@dataclass(frozen=True)
class Comparison:
    """The runs, their records, and the names under which they are shown."""

    names: list[str]
    runs: list[Run]
    records: list[Record]

    def label(self, name: str) -> str:
        labels = [record.labels[name] for record in self.records if name in record.labels]
        return translated(labels[0]) if labels else name.replace("_", " ")

    def _units(self) -> dict[str, str]:
        units: dict[str, str] = {}
        for run in self.runs:
            for headline in read_summary(run.folder):
                units.setdefault(headline.quantity, headline.unit)
        return units

    def _parameter_rows(self) -> list[tuple[Any, ...]]:
        rows = []
        for name, texts in differing_parameters(self.records).items():
            values = [record.parameters.get(name) for record in self.records]
            are_numbers = all(type(value) in (int, float) for value in values)
            rows.append(
                ("parameter", name, self._unit_of(name), *(values if are_numbers else texts))
            )
        return rows

    def _unit_of(self, parameter: str) -> str:
        """Return a parameter's unit, as the executed notebook declares it."""
        for run in self.runs:
            for path in run.folder.glob("*.ipynb"):
                with suppress(InputError, KeyError):
                    return read_notebook(path).parameters[parameter].unit
        return ""

    def _result_rows(self) -> list[tuple[Any, ...]]:
        rows = []
        for name, unit in self._units().items():
            values = [run.summary.get(name, math.nan) for run in self.runs]
            if not all(map(math.isnan, values)):
                rows.append(("result", name, unit, *values))
        return rows

    def table(self) -> Table:
        """Return the parameters that differ, then the headline numbers: a column to a run."""
        rows = [*self._parameter_rows(), *self._result_rows()]
        caption: str = translated(
            "The parameters that differ, and the headline numbers of each run."
        )
        if any(isinstance(cell, float) and math.isnan(cell) for row in rows for cell in row):
            caption += " " + translated("A cell is empty where that run gives no such number.")
        headings = {
            "kind": translated("Kind"),
            "name": translated("Quantity"),
            "unit": translated("Unit"),
        }
        cell_labels: dict[str, dict[str, str]] = {
            "kind": {"parameter": translated("parameter"), "result": translated("result")},
            "name": {name: self.label(name) for _, name, *_ in rows},
            "unit": {unit: translated(unit) for _, _, unit, *_ in rows},
        }
        return Table(
            NAME,
            caption + self.examples(),
            [*_OUR_COLUMNS, *self.names],
            rows,
            units={},
            digits=_DIGITS,
            labels=headings | {name: name for name in self.names},
            cell_labels=cell_labels,
        )

    def examples(self) -> str:
        """Return words to end a caption with, if any run rests on made-up data."""
        names = [name for name, record in zip(self.names, self.records) if record.illustrative]
        if not names:
            return ""
        return " " + translated("Illustrative data: {runs}.", runs=", ".join(names))

    def notes(self) -> list[str]:
        """Return what sets the runs apart beside their parameters, or that nothing does."""
        notes = []
        if not differing_parameters(self.records):
            notes.append("these runs have the same parameters and input files")
        studies = dict.fromkeys(record.study for record in self.records)
        if len(studies) > 1:
            notes.append(f"these are runs of different notebooks: {listed(studies)}")
        releases = dict.fromkeys(record.versions.get("navrel") for record in self.records)
        if len(releases) > 1:
            notes.append(f"these runs were made by different releases: {listed(releases)}")
        return notes

    def warnings(self) -> list[str]:
        """Return each warning once, after the names of the runs that have it."""
        runs: dict[str, list[str]] = {}
        for name, record in zip(self.names, self.records):
            for text in record.warnings:
                runs.setdefault(text, []).append(name)
        return [f"{listed(names)}: {text}" for text, names in runs.items()]


def _names(folders: Sequence[Path]) -> list[str]:
    """Name each run by its folder, and by as many folders above it as tell the runs apart."""
    deepest = max(len(folder.parts) for folder in folders)
    for depth in range(1, deepest + 1):
        names = [Path(*folder.parts[-depth:]).as_posix() for folder in folders]
        if len(set(names)) == len(names) and set(names).isdisjoint(_OUR_COLUMNS):
            return names
    raise InputError("a folder is given twice; give two or more different runs")


def _one_run(folder: Path) -> Run:
    run = load(folder)
    if not (run.folder / RECORD).exists():
        raise InputError(f"{folder} is a sweep; give its rows, such as {folder / 'row-0001'}")
    return run


def read_comparison(folders: Sequence[Path]) -> Comparison:
    """Read two or more runs."""
    runs = [_one_run(folder) for folder in folders]
    if len(runs) < 2:
        raise InputError("give two or more runs to compare; `navrel run --name` keeps each")
    names = _names([run.folder.resolve() for run in runs])
    studies = dict.fromkeys(run.study for run in runs)
    shared = set.intersection(*(set(run.summary) for run in runs))
    if len(studies) > 1 and not shared:
        raise InputError(f"these are runs of {listed(studies)}, which share no headline number")
    return Comparison(names, runs, [read_record(run.folder) for run in runs])
