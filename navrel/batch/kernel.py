"""The inside of a kernel's process: an ordinary ipykernel, which ends with its command.

The command and the kernel share a scratch folder, with the two files named here.
"""

import json
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from navrel.errors import InputError
from navrel.outputs import lock

CONNECTION = "kernel.json"  # written once the kernel has its sockets
ERROR = "error.json"  # the latest error in a cell
_LONGEST_SOCKET_PATH = 100  # bytes; macOS allows 104 and Linux 108


def finish_studies() -> None:
    """Save each Study that the notebook left unfinished."""
    if study := sys.modules.get("navrel.study"):
        study.finish_all()


def _is_alive(command: psutil.Process) -> bool:
    if not command.is_running():
        return False
    # A zombie holds its locks until the last of its threads has gone.
    return command.status() != psutil.STATUS_ZOMBIE or command.num_threads() > 1


def _end_if_orphaned(command_id: int, locks: Sequence[str]) -> None:
    """If the command is killed, remove its locks, and end this kernel and all that it started."""
    with suppress(psutil.NoSuchProcess):
        command = psutil.Process(command_id)
        while _is_alive(command):
            time.sleep(0.25)
    for path in locks:
        lock.clear(Path(path))
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    psutil.Process().kill()


def _line_in_cell(error: BaseException) -> int | None:
    for frame, line in traceback.walk_tb(error.__traceback__):
        if frame.f_code.co_name == "<module>":
            return line
    return getattr(error, "lineno", None)  # a syntax error has no frame


def _record(error: BaseException, scratch: Path) -> None:
    """Leave what the command needs for a message of one line."""
    fields = {
        "name": type(error).__name__,
        "text": str(error),
        "line": _line_in_cell(error),
        "bad_input": isinstance(error, InputError),
    }
    (scratch / ERROR).write_text(json.dumps(fields, default=str))


def _address(scratch: Path) -> dict[str, str]:
    """Return where the kernel listens: on socket files if it can, or else on this machine alone."""
    sockets = scratch / "s"
    if sys.platform != "win32" and len(os.fsencode(sockets)) < _LONGEST_SOCKET_PATH:
        return {"transport": "ipc", "ip": str(sockets)}
    return {"transport": "tcp", "ip": "127.0.0.1"}


def _run(scratch: Path) -> None:
    from ipykernel.ipkernel import IPythonKernel
    from ipykernel.kernelapp import IPKernelApp
    from IPython.core.compilerop import CachingCompiler
    from traitlets.config import Config

    class Kernel(IPythonKernel):
        # The debugger's compiler names cells after the process, and warnings show that name.
        compiler_class = CachingCompiler  # type: ignore[assignment]

    def after_cell(result: Any) -> None:
        if result is None:
            return
        for error in (result.error_before_exec, result.error_in_exec):
            if error is not None:
                _record(error, scratch)

    app = IPKernelApp.instance(
        config=Config({"HistoryManager": {"enabled": False}}),
        kernel_class=Kernel,
        # The kernel picks its own ports and then names them, so no two race for one.
        connection_file=str(scratch / CONNECTION),
        parent_handle=0,  # these two would be inherited from a Jupyter that started the command
        interrupt=0,
        **_address(scratch),
    )
    app.initialize([])
    shell: Any = app.shell
    shell.events.register("post_run_cell", after_cell)
    sys.path.insert(0, str(Path.cwd()))  # last, so that no module there stands in for the kernel's
    app.start()
    # On exit ipykernel closes its output first, and a reply still under way would wait for that.
    control: Any = app.control_thread
    control.stop()
    control.join()


def serve(scratch: str, command_id: int, locks: Sequence[str]) -> None:
    """Be a kernel until told to shut down."""
    threading.Thread(target=_end_if_orphaned, args=(command_id, locks), daemon=True).start()
    try:
        _run(Path(scratch))
    except Exception as error:
        _record(error, Path(scratch))
        raise
