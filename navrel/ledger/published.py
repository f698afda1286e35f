"""What the papers print, and what we find in them."""

import csv
import json
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from navrel.ledger.verdicts import Printed
from navrel.paths import PUBLISHED, ROOT
from navrel.tables.rules import rules_path
from navrel.tables.schemas import SCHEMAS
from navrel.tables.shipped import is_copy

KINDS = {
    "result": "a number or a claim",
    "label": "a unit or a reference",
    "symbol": "a misprint, or a fault of our copy of the text",
}


def _rows(name: str) -> list[dict[str, str]]:
    with (PUBLISHED / f"{name}.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


class Paper(NamedTuple):
    """A paper's short name, such as "Blokus and Dziula (2020)", and its citation."""

    name: str
    citation: str


class Finding(NamedTuple):
    """One cause of errata. Gravity runs from 1, the gravest, to 3; the text is Markdown."""

    name: str
    paper: str
    kind: str
    gravity: int
    title: str
    text: str


def papers() -> dict[str, Paper]:
    """Return the papers by their keys."""
    return {row["paper"]: Paper(row["name"], row["citation"]) for row in _rows("papers")}


def printed_values() -> list[Printed]:
    """Return every number and claim that the papers print."""
    values = []
    for paper in papers():
        for row in _rows(paper):
            cells = {column: text or "" for column, text in row.items()}  # None in a short row
            values.append(Printed(paper, **cells))
    return values


def _findings_in(paper: str) -> list[Finding]:
    path = PUBLISHED / f"{paper}.toml"
    if not path.is_file():
        return []
    found = []
    for name, entry in tomllib.loads(path.read_text("utf-8")).items():
        entry["text"] = " ".join(entry["text"].split())
        found.append(Finding(name, paper, **entry))
    return found


def findings(names: Iterable[str] | None = None) -> list[Finding]:
    """Return the findings, or those named, each once and gravest first."""
    found = [finding for paper in papers() for finding in _findings_in(paper)]
    if names is not None:
        wanted = set(names)
        found = [finding for finding in found if finding.name in wanted]
    return sorted(found, key=lambda finding: (finding.gravity, list(KINDS).index(finding.kind)))


def finding_kinds() -> dict[str, str]:
    """Return the kind of each finding, by its name."""
    return {finding.name: finding.kind for finding in findings()}


def exhibits() -> list[dict[str, str]]:
    """Return the papers' figures and tables: the `status` and `reason` of any not redrawn."""
    return _rows("exhibits")


def settings() -> dict[str, dict[str, Any]]:
    """Return, for each study of a paper, the model parameters under which verdicts are given."""
    return json.loads((PUBLISHED / "settings.json").read_text("utf-8"))


def reads_as(table: Path, original: Path, kind: str) -> bool:
    if not is_copy(table, original):
        return False
    if kind not in SCHEMAS or not rules_path(table).exists():
        return True
    # Imported here, so that a study without rules does not wait for the reader.
    from navrel.tables.reader import rules_change

    return not rules_change(table, SCHEMAS[kind])


def is_as_published(
    study: str, parameters: Mapping[str, Any], tables: Mapping[str, Path], kinds: Mapping[str, str]
) -> bool:
    """Return whether these are the paper's parameters; tables count by their content."""

    def is_same(name: str, published: Any) -> bool:
        if name in tables:
            return published is not None and reads_as(tables[name], ROOT / published, kinds[name])
        return name in parameters and parameters[name] == published

    published = settings().get(study)
    if published is None:
        return False
    return all(is_same(name, value) for name, value in published.items())
