"""A run's files as they are stored. Nothing here waits for pandas."""

import csv
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.outputs.plain import unguarded
from navrel.outputs.record import FORMAT

RECORD = "run.json"
SWEEP_RECORD = "sweep.json"  # what the rows' own folders cannot tell
SWEEP_MANIFEST = ".navrel-sweep"  # `navrel run` may keep its own files in the same folder
_LONGEST_CELL = 2**30  # the csv module would stop at 131,072 characters


class Damaged(InputError):
    """A file of a run is missing, or is not as navrel writes it."""

    def __init__(self, path: Path, fault: str) -> None:
        super().__init__(f"{path} {fault}; run the study again")
        self.fault = fault


class Sheet(NamedTuple):
    """A CSV file's headings, and each row's texts by their headings."""

    columns: list[str]
    rows: list[dict[str, str]]


class Headline(NamedTuple):
    """A row of summary.csv; an empty value is NaN."""

    quantity: str
    value: float
    unit: str


@dataclass(frozen=True)
class Record:
    """What run.json says. `inputs` has the hash of each table, by the parameter that names it."""

    study: str
    parameters: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, str] = field(default_factory=dict)
    rules: dict[str, str] = field(default_factory=dict)  # the hashes of those tables' rules files
    options: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    conclusions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # with the warnings among them
    unconfirmed: list[str] = field(default_factory=list)
    cover: str = ""
    figures: list[str] = field(default_factory=list)  # whether they were saved or not
    illustrative: list[str] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    text_columns: dict[str, list[str]] = field(default_factory=dict)  # by file
    drawings: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # by figure


def _lines(path: Path) -> list[list[str]]:
    csv.field_size_limit(_LONGEST_CELL)
    try:
        with path.open(encoding="utf-8-sig", newline="") as stream:
            return [line for line in csv.reader(stream, strict=True) if line]
    except FileNotFoundError:
        raise Damaged(path, "is missing") from None
    except OSError as error:
        raise Damaged(path, f"cannot be read: {error.strerror}") from None
    except (UnicodeDecodeError, csv.Error):
        raise Damaged(path, "is damaged: it is not CSV in UTF-8") from None


def _distinct(headings: list[str]) -> list[str]:
    """Number a heading that comes again, so that no column hides another."""
    columns: list[str] = []
    for place, heading in enumerate(headings, 1):
        columns.append(f"{heading} ({place})" if heading in columns else heading)
    return columns


def read_sheet(path: Path) -> Sheet:
    """Read a CSV file of navrel's own, with every text as it was before it was saved."""
    lines = [list(map(unguarded, line)) for line in _lines(path)]
    if not lines:
        raise Damaged(path, "is damaged: it is empty")
    columns = _distinct(lines[0])
    for number, line in enumerate(lines[1:], 2):
        if len(line) != len(columns):
            counts = f"{len(line)} cells under {len(columns)} headings"
            raise Damaged(path, f"is damaged: row {number} has {counts}")
    return Sheet(columns, [dict(zip(columns, line)) for line in lines[1:]])


def _json(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except FileNotFoundError:
        raise Damaged(path, "is missing") from None
    except (OSError, ValueError, TypeError):
        raise Damaged(path, "is damaged: it is not the record of a run") from None


def _record(content: dict[str, Any], path: Path) -> Record:
    """Return the record in run.json, with any key that it was stored without."""
    if not isinstance(content.get("format"), int):
        raise Damaged(path, "is damaged: it is not the record of a run")
    if content["format"] > FORMAT:
        raise Damaged(path, f"has format {content['format']}, which needs a newer navrel")
    defaults = vars(Record(path.parent.name)) | {"warnings": content.get("notes", [])}
    values = {name: content.get(name, default) for name, default in defaults.items()}
    for name, default in vars(Record("")).items():
        if not isinstance(values[name], type(default)):
            raise Damaged(path, f"is damaged at {name!r}")
    return Record(**values)


def figures_drawn(files: Mapping[str, bytes]) -> list[str]:
    """Return the names of the figures of a run that is not yet stored."""
    return _record(json.loads(files[RECORD]), Path(RECORD)).figures


def read_record(folder: Path) -> Record:
    content = _json(folder / RECORD)
    page = folder / "conclusions.md"
    if "conclusions" not in content and page.is_file():
        lines = page.read_text("utf-8-sig", "replace").splitlines()
        points = [line.removeprefix("- ") for line in lines if line]
        content["conclusions"] = [re.sub(r"\\(.)", r"\1", point) for point in points]
    return _record(content, folder / RECORD)


def read_sweep_record(folder: Path) -> dict[str, list[str]]:
    """Return the `files` and `folders` that a sweep was given, and any `warnings` of its table."""
    path = folder / SWEEP_RECORD
    return _json(path) if path.exists() else {}


def read_summary(folder: Path) -> list[Headline]:
    """Return a run's headline numbers. A notebook's own table called summary holds none."""
    path = folder / "summary.csv"
    sheet = read_sheet(path) if path.exists() else Sheet([], [])
    if tuple(sheet.columns[:3]) != Headline._fields:
        return []
    try:
        return [
            Headline(row["quantity"], float(row["value"] or "nan"), row["unit"])
            for row in sheet.rows
        ]
    except ValueError:
        raise Damaged(path, "is damaged: a value is not a number") from None


def contents(folder: Path, kind: str) -> dict[str, str]:
    """Return the caption of each "table" or "figure" that a run made, by its name."""
    path = folder / "contents.csv"
    if not path.exists():
        return {}
    sheet = read_sheet(path)
    if not {"kind", "name", "caption"} <= set(sheet.columns):
        raise Damaged(path, "is damaged: its columns are not kind, name and caption")
    return {row["name"]: row["caption"] for row in sheet.rows if row["kind"] == kind}


def table_names(folder: Path) -> list[str]:
    """Return the names of a run's tables, its summary and its ledger among them."""
    names = list(contents(folder, "table"))
    for name in ("summary", "ledger"):  # these need not be in the contents
        if name not in names and (folder / f"{name}.csv").is_file():
            names.append(name)
    return names
