"""Run one notebook through papermill's own engine, in a kernel that has been started for it."""

import asyncio
import json
import logging
import re
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import groupby, takewhile
from pathlib import Path
from queue import Empty
from typing import Any

import nbformat
from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop, run_sync
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from papermill.engines import papermill_engines
from papermill.execute import remove_error_markers
from papermill.parameterize import parameterize_notebook

from navrel.batch import kernel
from navrel.batch.job import Job
from navrel.errors import InputError
from navrel.outputs.record import run_record
from navrel.parameters.notebook import INJECTED

_FINISH = "__import__('sys').modules['navrel.batch.kernel'].finish_studies()"
_EXITED = "the notebook called exit before its end"
# A debugging line of the solver behind scipy.optimize.milp, which no option turns off.
_SOLVER_TRACE = re.compile(r"^HighsMipSolverData::.*\n?", re.MULTILINE)
_GRACE = 10  # seconds for a kernel to close its files

# The commands say in one line what went wrong, and have checked the parameters themselves.
logging.getLogger("papermill").addHandler(logging.NullHandler())
warnings.filterwarnings("ignore", module="nbformat|papermill")


class CellFailed(Exception):
    """A cell raised an error; the message says which cell, which line and what."""


class KernelEnded(Exception):
    """The kernel's process ended before its notebook did."""


class _Client(AsyncKernelClient):
    """A client that asks the process, not a heartbeat, whether the kernel lives."""

    running: Callable[[], bool]

    async def is_alive(self) -> bool:
        return self.running()

    def start_channels(self, *_: Any, **__: Any) -> None:
        super().start_channels(hb=False)

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Return once outputs arrive. The stock method then idles for a fifth of a second."""
        while self.running():
            self.kernel_info()
            with suppress(Empty):
                await self.get_iopub_msg(timeout=0.1)
                return
        raise KernelEnded


class _Manager(AsyncKernelManager):
    """Hands papermill a kernel that is already running."""

    has_kernel = True
    connected: _Client

    def client(self, **_: Any) -> Any:
        return self.connected


@contextmanager
def _connected(scratch: Path, running: Callable[[], bool]) -> Iterator[_Manager]:
    client = _Client()
    client.running = running
    client.context.rcvhwm = 0  # or a burst of outputs would lose all but a thousand
    while True:
        with suppress(OSError, ValueError):  # not written yet, or not whole
            client.load_connection_info(json.loads((scratch / kernel.CONNECTION).read_bytes()))
            break
        if not running():
            raise KernelEnded
        time.sleep(0.01)
    loop = ensure_event_loop(prefer_selector_loop=True)
    manager = _Manager()
    manager.connected = client
    try:
        yield manager
    except DeadKernelError:
        raise KernelEnded from None
    finally:
        client.shutdown()
        deadline = time.monotonic() + _GRACE
        while running() and time.monotonic() < deadline:
            time.sleep(0.01)
        run_sync(_cancel_tasks)()
        client.context.destroy(linger=0)
        loop.close()


async def _cancel_tasks() -> None:
    left = asyncio.all_tasks() - {asyncio.current_task()}
    for task in left:
        task.cancel()
    await asyncio.gather(*left, return_exceptions=True)


def _prepared(job: Job) -> NotebookNode:
    """Return the notebook with this job's parameters, and none that an earlier run left in it."""
    try:
        # Papermill's `prepare_only` does the same, but copies and validates it three more times.
        text = job.notebook.content.decode("utf-8-sig")
        notebook = remove_error_markers(nbformat.v4.upgrade(nbformat.reads(text, as_version=4)))
        notebook.cells = [c for c in notebook.cells if INJECTED not in c.metadata.get("tags", [])]
        nbformat.v4.writes_json(notebook)  # what cannot be saved should fail before it runs
        notebook.metadata.papermill = {}
        for cell in notebook.cells:
            cell.metadata.setdefault("tags", [])
        if not job.parameters:
            return notebook
        return parameterize_notebook(
            notebook, job.parameters, kernel_name="python3", language="python"
        )
    except (ValueError, TypeError, AttributeError, nbformat.ValidationError):
        raise InputError(
            f"{job.notebook.path} is not in Jupyter's notebook format; open it there and save it"
        ) from None


