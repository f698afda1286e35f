"""What each command does. Heavy imports wait until the arguments are known to be good."""

import argparse
import json
import signal
import textwrap
from collections.abc import Collection
from pathlib import Path
from typing import Any

from navrel import language, paths
from navrel.batch.console import print_columns
from navrel.batch.job import Allowance, Job, Status
from navrel.errors import InputError
from navrel.outputs.folder import uninterrupted
from navrel.outputs.options import Options
from navrel.outputs.translation import catalogs
from navrel.parameters.notebook import INJECTED, Notebook, read_notebook
from navrel.parameters.overrides import from_pairs
from navrel.tables.values import unknown


def named_notebook(name: str) -> Notebook:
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
        from navrel.parameters.parameter_file import from_file

        values |= from_file(notebook, path)
    values |= from_pairs(notebook, args.pairs)
    return _left_in(notebook, values) | values


def _left_in(notebook: Notebook, overridden: Collection[str] = ()) -> dict[str, Any]:
    """Return the values that an earlier run left in the notebook. As in Jupyter, they hold."""
    left = {name: value for name, value in notebook.injected().items() if name not in overridden}
    if left:
        shown = ", ".join(f"{name} = {value!r}" for name, value in left.items())
        print(f"note: {notebook.path.name}: its cell tagged '{INJECTED}' sets {shown}")
    declared = {name: value for name, value in left.items() if name in notebook.parameters}
    return left | notebook.convert(declared)


def figure_options(args: argparse.Namespace) -> Options:
    """Return the options, with their language in force: a bad file of texts is refused here."""
    options = Options.parse(
        args.style, args.formats, args.dpi, args.language, width=args.width, only=args.only
    )
    language.use(catalogs.load(options.language))
    return options


def _prepare(args: argparse.Namespace) -> tuple[Options, Allowance]:
    options = figure_options(args)
    for name in ("jobs", "timeout"):
        if not getattr(args, name) > 0:
            raise InputError(f"--{name} must be above 0, not {getattr(args, name)}")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    return options, Allowance(args.jobs, args.timeout)


def _execute(args: argparse.Namespace, runs: list[tuple[str, Notebook, dict[str, Any]]]) -> Status:
    """Run each notebook with its values, into the folder whose name stands before it."""
    options, allowance = _prepare(args)
    with uninterrupted():  # an import that is cut short fails with a traceback
        from navrel.batch.runs import run_studies

    jobs = [Job(name, notebook, values, options) for name, notebook, values in runs]
    return run_studies(jobs, args.out, allowance, reproducing=args.command == "reproduce")


def reproduce(args: argparse.Namespace) -> Status:
    names = dict.fromkeys(args.studies or paths.built_in_studies())
    notebooks = [read_notebook(_built_in(name)) for name in names]
    return _execute(args, [(each.name, each, _left_in(each)) for each in notebooks])


def _how_to_give(word: str, notebook: Notebook, study: str) -> str:
    """Say how a word that stands alone after the study's name would be given."""
    command = f"navrel run {_for_shell(study)}"
    file = _for_shell(word)
    suffix = Path(word).suffix.lower()
    if suffix in (".yml", ".yaml", ".json"):
        return f"give a file of parameters with -f: {command} -f {file}"
    if not suffix[1:].isalpha():
        return f"unrecognized argument {word!r}; set a parameter with -p NAME VALUE"
    tables = [name for name, each in notebook.parameters.items() if each.table is not None]
    if not tables:
        return f"{notebook.name} reads no table; for a run of each row of one, use `navrel sweep`"
    advice = f"give a file after the parameter that it is for: {command} -p {tables[0]} {file}"
    if tables[1:]:
        advice += f" (other tables of this study: {', '.join(tables[1:])})"
    return advice


def _for_shell(word: str) -> str:
    return f'"{word}"' if " " in word else word


def run(args: argparse.Namespace) -> Status:
    notebook = named_notebook(args.study)
    if args.stray is not None:
        raise InputError(_how_to_give(args.stray, notebook, args.study))
    name = notebook.name if args.name is None else args.name
    return _execute(args, [(name, notebook, _given(notebook, args))])


def sweep(args: argparse.Namespace) -> Status:
    if args.table is None and not args.grid:
        raise InputError("give a TABLE, or --grid NAME VALUES (see `navrel sweep --help`)")
    notebook = named_notebook(args.study)
    common = _given(notebook, args)
    options, allowance = _prepare(args)
    with uninterrupted():
        from navrel.batch.sweep import run_sweep
        from navrel.parameters.grid import plan_sweep

    plan = plan_sweep(notebook, args.table, args.grid, common)
    name = notebook.name if args.name is None else args.name
    return run_sweep(notebook, plan, args.table, args.out, name, options, allowance)


def check(args: argparse.Namespace) -> Status:
    with uninterrupted():
        from navrel.cli.check import check_file

    return check_file(args.file, args.kind, args.save)


def _as_typed(default: Any) -> str:
    """Return a parameter's default as it would be given after -p."""
    if default is None:
        return "none"
    if isinstance(default, str):
        return default
    return json.dumps(default, default=str)


def list_studies(args: argparse.Namespace) -> Status:
    if args.study is None:
        print_columns(
            [(name, read_notebook(path).title) for name, path in paths.built_in_studies().items()]
        )
        return Status.DONE
    notebook = named_notebook(args.study)
    print(f"{notebook.name}: {notebook.title}\n")
    for parameter in notebook.parameters.values():
        unit = f"  [{parameter.unit}]" if parameter.unit else ""
        print(f"{parameter.name} = {_as_typed(parameter.default)}{unit}")
        if about := parameter.describe():
            print(textwrap.fill(about, 100, initial_indent="    ", subsequent_indent="    "))
    _left_in(notebook)
    return Status.DONE


def _give_workbook(folder: Path) -> None:
    from navrel.cli.workbook import NAME, workbook_to_fill_in

    if not (folder / NAME).exists():
        paths.write_whole(folder / NAME, workbook_to_fill_in())
    print(f"For your own ship, fill in {NAME} there. Without a log, leave out the last -p:")
    print(f"  navrel run own_ship -p equipment {NAME} -p failure_log {NAME}")


def init(args: argparse.Namespace) -> Status:
    sources = [
        *paths.NOTEBOOKS.glob("*.ipynb"),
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
            paths.write_whole(target, source.read_bytes())
    already = f"; kept {kept} that were there already" if kept else ""
    print(f"Copied {len(sources) - kept} files to {args.folder}{already}")
    print("From that folder, run your copy by its path: navrel run notebooks/03_backup.ipynb")
    _give_workbook(args.folder)
    return Status.DONE
