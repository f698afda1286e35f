import os
import shutil
import signal

import pytest
from filelock import FileLock

from navrel import language
from navrel.plots.text import LABELS
from support.batch import SMALL
from support.helpers import EXAMPLES, ROOT, Command, navrel, write_notebook

# A test that uses one of these needs a kernel or a browser.
SLOW_FIXTURES = {"reproduced", "small", "workplace", "page"}


def pytest_configure():
    # A background job ignores Ctrl+C, and so would the commands that the tests interrupt.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses
def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES & set(getattr(item, "fixturenames", ())):
            item.add_marker("slow")


@pytest.fixture(autouse=True)
def _english_again():
    """A Study leaves its language and its labels behind, as a kernel runs only one."""
    yield
    language.use(language.ENGLISH)
    LABELS.clear()


@pytest.fixture(autouse=True)
def _quick_tests_start_no_kernel(request, monkeypatch):
    if not request.node.get_closest_marker("slow"):
        monkeypatch.setattr(Command, "may_start_kernels", False)


@pytest.fixture(scope="session")
def reproduced(tmp_path_factory):
    """One whole `navrel reproduce`, shared by the tests that only read it, on every worker."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    out, verdict = shared / "reproduced", shared / "reproduced.txt"
    with FileLock(shared / "reproduced.lock"):
        if not verdict.exists():
            done = navrel("reproduce", "--out", out, "--jobs", "2")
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
