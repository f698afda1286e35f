import os
import shutil

import pytest

from navrel.outputs.lock import locked
from support.batch import SMALL
from support.helpers import EXAMPLES, ROOT, navrel, write_notebook

AUDIT = ROOT / "tests/support/audit.py"


@pytest.fixture(scope="session")
def reproduced(tmp_path_factory):
    """One whole `navrel reproduce`, shared by the tests that only read it, on every worker.

    Where kernels are forked, each study's figures are audited as they are saved: see `audit.watch`.
    """
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    out, verdict = shared / "reproduced", shared / "reproduced.txt"
    with locked(shared / "reproduced.lock"):
        if not verdict.exists():
            watch = f"import runpy; runpy.run_path({str(AUDIT)!r})['watch']({str(shared)!r})"
            done = navrel("reproduce", "--out", out, "--jobs", "2", before=watch)
            verdict.write_text(f"exit {done.returncode}\n{done.stderr}")
    assert verdict.read_text().startswith("exit 0\n")
    return out


@pytest.fixture
def checkout(tmp_path):
    """A copy of the project that a test may damage. Commands run from it use its code."""
    for name in ("navrel", "notebooks", "data"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("runs"))
    return tmp_path


@pytest.fixture(scope="session")
def _new_workplace(tmp_path_factory):
    import pandas as pd

    folder = tmp_path_factory.mktemp("workplace")
    navrel("init", folder)
    for example, name in (("equipment", "my_ship"), ("failure_log", "my_log")):
        pd.read_csv(EXAMPLES / f"{example}.csv").to_excel(folder / f"{name}.xlsx", index=False)
    return folder


@pytest.fixture
def workplace(_new_workplace, tmp_path):
    """A user's folder, with the examples and the two workbooks that the manual speaks of."""
    return shutil.copytree(_new_workplace, tmp_path, dirs_exist_ok=True)


@pytest.fixture
def small(tmp_path):
    return write_notebook(tmp_path / "small.ipynb", *SMALL)


@pytest.fixture(params=["fork", "afresh"])
def mode(request):
    """Options for a command to start its kernels as on Linux, then as on Windows and macOS."""
    afresh = "from navrel.batch import runner\nrunner._FORK = False"
    return {"before": afresh if request.param == "afresh" else ""}
