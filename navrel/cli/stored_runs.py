"""The commands that read stored runs."""

import argparse

from navrel.batch.console import print_columns, print_notes
from navrel.batch.job import Status
from navrel.cli.commands import figure_options
from navrel.errors import InputError
from navrel.outputs.folder import publish, uninterrupted

_MANIFEST = ".navrel-comparison"  # its own, so that it removes no file of a run or a gallery


def verify(args: argparse.Namespace) -> Status:
    from navrel.stored import verify as checking

    verdict = checking.verify(args.folder)
    print_notes(verdict.notes)
    for line in verdict.differences:
        print(line)
    if verdict.compared:
        print(checking.TOLERANCE)
    print(verdict.sentence())
    return Status.DONE if verdict.passed else Status.FAILED


def compare(args: argparse.Namespace) -> Status:
    options = figure_options(args)
    with uninterrupted():  # an import that is cut short fails with a traceback
        from navrel.stored.compare import read_comparison
        from navrel.stored.comparison_files import comparison_files, overlays

    comparison = read_comparison(args.runs)
    if (args.out / "run.json").exists():
        raise InputError(f"{args.out} holds a run; choose another --out for the comparison")
    made = overlays(comparison, options)
    kept = publish(args.out.resolve(), comparison_files(comparison, made), _MANIFEST)

    table = comparison.table()
    print(table.caption, end="\n\n")
    print_columns([table.headings(), *table.cells()])
    print()
    for warning in comparison.warnings():
        print(f"warning: {warning}")
    print_notes([*comparison.notes(), *made.notes, *kept])
    if made.captions:
        print(f"Figures: {', '.join(made.captions)}")
    print(f"Results: {args.out}")
    return Status.DONE
