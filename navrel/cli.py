"""The `navrel` command. Heavy imports wait until the arguments are known to be good."""

import argparse
import io
import json
import os
import re
import signal
import sys
import textwrap
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, NoReturn

from navrel import paths
from navrel.batch.console import complain, print_columns
from navrel.batch.imports import quickly
from navrel.batch.job import Allowance, Job
from navrel.errors import InputError
from navrel.outputs.folder import uninterrupted
from navrel.outputs.options import FORMATS, Options
from navrel.parameters.notebook import COMPANIONS, INJECTED, Notebook, read_notebook
from navrel.parameters.overrides import from_file, from_pairs
from navrel.tables.lexicon.values import unknown


def _notebook(name: str) -> Notebook:
    if name.lower().endswith(".ipynb"):
        return read_notebook(Path(name))
    return read_notebook(_built_in(name))


def _built_in(name: str) -> Path:
    studies = paths.built_in_studies()
    if name not in studies:
        raise InputError(unknown("study", name, studies))
    return studies[name]


def _given(notebook: Notebook, args: argparse.Namespace) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for path in args.files:
        values |= from_file(notebook, path)
    values |= from_pairs(notebook, args.pairs)
    return _left_in(notebook, values) | values


def _left_in(notebook: Notebook, overridden: Collection[str] = ()) -> dict[str, Any]:
    """Return the values that an earlier run left in the notebook. As in Jupyter, they hold."""
    left = {name: value for name, value in notebook.injected().items() if name not in overridden}
    if left:
        shown = ", ".join(f"{name} = {value!r}" for name, value in left.items())
        print(f"note: {notebook.path.name}: its cell tagged '{INJECTED}' sets {shown}")
    return left | notebook.convert({k: v for k, v in left.items() if k in notebook.parameters})


def _prepare(args: argparse.Namespace) -> tuple[Options, Allowance]:
    options = Options.parse(args.style, args.formats, args.dpi)
    for name in ("jobs", "timeout"):
        if not getattr(args, name) > 0:
            raise InputError(f"--{name} must be above 0, not {getattr(args, name)}")
    # One thread each: the notebooks are the parallel part, and sums keep their order.
    os.environ.update(
        dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    )
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    return options, Allowance(args.jobs, args.timeout)


def _execute(args: argparse.Namespace, runs: list[tuple[Notebook, dict[str, Any]]]) -> int:
    options, allowance = _prepare(args)
    with uninterrupted(), quickly():  # an import that is cut short fails with a traceback
        from navrel.batch.runs import run_studies

    jobs = [Job(notebook.name, notebook, values, options) for notebook, values in runs]
    return run_studies(jobs, args.out, allowance, reproducing=args.command == "reproduce")


def _reproduce(args: argparse.Namespace) -> int:
    names = dict.fromkeys(args.studies or paths.built_in_studies())
    notebooks = [read_notebook(_built_in(name)) for name in names]
    return _execute(args, [(notebook, _left_in(notebook)) for notebook in notebooks])


def _run(args: argparse.Namespace) -> int:
    notebook = _notebook(args.study)
    return _execute(args, [(notebook, _given(notebook, args))])


def _sweep(args: argparse.Namespace) -> int:
    notebook = _notebook(args.study)
    common = _given(notebook, args)
    options, allowance = _prepare(args)
    with uninterrupted(), quickly():
        from navrel.batch.sweep import sweep

    return sweep(notebook, args.table, common, args.out, options, allowance)


def _list(args: argparse.Namespace) -> int:
    if args.study is None:
        print_columns(
            [(name, read_notebook(path).title) for name, path in paths.built_in_studies().items()]
        )
        return 0
    notebook = _notebook(args.study)
    print(f"{notebook.name}: {notebook.title}\n")
    for parameter in notebook.parameters.values():
        default = (
            parameter.default
            if isinstance(parameter.default, str)
            else json.dumps(parameter.default, default=str)
        )
        unit = f"  [{parameter.unit}]" if parameter.unit else ""
        print(f"{parameter.name} = {'none' if parameter.default is None else default}{unit}")
        if about := parameter.describe():
            print(textwrap.fill(about, 100, initial_indent="    ", subsequent_indent="    "))
    _left_in(notebook)
    return 0


