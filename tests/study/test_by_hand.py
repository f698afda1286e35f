"""Cells run in any order, in an IPython shell, as a person runs them in JupyterLab."""

import hashlib
import json
import sys
from pathlib import Path

import pytest
from IPython.core.interactiveshell import InteractiveShell
from jupyter_client.manager import start_new_kernel
from traitlets.config import Config

from navrel import InputError
from support.helpers import papermill, snapshot, summary, write_notebook

PARAMETERS = "lamps: int = 2  # lamps\nhours: float = 10  # the life of each"
MORE_LAMPS = PARAMETERS.replace("2", "3")
START = "import pandas as pd\nfrom navrel import Study\nstudy = Study('mine', globals())"
COMPUTE = "life = lamps * hours"
TABLE = "study.table('lives', pd.DataFrame({'life': [life]}), 'Lives.')"
END = "study.conclude(f'{lamps} last {life} h.')\nstudy.summarize(life=life)\nstudy.finish()"
CELLS = [PARAMETERS, START, COMPUTE, TABLE, END]
RESULTS = Path("runs/mine")


@pytest.fixture
def shown(monkeypatch):
    texts = []
    monkeypatch.setattr(
        "navrel.outputs.screen.display", lambda bundle, **_: texts.append(bundle["text/plain"])
    )
    return texts


