"""The lines that the reference pages must hold, derived from the code."""

import dataclasses
import importlib
import inspect
import json
import pkgutil

from helpers import ROOT, rows

import navrel.models
from navrel.inputs.notebook import read_notebook
from navrel.paths import built_in_studies

MODELS = [
    m.name
    for m in pkgutil.iter_modules(navrel.models.__path__)
    if m.name[0] != "_" and m.name != "errors"
]
MODULES = [
    "navrel",
    *(f"navrel.models.{name}" for name in MODELS),
    "navrel.simulation",
    "navrel.plots",
]


def _entry(name, value):
    about = " ".join((inspect.getdoc(value) or "").split("\n\n")[0].split()).replace("|", r"\|")
    if not callable(value) or value is navrel.InputError:
        return f"| `{name}` | {about} |"
    signature = inspect.signature(value)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    return f"| `{name}{inspect.Signature(bare)}` | {about} |"


def library_lines(module_name):
    module = importlib.import_module(module_name)
    for name in module.__all__:
        value = getattr(module, name)
        yield _entry(name, value)
        fields = (
            {f.name for f in dataclasses.fields(value)} if dataclasses.is_dataclass(value) else ()
        )
        for member in vars(value) if inspect.isclass(value) else ():
            if member[0] != "_" and member not in fields:
                yield _entry(f"{name}.{member}", getattr(value, member))


def study_lines(study):
    for p in read_notebook(built_in_studies()[study]).parameters.values():
        default = "none" if p.default is None else json.dumps(p.default).strip('"')
        yield f"| `{p.name}` | `{default}` | {p.unit} | {p.describe()} |"


def summary_line(study):
    names = [f"`{row['quantity']}`" for row in rows(ROOT / "figures" / study / "summary.csv")]
    return f"Summary: {', '.join(names)}."
