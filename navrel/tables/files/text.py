"""Users' files as bytes, and text files in whatever encoding they were saved."""

import codecs
import re
import unicodedata
from pathlib import Path

from navrel.errors import InputError

MAX_BYTES = 50_000_000

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

# The letters beyond ASCII of the languages written in each Windows code page.
_ALPHABETS = {
    "cp1252": "äöüß àâçéèêëîïôœùûü áéíñóúü áâãàçéêíóôõú àèéìòù åæøé åäöé áðéíóúýþæö äöõüšž",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ äöüß",
    "cp1251": "абвгґдеєёжзиіїйклмнопрстуўфхцчшщъыьэюяђјљњћџ",
}
# Where the two Latin pages hold different letters, the wrong one breaks a rule of spelling.
_MISSPELT = {
    "cp1252": "œ(?![ui])|ñ(?![aeiouáéíóú])|è[aiou]",
    "cp1250": r"ń[aeiouáéíóú]|\bŕ|ŕ\b|ăo|\bč\b|čre\b",
    "cp1251": r"\b[ьъы]",
}
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_PUNCTUATION = "\xa0°№€«»„“”‘’–—…·×±§©®™µ"


def read_bytes(path: Path) -> bytes:
    """Return a file's content, or say why not."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file")
        if (size := path.stat().st_size) > MAX_BYTES:
            raise InputError(
                f"{path} is {size / 1e6:.0f} MB; the limit is {MAX_BYTES / 1e6:.0f} MB"
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}") from None


def _oddness(text: str, encoding: str) -> int:
    """Count what no language of this code page would write."""
    words = {word for word in _WORD.findall(text.lower()) if not word.isascii()}
    odd, letters = len(re.findall(_MISSPELT[encoding], " ".join(words))), []
    for word in words:
        foreign = [char for char in word if not char.isascii() and char not in _PUNCTUATION]
        letters += foreign
        if encoding == "cp1251":
            odd += len(foreign) * any(char.isascii() for char in word)  # two scripts in one word
        elif len(word) > 2 and len(foreign) == len(word):
            odd += len(word)  # nothing but accented letters
    return odd + min(
        sum(char not in alphabet for char in letters) for alphabet in _ALPHABETS[encoding].split()
    )


def _code_page(data: bytes) -> tuple[str, list[str]]:
    """Return the likeliest Windows code page, and any as likely that read otherwise."""
    from charset_normalizer import from_bytes

    sample = b"\n".join(
        list(
            dict.fromkeys(
                re.findall(rb"[^\r\n\x80-\xff]{0,40}[\x80-\xff][^\r\n]*", data[:2_000_000])
            )
        )[:2000]
    )
    sample = sample or bytes(byte for byte in data if byte > 127)[:10_000]
    readings = {page: sample.decode(page, "replace") for page in _ALPHABETS}
    # A few names are too little for a statistical detector alone, so spelling is judged first.
    odd = {
        page: _oddness(text, page) + 100 * text.count("\ufffd") for page, text in readings.items()
    }
    tied = [page for page in _ALPHABETS if odd[page] == min(odd.values())]
    ranked = from_bytes(sample, cp_isolation=tied, threshold=1).best() if len(tied) > 1 else None
    best = ranked.encoding if ranked and ranked.encoding in tied else tied[0]
    return best, [page for page in tied if readings[page] != readings[best]]


def decode(data: bytes, path: Path) -> tuple[str, list[str]]:
    """Return a file's text, with a note if its encoding had to be inferred."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    notes = []
    if encoding is None and 20 * data[:2000].count(0) > len(data[:2000]):
        encoding = "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    elif encoding is None:
        try:
            return data.decode("utf-8"), []
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
        salvaged = data.decode("utf-8", "ignore").encode()
        if len(re.findall(rb"[\xc2-\xf4]", salvaged)) > 2 * (len(data) - len(salvaged)):
            raise InputError(f"{path}, row {line}: a damaged character in a UTF-8 file; retype it")
        encoding, rivals = _code_page(data)
        doubt = "".join(f", though Windows-{page[2:]} fits as well" for page in rivals)
        notes.append(
            f"{path.name}, row {line}: not UTF-8, so read as Windows-{encoding[2:]}{doubt}. "
            "If names look wrong, save the file as CSV UTF-8."
        )
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text.rstrip("\0\x1a") or not text.strip("\0"):
        raise InputError(f"{path} is not text in a known encoding: save it as CSV UTF-8 or .xlsx")
    return unicodedata.normalize("NFC", text.rstrip("\0\x1a")), notes
