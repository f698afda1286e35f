"""`navrel check` shows how a table is read, and saves that as rules."""

import re
import subprocess
import sys

import pytest

from navrel.cli import main
from navrel.paths import DATA
from navrel.tables.reader import read_table
from navrel.tables.rules import rules_path
from navrel.tables.schemas import SCHEMAS
from support.sheets import Page, as_xlsx

LOG = """Item,Serial No,Running time (days),Status,Remarks
Radar,1,10,failed,
Radar,2,15,failed,fuse
Radar,2,5,running,
Total,,30,,
"""


@pytest.fixture
def check(tmp_path, capsys):
    def run(content, *options):
        path = tmp_path / "t.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main(["check", str(path), *options])
        printed = capsys.readouterr()
        return status, re.sub(" +", " ", printed.out + printed.err), path

    return run


def test_it_shows_headings_rows_and_sums(check):
    status, text, _ = check(LOG)
    assert status == 0
    assert "t.csv: a table of failures" in text
    assert "3 Running time (days) 10 hours days" in text
    assert "5 Remarks fuse not read" in text
    assert "left out as a total: row 5" in text
    assert "Radar 2 2 720 360" in text


@pytest.mark.parametrize(
    ("file", "kind"),
    [
        ("examples/bridge.csv", "equipment"),
        ("examples/dated_log.csv", "failures"),
        ("examples/failure_modes.csv", "failure modes"),
        ("examples/options.csv", "equipment options"),
        ("examples/survey.csv", "survey answers"),
        ("inputs/accidents.csv", "accidents"),
        ("inputs/scenarios_2023.csv", "scenarios"),
        ("inputs/subsystems.csv", "subsystems"),
        ("inputs/watch_conditions.csv", "watch conditions"),
    ],
)
def test_each_kind_is_recognised_and_saved_to_read_the_same(check, file, kind):
    status, text, path = check((DATA / file).read_bytes(), "--save")
    assert status == 0
    assert f"a table of {kind}\n" in text
    assert "It adds up to" in text
    assert read_table(path, SCHEMAS[kind]).table.equals(
        read_table(DATA / file, SCHEMAS[kind]).table
    )


def test_a_workbook_shows_and_saves_each_of_its_tables(check):
    book = as_xlsx(
        Page([["Fill in both sheets"]], "Help"),
        Page([["Item", "Qty", "MTBF"], ["Radar", 2, 600]], "List"),
        Page([["Item", "Hours", "Failed"], ["Radar", 70, "yes"]], "Log"),
    )
    status, text, path = check(book, "--save")
    assert status == 0
    assert re.findall("sheet '(.*)': a table of (.*)", text) == [
        ("List", "equipment"),
        ("Log", "failures"),
    ]
    saved = rules_path(path).read_text("utf-8")
    assert '[equipment]\nsheets = ["List"]' in saved
    assert '[failures]\nsheets = ["Log"]' in saved


def test_the_kind_may_be_given(check):
    for spelling in ("failure times", "failure_times"):
        assert "a table of failure times" in check("hours\n5", "--as", spelling)[1]
    status, text, _ = check("hours\n5", "--as", "failurs")
    assert (status, "did you mean failures?" in text) == (2, True)
    status, text, _ = check("foo,bar\n1,2")
    assert (status, "give --as" in text) == (2, True)


def test_saving_never_overwrites(check):
    _, _, path = check(LOG, "--save")
    rules_path(path).write_text("# mine", "utf-8")
    status, text, _ = check(LOG, "--save")
    assert (status, rules_path(path).read_text("utf-8")) == (2, "# mine")
    assert "is there already" in text


def test_saving_leaves_a_guess_for_its_owner_to_confirm(check):
    _, _, path = check("equipment,Number,MTBF\nRadar,2,600", "--save")
    assert "'Number' is taken to be units" in read_table(path, SCHEMAS["equipment"]).warnings[0]
    saved = rules_path(path).read_text("utf-8")
    rules_path(path).write_text(
        saved.replace('\n# units = "Number"', '\nunits = "Number"'), "utf-8"
    )
    assert read_table(path, SCHEMAS["equipment"]).warnings == []


def test_a_refused_table_shows_its_headings_and_gives_rules_to_start_from(check):
    table = "Thingummy,Whatsit,Qty,MTBF\nRadar,X,2,600"
    status, text, path = check(table, "--as", "equipment", "--save")
    assert status == 2
    assert "3 Qty 2 units" in text
    assert "column equipment: this column is missing" in text
    saved = rules_path(path).read_text("utf-8")
    rules_path(path).write_text(saved.replace('# equipment = ""', "equipment = 1"), "utf-8")
    assert check(table)[0] == 0


def test_it_loads_nothing_heavy():
    code = (
        "import sys; from navrel.cli import main; main(['check', sys.argv[1]]);"
        "sys.exit(any(name in sys.modules for name in ('matplotlib', 'scipy', 'papermill')))"
    )
    command = [sys.executable, "-c", code, str(DATA / "examples/failure_log.csv")]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 0


def test_the_mtbf_of_inspected_units_is_the_fitted_one(check):
    # Half of the units fail by 1,000 h, so the mean of an exponential life is 1,000 / ln 2.
    _, text, _ = check("hours_from,hours,failed,count\n0,1000,yes,5\n,1000,no,5\n")
    assert "10,000 1,443" in text
