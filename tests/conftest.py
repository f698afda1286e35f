import gc
import os
import shlex
import shutil
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from batch import SMALL
from helpers import EXAMPLES, ROOT, navrel, preloading, write_notebook

from navrel.batch.imports import quickly
from navrel.outputs.lock import locked

AUDIT = ROOT / "tests/audit.py"

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test workers are the parallel part
# For the workers: glibc keeps freed arrays and images, or their pages would be faulted in anew.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))
# On the first processors that have it, AVX-512 lowers the clock, and Python runs a sixth slower.
CPU = Path("/proc/cpuinfo")
FEATURES = CPU.read_text().split() if CPU.exists() else []
if "avx512f" in FEATURES and "avx512_vbmi2" not in FEATURES:
    os.environ.setdefault("NPY_DISABLE_CPU_FEATURES", "X86_V4")
    os.environ.setdefault("OPENBLAS_CORETYPE", "Haswell")
gc.set_threshold(50_000)  # one figure makes tens of thousands of objects, which all stay in use


def pytest_configure(config):
    if sys.platform == "linux" and "PYTEST_XDIST_WORKER" not in os.environ:
        stack = ExitStack()
        stack.enter_context(preloading())
        config.add_cleanup(stack.close)


@pytest.hookimpl(wrapper=True)
def pytest_xdist_auto_num_workers():
    return (yield) + 1  # a worker often waits on a kernel's messages, and its core would idle


def pytest_xdist_setupnodes(specs):
    for spec in specs:
        if sys.platform == "linux" and spec.popen and not spec.python:
            spec.python = shlex.join([sys.executable, str(ROOT / "tests/worker.py")])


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


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    with quickly():  # which also keeps the libraries out of each later search for dead figures
        return (yield)


def pytest_collection_finish():
    from navrel.outputs.faces import hold_faces

    hold_faces()  # as a Study does, but before any test draws without one


@pytest.fixture
def checkout(tmp_path):
    """A copy of the project that a test may damage. Commands run from it use its code."""
    for name in ("navrel", "notebooks", "data"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("runs"))
    return tmp_path


@pytest.fixture
def workplace(tmp_path):
    """A user's folder, with the examples and the two workbooks that the manual speaks of."""
    import pandas as pd

    navrel("init", tmp_path)
    for example, name in (("equipment", "my_ship"), ("failure_log", "my_log")):
        pd.read_csv(EXAMPLES / f"{example}.csv").to_excel(tmp_path / f"{name}.xlsx", index=False)
    return tmp_path


@pytest.fixture
def small(tmp_path):
    return write_notebook(tmp_path / "small.ipynb", *SMALL)


@pytest.fixture(params=["fork", "afresh"])
def mode(request):
    """Options for a command to start its kernels as on Linux, then as on Windows and macOS."""
    afresh = "from navrel.batch import runner\nrunner._FORK = False"
    return {"before": afresh if request.param == "afresh" else ""}
