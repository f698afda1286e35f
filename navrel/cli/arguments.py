"""The commands' arguments and their help."""

import argparse
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from navrel.batch.job import Status
from navrel.cli import commands, stored_runs
from navrel.cli.texts import write_texts
from navrel.errors import InputError
from navrel.outputs.options import FORMATS
from navrel.paths import file_or_example

# argparse takes -1e-3 and -0,5 for options. Behind this mark, which no argument can hold, they
# reach the parameter's own check, and that can name what is wrong.
_VALUE_MARK = "\0"
_NEGATIVE_NUMBER = re.compile(r"-([\d.,]|inf|nan)", re.IGNORECASE)
_MOST_JOBS = 16


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        message = message.replace(_VALUE_MARK, "")
        raise InputError(f"{message} (see `{self.prog} --help`)")


class _ShowVersion(argparse.Action):
    """Looks the version up only when it is asked for, as that is slow beside `--help`."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"navrel {version('navrel')}")
        parser.exit()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _add_study_and_parameters(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "study", metavar="STUDY", help="a name from `navrel list`, or a path to an .ipynb file"
    )
    command.add_argument("--name", help="keep the results in OUT/NAME (default: the study's name)")
    command.add_argument(
        "-p",
        dest="pairs",
        nargs=2,
        type=lambda word: word.removeprefix(_VALUE_MARK),
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter; may be repeated",
    )
    command.add_argument(
        "-f",
        dest="files",
        type=file_or_example,
        action="append",
        default=[],
        metavar="FILE",
        help="a YAML file of parameters; -p overrides it",
    )


def _add_output_options(command: argparse.ArgumentParser, out: str) -> None:
    command.add_argument(
        "--out", type=Path, default=Path(out), help=f"folder for the results (default: {out})"
    )
    command.add_argument(
        "--style",
        metavar="LIST",
        help="style sheets, the later over the earlier: screen (default), journal, slides, serif, "
        "editable, matplotlib's names, or files",
    )
    command.add_argument("--width", metavar="MM", help="the width of every figure but A4 sheets")
    command.add_argument(
        "--only", metavar="LIST", help="save only these figures, as in fig05,fig04"
    )
    command.add_argument(
        "--formats",
        metavar="LIST",
        help="any of png, pdf, svg, tiff; or none (default: png,pdf,svg)",
    )
    command.add_argument(
        "--dpi", help="resolution of PNG and TIFF (default: 130, journal 600, slides 144)"
    )
    command.add_argument(
        "--language",
        help="of figures, captions and headings: en (default), uk, or a file from `navrel texts`",
    )


def _add_run_options(command: argparse.ArgumentParser, out: str) -> None:
    _add_output_options(command, out)
    command.add_argument(
        "--jobs",
        type=int,
        default=min(_cores(), _MOST_JOBS),
        metavar="N",
        help=f"notebooks at once (default: one for each core, up to {_MOST_JOBS})",
    )
    command.add_argument(
        "--timeout",
        type=float,
        default=1800,
        metavar="SECONDS",
        help="time limit for each notebook (default: 1800)",
    )


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="navrel",
        description="Reproduce and extend five papers on the reliability of ship navigation.",
        epilog="Exit status: 0 done, 1 a study or a check failed, 2 bad input, 130 interrupted.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(
        name: str, action: Callable[[argparse.Namespace], Status], about: str
    ) -> argparse.ArgumentParser:
        command = subparsers.add_parser(name, help=about, description=about, allow_abbrev=False)
        command.set_defaults(action=action)
        return command

    about = "run the studies with their defaults, and check every printed number"
    reproduce = add("reproduce", commands.reproduce, about)
    reproduce.add_argument("studies", nargs="*", metavar="STUDY", help="default: all")
    _add_run_options(reproduce, out="figures")

    run = add("run", commands.run, "run one study with other parameters")
    _add_study_and_parameters(run)
    run.set_defaults(stray=None)
    _add_run_options(run, out="runs")

    about = "run one study for each row of a table of parameters, or over a grid of them"
    sweep = add("sweep", commands.sweep, about)
    _add_study_and_parameters(sweep)
    sweep.add_argument(
        "table",
        nargs="?",
        type=file_or_example,
        metavar="TABLE",
        help="CSV, TSV or .xlsx, a column for each parameter",
    )
    sweep.add_argument(
        "--grid",
        nargs=2,
        type=lambda word: word.removeprefix(_VALUE_MARK),
        action="append",
        default=[],
        metavar=("NAME", "VALUES"),
        help='try each value, as in 0,1,2 or "0,8;0,9"; if repeated, each combination',
    )
    _add_run_options(sweep, out="runs")

    check = add("check", commands.check, "show how a table is read, without running a study")
    check.add_argument(
        "file", type=file_or_example, metavar="FILE", help="a CSV file or a workbook"
    )
    about = "the kind of table, such as failures, equipment or failure_modes (default: recognised)"
    check.add_argument("--as", dest="kind", metavar="KIND", help=about)
    about = "answer the table's questions, and add the answers to FILE.rules.toml"
    check.add_argument("--save", action="store_true", help=about)

    compare = add("compare", stored_runs.compare, "set stored runs side by side")
    compare.add_argument("runs", nargs="+", type=Path, metavar="RUN", help="two or more folders")
    _add_output_options(compare, out="runs/comparison")

    verify = add("verify", stored_runs.verify, "compare results with the reference tables")
    verify.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("figures"),
        metavar="DIR",
        help="a folder of results, or one study's (default: figures)",
    )

    listing = add("list", commands.list_studies, "list the studies, or one study's parameters")
    listing.add_argument("study", nargs="?", metavar="STUDY")

    texts = add(
        "texts", write_texts, "write the figures' and tables' texts to a file, to translate"
    )
    texts.add_argument("file", type=Path, metavar="FILE", help="a new file, such as mine.po")
    texts.add_argument("studies", nargs="*", metavar="STUDY", help="default: all")
    texts.add_argument(
        "--language", help="a language's code, such as pl; or start from uk, or from a file"
    )

    init = add("init", commands.init, "copy the notebooks and example data into a folder")
    init.add_argument("folder", type=Path, metavar="DIR")
    return parser


def _with_formats_joined(words: Sequence[str]) -> list[str]:
    """Turn `--formats png pdf` into one value, without swallowing a study's name after it."""
    joined: list[str] = []
    for word in words:
        follows_a_format = len(joined) >= 2 and joined[-2] == "--formats"
        if follows_a_format and word.strip(",") in FORMATS:
            joined[-1] += f",{word}"
        else:
            joined.append(word)
    return joined


def _with_negative_values_marked(words: Sequence[str]) -> list[str]:
    marked = list(words)
    for place in range(2, len(words)):
        if words[place - 2] in ("-p", "--grid") and _NEGATIVE_NUMBER.match(words[place]):
            marked[place] = _VALUE_MARK + words[place]
    return marked


def parse(words: Sequence[str]) -> argparse.Namespace:
    """Return a command's arguments; their `action` carries it out."""
    parser = _parser()
    args, rest = parser.parse_known_args(_with_negative_values_marked(_with_formats_joined(words)))
    if rest and not rest[0].startswith("-"):
        if args.command == "run":  # the command knows the study, and so can say what was meant
            args.stray = rest[0]
            return args
        if args.command == "sweep" and args.table is None:
            args.table = file_or_example(rest.pop(0))  # argparse overlooks it after options
    if rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return args
