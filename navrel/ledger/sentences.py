"""A ledger in sentences, the same in a notebook, the gallery, the report and the README."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from navrel.language import translated
from navrel.ledger.published import KINDS, Finding, exhibits, findings, papers
from navrel.ledger.verdicts import Row
from navrel.wording import listed, plural

CAVEAT = (
    "We worked from text extracted from the papers, without their images, so a lost sign or "
    "symbol may be our copy's and not the authors'. Figures are redrawn from captions and "
    "equations."
)
_BUILDS_ON = {  # our extensions, and the papers whose models they extend
    "bridge_team": "plotnikov2023",
    "observed_watch": "plotnikov2023",
    "exact_chart": "abramov2024",
    "standby": "blokus2020",
    "renovation": "blokus2020",
    "allocation": "abramov_plotnikov",
    "own_ship": "abramov_plotnikov",
}
NOT_AS_PUBLISHED = "These are not the paper's parameters, so no verdicts are given."
EXTENSION = "this notebook's code is not navrel's own: it is an extension, and gets no verdicts"


class Excerpt(NamedTuple):
    """Some rows of a ledger, as a table for a reader."""

    caption: str
    headings: Mapping[str, str]
    cells: list[tuple[Any, ...]]


def tally(verdicts: Iterable[str], found: list[Finding]) -> str:
    """Return the counts as a sentence. Errata are counted by their causes."""
    counts = Counter(verdicts)
    parts = {
        "reproduced": f"{counts['reproduced']} reproduced",
        "rounding": f"{counts['rounding']} explained by rounding",
        "no-data": f"{counts['no-data']} without published data",
        "erratum": f"{counts['erratum']} traced to {plural(len(found), 'finding')}",
        "mismatch": f"{counts['mismatch']} unexplained",
    }
    told = listed(text for verdict, text in parts.items() if counts[verdict])
    return f"We checked {counts.total()} printed values and claims: {told}."


def paragraph(finding: Finding) -> str:
    """Return a finding in Markdown."""
    source = f"{papers()[finding.paper].name}; {KINDS[finding.kind]}"
    return f"**{finding.title.rstrip('.')}.** {finding.text} *({source})*"


def tell(rows: list[Row]) -> str:
    """Return the counts, and each finding once, in Markdown."""
    found = findings(row.finding for row in rows)
    counts = tally((row.verdict for row in rows), found)
    return "\n\n".join([counts, *map(paragraph, found)])


def _alike(rows: list[Row], verdict: str) -> list[list[Row]]:
    """Return the rows with this verdict in groups: an item's cells that one rule rounds, or one."""
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        if row.verdict != verdict:
            continue
        if verdict == "rounding":
            rule = re.split("[.(]", row.note)[0]  # the note begins by naming it
            key = row.item, rule
        else:
            key = row.item, row.quantity
        groups.setdefault(key, []).append(row)
    return list(groups.values())


def other_rows(rows: list[Row]) -> Excerpt:
    """Return the rows that are neither reproduced nor part of a finding, gravest first.

    Of an item's cells that one rule rounds, only the first is given, with a count.
    """
    cells = []
    for verdict in ("mismatch", "no-data", "rounding"):
        for first, *rest in _alike(rows, verdict):
            note = first.note
            if rest:
                note += f" Likewise {len(rest)} more in {first.item}."
            cells.append((first.item, first.quantity, first.printed, first.computed, verdict, note))
    headings = {
        "item": translated("Where"),
        "quantity": translated("What"),
        "printed": translated("Printed"),
        "computed": translated("Computed"),
        "verdict": translated("Verdict"),
        "note": translated("Why"),
    }
    return Excerpt("Other rows that are not simply reproduced.", headings, cells)


def source_of(study: str) -> str:
    """Return what a document of this study should cite, or "" if there is no paper."""
    for exhibit in exhibits():
        if exhibit["study"] == study:
            return f"This study follows {papers()[exhibit['paper']].citation.rstrip('.')}."
    if study in _BUILDS_ON:
        citation = papers()[_BUILDS_ON[study]].citation.rstrip(".")
        return f"This study is navrel's extension, in none of the papers. It builds on {citation}."
    return ""
