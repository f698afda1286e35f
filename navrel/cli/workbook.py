"""Write the workbook that `navrel init` gives to fill in."""

import datetime as dt
import io
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range_abs

from navrel.tables.template import EQUIPMENT, LOG, Form

NAME = "my_ship.xlsx"

# Rows count from 0.
_INSTRUCTION_ROW = 0
_HELP_ROW = 1
_HEADER_ROW = 3
_FIRST_ROW = 4
_LAST_ROW = 2000  # of those that offer lists
_HELP_HEIGHT = 66  # points
_COLUMN_WIDTH = 23  # letters
_CREATED = dt.datetime(2000, 1, 1)  # fixed, so that the file is always the same

_USUAL_EQUIPMENT = [
    "AIS",
    "Autopilot",
    "BNWAS",
    "ECDIS",
    "Echo sounder",
    "GNSS",
    "Gyro compass",
    "Magnetic compass",
    "Radar",
    "Speed log",
    "Steering gear",
    "VDR",
    "VHF radio",
]
_LISTED_NAMES = f"={EQUIPMENT.name}!{xl_range_abs(_FIRST_ROW, 0, _LAST_ROW, 0)}"
_COUNTS = [1, 2, 3, 4]

# By sheet and heading: what a cell offers, and whether it takes nothing else.
_CHOICES: dict[tuple[str, str], tuple[Any, bool]] = {
    (EQUIPMENT.name, "equipment"): (_USUAL_EQUIPMENT, False),
    (EQUIPMENT.name, "units"): (_COUNTS, False),
    (EQUIPMENT.name, "required"): (_COUNTS, False),
    (EQUIPMENT.name, "backs_up"): (_LISTED_NAMES, True),
    (LOG.name, "equipment"): (_LISTED_NAMES, False),
    (LOG.name, "failed"): (["yes", "no"], True),
}


def _add_sheet(book: xlsxwriter.Workbook, form: Form) -> None:
    sheet = book.add_worksheet(form.name)
    helping = book.add_format({"text_wrap": True, "valign": "top", "font_color": "#555555"})
    helping.set_right()
    helping.set_right_color("#BBBBBB")
    heading = book.add_format({"bold": True, "bg_color": "#DDEBF7", "bottom": 1})
    dates = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
    others = book.add_format({"align": "left"})

    sheet.write(_INSTRUCTION_ROW, 0, form.instruction, book.add_format({"bold": True}))
    sheet.set_row(_HELP_ROW, _HELP_HEIGHT)
    sheet.write_row(_HELP_ROW, 0, form.help.values(), helping)
    sheet.write_row(_HEADER_ROW, 0, form.help.keys(), heading)
    for row, cells in enumerate(form.examples, start=_FIRST_ROW):
        sheet.write_row(row, 0, cells)
    sheet.freeze_panes(_FIRST_ROW, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)

    for column, name in enumerate(form.help):
        sheet.set_column(column, column, _COLUMN_WIDTH, dates if name == "date" else others)
        if (form.name, name) in _CHOICES:
            choices, is_strict = _CHOICES[form.name, name]
            offer = {"validate": "list", "source": choices, "show_error": is_strict}
            sheet.data_validation(_FIRST_ROW, column, _LAST_ROW, column, offer)


def workbook_to_fill_in() -> bytes:
    """Return an .xlsx file with a sheet for a ship's equipment and one for its failure log."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        _add_sheet(book, EQUIPMENT)
        _add_sheet(book, LOG)
    return stream.getvalue()
