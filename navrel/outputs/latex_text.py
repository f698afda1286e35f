"""Words and numbers in LaTeX, such that a user's text stays text in any document."""

import re
from itertools import groupby

from anyascii import anyascii

# Text beyond ASCII stands as it is if the document can set it, and is transliterated if not.
TEXT_MACRO = (
    r"\providecommand{\navreltext}[3]{\ifdefined\Umathchar#2\else\ifcsname T@#1\endcsname"
    r"{\fontencoding{#1}\selectfont#2}\else#3\fi\fi}"
)
_SYMBOLS = {
    "α": "alpha",
    "β": "beta",
    "γ": "gamma",
    "δ": "delta",
    "η": "eta",
    "λ": "lambda",
    "μ": "mu",
    "µ": "mu",  # the micro sign
    "ν": "nu",
    "σ": "sigma",
    "τ": "tau",
    "Δ": "Delta",
    "≥": "geq",
    "≤": "leq",
    "×": "times",
    "±": "pm",
    "∞": "infty",
}
_SPECIAL = {
    **{char: rf"\{char}" for char in "&%$#_{}"},
    **{char: f"${char}$" for char in "<>|"},
    **{char: f"$_{digit}$" for digit, char in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{char: rf"$\{name}$" for char, name in _SYMBOLS.items()},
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
}
_POWER = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_LAST_LATIN = "\u017f"  # the end of Latin Extended-A


def _is_in(char: str, code_page: str) -> bool:
    return bool(char.encode(code_page, "ignore"))


def _font_encoding(char: str) -> str:
    """Return the font encoding that a character needs: "" for any, "none" if pdfLaTeX has none."""
    if char.isascii() or char in _SPECIAL:
        return ""
    if not char.isalpha():
        return "none"
    if _is_in(char, "cp1251"):
        return "T2A"
    if char <= _LAST_LATIN and (_is_in(char, "cp1250") or _is_in(char, "cp1252")):
        return "T1"
    return "none"


def _with_specials(text: str) -> str:
    return "".join(_SPECIAL.get(char, char) for char in text)


def escape(text: str) -> str:
    """Return LaTeX that shows the text. If it is not ASCII, it needs `TEXT_MACRO`."""
    one_line = " ".join(text.split())
    parts = []
    for encoding, chars in groupby(one_line, _font_encoding):
        run = "".join(chars)
        if encoding:
            transliterated = _with_specials(anyascii(run))
            parts.append(rf"\navreltext{{{encoding}}}{{{run}}}{{{transliterated}}}")
        else:
            parts.append(_with_specials(run))
    return "".join(parts)


def math_number(text: str) -> str:
    """Return a number such as 1.5×10⁻⁷ as mathematics."""
    if not text:
        return ""
    text = text.replace(",", "{,}")  # or a space would follow it
    text = re.sub(r"\s", r"\\,", text)  # between thousands, in some languages
    text = _POWER.sub(lambda power: f"^{{{power[0].translate(_LOWERED)}}}", text)
    text = text.replace("×", r"\times").replace("∞", r"\infty").replace("−", "-")
    return f"${text}$"
