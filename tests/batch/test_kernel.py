"""Notebooks behave as in Jupyter, and leave nothing running."""

import gzip
import json
import os
import signal
import sys

import nbformat
import psutil
import pytest
from papermill.execute import ERROR_MARKER_TAG

from navrel.paths import built_in_studies
from support.batch import HOLD, is_running, started, wait_for
from support.helpers import Command, navrel, rows, snapshot, summary, write_notebook

pytestmark = pytest.mark.slow

ORDINARY = {
    "expected error": ("print('before')\n1 / 0", "raises-exception"),
    "skipped": ("1 / 0", "skip-execution"),
    "subprocess": "import os, sys, time\nos.system('echo from a child')\ntime.sleep(0.3)",
    "display": "shown = display('first', display_id=True)",
    "update": "shown.update('second')",
    "log 1": "import logging\nlogging.basicConfig(format='%(message)s')\nlogging.error('one')",
    "log 2": "logging.error('two')",
    "task": "import asyncio\ntask = asyncio.ensure_future(asyncio.sleep(0.01, 42))",
    "await": "await task",
    "start method": "import multiprocessing\nmultiprocessing.set_start_method('spawn')",
    "pandas": "import pandas as pd\npd.get_option('display.max_columns')",
    "open files": "import gzip, beside\nleft = open('left.txt', 'w')\nleft.write('kept')\n"
    "beside.packed = gzip.open('left.gz', 'wt')\nbeside.packed.write('kept');",
    "warning": "import warnings\nwarnings.warn('mind')",
    "pieces": "for n in range(3):\n    print(n, flush=True)",
    "solver": "print('HighsMipSolverData::transformNewIntegerFeasibleSolution tmpSolver.run();')",
    "figure": "%matplotlib inline\nimport matplotlib.pyplot as plt\nplt.plot([1, 2]);",
    "python": "print(sys.executable, text)",
}


def test_an_ordinary_notebook_behaves_as_in_jupyter(tmp_path):
    (tmp_path / "beside.py").touch()
    notebook = write_notebook(tmp_path / "plain {x}.ipynb", "text = ''", *ORDINARY.values())
    text = 'a "b" \\n {c} ї'
    settings = os.environ | {"MPLBACKEND": "Agg", "JPY_PARENT_PID": "2"}
    done = navrel("run", notebook, "-p", "text", text, cwd=tmp_path, env=settings)
    assert (done.returncode, done.stderr) == (0, "")
    executed = nbformat.read(tmp_path / "runs/plain {x}/plain {x}.ipynb", 4)
    nbformat.validate(executed)
    outputs = {name: cell.outputs for name, cell in zip(ORDINARY, executed.cells[2:], strict=True)}
    shown = {
        name: [each.get("text") or each.get("ename") or each.data["text/plain"] for each in found]
        for name, found in outputs.items()
        if found and name not in ("figure", "warning")
    }
    assert shown == {
        "expected error": ["before\n", "ZeroDivisionError"],
        "subprocess": ["from a child\n"],
        "display": ["'second'"],
        "log 1": ["one\n"],
        "log 2": ["two\n"],
        "await": ["42"],
        "pandas": ["20"],
        "pieces": ["0\n1\n2\n"],
        "python": [f"{sys.executable} {text}\n"],
    }
    assert "image/png" in outputs["figure"][0].data
    assert outputs["warning"][0].text.startswith("<ipython-input-")  # with no process id in it
    assert (tmp_path / "left.txt").read_text() == "kept"
    assert gzip.decompress((tmp_path / "left.gz").read_bytes()) == b"kept"


def test_two_runs_give_the_same_bytes_and_finish_a_study(tmp_path):
    cells = (
        "from navrel import Study\ndef hidden():\n"
        "    Study('both', globals()).summarize(square=x**2)\nhidden()",
        ("import warnings\nwarnings.warn('mind')\n1 / 0", "raises-exception"),
    )
    notebook = write_notebook(tmp_path / "both.ipynb", "x: float = 1", *cells)
    for name in ("first", "second"):
        navrel("run", notebook, "-p", "x", 3, "--out", tmp_path / name)
    assert summary(tmp_path / "first/both") == {"square": 9}
    assert snapshot(tmp_path / "first") == snapshot(tmp_path / "second")


