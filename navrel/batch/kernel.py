"""The inside of a kernel's process: an ordinary ipykernel, which ends with its command.

The command and the kernel share a scratch folder, with the three files named here.
"""

import atexit
import gc
import importlib
import io
import json
import logging
import os
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from navrel.batch.imports import quickly
from navrel.errors import InputError
from navrel.outputs import lock

REQUEST = "request.json"  # from the command: where the notebook runs, and with what environment
CONNECTION = "kernel.json"  # from the kernel, once it has its sockets
ERROR = "error.json"  # from the kernel: the latest error in a cell
_MODULES = (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "IPython.core.completerlib",
    "IPython.core.debugger",
    "IPython.core.oinspect",
    "psutil",
    "tornado.platform.asyncio",
)
_SOCKET_PATH = 100  # bytes; macOS allows 104 and Linux 108


def preload() -> None:
    """Import what every kernel needs."""
    with quickly():
        for name in _MODULES:
            importlib.import_module(name)


def finish_studies() -> None:
    """Save each Study that the notebook left unfinished."""
    if study := sys.modules.get("navrel.study"):
        study.finish_all()


def _end_with(command: int, locks: list[str]) -> None:
    """Wait for the command to be killed; then tidy up after it, and end."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(command)
        # A zombie holds its locks until the last of its threads has gone.
        while process.is_running() and (
            process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1
        ):
            time.sleep(0.25)
    for path in locks:
        lock.clear(Path(path))
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


def _record(error: BaseException, scratch: Path) -> None:
    """Leave what the command needs for a message of one line."""
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if frame.f_code.co_name == "<module>"]
    fields = {
        "name": type(error).__name__,
        "text": str(error),
        "line": lines[0] if lines else getattr(error, "lineno", None),
        "bad_input": isinstance(error, InputError),
    }
    (scratch / ERROR).write_text(json.dumps(fields, default=str))


def _undo_preloading() -> None:
    """Set right what the libraries decided when they were imported, before there was a kernel."""
    if random := sys.modules.get("numpy.random"):
        random.seed()  # or every fork would draw the same numbers
    if pandas := sys.modules.get("pandas"):
        pandas.set_option("display.max_columns", 20)  # its choice under Jupyter


def _run(scratch: Path) -> None:
    from ipykernel.ipkernel import IPythonKernel
    from ipykernel.kernelapp import IPKernelApp
    from IPython.core.compilerop import CachingCompiler
    from traitlets.config import Config

    class Kernel(IPythonKernel):
        # The debugger's compiler names cells after the process, and warnings show that name.
        compiler_class = CachingCompiler  # type: ignore[assignment]

    def after_cell(result: Any) -> None:
        if result and not result.success:
            before = result.error_before_exec
            _record(result.error_in_exec if before is None else before, scratch)

    os.environ["IPYTHONDIR"] = str(scratch)  # none of the user's start-up files
    sys.argv[:] = ["ipykernel"]
    sockets = scratch / "s"
    by_file = sys.platform != "win32" and len(os.fsencode(sockets)) < _SOCKET_PATH
    app = IPKernelApp.instance(
        config=Config({"HistoryManager": {"enabled": False}}),
        kernel_class=Kernel,
        # The kernel picks its own ports and then names them, so no two race for one.
        connection_file=str(scratch / CONNECTION),
        transport="ipc" if by_file else "tcp",
        ip=str(sockets) if by_file else "127.0.0.1",
        parent_handle=0,  # these two would be inherited from a Jupyter that started the command
        interrupt=0,
    )
    app.initialize([])
    atexit.unregister(app.close)  # it lingers over messages that nobody waits for
    shell: Any = app.shell
    shell.events.register("post_run_cell", after_cell)
    sys.path.insert(0, str(Path.cwd()))  # last, so that no module there stands in for the kernel's
    app.start()


def _close_down() -> None:
    """Do what Python does on exit, short of taking the libraries apart, which is slow."""
    atexit._run_exitfuncs()  # IPython's handler drops the notebook's variables
    logging.shutdown()
    gc.collect()
    alive = gc.get_objects()
    stream = io.IOBase.__mro__[1]  # its concrete base: asking an abstract class is slow
    kinds = {kind for kind in set(map(type, alive)) if issubclass(kind, stream)}
    files = [each for each in alive if type(each) in kinds]
    # Outer layers first: text, then compression, then the buffer.
    plain = (io.BufferedWriter, io.BufferedRandom, io.RawIOBase)
    files.sort(key=lambda file: (not isinstance(file, io.TextIOBase), isinstance(file, plain)))
    for file in files:
        with suppress(Exception):
            if file.writable() and not type(file).__module__.startswith("ipykernel"):
                file.close()


def serve(scratch: Path) -> NoReturn:
    """Be a kernel until told to shut down. A fork must never return into the command's code."""
    status = 1
    try:
        request = json.loads((scratch / REQUEST).read_text())
        os.environ.update(request["environment"])
        preload()
        watched = request["command"], request["locks"]
        threading.Thread(target=_end_with, args=watched, daemon=True).start()
        os.chdir(request["folder"])
        _undo_preloading()
        _run(scratch)
        _close_down()
        status = 0
    except BaseException as error:
        _record(error, scratch)
    finally:
        os._exit(status)
