"""A rules file says how the table beside it is read."""

# ruff: noqa: E501 (a case reads best on one line)

import pytest

from navrel import InputError
from navrel.batch.fingerprints import Inputs
from navrel.batch.job import Job, Outcome, Status
from navrel.ledger.published import is_as_published, settings
from navrel.outputs.options import Options
from navrel.parameters.notebook import read_notebook
from navrel.parameters.sweep_table import read_sweep
from navrel.paths import ROOT, built_in_studies
from navrel.tables.reader import read_table
from navrel.tables.rules import rules_path
from navrel.tables.schemas import SCHEMAS, free_schema
from support.answers import answered, write_rules
from support.sheets import Page, Styled, as_xlsx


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


def workbook(tmp_path, rules=None, **sheets):
    path = tmp_path / "t.xlsx"
    path.write_bytes(as_xlsx(*(Page(rows, name.lstrip("_")) for name, rows in sheets.items())))
    return path if rules is None else write_rules(path, rules)


def mtbf(log):
    return log.hours.sum() / log.failed.sum()


def test_sheets_are_one_log_by_the_rule_that_their_refusal_shows(tmp_path):
    path = workbook(
        tmp_path,
        _2023=[["equipment", "hours", "failed"], ["Radar", 100, "yes"], ["Radar", 50, "yes"]],
        _2024=[["Jobs"], ["Failed", "Remarks", "Equipment", "Hours"], ["no", "-", "Radar", 450]],
    )
    assert mtbf(answered(path, "failures", "as one table")) == 300


def test_rows_of_several_sheets_are_named_and_skipped_with_their_sheet(tmp_path):
    header = ["equipment", "units", "mtbf_hours"]
    sheets = {
        "A": [header, ["Radar", 1, 5], ["Log", 1, 6]],
        "B": [header, ["Gyro", "x", 7], ["Log", 1, 8]],
    }
    path = workbook(tmp_path, '[equipment]\nsheets = ["A", "B"]', **sheets)
    text = refusal(path)
    assert "t.xlsx, row 2 of sheet 'B', column units: 'x'" in text
    write_rules(path, '[equipment]\nsheets = ["A", "B"]\nskip_rows = { A = [3], B = [2] }')
    assert list(read(path).table.mtbf_hours) == [5, 8]


@pytest.mark.parametrize(
    ("text", "rules", "expected"),
    [
        ("equipment,units,mtbf_hours\nOld,1,1\n\nequipment,units,mtbf_hours\nA,2,30", "header_row = 4", [("A", 2, 30)]),
        ("equipment,units,MTBF\n,,days\nA,2,30", "header_row = 1", [("A", 2, 720)]),
        ("Ship\nWhat,How many,Life\nA,2,30", 'columns = { equipment = "what", mtbf_hours = "Life" }\nunits.mtbf_hours = "h"', [("A", 2, 30)]),
        ("A,2,30\nB,1,40", "header_row = 0\ncolumns = { equipment = 1, units = 2, mtbf_hours = 3 }\nunits.mtbf_hours = 'h'", [("A", 2, 30), ("B", 1, 40)]),
        ("equipment,units,mtbf_hours\nA,2,30\nB,1,4,5\nC,1,9", "skip_rows = [3]", [("A", 2, 30), ("C", 1, 9)]),
        ("equipment,units,mtbf_hours\nA,2,30\nTotal,2,30", "keep_rows = [3]", [("A", 2, 30), ("Total", 2, 30)]),
        ("equipment,units,mtbf_hours\nA,2,6.500", 'decimal_mark = ","', [("A", 2, 6500)]),
        ('equipment,units,mtbf_hours\nA,2,"6,500"', 'decimal_mark = ","', [("A", 2, 6.5)]),
        ("equipment units mtbf_hours\nA 2 30", 'delimiter = " "', [("A", 2, 30)]),
        ("equipment,units,MTBF,MTBF\nA,2,30,40", "columns.mtbf_hours = 4", [("A", 2, 40)]),
        ("equipment,units,N,Of\nA,2,3,days", 'columns.mtbf_hours = ["N", "Of"]', [("A", 2, 72)]),
        ("equipment,units,MTBF (years)\nA,2,3", 'units.mtbf_hours = "thousand h"', [("A", 2, 3000)]),
    ],
)  # fmt: skip
def test_each_rule_is_followed(table, text, rules, expected):
    path = table(text, f"[equipment]\n{rules}")
    reading = read(path)
    assert list(reading.table[["equipment", "units", "mtbf_hours"]].itertuples(False)) == expected


def test_a_stated_encoding_is_not_guessed(table):
    path = table("", '[equipment]\nencoding = "cp1253"')
    path.write_bytes("equipment,units\nΡαντάρ,1".encode("cp1253"))
    assert list(read(path).table.equipment) == ["Ραντάρ"]


def test_a_date_is_joined_from_its_parts(table):
    text = "Y,M,D,failed\n2023,1,2,no\n2023,1,4,yes\n2023,1,12,no"
    path = table(text, '[failures.columns]\ndate = ["Y", "M", "D"]')
    assert mtbf(read(path, "failures").table) == 240


def test_a_joined_part_may_be_a_column_too(table):
    text = "Ship,Item,counter,failed\nA,Radar,10,yes\nA,Radar,30,no\nB,Radar,20,yes\nB,Radar,70,no"
    reading = read(
        table(
            text,
            '[failures]\ncounter_start = "zero"\ncolumns.unit = ["Ship", "Item"]\ncolumns.equipment = "Item"',
        ),
        "failures",
    )
    assert set(reading.table.equipment) == {"Radar"}
    assert dict(reading.table.groupby("unit").hours.sum()) == {"A Radar": 30, "B Radar": 70}


