"""Forks commands for `helpers.Command`, from a process that has imported the libraries once.

Each line of input is a command to start, answered by its id; or an id, answered by its status.
"""

import importlib
import json
import os
import pkgutil
import sys
import tempfile
import traceback


def preload():
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"  # as a command sets it
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import navrel
    from navrel.batch import imports, kernel

    with imports.quickly():
        for module in pkgutil.walk_packages(navrel.__path__, "navrel."):
            importlib.import_module(module.name)
        for name in ("openpyxl", "xlsxwriter", "matplotlib.backends.backend_pdf"):
            importlib.import_module(name)
        kernel.preload()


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
        exec(before, {})
        status = sys.modules["navrel.cli"].main(arguments)
    except SystemExit as stop:
        status = stop.code
    except BaseException:
        traceback.print_exc()
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)


if __name__ == "__main__":
    del sys.path[0]  # the tests' folder is not for notebooks to import from
    preload()
    for request in map(json.loads, sys.stdin):
        if isinstance(request, int):
            answer = os.waitstatus_to_exitcode(os.waitpid(request, 0)[1])
        elif not (answer := os.fork()):
            command(**request)
        print(answer, flush=True)
