"""Runs under names of their own, and what `run` prints."""

import json
import shutil

import pytest

from navrel.cli import main
from navrel.stored.collection import joined_ledger, stored_studies
from support.helpers import ROOT, navrel, rows, write_notebook


@pytest.mark.parametrize(
    "name", ["", "..", "../x", "a/b", "con", "Report", "risk", "index.html", "ж" * 120, "Kept"]
)
def test_a_name_that_cannot_be_a_runs_folder_is_refused(name, tmp_path, capsys):
    (tmp_path / "kept").mkdir()
    assert main(["run", "backup", "--name", name, "--out", str(tmp_path)]) == 2
    assert "--name: the name" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["kept"]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["own_ship", "my list.xlsx"], 'navrel run own_ship -p equipment "my list.xlsx"'),
        (["backup", "--style", "journal", "my.yml"], "navrel run backup -f my.yml"),
        (["backup", "level=0.9"], "-p NAME VALUE"),
    ],
)
def test_a_word_after_the_study_is_told_its_place(words, said, capsys):
    assert main(["run", *words]) == 2
    assert said in capsys.readouterr().err


def test_a_second_run_of_a_papers_case_is_not_counted_twice(tmp_path):
    for name in ("backup", "again"):
        shutil.copytree(ROOT / "tests/stored/format1/backup", tmp_path / name)
    studies = stored_studies(tmp_path)
    assert len(studies) == 2
    assert len(joined_ledger(studies)) == len(rows(tmp_path / "backup/ledger.csv"))


@pytest.mark.slow
def test_a_named_run_tells_its_answer_first_and_what_it_replaces(tmp_path):
    notebook = write_notebook(
        tmp_path / "mine.ipynb",
        "x: int = 1\ny: int = 1",
        "from navrel import Study\nstudy = Study('mine', globals())",
        "study.summarize(square=x**2, absent=float('nan'))\nstudy.warn('Mind.')",
        "study.conclude('The answer.', 'More.')",
    )
    command = ["run", notebook, "--name", "Ship 1", "--formats", "none"]
    printed = navrel(*command, cwd=tmp_path).stdout
    places = [printed.index(text) for text in ("The answer.", "Mind.", "More.", "square")]
    assert places == sorted(places)
    assert "absent" not in printed
    assert "replaces" not in printed

    printed = navrel(*command, "-p", "x", "3", cwd=tmp_path).stdout
    assert "replaces a run with other parameters (x was 1, and is 3)" in printed
    folder = tmp_path / "runs/Ship 1"
    assert json.loads((folder / "run.json").read_bytes())["study"] == "mine"
    assert (tmp_path / "runs/report/Ship 1/Ship 1.xlsx").is_file()
    assert not (tmp_path / "runs/mine").exists()


def test_a_grid_needs_no_table(small, tmp_path):
    done = navrel("sweep", small, "--grid", "x", "0,5;3", "--formats", "none", cwd=tmp_path)
    assert done.returncode == 0
    assert [row["square"] for row in rows(tmp_path / "runs/small/sweep.csv")] == ["0.25", "9"]
