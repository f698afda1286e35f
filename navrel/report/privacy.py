"""Copies of a run's files that name none of its folders, and are otherwise unchanged.

No text is searched for what looks like a path: only the folders that the run is known to have
used are cut, in each spelling that a file may give them.
"""

import html
import io
import json
import re
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from itertools import product
from pathlib import Path, PurePath, PurePosixPath, PureWindowsPath
from typing import Any
from urllib.parse import quote
from xml.sax import saxutils

from markupsafe import escape

from navrel import paths
from navrel.outputs import latex_text
from navrel.outputs.plain import to_markdown
from navrel.parameters.notebook import Notebook

_TEXTS = (".md", ".csv", ".tex", ".txt", ".svg", ".html")
_PACKAGES = (".xlsx", ".docx")  # zip files of XML
_IN_PLACE_OF_A_FOLDER = "(folder)"  # where no file's name follows
_NOTHING = "(?!)"  # a pattern that never matches

Spelling = Callable[[str], str]
_IN_CODE: list[Spelling] = [
    str,
    lambda text: repr(text)[1:-1],
    lambda text: repr(f'{text}"')[1:-2],  # as between single quotes
    lambda text: text.encode("unicode_escape").decode().replace('"', r"\""),  # papermill's
    lambda text: json.dumps(text)[1:-1],
    lambda text: json.dumps(text, ensure_ascii=False)[1:-1],
]
_IN_DOCUMENTS: list[Spelling] = [
    str,
    html.escape,
    lambda text: str(escape(text)),
    saxutils.escape,
    lambda text: saxutils.escape(text, {'"': "&quot;"}),
    lambda text: text.replace('"', '""'),  # CSV
    lambda text: quote(text, "/:", errors="replace"),
    latex_text.escape,
    to_markdown,
]


def _full_path(text: str) -> PurePath | None:
    """Return a full path as the system that it is from would read it, or None if it is none."""
    for path in (PureWindowsPath(text), PurePosixPath(text)):
        if path.is_absolute():
            return path
    return None


def _is_telling(path: PurePath) -> bool:
    """Return whether this can only be a place. A mere /media may be among the user's words."""
    names = len(path.parts) - 1
    if path.drive.startswith("\\"):  # a server and its share
        return True
    return names >= (1 if path.drive else 2)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping):
        yield from _texts(list(value.values()))
    elif isinstance(value, list):
        for item in value:
            yield from _texts(item)


def _names_a_file(text: str) -> bool:
    """Return whether the value of a parameter that is not declared a table is a path."""
    path = _full_path(text)
    if path is None or not _is_telling(path):
        return False
    if path.drive or path.suffix[1:].isalpha():
        return True
    try:
        return Path(text).exists()
    except (OSError, ValueError):  # too long for a path, or no path at all
        return False


def given_paths(notebook: Notebook | None, parameters: Mapping[str, Any]) -> list[str]:
    """Return the full paths among a run's parameters, and among the defaults that they replace."""
    declared = notebook.parameters if notebook else {}
    found = [text for text in _texts(parameters) if _names_a_file(text)]
    for name, each in declared.items():
        for text in _texts([each.default, parameters.get(name)]):
            if _names_a_file(text) or (each.table is not None and _full_path(text)):
                found.append(text)
    return found


def _spellings(text: str) -> set[str]:
    slashes = {text, text.replace("\\", "/"), text.replace("/", "\\")}
    in_code = {spell(each) for each in slashes for spell in _IN_CODE}
    return {spell(each) for each in in_code for spell in _IN_DOCUMENTS}


@cache  # the studies of a report share most of their folders
def _folder_cuts(name: str) -> dict[str, str]:
    """Return what to put for each spelling of a folder, and of the folders that hold it."""
    folder = _full_path(name)
    if folder is None or not _is_telling(folder):
        return {}
    text = str(folder).rstrip("\\")
    cuts = dict.fromkeys(_spellings(text), _IN_PLACE_OF_A_FOLDER)
    cuts |= dict.fromkeys(_spellings(f"{text}/"), "")
    return cuts if folder.parent == folder else _folder_cuts(str(folder.parent)) | cuts


def _file_cuts(given: str, path: PurePath) -> dict[str, str]:
    """Return what to put for a path just as it was given, however near the root it lies."""
    cuts = {}
    for in_code, in_document in product(_IN_CODE, _IN_DOCUMENTS):
        for text in (given, str(path), path.as_posix()):
            cuts[in_document(in_code(text))] = in_document(in_code(path.name))
    return cuts


class Privacy:
    """Cuts out the folders of the `files` that a run was given, and the `folders` it used."""

    def __init__(self, files: Iterable[str], folders: Iterable[str | Path]) -> None:
        here = Path.home(), Path.cwd(), Path(sys.prefix), Path(tempfile.gettempdir()), paths.ROOT
        self._cuts: dict[str, str] = {}
        for given in files:
            if (path := _full_path(given)) and path.name:
                self._cuts |= _folder_cuts(str(path.parent)) | _file_cuts(given, path)
        for folder in (*folders, *here):
            self._cuts |= _folder_cuts(str(folder))
        longest_first = sorted(self._cuts, key=len, reverse=True)
        self._pattern = re.compile("|".join(map(self._as_pattern, longest_first)) or _NOTHING)

    def _as_pattern(self, spelling: str) -> str:
        if self._cuts[spelling]:  # it ends in a name, and /home/ann is no part of /home/anna
            return re.escape(spelling) + r"(?![\w-])"
        return re.escape(spelling)

    def text(self, text: str) -> str:
        return self._pattern.sub(lambda match: self._cuts[match[0]], text)

    def data(self, value: Any) -> Any:
        """Return JSON data with its texts cut. A picture's Base64 may only look like a path."""
        if isinstance(value, str):
            return self.text(value)
        if isinstance(value, list):
            return [self.data(item) for item in value]
        if not isinstance(value, dict):
            return value
        return {
            self.text(key): item if key in ("image/png", "image/jpeg") else self.data(item)
            for key, item in value.items()
        }

    def _json(self, content: bytes) -> bytes:
        stored = json.loads(content)
        public = self.data(stored)
        return content if public == stored else (json.dumps(public, indent=1) + "\n").encode()

    def _plain(self, content: bytes) -> bytes:
        text = content.decode("utf-8", "surrogateescape")
        return self.text(text).encode("utf-8", "surrogateescape")

    def _package(self, content: bytes) -> bytes:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            stored = {entry: package.read(entry) for entry in package.infolist()}
        public = dict(stored)
        for entry, part in stored.items():
            if entry.filename.endswith((".xml", ".rels")):
                public[entry] = self._plain(part)
        if public == stored:
            return content
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as package:
            for entry, part in public.items():
                package.writestr(entry, part)
        return stream.getvalue()

    def copy(self, file: Path) -> bytes:
        """Return a file's content, fit to be published. Pictures and PDFs stay as they are."""
        content = file.read_bytes()
        if file.suffix in (".json", ".ipynb"):
            return self._json(content)
        if file.suffix in _PACKAGES and zipfile.is_zipfile(file):
            return self._package(content)
        return self._plain(content) if file.suffix in _TEXTS else content
