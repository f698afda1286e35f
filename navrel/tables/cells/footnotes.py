"""Find the units that a title or a footnote gives to columns whose headings have none."""

import re
from typing import NamedTuple

from navrel.tables.grid import Grid
from navrel.tables.headings.parts import parts_of
from navrel.tables.lexicon.units import Unit, parse
from navrel.tables.lexicon.values import as_text
from navrel.tables.lexicon.vocabulary import Tokens, is_entry
from navrel.tables.plan import Field, Plan, Reason

_QUANTITIES = ("time", "rate", "money", "mass")
_BEFORE_A_UNIT = ("in", "are", "is", "в", "у", "w")  # "All times in days"
_BEFORE_A_RATE = ("per", "на", "na")  # but also "inspected twice per year"
_SIGN = r"\*+|[†‡]|[¹²³⁴-⁹]|(?<!\d)\d(?=[)\]])"
_SIGN_OF_HEADING = re.compile(_SIGN)
_SIGN_OF_FOOTNOTE = re.compile(rf"[(\[]?({_SIGN})[)\]⁾]?")
_END_OF_CLAUSE = re.compile(r"=|\.\s+(?=[A-ZА-ЯІЇЄ])| and ")


class Footnote(NamedTuple):
    """Some words outside the table, and the unit that they give."""

    text: str
    unit: Unit


def _texts_outside(grid: Grid, plan: Plan) -> list[str]:
    texts = [grid.title]
    for at, row in enumerate(grid.rows):
        if row in plan.left_out and plan.left_out[row].reason in (Reason.REMARK, Reason.SECTION):
            cells = [column[at] for column in grid.cells.values() if column[at] is not None]
            texts.append(" ".join(map(as_text, cells)))
    return texts


def _name(field: Field) -> set[str]:
    """Return the words of a heading before any bracket or sign."""
    parts = parts_of((field.heading,))
    return {word for word in parts[0] if word.isalpha()} if parts else set()


def _named_in(text: Tokens, fields: list[Field]) -> list[Field]:
    return [field for field in fields if _name(field) and _name(field) <= set(text)]


def _unit_in(clause: Tokens, field: Field, is_tied: bool) -> Unit | None:
    """Return the unit that a clause is, or that follows a word such as "in".

    A clause that `is_tied` to the column, by its name or a sign, is taken more readily.
    """
    left_out = _name(field)
    rest = tuple(
        word
        for word in clause
        if word not in left_out and not is_entry(word, "units", "other", "qualifiers")
    )
    quantity = field.wanted.kind
    if unit := parse(rest, quantity):
        return unit
    for start, word in enumerate(rest):
        opens_rate = is_tied and quantity == "rate" and word in _BEFORE_A_RATE
        if word not in _BEFORE_A_UNIT and not opens_rate:
            continue
        for stop in range(len(rest), start + 1, -1):
            is_dated = stop < len(rest) and rest[stop].isdigit()  # "in week 12"
            unit = parse(rest[start:stop], quantity) or parse(rest[start + 1 : stop], quantity)
            if unit and not is_dated:
                return unit
    return None


def _units_given(text: str, fields: list[Field]) -> dict[str, Footnote]:
    """A clause is about the columns that it names, or that bear its sign, or else about all."""
    body = text
    signed = []
    if sign := _SIGN_OF_FOOTNOTE.match(text):
        body = text[sign.end() :]
        signed = [field for field in fields if sign[1] in _SIGN_OF_HEADING.findall(field.heading)]
    subjects = signed
    given = {}
    for clause in parts_of(tuple(_END_OF_CLAUSE.split(body))):
        subjects = _named_in(clause, fields) or subjects
        for field in subjects or fields:
            unit = _unit_in(clause, field, is_tied=bool(subjects))
            # "In thousands" alone could be about anything, unless it is tied to a column.
            if unit and (unit.base or subjects or len(fields) == 1):
                given[field.name] = Footnote(text, unit)
    return given


def unit_in_remark(text: str, field: Field) -> Unit | None:
    """Return the unit that a remark gives a number in its row: "years", or "MTBF in years"."""
    for clause in parts_of((text,)):
        if _named_in(clause, [field]):
            unit = _unit_in(clause, field, is_tied=True)
        else:
            rest = tuple(word for word in clause if word not in _BEFORE_A_UNIT)
            is_whole_remark = len(parts_of((text,))) == 1 and all(map(str.isalpha, rest))
            unit = parse(rest, field.wanted.kind) if is_whole_remark else None
        if unit and unit.base:
            return unit
    return None


def units_in_footnotes(grid: Grid, plan: Plan) -> dict[str, Footnote]:
    """Return, by column, the words above or below a table that give it a unit."""
    fields = [field for field in plan.fields.values() if field.wanted.kind in _QUANTITIES]
    given: dict[str, Footnote] = {}
    for text in _texts_outside(grid, plan):
        given |= _units_given(text, fields)
    return given