def _failure(notebook: NotebookNode, index: int, error: dict[str, Any]) -> Exception:
    if error.get("bad_input"):
        return InputError(error["text"])
    source = notebook.cells[index].source
    own = [c for c in notebook.cells[: index + 1] if c.cell_type == "code"]
    place = f"code cell {sum(INJECTED not in cell.metadata.tags for cell in own)}"
    lines, line = source.splitlines(), error.get("line")
    blank = len(list(takewhile(lambda text: not text.strip(), lines)))  # IPython leaves these out
    if source == _FINISH:
        place = "saving the results"
    elif isinstance(line, int) and 0 < line <= len(lines) - blank:
        place += f", line {blank + line} ({lines[blank + line - 1].strip()[:80]})"
    text = " ".join(error.get("text", "").split())
    what = _EXITED if error["name"] == "SystemExit" else f"{error['name']}: {text}".rstrip(": ")
    return CellFailed(f"{place}: {what}")


def _run_cells(notebook: NotebookNode, manager: _Manager, scratch: Path) -> None:
    # Papermill's own check ignores the raises-exception tag, and takes sys.exit(0) for success.
    def check(cell: NotebookNode, cell_index: int, execute_reply: dict[str, Any]) -> None:
        reply = execute_reply["content"]
        if any(each.get("source") == "ask_exit" for each in reply.get("payload", [])):
            raise _failure(notebook, cell_index, {"name": "SystemExit"})
        if reply["status"] != "ok" and "raises-exception" not in cell.metadata.tags:
            # An error in showing a result is named only among the outputs.
            shown = [reply, *(each for each in cell.outputs if each.output_type == "error")][-1]
            error = {"name": shown.get("ename", "Error"), "text": shown.get("evalue", "")}
            with suppress(OSError, ValueError):
                error = json.loads((scratch / kernel.ERROR).read_text())
            raise _failure(notebook, cell_index, error)
        (scratch / kernel.ERROR).unlink(missing_ok=True)

    notebook.cells.append(nbformat.v4.new_code_cell(_FINISH, metadata={"tags": []}))
    papermill_engines.execute_notebook_with_engine(
        None,
        notebook,
        kernel_name="python3",
        km=manager,
        progress_bar=False,
        record_timing=False,
        iopub_timeout=3600,  # the time limit is the runner's
        on_cell_executed=check,
    )
    notebook.cells.pop()


def _joined(outputs: list[NotebookNode]) -> Iterator[NotebookNode]:
    """Join printed text, which the kernel cuts into pieces by the clock."""
    for is_stream, group in groupby(outputs, lambda output: output.output_type == "stream"):
        pieces = list(group)
        if not is_stream:
            yield from pieces
            continue
        for name in ("stdout", "stderr"):
            printed = "".join(piece.text for piece in pieces if piece.name == name)
            if text := _SOLVER_TRACE.sub("", printed):
                yield nbformat.from_dict({"output_type": "stream", "name": name, "text": text})


def execute(job: Job, scratch: Path, folder: Path, running: Callable[[], bool]) -> None:
    """Run the job in the kernel of `scratch`, and put the executed notebook with its results."""
    notebook = _prepared(job)
    with _connected(scratch, running) as manager:
        _run_cells(notebook, manager, scratch)
    # Without clock times and local paths, equal runs give equal notebooks.
    notebook.metadata.papermill = {"parameters": job.parameters}
    for index, cell in enumerate(notebook.cells):
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
        cell.id = f"cell-{index}"
        if cell.cell_type == "code":
            cell.outputs = list(_joined(cell.outputs))
    name = job.notebook.name
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.ipynb").write_text(
        nbformat.v4.writes_json(notebook) + "\n", "utf-8", "replace", newline="\n"
    )
    if not (folder / "run.json").exists():  # a notebook that does without Study
        (folder / "run.json").write_bytes(run_record(name, job.all_parameters(), job.options))
