"""A ledger in sentences, the same in a notebook, the gallery, the report and the README."""

from collections import Counter
from collections.abc import Iterable

from navrel.ledger.published import KINDS, Finding, findings, papers
from navrel.ledger.verdicts import Row
from navrel.wording import listed, plural

CAVEAT = (
    "We worked from text extracted from the papers, without their images, so a lost sign or "
    "symbol may be our copy's and not the authors'. Figures are redrawn from captions and "
    "equations."
)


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
    return "\n\n".join([tally((row.verdict for row in rows), found), *map(paragraph, found)])
