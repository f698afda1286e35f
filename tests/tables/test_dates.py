"""Single cells as dates and times of day."""

import datetime as dt

import pytest

from navrel.tables.lexicon.dates import day_and_time, is_clock, is_date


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
    day, clock = day_and_time(cell)
    assert day["dmy"] + clock == dt.datetime(2026, 3, 25, 14, 30)


@pytest.mark.parametrize("cell", ["(123456)", "1.000123", "~2026031", "20261325"])
def test_eight_characters_need_not_be_a_date(cell):
    assert not is_date(cell)


def test_a_truth_value_is_no_time_of_day_though_it_equals_one():
    assert is_clock(1.0)  # 0001
    assert not is_clock(True)
