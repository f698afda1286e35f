"""Users' files as bytes, and text files in whatever encoding they were saved."""

import codecs
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from navrel.errors import InputError
from navrel.tables.files.code_pages import guess_code_page
from navrel.tables.rules import Rules

MAX_BYTES = 50_000_000

# UTF-32 comes first, since one of its marks begins like one of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BYTES_SEARCHED_FOR_ZEROS = 2000
_SHARE_OF_ZEROS_IN_UTF16 = 0.05  # at least: its digits and commas have one in any language
_FIRST_BYTE_OF_LONG_CHARACTER = re.compile(rb"[\xc2-\xf4]")  # in UTF-8
_SOUND_CHARACTERS_TO_A_BAD_BYTE = 2  # with more, a file is damaged UTF-8 and not in a code page
_PADDING = "\0\x1a"  # what old programs leave at the end of a file


class Decoded(NamedTuple):
    """A file's text, with a note if its encoding had to be inferred."""

    text: str
    notes: list[str]


def read_bytes(path: Path) -> bytes:
    """Return a file's content, or say why not."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file")
        size = path.stat().st_size
        if size > MAX_BYTES:
            raise InputError(
                f"{path} is {size / 1e6:.0f} MB; the limit is {MAX_BYTES / 1e6:.0f} MB"
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}") from None


def decode(data: bytes, path: Path) -> Decoded:
    """Read bytes as UTF-8, UTF-16, UTF-32 or a Windows code page. `path` is for messages."""
    if encoding := _marked_encoding(data) or _unmarked_utf16(data):
        return Decoded(_text_in(encoding, data, path), [])
    try:
        return Decoded(data.decode("utf-8"), [])
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
    if _is_damaged_utf8(data):
        raise InputError(f"{path}, row {row}: a damaged character in a UTF-8 file; retype it")
    guess = guess_code_page(data)
    doubt = "".join(f", though {_windows_name(page)} fits as well" for page in guess.rivals)
    note = (
        f"{path.name}, row {row}: not UTF-8, so read as {_windows_name(guess.best)}{doubt}. "
        "If names look wrong, save the file as CSV UTF-8."
    )
    return Decoded(_text_in(guess.best, data, path), [note])


def decode_as_stated(data: bytes, source: str, rules: Rules) -> Decoded:
    """Read bytes in the encoding that a rule gives, unless they have a byte-order mark."""
    try:
        return Decoded(_text_in(_marked_encoding(data) or rules.encoding, data, Path(source)), [])
    except (InputError, UnicodeError):
        raise rules.error("encoding", f"{source} is not text in {rules.encoding}") from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    return None


def _unmarked_utf16(data: bytes) -> str | None:
    """Tell UTF-16 by its zero bytes, and its byte order by their places."""
    start = data[:_BYTES_SEARCHED_FOR_ZEROS]
    if start.count(0) <= _SHARE_OF_ZEROS_IN_UTF16 * len(start):
        return None
    zeros_in_front = start[0::2].count(0)
    zeros_behind = start[1::2].count(0)
    return "utf-16-le" if zeros_behind > zeros_in_front else "utf-16-be"


def _is_damaged_utf8(data: bytes) -> bool:
    salvaged = data.decode("utf-8", "ignore").encode()
    bad_bytes = len(data) - len(salvaged)
    sound_characters = len(_FIRST_BYTE_OF_LONG_CHARACTER.findall(salvaged))
    return sound_characters > _SOUND_CHARACTERS_TO_A_BAD_BYTE * bad_bytes


def _windows_name(code_page: str) -> str:
    return code_page.replace("cp", "Windows-")


def _text_in(encoding: str, data: bytes, path: Path) -> str:
    refusal = InputError(f"{path} is not text in a known encoding: save it as CSV UTF-8 or .xlsx")
    try:
        padded = data.decode(encoding)
    except UnicodeDecodeError:
        raise refusal from None
    text = padded.rstrip(_PADDING)
    if "\0" in text or not padded.strip("\0"):
        raise refusal
    return unicodedata.normalize("NFC", text)
