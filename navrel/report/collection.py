"""The results that an output folder holds, as the gallery and the report both need them."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from navrel import paths
from navrel.ledger.published import exhibits, findings, printed_values, settings
from navrel.outputs.folder import written
from navrel.outputs.plain import from_csv

OURS = "Our extension: in none of the papers."


class Headline(NamedTuple):
    """A row of summary.csv; an empty value is NaN."""

    quantity: str
    value: float
    unit: str


class Exhibit(NamedTuple):
    """A paper's figure or table: what became of it, and our file for it, if there is one."""

    paper: str
    item: str
    status: str
    path: str


@dataclass(frozen=True)
class Stored:
    """One study's folder: its files, its figures' captions, and its ledger."""

    folder: Path
    files: list[str]
    figures: dict[str, str]
    ledger: list[dict[str, str]]

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def is_extension(self) -> bool:
        return self.name in paths.built_in_studies() and self.name not in settings()

    def record(self) -> dict[str, Any]:
        """Return run.json, completed from the folder where it was stored without conclusions."""
        record = json.loads((self.folder / "run.json").read_bytes())
        if "conclusions" not in record and "conclusions.md" in self.files:
            lines = (self.folder / "conclusions.md").read_text("utf-8-sig").splitlines()
            record["conclusions"] = [re.sub(r"\\(.)", r"\1", line[2:]) for line in lines if line]
        defaults = {"conclusions": [], "warnings": record["notes"], "labels": {}, "cover": ""}
        return {**defaults, "illustrative": [], **record}


def _ledger(path: Path) -> list[dict[str, str]]:
    """Read a ledger. One stored without findings takes those that its rows have today."""
    rows = [row for row in from_csv(path) if "verdict" in row]
    if rows and "finding" not in rows[0]:
        today = {(row.paper, row.item, row.quantity): row.finding for row in printed_values()}
        for row in rows:
            found = today.get((row["paper"], row["item"], row["quantity"]), "")
            row["finding"] = found if row["verdict"] == "erratum" else ""
    kinds = {finding.name: finding.kind for finding in findings()} if rows else {}
    return [{"kind": kinds.get(row["finding"], "")} | row for row in rows]


def stored_studies(out: Path) -> list[Stored]:
    """Return the studies in `out`: the built-in ones in their order, then the user's."""
    order = list(paths.built_in_studies())
    studies = []
    for folder in sorted(
        out.iterdir(),
        key=lambda f: (order.index(f.name) if f.name in order else len(order), f.name),
    ):
        try:
            listed = written(folder)
        except OSError:  # a neighbour that is not ours to read
            continue
        if "run.json" in listed:
            files = [name for name in listed if (folder / name).is_file()]
            figures = {
                row["name"]: row.get("caption", "")
                for row in from_csv(folder / "contents.csv")
                if row.get("kind") == "figure"
            }
            ledger = _ledger(folder / "ledger.csv") if "ledger.csv" in files else []
            studies.append(Stored(folder, files, figures, ledger))
    return studies


def read_summary(folder: Path) -> list[Headline]:
    """Return a run's headline numbers."""
    rows = from_csv(folder / "summary.csv")
    return [Headline(row["quantity"], float(row["value"] or "nan"), row["unit"]) for row in rows]


def account(studies: list[Stored]) -> list[Exhibit]:
    """Return the papers' figures and tables that belong to these studies, if they were checked."""
    checked = {study.name: study for study in studies if study.ledger}
    rows = []
    for row in exhibits():
        if study := checked.get(row["study"]):
            names = [f"{row['file']}.{suffix}" for suffix in ("png", "svg", "pdf", "tiff", "csv")]
            file = next((name for name in names if name in study.files), "")
            made = "regenerated" if file else "not saved in this run"
            status = f"{row['status']}: {row['reason']}" if row["status"] else made
            path = f"{study.name}/{file}" if file else ""
            rows.append(Exhibit(row["paper"], row["item"], status, path))
    return rows
