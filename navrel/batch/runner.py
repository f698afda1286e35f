"""Run jobs side by side, each in a new process, and stop them all whatever happens."""

import gc
import importlib
import json
import multiprocessing
import os
import pkgutil
import shutil
import signal
import sys
import tempfile
import time
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path

from navrel.batch.worker import Job, work
from navrel.outputs.folder import MANIFEST, uninterrupted

_FORK = sys.platform == "linux"  # Windows has no fork, and on macOS it is unsafe


@dataclass(frozen=True)
class Allowance:
    """How many notebooks run at once, and for how many seconds each may run."""

    jobs: int
    seconds: float


@dataclass(frozen=True)
class Outcome:
    """How a job ended: 0 done, 1 failed, 2 bad input. `folder` holds its results for now."""

    job: Job
    status: int
    message: str
    folder: Path

    def files(self) -> dict[str, bytes]:
        found = sorted(
            path for path in self.folder.rglob("*") if path.is_file() and path.name != MANIFEST
        )
        return {path.relative_to(self.folder).as_posix(): path.read_bytes() for path in found}


def _preload() -> None:
    """Import the libraries once. Forked workers start from this, before any notebook has run."""
    from navrel import models
    from navrel.outputs.record import versions

    gc.disable()  # nothing imported is garbage, and looking for some takes a fifth of the time
    names = [f"navrel.models.{module.name}" for module in pkgutil.iter_modules(models.__path__)]
    backends = [f"matplotlib.backends.backend_{name}" for name in ("agg", "pdf", "svg")]
    for name in ("navrel.batch.engine", "navrel.study", "xlsxwriter", *names, *backends):
        importlib.import_module(name)
    versions()
    gc.freeze()
    gc.enable()


def _stop(process: BaseProcess) -> None:
    if sys.platform != "win32" and process.pid:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.join()


def _outcome(job: Job, scratch: Path, fallback: str) -> Outcome:
    try:
        status, message = json.loads((scratch / "status.json").read_text())
    except (OSError, ValueError):
        status, message = 1, fallback
    return Outcome(job, status, message, scratch / "out" / job.notebook.name)


def run_jobs(jobs: Sequence[Job], allowance: Allowance) -> Generator[Outcome, None, None]:
    """Yield each job's outcome as it ends, with a line of progress. Use with `closing`."""
    if _FORK and len(jobs) > 1:
        with uninterrupted():  # an import that is cut short fails with a traceback
            _preload()
    context = multiprocessing.get_context("fork") if _FORK else multiprocessing.get_context("spawn")
    waiting = deque(jobs)
    running: dict[BaseProcess, tuple[Job, Path, float]] = {}
    ended: list[tuple[Outcome, Path, float]] = []
    done = 0
    with tempfile.TemporaryDirectory(prefix="navrel-", ignore_cleanup_errors=True) as root:
        try:
            while waiting or running or ended:
                while waiting and len(running) < allowance.jobs:
                    job, scratch = waiting.popleft(), Path(tempfile.mkdtemp(dir=root)).resolve()
                    sys.stdout.flush()
                    with uninterrupted():
                        process: BaseProcess = context.Process(target=work, args=(job, scratch))
                        process.start()
                        running[process] = job, scratch, time.monotonic()
                for outcome, scratch, seconds in ended:  # after the next jobs have started
                    done += 1
                    word = "failed" if outcome.status else "done"
                    print(
                        f"[{done}/{len(jobs)}] {outcome.job.label}: {word} in {seconds:.1f} s",
                        flush=True,
                    )
                    yield outcome
                    shutil.rmtree(scratch, ignore_errors=True)
                ended = []
                if running:
                    wait([process.sentinel for process in running], timeout=0.25)
                for process, (job, scratch, start) in list(running.items()):
                    seconds, alive = time.monotonic() - start, process.is_alive()
                    if alive and seconds < allowance.seconds:
                        continue
                    _stop(process)
                    late = f"stopped after {allowance.seconds:g} s; allow more with --timeout"
                    crashed = f"the notebook's process ended early (exit code {process.exitcode})"
                    ended.append(
                        (_outcome(job, scratch, late if alive else crashed), scratch, seconds)
                    )
                    del running[process]
        finally:
            with uninterrupted():
                for process in running:
                    _stop(process)
