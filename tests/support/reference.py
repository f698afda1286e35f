"""The parts of the manual that are derived from the code. `make docs` rewrites them."""

import dataclasses
import importlib
import inspect
import json
import pkgutil
import re

import navrel.models
from navrel.ledger.published import findings
from navrel.ledger.sentences import tally
from navrel.parameters.notebook import read_notebook
from navrel.paths import built_in_studies
from support.helpers import ROOT, rows

MODELS = [
    m.name
    for m in pkgutil.iter_modules(navrel.models.__path__)
    if hasattr(importlib.import_module(f"navrel.models.{m.name}"), "__all__")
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
        if p.name not in ("samples", "seed"):
            default = "none" if p.default is None else json.dumps(p.default).strip('"')
            unit = f" [{p.unit}]" if p.unit else ""
            yield f"| `{p.name}` | `{default.removeprefix('data/inputs/')}` | {p.meaning}{unit} |"


def summary_line(study):
    names = [f"`{row['quantity']}`" for row in rows(ROOT / "figures" / study / "summary.csv")]
    return f"Summary: {', '.join(names)}."


def _module_section(name):
    about = inspect.getdoc(importlib.import_module(name)).split("\n\n")[0]
    items = []
    for line in library_lines(name):
        entry = line.split("`")[1]
        if method := re.match(r"\w+(\..*)", entry):
            items[-1] += f", `{method[1]}`"
        else:
            items.append(f"- `{entry}`")
    return "\n".join([f"## `{name}`", "", about, "", *items])


def _library(page):
    return "\n\n".join([page.split("\n\n## ")[0], *map(_module_section, MODULES)]) + "\n"


def _studies(page):
    head, *sections = page.split("\n## ")
    texts = {section.split("`")[1]: section for section in sections}
    for study in built_in_studies():
        before = texts[study].split("|---|\n")[0]
        lines = [f"{before}|---|", *study_lines(study), "", summary_line(study), ""]
        head += "\n## " + "\n".join(lines)
    return head


def _readme(page):
    counts = tally((row["verdict"] for row in rows(ROOT / "figures/ledger.csv")), findings())
    return re.sub(r"We checked \d+ printed .*\.", counts, page)


GENERATED = {
    "README.md": _readme,
    "docs/library.md": _library,
    "docs/studies.md": _studies,
}

if __name__ == "__main__":
    for name, rewrite in GENERATED.items():
        (ROOT / name).write_text(rewrite((ROOT / name).read_text("utf-8")), "utf-8", newline="\n")
