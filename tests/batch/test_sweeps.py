"""Sweeps: rows apart from each other, a table that is true, and no row run without need."""

import os
import signal

import pytest

from support.batch import HOLD, SMALL, started, wait_for
from support.helpers import Command, navrel, rows, snapshot, summary, write_notebook

pytestmark = pytest.mark.slow


def sweep(notebook, table, *more, **options):
    (notebook.parent / "rows.csv").write_text(table)
    arguments = "sweep", notebook, "rows.csv", "--formats", "none", *more
    return navrel(*arguments, cwd=notebook.parent, **options)


def test_a_sweep_equals_separate_runs(tmp_path):
    (tmp_path / "rows.csv").write_text("Fleet\nCase;Backups;Level\n=A1;0;0,9\nдруга;4;\n", "cp1251")
    for arguments in (
        "sweep backup rows.csv -p level 70%",
        "run backup -p backups 4 -p level 0.7",
    ):
        assert navrel(*arguments.split(), "--formats", "svg,png", cwd=tmp_path).returncode == 0
    folder = tmp_path / "runs/backup"
    first, second = rows(folder / "sweep.csv")
    assert (first["case"], first["level"]) == ("'=A1", "0.9")
    assert (second["case"], second["level"]) == ("друга", "0.7")
    assert {name: float(second[name]) for name in summary(folder)} == summary(folder)
    for name in ("fig05.svg", "fig05.png", "simulation.csv", "backup.xlsx"):
        assert (folder / "row-0002" / name).read_bytes() == (folder / name).read_bytes()
    assert {path.name for path in folder.glob("sweep.??g")} == {"sweep.png", "sweep.svg"}
    assert second["mean_life"] in (folder / "sweep.data.csv").read_text("utf-8-sig")
    assert list(folder.rglob("*.docx")) == [folder / "backup.docx"]


def test_a_sweep_checks_all_rows_before_it_starts(small, tmp_path):
    for table, messages in [
        ("x\n1\n-1\n2\nmany", ["row 3, column x", "row 5, column x"]),
        ("x,y\n1,2", ["unknown parameter 'y'"]),
        ("x,acton\n1,a", ["did you mean action"]),
        ("x\n1,250", ["how much is 1,250?"]),
    ]:
        done = sweep(small, table)
        assert done.returncode == 2
        assert all(message in done.stderr for message in messages)
    assert started(tmp_path) == []


def test_a_sweep_goes_past_a_failure_and_rows_share_no_state(small, tmp_path):
    mark = "import numpy as n; assert not hasattr(n, 'seen'); n.seen = 1; "
    mark += "(out / 'draw').write_text(str(n.random.rand()))"
    done = sweep(small, f"x\taction\n1\t{mark}\n2\t1/0\n3\t{mark}\n", "--jobs", 1)
    assert (done.returncode, "row 3 failed" in done.stderr) == (1, True)
    table = [(row["status"], row["square"]) for row in rows(tmp_path / "runs/small/sweep.csv")]
    assert table == [("ok", "1"), ("failed", ""), ("ok", "9")]
    assert len({path.read_text() for path in tmp_path.glob("runs/small/*/draw")}) == 2


def test_an_interrupted_sweep_describes_no_row_falsely_and_resumes(small, tmp_path):
    folder = tmp_path / "runs/small"
    sweep(small, "x\n7\n8")
    table = f"x,action\n1,\n2,{HOLD}\n"
    (tmp_path / "rows.csv").write_text(table)
    (tmp_path / "hold").touch()
    arguments = "sweep", small, "rows.csv", "--formats", "none", "--jobs", 1
    command = Command(*arguments, cwd=tmp_path)
    wait_for(lambda: len(started(tmp_path)) == 4 and "[1/2]" in command.printed())
    wait_for(lambda: not (folder / "sweep.csv").exists())
    wait_for(lambda: not (tmp_path / "runs/.navrel-journal").exists())
    os.kill(command.pid, signal.SIGTERM)
    assert command.wait().returncode == 130
    assert summary(folder / "row-0001") == {"square": 1}
    assert not (folder / "sweep.csv").exists()
    (tmp_path / "hold").unlink()
    assert sweep(small, table).returncode == 0
    assert [row["square"] for row in rows(folder / "sweep.csv")] == ["1", "4"]
    assert [x for x, _ in started(tmp_path)[2:]] == [1, 2, 2]


