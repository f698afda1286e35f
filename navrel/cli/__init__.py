"""The `navrel` command."""

import io
import os
import sys
from collections.abc import Sequence

from navrel.batch.console import complain
from navrel.batch.job import Status
from navrel.cli.arguments import parse
from navrel.errors import InputError


def _keep_all_letters() -> None:
    """Write UTF-8 to a file or a pipe, where Windows would use a code page that lacks Cyrillic."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="replace")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    _keep_all_letters()
    try:
        args = parse(sys.argv[1:] if argv is None else argv)
        return args.action(args)
    except InputError as error:
        complain(str(error))
        return Status.BAD_INPUT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Status.FAILED
    except OSError as error:
        complain(f"{error.filename or 'a file'}: {error.strerror}")
        return Status.BAD_INPUT
    except KeyboardInterrupt:
        complain("interrupted; the saved results are whole, and a sweep resumes where it stopped")
        return Status.INTERRUPTED
