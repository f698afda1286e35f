"""`navrel.load` gives back what a run stored."""

import shutil
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx

import navrel
from support.helpers import AWKWARD, ROOT

FIRST_RELEASE = ROOT / "tests/stored/format1"


def test_a_run_comes_back_with_its_types_and_its_users_words(tmp_path, monkeypatch):
    monkeypatch.setenv("NAVREL_OUT", str(tmp_path))
    monkeypatch.setenv("NAVREL_FORMATS", "svg")
    monkeypatch.setenv("NAVREL_DOCUMENT", "no")
    names = [*AWKWARD, "NA", "007", "", "'=x", "'quoted'", "-", " +1 ", "two\nlines", "nan"]
    frame = pd.DataFrame({"name": names, "=tag": "12", "word": "true", "count": 3, "ok": False})
    frame["rate"] = [float("nan"), float("inf"), *[-1.5e-7] * (len(names) - 2)]
    study = navrel.Study("mine", {})
    study.table("parts", frame, show=False)
    with study.figure("curve") as ax:
        ax.plot([1, 2], [3, 4.5], label="12")
        ax.set(xlabel="Time", ylabel="Wear")
    study.summarize(life=(2.5, "years"))
    study.warn("Mind this.")
    study.conclude("It *lasts*.")
    study.finish()

    run = navrel.load(str(tmp_path / "mine"))
    pd.testing.assert_frame_equal(run.tables["parts"], frame)
    assert run.figures["curve"][["series", "Wear"]].to_numpy().tolist() == [["12", 3], ["12", 4.5]]
    assert run.summary == {"life": 2.5}
    assert (run.conclusions, run.warnings) == (["It *lasts*."], ["Mind this."])


def test_a_folder_of_the_first_release_opens():
    run = navrel.load(FIRST_RELEASE / "backup")
    assert run.parameters["backups"] == 1
    assert run.summary["mean_life"] == approx(1.5 / 0.45)
    assert run.tables["table1"]["backups"].tolist() == list(range(11))
    assert run.tables["simulation"]["covered"].dtype == bool
    assert "3.33" in " ".join(run.conclusions)


def test_a_sweep_opens_with_the_parameters_that_its_rows_share(tmp_path):
    for row, backups in (("row-0001", "1"), ("row-0002", "2")):
        record = shutil.copytree(FIRST_RELEASE / "backup", tmp_path / row) / "run.json"
        record.write_text(record.read_text().replace('"backups": 1', f'"backups": {backups}'))
    with pytest.raises(navrel.InputError, match="run its command again"):
        navrel.load(tmp_path)
    lines = ["backups,case,mean_life,status,error", "1,007,3.5,ok,", "2,12,,failed,'=no"]
    (tmp_path / "sweep.csv").write_text("\n".join(lines))
    sweep = navrel.load(tmp_path)
    assert sweep.study == "backup"
    assert sweep.parameters["level"] == 0.8
    assert "backups" not in sweep.parameters
    assert sweep.tables["sweep"].iloc[0].tolist() == [1, "007", 3.5, "ok", ""]
    assert sweep.tables["sweep"]["error"][1] == "=no"


def test_what_is_no_whole_run_is_refused_with_its_cause(tmp_path):
    def refusal(folder):
        with pytest.raises(navrel.InputError) as caught:
            navrel.load(folder)
        return str(caught.value)

    assert "no such folder" in refusal(tmp_path / "none")
    assert "holds no run" in refusal(tmp_path)
    assert "backup and template" in refusal(FIRST_RELEASE)
    run = shutil.copytree(FIRST_RELEASE / "backup", tmp_path / "backup")
    assert "this is a file" in refusal(run / "run.json")
    (run / "table1.csv").unlink()
    assert "table1.csv is missing" in refusal(run)
    for text in ("", "[]", '{"format": 1, "notes": [], "parameters": 3}'):
        (run / "run.json").write_text(text)
        assert "run.json is damaged" in refusal(run)
    (run / "run.json").write_text('{"format": 2}')
    assert "needs a newer navrel" in refusal(run)


def test_importing_navrel_loads_no_large_library():
    code = "import sys, navrel; print({'pandas', 'numpy', 'matplotlib'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "set()"
