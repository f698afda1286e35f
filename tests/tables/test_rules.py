"""A rules file says how the table beside it is read."""

# ruff: noqa: E501 (a case reads best on one line)

import datetime as dt

import pytest

from navrel import InputError
from navrel.batch.fingerprints import fingerprints
from navrel.batch.job import Job
from navrel.ledger.published import is_as_published, settings
from navrel.outputs.options import Options
from navrel.parameters.notebook import read_notebook
from navrel.parameters.sweep_table import read_sweep
from navrel.paths import ROOT, built_in_studies
from navrel.tables.reader import read_table
from navrel.tables.rules import Rules, rules_path
from navrel.tables.schemas import SCHEMAS, free_schema
from support.advice import advice_in, follow, write_rules
from support.sheets import Page, as_xlsx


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
    assert follow(path, refusal(path, "failures")) == {"failures": {"sheets": ["2023", "2024"]}}
    assert mtbf(read(path, "failures").table) == 300


def test_rows_of_several_sheets_are_named_and_skipped_with_their_sheet(tmp_path):
    header = ["equipment", "units", "mtbf_hours"]
    sheets = {
        "A": [header, ["Radar", 1, 5], ["Log", 1, 6]],
        "B": [header, ["Gyro", "x", 7], ["Log", 1, 8]],
    }
    path = workbook(tmp_path, '[equipment]\nsheets = ["A", "B"]', **sheets)
    text = refusal(path)
    assert "t.xlsx, row 2 of sheet 'B', column units: 'x'" in text
    assert "row 3 of sheet 'B', column equipment: 'Log' is repeated from row 3 of sheet 'A'" in text
    write_rules(path, '[equipment]\nsheets = ["A", "B"]\nskip_rows = { A = [3], B = [2] }')
    assert list(read(path).table.mtbf_hours) == [5, 8]


def test_advice_on_rows_keeps_their_sheet_and_the_rows_already_skipped(tmp_path):
    header = ["equipment", "units", "mtbf_hours"]
    sheets = {"A": [header, ["Old", 1, 4], ["Radar", 1, 5]], "B": [header, ["VDR"], ["Log", 1, 8]]}
    path = workbook(tmp_path, '[equipment]\nsheets = ["A", "B"]\nskip_rows.A = [2]', **sheets)
    follow(path, read(path).warnings)
    reading = read(path)
    assert (list(reading.table.equipment), reading.warnings) == (["Radar", "Log"], [])


def test_a_column_that_one_sheet_heads_otherwise_is_a_warning(tmp_path):
    path = workbook(
        tmp_path,
        '[equipment]\nsheets = ["A", "B"]',
        A=[["equipment", "units", "cost"], ["Radar", 1, 5]],
        B=[["equipment", "units", "paid"], ["Log", 1, 8]],
    )
    assert "nothing is headed 'cost' in sheet 'B'" in " ".join(read(path).warnings)


@pytest.mark.parametrize(
    ("text", "rules", "expected"),
    [
        ("equipment,units,mtbf_hours\nOld,1,1\n\nequipment,units,mtbf_hours\nA,2,30", "header_row = 4", [("A", 2, 30)]),
        ("equipment,units,MTBF\n,,days\nA,2,30", "header_row = 1", [("A", 2, 720)]),
        ("Ship\nWhat,How many,Life\nA,2,30", 'columns = { equipment = "what", mtbf_hours = "Life" }', [("A", 2, 30)]),
        ("A,2,30\nB,1,40", "header_row = 0\ncolumns = { equipment = 1, units = 2, mtbf_hours = 3 }", [("A", 2, 30), ("B", 1, 40)]),
        ("equipment,units,mtbf_hours\nA,2,30\nB,1,4,5\nC,1,9", "skip_rows = [3]", [("A", 2, 30), ("C", 1, 9)]),
        ("equipment,units,mtbf_hours\nA,2,30\nTotal,2,30", "keep_rows = [3]", [("A", 2, 30), ("Total", 2, 30)]),
        ("equipment,units,mtbf_hours\nA,2,6.500", 'decimal_mark = ","', [("A", 2, 6500)]),
        ('equipment,units,mtbf_hours\nA,2,"6,500"', 'decimal_mark = ","', [("A", 2, 6.5)]),
        ("equipment units mtbf_hours\nA 2 30", 'delimiter = " "', [("A", 2, 30)]),
        ("equipment,units,MTBF,MTBF\nA,2,30,40", "columns.mtbf_hours = 4", [("A", 2, 40)]),
        ("equipment,units,N,Of\nA,2,3,days", 'columns.mtbf_hours = ["N", "Of"]', [("A", 2, 72)]),
        ("equipment,units,MTBF (cycles)\nA,2,3", 'units.mtbf_hours = "days"', [("A", 2, 72)]),
        ("equipment,units,MTBF (years)\nA,2,3", 'units.mtbf_hours = "thousand h"', [("A", 2, 3000)]),
    ],
)  # fmt: skip
def test_each_rule_is_followed_without_a_warning(table, text, rules, expected):
    path = table(text, f"[equipment]\n{rules}")
    reading = read(path)
    assert list(reading.table[["equipment", "units", "mtbf_hours"]].itertuples(False)) == expected
    assert reading.warnings == []


