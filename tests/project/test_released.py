"""What users copied or stored with format 1 keeps working."""

import csv
import json
import shutil

import pytest
from pytest import approx

from support.helpers import ROOT, navrel, snapshot, summary

pytestmark = pytest.mark.slow

STORED = ROOT / "tests/stored"


@pytest.mark.parametrize("template", sorted(STORED.glob("templates/*")), ids=lambda path: path.stem)
def test_a_notebook_from_a_released_template_still_runs(template, tmp_path):
    text = template.read_text("utf-8").replace('Study(\\"template', 'Study(\\"lamps')
    (tmp_path / "lamps.ipynb").write_text(text, "utf-8")
    done = navrel("run", "lamps.ipynb", "--formats", "png", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert summary(tmp_path / "runs/lamps") == approx(summary(STORED / "format1/template"))
    assert (tmp_path / "runs/lamps/reliability.png").exists()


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


def test_released_tables_keep_their_columns(reproduced):
    lost = {}
    for name, columns in json.loads((STORED / "columns2.json").read_bytes()).items():
        path = reproduced / name
        with path.open(encoding="utf-8-sig") as stream:
            today = next(csv.reader(stream))
        if missing := [column for column in columns if column not in today]:
            lost[name] = missing
    assert lost == {}
