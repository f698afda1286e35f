"""What a table's owner says about it, in a rules file beside it. See docs/rules.md."""

import datetime as dt
import json
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from navrel.errors import InputError
from navrel.tables.dates import ORDERS
from navrel.tables.files import decode, read_bytes
from navrel.tables.schemas import SCHEMAS, Column, Schema
from navrel.tables.units import KNOWN, parse, target
from navrel.tables.values import Unreadable, key, quoted, unknown
from navrel.tables.words import words

SUFFIX = ".rules.toml"
Keys = Mapping[str, Any]  # a section, as TOML gives it
Source = str | int  # a column of the file: its heading, or its number from 1

_SECTIONS = [key(kind) for kind in (*SCHEMAS, "table", "sweep")]
_SECTION_LINE = re.compile(r"^[ \t]*\[([A-Za-z][\w .]*)\]", re.MULTILINE)
_MOST_HOURS = 1e12


@dataclass(frozen=True)
class Rules:
    """One section of a rules file, checked. What it leaves unsaid is empty or None.

    The rows under "" in `skip_rows` and `keep_rows` are meant in every sheet. In `columns`, no
    sources say that the file has no such column, and several are joined.
    """

    file: str
    section: str
    encoding: str = ""
    delimiter: str = ""
    sheets: tuple[str, ...] = ()
    header_row: tuple[int, ...] = ()
    skip_rows: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    keep_rows: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    skip_labels: tuple[str, ...] = ()
    keep_labels: tuple[str, ...] = ()
    hidden_rows: str = ""
    struck_rows: str = ""
    example_rows: str = ""
    unseen_formats: str = ""
    decimal_mark: str = ""
    dates: str = ""
    start: Any = None  # a moment, or "first row"
    end: Any = None  # a moment, or "last row"
    failed_words: tuple[str, ...] | None = None
    running_words: tuple[str, ...] | None = None
    found_words: tuple[str, ...] | None = None
    failed_again: str = ""
    empty_count: str = ""
    counter_order: str = ""
    counter_start: str = ""
    counter_end: Any = None  # "last row", "highest", a reading, or one by name
    units_watched: Any = None  # "as logged", "every unit", a number, or one by name
    hours_watched: float | None = None
    columns: Mapping[str, tuple[Source, ...]] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)

    def error(self, name: str, cause: object) -> InputError:
        """Return the refusal of one key, such as "columns.hours", for the caller to raise."""
        *tables, name = name.split(".", 1)
        return InputError(f"{self.file}, [{'.'.join([self.section, *tables])}] {name}: {cause}")


def _is_whole(value: Any) -> bool:
    return type(value) is int and value >= 1


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _one_of(*choices: str, otherwise: Callable[[Any], Any] | None = None) -> Callable[[Any], Any]:
    def check(value: Any) -> Any:
        if isinstance(value, str) and value.lower() in choices:
            return value.lower()
        if otherwise:
            return otherwise(value)
        raise Unreadable(f"must be {' or '.join(map(json.dumps, choices))}")

    return check


def _texts(value: Any) -> tuple[str, ...]:
    """A sheet or a status may be called 2023 or 1, and be written without quotation marks."""
    if not all(type(each) in (str, int) for each in _as_list(value)):
        raise Unreadable('must be a list of texts, such as ["first", "second"]')
    return tuple(dict.fromkeys(map(str, _as_list(value))))


def _encoding(value: Any) -> str:
    try:
        "a".encode(value)
    except (LookupError, TypeError, ValueError):
        raise Unreadable('must name an encoding, such as "utf-8" or "windows-1251"') from None
    return str(value)


def _header_rows(value: Any) -> tuple[int, ...]:
    rows = _as_list(value)
    if value != 0 and not (rows and all(map(_is_whole, rows))):
        raise Unreadable("must be a row's number, several as in [4, 5], or 0 for no header")
    return tuple(sorted(set(rows)))