def test_a_stated_encoding_is_not_guessed(table):
    path = table("", '[equipment]\nencoding = "cp1253"')
    path.write_bytes("equipment,units\nΡαντάρ,1".encode("cp1253"))
    assert list(read(path).table.equipment) == ["Ραντάρ"]


def test_a_date_is_joined_from_its_parts(table):
    text = "Y,M,D,failed\n2023,1,2,no\n2023,1,4,yes\n2023,1,12,no"
    path = table(text, '[failures.columns]\ndate = ["Y", "M", "D"]')
    assert mtbf(read(path, "failures").table) == 240


def test_a_joined_part_may_head_a_group_and_be_a_column_too(table):
    text = "Ship,Item,counter,failed\nA,Radar,10,yes\n,Radar,30,no\nB,Radar,20,yes\n,Radar,70,no"
    reading = read(table(text, '[failures.columns]\nunit = ["Ship", "Item"]'), "failures")
    assert set(reading.table.equipment) == {"Radar"}
    assert dict(reading.table.groupby("unit").hours.sum()) == {"A Radar": 30, "B Radar": 70}
    assert "rows 3, 5, column unit: nothing is given under 'Ship'" in reading.warnings[0]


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
        return fingerprints(
            notebook, [Job("row", notebook, row.values, Options.parse(None, None, None))], path
        )["row"]

    marks = [mark(), mark()]
    for changed in (ship, path):
        write_rules(changed, "# changed")
        marks.append(mark())
    assert len(set(marks)) == 3


def test_a_shipped_table_is_as_published_only_if_its_rules_change_nothing(table):
    published = settings()["backup"]
    path = table(
        (ROOT / published["subsystems"]).read_text("utf-8"), "[subsystems]\nheader_row = 1"
    )
    assert is_as_published("backup", published, {"subsystems": path})
    write_rules(path, "[subsystems]\nskip_rows = [2]")
    assert not is_as_published("backup", published, {"subsystems": path})


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ("[equipment]\nskip_row = [2]", "did you mean skip_rows?"),
        ("[equipment]\nstart = 2023-01-01", "unknown key 'start'"),
        ("[equipment]\nheader_row = '4'", "[equipment] header_row: must be a row's number"),
        ("[equipment]\nheader_row = 40", "t.csv has nothing in that row"),
        ("[equipment]\nskip_rows = [true]", "must be numbers of rows"),
        ("[equipment]\nskip_rows = [2]\nkeep_rows = [2]", "row 2 is in skip_rows too"),
        ("[equipment]\nsheets = ['A']", "t.csv has no sheet 'A'"),
        ("[equipment]\nencoding = 'rot13'", "must name an encoding"),
        ("[equipment]\nencoding = 'utf-32'", "t.csv is not text in utf-32"),
        ("[equipment]\ncost = 'Price'", "a column belongs under [equipment.columns]"),
        ("[equipment]\nunits = 'Qty'", "[equipment.columns]"),
        ("[equipment.columns]\nskip_rows = [2]", "directly under [equipment]"),
        ("[equipment.columns]\nQty = 'units'", 'units = "Qty"'),
        ("[equipment.columns]\ncost = 'Price'", "no heading 'Price'; its header holds 'equipment'"),
        ("[equipment.columns]\ncost = 9", "nothing in column 9"),
        ("[equipment.columns]\ncost = 'N'", "'N' heads columns 3 and 4"),
        ("[equipment.columns]\ncost = [3, 4]", "only with a column of their units"),
        ("[equipment.columns]\nequipment = ''", "cannot do without that column"),
        ("[equipment.units]\nmtbf_hours = 'kg'", "'kg' is not a unit here; use hours"),
        ("[equipment.units]\nequipment = 'days'", "this column has no unit"),
        ("[equipmnt]", "did you mean equipment?"),
        ("header_row = 2", "must stand in the section of a kind"),
        ("[equipment.columns]\ncost = Price", "line 2"),
        ("[equipment.columns]\ncost = “Price”", "straight quotation marks"),
        ("[equipment]\n[equipment]", "write each section once"),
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


