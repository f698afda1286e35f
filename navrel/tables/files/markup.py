"""What the XML of an .xlsx or .ods sheet shows beside its values, which calamine leaves out."""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import fromstring
from xml.parsers import expat
from zipfile import ZipFile

from navrel.tables.files.sheets import MAX_CELLS
from navrel.tables.lexicon.units import parse
from navrel.tables.lexicon.vocabulary import words

_LAST_ROW, _LAST_COLUMN = 2**20, 2**14
_YES = ("1", "true")

Place = tuple[int, int]  # row and column, from 0
Attributes = dict[str, str]


class Merge(NamedTuple):
    """The first and last rows and columns of a merged cell, from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Looks:
    """A sheet's extent, and all that a person sees in it besides the values."""

    height: int = 0
    width: int = 0
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    errors: dict[Place, str] = field(default_factory=dict)
    formulas: dict[Place, str] = field(default_factory=dict)
    units: dict[Place, str] = field(default_factory=dict)


def shown_unit(text: str) -> str:
    """Return text that stands beside a number, if it is a unit that could change its meaning."""
    units = (parse(words(text), kind) for kind in ("time", "rate", "mass"))
    return text.strip() if any(unit and unit.base for unit in units) else ""


def format_unit(code: str) -> str:
    """Return the unit that a number format such as `0 "days"` shows."""
    match = re.match(r'[#0,. ]*[#0]((?:"[^"]*"|\\.| )+)(;|$)', code)
    return shown_unit(re.sub(r'["\\]', "", match[1])) if match else ""


@cache
def _column(letters: str) -> int:
    return sum((ord(c) - 64) * 26**n for n, c in enumerate(reversed(letters.upper()))) - 1


def _place(reference: str) -> Place:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


class _Walk:
    """One pass over the XML, which keeps an element's text only on request."""

    def __init__(self) -> None:
        self.row = self.column = -1
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True

    def keep_text(self, take: Callable[[str], object]) -> None:
        pieces: list[str] = []

        def end(_: str) -> None:
            self.parser.CharacterDataHandler = self.parser.EndElementHandler = None
            take("".join(pieces))

        self.parser.CharacterDataHandler, self.parser.EndElementHandler = pieces.append, end

    def over(self, archive: ZipFile, part: str, start: Callable[[str, Attributes], None]) -> None:
        self.parser.StartElementHandler = start
        with archive.open(part) as stream:
            while block := stream.read(2**20):
                self.parser.Parse(block)


def _xlsx_sheet(archive: ZipFile, part: str, units: dict[str, str]) -> Looks:
    looks, walk = Looks(), _Walk()
    cell: Attributes = {}

    def start(tag: str, given: Attributes) -> None:
        nonlocal cell
        tag = tag.rpartition(":")[2]
        if tag == "c":
            cell = given
            walk.row, walk.column = (
                _place(given["r"]) if "r" in given else (walk.row, walk.column + 1)
            )
        elif tag in ("v", "is", "f"):
            place = walk.row, walk.column
            if walk.row >= looks.height:
                looks.height = walk.row + 1
            if walk.column >= looks.width:
                looks.width = walk.column + 1
            if tag == "f":
                if cell.get("t") != "str":  # which is how a saved "" differs from no value
                    walk.keep_text(lambda text: looks.formulas.setdefault(place, text))
            elif cell.get("t") == "e":
                walk.keep_text(lambda text: looks.errors.setdefault(place, text))
            elif units and cell.get("s") in units:
                looks.units[place] = units[cell["s"]]
        elif tag == "row":
            walk.row, walk.column = int(float(given.get("r", walk.row + 2))) - 1, -1
            if given.get("hidden") in _YES or given.get("ht") == "0":
                looks.hidden_rows.add(walk.row)
        elif tag == "col" and given.get("hidden") in _YES:
            last = min(int(given["max"]), _LAST_COLUMN)
            looks.hidden_columns.update(range(max(int(given["min"]), 1) - 1, last))
        elif tag == "mergeCell" and ":" in given["ref"]:
            first, last_cell = given["ref"].replace("$", "").split(":")
            looks.merges.append(Merge(*_place(first), *_place(last_cell)))

    walk.over(archive, part, start)
    return looks


def xlsx_looks(archive: ZipFile) -> dict[str, Looks]:
    """Return the looks of each worksheet of an .xlsx workbook, by its name."""
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    units = {}
    if "xl/styles.xml" in parts:
        styles = fromstring(archive.read(parts["xl/styles.xml"]))
        shown = {
            each.get("numFmtId"): format_unit(each.get("formatCode", ""))
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            if unit := shown.get(style.get("numFmtId")):
                units[str(number)] = unit
    links = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lower()
        for link in fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
        if link.get("Type", "").endswith("/worksheet")
    }
    return {
        sheet.attrib["name"]: _xlsx_sheet(archive, parts[links[value][1:]], units)
        for sheet in fromstring(archive.read(parts["xl/workbook.xml"])).iterfind(".//{*}sheet")
        for name, value in sheet.items()
        if name.endswith("}id") and value in links
    }


def ods_looks(archive: ZipFile) -> dict[str, Looks]:
    """Return the looks of each sheet of an .ods workbook, by its name."""
    sheets: dict[str, Looks] = {}
    looks, walk = Looks(), _Walk()
    rows = columns = 0  # how often the present row and cell are repeated
    cell: Attributes = {}

    def note_text(text: str) -> None:
        error = cell.get("calcext:value-type") == "error" or text.startswith(("#", "Err:"))
        found = text if error else shown_unit(text.lstrip("0123456789.,'-\xa0\u202f "))
        if found and looks.height * looks.width <= MAX_CELLS:
            for row in range(walk.row, walk.row + rows):
                for column in range(walk.column, walk.column + columns):
                    (looks.errors if error else looks.units)[row, column] = found

    def start(tag: str, given: Attributes) -> None:
        nonlocal looks, rows, columns, cell
        hidden = given.get("table:visibility", "visible") != "visible"
        if tag in ("table:table-cell", "table:covered-table-cell", "table:table-column"):
            walk.column += columns
            cell, columns = given, int(given.get("table:number-columns-repeated", 1))
            row, column = walk.row, walk.column
            if hidden:
                looks.hidden_columns.update(range(column, min(column + columns, _LAST_COLUMN)))
            if "office:value-type" in given or "table:formula" in given:
                looks.height, looks.width = row + rows, max(looks.width, column + columns)
            down, across = (
                int(given.get(f"table:number-{x}-spanned", 1)) for x in ("rows", "columns")
            )
            if down * across > 1:
                looks.merges.append(Merge(row, column, row + down - 1, column + across - 1))
        elif tag == "text:p":
            if "table:formula" in cell or cell.get("office:value-type") == "float":
                walk.keep_text(note_text)
        elif tag == "table:table-row":
            walk.row, walk.column, columns = walk.row + rows, 0, 0
            rows = int(given.get("table:number-rows-repeated", 1))
            if hidden:
                looks.hidden_rows.update(range(walk.row, min(walk.row + rows, _LAST_ROW)))
        elif tag == "table:table":
            looks = sheets[given.get("table:name", "")] = Looks()
            walk.row = walk.column = rows = columns = 0

    walk.over(archive, "content.xml", start)
    return sheets
