"""A rules file says how the table beside it is read."""

import datetime as dt

import pytest

from navrel import InputError
from navrel.tables.reader import read_table
from navrel.tables.rules import Rules
from navrel.tables.schemas import SCHEMAS
from support.advice import advice_in, write_rules


@pytest.fixture
def table(tmp_path):
    def write(text, rules=None, name="t.csv"):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return path if rules is None else write_rules(path, rules)

    return write


def read(path, kind="equipment"):
    return read_table(path, SCHEMAS[kind])


def refusal(path, kind="equipment"):
    with pytest.raises(InputError) as caught:
        read(path, kind)
    return str(caught.value)


def test_stated_columns_and_units_are_read_without_a_word(table):
    rules = """
        [equipment.columns]
        equipment = ["Ship", "Thing"]
        mtbf_hours = "Life"
        units = 4
        repair_hours = "Wait, days"
        cost = ""
        [equipment.units]
        mtbf_hours = "years"
    """
    reading = read(table('Ship,Thing,Life,N,"Wait, days"\nA,Radar,2,3,2\n', rules))
    row = reading.table.iloc[0]
    assert (row.equipment, row.mtbf_hours, row.units, row.repair_hours) == ("A Radar", 17520, 3, 48)
    assert reading.notes == ["t.csv: read as [equipment] in t.csv.rules.toml says."]
    assert reading.warnings == []


def test_advice_is_toml_that_says_what_was_given():
    keys = {"start": dt.date(2023, 1, 1), "columns": {"unit": ['a "b" `c` \\', "Судно", 3]}}
    text = Rules("my log.csv.rules.toml", "failure times").advice(**keys)
    assert advice_in(f"If so, {text}.") == [{"failure_times": keys}]
