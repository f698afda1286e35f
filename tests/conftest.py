import gc
import os
import shutil

import pytest
from batch import SMALL
from helpers import ROOT, navrel, write_notebook

from navrel.batch.imports import quickly

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test workers are the parallel part
with quickly():  # or the first test file to import it would spend seconds on an unused grammar
    import nbformat  # noqa: F401


@pytest.fixture(scope="session")
def reproduced(tmp_path_factory):
    """One whole `navrel reproduce`, shared by the tests that only read it."""
    out = tmp_path_factory.mktemp("reproduced") / "figures"
    done = navrel("reproduce", "--out", out, "--jobs", "2")
    assert done.returncode == 0, done.stderr
    return out


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "reproduced" in item.fixturenames:  # on one worker, so that it runs once
            item.add_marker(pytest.mark.xdist_group("reproduced"))


def pytest_collection_finish():
    from navrel.outputs.faces import hold_faces

    hold_faces()  # as a Study does, but before any test draws without one
    gc.freeze()  # or each search for dead figures would go through all the libraries too


@pytest.fixture
def checkout(tmp_path):
    """A copy of the project that a test may damage. Commands run from it use its code."""
    for name in ("navrel", "notebooks", "data"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("runs"))
    return tmp_path


@pytest.fixture
def small(tmp_path):
    return write_notebook(tmp_path / "small.ipynb", *SMALL)


@pytest.fixture(params=["fork", "afresh"])
def mode(request):
    """Options for a command to start its kernels as on Linux, then as on Windows and macOS."""
    afresh = "from navrel.batch import runner\nrunner._FORK = False"
    return {"before": afresh if request.param == "afresh" else ""}
