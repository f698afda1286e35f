"""Copies of a run's files without the paths of the user's folders, fit to be published."""

import json
import re
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

_TEXTS = (".md", ".csv", ".tex", ".txt")
_USUAL_ROOTS = [
    r"/(?:home|Users|Volumes|root|tmp|private|mnt|media)",
    r"(?<![${])[A-Z]:(?=\\|/[^/])",  # a drive, but neither TeX's $F:\mu$ nor a URL
]
_LONGEST_BARE_ROOT = len("C:\\")  # so short a place would match too much
# Python and JSON double each backslash, and a user may write either slash.
_SLASH = r"[/\\]+"
# A folder's name may hold spaces, but a file's suffix or a comma before one ends the path.
_PATH_END = r"\.\w{1,5}[ ,:]|[,;.] "
_NAME_CHARACTER = r"""[^/\\\n'"<>|:*?]"""
_FOLDER = rf"(?:(?!{_PATH_END}){_NAME_CHARACTER}){{1,80}}{_SLASH}"


def _named_folders(value: Any) -> Iterator[str]:
    """Yield the folder of each full path among a run's parameters."""
    if isinstance(value, str):
        for path in (PureWindowsPath(value), PurePosixPath(value)):
            if path.is_absolute():
                yield str(path.parent)
    elif isinstance(value, Mapping):
        yield from _named_folders(list(value.values()))
    elif isinstance(value, list):
        for item in value:
            yield from _named_folders(item)


def _with_any_slashes(folder: str) -> str:
    names = re.split(_SLASH, folder.rstrip("/\\"))
    return _SLASH.join(map(re.escape, names))


def _private_pattern(folder: Path, parameters: Mapping[str, Any]) -> re.Pattern[str]:
    """Return a pattern for all of a full path but its last name."""
    places = [Path.home(), Path.cwd(), folder.resolve().parent, sys.prefix, tempfile.gettempdir()]
    known = {*_named_folders(parameters), *map(str, places)}
    known_roots = [
        _with_any_slashes(place)
        for place in sorted(known, key=len, reverse=True)
        if len(place) > _LONGEST_BARE_ROOT
    ]
    root = "|".join([*known_roots, *_USUAL_ROOTS])
    not_in_a_word = r"(?<![\w.])"
    folders_below = rf"{_SLASH}(?:{_FOLDER})*"
    nothing_below = r"(?![\w-])"
    return re.compile(rf"{not_in_a_word}(?:{root})(?:{folders_below}|{nothing_below})")


def _scrubbed(value: Any, private: re.Pattern[str]) -> Any:
    """Return JSON data with its paths cut. A picture's Base64 may only look like one."""
    if isinstance(value, str):
        return private.sub("", value)
    if isinstance(value, list):
        return [_scrubbed(item, private) for item in value]
    if isinstance(value, dict):
        return {
            key: item if key.startswith("image/") else _scrubbed(item, private)
            for key, item in value.items()
        }
    return value


def _public_copy(name: str, content: bytes, private: re.Pattern[str]) -> bytes:
    if name == "run.json" or name.endswith(".ipynb"):
        stored = json.loads(content)
        public = _scrubbed(stored, private)
        if public != stored:
            return (json.dumps(public, indent=1) + "\n").encode()
    elif name.endswith(_TEXTS) and not name.endswith(".data.csv"):
        text = content.decode("utf-8", "surrogateescape")
        return private.sub("", text).encode("utf-8", "surrogateescape")
    return content


def public_copies(
    folder: Path, names: list[str], parameters: Mapping[str, Any]
) -> dict[str, bytes]:
    """Return the files of a run, each full path in them cut down to its last name."""
    private = _private_pattern(folder, parameters)
    return {name: _public_copy(name, (folder / name).read_bytes(), private) for name in names}
