"""Single cells as dates and times of day."""

import datetime as dt

import pytest

from navrel.tables.dates import from_serial, is_date, to_date


@pytest.mark.parametrize(
    "cell",
    [
        "25.03.2026 14:30",
        "25.03 2026 14:30",
        "25/03/2026 1430",
        "2026-03-25T16:30+02:00",
        "20260325 14:30",
        "Wed, 25th March 2026, 2:30 PM",
        "25 III 2026 14.30",
        46106 + 14.5 / 24,  # a spreadsheet counts 1 January 2026 as 46023
        dt.datetime(2026, 3, 25, 14, 30),
    ],
)
def test_spellings_of_one_moment(cell):
    assert to_date(from_serial(cell)) == dt.datetime(2026, 3, 25, 14, 30)


@pytest.mark.parametrize("cell", ["(123456)", "1.000123", "~2026031", "20261325"])
def test_eight_characters_need_not_be_a_date(cell):
    assert not is_date(cell)
