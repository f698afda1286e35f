"""`make reference`: rewrite data/reference/ from the results of `navrel reproduce`."""

import json
import shutil
import sys
from pathlib import Path

from navrel import paths
from navrel.errors import InputError
from navrel.outputs.plain import to_csv
from navrel.outputs.record import FORMAT
from navrel.parameters.notebook import read_notebook
from navrel.stored.files import RECORD, contents, read_record, table_names


def _reference_files(folder: Path, notebook: Path) -> dict[str, bytes]:
    """Return a run's tables, and as much of its record as `verify` reads."""
    record = read_record(folder)
    declared = read_notebook(notebook).parameters
    if record.parameters != {name: each.default for name, each in declared.items()}:
        raise InputError(f"{folder} was not run with the notebook's defaults; run `make` first")
    files = {f"{name}.csv": (folder / f"{name}.csv").read_bytes() for name in table_names(folder)}
    tables = [("table", name, "") for name in contents(folder, "table")]
    files["contents.csv"] = to_csv(("kind", "name", "caption"), tables)
    kept = {
        "format": FORMAT,
        "study": record.study,
        "parameters": record.parameters,
        "inputs": record.inputs,
        "rules": record.rules,
        "versions": record.versions,
        "notes": [],
    }
    files[RECORD] = (json.dumps(kept, indent=2) + "\n").encode()
    return files


def rewrite(results: Path, target: Path = paths.REFERENCE) -> None:
    """Replace each study's folder in `target`, once all the results have been read."""
    studies = {
        name: _reference_files(results / name, notebook)
        for name, notebook in paths.built_in_studies().items()
    }
    for record in list(target.glob(f"*/{RECORD}")):
        shutil.rmtree(record.parent)
    for name, files in studies.items():
        (target / name).mkdir(parents=True)
        for file, content in files.items():
            (target / name / file).write_bytes(content)


if __name__ == "__main__":
    try:
        rewrite(Path(sys.argv[1]))
    except InputError as error:
        sys.exit(str(error))
