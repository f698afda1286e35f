"""The cells of known columns as texts, numbers, truths and dates."""

import datetime as dt
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import accumulate
from typing import Any

from navrel.tables.columns import Columns, Field
from navrel.tables.dates import ORDERS, from_serial, is_date, likely_orders, to_date
from navrel.tables.questions import MOST_FAULTS, Answer
from navrel.tables.units import HOURS_OR_YEARS, Unit, amount, converted, parse, target
from navrel.tables.values import (
    EITHER_MARK,
    PLAIN_NUMBER,
    Spoilt,
    Unreadable,
    as_text,
    decimal_mark,
    is_blank,
    quoted,
    tidy,
    to_number,
    to_truth,
    value_of,
)
from navrel.tables.words import listed, mentions, texts, words

Values = dict[str, list[Any]]  # by column; an empty cell is None

_UNITS_OFFERED = {
    "time": ["hours", "thousand hours", "minutes", "days", "months", "years"],
    "rate": ["per hour", "per thousand hours", "per million hours", "FIT", "per year"],
    "share": ["%", "fractions"],
}
_UKRAINIAN = re.compile(r"[іїєґ]|ння\b", re.IGNORECASE)
_RUSSIAN = re.compile("[ыэъё]", re.IGNORECASE)
_K_OF_N = re.compile(r"(\d+) ?(?:oo|of|out of|/|з|из|z) ?\d+", re.IGNORECASE)


def _names_another_unit(text: str) -> bool:
    """Return whether a text names a unit other than hours, as "all times in days" does."""
    found = ("", *words(text), "")
    for before, word, after in zip(found, found[1:], found[2:]):
        unit = parse((word,), "time")
        is_an_amount = before.isdigit() or after.isdigit() or (word,) in listed("units", "calendar")
        is_spelt_out = len(word) > len("min") or word == "kh"
        if unit and unit.size != 1 and is_spelt_out and not is_an_amount:
            return not word.isdigit() or bool(parse((word, after), "time")) or before == "x"
    return False


def _is_tidy(text: str) -> bool:
    return text.isascii() and text.isalnum()


def _without_dittos(cells: list[Any]) -> list[Any]:
    dittos = set(texts("cells", "ditto"))
    marks = {cell for cell in set(cells) if isinstance(cell, str) and cell.casefold() in dittos}
    if not marks:
        return cells
    return list(accumulate(cells, lambda above, cell: above if cell in marks else cell))


