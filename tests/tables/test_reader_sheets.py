"""Sheets are read as people see them, in tables and in sweeps."""

# ruff: noqa: E501 (a case reads best on one line)

import datetime as dt
import io
import re
import zipfile

import pytest

from navrel import InputError
from navrel.parameters.notebook import read_notebook
from navrel.parameters.sweep_table import read_sweep
from support.answers import answered, every_outcome, refusal
from support.helpers import write_notebook
from support.sheets import WORKBOOKS, Formula, Page, Styled, as_csv, as_ods, as_xls, as_xlsx

HEADER = ["equipment", "units", "mtbf_hours"]
RADAR, GYRO = ["Radar", 2, 6000], ["Gyro", 1, 20000]
each_workbook = pytest.mark.parametrize("write", WORKBOOKS)


@pytest.mark.parametrize("write", [as_xlsx, as_xls])
def test_merged_cells_count_for_each_row_and_column(read, write):
    rows = [
        ["equipment", None, "units", "required"],
        ["Generator", None, 3, 2],
        ["Pump", None, 3, None],
        ["Fan", None, 4, None],
        [None, None, None, None],
    ]
    merges = [(r, 0, r, 1) for r in range(3)] + [(1, 3, 2, 3), (3, 0, 4, 1), (3, 2, 4, 3)]
    table = read(write(Page(rows, merges=merges)))
    assert (list(table.required), list(table.index)) == ([2, 2, 4], [2, 3, 4])


@each_workbook
def test_a_hidden_sheet_is_passed_over(read, write):
    old = Page([HEADER, RADAR], "old", hidden=True)
    assert list(read(write(old, Page([["Item", "Qty"], ["Log", 1]]))).equipment) == ["Log"]


@pytest.mark.parametrize(
    ("page", "what"),
    [
        (Page([HEADER, RADAR, GYRO], hidden_rows=[2]), "hidden: row 3"),
        (Page([HEADER, RADAR, [Styled("Decca", struck=True), 1, 5]]), "struck out: row 3"),
    ],
)
def test_hidden_and_struck_rows_are_asked_about(save, page, what):
    path = save(as_xlsx(page))
    assert what in str(refusal(path, "equipment"))
    assert list(answered(path, "equipment", "leave out").equipment) == ["Radar"]


def test_formulas_formats_and_errors(read):
    rows = [HEADER, ["Radar", Formula("=1+1", 2), Styled(250, '0 "days"')], [101, 1, 5]]
    table = read(as_xlsx(Page(rows)))
    assert table[HEADER].to_numpy().tolist() == [["Radar", 2, 6000], ["101", 1, 5]]
    with pytest.raises(InputError, match=r"row 2, column mtbf_hours: .* error #DIV/0!"):
        read(as_xlsx(Page([HEADER, ["Radar", 2, Formula("=1/0", "#DIV/0!")]])))


@pytest.mark.parametrize("write", [as_xls, as_ods])
def test_a_unit_in_a_format_that_cannot_be_read_stops_the_run(save, write):
    path = save(write(Page([HEADER, ["Radar", 2, Styled(250, '0 "days"')]])))
    assert "read only in .xlsx" in str(refusal(path, "equipment"))


@each_workbook
def test_a_date_and_its_time_of_day(read, write):
    log = [
        ["Date", "Time", "Event"],
        [dt.date(2026, 3, 5), dt.time(6), "start"],
        [dt.date(2026, 3, 7), dt.time(18, 30), "failure"],
        [dt.date(2026, 3, 8), dt.time(6), "end"],
    ]
    assert list(read(write(Page(log)), "failures").hours) == [60.5, 11.5]


