"""Bad input, failures and interruptions: a clear message, and nothing lost."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from helpers import COMMAND, navrel, rows, snapshot, summary, write_notebook

from navrel import InputError
from navrel.outputs.folder import publish
from navrel.paths import built_in_studies

SMALL = (
    "x: float = 1  # a number; at least 0\naction = ''",
    "from navrel import Study\nstudy = Study('small', globals())\nstudy.summarize(square=x**2)",
    "import os, sys, time\nopen('started', 'a').write(f'{x} {os.getpid()}\\n')\nexec(action)",
    "study.finish()",
)


@pytest.fixture
def small(tmp_path):
    return write_notebook(tmp_path / "small.ipynb", *SMALL)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def started(folder):
    file = folder / "started"
    return [line.split() for line in file.read_text().splitlines()] if file.exists() else []


def is_running(pid):
    state = subprocess.run(
        ["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True
    ).stdout.strip()
    return bool(state) and not state.startswith("Z")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run backup -p backup 4", "unknown parameter 'backup'; did you mean backups?"),
        ("run backup -p backups four", "parameter backups: 'four' is not"),
        ("run backup -p level nan", "parameter level"),
        ("run throughput -p failure_rate -1e-3", "parameter failure_rate: must be from 0"),
        (
            "run duplication -p reliabilities [0.9,1.2]",
            "parameter reliabilities: must be from 0 to 1",
        ),
        ("run duplication -p copies 1,2", "copies has 2 values"),
        ("run backup -p subsystems gone.csv", "parameter subsystems: no such file"),
        ("run backup -f gone.yml", "gone.yml: no such file"),
        ("run standby -p switch_success 80", "parameter switch_success"),
        ("run bridge_team -p officers 51", "parameter officers: must be from 1 to 50"),
        ("run allocation -p budget 4", "the least that works is 5"),
        ("run self_monitoring -p monitor_law cauchy", "parameter monitor_law"),
        ("run self_monitoring -p monitor_law weibull", "monitor_shape is missing"),
        (
            "run self_monitoring -p recovery_law fixed -p recovery_mean 5",
            "longer than check_interval",
        ),
        ("run bakup", "did you mean backup?"),
        ("run gone.ipynb", "no such file"),
        ("reproduce --style neon", "--style"),
        ("reproduce --formats png,gif", "--formats"),
        ("reproduce --dpi 5", "--dpi"),
        ("reproduce --jobs 0", "--jobs"),
        ("sweep backup gone.csv", "no such file"),
        ("", "COMMAND"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(tmp_path, arguments, message):
    done = navrel(*arguments.split(), cwd=tmp_path)
    assert done.returncode == 2
    assert message in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_list_works_in_an_ascii_console():
    assert [line.split()[0] for line in navrel("list").stdout.splitlines()] == list(
        built_in_studies()
    )
    shown = navrel("list", "throughput", env=os.environ | {"PYTHONIOENCODING": "ascii"}).stdout
    assert "arrival_rate = 10  [1/h]" in shown


def test_quick_commands_import_nothing_heavy():
    script = "import sys\nfrom navrel.cli import main\nmain(['list'])\n"
    script += "main(['run', 'backup', '-p', 'x', '1'])\n"
    script += "sys.exit(bool({'numpy', 'papermill', 'yaml'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("action", "options", "message"),
    [
        ("1/0", [], "code cell 3, line 3 (exec(action)): ZeroDivisionError"),
        ("sys.exit(0)", [], "called exit before its end"),
        ("os._exit(0)", [], "ended early"),
        ("time.sleep(600)", ["--timeout", "1"], "stopped after 1 s"),
    ],
)
def test_a_failed_run_leaves_earlier_results_whole(small, tmp_path, action, options, message):
    navrel("run", small, cwd=tmp_path)
    before = snapshot(tmp_path / "runs")
    done = navrel("run", small, "-p", "x", "2", "-p", "action", action, *options, cwd=tmp_path)
    assert done.returncode == 1
    assert message in done.stderr
    assert snapshot(tmp_path / "runs") == before != {}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_leaves_results_whole_and_no_process(small, tmp_path, number):
    navrel("run", small, cwd=tmp_path)
    before = snapshot(tmp_path / "runs")
    action = "os.system('echo 0 $$ >> started; exec sleep 600')"
    with subprocess.Popen(
        [*COMMAND, "run", small, "-p", "action", action], cwd=tmp_path, stderr=subprocess.PIPE
    ) as command:
        wait_for(lambda: len(started(tmp_path)) == 3)
        command.send_signal(number)
        assert b"Traceback" not in command.stderr.read()
    assert command.returncode == (-number if number == signal.SIGKILL else 130)
    wait_for(lambda: not any(is_running(pid) for _, pid in started(tmp_path)))
    assert snapshot(tmp_path / "runs") == before


def test_only_navrels_own_files_are_replaced_or_removed(tmp_path):
    folder = tmp_path / "runs/own_ship"
    assert navrel("run", "own_ship", "--formats", "svg", cwd=tmp_path).returncode == 0
    for name in ("notes.txt", "weakest_links.pdf"):
        (folder / name).write_text("mine")
    assert navrel("run", "own_ship", "--formats", "none", cwd=tmp_path).returncode == 0
    assert not list(folder.glob("*.svg"))
    refused = navrel("run", "own_ship", "--formats", "pdf", cwd=tmp_path)
    assert (refused.returncode, "was not written by navrel" in refused.stderr) == (2, True)
    (tmp_path / "README.md").write_text("mine")
    assert navrel("reproduce", "--out", ".", cwd=tmp_path).returncode == 2
    assert {
        path.read_text()
        for path in (folder / "notes.txt", folder / "weakest_links.pdf", tmp_path / "README.md")
    } == {"mine"}


def test_a_locked_file_rolls_the_whole_folder_back(tmp_path, monkeypatch):
    publish(tmp_path, {"a.csv": b"1", "b.xlsx": b"1"})
    before, replace = snapshot(tmp_path), Path.replace

    def locked(source, target):
        if source.name == "b.xlsx":
            raise PermissionError(13, "Permission denied", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match=r"b\.xlsx.*open in another program"):
        publish(tmp_path, {"a.csv": b"2", "b.xlsx": b"2"})
    assert snapshot(tmp_path) == before


def test_an_ordinary_notebook_runs_with_its_magics_and_inline_figures(tmp_path):
    cells = (
        "%matplotlib inline\nimport sys, matplotlib.pyplot as plt\nprint(sys.executable, "
        "text)\nplt.plot([1, 2]);",
        "6 * 7",
    )
    notebook = write_notebook(tmp_path / "plain {x}.ipynb", "text = ''", *cells)
    text = 'a "b" \\n {c} ї'
    done = navrel(
        "run", notebook, "-p", "text", text, cwd=tmp_path, env=os.environ | {"MPLBACKEND": "Agg"}
    )
    assert done.returncode == 0
    executed = json.loads((tmp_path / "runs/plain {x}/plain {x}.ipynb").read_bytes())
    printed, picture, result = (output for cell in executed["cells"] for output in cell["outputs"])
    assert "".join(printed["text"]) == f"{sys.executable} {text}\n"
    assert "image/png" in picture["data"]
    assert result["data"]["text/plain"] == ["42"]


def test_workers_also_start_afresh_as_on_windows_and_macos(small, tmp_path):
    script = "from navrel.batch import runner\nfrom navrel.cli import main\n"
    script += "runner._FORK = False\nraise SystemExit(main())"
    subprocess.run(
        [sys.executable, "-c", script, "run", small, "-p", "x", "3"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    assert summary(tmp_path / "runs/small") == {"square": 9}


def test_formats_may_come_apart_and_before_the_study(tmp_path):
    assert navrel("run", "--formats", "svg", "pdf", "life_data", cwd=tmp_path).returncode == 0
    assert {p.name for p in tmp_path.glob("runs/life_data/mtbf.???")} == {"mtbf.svg", "mtbf.pdf"}


def test_init_keeps_what_is_there(tmp_path):
    navrel("init", tmp_path)
    (tmp_path / "notebooks/template.ipynb").write_text("mine")
    assert navrel("init", tmp_path).returncode == 0
    assert (tmp_path / "notebooks/template.ipynb").read_text() == "mine"


def test_a_sweep_equals_separate_runs(tmp_path):
    (tmp_path / "rows.csv").write_text("Fleet\nCase;Backups;Level\n=A1;0;0,9\nдруга;4;\n", "cp1251")
    assert (
        navrel(
            "sweep", "backup", "rows.csv", "-p", "level", "70%", "--formats", "svg", cwd=tmp_path
        ).returncode
        == 0
    )
    navrel(
        "run",
        "backup",
        "-p",
        "backups",
        "4",
        "-p",
        "level",
        "0.7",
        "--formats",
        "svg",
        cwd=tmp_path,
    )
    folder = tmp_path / "runs/backup"
    first, second = rows(folder / "sweep.csv")
    assert (first["case"], first["level"], second["case"], second["level"]) == (
        "'=A1",
        "0.9",
        "друга",
        "0.7",
    )
    assert {name: float(second[name]) for name in summary(folder)} == summary(folder)
    for name in ("fig05.svg", "simulation.csv", "backup.xlsx"):
        assert (folder / "row-0002" / name).read_bytes() == (folder / name).read_bytes()
    assert (folder / "sweep.svg").exists()


def test_a_sweep_checks_all_rows_before_it_starts(small, tmp_path):
    for table, messages in [
        ("x\n1\n-1\n2\nmany", ["row 3, column x", "row 5, column x"]),
        ("x,y\n1,2", ["unknown parameter 'y'"]),
        ("x,acton\n1,a", ["did you mean action"]),
        ("x\n1,250", ["ambiguous"]),
    ]:
        (tmp_path / "rows.csv").write_text(table)
        done = navrel("sweep", small, "rows.csv", cwd=tmp_path)
        assert done.returncode == 2
        assert all(message in done.stderr for message in messages)
    assert started(tmp_path) == []


def test_a_sweep_goes_past_a_failure_and_rows_share_no_state(small, tmp_path):
    mark = "import numpy as n; assert not hasattr(n, 'seen'); n.seen = 1; "
    mark += "study.summarize(draw=n.random.rand())"
    (tmp_path / "rows.tsv").write_text(f"x\taction\n1\t{mark}\n2\t1/0\n3\t{mark}\n")
    done = navrel("sweep", small, "rows.tsv", "--jobs", "1", cwd=tmp_path)
    assert (done.returncode, "row 3 failed" in done.stderr) == (1, True)
    table = rows(tmp_path / "runs/small/sweep.csv")
    assert [(row["status"], row["square"]) for row in table] == [
        ("ok", "1"),
        ("failed", ""),
        ("ok", "9"),
    ]
    assert table[0]["draw"] != table[2]["draw"]


def test_a_sweep_resumes_and_reruns_only_what_changed(small, tmp_path):
    (tmp_path / "rows.csv").write_text(
        "x,action\n1,\n2,\n3,while os.path.exists('hold'): time.sleep(0.1)\n"
    )
    (tmp_path / "hold").touch()
    arguments = ["sweep", small, "rows.csv", "--jobs", "1"]
    with subprocess.Popen([*COMMAND, *arguments], cwd=tmp_path) as command:
        wait_for(
            lambda: (
                len(started(tmp_path)) == 3
                and (tmp_path / "runs/small/row-0002/summary.csv").exists()
            )
        )
        command.terminate()
    (tmp_path / "hold").unlink()
    assert navrel(*arguments, cwd=tmp_path).returncode == 0
    assert [row["square"] for row in rows(tmp_path / "runs/small/sweep.csv")] == ["1", "4", "9"]
    (tmp_path / "rows.csv").write_text("x\n1\n5\n")
    navrel(*arguments, cwd=tmp_path)
    assert [float(x) for x, _ in started(tmp_path)] == [1, 2, 3, 3, 5]
    assert not (tmp_path / "runs/small/row-0003").exists()
    write_notebook(small, *SMALL, "# changed")
    assert "2 of 2 rows to run" in navrel(*arguments, cwd=tmp_path).stdout