def test_a_stated_status_keeps_the_sense_of_its_heading(table):
    path = table("hours,Censored\n10,1\n20,0\n60,0", '[failure_times.columns]\nfailed = "Censored"')
    assert list(read(path, "failure times").table.failed) == [False, True, True]


@pytest.mark.parametrize(
    "section", ["failure_modes", '"failure modes"', "failure modes", "Failure-Modes"]
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_a_section_may_be_spelt_and_saved_in_any_usual_way(table, section, encoding):
    path = table("equipment,failure_mode,Наскільки погано,likelihood,detection\nA,b,7,2,3")
    text = f'[{section}.columns]\r\nseverity = "Наскільки погано"\r\n'
    rules_path(path).write_bytes(text.encode(encoding))
    assert list(read(path, "failure modes").table.severity) == [7]


def test_a_table_of_ones_own_has_the_section_table(table):
    path = table(
        "Ship,Away\nAnna,2", '[table]\ncolumns.voyage_hours = "Away"\nunits.voyage_hours = "days"'
    )
    reading = read_table(path, free_schema({"ship": str, "voyage_hours": float}))
    assert list(reading.table.voyage_hours) == [48]


def test_a_sweep_has_the_section_sweep_and_any_rules_repeat_its_rows(table):
    notebook = read_notebook(built_in_studies()["own_ship"])
    ship = table("equipment,units,mtbf_hours\nA,1,5000", name="ship.csv")
    rules = '[sweep]\ncolumns.voyage_hours = "Away"\nunits.voyage_hours = "days"'
    path = table("Away,equipment\n2,ship.csv", rules)
    (row,) = read_sweep(notebook, path, {}).rows
    assert row.values["voyage_hours"] == 48

    def mark():
        job = Job("row", notebook, row.values, Options.parse(None, None, None))
        return Inputs([job]).stamped(Outcome(job, Status.DONE))

    before = mark()
    assert mark() == before
    write_rules(ship, "# changed")
    assert mark() != before


def test_a_shipped_table_is_as_published_only_if_its_rules_change_nothing(table):
    published, kinds = settings()["backup"], {"subsystems": "subsystems"}
    path = table(
        (ROOT / published["subsystems"]).read_text("utf-8"), "[subsystems]\nheader_row = 1"
    )
    assert is_as_published("backup", published, {"subsystems": path}, kinds)
    write_rules(path, "[subsystems]\nskip_rows = [2]")
    assert not is_as_published("backup", published, {"subsystems": path}, kinds)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ("[equipment]\nskip_row = [2]", "did you mean skip_rows?"),
        ("[equipment]\nstart = 2023-01-01", "unknown key 'start'"),
        ("[equipment]\nheader_row = '4'", "[equipment] header_row: must be a row's number"),
        ("[equipment]\nskip_rows = [true]", "must be numbers of rows"),
        ("[equipment]\nsheets = ['A']", "unknown sheet 'A'"),
        ("[equipment]\nencoding = 'rot13'", "must name an encoding"),
        ("[equipment]\ncost = 'Price'", "a column belongs under [equipment.columns]"),
        ("[equipment]\nunits = 'Qty'", "a section of its own"),
        ("[equipment.columns]\nskip_rows = [2]", "directly under [equipment]"),
        ("[equipment.columns]\nQty = 'units'", "unknown column 'Qty'"),
        ("[equipment.columns]\ncost = 'Price'", "unknown heading 'Price'"),
        ("[equipment.columns]\ncost = 9", "unknown heading '9'"),
        ("[equipment.columns]\ncost = 'N'", "'N' heads several columns"),
        ("[equipment.units]\nmtbf_hours = 'kg'", "'kg' is not a unit here; use seconds"),
        ("[equipment.units]\nequipment = 'days'", "this column has no unit"),
        ("[equipmnt]", "did you mean equipment?"),
        ("header_row = 2", "must stand in a section"),
        ("[equipment.columns]\ncost = Price", "line 2"),
        ("[equipment.columns]\ncost = “Price”", "straight"),
    ],
)
def test_a_wrong_rule_is_refused_under_the_name_of_its_file(table, rules, cause):
    text = refusal(table("equipment,units,N,N\nA,1,2,3", rules))
    assert text.startswith("t.csv.rules.toml")
    assert cause in text


@pytest.mark.parametrize("name", ["t.csv.rules.toml.txt", "t.rules.toml"])
def test_a_misnamed_rules_file_is_not_passed_over(table, name):
    table("[equipment]", name=name)
    assert "rename it t.csv.rules.toml" in refusal(table("equipment,units\nA,1"))


def test_a_refusal_lists_the_faults_together_up_to_a_screenful(table):
    text = "equipment,units,mtbf_hours\nA,x,5\nB,1,-2\nE,x,5"
    places = [line.split(":")[0] for line in refusal(table(text)).splitlines()]
    assert sorted(places) == ["t.csv, row 3, column mtbf_hours", "t.csv, rows 2, 4, column units"]
    many = "equipment,units\n" + "\n".join(f"A{row},-{row}" for row in range(1, 51))
    assert len(refusal(table(many)).splitlines()) == 20


def test_a_stated_unit_of_hours_does_not_outweigh_the_format_of_a_cell(tmp_path):
    rules = '[equipment.columns]\nmtbf_hours = "MTBF"\n[equipment.units]\nmtbf_hours = "hours"'
    rows = [["Item", "Qty", "MTBF"], ["Log", 1, Styled(100, '0" days"')]]
    assert list(read(workbook(tmp_path, rules, List=rows)).table.mtbf_hours) == [2400]
