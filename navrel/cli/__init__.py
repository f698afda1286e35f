"""The `navrel` command."""

import io
import os
import sys
from collections.abc import Sequence

from navrel.batch.console import complain
from navrel.batch.job import Status
from navrel.cli.arguments import parse
from navrel.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page may lack λ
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