def test_a_formula_that_gives_no_text_is_an_empty_cell(read):
    nothing = Formula('=IF(TRUE,"","x")', "gone")
    stream, rows = io.BytesIO(), [HEADER, ["Radar", 2, nothing], [nothing] * 3]
    with (
        zipfile.ZipFile(io.BytesIO(as_xlsx(Page(rows)))) as old,
        zipfile.ZipFile(stream, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v>gone</v>", b"<v></v>"))
    table = read(stream.getvalue())
    assert (list(table.equipment), table.mtbf_hours.isna().all()) == (["Radar"], True)


@pytest.mark.parametrize("write", [as_csv, as_xlsx, as_xls])
def test_an_fmeca_form(save, write):
    rows = [
        ["FMECA worksheet"],
        ["Vessel:", "Example", None, "Date:", "2026-03-05"],
        ["No.", "Item / Function", "Potential failure mode", "Potential cause(s)", "Initial rating", None, None, None, "After action", None, None],
        [None, None, None, None, "S", "O", "D", "RPN", "S", "O", "D"],
        list(range(1, 12)),
        ["1. Sensors"],
        [1, "Radar", "No picture", "magnetron", 7, 4, 3, 84, 7, 2, 3],
        [2, None, None, "motor", None, 3, 2, 42, 7, 1, 2],
        [3, None, "Total loss", "power", 9, 2, 1, 18, 9, 1, 1],
        [4, "Gyro", "Drift", "wear", 8, 3, 8, 192, 8, 3, 2],
        [None, "Total RPN", None, None, None, None, None, 336],
        [],
        [None, "Prepared by:", "A. N. Other", None, "Date:", "05.03.2026"],
    ]  # fmt: skip
    merges = [(2, c, 3, c) for c in range(4)] + [(2, 4, 2, 7), (2, 8, 2, 10), (5, 0, 5, 10)]
    merges += [(6, 1, 8, 1), (6, 2, 7, 2), (6, 4, 7, 4)]
    table = every_outcome(save(write(Page(rows, merges=merges))), "failure modes")[0]
    assert list(table.equipment) == ["Radar"] * 3 + ["Gyro"]
    assert list(table.failure_mode[:2]) == ["No picture (magnetron)", "No picture (motor)"]
    assert list(table.severity * table.likelihood * table.detection) == [84, 42, 18, 192]


def test_a_planned_maintenance_export(save):
    path = save(
        "Work order history;;;;;;\nPrinted: 05.03.2026;;;;;;\n\n"
        "WO;Component name;Job type;Date done;Counter reading;Status;Done by\n"
        "W1;Purifier;Planned;14.01.2025;1 000;Closed;2/E\n"
        "W2;Purifier;Unplanned;02.03.2025;1 900;Closed;3/E\n"
        "Page 1 of 2;;;;;;\n"
        "WO;Component name;Job type;Date done;Counter reading;Status;Done by\n"
        "W3;Purifier;Breakdown;20.07.2025;4 400;Closed;3/E\n"
        "Total: 3 jobs;;;;;;\nEnd of report;;;;;;\n"
    )
    table = answered(path, "failures", "first row", "own last row")
    assert (list(table.hours), list(table.failed)) == ([900, 2500], [True, True])


def test_sections_name_the_equipment_where_no_column_does(save):
    table = answered(
        save("Life (h),Failed / Radar: / 5,yes / 7,no / Gyro: / 9,yes"), "failures", "kind"
    )
    assert list(table.equipment) == ["Radar", "Radar", "Gyro"]


@pytest.mark.parametrize(
    ("body", "kept"),
    [
        ("A,1,5 / B,2,6 / Sub-total,3,11 / C,1,1 / D,1,1 / Разом:,2,2 / GRAND TOTAL,5,13", "ABCD"),
        ("Total,3,11 / A,1,5 / B,2,6", "AB"),
        ("A,1,5 / B,2,6 / Итого по мостику,3,", "AB"),
        ("DECK,, / A,1,5 / Deck total,1,5 / RADIO,, / B,2,6", "AB"),
        ("A,1,5 / B,2,6 / Average,1.5,5.5", "AB"),
        ("A,1,5 /  / Chief Engineer,J. Doe, / Date,05.03.2026", "A"),
        ("A,1,5 / Signed: ________ / * figures from the makers' sheets, as of March", "A"),
        ("A,1,5 /  / Старший механік,,Іваненко І.І.", "A"),
        ("A,1,5 /  / Prepared by,J. Doe,2026", "A"),
        ("A,1,5 / equipment,units,mtbf_hours / 1,2,3 / B,1,6", "AB"),
        ("A,1,5 / ---,---,--- / B,-//-,6", "AB"),
        ("A,1,5 / All round light,1,6", ["A", "All round light"]),
        ("A,1,5 / Master clock,1,9", ["A", "Master clock"]),
    ],
)
def test_rows_that_plainly_are_or_are_not_equipment(read, body, kept):
    assert list(read(f"equipment,units,mtbf_hours / {body}").equipment) == list(kept)


@pytest.mark.parametrize("row", ["Total station,1,6", "All equipment,3,11", "Gyro,,"])
def test_a_row_in_doubt_is_asked_about(save, row):
    path = save(f"equipment,units,mtbf_hours / A,1,5 / {row} / B,2,6")
    assert list(answered(path, "equipment", "leave out").equipment) == ["A", "B"]


def test_a_row_with_one_word_among_numbers_is_no_title(read):
    log = read(
        "No.,Operating hours,Item,Status / 1,90,Gyro,failed / 2,40,,failed / 3,70,,running",
        "failures",
    )
    assert list(log.hours) == [90, 40, 70]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("Gyro,,9\nA,1,5", "row 2, column units: the cell is empty"),
        ("A,1,5\n,1,9\nB,1,1", "row 3, column equipment: the cell is empty"),
        ("A,1,5\nB,two,\nC,1,1", "row 3, column units: 'two'"),
    ],
)
def test_a_row_that_is_filled_in_wrongly_is_not_passed_over(read, body, message):
    with pytest.raises(InputError, match=message):
        read("equipment,units,mtbf_hours\n" + body)


