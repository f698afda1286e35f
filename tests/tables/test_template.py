"""The workbook that `navrel init` gives runs as it is, and once it is filled in."""

import datetime as dt
import json
import math

import openpyxl
import pytest

from navrel.cli.workbook import workbook_to_fill_in
from support.answers import answered, refusal
from support.helpers import execute

FIRST_ROW = 5


@pytest.fixture
def path(tmp_path):
    (tmp_path / "ship.xlsx").write_bytes(workbook_to_fill_in())
    return tmp_path / "ship.xlsx"


def record(path, study, **tables):
    summary = execute(study, path.parent, samples=500, **tables)
    return summary, json.loads((path.parent / study / "run.json").read_bytes())


@pytest.mark.parametrize(
    ("study", "tables"),
    [("own_ship", ["equipment", "failure_log"]), ("life_data", ["failure_log"])],
)
def test_it_runs_as_it_is_and_is_called_an_example(path, study, tables):
    _, run = record(path, study, **dict.fromkeys(tables, path))
    assert run["illustrative"] == tables


def test_filled_in_it_is_no_example(path):
    book = openpyxl.load_workbook(path)
    for sheet in book:
        sheet.delete_rows(FIRST_ROW, sheet.max_row)
    book["Equipment"].append(["Horn", 1])
    for day, failed in [(1, "no"), (4, "yes"), (9, "yes"), (21, "no")]:
        book["Log"].append(["Horn", None, dt.date(2024, 3, day), None, failed])
    book.save(path)
    summary, run = record(path, "own_ship", equipment=path, failure_log=path, voyage_hours=24)
    assert summary["voyage_reliability"] == pytest.approx(math.exp(-2 / 20))
    assert run["illustrative"] == []


def test_examples_left_among_real_rows_are_asked_about(path):
    book = openpyxl.load_workbook(path)
    book["Equipment"].cell(FIRST_ROW, 4, 7000)
    book.save(path)
    assert "made-up examples: rows 6, 7, 8, 9" in str(refusal(path, "equipment"))
    table = answered(path, "equipment", "leave out")
    assert list(table.mtbf_hours) == [7000]
    assert "origin" not in table.attrs


def test_each_column_has_its_help_and_the_statuses_a_list(path):
    book = openpyxl.load_workbook(path)
    for sheet in book:
        assert all(cell.value for cell in (*sheet[2], *sheet[4]))
    offers = {
        str(each.sqref)[0]: each.formula1 for each in book["Log"].data_validations.dataValidation
    }
    assert offers == {"A": "Equipment!$A$5:$A$2001", "E": '"yes,no"'}
