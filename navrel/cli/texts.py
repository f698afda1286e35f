"""`navrel texts`: a file of all the texts, from which to start a translation."""

import argparse

from navrel import paths
from navrel.batch.job import Status
from navrel.cli.commands import named_notebook
from navrel.errors import InputError


def write_texts(args: argparse.Namespace) -> Status:
    from navrel.outputs.translation.extraction import start_from, texts_of, to_po

    if args.file.suffix.lower() != ".po":
        raise InputError(f"{args.file}: name the file to write first, such as mine.po")
    if args.file.exists():
        raise InputError(f"{args.file} exists; choose another name, as it is never overwritten")
    start = start_from(args.language)
    shipped = [*paths.built_in_studies(), str(paths.NOTEBOOKS / "template.ipynb")]
    texts = texts_of(map(named_notebook, args.studies or shipped))
    paths.write_whole(args.file, to_po(texts, start))
    print(f"Wrote {len(texts):,} texts to {args.file}. Fill it in, and give it after --language.")
    return Status.DONE