@pytest.fixture
def run(tmp_path, monkeypatch, shown):
    """Give a function that runs cells of 01_mine.ipynb, and raises what they raise."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NAVREL_FORMATS", "none")
    monkeypatch.setenv("JPY_SESSION_NAME", "01_mine.ipynb")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setattr("navrel.study._UNFINISHED", {})
    monkeypatch.setattr("navrel.outputs.by_hand._WATCHES", {})

    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # IPython takes it
    shell = InteractiveShell(config=Config(HistoryManager={"enabled": False}))
    monkeypatch.setattr("navrel.outputs.by_hand.get_ipython", lambda: shell)
    write_notebook("01_mine.ipynb", *CELLS)

    def run_cells(*cells):
        for cell in cells:
            shell.run_cell(cell, store_history=True).raise_error()

    return run_cells


def conclusions():
    return json.loads((RESULTS / "run.json").read_bytes())["conclusions"]


@pytest.mark.parametrize("change", [MORE_LAMPS, "lamps = 3", "lamps += 1", "lamps = int('3')"])
@pytest.mark.parametrize("then", [END, TABLE])
def test_a_changed_parameter_saves_nothing_until_all_has_run(run, change, then):
    run(*CELLS)
    before = snapshot(RESULTS)
    with pytest.raises(InputError, match=r"changed.*lamps was 2 and is 3.*Run All Cells"):
        run(change, then)
    assert snapshot(RESULTS) == before
    run(MORE_LAMPS, *CELLS[1:])
    assert conclusions() == ["3 last 30.0 h."]


def test_a_parameter_changed_halfway_through_the_first_run(run):
    with pytest.raises(InputError, match="lamps was 2 and is 3"):
        run(*CELLS[:-1], MORE_LAMPS, END)
    assert not RESULTS.exists()


def test_a_new_study_does_not_conclude_from_the_old_ones_variables(run):
    run(*CELLS)
    for _ in range(2):
        with pytest.raises(InputError, match=r"2 cells of 01_mine.ipynb did not run"):
            run(MORE_LAMPS, START, END)
    assert conclusions() == ["2 last 20.0 h."]


@pytest.mark.parametrize(
    "reuse", ["hours = 7", "for hours in (1, 2): pass", "hours = pd.Series()", "del hours"]
)
def test_a_notebook_may_take_a_parameters_name(run, reuse):
    cells = [PARAMETERS, START, COMPUTE, reuse, TABLE, END, "for lamps in [9]: study.say('nine')"]
    write_notebook("01_mine.ipynb", *cells)
    run(*cells, TABLE.replace("Lives.", "Edited."), *cells)
    assert summary(RESULTS) == {"life": 20}
    with pytest.raises(InputError, match="lamps was 2 and is 9"):
        run(END)


def test_a_parameter_put_back_does_not_undo_what_ran_with_it(run):
    run(*CELLS, "lamps = 3", COMPUTE, PARAMETERS)
    with pytest.raises(InputError, match="lamps was 2 and is 3"):
        run(END)


@pytest.mark.slow
def test_run_all_works_with_cells_deleted_and_not_yet_saved(tmp_path):
    write_notebook(tmp_path / "mine.ipynb", *CELLS)
    manager, client = start_new_kernel(kernel_name="python3", cwd=tmp_path)
    try:
        unsaved = [PARAMETERS, START, COMPUTE, END]
        for cell in unsaved:
            client.execute(cell, allow_stdin=True)
        replies = [client.get_shell_msg(timeout=120)["content"]["status"] for _ in unsaved]
        for cell in (START, END):  # one at a time, as by hand
            replies.append(client.execute(cell, allow_stdin=True, reply=True)["content"]["status"])
    finally:
        manager.shutdown_kernel(now=True)
    assert replies == ["ok"] * 5 + ["error"]


def test_the_hash_is_of_the_table_that_was_read(run):
    cells = ["parts = 'parts.csv'  # table", START, "study.read('parts', {'hours': float})"]
    write_notebook("01_mine.ipynb", *cells, "study.finish()")
    Path("parts.csv").write_bytes(b"hours\n5")
    run(*cells)
    Path("parts.csv").write_bytes(b"hours\n6")
    run("study.finish()")
    assert json.loads((RESULTS / "run.json").read_bytes())["inputs"] == {
        "parts": hashlib.sha256(b"hours\n5").hexdigest()
    }
    with pytest.raises(InputError, match="have changed since this study read"):
        run(cells[2])


def test_single_cells_still_update_the_results(run):
    run(*CELLS, PARAMETERS, "life = 21", END, TABLE.replace("lives", "more"))
    assert summary(RESULTS) == {"life": 21}
    assert (RESULTS / "more.csv").is_file()


@pytest.mark.parametrize("again", [[START, END], [PARAMETERS, START, "study.finish()"]])
def test_whole_results_survive_a_study_begun_again(run, again):
    run(*CELLS)
    before = snapshot(RESULTS)
    with pytest.raises(InputError, match=r"did not run after Study"):
        run(*again)
    assert snapshot(RESULTS) == before
    run(COMPUTE, TABLE.replace("Lives.", "Anew."), END)
    assert snapshot(RESULTS).keys() == before.keys()
    assert "Anew." in (RESULTS / "contents.csv").read_text()


def test_a_whole_run_with_fewer_results_replaces_them(run):
    run(*CELLS)
    run(*CELLS[:3], TABLE.replace("'lives'", "'renamed'"), END)
    assert [path.name for path in RESULTS.glob("[lr]*.csv")] == ["renamed.csv"]
    write_notebook("01_mine.ipynb", *CELLS[:3], END)
    run(*CELLS[:3], END)
    assert not (RESULTS / "renamed.csv").exists()


@pytest.mark.slow
def test_plain_papermill_is_never_stopped(run, monkeypatch):
    run(*CELLS)
    monkeypatch.delenv("JPY_SESSION_NAME")
    # Under another name, so that Study finds 01_mine.ipynb, whose cells these are not.
    write_notebook("other.ipynb", PARAMETERS, START, COMPUTE, "lamps = 5", END)
    done = papermill(
        "other.ipynb", "done.ipynb", "-p", "hours", "1", "-k", "python3", "-l", "python"
    )
    assert done.returncode == 0, done.stderr
    assert summary(RESULTS) == {"life": 2}
    assert not (RESULTS / "lives.csv").exists()


def test_a_copy_keeps_off_the_originals_results(run, shown, monkeypatch):
    run(*CELLS)
    write_notebook("01_mine-Copy1.ipynb", MORE_LAMPS, *CELLS[1:])
    monkeypatch.setenv("JPY_SESSION_NAME", "01_mine-Copy1.ipynb")
    run(MORE_LAMPS, START)
    assert shown[-1].startswith("01_mine-Copy1.ipynb names the same study as 01_mine.ipynb")
    run(*CELLS[2:])
    assert summary(RESULTS) == {"life": 20}
    assert summary(Path("runs/mine-Copy1")) == {"life": 30}
    Path("01_mine.ipynb").unlink()
    run(START)
    assert shown[-1].startswith("01_mine-Copy1.ipynb will replace the results in")
