"""What users copied or stored with format 1 keeps working."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

from navrel.ledger.published import settings
from navrel.paths import study_name
from support.helpers import ROOT, execute, navrel, rows, snapshot, summary

pytestmark = pytest.mark.slow

STORED = ROOT / "tests/stored"


@pytest.mark.parametrize("notebook", sorted(STORED.glob("notebooks1/*")), ids=study_name)
def test_copied_notebooks_run_and_give_todays_numbers(notebook, tmp_path):
    shutil.copy(notebook, tmp_path)
    done = navrel("run", notebook.name, "--formats", "none", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    name = study_name(notebook)
    old = summary(tmp_path / "runs" / name)
    today = summary((STORED / "format1" if name == "template" else ROOT / "figures") / name)
    assert old == approx({quantity: today[quantity] for quantity in old}, rel=1e-6, nan_ok=True)
    if name in settings():
        ledger = rows(tmp_path / "runs" / name / "ledger.csv")
        assert "reproduced" in {row["verdict"] for row in ledger}
        assert all(row["finding"] for row in ledger if row["verdict"] == "erratum")


def test_a_copied_notebook_still_fails_on_a_real_difference(tmp_path):
    text = (STORED / "notebooks1/03_backup.ipynb").read_text("utf-8")
    (tmp_path / "backup.ipynb").write_text(text.replace("parts.sum()", "parts.max()"), "utf-8")
    done = navrel("run", "backup.ipynb", "--formats", "none", cwd=tmp_path)
    assert done.returncode == 1
    assert "mismatch in blokus2020, Eq. 8" in done.stderr


def test_stored_run_folders_still_open(tmp_path, small):
    out = shutil.copytree(STORED / "format1", tmp_path / "out")
    assert navrel("run", small, "--formats", "none", "--out", out).returncode == 0
    front = (out / "report/index.html").read_text("utf-8")
    assert "A bank of 2 lasts" in front
    assert "With 1 back-up the mean life is 3.333 years" in front
    assert "checked against an earlier ledger" in front
    assert "19480" not in front
    for study in ("template", "backup"):
        assert "<table" in (out / "report" / study / "index.html").read_text("utf-8")
        assert snapshot(out / study) == snapshot(STORED / "format1" / study)


def test_a_copy_runs_where_only_the_built_in_notebook_can_be_found(tmp_path, monkeypatch):
    monkeypatch.setattr(
        "support.helpers.built_in_studies",
        lambda: {"own_ship": STORED / "notebooks1/11_own_ship.ipynb"},
    )
    monkeypatch.chdir(tmp_path)
    assert execute("own_ship")["voyage_reliability"] == approx(
        summary(ROOT / "figures/own_ship")["voyage_reliability"]
    )


@pytest.mark.parametrize("companions", ["its own", "the built-in"])
@pytest.mark.parametrize("notebook", sorted(STORED.glob("notebooks2/*.ipynb")), ids=study_name)
def test_the_second_releases_notebooks_give_todays_numbers(
    notebook, companions, tmp_path, monkeypatch
):
    """A copy may have kept its words and checks, or may find today's."""
    name = study_name(notebook)
    if companions == "the built-in":
        notebook = Path(shutil.copy(notebook, tmp_path))
    monkeypatch.setattr("support.helpers.built_in_studies", lambda: {name: notebook})
    monkeypatch.setenv("NAVREL_NOTEBOOK", str(notebook))
    old = execute(name, tmp_path)
    today = summary(ROOT / "figures" / name)
    assert old == approx({quantity: today[quantity] for quantity in old}, rel=1e-6, nan_ok=True)
    if name in settings():
        verdicts = {row["verdict"] for row in rows(tmp_path / name / "ledger.csv")}
        assert "reproduced" in verdicts
        assert "mismatch" not in verdicts


def test_released_tables_keep_their_columns(reproduced):
    """A figure of our own may go with its values, but one that stays keeps them."""
    lost = {}
    for name, columns in json.loads((STORED / "columns2.json").read_bytes()).items():
        path = reproduced / name
        figure = path.with_name(path.name.replace(".data.csv", ".png"))
        if not figure.exists() and name.endswith(".data.csv"):
            continue
        with path.open(encoding="utf-8-sig") as stream:
            today = next(csv.reader(stream))
        if missing := [column for column in columns if column not in today]:
            lost[name] = missing
    assert lost == {}
