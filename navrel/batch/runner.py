"""Run jobs side by side, and stop them all whatever happens.

The command drives every kernel itself, from a thread each, so papermill is imported only once.
"""

import tempfile
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue

from navrel.batch.imports import without_address_checker
from navrel.batch.job import Allowance, CellFailed, Job, KernelEnded, Outcome, Status
from navrel.batch.process import Kernel
from navrel.errors import InputError
from navrel.outputs.folder import uninterrupted


class _Crew:
    """The workers of one command. Each keeps its kernel while built-in studies succeed in it."""

    def __init__(self, jobs: Sequence[Job], seconds: float, scratch: Path) -> None:
        # Figures take most of the time: with the longest first, the cores finish together.
        self._due = deque(sorted(jobs, key=lambda job: -job.notebook.content.count(b".figure(")))
        self._seconds = min(seconds, threading.TIMEOUT_MAX / 2)
        self._scratch = scratch
        self._kernels: set[Kernel] = set()
        self._stopping = False
        self._engine_loaded = threading.Event()
        self.ended: SimpleQueue[Outcome] = SimpleQueue()

    def load_engine(self) -> None:
        """Import papermill, which takes about as long as the first kernels take to start."""
        with without_address_checker():
            import navrel.batch.engine  # noqa: F401
        self._engine_loaded.set()

    def _run(self, job: Job, kernel: Kernel) -> Outcome:
        self._engine_loaded.wait()
        if self._stopping:
            raise KernelEnded
        from navrel.batch.engine import execute

        timer = threading.Timer(self._seconds, kernel.kill)
        timer.start()
        try:
            return execute(job, kernel)
        finally:
            timer.cancel()

    def _failure(self, job: Job, error: Exception, seconds: float) -> Outcome:
        if seconds >= self._seconds:
            message = f"stopped after {self._seconds:g} s; allow more with --timeout"
            return Outcome(job, Status.FAILED, message)
        if isinstance(error, InputError):
            return Outcome(job, Status.BAD_INPUT, str(error))
        if isinstance(error, CellFailed | KernelEnded):
            return Outcome(job, Status.FAILED, str(error))
        return Outcome(job, Status.FAILED, f"{type(error).__name__}: {error}")

    def _jobs(self) -> Iterator[Job]:
        with suppress(IndexError):
            while not self._stopping:
                yield self._due.popleft()

    def work(self) -> None:
        kernel = None
        for job in self._jobs():
            began = time.monotonic()
            try:
                kernel = kernel or Kernel(job, self._scratch)
                self._kernels.add(kernel)
                outcome = self._run(job, kernel)
            except Exception as error:
                outcome = self._failure(job, error, time.monotonic() - began)
            if kernel and not (outcome.status == Status.DONE and job.is_built_in and self._due):
                kernel.discard()
                self._kernels.remove(kernel)
                kernel = None
            self.ended.put(outcome._replace(seconds=time.monotonic() - began))

    def stop(self, pool: ThreadPoolExecutor) -> None:
        with uninterrupted():
            self._stopping = True
            self._engine_loaded.set()
            for kernel in list(self._kernels):
                kernel.kill()
            pool.shutdown()


def _outcomes(ended: SimpleQueue[Outcome], count: int) -> Iterator[Outcome]:
    done = 0
    while done < count:
        try:
            outcome = ended.get(timeout=0.25)  # Windows sees no Ctrl+C in an endless wait
        except Empty:
            continue
        done += 1
        word = "done" if outcome.status == Status.DONE else "failed"
        progress = f"[{done}/{count}] {outcome.job.label}: {word} in {outcome.seconds:.1f} s"
        print(progress, flush=True)
        yield outcome


@contextmanager
def running(jobs: Sequence[Job], allowance: Allowance) -> Iterator[Iterator[Outcome]]:
    """Start the jobs, and give their outcomes as they end, each with a line of progress."""
    with ExitStack() as stack:
        with uninterrupted():  # an import that is cut short fails with a traceback
            scratch = tempfile.TemporaryDirectory(prefix="navrel-", ignore_cleanup_errors=True)
            crew = _Crew(jobs, allowance.seconds, Path(stack.enter_context(scratch)).resolve())
            pool = ThreadPoolExecutor(allowance.jobs)
            stack.callback(crew.stop, pool)
            for _ in range(allowance.jobs):
                pool.submit(crew.work)
            if jobs:
                crew.load_engine()
        yield _outcomes(crew.ended, len(jobs))
