"""Read a table's rules file, and refuse what is wrong in it."""

import datetime as dt
import re
import tomllib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from navrel.errors import InputError
from navrel.tables.files.text import decode, read_bytes
from navrel.tables.lexicon.units import KNOWN, parse, target
from navrel.tables.lexicon.values import Unreadable, key, quoted, unknown
from navrel.tables.lexicon.vocabulary import words
from navrel.tables.notes import refuse_all
from navrel.tables.rules import OWN_TABLE, SWEEP, RowsBySheet, Rules, Source, rows_in, rules_path
from navrel.tables.schemas import SCHEMAS, Column, Schema

_SECTIONS = [key(kind) for kind in (*SCHEMAS, OWN_TABLE, SWEEP)]
_MOST_HEADER_ROWS = 3
_MOST_HOURS = 1e12
_UNITS_OFFERED = KNOWN | {"money": "a currency, such as USD or thousand EUR", "share": "%"}


def _is_whole(value: Any, least: int) -> bool:
    return type(value) is int and value >= least


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _one_of(*choices: str) -> Callable[[Any], str]:
    def check(value: Any) -> str:
        if not isinstance(value, str) or value.lower() not in choices:
            shown = " or ".join(f'"{choice}"'.replace("\t", r"\t") for choice in choices)
            raise Unreadable(f"must be {shown}")
        return value.lower()

    return check


def _texts(value: Any) -> tuple[str, ...]:
    """A sheet or a status may be called 2023 or 1, and be written without quotation marks."""
    if not all(type(each) in (str, int) for each in _listed(value)):
        raise Unreadable('must be a list of texts, such as ["first", "second"]')
    return tuple(dict.fromkeys(map(str, _listed(value))))


def _encoding(value: Any) -> str:
    try:
        "a".encode(value)
    except (LookupError, TypeError, ValueError):
        raise Unreadable('must name an encoding, such as "utf-8" or "windows-1251"') from None
    return str(value)


def _header_rows(value: Any) -> tuple[int, ...]:
    rows = _listed(value)
    if value == 0:
        return (0,)
    are_numbers = all(_is_whole(row, 1) for row in rows)
    if are_numbers and 1 <= len(rows) <= _MOST_HEADER_ROWS:
        return tuple(sorted(set(rows)))
    raise Unreadable("must be a row's number, up to three as in [4, 5], or 0 for no header")


def _rows_by_sheet(value: Any) -> RowsBySheet:
    by_sheet = value if isinstance(value, dict) else {"": value}
    if not all(_is_whole(row, 1) for rows in by_sheet.values() for row in _listed(rows)):
        raise Unreadable('must be numbers of rows, as in [12, 13] or, by sheet, { "2024" = [12] }')
    return {sheet: tuple(_listed(rows)) for sheet, rows in by_sheet.items()}


def _moment(value: Any) -> dt.datetime:
    try:
        return dt.datetime.fromisoformat(str(value)).replace(tzinfo=None)
    except ValueError:
        raise Unreadable("must be a date with the year first, such as 2023-01-31") from None


def _units_watched(value: Any) -> int | dict[str, int]:
    counts = value.values() if isinstance(value, dict) else [value]
    if not all(_is_whole(count, 1) for count in counts):
        raise Unreadable("must be a whole number from 1, or one for each kind: { Radar = 4 }")
    return value


def _hours(value: Any) -> float:
    if type(value) not in (int, float) or not 0 < value <= _MOST_HOURS:
        raise Unreadable("must be a number of hours above 0, such as 8000")
    return float(value)


# Each key of `Rules`, with what turns its value into the field's or raises Unreadable.
_KEYS: dict[str, Callable[[Any], Any]] = {
    "encoding": _encoding,
    "delimiter": _one_of(",", ";", "\t", "|", ":", " "),
    "sheets": _texts,
    "header_row": _header_rows,
    "skip_rows": _rows_by_sheet,
    "keep_rows": _rows_by_sheet,
    "decimal_mark": _one_of(".", ","),
    "dates": _one_of("day first", "month first", "year first"),
    "start": _moment,
    "end": _moment,
    "failed_words": _texts,
    "found_words": _texts,
    "failed_again": _one_of("same failure", "new failure"),
    "counter_start": _one_of("zero", "first row"),
    "units_watched": _units_watched,
    "hours_watched": _hours,
}
# The keys that only some kinds of table have.
_ONLY_FOR = {
    "dates": ("failures",),
    "start": ("failures",),
    "end": ("failures",),
    "failed_words": ("failures", "failure times"),
    "found_words": ("failures",),
    "failed_again": ("failures",),
    "counter_start": ("failures",),
    "units_watched": ("failures",),
    "hours_watched": ("failures",),
}


def _sources(value: Any, column: Column) -> tuple[Source, ...]:
    if value == "":
        return ()
    sources = _listed(value)
    if not all(_is_whole(each, 1) or (isinstance(each, str) and each.strip()) for each in sources):
        raise Unreadable('must be a heading, a column\'s number from 1, a list of them, or ""')
    return tuple(sources)


def _unit(value: Any, column: Column) -> str:
    quantity = target(column.unit).kind
    if quantity not in _UNITS_OFFERED:
        raise Unreadable("this column has no unit")
    if not isinstance(value, str) or not parse(words(value), quantity):
        raise Unreadable(f"{quoted(value)} is not a unit here; use {_UNITS_OFFERED[quantity]}")
    return value


