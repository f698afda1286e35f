"""Run jobs side by side, each in a new kernel, and stop them all whatever happens.

The command drives every kernel itself, from a thread each, so papermill is imported only once.
"""

import json
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue

from navrel.batch import kernel, process
from navrel.batch.imports import without_address_checker
from navrel.batch.job import Allowance, CellFailed, Job, KernelEnded, Outcome, Status
from navrel.errors import InputError
from navrel.outputs import lock
from navrel.outputs.folder import uninterrupted

_SCRATCH_PREFIX = "navrel-run-"
_KERNELS = "k"  # short, as the path of a socket file must be


def _clear_abandoned_scratch() -> None:
    """Remove the scratch folders that killed commands have left."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_SCRATCH_PREFIX}*"):
        with suppress(OSError):
            is_scratch = (folder / _KERNELS).is_dir() and not folder.is_symlink()
            if is_scratch and lock.clear(folder / "lock"):
                shutil.rmtree(folder)


@contextmanager
def _scratch() -> Iterator[Path]:
    """Give a folder for this command's kernels."""
    _clear_abandoned_scratch()
    root = Path(tempfile.mkdtemp(prefix=_SCRATCH_PREFIX)).resolve()
    try:
        with lock.locked(root / "lock"):
            (root / _KERNELS).mkdir()  # only now, so that nobody takes the folder for abandoned
            yield root / _KERNELS
    finally:
        shutil.rmtree(root, ignore_errors=True)


def _early_end(exit_code: int | None, scratch: Path) -> str:
    message = f"the notebook's process ended early (exit code {exit_code})"
    try:
        error = json.loads((scratch / kernel.ERROR).read_text())
    except (OSError, ValueError):
        return message
    return f"{message}: {error['name']}: {error['text']}"


class _Crew:
    """The kernels of one command. `run` is called from several threads."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._processes: set[subprocess.Popen[bytes]] = set()
        self._stopping = False
        self._locks = list(lock.held)
        self._engine_loaded = threading.Event()

    def load_engine(self) -> None:
        """Import papermill, which takes about as long as the first kernels take to start."""
        with without_address_checker():
            import navrel.batch.engine  # noqa: F401
        self._engine_loaded.set()

    def _execute(
        self, job: Job, scratch: Path, started: "subprocess.Popen[bytes]"
    ) -> tuple[Status, str]:
        def is_running() -> bool:
            return not self._stopping and started.poll() is None

        try:
            from navrel.batch.engine import execute

            execute(job, scratch, is_running)
        except InputError as error:
            return Status.BAD_INPUT, str(error)
        except CellFailed as error:
            return Status.FAILED, str(error)
        except KernelEnded:
            return Status.FAILED, _early_end(started.poll(), scratch)
        except Exception as error:
            return Status.FAILED, f"{type(error).__name__}: {error}"
        return Status.DONE, ""

    def run(self, job: Job, scratch: Path) -> Outcome:
        folder = process.unpublished_folder(job, scratch)
        try:
            started = process.start(job, scratch, self._locks)
        except OSError as error:
            return Outcome(job, Status.FAILED, f"no kernel could be started: {error!r}", folder, 0)
        self._processes.add(started)
        self._engine_loaded.wait()
        began = time.monotonic()
        late = threading.Event()

        def time_out() -> None:
            late.set()
            process.kill(started)

        timer = threading.Timer(min(self._seconds, threading.TIMEOUT_MAX / 2), time_out)
        timer.start()
        try:
            status, message = self._execute(job, scratch, started)
        finally:
            timer.cancel()
            process.kill(started)
            self._processes.remove(started)
        if late.is_set():
            status = Status.FAILED
            message = f"stopped after {self._seconds:g} s; allow more with --timeout"
        return Outcome(job, status, message, folder, time.monotonic() - began)

    def stop(self, pool: ThreadPoolExecutor) -> None:
        with uninterrupted():
            self._stopping = True
            self._engine_loaded.set()
            pool.shutdown(wait=False, cancel_futures=True)
            for each in list(self._processes):
                process.kill(each)
            pool.shutdown()


def _outcomes(ended: SimpleQueue[Future[Outcome]], count: int) -> Iterator[Outcome]:
    done = 0
    while done < count:
        try:
            outcome = ended.get(timeout=0.25).result()  # Windows sees no Ctrl+C in an endless wait
        except Empty:
            continue
        done += 1
        word = "done" if outcome.status == Status.DONE else "failed"
        progress = f"[{done}/{count}] {outcome.job.label}: {word} in {outcome.seconds:.1f} s"
        print(progress, flush=True)
        yield outcome
        shutil.rmtree(outcome.folder.parent.parent, ignore_errors=True)


def _figure_count(job: Job) -> int:
    return job.notebook.content.count(b".figure(")


@contextmanager
def running(jobs: Sequence[Job], allowance: Allowance) -> Iterator[Iterator[Outcome]]:
    """Start the jobs, and give their outcomes as they end, each with a line of progress."""
    ended: SimpleQueue[Future[Outcome]] = SimpleQueue()
    with ExitStack() as stack:
        if jobs:
            with uninterrupted():  # an import that is cut short fails with a traceback
                root = stack.enter_context(_scratch())
                crew = _Crew(allowance.seconds)
                pool = ThreadPoolExecutor(allowance.jobs)
                stack.callback(crew.stop, pool)
                # Figures take most of the time: with the longest first, the cores finish together.
                longest_first = sorted(jobs, key=_figure_count, reverse=True)
                for number, job in enumerate(longest_first):
                    future = pool.submit(crew.run, job, root / str(number))
                    future.add_done_callback(ended.put)
                crew.load_engine()
        yield _outcomes(ended, len(jobs))