def _rows_by_sheet(value: Any) -> dict[str, tuple[int, ...]]:
    by_sheet = value if isinstance(value, dict) else {"": value}
    if not all(_is_whole(row) for rows in by_sheet.values() for row in _as_list(rows)):
        raise Unreadable('must be numbers of rows, as in [12, 13] or, by sheet, { "2024" = [12] }')
    return {sheet: tuple(_as_list(rows)) for sheet, rows in by_sheet.items()}


def _moment(value: Any) -> dt.datetime:
    try:
        return dt.datetime.fromisoformat(str(value)).replace(tzinfo=None)
    except ValueError:
        raise Unreadable("must be a date with the year first, such as 2023-01-31") from None


def _hours(value: Any) -> float:
    if type(value) not in (int, float) or not 0 < value <= _MOST_HOURS:
        raise Unreadable("must be a number of hours above 0, such as 8000")
    return float(value)


def _count(value: Any) -> int:
    if not _is_whole(value):
        raise Unreadable("must be a whole number from 1, or one for each kind: { Radar = 4 }")
    return value


def _by_name(check: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Return the check of one value for all, or of one for each name."""

    def check_all(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: check(each) for name, each in value.items()}
        return check(value)

    return check_all


# Each key, with what turns its value into the field of `Rules`, or raises Unreadable.
_ANY_TABLE: dict[str, Callable[[Any], Any]] = {
    "encoding": _encoding,
    "delimiter": _one_of(",", ";", "\t", "|", ":", " "),
    "sheets": _texts,
    "header_row": _header_rows,
    "skip_rows": _rows_by_sheet,
    "keep_rows": _rows_by_sheet,
    "skip_labels": _texts,
    "keep_labels": _texts,
    "hidden_rows": _one_of("skip", "read"),
    "struck_rows": _one_of("skip", "read"),
    "example_rows": _one_of("skip", "read"),
    "unseen_formats": _one_of("harmless"),
    "decimal_mark": _one_of(".", ","),
}
_TIMES = _ANY_TABLE | {
    "failed_words": _texts,
    "running_words": _texts,
    "empty_count": _one_of("unknown", "zero", "one"),
}
_LOG = _TIMES | {
    "dates": _one_of(*ORDERS),
    "start": _one_of("first row", otherwise=_moment),
    "end": _one_of("last row", otherwise=_moment),
    "found_words": _texts,
    "failed_again": _one_of("same failure", "new failure"),
    "counter_order": _one_of("any"),
    "counter_start": _one_of("zero", "always zero", "first row"),
    "counter_end": _one_of("last row", "highest", otherwise=_by_name(_hours)),
    "units_watched": _one_of("as logged", "every unit", otherwise=_by_name(_count)),
    "hours_watched": _hours,
}


def _sources(value: Any, column: Column) -> tuple[Source, ...]:
    sources = [] if value == "" else _as_list(value)
    if not all(_is_whole(each) or (isinstance(each, str) and each.strip()) for each in sources):
        raise Unreadable('must be a heading, a column\'s number from 1, a list of them, or ""')
    return tuple(sources)


def _unit(value: Any, column: Column) -> str:
    kind = target(column.unit).kind
    if kind not in KNOWN:
        raise Unreadable("this column has no unit")
    if not isinstance(value, str) or not parse(words(value), kind):
        raise Unreadable(f"{quoted(value)} is not a unit here; use {KNOWN[kind]}")
    return value


def _by_column(table: str, given: Any, schema: Schema, rules: Rules) -> dict[str, Any]:
    """Check [kind.columns] or [kind.units]."""
    if not isinstance(given, dict):
        raise Unreadable(f"must be a section of its own, [{rules.section}.{table}]")
    columns = schema.columns_for(map(key, given)) | schema.aids
    check = _sources if table == "columns" else _unit
    checked = {}
    for name, value in given.items():
        try:
            if name in _LOG and name not in columns:
                raise Unreadable(f"this key belongs directly under [{rules.section}]")
            if key(name) not in columns:
                raise Unreadable(unknown("column", name, columns))
            checked[key(name)] = check(value, columns[key(name)])
        except Unreadable as cause:
            raise rules.error(f"{table}.{name}", cause) from None
    return checked


def checked(section: Keys, schema: Schema, table: Path) -> Rules:
    """Return a section's keys as the rules of a table, or refuse the first that is wrong."""
    rules = Rules(rules_path(table).name, key(schema.kind))
    known = {"failures": _LOG, "failure times": _TIMES}.get(schema.kind, _ANY_TABLE)
    values: dict[str, Any] = {}
    for name, value in section.items():
        try:
            if name in ("columns", "units"):
                values[name] = _by_column(name, value, schema, rules)
            elif name in known:
                values[name] = known[name](value)
            elif name in schema.columns:
                raise Unreadable(f"a column belongs under [{rules.section}.columns]")
            else:
                raise Unreadable(unknown("key", name, [*known, "columns", "units"]))
        except Unreadable as cause:
            raise rules.error(name, cause) from None
    rules = replace(rules, **values)
    has_period = isinstance(rules.start, dt.datetime) and isinstance(rules.end, dt.datetime)
    if has_period and rules.end <= rules.start:
        raise rules.error("end", "must be later than start")
    return rules


def merged(earlier: Keys, later: Keys) -> dict[str, Any]:
    """Return two sections as one, in which a later key takes the place of an earlier."""
    both = {**earlier, **later}
    for name in ("columns", "units"):
        if isinstance(earlier.get(name), dict) and isinstance(later.get(name), dict):
            both[name] = earlier[name] | later[name]
    return both


def rules_path(table: Path) -> Path:
    """Return where the rules of a table are, if it has any."""
    return table.parent / f"{table.name}{SUFFIX}"


def rules_bytes(table: Path) -> bytes | None:
    """Return the content of a table's rules file, if it has one."""
    path = rules_path(table)
    if path.exists():
        return read_bytes(path)
    # Notepad adds .txt to a name, and Windows hides the table's own ending.
    without_ending = rules_path(table.parent / table.stem)
    for wrong in (Path(f"{path}.txt"), without_ending, Path(f"{without_ending}.txt")):
        if wrong.is_file():
            raise InputError(f"{wrong.name} is not read under that name: rename it {path.name}")
    return None


def sections_in(data: bytes | None, table: Path) -> dict[str, dict[str, Any]]:
    """Return a rules file's sections, unchecked. One may stand again, so answers can be added."""
    name = rules_path(table).name
    text = decode(data, name) if data else ""
    text = _SECTION_LINE.sub(lambda line: f"[{key(line[1])}]", text)
    starts = [0, *(line.start() for line in _SECTION_LINE.finditer(text)), len(text)]
    sections: dict[str, dict[str, Any]] = {}
    for start, end in pairwise(starts):
        try:
            part = tomllib.loads("\n" * text.count("\n", 0, start) + text[start:end])
        except tomllib.TOMLDecodeError as error:
            hint = 'a line is a [section] or key = value, with text in straight "quotation marks"'
            raise InputError(f"{name}: {error}; {hint}") from None
        for kind, keys in part.items():
            if not isinstance(keys, dict):
                raise InputError(f"{name}: {kind} must stand in a section, such as [failures]")
            if key(kind) not in _SECTIONS:
                raise InputError(f"{name}: {unknown('section', kind, _SECTIONS)}")
            sections[key(kind)] = merged(sections.get(key(kind), {}), keys)
    return sections


def toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = [f"{toml_value(name)} = {toml_value(each)}" for name, each in value.items()]
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    if isinstance(value, dt.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, str):
        # JSON's escapes are TOML's too. A backtick would end a line in a message.
        text = json.dumps(value, ensure_ascii=False)
        return text.replace("`", r"\u0060").replace("\x7f", r"\u007f")
    return str(value)


def toml_lines(section: str, keys: Keys) -> list[str]:
    """Return a section as lines of TOML. Its `columns` and `units` get sections of their own."""
    parts = {section: {name: keys[name] for name in keys if name not in ("columns", "units")}}
    parts |= {f"{section}.{name}": keys.get(name, {}) for name in ("columns", "units")}
    lines = []
    for title, values in parts.items():
        lines += [f"[{title}]"] if values else []
        for name, value in values.items():
            lines.append(f"{name if name.isascii() else toml_value(name)} = {toml_value(value)}")
    return lines
