"""What the XML of an .ods workbook shows beside its values, which calamine leaves out."""

from itertools import product
from zipfile import ZipFile

from navrel.tables.files.looks import SHEET_COLUMNS, SHEET_ROWS, Looks, Merge, Place, shown_unit
from navrel.tables.files.markup import Attributes, MarkupWalk
from navrel.tables.files.sheets import MAX_CELLS

CONTENT = "content.xml"  # the part that holds every sheet

_CHARACTERS_OF_NUMBER = "0123456789.,'-\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE} "


def ods_looks(archive: ZipFile) -> dict[str, Looks]:
    """Return the looks of each sheet, by its name."""
    walk = _ContentWalk()
    walk.walk(archive, CONTENT)
    return walk.sheets


def _is_hidden(attributes: Attributes) -> bool:
    return attributes.get("table:visibility", "visible") != "visible"


def _next_run(last: range, repeats: str) -> range:
    return range(last.stop, last.stop + int(repeats))


class _ContentWalk(MarkupWalk):
    """Gathers the looks of all `sheets`. One element may stand for a run of rows or of columns."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: dict[str, Looks] = {}
        self._looks = Looks()
        self._rows = range(0)
        self._columns = range(0)
        self._cell: Attributes = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        match tag:
            case "table:table-cell" | "table:covered-table-cell":
                self._start_cells(attributes)
            case "text:p":
                self._start_paragraph()
            case "table:table-row":
                self._start_rows(attributes)
            case "table:table-column":
                self._start_columns(attributes)
            case "table:table":
                self._start_sheet(attributes.get("table:name", ""))

    def _start_sheet(self, name: str) -> None:
        self._looks = Looks()
        self.sheets[name] = self._looks
        self._rows = range(0)
        self._columns = range(0)

    def _start_rows(self, attributes: Attributes) -> None:
        rows = _next_run(self._rows, attributes.get("table:number-rows-repeated", "1"))
        self._rows = rows
        self._columns = range(0)
        if _is_hidden(attributes):
            self._looks.hidden_rows.update(range(rows.start, min(rows.stop, SHEET_ROWS)))

    def _start_columns(self, attributes: Attributes) -> None:
        columns = _next_run(self._columns, attributes.get("table:number-columns-repeated", "1"))
        self._columns = columns
        if _is_hidden(attributes):
            hidden = range(columns.start, min(columns.stop, SHEET_COLUMNS))
            self._looks.hidden_columns.update(hidden)

    def _start_cells(self, attributes: Attributes) -> None:
        self._start_columns(attributes)
        self._cell = attributes
        if "office:value-type" in attributes or "table:formula" in attributes:
            self._looks.height = self._rows.stop
            self._looks.width = max(self._looks.width, self._columns.stop)
        down = int(attributes.get("table:number-rows-spanned", "1"))
        across = int(attributes.get("table:number-columns-spanned", "1"))
        if down * across > 1:
            top = self._rows.start
            left = self._columns.start
            self._looks.merges.append(Merge(top, left, top + down - 1, left + across - 1))

    def _start_paragraph(self) -> None:
        if "table:formula" in self._cell or self._cell.get("office:value-type") == "float":
            self.keep_text(self._take_shown_text)

    def _take_shown_text(self, text: str) -> None:
        """Keep the error or the unit that a formula or a number shows."""
        if self._cell.get("calcext:value-type") == "error" or text.startswith(("#", "Err:")):
            self._put(text, self._looks.errors)
        else:
            self._put(shown_unit(text.lstrip(_CHARACTERS_OF_NUMBER)), self._looks.units)

    def _put(self, text: str, by_place: dict[Place, str]) -> None:
        too_large = self._looks.height * self._looks.width > MAX_CELLS  # and soon to be refused
        if text and not too_large:
            for row, column in product(self._rows, self._columns):
                by_place[Place(row, column)] = text