def test_a_long_log_is_sifted_like_a_short_one(read):
    body = "Pump,5,yes\nPump,3,no\n" * 200
    content = f"equipment,hours,failed\nENGINE\n{body}Total,1600,\nequipment,hours,failed\n{body}"
    table = read(content + "\nSigned:,Master", "failures")
    assert (len(table), table.hours.sum()) == (800, 3200)


def test_a_far_cell_is_refused_before_the_sheet_is_laid_out(read):
    rows = [HEADER, RADAR, *[[]] * 2000, [None] * 6000 + ["x"]]
    for write in (as_xlsx, as_ods):
        with pytest.raises(InputError, match="spans more than 10,000,000 cells"):
            read(write(Page(rows)))


@pytest.fixture
def sweep(tmp_path):
    declared = """
voyage_hours: float = 720  # length [h]; above 0
failure_rate: float = 1  # λ [1/year]; at least 0
level: float = 0.8  # 0 to 1
backups: int = 1  # 0 to 9
budget: float = 10  # at least 0, optional
seed: int = 1
law = "none"
"""
    notebook = read_notebook(write_notebook(tmp_path / "mine.ipynb", declared))

    def sweep(content):
        (tmp_path / "rows").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_sweep(notebook, tmp_path / "rows", {})

    return sweep


@pytest.mark.parametrize("write", [as_xlsx, as_xls])
def test_a_sweep_is_read_as_any_table(sweep, write):
    rows = [
        ["Cases for the spring"],
        ["Case", "Voyage", "Failure rate", "Level", "Back-ups", "Budget"],
        [None, "days", "per 1000 h", "%", "pcs", "USD"],
        ["Coastal"],
        [1, 10, 1, 80, 2, "$1200"],
        ["long", "720 h", "n/a", 95, None, "none"],
        ["Total", 40, 1, 175, 2],
        [],
        ["Approved by: the Master"],
    ]
    page = Page(rows, merges=[(3, 0, 3, 5), (4, 4, 5, 4)])
    found = sweep(write(page))
    assert [(row.number, row.labels, row.values) for row in found.rows] == [
        (5, {"case": 1}, {"voyage_hours": 240, "failure_rate": 8.76, "level": 0.8, "backups": 2, "budget": 1200}),
        (6, {"case": "long"}, {"voyage_hours": 720, "level": 0.95, "backups": 2, "budget": None}),
    ]  # fmt: skip


def test_a_sweeps_labels_and_words_stay_as_they_are(sweep):
    found = sweep(f"name,seed,law\nbaseline,,\naverage,{10**20 + 1},none\nMaster,-,\n,,unknown")
    assert [row.values for row in found.rows] == [
        {},
        {"seed": 10**20 + 1, "law": "none"},
        {},
        {"law": "unknown"},
    ]
    for content, message in [
        ("voyage (cycles)\n5", "unknown parameter"),
        ("backups,level\n1,0.5\nmany,\n2,0.5", "row 3, column backups: 'many'"),
        ("backups,speed\n1,12", "unknown parameter 'speed'"),
    ]:
        with pytest.raises(InputError, match=re.escape(message)):
            sweep(content)