class Cells:
    """Converts the fields of `Columns`. Each different cell of a column is converted once."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._grid = columns.grid
        self._notes = columns.notes
        self._raw = {name: self._joined(field) for name, field in columns.fields.items()}
        self._asked: set[str] = set()
        self.currency = ""

    def _joined(self, field: Field) -> list[Any]:
        parts = [_without_dittos(self._grid.cells[place]) for place in field.places]
        if len(parts) == 1:
            return parts[0]
        joined = (
            " ".join(as_text(cell) for cell in row if not is_blank(cell)) for row in zip(*parts)
        )
        return [text or None for text in joined]

    def _ask_once(self, rule: str, text: str, *answers: Answer) -> None:
        if rule not in self._asked:
            self._asked.add(rule)
            self._notes.ask(text, *answers)

    def convert(self, name: str, read: Callable[[Any], Any], blanks: bool = False) -> list[Any]:
        """Apply `read` to a field's cells, the blank ones only if asked, and keep the faults."""
        cells = self._raw[name]
        results: dict[Any, Any] = {}
        causes = {}
        for cell in dict.fromkeys(cells):
            try:
                if isinstance(cell, Spoilt):
                    raise Unreadable(cell.cause)
                tidied = tidy(cell) if isinstance(cell, str) and not _is_tidy(cell) else cell
                is_empty = cell is None or (is_blank(tidied) and not blanks)
                results[cell] = None if is_empty else read(tidied)
            except Unreadable as cause:
                causes[cell] = cause
        for wrong, why in list(causes.items())[:MOST_FAULTS]:
            self._notes.fault(self._rows_of(cells, wrong), name, why)
        return [results.get(cell, float("nan")) for cell in cells]

    def _rows_of(self, cells: list[Any], wanted: Any) -> Iterable[int]:
        return (row for row, cell in zip(self._grid.rows, cells) if cell == wanted)

    def read(self, name: str) -> list[Any]:
        """Return a field's values, in its declared type and unit."""
        kind = self._columns.declared[name].kind
        if kind is str:
            return self._texts(name)
        if kind is bool:
            return self.convert(name, to_truth)
        if kind is dt.datetime:
            return self._dates(name)
        self._refuse_split_thousands(name)
        return self.convert(name, self.number_reader(name))

    def _texts(self, name: str) -> list[Any]:
        # A name such as "NA" or "Unknown" is a name.
        is_name = name in self._columns.schema.names or self._columns.declared[name].required
        return self.convert(name, as_text, blanks=is_name)

    def _dates(self, name: str) -> list[Any]:
        grid, place = self._grid, self._columns.fields[name].place
        cells = [cell for cell in dict.fromkeys(self._raw[name]) if not is_blank(cell)]
        # A second column of dates is written like the first, and may tell their order.
        others = [each for each in ("date", "start") if each != name and each in self._raw]
        cells += [cell for each in others for cell in set(self._raw[each]) if is_date(cell)]
        stated = self._notes.rules.dates
        orders = [stated] if stated else likely_orders(cells, grid.heading(place))
        readings = {order: [to_date(cell, order) for cell in cells] for order in orders}
        fewest = min(dates.count(None) for dates in readings.values())
        fitting = {
            tuple(each): order for order, each in readings.items() if each.count(None) == fewest
        }
        if len(fitting) > 1 and not fewest:
            example = next(cell for cell, *dates in zip(cells, *fitting) if len(set(dates)) > 1)
            answers = [
                Answer(f"{order}: {to_date(example, order):%d %B %Y}", {"dates": order})
                for order in ORDERS
                if order in fitting.values()
            ]
            self._ask_once("dates", f"How is the date {quoted(example)} written?", *answers)
        order = next(iter(fitting.values()))
        dates = dict(zip(cells, readings[order]))

        def read(cell: Any) -> dt.datetime:
            if date := dates.get(cell) or to_date(from_serial(cell), order):
                return date
            raise Unreadable(f"{quoted(cell)} is no date with the {order}; write it as 2026-03-25")

        return self.convert(name, read)

    def _refuse_split_thousands(self, name: str) -> None:
        """6,000 without quotation marks is two cells, of which the second shows it."""
        place = self._columns.fields[name].place
        if self._grid.delimiter != ",":
            return
        following = self._grid.cells[place + 1 : place + 2]
        is_unread = place + 1 in self._columns.unread()
        is_unheaded = is_unread and not self._grid.headings[place + 1]
        pattern = re.compile(r"\d+" if is_unheaded else r"0\d\d")
        for cells in following:
            for wrong in [cell for cell in set(cells) if cell and pattern.fullmatch(cell)][:1]:
                if is_unheaded or not is_unread:
                    cause = f"the next cell, {wrong}, looks like the end of this number; a number"
                    cause += " with a comma needs quotation marks"
                    self._notes.fault(self._rows_of(cells, wrong), name, cause)

    def _written_numbers(self, name: str) -> list[str]:
        """Return the numbers in a field's texts that have a point or a comma."""
        kind = target(self._columns.declared[name].unit).kind
        numbers = []
        for cell in dict.fromkeys(self._raw[name]):
            if isinstance(cell, str) and ("." in cell or "," in cell):
                with suppress(Unreadable):
                    numbers.append(str(amount(tidy(cell), kind)[0]))
        return numbers

    def _mark(self, name: str, example: str) -> str:
        """Return the decimal mark of a number like 1,250, by the other numbers, or else ask."""
        declared = self._columns.declared
        numeric = [each for each in self._raw if declared[each].kind in (int, float)]
        for names in ([name], numeric):
            marks = {decimal_mark(each) for one in names for each in self._written_numbers(one)}
            if len(proven := marks & {".", ","}) == 1:
                return str(proven.pop())
        own = [each for each in self._written_numbers(name) if decimal_mark(each) == EITHER_MARK]
        is_rounded = any(each.endswith("0") and "." in each for each in own)
        if self._grid.delimiter == "," and not is_rounded:
            return "."  # where commas divide the cells, they are no decimal marks
        self._ask_once(
            "decimal_mark",
            f"In {self._grid.named(self._columns.fields[name].place)}, how much is {example}?",
            *(Answer(f"{to_number(example, mark):g}", {"decimal_mark": mark}) for mark in ".,"),
        )
        return "."

    def _resolved(self, unit: Unit) -> Unit:
        """Read "год" by the language of the headings, if that shows."""
        if unit.base != HOURS_OR_YEARS:
            return unit
        header = " ".join([*map(" ".join, self._grid.headings), *self._grid.remarks])
        if _UKRAINIAN.search(header):
            return unit._replace(base="hours")
        return unit._replace(base="years") if _RUSSIAN.search(header) else unit

    def _other_texts(self) -> list[str]:
        grid = self._grid
        unread = self._columns.unread()
        cells = [cell for place in unread for cell in grid.sample(place)]
        cells += [grid.heading(place) for place in unread if not grid.sample(place)]
        read = [grid.headings[field.place] for field in self._columns.fields.values()]
        found = [*grid.remarks, *(part for heading in read for part in heading), *cells]
        return [text for text in found if isinstance(text, str)]

    def _doubt_of_unit(self, name: str, unit: Unit | None) -> str | None:
        """Return what puts the unit of bare numbers in doubt, perhaps ""; None if it is known."""
        field, column = self._columns.fields[name], self._columns.declared[name]
        kind = target(column.unit).kind
        if kind == "share" and unit:
            are_small = all((value_of(cell) or 0) <= 1 for cell in self._raw[name])
            return " None is above 1." if are_small else None
        if unit and unit.base:
            return "" if unit.base == HOURS_OR_YEARS else None
        is_documented = field.exact and name not in self._columns.schema.aids
        if kind not in ("time", "rate") or column.unit_implied or is_documented:
            return None
        if not mentions(words(self._grid.heading(field.place)), "units", "in_hours"):
            return ""
        other = next(filter(_names_another_unit, self._other_texts()), None)
        return f" The sheet says {quoted(other)}." if other and not unit else None

    def _bare_unit(self, name: str) -> Unit | None:
        """Return the unit of a field's bare numbers: from a rule or the heading, or else ask."""
        field = self._columns.fields[name]
        kind = target(self._columns.declared[name].unit).kind
        if name in self._notes.rules.units:
            return parse(words(self._notes.rules.units[name]), kind)
        if kind == "time" and mentions(words(self._grid.heading(field.place)), "units", "foreign"):
            raise Unreadable(f"{self._grid.named(field.place)} is counted in no unit of time")
        unit = self._resolved(field.unit) if field.unit else None
        why = self._doubt_of_unit(name, unit)
        if why is None:
            return unit
        self._ask_unit(name, why)
        return None

    def _ask_unit(self, name: str, why: str) -> None:
        place = self._columns.fields[name].place
        kind = target(self._columns.declared[name].unit).kind
        answers = [Answer(unit, {"units": {name: unit}}) for unit in _UNITS_OFFERED[kind]]
        for other in self._columns.unread():
            cells = self._grid.sample(other)
            if cells and all(parse(words(as_text(cell)), kind) for cell in cells):
                joined = {"columns": {name: [self._grid.source(place), self._grid.source(other)]}}
                answers.insert(0, Answer(f"each in that of {self._grid.named(other)}", joined))
        self._notes.ask(
            f"In which unit are the numbers of {self._grid.named(place)}?{why}", *answers
        )

    def number_reader(self, name: str) -> Callable[[Any], float]:
        """Return what reads a field's cells. It asks about a mark or a unit once one is needed."""
        column = self._columns.declared[name]
        wanted = target(column.unit)
        known: dict[str, Any] = {"mark": self._notes.rules.decimal_mark}
        percent = wanted.kind in ("share", "")

        def bare_unit() -> Unit | None:
            if "unit" not in known:
                known["unit"] = self._bare_unit(name)
            return known["unit"]

        def read(cell: Any) -> float:
            if isinstance(cell, str) and PLAIN_NUMBER.fullmatch(cell):
                cell = float(cell)
            elif name == "required" and (k_of_n := _K_OF_N.fullmatch(str(cell))):
                cell = k_of_n[1]
            number, own = amount(cell, "share" if wanted.kind == "" else wanted.kind)
            if isinstance(number, str):
                if decimal_mark(number) == EITHER_MARK and not known["mark"]:
                    known["mark"] = self._mark(name, number)
                own = Unit("share", "fractions") if number.endswith("%") else own
                number = to_number(number, known["mark"], percent)
            unit = self._unit_in_force(own, bare_unit)
            if unit and unit.kind == "money":
                self._keep_currency(unit.base, cell)
            return column.limits.check(converted(number, unit, wanted), column.kind is int)

        return read

    def _unit_in_force(self, own: Unit | None, bare_unit: Callable[[], Unit | None]) -> Unit | None:
        """A cell's own unit comes first. A mere multiple, as in "5 k", is of the heading's."""
        if own and own.base:
            return self._resolved(own)
        bare = bare_unit()
        if own and bare and own.size != bare.size:
            return bare._replace(times=own.times)
        return own or bare

    def _keep_currency(self, currency: str, cell: Any) -> None:
        self.currency = self.currency or currency
        if currency and currency != self.currency:
            raise Unreadable(f"{quoted(cell)} is in another currency than {self.currency}; use one")
