"""Which Windows code page a text was saved in, judged by its spelling."""

import re
from typing import NamedTuple


class _Spelling(NamedTuple):
    """What the languages of one code page write, and what none of them does."""

    alphabets: list[str]  # the letters beyond ASCII, for each language
    misspelt: str  # a pattern that reading another page as this one tends to produce
    cyrillic: bool = False


_CODE_PAGES = {
    "cp1252": _Spelling(
        alphabets=[
            "äöüß",  # German
            "àâçéèêëîïôœùûü",  # French
            "áéíñóúü",  # Spanish
            "áâãàçéêíóôõú",  # Portuguese
            "àèéìòù",  # Italian
            "åæøé",  # Danish and Norwegian
            "åäöé",  # Swedish
            "áðéíóúýþæö",  # Icelandic
            "äöõüšž",  # Estonian
        ],
        misspelt="œ(?![ui])|ñ(?![aeiouáéíóú])|è[aiou]",
    ),
    "cp1250": _Spelling(
        alphabets=[
            "ąćęłńóśźż",  # Polish
            "áčďéěíňóřšťúůýž",  # Czech
            "áäčďéíĺľňóôŕšťúýž",  # Slovak
            "áéíóöőúüű",  # Hungarian
            "čćđšž",  # Croatian and Slovene
            "ăâîşţ",  # Romanian
            "äöüß",  # German
        ],
        misspelt=r"ń[aeiouáéíóú]|\bŕ|ŕ\b|ăo|\bč\b|čre\b",
    ),
    "cp1251": _Spelling(
        alphabets=["абвгґдеєёжзиіїйклмнопрстуўфхцчшщъыьэюяђјљњћџ"],
        misspelt=r"\b[ьъы]",
        cyrillic=True,
    ),
}
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_PUNCTUATION = "\xa0°№€«»„“”‘’–—…·×±§©®™µ"
_LONGEST_WORD_OF_ACCENTS = 2  # letters, in a Latin alphabet
_ODDNESS_OF_UNDEFINED_BYTE = 100

_LINE_BEYOND_ASCII = re.compile(rb"[^\r\n\x80-\xff]{0,40}[\x80-\xff][^\r\n]*")
_BYTES_SEARCHED = 2_000_000
_LINES_SAMPLED = 2000
_LONE_BYTES_SAMPLED = 10_000


class Guess(NamedTuple):
    """The likeliest code page, and any as likely that would read the text otherwise."""

    best: str
    rivals: list[str]


def guess_code_page(data: bytes) -> Guess:
    """Choose among the Western, Central European and Cyrillic code pages."""
    sample = _sample(data)
    readings = {page: sample.decode(page, "replace") for page in _CODE_PAGES}
    # A few names are too little for a statistical detector alone, so spelling is judged first.
    oddness = {page: _oddness(text, _CODE_PAGES[page]) for page, text in readings.items()}
    tied = [page for page in _CODE_PAGES if oddness[page] == min(oddness.values())]
    best = _break_tie(sample, tied) if len(tied) > 1 else tied[0]
    return Guess(best, [page for page in tied if readings[page] != readings[best]])


def _sample(data: bytes) -> bytes:
    """Return the first different lines that go beyond ASCII, or else such bytes from further on."""
    lines = list(dict.fromkeys(_LINE_BEYOND_ASCII.findall(data[:_BYTES_SEARCHED])))
    if lines:
        return b"\n".join(lines[:_LINES_SAMPLED])
    return re.sub(rb"[\x00-\x7f]+", b"", data)[:_LONE_BYTES_SAMPLED]


def _oddness(text: str, spelling: _Spelling) -> int:
    """Count what no language of a code page would write."""
    words = {word for word in _WORD.findall(text.lower()) if not word.isascii()}
    letters = [letter for word in words for letter in _letters_beyond_ascii(word)]
    outside_alphabet = min(
        sum(letter not in alphabet for letter in letters) for alphabet in spelling.alphabets
    )
    misspelt = len(re.findall(spelling.misspelt, " ".join(words)))
    in_odd_words = sum(_oddness_of_word(word, spelling) for word in words)
    undefined = text.count("\N{REPLACEMENT CHARACTER}")
    return outside_alphabet + misspelt + in_odd_words + _ODDNESS_OF_UNDEFINED_BYTE * undefined


def _letters_beyond_ascii(word: str) -> list[str]:
    return [char for char in word if not char.isascii() and char not in _PUNCTUATION]


def _oddness_of_word(word: str, spelling: _Spelling) -> int:
    """Count the letters of a word that mixes two scripts, or has only accented letters."""
    letters = _letters_beyond_ascii(word)
    if spelling.cyrillic:
        is_odd = any(char.isascii() for char in word)
    else:
        is_odd = len(letters) == len(word) and len(word) > _LONGEST_WORD_OF_ACCENTS
    return len(letters) if is_odd else 0


def _break_tie(sample: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    detected = from_bytes(sample, cp_isolation=pages, threshold=1).best()
    if detected and detected.encoding in pages:
        return detected.encoding
    return pages[0]