_KEYS_BY_COLUMN: dict[str, Callable[[Any, Column], Any]] = {"columns": _sources, "units": _unit}


def _by_column(
    table: str, given: Any, schema: Schema, rules: Rules, faults: list[InputError]
) -> dict[str, Any]:
    """Check [kind.columns] or [kind.units], and add what is wrong to `faults`."""
    if not isinstance(given, dict):
        cause = f"must be a section of its own, [{rules.section}.{table}]"
        if table in schema.columns:
            cause += f"; the column {table} belongs under [{rules.section}.columns]"
        raise Unreadable(cause)
    columns = schema.columns_for(map(key, given)) | schema.aids
    checked = {}
    for name, value in given.items():
        try:
            if key(name) not in columns:
                raise Unreadable(_not_a_column(name, value, list(columns), rules))
            checked[key(name)] = _KEYS_BY_COLUMN[table](value, columns[key(name)])
        except Unreadable as cause:
            faults.append(rules.error(f"{table}.{name}", cause))
    return checked


def _not_a_column(name: str, value: Any, columns: list[str], rules: Rules) -> str:
    if name in _KEYS:
        return f"this key belongs higher up, directly under [{rules.section}]"
    if isinstance(value, str) and key(value) in columns:
        return f'the heading in the file stands on the right: {key(value)} = "{name}"'
    return unknown("column", name, columns)


def keys_for(kind: str) -> list[str]:
    """Return the keys that a kind of table has, beside its columns and units."""
    return [name for name in _KEYS if kind in _ONLY_FOR.get(name, [kind])]


def _checked(section: dict[str, Any], schema: Schema, rules: Rules) -> Rules:
    known = keys_for(rules.kind)
    values: dict[str, Any] = {}
    faults: list[InputError] = []
    for name, value in section.items():
        try:
            if name in _KEYS_BY_COLUMN:
                values[name] = _by_column(name, value, schema, rules, faults)
            elif name in known:
                values[name] = _KEYS[name](value)
            elif name in schema.columns:
                raise Unreadable(f"a column belongs under [{rules.section}.columns]")
            else:
                raise Unreadable(unknown("key", name, [*known, *_KEYS_BY_COLUMN]))
        except Unreadable as cause:
            faults.append(rules.error(name, cause))
    refuse_all(faults)
    rules = replace(rules, **values)
    for sheet in {*rules.skip_rows, *rules.keep_rows}:
        if both := rows_in(rules.skip_rows, sheet) & rows_in(rules.keep_rows, sheet):
            raise rules.error("keep_rows", f"row {min(both)} is in skip_rows too")
    if rules.start and rules.end and rules.end <= rules.start:
        raise rules.error("end", "must be later than start")
    return rules


def _toml_hint(text: str, error: tomllib.TOMLDecodeError) -> str:
    if "twice" in str(error) or "overwrite" in str(error):
        return "write each section once, and each key once under it"
    if re.search("[“”„«»]", text):
        return 'use straight quotation marks, as in equipment = "Component"'
    return 'a line is a [section] or key = value, with text in "quotation marks"'


def _refuse_misnamed(table: Path) -> None:
    """Notepad adds .txt to a name, and Windows hides the table's own ending."""
    right = rules_path(table)
    without_ending = rules_path(table.parent / table.stem)
    for wrong in (Path(f"{right}.txt"), without_ending, Path(f"{without_ending}.txt")):
        if wrong.is_file():
            raise InputError(f"{wrong.name} is not read under that name: rename it {right.name}")


def read_sections(table: Path) -> dict[str, dict[str, Any]]:
    """Return the sections of a table's rules file, unchecked, by names like failure_modes."""
    path = rules_path(table)
    if not table.is_file():
        return {}
    if not path.exists():
        _refuse_misnamed(table)
        return {}
    data = read_bytes(path)
    text = decode(data, Path(path.name)).text if data else ""
    # TOML has no bare key with a space, but a kind's name may have one.
    for kind in SCHEMAS:
        text = re.sub(rf"(?mi)^\s*?\[{kind}(?=[].])", lambda name: _joined(name[0]), text)
    try:
        content = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.name}: {error}; {_toml_hint(text, error)}") from None
    return _by_kind(content, path.name)


def _joined(opening: str) -> str:
    before, name = opening.split("[")
    return f"{before}[{key(name)}"


def _by_kind(content: dict[str, Any], file: str) -> dict[str, dict[str, Any]]:
    sections = {}
    for name, section in content.items():
        if not isinstance(section, dict) or name in _KEYS_BY_COLUMN:
            raise InputError(
                f"{file}: {name} must stand in the section of a kind of table, such as "
                "[failures], [equipment] or [failures.columns]"
            )
        if key(name) not in _SECTIONS:
            raise InputError(f"{file}: {unknown('section', name, _SECTIONS)}")
        if key(name) in sections:
            raise InputError(f"{file}: the section [{key(name)}] stands twice")
        sections[key(name)] = section
    return sections


def parse_rules(text: str, schema: Schema, empty: Rules) -> Rules:
    """Return the rules in valid TOML that is not saved yet."""
    return _checked(tomllib.loads(text).get(empty.section, {}), schema, empty)


def read_rules(table: Path, schema: Schema, kind: str) -> Rules:
    """Return what the file beside a table says of this kind of table, which may be nothing."""
    sections = read_sections(table)
    rules = Rules(rules_path(table).name, kind, sections=tuple(sections))
    return _checked(sections.get(rules.section, {}), schema, rules)
