"""A kernel's process, seen from the command: a new Python for each notebook."""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import psutil

from navrel.batch.job import Job

# With the command's own search path, so that the kernel runs this very copy of navrel.
_START = """
import sys
sys.path[:] = {search!a}
from navrel.batch.kernel import serve
serve({scratch!a}, {command_id}, {locks!a})
"""


def unpublished_folder(job: Job, scratch: Path) -> Path:
    """Return where the job's results lie until the command publishes them."""
    return scratch / "out" / job.notebook.name


def _environment(job: Job, scratch: Path) -> dict[str, str]:
    return {
        **os.environ,
        **job.options.environment(),
        "NAVREL_OUT": str(unpublished_folder(job, scratch).parent),
        "NAVREL_STUDY": job.notebook.name,
        "NAVREL_NOTEBOOK": str(job.notebook.path),
        "IPYTHONDIR": str(scratch),  # none of the user's start-up files
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        # One thread each: the notebooks are the parallel part, and sums keep their order.
        "OPENBLAS_NUM_THREADS": "1",
        "OMP_NUM_THREADS": "1",
        "MKL_NUM_THREADS": "1",
    }


def start(job: Job, scratch: Path, locks: Sequence[Path]) -> "subprocess.Popen[bytes]":
    """Start a kernel in the notebook's folder, apart from the terminal and its Ctrl+C.

    Should the command be killed, the kernel removes its `locks`.
    """
    program = _START.format(
        search=[str(Path(entry).absolute()) for entry in sys.path],
        scratch=str(scratch),
        command_id=os.getpid(),
        locks=[str(path) for path in locks],
    )
    scratch.mkdir()
    return subprocess.Popen(
        [sys.executable, "-c", program],
        cwd=job.notebook.path.parent,
        env=_environment(job, scratch),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def kill(process: "subprocess.Popen[bytes]") -> None:
    """End a kernel, and all that its notebook started."""
    if process.poll() is None:
        with suppress(psutil.Error):
            parent = psutil.Process(process.pid)
            for each in [*parent.children(recursive=True), parent]:
                with suppress(psutil.Error):
                    each.kill()
    if sys.platform != "win32":  # its group also holds the children that it has lost
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
