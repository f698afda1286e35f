"""Run a lesson without its figures, and look at its variables."""

import ast
import json
import tempfile
from pathlib import Path

from support.helpers import execute


def concluded(study, **parameters):
    """Return the notebook's variables before its exercises, its `text` and its `warnings`."""
    names = {}

    def run_cell(source, namespace):
        if "study" in names:
            return
        code = ast.parse(source)
        code.body = [step for step in code.body if not isinstance(step, ast.With)]
        exec(compile(code, study, "exec"), namespace)
        if "study.finish()" in source:
            names.update(namespace)

    with tempfile.TemporaryDirectory() as out:
        execute(study, out, run_cell=run_cell, samples=100, **parameters)
        record = json.loads(Path(out, study, "run.json").read_bytes())
    text = "\n".join(record["conclusions"]).replace("\xa0", " ")
    return names | {"text": text, "warnings": record["warnings"]}