def test_a_sweep_reruns_only_what_changed(small, tmp_path):
    sweep(small, "x\n1\n2\n3")
    assert "1 of 2 rows to run" in sweep(small, "x\n1\n5").stdout
    assert not (tmp_path / "runs/small/row-0003").exists()
    assert sweep(small, "x,action\n1,\n5,1/0").returncode == 1
    assert not (tmp_path / "runs/small/row-0002").exists()  # it held the results of other values
    write_notebook(small, *SMALL, "# changed")
    assert "1 of 1 rows to run" in sweep(small, "x\n1").stdout
    (tmp_path / "helpers").mkdir()
    table = "x,action\n1,import helpers.model"
    for name, text, due in [("model", "", 1), ("model", "# new", 1), ("unused", "# new", 0)]:
        (tmp_path / f"helpers/{name}.py").write_text(text)
        assert f"{due} of 1 rows to run" in sweep(small, table).stdout


def test_a_sweep_says_what_it_replaces_and_without_a_finished_row_changes_nothing(small, tmp_path):
    sweep(small, "x\n1\n2")
    before = snapshot(tmp_path / "runs")
    done = sweep(small, "action\n1/0")
    assert (done.returncode, snapshot(tmp_path / "runs")) == (1, before)
    assert done.stdout.index("this replaces 2 rows") < done.stdout.index("[1/1]")
    assert "replaces" not in sweep(small, "x\n3", "--name", "other").stdout
    assert summary(tmp_path / "runs/other/row-0001") == {"square": 9}
    assert (tmp_path / "runs/report/other/sweep.html").is_file()


@pytest.mark.parametrize("touched", ["data.txt", "model.py"])
def test_rows_come_from_one_version_of_their_inputs(tmp_path, touched):
    (tmp_path / "data.txt").write_text("1")
    (tmp_path / "model.py").write_text("1")
    edit_and_restore = f"for text in '21' * (x == 2) * os.path.exists('edit'):\n    open({touched!r}, 'w').write(text)"  # noqa: E501
    cells = "x = 1\ndata = 'data.txt'", "import os, model", edit_and_restore
    notebook = write_notebook(tmp_path / "a.ipynb", *cells)
    (tmp_path / "edit").touch()
    done = sweep(notebook, "x\n1\n2", "--jobs", 1)
    assert (done.returncode, f"{touched} changed while" in done.stderr) == (2, True)
    (tmp_path / "edit").unlink()
    assert "1 of 2 rows to run" in sweep(notebook, "x\n1\n2").stdout


def test_a_damaged_row_runs_again(small, tmp_path):
    table, folder = "x\n1\n2\n3\n4\n5\n6\n7", tmp_path / "runs/small"
    sweep(small, table)
    before = snapshot(folder)
    (folder / "row-0001/run.json").write_text('{"form')
    (folder / "row-0002/summary.csv").write_text("quantity;value;unit\nsquare;4;\n")
    (folder / "row-0003/summary.csv").write_text("quantity,value,unit\nsquare,10,\n")
    (folder / "row-0004/small.ipynb").unlink()
    (folder / "row-0005/.fingerprint").write_bytes(b"\xff")
    (folder / "row-0006/.navrel-files").write_text(".finger")
    assert "6 of 7 rows to run" in sweep(small, table).stdout
    assert {
        name: data for name, data in snapshot(folder).items() if "(edited)" not in name
    } == before


def test_commands_put_the_warnings_beside_the_answer(tmp_path):
    cell = (
        "from navrel import Study\nstudy = Study('a', globals())\nstudy.summarize(y=x / 3)\n"
        "study.warn('Mind the gap.')\nstudy.conclude('It holds.', 'Mostly.')"
    )
    notebook = write_notebook(tmp_path / "a.ipynb", "x: float = 1", cell)
    printed = navrel("run", notebook, "--formats", "none", cwd=tmp_path).stdout
    assert "\ny  0.333333" in printed
    assert "\n\n- It holds.\nwarning: a: Mind the gap.\n- Mostly.\n" in printed
    printed += sweep(notebook, "x\n1\n2").stdout
    assert "2 of 2 rows done\nwarning: row-0001 and 1 more: Mind the gap.\n" in printed
    assert "note:" not in printed