def _init(args: argparse.Namespace) -> int:
    sources = [
        *(path for pattern in ("*.ipynb", *COMPANIONS) for path in paths.NOTEBOOKS.glob(pattern)),
        *paths.DATA.glob("inputs/*"),
        *paths.DATA.glob("examples/*"),
    ]
    kept = 0
    for source in sorted(sources):
        target = args.folder / source.relative_to(paths.ROOT)
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists():
            kept += 1
        else:
            target.write_bytes(source.read_bytes())
    already = f"; kept {kept} that were there already" if kept else ""
    print(f"Copied {len(sources) - kept} files to {args.folder}{already}")
    print("From that folder, run your copy by its path: navrel run notebooks/03_backup.ipynb")
    return 0


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # Lets -1e-3 and -0,5 reach the parameter's own check, which can name what is wrong.
        self._negative_number_matcher = re.compile(r"-([\d.,]|inf|nan)", re.IGNORECASE)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="navrel",
        description="Reproduce and extend five papers on the reliability of ship navigation.",
        epilog="Exit status: 0 done, 1 a study or a check failed, 2 bad input, 130 interrupted.",
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, action: Any, about: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=about, description=about)
        sub.set_defaults(action=action)
        return sub

    reproduce = command(
        "reproduce",
        _reproduce,
        "run the studies with their defaults, and check every printed number",
    )
    reproduce.add_argument("studies", nargs="*", metavar="STUDY", help="default: all")
    run = command("run", _run, "run one study with other parameters")
    sweep = command("sweep", _sweep, "run one study for each row of a table of parameters")
    for sub in (run, sweep):
        sub.add_argument(
            "study", metavar="STUDY", help="a name from `navrel list`, or a path to an .ipynb file"
        )
        sub.add_argument(
            "-p",
            dest="pairs",
            nargs=2,
            action="append",
            default=[],
            metavar=("NAME", "VALUE"),
            help="set a parameter; may be repeated",
        )
        sub.add_argument(
            "-f",
            dest="files",
            type=Path,
            action="append",
            default=[],
            metavar="FILE",
            help="a YAML file of parameters; -p overrides it",
        )
    sweep.add_argument(
        "table", type=Path, metavar="TABLE", help="CSV, TSV or .xlsx, a column for each parameter"
    )
    for sub, out in ((reproduce, "figures"), (run, "runs"), (sweep, "runs")):
        sub.add_argument(
            "--out", type=Path, default=Path(out), help=f"folder for the results (default: {out})"
        )
        sub.add_argument("--style", help="screen (default), journal or slides")
        sub.add_argument(
            "--formats",
            metavar="LIST",
            help="any of png, pdf, svg, tiff; or none (default: png,pdf,svg)",
        )
        sub.add_argument(
            "--dpi", help="resolution of PNG and TIFF (default: 130, journal 600, slides 144)"
        )
        sub.add_argument(
            "--jobs",
            type=int,
            default=min(_cores(), 16),
            metavar="N",
            help="notebooks at once (default: one for each core, up to 16)",
        )
        sub.add_argument(
            "--timeout",
            type=float,
            default=1800,
            metavar="SECONDS",
            help="time limit for each notebook (default: 1800)",
        )
    command("list", _list, "list the studies, or one study's parameters").add_argument(
        "study", nargs="?", metavar="STUDY"
    )
    command("init", _init, "copy the notebooks and example data into a folder").add_argument(
        "folder", type=Path, metavar="DIR"
    )
    return parser


def _joined_formats(argv: Sequence[str]) -> list[str]:
    """Turn `--formats png pdf` into one value, without swallowing a study's name after it."""
    joined: list[str] = []
    for word in argv:
        if joined[-2:-1] == ["--formats"] and word.strip(",") in FORMATS:
            joined[-1] += f",{word}"
        else:
            joined.append(word)
    return joined


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page may lack λ
    try:
        args = _parser().parse_args(_joined_formats(sys.argv[1:] if argv is None else argv))
        return args.action(args)
    except InputError as error:
        complain(str(error))
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        complain(f"{error.filename or 'a file'}: {error.strerror}")
        return 2
    except KeyboardInterrupt:
        complain("interrupted; the saved results are whole, and a sweep resumes where it stopped")
        return 130
