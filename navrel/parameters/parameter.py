"""One declared parameter, and the conversion of what a user gives for it."""

import csv
import json
import numbers
import re
from dataclasses import dataclass, field
from typing import Any

from navrel.tables.units import quantity, target
from navrel.tables.values import Limits, Unreadable, key, quoted, tidy, to_number, to_truth

_WORDS_FOR_NOTHING = {"", "none", "null", "~"}
_MAX_ITEMS = 1000

_NAME_OF_MONEY = re.compile("cost|budget|price")
_ONLY_DIGITS = re.compile(r"[0-9]{1,30}")
_ONE_FRACTION = re.compile(r"\d+,\d+%?")
# Neither takes the space of "80 %" for a gap between two items.
_COMMA_OR_SPACE = re.compile(r" ?, ?| (?!%)")
_SPACE_AFTER_ANY_COMMA = re.compile(r",? (?!%)")


@dataclass(frozen=True)
class Parameter:
    """A line of a parameters cell. `table` is the kind of table it names: "" for a free one."""

    name: str
    default: Any
    kind: str
    meaning: str = ""
    unit: str = ""
    limits: Limits = field(default_factory=Limits)
    choices: tuple[str, ...] = ()
    table: str | None = None
    optional: bool = False

    @property
    def _is_whole(self) -> bool:
        return self.kind in ("int", "list[int]")

    @property
    def takes_percent(self) -> bool:
        """Whether 85% may be given: for a share, or for a number of which nothing is declared."""
        if self._is_whole:
            return False
        undeclared = self.limits == Limits() and not self.unit
        return self.limits.high <= 1 or undeclared

    @property
    def measure(self) -> str:
        """The unit that a number given in another is converted to, as a column declares it."""
        if self.unit:
            return self.unit
        if _NAME_OF_MONEY.search(self.name):
            return "money"
        if self._is_whole:
            return "pcs"
        return "share" if self.takes_percent else ""

    def describe(self) -> str:
        """Return the meaning and what is allowed, for `navrel list`."""
        parts = [self.meaning, str(self.limits)]
        if self.choices:
            parts.append(f"one of {', '.join(self.choices)}")
        if self.table is not None:
            parts.append(f"a table of {self.table}" if self.table else "a table")
        return "; ".join(part for part in parts if part)

    def convert(self, value: Any) -> Any:
        """Return `value` as plain JSON of the declared type, or raise Unreadable."""
        if hasattr(value, "tolist"):  # a NumPy number or array
            value = value.tolist()
        if self.optional and _means_nothing(value):
            return None
        if value is None:
            raise Unreadable("a value is needed")
        match self.kind:
            case "int" | "float":
                return self._number(value)
            case "list[int]" | "list[float]":
                return [self._number(item) for item in self._items(value)]
            case "list[str]":
                return _texts(value)
            case "bool":
                return to_truth(value)
            case "str":
                return self._text(value)
        return self._structure(value)

    def _number(self, value: Any) -> float:
        if isinstance(value, str):
            value = self._number_in_text(tidy(value))
        elif isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise Unreadable(f"{quoted(value)} is not a number")
        return self.limits.check(value, self._is_whole)

    def _number_in_text(self, text: str) -> float:
        if self._is_whole and _ONLY_DIGITS.fullmatch(text):
            return int(text)  # exact, even for a long seed
        mark = None if "," in text else "."  # 1.250 is a fraction, and 1,250 is refused
        return quantity(text, target(self.measure), mark, self.takes_percent)

    def _items(self, value: Any) -> list[Any]:
        if isinstance(value, str):
            items = [item.strip("'\" ") for item in self._split(tidy(value))]
        elif isinstance(value, list | tuple):
            items = list(value)
        else:
            items = [value]
        if not 1 <= len(items) <= _MAX_ITEMS:
            raise Unreadable(f"needs 1 to {_MAX_ITEMS} values, not {len(items)}")
        return items

    def _split(self, text: str) -> list[str]:
        """Split a typed list of numbers, in which a comma may be a decimal mark."""
        inside = text.strip("[]() ")
        if not inside:
            return []
        if ";" in inside:  # 0,9; 0,8
            return inside.split(";")
        if "." in inside or self._is_whole:  # 0.9,0.8 or 2,3
            return _COMMA_OR_SPACE.split(inside)
        if " " in inside:  # 0,9, 0,8
            return _SPACE_AFTER_ANY_COMMA.split(inside)
        if _ONE_FRACTION.fullmatch(text):  # 0,9, but not [0,9]
            return [text]
        return inside.split(",")

    def _text(self, value: Any) -> str:
        is_structure = isinstance(value, list | tuple | dict)
        if self.table is not None and (is_structure or value == ""):
            raise Unreadable(f"{quoted(value)} is not a file name")
        if is_structure:
            raise Unreadable(f"{quoted(value)} is not text")
        if not self.choices:
            return str(value)
        for choice in self.choices:
            if key(choice) == key(value):
                return choice
        raise Unreadable(f"{quoted(value)} is not one of {', '.join(self.choices)}")

    def _structure(self, value: Any) -> Any:
        """Read a list of words, a mapping, or a value of no declared type."""
        if isinstance(value, str):
            value = _interpret(value)
        if self.kind == "list" and not isinstance(value, list | tuple):
            raise Unreadable(f"{quoted(value)} is not a list")
        if self.kind == "dict" and not isinstance(value, dict):
            raise Unreadable(f"{quoted(value)} is not a dict")
        return json.loads(json.dumps(value, default=str))


def _texts(value: Any) -> list[str]:
    """Read names, which commas divide, or semicolons if there are any."""
    if isinstance(value, str):
        inside = tidy(value).removeprefix("[").removesuffix("]")
        delimiter = ";" if ";" in inside else ","
        value = next(csv.reader([inside], delimiter=delimiter, skipinitialspace=True))
        value = [item.strip("' ") for item in value]
    return [str(item) for item in (value if isinstance(value, list | tuple) else [value])]


def _means_nothing(value: Any) -> bool:
    if isinstance(value, str):
        return key(value) in _WORDS_FOR_NOTHING
    return value is None


def _interpret(text: str) -> Any:
    """Read text as YAML would, but with 1e-5 and 0,5 as numbers."""
    import yaml  # here, as most commands need none

    try:
        return _with_numbers(yaml.safe_load(text))
    except yaml.YAMLError:
        return text


def _with_numbers(value: Any) -> Any:
    if isinstance(value, list):
        return [_with_numbers(item) for item in value]
    if isinstance(value, dict):
        return {name: _with_numbers(item) for name, item in value.items()}
    if not isinstance(value, str):
        return value
    try:
        return to_number(value)
    except Unreadable:
        return value
