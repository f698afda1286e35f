"""The results that an output folder holds, as the gallery and the report both need them."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from navrel import paths
from navrel.ledger.published import exhibits, finding_kinds, printed_values, settings
from navrel.outputs.manifest import written
from navrel.outputs.plain import from_csv
from navrel.stored.files import SWEEP_MANIFEST

OURS = "Our extension: in none of the papers."
_EXHIBIT_SUFFIXES = ("png", "svg", "pdf", "tiff", "csv")  # the first that is there is linked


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

    def first_file(self, stem: str, suffixes: Iterable[str]) -> str:
        """Return the name of the study's file with the first suffix that is there, or ""."""
        for suffix in suffixes:
            if f"{stem}.{suffix}" in self.files:
                return f"{stem}.{suffix}"
        return ""


def _add_findings(rows: list[dict[str, str]]) -> None:
    """Give each erratum the finding that its printed value has today."""
    today = {(row.paper, row.item, row.quantity): row.finding for row in printed_values()}
    for row in rows:
        key = row["paper"], row["item"], row["quantity"]
        row["finding"] = today.get(key, "") if row["verdict"] == "erratum" else ""


def _read_ledger(path: Path) -> list[dict[str, str]]:
    """Read a ledger, and add the columns that it was stored without."""
    rows = [row for row in from_csv(path) if "verdict" in row]
    if not rows:
        return []
    if "finding" not in rows[0]:
        _add_findings(rows)
    kinds = finding_kinds()
    for row in rows:
        row.setdefault("kind", kinds.get(row["finding"], ""))
    return rows


def _read_study(folder: Path, listed: list[str]) -> Stored:
    files = [name for name in listed if (folder / name).is_file()]
    figures = {
        row["name"]: row.get("caption", "")
        for row in from_csv(folder / "contents.csv")
        if row.get("kind") == "figure"
    }
    ledger = _read_ledger(folder / "ledger.csv") if "ledger.csv" in files else []
    return Stored(folder, files, figures, ledger)


def stored_studies(out: Path) -> list[Stored]:
    """Return the studies in `out`: the built-in ones in their order, then the user's."""
    built_in = paths.built_in_studies()
    present = {path.name for path in out.iterdir()}
    names = [name for name in built_in if name in present]
    names += sorted(present.difference(built_in))
    studies = []
    for name in names:
        try:
            listed = written(out / name)
        except OSError:  # a neighbour that is not ours to read
            continue
        if "run.json" in listed:
            studies.append(_read_study(out / name, listed))
    return studies


def joined_ledger(studies: Iterable[Stored]) -> list[dict[str, str]]:
    """Return the studies' ledgers as one. A value counts once, however many runs agree on it."""
    rows: dict[tuple[str, ...], dict[str, str]] = {}
    for study in studies:
        for row in study.ledger:
            rows.setdefault((row["paper"], row["item"], row["quantity"], row["verdict"]), row)
    return list(rows.values())


def _exhibit(row: dict[str, str], study: Stored) -> Exhibit:
    file = study.first_file(row["file"], _EXHIBIT_SUFFIXES)
    if row["status"]:
        status = f"{row['status']}: {row['reason']}"
    elif file:
        status = "regenerated"
    else:
        status = "not saved in this run"
    path = f"{study.name}/{file}" if file else ""
    return Exhibit(row["paper"], row["item"], status, path)


def exhibits_of(studies: list[Stored]) -> list[Exhibit]:
    """Return the papers' figures and tables that belong to these studies, if they were checked."""
    checked = {study.name: study for study in studies if study.ledger}
    return [_exhibit(row, checked[row["study"]]) for row in exhibits() if row["study"] in checked]


def stored_sweeps(out: Path) -> list[Path]:
    """Return the folders in `out` that hold a finished sweep."""
    return [path.parent for path in sorted(out.glob(f"*/{SWEEP_MANIFEST}"))]
