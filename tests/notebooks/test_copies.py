"""A built-in notebook, copied alone into an empty folder, as a researcher extends it."""

import json
import os
import shutil

import pytest
from pytest import approx

from navrel.ledger.own_code import OwnCode
from navrel.paths import built_in_studies
from support.helpers import ROOT, execute, navrel, papermill, rows, summary

BACKUP = built_in_studies()["backup"]


def record(folder):
    return json.loads((folder / "run.json").read_bytes())


def changed(path, *changes):
    text = BACKUP.read_text("utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, "utf-8")
    return path


@pytest.mark.slow
@pytest.mark.parametrize("study", built_in_studies())
def test_a_renamed_copy_says_and_gives_the_same(study, tmp_path, monkeypatch):
    text = built_in_studies()[study].read_text("utf-8")
    copy = tmp_path / "mine.ipynb"
    copy.write_text(text.replace(f'Study(\\"{study}', 'Study(\\"mine'), "utf-8")
    monkeypatch.setattr("support.helpers.built_in_studies", lambda: {"mine": copy})
    monkeypatch.chdir(tmp_path)
    original = ROOT / "figures" / study
    assert execute("mine", tmp_path) == approx(summary(original), rel=1e-6, nan_ok=True)
    assert len(record(tmp_path / "mine")["conclusions"]) <= 6
    captions = {row["caption"] for row in rows(original / "contents.csv")}
    assert {row["caption"] for row in rows(tmp_path / "mine/contents.csv")} <= captions
    assert not (tmp_path / "mine/ledger.csv").exists()


@pytest.mark.slow
def test_a_copy_with_another_model_is_an_extension(tmp_path):
    changed(tmp_path / "backup.ipynb", (".to_numpy(), np", ".to_numpy() * 2, np"))
    done = navrel("run", "backup.ipynb", "--formats", "none", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert (done.stdout + done.stderr).count("it is an extension, and gets no verdicts") == 1
    assert not (tmp_path / "runs/backup/ledger.csv").exists()


@pytest.mark.slow
def test_by_hand_the_cells_that_ran_decide(tmp_path):
    """Plain papermill does not name the file, and the study's name leads to the built-in one."""
    shutil.copy(BACKUP, tmp_path / "same.ipynb")
    changed(tmp_path / "other.ipynb", (".to_numpy(), np", ".to_numpy() * 2, np"))
    for name, judged in (("same", True), ("other", False)):
        env = os.environ | {"NAVREL_FORMATS": "none", "NAVREL_OUT": name}
        done = papermill(f"{name}.ipynb", "done.ipynb", cwd=tmp_path, env=env)
        assert done.returncode == 0, done.stderr
        assert (tmp_path / name / "backup/ledger.csv").exists() == judged


@pytest.mark.slow
def test_a_built_in_study_is_judged_whatever_was_done_to_it(checkout):
    changed(checkout / "notebooks" / BACKUP.name, (".to_numpy(), np", ".to_numpy() * 2, np"))
    done = navrel(
        "run", "backup", "--formats", "none", cwd=checkout, env=os.environ | {"PYTHONPATH": ""}
    )
    assert done.returncode == 1
    assert "mismatch in blokus2020, Eq. 8" in done.stderr


@pytest.mark.parametrize(
    ("change", "is_ours"),
    [
        (("A ship is feeling", "A barge is feeling"), True),
        (("on a longer axis", "on a long axis"), True),
        (("samples: int = 50000", "samples: int = 500"), True),
        (("One more back-up would add", "Another would add"), False),
    ],
)
def test_prose_comments_and_parameters_are_no_code(tmp_path, change, is_ours):
    copy = changed(tmp_path / "copy.ipynb", change)
    assert OwnCode("backup", copy, {}).is_unchanged() == is_ours