def test_a_setting_made_before_an_import_takes_effect(tmp_path):
    cells = (
        "import os, sys\nassert not {'numpy', 'pandas', 'matplotlib'} & set(sys.modules)",
        "os.environ['MPLBACKEND'] = 'svg'",
        "import numpy, matplotlib\nassert matplotlib.get_backend() == 'svg'",
    )
    done = navrel("run", write_notebook(tmp_path / "early.ipynb", "", *cells), cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_kernel_ends_by_pythons_own_exit(small, tmp_path):
    """Only that waits for a thread, and only then runs the exit handlers."""
    action = (
        "import atexit, threading\n"
        "note = lambda word, open=open: open('ending', 'a').write(word)\n"
        "atexit.register(note, ' handler')\n"
        "late = lambda: (threading.main_thread().join(), note('thread'))\n"
        "threading.Thread(target=late).start()"
    )
    assert navrel("run", small, "-p", "action", action, cwd=tmp_path).returncode == 0
    assert (tmp_path / "ending").read_text() == "thread handler"


def test_a_failure_is_one_line_and_leaves_earlier_results_whole(small, tmp_path):
    navrel("run", small, cwd=tmp_path)
    before = snapshot(tmp_path / "runs")
    done = navrel("run", small, "-p", "action", "raise KeyError('a\\nb')", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (
        1,
        "navrel: small: code cell 3, line 3 (exec(action)): KeyError: 'a\\nb'\n",
    )
    done = navrel("run", small, "-p", "action", "while 1: 0", "--timeout", 0.5, cwd=tmp_path)
    assert (done.returncode, "stopped after 0.5 s" in done.stderr) == (1, True)
    assert snapshot(tmp_path / "runs") == before != {}
    assert not any(is_running(pid) for _, pid in started(tmp_path))


def test_every_way_of_ending_early_is_a_failure(small, tmp_path):
    endings = {
        "sys.exit(0)": "called exit before its end",
        "exit()": "called exit before its end",
        "os._exit(7)": "ended early (exit code 7)",
        "input()": "StdinNotImplementedError",
    }
    (tmp_path / "rows.csv").write_text("\n".join(["action", *endings, "pass"]))
    assert navrel("sweep", small, "rows.csv", cwd=tmp_path).returncode == 1
    for row, message in zip(
        rows(tmp_path / "runs/small/sweep.csv")[:-1], endings.values(), strict=True
    ):
        assert message in row["error"]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("\nb = 1\nc = = 2", "code cell 2, line 3 (c = = 2): SyntaxError"),
        ("class A:\n    def __repr__(self): 1 / 0\nA()", "code cell 2: ZeroDivisionError"),
    ],
)
def test_an_error_before_or_after_a_cells_code_is_named(tmp_path, cell, message):
    done = navrel("run", write_notebook(tmp_path / "a.ipynb", "", cell), cwd=tmp_path)
    assert (done.returncode, message in done.stderr) == (1, True)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_leaves_results_whole_and_no_process(small, tmp_path, number):
    (tmp_path / "tmp").mkdir()
    options = {"cwd": tmp_path, "env": os.environ | {"TMPDIR": str(tmp_path / "tmp")}}
    navrel("run", small, **options)
    before = snapshot(tmp_path / "runs")
    action = "os.system('echo 0 $$ >> started; exec sleep 600')"
    command = Command("run", small, "-p", "action", action, **options)
    wait_for(lambda: len(started(tmp_path)) == 3)
    family = [each.pid for each in psutil.Process(command.pid).children(recursive=True)]
    os.kill(command.pid, number)
    assert command.wait().returncode == (-number if number == signal.SIGKILL else 130)
    assert {pid for _, pid in started(tmp_path)[1:]} <= set(family)
    wait_for(lambda: not any(map(is_running, family)))
    assert snapshot(tmp_path / "runs") == before
    assert "Waiting" not in navrel("run", small, **options).stdout
    assert list((tmp_path / "tmp").iterdir()) == []


def test_what_a_finished_notebook_started_ends_with_it(small, tmp_path):
    action = "os.system('sleep 600 & echo 0 $! >> started')"
    assert navrel("run", small, "-p", "action", action, cwd=tmp_path).returncode == 0
    wait_for(lambda: not any(is_running(pid) for _, pid in started(tmp_path)))


