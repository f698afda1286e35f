"""Logs kept by spells, counters and dates all come to the same spells."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from navrel import InputError
from navrel.models.trend import log_rates
from navrel.tables.kinds.spells import to_spells
from navrel.tables.reading import Reading

NAN = np.nan


def truths(letters):
    return [letter == "y" for letter in letters]


def spells(failed, equipment="pump", **columns):
    """Convert a log whose `failed` is a string of y and n, and whose dates are in days."""
    table = pd.DataFrame({"equipment": equipment, "failed": truths(failed), **columns})
    if "date" in table:
        table["date"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(table["date"], unit="D")
    table.index += 2
    table.attrs["source"] = "log.csv"
    return to_spells(Reading(table, [], []))


def said(sentences):
    return " ".join(sentences)


def test_plain_spells_pass_unchanged_and_in_silence():
    table, notes, warnings = spells("yny", ["a", "b", "a"], hours=[70.0, 20, 50])
    assert list(table) == ["equipment", "hours", "failed", "count", "hours_from", "unit", "age"]
    assert table.hours.to_dict() == {2: 70, 3: 20, 4: 50}
    assert table.age.isna().all()
    assert notes == []
    assert warnings == []


@pytest.mark.parametrize(
    ("failed", "counter", "hours", "ends"),
    [
        ("yyy", [100, 250, 300], [100, 150, 50], "yyy"),
        ("nyyn", [5000, 5100, 5250, 5400], [100, 150, 150], "yyn"),
        ("nyyn", [5400, 5250, 5100, 5000], [150, 150, 100], "nyy"),
        ("ynyn", [100, 180, 250, 400], [100, 150, 150], "yyn"),
        ("yyy", [100, 100, 300], [100, 0, 200], "yyy"),
        ("ny", [300, 300], [0, 300], "ny"),
        ("nn", [300, 900], [600], "n"),
        ("n", [900], [900], "n"),
    ],
)
def test_a_counter_gives_its_steps(failed, counter, hours, ends):
    table, _, warnings = spells(failed, counter=counter)
    assert table.hours.tolist() == hours
    assert table.failed.tolist() == truths(ends)
    assert table.age.max() == sum(hours)
    assert warnings == []


def random_log(rng):
    """Return the records of three units, each timed at once by hours, a counter and dates."""
    records = []
    for equipment, unit in [("pump", "Port"), ("pump", "Starboard"), ("radar", "Port")]:
        days = np.append(0, rng.integers(1, 90, rng.integers(6, 12)))
        dates = days.cumsum() + rng.integers(99)
        failures = len(days) - 2
        record = {
            "equipment": equipment,
            "unit": unit,
            "hours": 24.0 * days,
            "date": dates,
            "counter": 24.0 * dates + 7000,
            "failed": list("n" + "y" * failures + "n"),
        }
        records.append(pd.DataFrame(record))
    return pd.concat(records, ignore_index=True)


def rates_of(log):
    return log_rates(spells(**log.to_dict("list")).table).sort_index()


@pytest.mark.parametrize("seed", range(2))
def test_every_way_of_keeping_a_log_gives_the_same_rates(seed):
    rng = np.random.default_rng(seed)
    log = random_log(rng)
    mixed = log.sample(frac=1, random_state=seed)
    mixed["unit"] = mixed.unit.where(rng.random(len(log)) < 0.5, mixed.unit.str.upper())
    forms = [
        log.drop(columns=["hours", "date"]).rename(columns={"counter": "hours"}),
        mixed[mixed.hours > 0].drop(columns="counter"),
        mixed[mixed.hours > 0].drop(columns="date"),
        mixed.drop(columns="hours"),
        mixed.drop(columns=["hours", "counter"]),
        mixed.drop(columns="hours").assign(counter=log.counter.where(log.equipment == "pump")),
    ]
    clean = rates_of(log[log.hours > 0].drop(columns=["date", "counter"]))
    assert clean.hours.tolist() == log.groupby("equipment").hours.sum().tolist()
    assert "untested" not in set(clean.trend)
    for form in forms:
        pd.testing.assert_frame_equal(rates_of(form), clean)


def test_rising_hours_are_a_counter_only_beside_opening_or_closing_rows():
    rising = [100.0, 250, 300, 420, 600]
    for failed, unit, total in (("yyyyn", "1", 600), ("nyyyy", "1", 500), ("nyyyn", "", 500)):
        table, _, warnings = spells(failed, hours=rising, unit=unit)
        assert table.hours.sum() == total
        assert "read as an hour counter" in said(warnings)
    for failed, unit, mtbf in (("yyyyy", "", 120), ("yyyyn", "", 150), ("yyyyy", "1", 120)):
        table, _, warnings = spells(failed, hours=rising, unit=unit)
        assert table.hours.tolist() == rising
        assert f"an hour meter, the MTBF is {mtbf} h" in said(warnings)
    assert spells("yyyyn", hours=rising, unit=list("abcde")).warnings == []
    assert spells("yyyyn", hours=rising, count=[1, 1, 1, 1, 9]).warnings == []
    assert spells("yyyynn", hours=[*rising, 600]).warnings == []


def test_dates_give_the_order_only_if_one_unit_could_have_run_the_hours():
    table = spells("yyy", hours=[90.0, 200, 50], date=[30, 10, 20]).table
    assert table.age.tolist() == [340, 200, 250]
    table, notes, _ = spells("yyy", hours=[900.0, 200, 50], date=[30, 10, 20])
    assert table.age.isna().all()
    assert "no trend is tested for pump" in said(notes)
    assert spells("yyy", hours=[9.0, 2, 5], date=[1, 1, 1]).table.age.isna().all()


def test_a_dated_log_says_what_it_could_not_count():
    table, _, warnings = spells("yyyy", ["pump"] * 3 + ["fan"], date=[10, 20, 25, 7])
    assert table.hours.tolist() == [240, 120]
    for words in ("from row 5 (fan)", "first failure (row 2)", "ends at its last failure"):
        assert words in said(warnings)


def test_guesses_that_could_change_the_answer_are_warnings():
    late = spells("y" * 6, counter=[40_000, 40_300, 40_900, 41_000, 41_700, 42_000])
    assert 'counter_start = "first row"' in said(late.warnings)
    assert "falls in row 4" in said(spells("yyyy", counter=[100, 900, 300, 1200]).warnings)
    both = spells("yyy", hours=[4.0, 2, 3], counter=[100, 900, 1200])
    assert "not the counter's step in rows 3, 4" in said(both.warnings)


def test_counts_become_rows_while_that_is_cheap():
    few = spells("yyn", hours=[30.0, 10, 50], count=[2, 0, 3]).table
    assert few.hours.tolist() == [30, 30, 50, 50, 50]
    assert set(few["count"]) == {1}
    many = spells("yn", hours=[30.0, 50], count=[2, 10**9])
    assert log_rates(many.table).hours["pump"] == approx(60 + 5e10)
    assert "weigh each row" in said(many.notes)


def test_inspections_by_hours_and_by_counter():
    table = spells("yynn", hours=[9, 5, NAN, 8], hours_from=[4, NAN, 7, 8]).table
    assert table.hours.tolist() == [9, 5, 7, 8]
    assert table.hours_from.tolist() == approx([4, NAN, NAN, NAN], nan_ok=True)
    table = spells("nyy", counter=[100, 300, 700], hours_from=[NAN, 250, 300]).table
    assert table.hours.tolist() == [200, 400]
    assert table.hours_from.tolist() == [150, 0]


@pytest.mark.parametrize(
    ("failed", "columns", "message"),
    [
        ("yy", {"hours": [5, NAN], "date": [1, 2]}, "row 3, column hours: the cell is empty"),
        ("yy", {"counter": [NAN, 5]}, "row 2, column counter: the cell is empty"),
        ("yy", {"date": [1, NAN]}, "row 3, column date: the cell is empty"),
        ("yy", {"hours": [0, 0]}, "row 2, column hours: this equipment has no running time"),
        ("nn", {"counter": [7, 7]}, "column counter: this equipment has no running time"),
        ("yy", {"date": [1, 1]}, "no unit has two different dates"),
        ("yy", {"counter": [9, 5], "date": [1, 2]}, "row 3, column counter: the reading is below"),
        ("yy", {"counter": [5, 9], "count": [1, 2]}, "row 3, column count"),
        ("yy", {"counter": [5, 9], "unit": ["a", ""]}, "row 3, column unit"),
        ("yy", {"hours": [5, 9], "count": 0}, "every count is 0"),
        ("yy", {"hours": [5, 9], "hours_from": [6, 1]}, "row 2, column hours_from"),
        ("yy", {"counter": [5, 9], "hours_from": [1, 4]}, "row 3, column hours_from: is before"),
        ("ny", {"date": [5, 9], "hours_from": [NAN, 4]}, "row 3, column hours_from: needs hours"),
    ],
)
def test_refusals_name_the_place(failed, columns, message):
    with pytest.raises(InputError, match=rf"log\.csv.*{message}"):
        spells(failed, **columns)


def test_hours_that_no_unit_could_run_between_the_dates_are_a_counter():
    log = {"hours": [900.0, 1100, 1500, 70, 20], "date": [0, 10, 30, 5, 9], "unit": "1"}
    kinds = ["pump"] * 3 + ["fan"] * 2
    table, _, warnings = spells("yyyyy", kinds, **log)
    assert table.hours.tolist() == [900, 200, 400, 70, 20]
    assert "the hours of pump never fall, and are more than a unit could run" in said(warnings)
    for change in ({"unit": ""}, {"date": [0, 100, 300, 5, 9]}, {"date": [0, 1, 30, 5, 9]}):
        assert spells("yyyyy", kinds, **log | change).table.hours.tolist() == log["hours"]


def test_a_doubtful_start_comes_with_the_answer_without_it():
    late = spells("y" * 6, counter=[40_000, 40_300, 40_900, 41_000, 41_700, 42_000])
    assert "From the first failures on, the MTBF is 400 h for pump" in said(late.warnings)


def test_a_unit_that_was_replaced_needs_no_closing_row():
    assert spells("nynn", date=[0, 200, 203, 300], unit=list("aabb")).warnings == []
    for other in ({"date": [0, 200, 0, 300]}, {"equipment": list("ppqq")}):
        log = {"date": [0, 200, 203, 300], "unit": list("aabb")} | other
        assert "ends at its last failure" in said(spells("nynn", **log).warnings)