def test_rules_that_have_no_effect_are_a_warning(table):
    text = "Life,failed\n5,yes"
    (warning,) = read(table("hours\n5", "[failures]\nskip_rows = [9]"), "failure times").warnings
    assert "has [failures] but no [failure_times]" in warning
    rules = "[failures]\ncolumns.hours = 'Life'\nunits.counter = 'days'"
    (warning,) = read(table(text, rules), "failures").warnings
    assert "gives a unit for counter" in warning


def test_a_refusal_lists_the_faults_together_up_to_a_screenful(table):
    text = (
        "equipment,units,required,mtbf_hours\nA,x,1,5\nB,1,1,-2\nC,1,2,5\nD,1,1,5\nD,1,1,5\nE,x,1,5"
    )
    faults = refusal(table(text)).splitlines()
    places = [line.split(":")[0].removeprefix("t.csv, ") for line in faults]
    assert sorted(places) == [
        "row 2, column units",
        "row 3, column mtbf_hours",
        "row 4, column required",
        "row 6, column equipment",
    ]
    assert faults[0].endswith("(also in row 7)")
    many = "equipment,units\n" + "\n".join(f"A{row},-{row}" for row in range(1, 51))
    assert refusal(table(many)).splitlines()[20:] == ["and 30 more"]


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("equipment,units,Must run\nA,3,2\nB,1,1", "required", [2, 1]),
        ("equipment,units,Repair in port (days)\nA,1,2", "repair_hours", [48]),
        ("equipment,units,Covers for it\nA,1,\nB,1,A", "backs_up", ["", "A"]),
        ("equipment,units,reqiured\nA,3,2", "required", [2]),
        ("equipmnet,units\nA,3", "equipment", ["A"]),
        ("Thingummy,units\nA,3", "equipment", ["A"]),
        ("equipment,units,units\nA,3,4", "units", [3]),
        ("equipment,Qty,Count\nA,3,4", "units", [3]),
        ("equipment,Number\nA,3", "units", [3]),
        ("equipment,units,mtbf_hours\nA,1,6.000", "mtbf_hours", [6000]),
        ("equipment,units,mtbf_hours\nA,1,\"6,500\"", "mtbf_hours", [6500]),
        ("equipment,units,MTBF\nA,1,2 days\nB,1,3", "mtbf_hours", [48, 3]),
        ("equipment,units,cost\nA,1,5\nB,2,6\nC,1,1\nShip,4,12", "units", [1, 2, 1]),
        ("equipment,units\nNAVIGATION,\nA,1\nRADARS,\nB,2", "units", [1, 2]),
    ],
)  # fmt: skip
def test_following_the_advice_gives_the_right_answer_and_ends_it(table, text, column, expected):
    path = table(text)
    try:
        said = read(path).warnings
    except InputError as error:
        said = error
    follow(path, said)
    reading = read(path)
    assert (list(reading.table[column]), reading.warnings) == (expected, [])


def test_an_unfilled_row_in_capitals_is_a_warning(table):
    (warning,) = read(table("equipment,units\nNAVIGATION,\nRadar,1\nAIS,\nGyro,1")).warnings
    assert "row 4: left out as a section's title: 'AIS'" in warning


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("equipment", "equipment,units,Lifespan of it\nA,1,6000"),
        ("equipment", "equipment;units;\nA;1;6000"),
        ("equipment", "equipment,Qty,Installed,Spares,Service life (years)\nA,2,2015,0,20\nB,1,2019,1,9"),
        ("failures", "equipment,hours,failed,Number,Batch\nA,1,y,101,48\nA,1,y,102,48\nA,1,y,107,3"),
        ("failures", "equipment,date,failed,Man-hours,Cost\nA,2020-01-01,no,2,5\nA,2020-02-01,yes,3,5\nA,2020-03-01,no,1,0"),
    ],
)  # fmt: skip
def test_unread_columns_share_one_note(table, kind, text):
    reading = read(table(text), kind)
    assert reading.warnings == []
    assert sum("navrel check" in note for note in reading.notes) == 1
