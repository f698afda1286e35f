"""Two ways to start a kernel's process: afresh, or forked from one that has the libraries."""

import atexit
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any, NoReturn, Protocol

from navrel.batch import kernel
from navrel.batch.imports import quickly

# The command's own search path, so that the kernel runs this very copy of navrel.
_START = (
    "import sys; sys.path[:] = sys.argv[2:]; import pathlib; "
    "from navrel.batch.kernel import serve; serve(pathlib.Path(sys.argv[1]))"
)


class Process(Protocol):
    @property
    def pid(self) -> int: ...

    def poll(self) -> int | None:
        """Return the exit code, or None while the process runs."""


def kill(process: Process) -> None:
    """End a kernel, and all that its notebook started."""
    import psutil

    if process.poll() is None:
        with suppress(psutil.Error):
            parent = psutil.Process(process.pid)
            for each in [*parent.children(recursive=True), parent]:
                with suppress(psutil.Error):
                    each.kill()
    if sys.platform != "win32":  # its group also holds the children that it has lost
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)


class Spawner:
    """Starts each kernel as a new Python, apart from the terminal and its Ctrl+C."""

    def start(self, scratch: Path) -> Process:
        search = [str(Path(entry).absolute()) for entry in sys.path]
        return subprocess.Popen(
            [sys.executable, "-c", _START, str(scratch), *search],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def close(self) -> None:
        """There is nothing to end."""


class Forker:
    """Has a process run these import statements once, and forks each kernel from it.

    That process runs no notebook and has no threads or sockets, so each fork starts clean.
    Make it before the command starts any threads of its own.
    """

    def __init__(self, imports: Sequence[str]) -> None:
        self._line, theirs = Pipe()
        self._turn = threading.Lock()
        sys.stdout.flush()
        self._pid = os.fork()
        if not self._pid:
            self._line.close()
            _serve_forks(theirs, imports)
        theirs.close()

    def ask(self, question: Path | int) -> Any:
        """Send a scratch folder for a new kernel's id, or an id for its exit code."""
        with self._turn:
            self._line.send(question)
            return self._line.recv()

    def start(self, scratch: Path) -> Process:
        return _Forked(self, self.ask(scratch))

    def close(self) -> None:
        os.kill(self._pid, signal.SIGKILL)
        os.waitpid(self._pid, 0)


@dataclass
class _Forked:
    forker: Forker
    pid: int

    def poll(self) -> int | None:
        try:
            return self.forker.ask(self.pid)
        except (EOFError, OSError):
            return None  # not known, so it is still to be killed


def _serve_forks(line: "Connection[Any, Any]", imports: Sequence[str]) -> NoReturn:
    try:
        os.setsid()
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        atexit._clear()  # these are the command's; multiprocessing does the same after a fork
        sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
        silence = os.open(os.devnull, os.O_RDWR)
        for descriptor in (0, 1, 2):
            os.dup2(silence, descriptor)
        with quickly():
            for statement in imports:
                with suppress(Exception):  # the notebook meets the same error, and names the cell
                    exec(statement, {})
            kernel.preload()
        codes: dict[int, int] = {}
        while True:
            question = line.recv()
            if isinstance(question, Path):
                if not (pid := os.fork()):
                    line.close()
                    os.setsid()
                    kernel.serve(question)
                codes.pop(pid, None)
                line.send(pid)
                continue
            if question not in codes:
                ended, status = os.waitpid(question, os.WNOHANG)
                if ended:
                    codes[ended] = os.waitstatus_to_exitcode(status)
            line.send(codes.get(question))
    finally:
        os._exit(0)
