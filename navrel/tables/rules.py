"""What a file's owner says about it, in a rules file beside it, and advice on what to say."""

import datetime as dt
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from navrel.errors import InputError
from navrel.wording import ROWS_PER_SHEET

SUFFIX = ".rules.toml"
OWN_TABLE = "table"  # the section for a table whose columns a notebook declares
SWEEP = "sweep"
SHEET_NAME = "(sheet)"  # stands for a column with each row's sheet, where several are read

Source = str | int  # a column of the file: its heading, or its number from 1
RowsBySheet = Mapping[str, tuple[int, ...]]  # those under "" are meant in every sheet


@dataclass(frozen=True)
class Rules:
    """One section of a rules file. What it leaves unsaid is empty or None, and is inferred.

    `file` is the name that the rules file has, or would have, and `kind` the kind of table.
    `header_row` holds the one to three rows of the header; (0,) says that there is none.
    In `columns`, no sources say that the file has no such column, and several are joined.
    `units_watched` is one number for every kind of equipment, or a number by its name.
    """

    file: str = f"the file's {SUFFIX}"
    kind: str = OWN_TABLE
    encoding: str = ""
    delimiter: str = ""
    sheets: tuple[str, ...] = ()
    header_row: tuple[int, ...] = ()
    skip_rows: RowsBySheet = field(default_factory=dict)
    keep_rows: RowsBySheet = field(default_factory=dict)
    decimal_mark: str = ""
    dates: str = ""
    start: dt.datetime | None = None
    end: dt.datetime | None = None
    failed_words: tuple[str, ...] | None = None
    found_words: tuple[str, ...] | None = None
    failed_again: str = ""
    counter_start: str = ""
    units_watched: int | Mapping[str, int] | None = None
    hours_watched: float | None = None
    columns: Mapping[str, tuple[Source, ...]] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    sections: tuple[str, ...] = field(default=(), compare=False)  # all that the file has

    @property
    def section(self) -> str:
        return self.kind.replace(" ", "_")

    def denies(self, column: str) -> bool:
        """Return whether the rules say that the file has no such column."""
        return self.columns.get(column) == ()

    def advice(self, **keys: Any) -> str:
        """Return a clause that shows the lines to write, each between backticks.

        Rows to skip or keep go by the reader's numbers, and are added to those already stated.

        >>> print(Rules("log.csv.rules.toml", "failures").advice(columns={"hours": ""}))
        write in log.csv.rules.toml the lines `[failures.columns]` `hours = ""`
        """
        for name in ("skip_rows", "keep_rows"):
            if name in keys:
                keys[name] = self._with_rows(getattr(self, name), keys[name])
        lines = " ".join(f"`{line}`" for line in toml_lines(self.section, keys))
        return f"write in {self.file} the lines {lines}"

    def _with_rows(self, stated: RowsBySheet, rows: Iterable[int]) -> object:
        if len(self.sheets) < 2:
            return sorted(set(rows).union(*stated.values()))
        by_sheet = {sheet: rows_in(stated, sheet) for sheet in self.sheets}
        for each in rows:
            ordinal, row = divmod(each, ROWS_PER_SHEET)
            by_sheet[self.sheets[ordinal - 1]].add(row)
        return {sheet: sorted(numbers) for sheet, numbers in by_sheet.items() if numbers}

    def error(self, key: str, cause: object) -> InputError:
        """Return the refusal of one key, such as "columns.hours", for the caller to raise."""
        *tables, name = key.split(".", 1)
        section = ".".join([self.section, *tables])
        return InputError(f"{self.file}, [{section}] {name}: {cause}")


def rows_in(stated: RowsBySheet, sheet: str) -> set[int]:
    """Return the rows of one sheet that `skip_rows` or `keep_rows` names."""
    return {*stated.get("", ()), *stated.get(sheet, ())}


def rules_path(table: Path) -> Path:
    """Return where the rules of a table are, if it has any."""
    return table.parent / f"{table.name}{SUFFIX}"


def toml_lines(section: str, keys: Mapping[str, Any]) -> list[str]:
    """Return a section as lines of TOML. Its `columns` and `units` get sections of their own."""
    plain = {key: value for key, value in keys.items() if key not in ("columns", "units")}
    sections = {
        section: plain,
        f"{section}.columns": keys.get("columns"),
        f"{section}.units": keys.get("units"),
    }
    lines = []
    for name, values in sections.items():
        if values:
            lines.append(f"[{name}]")
            lines += [toml_pair(key, value) for key, value in values.items()]
    return lines


def toml_pair(key: str, value: Any) -> str:
    """Return `key = value` in TOML, on one line."""
    if not re.fullmatch(r"[A-Za-z0-9_]+", key):
        key = _toml_value(key)
    return f"{key} = {_toml_value(value)}"


def _toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(toml_pair(key, each) for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml_value, value)) + "]"
    if isinstance(value, dt.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, str | bool):
        # JSON's escapes are TOML's too. A backtick would end a line of advice.
        text = json.dumps(value, ensure_ascii=False)
        return text.replace("`", r"\u0060").replace("\x7f", r"\u007f")
    return str(value)
