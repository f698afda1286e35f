"""Logs kept by spells, counters and dates all come to the same spells."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from navrel import InputError
from navrel.models.trend import log_rates
from support.answers import refusal

NAN = np.nan


def truths(letters):
    return [letter == "y" for letter in letters]


def as_text(failed, equipment="pump", **columns):
    """Write a log whose `failed` is a string of y and n, and whose dates are in days."""
    table = pd.DataFrame({"equipment": equipment, "failed": list(failed), **columns})
    if "date" in table:
        table["date"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(table["date"], unit="D")
    return table.to_csv(index=False)


@pytest.fixture
def spells(read):
    return lambda *arguments, **columns: read(as_text(*arguments, **columns), "failures")


def test_plain_spells_pass_unchanged(spells):
    table = spells("yny", ["a", "b", "a"], hours=[70.0, 20, 50])
    assert list(table) == ["equipment", "hours", "failed", "count", "hours_from", "unit", "age"]
    assert table.hours.to_dict() == {2: 70, 3: 20, 4: 50}
    assert table.age.isna().all()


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
def test_a_counter_gives_its_steps(spells, failed, counter, hours, ends):
    table = spells(failed, counter=counter)
    assert table.hours.tolist() == hours
    assert table.failed.tolist() == truths(ends)
    assert table.age.max() == sum(hours)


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


@pytest.mark.parametrize("seed", range(2))
def test_every_way_of_keeping_a_log_gives_the_same_rates(spells, seed):
    def rates_of(log):
        return log_rates(spells(**log.to_dict("list"))).sort_index()

    rng = np.random.default_rng(seed)
    log = random_log(rng)
    mixed = log.sample(frac=1, random_state=seed)
    mixed["unit"] = mixed.unit.where(rng.random(len(log)) < 0.5, mixed.unit.str.upper())
    forms = [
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


def test_dates_give_the_order_only_if_one_unit_could_have_run_the_hours(spells):
    table = spells("yyy", hours=[90.0, 200, 50], date=[30, 10, 20])
    assert table.age.tolist() == [340, 200, 250]
    table = spells("yyy", hours=[900.0, 200, 50], date=[30, 10, 20])
    assert table.age.isna().all()
    assert spells("yyy", hours=[9.0, 2, 5], date=[1, 1, 1]).age.isna().all()


def test_counts_become_rows_while_that_is_cheap(spells):
    few = spells("yyn", hours=[30.0, 10, 50], count=[2, 0, 3])
    assert few.hours.tolist() == [30, 30, 50, 50, 50]
    assert set(few["count"]) == {1}
    many = spells("yn", hours=[30.0, 50], count=[2, 10**9])
    assert log_rates(many).hours["pump"] == approx(60 + 5e10)


def test_inspections_by_hours_and_by_counter(spells):
    table = spells("yynn", hours=[9, 5, NAN, 8], hours_from=[4, NAN, 7, 8])
    assert table.hours.tolist() == [9, 5, 7, 8]
    assert table.hours_from.tolist() == approx([4, NAN, NAN, NAN], nan_ok=True)
    table = spells("nyy", counter=[100, 300, 700], hours_from=[NAN, 250, 300])
    assert table.hours.tolist() == [200, 400]
    assert table.hours_from.tolist() == [150, 0]


@pytest.mark.parametrize(
    ("failed", "columns", "message"),
    [
        ("yy", {"hours": [5, NAN], "date": [1, 2]}, "row 3, column hours: the cell is empty"),
        ("yy", {"counter": [NAN, 5]}, "row 2, column counter: the cell is empty"),
        ("yy", {"date": [1, NAN]}, "row 3, column date: the cell is empty"),
        (
            "yy",
            {"hours": [0, 0]},
            "rows 2, 3, column equipment: this equipment has no running time",
        ),
        ("nn", {"counter": [7, 7]}, "this equipment has no running time"),
        ("yy", {"counter": [9, 5], "date": [1, 2]}, "row 3, column counter: falls"),
        ("yy", {"counter": [5, 9], "count": [1, 2]}, "row 3, column count"),
        ("yy", {"counter": [5, 9], "unit": ["a", ""]}, "row 3, column unit"),
        ("yy", {"hours": [5, 9], "count": 0}, "no running time"),
        ("yy", {"hours": [5, 9], "hours_from": [6, 1]}, "row 2, column hours_from"),
        ("yy", {"counter": [5, 9], "hours_from": [1, 4]}, "row 3, column hours_from: is before"),
        ("ny", {"date": [5, 9], "hours_from": [NAN, 4]}, "row 3, column hours_from: needs hours"),
    ],
)
def test_refusals_name_the_place(spells, failed, columns, message):
    with pytest.raises(InputError, match=rf"ship\.csv.*{message}"):
        spells(failed, **columns)


@pytest.mark.parametrize("failed", ["yyyyn", "nyyyy"])
def test_rising_hours_of_one_unit_beside_an_opening_or_closing_row_are_asked_about(save, failed):
    path = save(as_text(failed, hours=[100, 250, 300, 420, 600], unit="1"))
    assert "hour meter" in str(refusal(path, "failures"))
