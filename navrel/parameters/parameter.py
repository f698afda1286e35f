"""One declared parameter, and the conversion of what a user gives for it."""

import json
import numbers
import re
from dataclasses import dataclass, field
from typing import Any

from navrel.tables.lexicon.amounts import amount, convert
from navrel.tables.lexicon.units import HOURS_OR_YEARS, target
from navrel.tables.lexicon.values import Limits, Unreadable, key, quoted, tidy, to_number, to_truth

_NOTHING = {"", "none", "null", "~"}
_MAX_ITEMS = 1000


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
    def takes_percent(self) -> bool:
        free = self.limits == Limits() and not self.unit
        return "int" not in self.kind and (self.limits.high <= 1 or free)

    @property
    def measure(self) -> str:
        """The unit that a number given in another is converted to, as a column declares it."""
        if self.unit:
            return self.unit
        if re.search("cost|budget|price", self.name):
            return "money"
        return "share" if self.takes_percent else "pcs" if "int" in self.kind else ""

    def describe(self) -> str:
        """Return the meaning and what is allowed, for `navrel list`."""
        table = (
            "" if self.table is None else f"a table of {self.table}" if self.table else "a table"
        )
        choices = f"one of {', '.join(self.choices)}" if self.choices else ""
        return "; ".join(filter(None, [self.meaning, str(self.limits), choices, table]))

    def convert(self, value: Any, mark: str | None = "") -> Any:
        """Return `value` as plain JSON of the declared type, or raise Unreadable.

        `mark` is the decimal mark of the table that the value comes from, or None if the table
        leaves it open. Outside a table, 1.250 is a fraction and 1,250 is refused.
        """
        if hasattr(value, "tolist"):  # a NumPy number or array
            value = value.tolist()
        if self.optional and (value is None or (isinstance(value, str) and key(value) in _NOTHING)):
            return None
        if value is None:
            raise Unreadable("a value is needed")
        if self.kind in ("int", "float"):
            return self._number(value, mark)
        if self.kind in ("list[int]", "list[float]"):
            return [self._number(item, mark) for item in self._items(value)]
        if self.kind == "bool":
            return to_truth(value)
        return self._text(value) if self.kind == "str" else self._structure(value)

    def _number(self, value: Any, mark: str | None) -> float:
        whole = "int" in self.kind
        if isinstance(value, str):
            text = tidy(value)
            if whole and re.fullmatch(r"[0-9]{1,30}", text):
                value = int(text)  # exact, even for a long seed
            else:
                wanted = target(self.measure)
                given = amount(text, wanted.kind)
                if given.unit and given.unit.base == HOURS_OR_YEARS:
                    raise Unreadable(f"{quoted(text)} may be hours or years: write h or years")
                if mark == "":
                    mark = None if "," in text else "."
                value = convert(given, wanted, mark, percent=self.takes_percent)
        elif isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise Unreadable(f"{quoted(value)} is not a number")
        return self.limits.check(value, whole)

    def _items(self, value: Any) -> list[Any]:
        if isinstance(value, str):
            text = tidy(value)
            bare = text.strip("[]() ")
            one_fraction = (
                self.kind == "list[float]" and bare == text and re.fullmatch(r"\d+,\d+%?", bare)
            )
            # Where semicolons or spaces divide the items, a comma inside one is a decimal comma.
            if ";" in bare:
                value = bare.split(";")
            elif "." in bare or self.kind == "list[int]":
                value = re.split(r" ?, ?| (?!%)", bare)
            else:
                value = re.split(r",? (?!%)" if " " in bare or one_fraction else ",", bare)
            value = [item.strip("'\" ") for item in value] if bare else []
        items = list(value) if isinstance(value, list | tuple) else [value]
        if not 1 <= len(items) <= _MAX_ITEMS:
            raise Unreadable(f"needs 1 to {_MAX_ITEMS} values, not {len(items)}")
        return items

    def _text(self, value: Any) -> str:
        if isinstance(value, list | tuple | dict) or (self.table is not None and value == ""):
            raise Unreadable(
                f"{quoted(value)} is not {'text' if self.table is None else 'a file name'}"
            )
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
        wanted = {"list": list | tuple, "dict": dict}.get(self.kind)
        if wanted and not isinstance(value, wanted):
            raise Unreadable(f"{quoted(value)} is not a {self.kind}")
        return json.loads(json.dumps(value, default=str))


def _interpret(text: str) -> Any:
    """Read text as YAML would, but with 1e-5 and 0,5 as numbers."""
    import yaml

    def with_numbers(value: Any) -> Any:
        if isinstance(value, list):
            return [with_numbers(item) for item in value]
        if isinstance(value, dict):
            return {name: with_numbers(item) for name, item in value.items()}
        try:
            return to_number(value) if isinstance(value, str) else value
        except Unreadable:
            return value

    try:
        return with_numbers(yaml.safe_load(text))
    except yaml.YAMLError:
        return text
