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
    r"(?<![${])[A-Z]:(?=\\|/[^/])",
]
# A folder's name may hold spaces, but a file's suffix or a comma before one ends the path.
_FOLDER = r"""(?:(?!\.\w{1,5}[ ,:]|[,;.] )[^/\\\n'"<>|:*?]){1,80}[/\\]+"""


def _named_folders(value: Any) -> Iterator[str]:
    """Yield the folder of each full path among a run's parameters."""
    if isinstance(value, str):
        for path in (PureWindowsPath(value), PurePosixPath(value)):
            if path.is_absolute():
                yield str(path.parent)
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _named_folders(item)


def _paths(folder: Path, parameters: Mapping[str, Any]) -> re.Pattern[str]:
    """Return a pattern for all of a full path but its last name."""
    places = [Path.home(), Path.cwd(), folder.resolve().parent, sys.prefix, tempfile.gettempdir()]
    known = {*_named_folders(dict(parameters)), *map(str, places)}
    # Python and JSON double each backslash, and a user may write either slash.
    spelt = [
        r"[/\\]+".join(map(re.escape, re.split(r"[/\\]+", place.rstrip("/\\"))))
        for place in sorted(known, key=len, reverse=True)
        if len(place) > 3
    ]
    roots = "|".join([*spelt, *_USUAL_ROOTS])
    return re.compile(rf"(?<![\w.])(?:{roots})(?:[/\\]+(?:{_FOLDER})*|(?![\w-]))")


def _scrubbed(value: Any, paths: re.Pattern[str]) -> Any:
    if isinstance(value, str):
        return paths.sub("", value) if "/" in value or "\\" in value else value
    if isinstance(value, list):
        return [_scrubbed(item, paths) for item in value]
    if isinstance(value, dict):
        return {
            key: item if key.startswith("image/") else _scrubbed(item, paths)
            for key, item in value.items()
        }
    return value


def public_copies(
    folder: Path, names: list[str], parameters: Mapping[str, Any]
) -> dict[str, bytes]:
    """Return the files of a run, each full path in them cut down to its last name."""
    paths, files = _paths(folder, parameters), {}
    for name in names:
        content = files[name] = (folder / name).read_bytes()
        if name == "run.json" or name.endswith(".ipynb"):
            stored = json.loads(content)
            if (public := _scrubbed(stored, paths)) != stored:
                files[name] = (json.dumps(public, indent=1) + "\n").encode()
        elif name.endswith(_TEXTS) and not name.endswith(".data.csv"):
            text = content.decode("utf-8", "surrogateescape")
            files[name] = _scrubbed(text, paths).encode("utf-8", "surrogateescape")
    return files
