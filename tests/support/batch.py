"""A small notebook for the tests of the commands, and ways to watch it run."""

import time
from contextlib import suppress

import psutil

# It writes its own summary, and so spares each kernel the seconds of importing Study.
SMALL = (
    "x: float = 1  # a number; at least 0\naction = ''",
    "import os, pathlib, sys, time\n"
    "out = pathlib.Path(os.environ['NAVREL_OUT'], os.environ['NAVREL_STUDY'])\n"
    "out.mkdir(parents=True)\n"
    "(out / 'summary.csv').write_text(f'quantity,value,unit\\nsquare,{x**2},\\n');",
    "with open('started', 'a') as log:\n    print(x, os.getpid(), file=log)\nexec(action)",
)
HOLD = "while os.path.exists('hold'): time.sleep(0.05)"


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def started(folder):
    """Return x and the process id of each run of the small notebook, in order."""
    file = folder / "started"
    lines = file.read_text().splitlines() if file.exists() else []
    return [(float(x), int(pid)) for x, pid in map(str.split, lines)]


def is_running(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


def hidden(folder):
    """Return the names of what navrel has left in a folder, apart from its lists and its locks."""
    names = {path.name.removesuffix(".sha256") for path in folder.rglob(".navrel-*")}
    return names - {".navrel-files", ".navrel-sweep", ".navrel-locks"}