def test_without_socket_files_as_on_windows_a_kernel_listens_on_loopback(small, tmp_path):
    scratch = tmp_path / ("too long for a socket " * 5)
    scratch.mkdir()
    (tmp_path / "hold").touch()
    settings = os.environ | {"TMPDIR": str(scratch)}
    command = Command("run", small, "-p", "action", HOLD, cwd=tmp_path, env=settings)
    wait_for(lambda: started(tmp_path))
    (connection,) = scratch.rglob("kernel.json")
    details = json.loads(connection.read_bytes())
    sockets = psutil.Process(started(tmp_path)[0][1]).net_connections()
    (tmp_path / "hold").unlink()
    assert command.wait().returncode == 0
    assert (details["transport"], bool(details["key"])) == ("tcp", True)
    assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}


def test_an_older_notebook_that_papermill_marked_as_failed_runs(tmp_path):
    notebook = write_notebook(tmp_path / "old.ipynb", "x = 1", ("1 / 0", ERROR_MARKER_TAG), "x")
    content = json.loads(notebook.read_bytes()) | {"nbformat_minor": 2}
    for cell in content["cells"]:
        del cell["id"]
    notebook.write_text(json.dumps(content))
    assert navrel("run", notebook, "-p", "x", 2, cwd=tmp_path).returncode == 0
    executed = nbformat.read(tmp_path / "runs/old/old.ipynb", 4)
    nbformat.validate(executed)
    assert executed.cells[-1].outputs[0].data["text/plain"] == "2"


@pytest.mark.parametrize("lacking", ["cell_type", "metadata", "outputs", "source"])
def test_a_notebook_with_a_damaged_cell_is_refused(small, tmp_path, lacking):
    content = json.loads(small.read_bytes())
    del content["cells"][-1][lacking]
    content["cells"][-1].setdefault("source", None)
    small.write_text(json.dumps(content))
    done = navrel("run", small, cwd=tmp_path)
    assert (done.returncode, "small.ipynb is not" in done.stderr) == (2, True)


def test_a_parameters_cell_without_a_source_is_refused(small, tmp_path):
    content = json.loads(small.read_bytes())
    del content["cells"][0]["source"]
    small.write_text(json.dumps(content))
    done = navrel("run", small, cwd=tmp_path)
    assert (done.returncode, "is not a Jupyter notebook" in done.stderr) == (2, True)


def test_values_left_by_an_earlier_run_are_used_recorded_and_named(tmp_path):
    left = "# Parameters\nx = 5\ny = 7\nz = float('inf')", "injected-parameters"
    notebook = write_notebook(tmp_path / "again.ipynb", "x = 1\ny = 2", left, "print(x, y, z)")
    for given, x in (((), 5), (("-p", "x", 3), 3)):
        done = navrel("run", notebook, *given, cwd=tmp_path)
        assert "y = 7" in done.stdout
        record = json.loads((tmp_path / "runs/again/run.json").read_bytes())
        assert record["parameters"] == {"x": x, "y": 7, "z": float("inf")}
        *others, last = nbformat.read(tmp_path / "runs/again/again.ipynb", 4).cells
        assert (len(others), last.outputs[0].text) == (2, f"{x} 7 inf\n")
    write_notebook(notebook, "x = 1", ("x = len('ab')", "injected-parameters"))
    done = navrel("run", notebook, cwd=tmp_path)
    assert (done.returncode, "delete that cell" in done.stderr) == (2, True)


@pytest.mark.parametrize("study", built_in_studies())
def test_a_kernel_that_is_used_again_gives_the_bytes_of_a_new_one(reproduced, tmp_path, study):
    assert navrel("run", study, cwd=tmp_path).returncode == 0
    assert snapshot(tmp_path / "runs" / study) == snapshot(reproduced / study)


def test_a_failure_in_a_shared_kernel_does_not_reach_the_next_row(tmp_path):
    (tmp_path / "rows.csv").write_text("budget\n100\n4\n100")
    grid = "sweep", "allocation", "rows.csv", "--formats", "none"
    assert navrel(*grid, "--jobs", 1, cwd=tmp_path).returncode == 1
    first, last = (snapshot(tmp_path / f"runs/allocation/row-000{row}") for row in (1, 3))
    assert first == last != {}
