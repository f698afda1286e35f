"""A kernel's process, seen from the command."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil

from navrel.batch.job import Job

# With the command's own search path, so that the kernel runs this very copy of navrel.
_START = """
import sys
sys.path[:] = {search!a}
from navrel.batch.inside import serve
serve({scratch!a}, {command_id})
"""
_SETTINGS = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    # One thread each: the notebooks are the parallel part, and sums keep their order.
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
}


class Kernel:
    """A new Python in a notebook's folder, apart from the terminal and its Ctrl+C.

    It shares the folder `scratch` with the command, and writes its results to `out` in there.
    """

    def __init__(self, job: Job, parent: Path) -> None:
        self.scratch = Path(tempfile.mkdtemp(prefix="", dir=parent))
        self.out = self.scratch / "out"
        self.is_used = False
        search = [str(Path(entry).absolute()) for entry in sys.path]
        program = _START.format(search=search, scratch=str(self.scratch), command_id=os.getpid())
        no_profile = {"IPYTHONDIR": str(self.scratch)}  # none of the user's start-up files
        self._process = subprocess.Popen(
            [sys.executable, "-c", program],
            cwd=job.notebook.path.parent,
            env={**os.environ, **_SETTINGS, **no_profile, **self.environment(job)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def environment(self, job: Job) -> dict[str, str]:
        """Return the variables that tell a Study which job it does."""
        return {
            **job.options.environment(),
            "NAVREL_OUT": str(self.out),
            "NAVREL_STUDY": job.notebook.name,
            "NAVREL_NOTEBOOK": str(job.notebook.path),
        }

    @property
    def exit_code(self) -> int | None:
        return self._process.poll()

    def is_running(self) -> bool:
        return self.exit_code is None

    def kill(self) -> None:
        """End the kernel, and all that its notebook started."""
        if self.is_running():
            with suppress(psutil.Error):
                parent = psutil.Process(self._process.pid)
                for each in [*parent.children(recursive=True), parent]:
                    with suppress(psutil.Error):
                        each.kill()
        if sys.platform != "win32":  # its group also holds the children that it has lost
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)

    def discard(self) -> None:
        self.kill()
        self._process.wait()
        shutil.rmtree(self.scratch, ignore_errors=True)
