"""Forks test workers and commands, from a process that has imported the libraries once.

Each caller on its socket gets a fork, until its standard input closes. If the caller hands over its
streams, as tests/worker.py does, the fork becomes a worker. Otherwise it serves `helpers.Command`:
each line is a command to start, answered by its id; or an id, answered by its status.
"""

import importlib
import inspect
import json
import os
import pkgutil
import select
import signal
import socket
import sys
import tempfile
import traceback
from pathlib import Path

import machine

ON_FIRST_USE = [
    "IPython.core.logger",
    "IPython.extensions.storemagic",
    "matplotlib.backends.backend_pdf",
    "matplotlib.backends.backend_svg",
    "openpyxl",
    "pygments.formatters.terminal256",
    "scipy.interpolate",
    "stack_data",
    "statsmodels.regression.linear_model",
    "xlsxwriter",
]


def preload():
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"  # as a command sets it
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import navrel
    from navrel.batch import imports, kernel

    with imports.quickly():
        for module in pkgutil.walk_packages(navrel.__path__, "navrel."):
            importlib.import_module(module.name)
        for name in ON_FIRST_USE:
            importlib.import_module(name)
        kernel.preload()
        first_uses()
    machine.tune()
    machine.gather_pages()


def first_uses():
    """Compile the schemas, lexers, templates and word lists, and parse the fonts."""
    import nbformat

    from navrel.inputs.headings import meanings
    from navrel.inputs.notebook import read_notebook
    from navrel.inputs.schemas import SCHEMAS
    from navrel.outputs import fonts
    from navrel.outputs.record import versions
    from navrel.paths import built_in_studies
    from navrel.report import book, prose

    for minor in (4, 5):
        nbformat.validate(nbformat.v4.new_notebook(nbformat_minor=minor))
    nbformat.v4.new_code_cell(outputs=[nbformat.v4.new_output("display_data")])
    book.prepare(map(read_notebook, built_in_studies().values()))
    prose.render("*a* $b$", [])
    for schema in SCHEMAS.values():
        meanings(("a",), schema)
    inspect.getmodule(inspect.currentframe())  # for IPython's tracebacks
    fonts.preload()
    versions()


def use_the_code_in(folder):
    """Take navrel from a copy of the project, as `python -m navrel` would there."""
    sys.path.insert(0, folder)
    for name in [name for name in sys.modules if name.split(".")[0] == "navrel"]:
        del sys.modules[name]


def command(arguments, cwd, env, before, streams):
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for descriptor, path in enumerate(streams, 1):
        os.dup2(os.open(path, os.O_WRONLY), descriptor)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    tempfile.tempdir = None
    status = 1
    try:
        if Path("navrel").is_dir() and not Path("navrel").samefile(
            sys.modules["navrel"].__path__[0]
        ):
            use_the_code_in(cwd)
        exec(before, {})
        status = importlib.import_module("navrel.cli").main(arguments)
    except SystemExit as stop:
        status = stop.code or 0
    except BaseException:
        traceback.print_exc()
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)


def serve(line):
    for request in map(json.loads, line):
        if isinstance(request, int):
            answer = os.waitstatus_to_exitcode(os.waitpid(request, 0)[1])
        elif not (answer := os.fork()):
            line.close()
            command(**request)
        print(answer, file=line, flush=True)


def work(streams):
    """Do what pytest-xdist asks of a new Python: run the code that comes on standard input."""
    for descriptor, stream in enumerate(streams):
        os.dup2(stream, descriptor)
        os.close(stream)
    del os.environ["MPLBACKEND"]
    exec(eval(sys.stdin.readline()), {"__name__": "__main__"})


def is_called(listener):
    return sys.stdin not in select.select([listener, sys.stdin], [], [])[0]


if __name__ == "__main__":
    del sys.path[0]  # the tests' folder is not for notebooks to import from
    signal.signal(signal.SIGINT, signal.default_int_handler)  # `make test &` would ignore it
    listener = socket.socket(fileno=int(sys.argv.pop()))
    if is_called(listener):  # many runs of a few tests need no command
        preload()
    while is_called(listener):
        with listener.accept()[0] as connection:
            if not os.fork():
                listener.close()
                if streams := socket.recv_fds(connection, 1, 3)[1]:
                    work(streams)
                else:
                    stream = connection.makefile("rw")
                    connection.close()  # it stays open for the stream
                    serve(stream)
                os._exit(0)
