"""Run jobs side by side, each in a new kernel, and stop them all whatever happens.

The command drives every kernel itself, from a thread each, so papermill is imported only once.
"""

import json
import os
import shutil
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue

from navrel.batch import kernel
from navrel.batch.imports import quickly
from navrel.batch.job import Allowance, Job, Outcome
from navrel.batch.launch import Forker, Process, Spawner, kill
from navrel.errors import InputError
from navrel.outputs import lock
from navrel.outputs.folder import uninterrupted

_FORK = sys.platform == "linux"  # Windows has no fork, and on macOS it is unsafe
_SHARED = ("navrel", "numpy", "pandas", "scipy", "statsmodels")  # safe to import before a fork
# What studies load only when they need it, which would be in kernel after kernel.
_ON_FIRST_USE = [
    "import jinja2, scipy.interpolate, scipy.optimize, scipy.stats, xlsxwriter",
    "import statsmodels.regression.linear_model",
    "from navrel.outputs.record import versions; versions()",
]
_FOR_FIGURES = [f"import matplotlib.backends.backend_{kind}" for kind in ("pdf", "svg")]
_SCRATCH = "navrel-run-"


def _imports(jobs: Sequence[Job], at_once: int) -> list[str]:
    """Return the import statements that are worth running before any kernel is forked."""
    notebooks = {job.notebook.path: job.notebook for job in jobs}.values()
    statements = [line for notebook in notebooks for line in notebook.imports(_SHARED)]
    if len(jobs) > at_once and any("navrel" in line for line in statements):
        options = jobs[0].options
        statements += _ON_FIRST_USE + (_FOR_FIGURES if options.formats else [])
        if options.formats and options.document:
            statements.append("import navrel.outputs.document")
    return list(dict.fromkeys(statements))


@contextmanager
def _scratch() -> Iterator[Path]:
    """Give a folder for this command's kernels, and clear those that killed commands left."""
    for abandoned in Path(tempfile.gettempdir()).glob(f"{_SCRATCH}*"):
        with suppress(OSError):
            is_scratch = (abandoned / "k").is_dir() and not abandoned.is_symlink()
            if is_scratch and lock.clear(abandoned / "lock"):
                shutil.rmtree(abandoned)
    root = Path(tempfile.mkdtemp(prefix=_SCRATCH)).resolve()
    try:
        with lock.locked(root / "lock"):
            (root / "k").mkdir()  # only now, so that nobody takes the folder for abandoned
            yield root / "k"
    finally:
        shutil.rmtree(root, ignore_errors=True)


class _Crew:
    """The kernels of one command. `run` is called from several threads."""

    def __init__(self, launcher: Forker | Spawner, seconds: float) -> None:
        self._launcher, self._seconds = launcher, seconds
        self._processes: dict[Path, Process] = {}
        self._stopping = False
        self._locks = list(map(str, lock.held))
        self.engine_loaded = threading.Event()

    def _start(self, job: Job, scratch: Path) -> Process:
        environment = job.options.environment() | {
            "NAVREL_OUT": str(scratch / "out"),
            "NAVREL_STUDY": job.notebook.name,
            "NAVREL_NOTEBOOK": str(job.notebook.path),
        }
        request = {
            "environment": environment,
            "folder": str(job.notebook.path.parent),
            "command": os.getpid(),
            "locks": self._locks,
        }
        scratch.mkdir()
        (scratch / kernel.REQUEST).write_text(json.dumps(request))
        self._processes[scratch] = self._launcher.start(scratch)
        return self._processes[scratch]

    def run(self, job: Job, scratch: Path) -> Outcome:
        folder = scratch / "out" / job.notebook.name
        try:
            process = self._start(job, scratch)
        except (OSError, EOFError) as error:
            return Outcome(job, 1, f"no kernel could be started: {error!r}", folder, 0)
        self.engine_loaded.wait()
        start, late = time.monotonic(), threading.Event()

        def time_out() -> None:
            late.set()
            kill(process)

        timer = threading.Timer(min(self._seconds, threading.TIMEOUT_MAX / 2), time_out)
        timer.start()

        def running() -> bool:
            return not (self._stopping or late.is_set()) and process.poll() is None

        status, message = 1, ""
        try:
            from navrel.batch.engine import CellFailed, KernelEnded, execute

            execute(job, scratch, folder, running)
            status = 0
        except InputError as error:
            status, message = 2, str(error)
        except CellFailed as error:
            message = str(error)
        except KernelEnded:
            message = f"the notebook's process ended early (exit code {process.poll()})"
            with suppress(OSError, ValueError):
                message += ": {name}: {text}".format_map(
                    json.loads((scratch / kernel.ERROR).read_text())
                )
        except Exception as error:
            message = f"{type(error).__name__}: {error}"
        finally:
            timer.cancel()
            kill(process)
            del self._processes[scratch]
        if late.is_set():
            status, message = 1, f"stopped after {self._seconds:g} s; allow more with --timeout"
        return Outcome(job, status, message, folder, time.monotonic() - start)

    def stop(self, pool: ThreadPoolExecutor) -> None:
        with uninterrupted():
            self._stopping = True
            self.engine_loaded.set()
            pool.shutdown(wait=False, cancel_futures=True)
            self._launcher.close()
            for process in list(self._processes.values()):
                kill(process)
            pool.shutdown()


def _outcomes(ended: SimpleQueue[Future[Outcome]], count: int) -> Iterator[Outcome]:
    done = 0
    while done < count:
        try:
            outcome = ended.get(timeout=0.25).result()  # Windows sees no Ctrl+C in an endless wait
        except Empty:
            continue
        done += 1
        word = "failed" if outcome.status else "done"
        print(
            f"[{done}/{count}] {outcome.job.label}: {word} in {outcome.seconds:.1f} s", flush=True
        )
        yield outcome
        shutil.rmtree(outcome.folder.parent.parent, ignore_errors=True)


@contextmanager
def running(jobs: Sequence[Job], allowance: Allowance) -> Iterator[Iterator[Outcome]]:
    """Start the jobs, and give their outcomes as they end, each with a line of progress."""
    ended: SimpleQueue[Future[Outcome]] = SimpleQueue()
    with ExitStack() as stack:
        if jobs:
            with uninterrupted():  # an import that is cut short fails with a traceback
                root = stack.enter_context(_scratch())
                crew = _Crew(
                    Forker(_imports(jobs, allowance.jobs)) if _FORK else Spawner(),
                    allowance.seconds,
                )
                pool = ThreadPoolExecutor(allowance.jobs)
                stack.callback(crew.stop, pool)
                # Figures take most of the time: with the longest first, the cores finish together.
                by_length = sorted(jobs, key=lambda job: -job.notebook.content.count(b".figure("))
                for n, job in enumerate(by_length):
                    pool.submit(crew.run, job, root / str(n)).add_done_callback(ended.put)
                with quickly():  # while the first kernels load their own libraries
                    import navrel.batch.engine  # noqa: F401
                crew.engine_loaded.set()
        yield _outcomes(ended, len(jobs))
