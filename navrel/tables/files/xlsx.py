"""What the XML of an .xlsx workbook shows beside its values, which calamine leaves out."""

import posixpath
import string
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from navrel.tables.files.looks import SHEET_COLUMNS, Looks, Merge, Place
from navrel.tables.files.markup import Attributes, MarkupWalk

_TRUE = ("1", "true")
_STYLES = "xl/styles.xml"
_WORKBOOK = "xl/workbook.xml"
_LINKS = "xl/_rels/workbook.xml.rels"


def xlsx_looks(archive: ZipFile) -> dict[str, Looks]:
    """Return the looks of each worksheet, by its name."""
    # Programs differ in the case and the slashes of a part's name.
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def tree(part: str) -> Element:
        return fromstring(archive.read(parts[part]))

    styles = _read_styles(tree(_STYLES)) if _STYLES in parts else _Styles({}, set())
    workbook = tree(_WORKBOOK)
    worksheets = _worksheets_by_link(tree(_LINKS))
    looks = {}
    for sheet in workbook.iterfind(".//{*}sheet"):
        for attribute, link in sheet.items():
            if attribute.endswith("}id") and link in worksheets:
                walk = _SheetWalk(styles)
                walk.looks.uncalculated = _is_uncalculated(workbook)
                walk.walk(archive, parts[worksheets[link]])
                looks[sheet.attrib["name"]] = walk.looks
    return looks


class _Styles(NamedTuple):
    """The number formats that a workbook defines, and the styles that strike out, by number."""

    formats: dict[str | None, str]
    struck: set[str | None]


def _is_struck(font: Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val", "1") in _TRUE


def _read_styles(tree: Element) -> _Styles:
    codes = {
        number_format.get("numFmtId"): number_format.get("formatCode", "")
        for number_format in tree.iterfind("{*}numFmts/{*}numFmt")
    }
    fonts = enumerate(tree.iterfind("{*}fonts/{*}font"))
    struck_fonts = {str(number) for number, font in fonts if _is_struck(font)}
    styles = _Styles({}, set())
    for number, style in enumerate(tree.iterfind("{*}cellXfs/{*}xf")):
        if code := codes.get(style.get("numFmtId")):
            styles.formats[str(number)] = code
        if style.get("fontId") in struck_fonts:
            styles.struck.add(str(number))
    return styles


def _is_uncalculated(workbook: Element) -> bool:
    calculation = workbook.find("{*}calcPr")
    return calculation is not None and calculation.get("fullCalcOnLoad") in _TRUE


def _worksheets_by_link(links: Element) -> dict[str | None, str]:
    """Return the part that holds each worksheet, by the id of the workbook's link to it."""
    worksheets = {}
    for link in links:
        if link.get("Type", "").endswith("/worksheet"):
            path = posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))
            worksheets[link.get("Id")] = path.lower().removeprefix("/")
    return worksheets


def _place(reference: str) -> Place:
    """Read a cell's reference.

    >>> _place("AB3")
    Place(row=2, column=27)
    """
    letters = reference.rstrip(string.digits)
    row = int(reference.removeprefix(letters))
    column = 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return Place(row - 1, column - 1)


class _SheetWalk(MarkupWalk):
    """Gathers the `looks` of one worksheet. A row or cell with no reference follows the last."""

    def __init__(self, styles: _Styles) -> None:
        super().__init__()
        self.looks = Looks()
        self._styles = styles
        self._place = Place(-1, -1)
        self._cell: Attributes = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        match tag.rpartition(":")[2]:  # without any prefix
            case "c":
                self._start_cell(attributes)
            case "v" | "is":  # a value, or an inline string
                self._start_value()
            case "f":
                self._start_formula()
            case "row":
                self._start_row(attributes)
            case "col":
                self._start_columns(attributes)
            case "mergeCell":
                self._start_merge(attributes["ref"])

    def _start_row(self, attributes: Attributes) -> None:
        row = int(float(attributes["r"])) - 1 if "r" in attributes else self._place.row + 1
        self._place = Place(row, -1)
        if attributes.get("hidden") in _TRUE or attributes.get("ht") == "0":
            self.looks.hidden_rows.add(row)

    def _start_cell(self, attributes: Attributes) -> None:
        self._cell = attributes
        if "r" in attributes:
            self._place = _place(attributes["r"])
        else:
            self._place = Place(self._place.row, self._place.column + 1)

    def _start_value(self) -> None:
        self._extend_to_cell()
        place = self._place
        style = self._cell.get("s")
        if self._cell.get("t") == "e":
            self.keep_text(lambda error: self.looks.errors.setdefault(place, error))
        elif style in self._styles.formats:
            self.looks.formats[place] = self._styles.formats[style]
        if style in self._styles.struck:
            self.looks.struck.add(place)

    def _start_formula(self) -> None:
        self._extend_to_cell()
        place = self._place
        if self._cell.get("t") != "str":  # which is how a saved "" differs from no value
            self.keep_text(lambda formula: self.looks.formulas.setdefault(place, formula))

    def _extend_to_cell(self) -> None:
        self.looks.height = max(self.looks.height, self._place.row + 1)
        self.looks.width = max(self.looks.width, self._place.column + 1)

    def _start_columns(self, attributes: Attributes) -> None:
        if attributes.get("hidden") in _TRUE:
            first = max(int(attributes["min"]), 1)
            last = min(int(attributes["max"]), SHEET_COLUMNS)
            self.looks.hidden_columns.update(range(first - 1, last))

    def _start_merge(self, reference: str) -> None:
        if ":" in reference:
            first, last = reference.replace("$", "").split(":")
            self.looks.merges.append(Merge(*_place(first), *_place(last)))
