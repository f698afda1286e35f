"""What the XML of an .ods workbook shows beside its values, which calamine leaves out."""

import re
from itertools import product
from zipfile import ZipFile

from navrel.tables.files.looks import SHEET_COLUMNS, SHEET_ROWS, Looks, Merge, Place
from navrel.tables.files.markup import Attributes, MarkupWalk
from navrel.tables.files.number_formats import Shown
from navrel.tables.files.sheets import MAX_CELLS

CONTENT = "content.xml"  # the part that holds every sheet

_STYLES = "styles.xml"  # the part that holds the named styles
_NUMBER = re.compile(r"-?\d(?:[\d.,'\s]*\d)?(?:[eE][+-]\d+)?")
_NUMBER_TYPES = ("float", "currency")


def ods_looks(archive: ZipFile) -> dict[str, Looks]:
    """Return the looks of each sheet, by its name."""
    styles = _StyleWalk()
    if _STYLES in archive.namelist():
        styles.walk(archive, _STYLES)
    walk = _ContentWalk(styles)
    walk.walk(archive, CONTENT)
    return walk.sheets


def _is_hidden(attributes: Attributes) -> bool:
    return attributes.get("table:visibility", "visible") != "visible"


def _next_run(last: range, repeats: str) -> range:
    return range(last.stop, last.stop + int(repeats))


class _StyleWalk(MarkupWalk):
    """Gathers, by name, the styles that are `struck` out, and the `scales` of styles."""

    def __init__(self) -> None:
        super().__init__()
        self.struck: set[str] = set()
        self.scales: dict[str, float] = {}
        self._name = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "style:style" or (tag.startswith("number:") and tag.endswith("-style")):
            self._name = attributes.get("style:name", "")
        if attributes.get("style:parent-style-name") in self.struck:
            self.struck.add(self._name)
        if line := attributes.get("style:text-line-through-style"):
            self.struck.discard(self._name)
            if line != "none":
                self.struck.add(self._name)
        if factor := float(attributes.get("number:display-factor", "0")):
            self.scales[self._name] = factor
        for link in ("style:parent-style-name", "style:data-style-name", "style:apply-style-name"):
            if attributes.get(link) in self.scales:
                self.scales[self._name] = self.scales[attributes[link]]


class _ContentWalk(MarkupWalk):
    """Gathers the looks of all `sheets`. One element may stand for a run of rows or of columns."""

    def __init__(self, styles: _StyleWalk) -> None:
        super().__init__()
        self._styles = styles
        self._column_styles: dict[int, str] = {}
        self._row_style = ""
        self.sheets: dict[str, Looks] = {}
        self._looks = Looks()
        self._rows = range(0)
        self._columns = range(0)
        self._cell: Attributes = {}
        self._in_comment = False

    def start(self, tag: str, attributes: Attributes) -> None:
        match tag:
            case "table:table-cell" | "table:covered-table-cell":
                self._start_cells(attributes)
            case "text:p":
                self._start_paragraph()
            case "office:annotation":
                self._skip_comment()
            case "table:table-row":
                self._start_rows(attributes)
            case "table:table-column":
                self._start_columns(attributes)
                self._style_columns(attributes.get("table:default-cell-style-name", ""))
            case "table:table":
                self._start_sheet(attributes.get("table:name", ""))
            case _ if not self.sheets:  # the styles come before the first sheet
                self._styles.start(tag, attributes)

    def _start_sheet(self, name: str) -> None:
        self._looks = Looks()
        self.sheets[name] = self._looks
        self._column_styles = {}
        self._rows = range(0)
        self._columns = range(0)

    def _start_rows(self, attributes: Attributes) -> None:
        rows = _next_run(self._rows, attributes.get("table:number-rows-repeated", "1"))
        self._rows = rows
        self._row_style = attributes.get("table:default-cell-style-name", "")
        self._columns = range(0)
        if _is_hidden(attributes):
            self._looks.hidden_rows.update(range(rows.start, min(rows.stop, SHEET_ROWS)))

    def _start_columns(self, attributes: Attributes) -> None:
        columns = _next_run(self._columns, attributes.get("table:number-columns-repeated", "1"))
        self._columns = columns
        if _is_hidden(attributes):
            hidden = range(columns.start, min(columns.stop, SHEET_COLUMNS))
            self._looks.hidden_columns.update(hidden)

    def _style_columns(self, style: str) -> None:
        if style in self._styles.struck or style in self._styles.scales:
            columns = range(self._columns.start, min(self._columns.stop, SHEET_COLUMNS))
            self._column_styles.update(dict.fromkeys(columns, style))

    def _start_cells(self, attributes: Attributes) -> None:
        self._start_columns(attributes)
        self._cell = attributes
        self._in_comment = False
        if "office:value-type" in attributes or "table:formula" in attributes:
            self._looks.height = self._rows.stop
            self._looks.width = max(self._looks.width, self._columns.stop)
        down = int(attributes.get("table:number-rows-spanned", "1"))
        across = int(attributes.get("table:number-columns-spanned", "1"))
        if down * across > 1:
            top = self._rows.start
            left = self._columns.start
            self._looks.merges.append(Merge(top, left, top + down - 1, left + across - 1))

    def _skip_comment(self) -> None:
        def end_comment(text: str) -> None:
            self._in_comment = False

        self._in_comment = True
        self.keep_text(end_comment, until="office:annotation")

    def _start_paragraph(self) -> None:
        if self._in_comment:
            return
        if "table:formula" in self._cell or self._cell.get("office:value-type") in _NUMBER_TYPES:
            self.keep_text(self._take_shown_text, until="text:p")
        if self._styles.struck:
            places = self._places()
            self._looks.struck.update(at for at in places if self._style(at) in self._styles.struck)

    def _take_shown_text(self, text: str) -> None:
        """Keep the error that a cell shows, or what it shows beside its number."""
        text = text.strip()
        if self._cell.get("calcext:value-type") == "error" or text.startswith(("#", "Err:")):
            self._looks.errors.update(dict.fromkeys(self._places(), text))
        elif self._cell.get("office:value-type") in _NUMBER_TYPES:
            self._take_number(" ".join(_NUMBER.sub(" ", text, count=1).split()))

    def _take_number(self, beside: str) -> None:
        currency = self._cell.get("office:currency", "")
        for place in self._places():
            scale = self._styles.scales.get(self._style(place), 1)
            if beside or scale != 1:
                self._looks.formats[place] = Shown(beside, scale, currency)
            if formula := self._cell.get("table:formula"):
                self._looks.formulas[place] = formula

    def _style(self, place: Place) -> str:
        own = self._cell.get("table:style-name")
        return own or self._row_style or self._column_styles.get(place.column, "")

    def _places(self) -> list[Place]:
        """Return the places of the cells that the current element stands for."""
        is_filled = "office:value-type" in self._cell or "table:formula" in self._cell
        too_large = self._looks.height * self._looks.width > MAX_CELLS  # and soon to be refused
        if too_large or not is_filled:
            return []
        return [Place(row, column) for row, column in product(self._rows, self._columns)]
