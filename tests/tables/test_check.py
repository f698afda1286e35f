"""`navrel check` shows how a table is read, and saves its owner's answers as rules."""

import re
import subprocess
import sys
import tomllib

import pytest

from navrel.cli import main
from navrel.paths import DATA
from navrel.tables.reader import read_table
from navrel.tables.rules import rules_path
from navrel.tables.schemas import SCHEMAS
from support.sheets import Page, as_xlsx

LOG = """Item,Serial No,Life (days),Status,Remarks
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
    assert "'Life (days)' hours" in text
    assert "'Remarks' not read" in text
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
    assert f"a table of {kind}," in text
    assert "It adds up to" in text
    assert read_table(path, SCHEMAS[kind]).table.equals(
        read_table(DATA / file, SCHEMAS[kind]).table
    )


def test_a_workbook_shows_each_of_its_tables(check):
    book = as_xlsx(
        Page([["Fill in both sheets"]], "Help"),
        Page([["Item", "Qty", "MTBF"], ["Radar", 2, 600]], "List"),
        Page([["Item", "Life (h)", "Failed"], ["Radar", 70, "yes"]], "Log"),
    )
    status, text, _ = check(book)
    assert status == 0
    assert re.findall(r"sheet '(.*)': a table of (\w+)", text) == [
        ("List", "equipment"),
        ("Log", "failures"),
    ]


def test_the_kind_may_be_given(check):
    for spelling in ("failure times", "failure_times"):
        assert "a table of failure times" in check("hours\n5", "--as", spelling)[1]
    status, text, _ = check("hours\n5", "--as", "failurs")
    assert (status, "did you mean failures?" in text) == (2, True)
    status, text, _ = check("foo,bar\n1,2")
    assert (status, "give --as" in text) == (2, True)


METER = "Date,Item,Hours,Event\n2021-02-01,Fan,500,Fault\n2021-05-01,Fan,1700,Fault\n"


def test_without_a_terminal_the_questions_are_saved_as_comments_after_what_is_there(check):
    status, text, path = check(METER)
    assert (status, "What is 'Hours'" in text) == (2, True)
    rules_path(path).write_text("# mine", "utf-8")
    assert check(METER, "--save")[0] == 2
    saved = rules_path(path).read_text("utf-8")
    assert saved.startswith("# mine")
    assert tomllib.loads(saved) == {}
    answer = '# [failures.columns]\n# hours = "Hours"'
    rules_path(path).write_text(saved.replace(answer, answer.replace("# ", "")), "utf-8")
    assert "2 2,200 1,100" in check(METER)[1]


def test_in_a_terminal_the_questions_are_put_one_by_one(check, monkeypatch):
    typed = iter(["what?", "2", "1", "3", "100", "3", "3000"])  # 100 h is before the last failure
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("builtins.input", lambda prompt: next(typed))
    status, text, path = check(METER, "--save")
    assert status == 0
    assert "That gives Fan: MTBF 1,100" in text
    assert "That does not work" in text
    assert read_table(path, SCHEMAS["failures"]).table.hours.tolist() == [500, 1200, 1300]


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
