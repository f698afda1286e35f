"""Columns under headings that no list knows, and sheets for ships: their cells give them away."""

import pytest

from navrel import InputError
from navrel.tables.reader import read_table
from navrel.tables.schemas import SCHEMAS, free_schema
from support.advice import follow, write_rules
from support.sheets import Page, as_xlsx

YEAR = 8760  # hours, in 2021


def written(folder, content):
    """Write a table whose lines are divided by " / "."""
    path = folder / "table.csv"
    path.write_text(content.replace(" / ", "\n"), "utf-8")
    return path


def said(path, kind):
    try:
        return read_table(path, SCHEMAS[kind]).warnings
    except InputError as refusal:
        return [str(refusal)]


def advised(path, kind, cause):
    """Follow the first rule of the message that names a cause, which must then be gone."""
    (message,) = [text for text in said(path, kind) if cause in text]
    follow(path, message)
    table, _, warnings = read_table(path, SCHEMAS[kind])
    assert not any(cause in text for text in warnings)
    return table


@pytest.mark.parametrize(
    ("content", "cause", "hours", "failures"),
    [
        (
            "Signed off,Item,Result,Hours / 2021-01-01,Fan,OK,3 / 2021-06-11,Fan,Fault,14 / "
            "2022-01-01,Fan,OK,2",
            "between the dates under 'Signed off'",
            YEAR,
            1,
        ),
        (
            "Date,Item,Result,Interval (days) / 2021-01-01,Fan,OK,90 / 2021-02-11,Fan,Fault,90 / "
            "2021-09-11,Fan,Fault,90 / 2022-01-01,Fan,OK,90",
            "the interval of a job",
            YEAR,
            2,
        ),
        (
            "Date,Item,Job type,Progress / 2021-01-01,Fan,Planned,Done / "
            "2021-08-01,Fan,Breakdown,Done / 2022-01-01,Fan,Planned,Done / "
            "2023-01-01,Fan,Planned,Not due",
            "jobs that were not done",
            YEAR,
            1,
        ),
        (
            "Ship,Side,Date,Item,Failed / Ada,Port,2021-01-01,Fan,no / "
            "Ada,Stbd,2021-01-02,Fan,no / Bea,Port,2021-01-03,Fan,no / "
            "Ada,Port,2021-05-01,Fan,yes / Ada,Port,2022-01-01,Fan,no / "
            "Ada,Stbd,2022-01-02,Fan,no / Bea,Port,2022-01-03,Fan,no",
            "differ in 'Ship' with 'Side'",
            3 * YEAR,
            1,
        ),
        (
            "Seen,Item,Failed / 2021-01-01,Fan,no / 2021-03-01,Fan,yes / 2022-01-01,Fan,no",
            "is 'Seen' meant as date?",
            YEAR,
            1,
        ),
        (
            "Date,Item,Failed / 2021-01-01,Fan,Wartung / 2021-03-01,Fan,Störung / "
            "2021-04-01,Fan,Wartung / 2021-05-01,Fan,Wartung / 2022-01-01,Fan,Wartung",
            "the words that mean a failure",
            YEAR,
            1,
        ),
        (
            "hours,failed,Valves / 400,yes,1 / 100,no,30 / 200,yes,2",
            "'Valves' is not read",
            400 + 30 * 100 + 2 * 200,
            3,
        ),
    ],
)
def test_a_log_is_right_by_the_rule_that_it_is_shown(tmp_path, content, cause, hours, failures):
    table = advised(written(tmp_path, content), "failures", cause)
    assert (table.hours.sum(), table.failed.sum()) == (hours, failures)


@pytest.mark.parametrize(
    ("kind", "content", "column", "values"),
    [
        ("equipment", "Item,Qty,Claimed / Radar,2,4000 / Log,1,9500", "mtbf_hours", [4000, 9500]),
        ("equipment", "Gerät,Anzahl / Radar,2 / Log,1", "units", [2, 1]),
        (
            "equipment",
            "Item,Qty,MTBF,Remarks / Radar,2,2,years / Log,1,3,MTBF in years",
            "mtbf_hours",
            [2 * YEAR, 3 * YEAR],
        ),
        (
            "failure modes",
            "Item,Failure mode,Severity,Occurrence,Stealth / Fan,Noise,4,3,5 / Fan,Stop,5,2,7",
            "detection",
            [5, 7],
        ),
    ],
)
def test_a_list_is_right_by_the_rule_that_it_is_shown(tmp_path, kind, content, column, values):
    assert advised(written(tmp_path, content), kind, "")[column].tolist() == values


def test_a_unit_in_one_remark_is_a_warning_for_its_row(tmp_path):
    path = written(tmp_path, "Item,Qty,MTBF,Notes / Radar,2,6000,2 years old / Log,1,3,in years")
    (warning,) = said(path, "equipment")
    assert warning.startswith("table.csv, row 3: 'MTBF' is read in hours, but a remark says in ye")


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("equipment", "Найменування;Тип;Кількість;MTBF / РЛС;T1;2;6000 / Лаг;T2;1;9000"),
        ("equipment", "Item,Qty,MTBF,Min stock / Radar,2,6000,1 / Log,1,9000,1"),
        ("equipment", "Item,Qty,Price,Total price / Radar,2,3000,6000 / Log,1,9000,9000"),
        ("failures", "hours,failed,Batch / 400,yes,1 / 100,no,3 / 200,yes,2 / 150,yes,1"),
        ("failures", "Hours,Failed,Bought / 4000,yes,2019-01-05 / 2500,no,2020-03-01"),
        (
            "failures",
            "Date,Item,Failed,Position / 2021-01-01,Fan,no,54N 3E / 2021-03-01,Fan,yes,36N 5W / "
            "2022-01-01,Fan,no,54N 3E",
        ),
    ],
)
def test_columns_that_only_look_alike_get_no_warning(tmp_path, kind, content):
    assert said(written(tmp_path, content), kind) == []


def test_a_sheet_for_each_ship_names_the_units(tmp_path):
    path = tmp_path / "fleet.xlsx"
    rows = [
        ["Date", "Item", "Failed"],
        ["2021-01-01", "Fan", "no"],
        ["2021-04-01", "Fan", "yes"],
        ["2022-01-01", "Fan", "no"],
        ["Checked by the master"],
    ]
    path.write_bytes(as_xlsx(Page(rows, "Ada"), Page(rows, "Bea")))
    follow(path, said(path, "failures"))
    table = advised(path, "failures", "differ in their sheet")
    assert table.groupby("unit").hours.sum().to_dict() == {"Ada": YEAR, "Bea": YEAR}


def test_a_users_own_table_names_the_sheet_of_each_row(tmp_path):
    path = tmp_path / "depths.xlsx"
    path.write_bytes(as_xlsx(Page([["depth"], [7]], "May"), Page([["depth"], [8]], "June")))
    write_rules(path, '[table]\nsheets = ["May", "June"]')
    table = read_table(path, free_schema({"depth": float})).table
    assert [("May" in name, "June" in name, "2" in name) for name in table.index] == [
        (True, False, True),
        (False, True, True),
    ]
