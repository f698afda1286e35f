"""The results that an output folder holds, as the gallery and the report both need them."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from navrel import paths
from navrel.ledger.published import exhibits, papers, settings
from navrel.ledger.verdicts import VERDICTS
from navrel.outputs.folder import written
from navrel.outputs.plain import from_csv
from navrel.wording import number

CAVEAT = (
    "We worked from text extracted from the papers, without their images. A lost sign or symbol "
    "may be the extraction's, not the authors'. Figures are redrawn from captions and equations."
)
OURS = "Our extension: in none of the papers."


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
            ledger = from_csv(folder / "ledger.csv") if "ledger.csv" in files else []
            studies.append(
                Stored(folder, files, figures, [row for row in ledger if "verdict" in row])
            )
    return studies


def read_summary(folder: Path) -> list[tuple[str, float, str]]:
    """Return a run's headline numbers as (quantity, value, unit); an empty value is NaN."""
    rows = from_csv(folder / "summary.csv")
    return [(row["quantity"], float(row["value"] or "nan"), row["unit"]) for row in rows]


def scoreboard(ledger: list[dict[str, str]]) -> list[list[str]]:
    """Return a header, then the count of each verdict for each paper and for all."""
    counts = Counter((row["paper"], row["verdict"]) for row in ledger)
    rows = {paper: [counts[paper, verdict] for verdict in VERDICTS] for paper in papers()}
    rows = {paper: row for paper, row in rows.items() if any(row)}
    rows["all"] = [sum(column) for column in zip(*rows.values())]
    return [
        ["paper", *VERDICTS, "total"],
        *([paper, *map(str, [*row, sum(row)])] for paper, row in rows.items()),
    ]


def findings(ledger: list[dict[str, str]], verdict: str) -> list[dict[str, str]]:
    """Return the rows with this verdict, their computed values shortened for reading."""

    def short(text: str) -> str:
        try:
            return number(float(text), 5)
        except ValueError:
            return text

    return [
        row | {"computed": short(row["computed"])} for row in ledger if row["verdict"] == verdict
    ]


def account(studies: list[Stored]) -> list[dict[str, str]]:
    """Return the papers' figures and tables, each with its `status` and the `path` of its file."""
    checked = {study.name: study for study in studies if study.ledger}
    rows = []
    for row in exhibits():
        study = checked.get(row["study"])
        names = [f"{row['file']}.{suffix}" for suffix in ("png", "svg", "pdf", "tiff", "csv")]
        file = next((name for name in names if study and name in study.files), "")
        status = (
            f"no-data: {row['reason']}"
            if row["reason"]
            else "regenerated"
            if file
            else "not in this run"
        )
        rows.append(row | {"status": status, "path": f"{row['study']}/{file}" if file else ""})
    return rows
