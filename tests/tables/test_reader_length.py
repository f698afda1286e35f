"""A row is judged alike in a short table and in a long one."""

import math
import random

import pytest

from navrel.tables.columns.assignment import assign_columns
from navrel.tables.files.opening import open_file
from navrel.tables.layout.body_cells import read_grid
from navrel.tables.layout.sheet_choice import choose_sheets
from navrel.tables.lexicon.plain_numbers import float_if_plain
from navrel.tables.lexicon.values import to_number
from navrel.tables.plan import Omission, Reason
from navrel.tables.reader import choose_rows, read_table
from navrel.tables.rules import Rules
from navrel.tables.schemas import SCHEMAS

LIST_HEADER = "equipment,mtbf_hours,units"
LOG_HEADER = "equipment,hours,failed"


def write(folder, lines):
    path = folder / "table.csv"
    path.write_text("\n".join(lines), "utf-8")
    return path


def plan_of(path, schema):
    (top,), notes = choose_sheets(open_file(path, schema.max_rows, Rules()), schema, Rules())
    grid = read_grid(top, schema.max_rows, notes)
    return choose_rows(grid, assign_columns(grid, schema, notes), schema, notes)


@pytest.mark.parametrize("pages", [2, 20])
def test_each_pages_column_numbers_are_no_equipment(tmp_path, pages):
    lines = []
    for page in range(pages):
        lines += [LIST_HEADER, "1,2,3"]
        lines += [f"Lamp {page}-{number},4000000,1" for number in range(40)]
    table = read_table(write(tmp_path, lines), SCHEMAS["equipment"]).table
    # Read as data, 1,2,3 would be three units that last two hours.
    assert len(table) == 40 * pages
    assert math.isclose((table["units"] / table["mtbf_hours"]).sum(), pages * 1e-5)


@pytest.mark.parametrize("count", [20, 12_000])
def test_a_total_is_known_by_its_sum(tmp_path, count):
    hours = [100 + number % 7 for number in range(count)]
    lines = [LOG_HEADER, *(f"Radar,{each},yes" for each in hours), f",{sum(hours)},"]
    table, _, warnings = read_table(write(tmp_path, lines), SCHEMAS["failures"])
    assert list(table["hours"]) == hours
    assert f"row {count + 2}: left out as a total" in warnings[0]

    lines = ["hours", *map(str, hours), str(sum(hours))]
    warnings = read_table(write(tmp_path, lines), SCHEMAS["failure times"]).warnings
    assert f"row {count + 2}: read as data, but could be a total" in warnings[0]


ODD_ROWS = {
    LOG_HEADER: Omission(Reason.HEADER),
    "1,2,3": Omission(Reason.HEADER),
    "-,-,-": Omission(Reason.EMPTY),
    "Deck:,,": Omission(Reason.SECTION, title="Deck"),
    "Engine room,,": Omission(Reason.SECTION, sure=False, title="Engine room"),
    "Subtotal,77,": Omission(Reason.TOTAL),
    "Date:,5,yes": Omission(Reason.REMARK),
    "Checked by: the Master,,": Omission(Reason.REMARK),
    "Total station,12,yes": None,
    "Radar,many,yes": None,
}


@pytest.mark.parametrize("seed", range(12))
def test_length_does_not_change_how_rows_are_judged(tmp_path, seed):
    chance = random.Random(seed)

    def spells(count):
        return [f"Radar,{chance.uniform(100, 900):.1f},yes" for _ in range(count)]

    odd_rows = chance.sample(list(ODD_ROWS), 6)
    for longest_gap in (4, 400):
        lines = [LOG_HEADER, *spells(3)]
        expected = {}
        for row in odd_rows:
            lines.append(row)
            if ODD_ROWS[row]:
                expected[len(lines)] = ODD_ROWS[row]
            lines += spells(chance.randint(3, longest_gap))
        plan = plan_of(write(tmp_path, lines), SCHEMAS["failures"])
        assert plan.left_out == expected
        assert sorted([*plan.header_rows, *plan.data_rows, *expected]) == [
            *range(1, len(lines) + 1)
        ]


def test_a_plain_number_is_the_same_by_either_decimal_mark():
    chance = random.Random(1)
    plain = 0
    for _ in range(3000):
        text = "".join(chance.choices("0011234567899.,", k=chance.randint(1, 20)))
        value = float_if_plain(text)
        if value != text:
            plain += 1
            assert value == to_number(text, ".") == to_number(text, ",") == to_number(text)
    assert plain > 1000
