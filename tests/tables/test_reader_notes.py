"""Notes, warnings and refusals each begin with their place."""

import pytest

from navrel import InputError
from navrel.tables.notes import Notes


def test_each_sentence_begins_with_its_place():
    notes = Notes("log.xlsx", "log.xlsx, sheet 'Jobs'")
    notes.note("all is well.")
    notes.warn("look again.", rows=[4], column="hours")
    notes.say("and here.", warn=True, rows=range(1, 11))
    assert notes.notes == ["log.xlsx: all is well."]
    assert notes.warnings == [
        "log.xlsx, row 4, column hours: look again.",
        "log.xlsx, rows 1, 2, 3, 4, 5, 6, 7, 8 and 2 more: and here.",
    ]


def test_a_refusal_names_the_sheet_and_carries_the_warnings_then_the_notes():
    notes = Notes("log.xlsx", "log.xlsx, sheet 'Jobs'")
    notes.note("the header is in row 2.")
    notes.warn("look again.", rows=[4])
    with pytest.raises(InputError) as refusal, notes.explaining():
        raise notes.error(5, "hours", "the cell is empty")
    assert str(refusal.value) == (
        "log.xlsx, sheet 'Jobs', row 5, column hours: the cell is empty. "
        "Notes so far: Row 4: look again. The header is in row 2."
    )
