"""`navrel.load`: a stored run as numbers and DataFrames."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from navrel import wording
from navrel.errors import InputError
from navrel.outputs.manifest import written
from navrel.stored.files import (
    RECORD,
    contents,
    read_record,
    read_sheet,
    read_summary,
    read_sweep_record,
    table_names,
)

_SWEEP = "sweep.csv"
# Numbers as navrel writes them: 007, +1 and 1e3 can only be someone's text.
_WHOLE = re.compile(r"0|-?[1-9][0-9]*")
_NUMBER = re.compile(r"-?((0|[1-9][0-9]*)(\.[0-9]*[1-9])?(e[+-][0-9]{2,3})?|inf)")
_TRUTHS = {"true": True, "false": False}
_NAMES_IN_FIGURES = ("panel", "series", "key")


@dataclass(frozen=True)
class Run:
    """A stored run or sweep, as `load` returns it."""

    folder: Path
    study: str
    parameters: dict[str, Any]
    summary: dict[str, float]
    tables: dict[str, pd.DataFrame] = field(repr=False)
    figures: dict[str, pd.DataFrame] = field(repr=False)
    conclusions: list[str] = field(repr=False)
    warnings: list[str] = field(repr=False)


def _typed(cells: list[str]) -> list[Any]:
    """Return a column as truths or numbers if every cell is one, and otherwise as it is."""
    filled = [cell for cell in cells if cell]
    if filled and all(cell in _TRUTHS for cell in filled):
        return [_TRUTHS.get(cell) for cell in cells]
    if all(map(_WHOLE.fullmatch, cells)):
        return [int(cell) for cell in cells]
    if all(map(_NUMBER.fullmatch, filled)):
        return [float(cell or "nan") for cell in cells]
    return cells


def _frame(path: Path, text_columns: Collection[str]) -> pd.DataFrame:
    sheet = read_sheet(path)
    columns = {}
    for name in sheet.columns:
        cells = [row[name] for row in sheet.rows]
        columns[name] = cells if name in text_columns else _typed(cells)
    return pd.DataFrame(columns)


def _load_run(folder: Path) -> Run:
    record = read_record(folder)
    tables = {}
    for name in table_names(folder):
        file = f"{name}.csv"
        tables[name] = _frame(folder / file, record.text_columns.get(file, ()))
    figures = {}
    saved = written(folder)
    for name in contents(folder, "figure"):
        file = f"{name}.data.csv"
        if file in saved or (folder / file).exists():  # a diagram has no values
            texts = record.text_columns.get(file, _NAMES_IN_FIGURES)
            figures[name] = _frame(folder / file, texts)
    return Run(
        folder=folder,
        study=record.study,
        parameters=record.parameters,
        summary={each.quantity: each.value for each in read_summary(folder)},
        tables=tables,
        figures=figures,
        conclusions=record.conclusions,
        warnings=record.warnings,
    )


def _load_sweep(folder: Path) -> Run:
    """Return a sweep's table and figure, and the parameters that all its rows share."""
    rows = [read_record(path.parent) for path in sorted(folder.glob(f"row-*/{RECORD}"))]
    first = rows[0].parameters if rows else {}
    shared = {
        name: value
        for name, value in first.items()
        if all(row.parameters.get(name) == value for row in rows)
    }
    texts = [name for name, value in first.items() if isinstance(value, str)]
    figures = {}
    if (folder / "sweep.data.csv").exists():
        figures["sweep"] = _frame(folder / "sweep.data.csv", _NAMES_IN_FIGURES)
    warnings = read_sweep_record(folder).get("warnings", [])
    warnings += [text for row in rows for text in row.warnings]
    return Run(
        folder=folder,
        study=rows[0].study if rows else folder.name,
        parameters=shared,
        summary={},
        tables={"sweep": _frame(folder / _SWEEP, [*texts, "error"])},
        figures=figures,
        conclusions=[],
        warnings=list(dict.fromkeys(warnings)),
    )


def _why_no_run(folder: Path) -> str:
    if not folder.exists():
        return "there is no such folder"
    if not folder.is_dir():
        return "this is a file; give the folder of a run"
    if (folder / "summary.csv").exists():
        return f"its {RECORD} is missing; run the study again"
    if any(folder.glob("row-*")):
        return f"this sweep has no {_SWEEP} yet; run its command again to finish it"
    inside = [*folder.glob(f"*/{RECORD}"), *folder.glob(f"*/{_SWEEP}")]
    if names := sorted({path.parent.name for path in inside}):
        return f"give one of the runs in this folder: {wording.listed(names)}"
    return f"this folder holds no run, as it has no {RECORD} and no {_SWEEP}"


def load(folder: str | os.PathLike[str]) -> Run:
    """Return a stored run's `parameters`, `summary`, `tables`, `figures` (the values behind each),
    `conclusions` and `warnings`. A sweep's rows are in `tables["sweep"]`.

    Raises
    ------
    InputError
        If the folder holds no run, or one of its files is missing or damaged.
    """
    path = Path(folder).expanduser()
    has_run = (path / RECORD).exists()
    has_sweep = (path / _SWEEP).exists()
    if not has_run and not has_sweep:
        raise InputError(f"{path}: {_why_no_run(path)}")
    if not has_run:
        return _load_sweep(path)
    run = _load_run(path)
    if not has_sweep:
        return run
    sweep = _load_sweep(path)  # a study's run and its sweep share one folder
    return replace(run, tables=run.tables | sweep.tables, figures=run.figures | sweep.figures)
