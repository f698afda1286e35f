"""A result table as a booktabs fragment for `\\input`."""

import re
import textwrap
from itertools import groupby

from anyascii import anyascii

from navrel.outputs.tables import Table

_LINES_PER_PAGE = 38
_MATH = "alpha beta gamma delta eta lambda mu nu sigma tau Delta geq leq times pm infty"
_SPECIAL = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{char: f"${char}$" for char in "<>|"},
    **{char: f"$_{digit}$" for digit, char in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': "''",
    "`": "{`}",
    # After the \\ that ends a row, a bare [ or * would be read as its option.
    "[": "{[}",
    "*": "{*}",
    "ₘ": "$_m$",
    "ⁿ": "$^n$",
    "′": "$'$",
    "−": "$-$",
    "–": "--",
    "—": "---",
    "²": "$^2$",
    "°": r"$^\circ$",
    "µ": r"$\mu$",
    **{char: f"$\\{name}$" for char, name in zip("αβγδηλμνστΔ≥≤×±∞", _MATH.split())},
}
# Text beyond ASCII stands as it is if the document can set it, and is transliterated if not.
_MACRO = (
    r"\providecommand{\navreltext}[3]{\ifdefined\Umathchar#2\else\ifcsname T@#1\endcsname"
    r"{\fontencoding{#1}\selectfont#2}\else#3\fi\fi}"
)
# Characters across a page 16 cm wide, in each size of type.
_SIZES = {"small": 90, "footnotesize": 98, "scriptsize": 108, "tiny": 132}


def _font_encoding(char: str) -> str:
    """Return the font encoding that a character needs: "" for any, "none" if pdfLaTeX has none."""
    if char.isascii() or char in _SPECIAL:
        return ""
    if char.isalpha() and char.encode("cp1251", "ignore"):
        return "T2A"
    if (
        char.isalpha()
        and char < "\u0180"
        and any(char.encode(page, "ignore") for page in ("cp1250", "cp1252"))
    ):
        return "T1"
    return "none"


def _escape(text: str) -> str:
    def specials(run: str) -> str:
        return "".join(_SPECIAL.get(char, char) for char in run)

    runs = (
        (encoding, "".join(run))
        for encoding, run in groupby(" ".join(text.split()), _font_encoding)
    )
    return "".join(
        rf"\navreltext{{{encoding}}}{{{run}}}{{{specials(anyascii(run))}}}"
        if encoding
        else specials(run)
        for encoding, run in runs
    )


def _number(text: str) -> str:
    text = re.sub(r"e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", text.replace(",", "{,}"))
    return "$" + text.replace("∞", r"\infty").replace("−", "-") + "$" if text else ""


def to_latex(table: Table) -> bytes:
    """Return the table, wrapped to the width of a page and continued over as many as it needs."""
    numeric, headings = table.numeric(), table.headings()
    cells = table.cells()
    natural = [
        max(
            *map(len, heading.split() or [""]),
            *(len(row[i]) + 2 * ("e" in row[i]) * numeric[i] for row in cells),
            1,
        )
        for i, heading in enumerate(headings)
    ]

    def widths(cap: int) -> list[int]:
        return [
            width if is_number else min(width, cap) for width, is_number in zip(natural, numeric)
        ]

    layouts = [(size, cap) for size in _SIZES for cap in range(70, 15, -2)]
    size, cap = next(
        ((s, c) for s, c in layouts if sum(widths(c)) + 2 * len(natural) <= _SIZES[s]), layouts[-1]
    )
    wrapped = [not is_number and width > cap for width, is_number in zip(natural, numeric)]
    spec = "".join(
        f"p{{{cap * 0.47:.1f}em}}" if wrap else "lr"[is_number]
        for wrap, is_number in zip(wrapped, numeric)
    )

    def heading(text: str, width: int, is_number: bool) -> str:
        lines = r" \\ ".join(map(_escape, textwrap.wrap(text, width, break_long_words=False)))
        return rf"\begin{{tabular}}[b]{{@{{}}{'lr'[is_number]}@{{}}}}{lines}\end{{tabular}}"

    def cell(text: str, is_number: bool, wrap: bool) -> str:
        return (
            _number(text)
            if is_number
            else rf"\raggedright {_escape(text)}"
            if wrap
            else _escape(text)
        )

    header = " & ".join(map(heading, headings, widths(cap), numeric))
    pages: list[list[str]] = [[]]
    used = 0
    for row in cells:
        height = max(
            (len(text) // (cap - 5) + 1 for text, wrap in zip(row, wrapped) if wrap), default=1
        )
        if used and used + height > _LINES_PER_PAGE:
            pages.append([])
            used = 0
        used += height
        pages[-1].append(" & ".join(map(cell, row, numeric, wrapped)) + r" \tabularnewline")
    title = re.sub(r"^Table \d+\. ", "", table.caption)  # LaTeX numbers its tables itself
    blocks = []
    for index, page in enumerate(pages):
        caption = (
            rf"\caption{{{_escape(title)}}}\smallskip" if index == 0 else r"\emph{(continued)}\par"
        )
        lines = [
            r"\begin{table}[htbp]",
            r"\centering",
            caption,
            rf"\{size}\setlength{{\tabcolsep}}{{4pt}}",
        ]
        lines += [rf"\begin{{tabular}}{{{spec}}}", r"\toprule", header + r" \\", r"\midrule", *page]
        blocks.append("\n".join([*lines, r"\bottomrule", r"\end{tabular}", r"\end{table}"]))
    body = "\n\\clearpage\n".join(blocks)
    needs = r"% Needs \usepackage{booktabs}"
    if not body.isascii():
        needs += "\n" + r"% Cyrillic is transliterated unless you add \usepackage[T2A,T1]{fontenc}"
        needs += "\n" + _MACRO
    return f"{needs}\n{body}\n".encode()
