"""A papermill engine that runs the cells in the calling process, in an IPython shell.

Each notebook already has a process of its own. A second one for a kernel would only add its
start-up time, a race for ports, and the chance of picking another environment's Python.
"""

import base64
import io
import traceback
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from nbformat import NotebookNode, from_dict
from papermill.engines import Engine, papermill_engines
from traitlets.config import Config

from navrel.batch.errors import CellFailed
from navrel.models.errors import InputError

ENGINE = "navrel"


class _Publisher(DisplayPublisher):
    def publish(self, data: Any, metadata: Any = None, *_: Any, **__: Any) -> None:
        self.shell.emit("display_data", data, metadata)

    def clear_output(self, wait: bool = False) -> None:
        self.shell.outputs.clear()


class _Hook(DisplayHook):
    def write_output_prompt(self) -> None:
        """A notebook shows the prompt itself."""

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        shell: Any = self.shell
        shell.emit("execute_result", format_dict, md_dict, execution_count=None)


class _Stream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, name: str, outputs: list[NotebookNode]) -> None:
        self._name, self._outputs = name, outputs

    def write(self, text: str) -> int:
        if self._outputs and self._outputs[-1].get("name") == self._name:
            self._outputs[-1].text += text
        elif text:
            self._outputs.append(
                from_dict({"output_type": "stream", "name": self._name, "text": text})
            )
        return len(text)


class Shell(InteractiveShell):
    """An IPython shell that collects a cell's outputs as a notebook stores them."""

    outputs: list[NotebookNode]

    @classmethod
    def fresh(cls, scratch: str) -> "Shell":
        """Return the process's shell, with no history and none of the user's IPython profile."""
        config = Config({"HistoryManager": {"enabled": False}})
        return cls.instance(
            config=config,
            ipython_dir=scratch,
            displayhook_class=_Hook,
            display_pub_class=_Publisher,
        )

    def emit(self, kind: str, data: dict[str, Any], metadata: Any, **fields: Any) -> None:
        encoded = {
            mime: base64.b64encode(value).decode() if isinstance(value, bytes) else value
            for mime, value in data.items()
        }
        self.outputs.append(
            from_dict({"output_type": kind, "data": encoded, "metadata": metadata or {}, **fields})
        )

    def enable_gui(self, gui: Any = None) -> None:
        """There is no event loop, and `%matplotlib inline` needs none."""

    def showtraceback(self, *_: Any, **__: Any) -> None:
        """The engine reports errors in one line."""


def _describe(error: BaseException, index: int, source: str) -> str:
    frames = [
        frame for frame in traceback.extract_tb(error.__traceback__) if frame.name == "<module>"
    ]
    lines = source.splitlines()
    line = (
        getattr(error, "lineno", None)
        if isinstance(error, SyntaxError)
        else frames[0].lineno
        if frames
        else None
    )
    place = f", line {line} ({lines[line - 1].strip()[:80]})" if line and line <= len(lines) else ""
    what = (
        "the notebook called exit before its end"
        if isinstance(error, SystemExit)
        else f"{type(error).__name__}: {error}"
    )
    return f"code cell {index}{place}: {what}"


class _InProcess(Engine):
    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        shell, count, own = options["shell"], 0, 0
        for index, cell in enumerate(nb_man.nb.cells):
            if cell.cell_type != "code" or "skip-execution" in cell.metadata.tags:
                continue
            count += 1
            own += "injected-parameters" not in cell.metadata.tags
            nb_man.cell_start(cell, index)
            cell.execution_count, shell.outputs = count, cell.outputs
            with (
                redirect_stdout(_Stream("stdout", cell.outputs)),
                redirect_stderr(_Stream("stderr", cell.outputs)),
            ):
                result = shell.run_cell(cell.source, store_history=True)
            error = result.error_before_exec or result.error_in_exec
            if isinstance(error, InputError):
                raise error
            if error is not None and "raises-exception" not in cell.metadata.tags:
                raise CellFailed(_describe(error, own, cell.source))
            nb_man.cell_complete(cell, index)


papermill_engines.register(ENGINE, _InProcess)
