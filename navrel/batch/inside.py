"""The inside of a kernel's process: an ordinary ipykernel, which ends with its command.

The command and the kernel share a scratch folder, with the files named here.
"""

import json
import os
import shutil
import signal
import site
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

import psutil

from navrel import paths
from navrel.errors import InputError

CONNECTION = "kernel.json"  # written once the kernel has its sockets
ERROR = "error.json"  # the latest error in a cell
MODULES = "modules.json"  # the files of the user's own modules that were imported
_LONGEST_SOCKET_PATH = 100  # bytes; macOS allows 104 and Linux 108


def begin_again(environment: dict[str, str]) -> None:
    """Forget the last notebook, and take the next one's settings."""
    from IPython.core.getipython import get_ipython

    shell: Any = get_ipython()
    shell.reset()
    os.environ.update(environment)


def finish(scratch: str) -> None:
    """Save each Study that the notebook left unfinished, and name the modules that it used."""
    if study := sys.modules.get("navrel.study"):
        study.finish_all()
    installed = (str(Path(os.__file__).parent), *site.getsitepackages(), str(paths.PACKAGE))
    modules = [vars(each) for each in list(sys.modules.values()) if isinstance(each, ModuleType)]
    files = {module.get("__file__") or "" for module in modules} - {""}
    own = sorted(str(Path(file).absolute()) for file in files if not file.startswith(installed))
    Path(scratch, MODULES).write_text(json.dumps(own))


def _is_alive(command: psutil.Process) -> bool:
    return command.is_running() and command.status() != psutil.STATUS_ZOMBIE


def _end_if_orphaned(command_id: int, scratch: Path) -> None:
    """If the command is killed, remove its scratch, and end this kernel and its children."""
    with suppress(psutil.NoSuchProcess):
        command = psutil.Process(command_id)
        while _is_alive(command):
            time.sleep(0.25)
    shutil.rmtree(scratch.parent, ignore_errors=True)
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


def serve(scratch: str, command_id: int) -> None:
    """Be a kernel until told to shut down."""
    threading.Thread(target=_end_if_orphaned, args=(command_id, Path(scratch)), daemon=True).start()
    try:
        _run(Path(scratch))
    except Exception as error:
        _record(error, Path(scratch))
        raise
