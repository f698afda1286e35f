"""What `--style` names: our sheets, matplotlib's, and a user's files."""

import codecs
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.styles import NAMES, Sheet
from navrel.tables.values import unknown
from navrel.wording import listed

_SUFFIX = ".mplstyle"
_SMALLEST_TYPE, _LARGEST_TYPE = 4, 48  # points
_MOST_INCHES = 20
_BEFORE_COMMENT = re.compile(r'(?:"[^"]*"|[^#])*')
_COLOUR_CODE = re.compile(r"#[0-9a-fA-F]{3,8}\b")
# A matplotlibrc may hold these, which matplotlib too leaves out of a style.
_NO_STYLE = re.compile(
    r"backend|interactive|toolbar|timezone|date\.epoch|savefig\.directory|docstring\.|tk\.|webagg\."
    r"|figure\.(max_open_warning|raise_window|hooks)"
)


class Named(NamedTuple):
    """A sheet, and the name to record it by. A file's settings are its `lines`, as text."""

    name: str
    sheet: Sheet
    lines: Mapping[str, str] | None = None


def _text(path: Path) -> str:
    content = path.read_bytes()
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))  # from PowerShell
    return content.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")


def _fault(key: str, value: str, line: str) -> str:
    """Return what is wrong with a setting, or ""."""
    import matplotlib as mpl

    known: Any = mpl.rcParamsDefault
    if key not in known:
        return unknown("setting", key, known).split("; choose from")[0]
    try:
        setting: Any = mpl.RcParams({key: value})
    except (ValueError, TypeError, RuntimeError) as error:
        if _COLOUR_CODE.search(line):
            return "# starts a comment; write a colour without it, such as 0072B2"
        return str(error).removeprefix("Key ")
    if key == "font.size" and not _SMALLEST_TYPE <= setting[key] <= _LARGEST_TYPE:
        return f"font.size must be from {_SMALLEST_TYPE} to {_LARGEST_TYPE} points"
    if key == "figure.figsize" and not all(1 <= side <= _MOST_INCHES for side in setting[key]):
        return f"figure.figsize is in inches, from 1 to {_MOST_INCHES}; --width takes millimetres"
    return ""


def _read(path: Path) -> dict[str, str]:
    """Return a file's settings. matplotlib's own reader would skip a bad line, and go on."""
    settings = {}
    for number, line in enumerate(_text(path).splitlines(), 1):
        found: Any = _BEFORE_COMMENT.match(line)
        key, colon, value = (part.strip() for part in found[0].partition(":"))
        if not (key or colon) or _NO_STYLE.match(key):
            continue
        value = re.sub(r'^"([^"]*)"$', r"\1", value)
        fault = _fault(key, value, line) if colon else "expected `name: value`, as in font.size: 9"
        if fault:
            raise InputError(f"--style: {path.name}, line {number}: {fault}")
        settings[key] = value
    return settings


def _file(word: str) -> Path | None:
    for name in (word, word + _SUFFIX):
        try:
            path = Path(name).expanduser()
            if path.is_file():
                return path
        except (OSError, RuntimeError):  # no name of a file on this system
            continue
    return None


def _words(text: str) -> Iterator[str]:
    """Yield what stands between the commas, but for commas in the path of a file."""
    parts = text.split(",")
    while parts:
        ends = [end for end in range(2, len(parts) + 1) if _file(",".join(parts[:end]).strip())]
        end = max(ends, default=1)
        if word := ",".join(parts[:end]).strip():
            yield word
        parts = parts[end:]


def _matplotlibs() -> dict[str, Any]:
    """Return matplotlib's sheets by their names. The one called "default" sets everything."""
    import matplotlib.style

    library: dict[str, Any] = {
        name: matplotlib.style.library[name] for name in matplotlib.style.available
    }
    return library | {"default": matplotlib.rcParamsDefault}


def _from_file(path: Path, taken: list[str]) -> Named:
    """Name a file's sheet without its folder, which is not to be published."""
    stem = path.stem.replace(",", " ").strip()
    name = stem + (path.suffix or _SUFFIX)
    if name in taken:
        name = f"{stem} ({len(taken) + 1}){path.suffix}"
    lines = _read(path)
    return Named(name, lines, lines)


def _find(word: str, taken: list[str]) -> Named:
    if word.lower() in NAMES:
        return Named(word.lower(), word.lower())
    library = _matplotlibs()
    for name, sheet in library.items():
        if name.lower() == word.lower():
            return Named(name, {key: sheet[key] for key in sheet if not _NO_STYLE.match(key)})
    if path := _file(word):
        return _from_file(path, taken)
    if word.lower().endswith(_SUFFIX) or re.search(r"[/\\]", word):
        raise InputError(f"--style: {word}: no such file")
    raise InputError(f"--style: {unknown('style', word, [*NAMES, *library])}")


def find_sheets(text: str, handed: Mapping[str, Mapping[str, str]]) -> tuple[Named, ...]:
    """Return the sheets of a list such as "journal,mine.mplstyle".

    `handed` has the files that a command has read already, by their names.
    """
    found: list[Named] = []
    for word in _words(text):
        if word in handed:
            found.append(Named(word, handed[word], handed[word]))
        else:
            found.append(_find(word, [each.name for each in found]))
    if not found:
        raise InputError(
            f"--style: name a style: {', '.join(NAMES)}, one of matplotlib's, or a file"
        )
    if not all(isinstance(each.sheet, str) for each in found):
        from navrel.styles.stack import stacked

        stacked([each.sheet for each in found])  # it refuses a missing font, and LaTeX
    return tuple(found)


def unused_settings(sheets: Sequence[Named]) -> Iterator[str]:
    """Yield a note for each file that sets what navrel does not let a style change."""
    import matplotlib as mpl

    from navrel.styles.stack import FIXED

    setters = {key: each for each in sheets for key in each.lines or ()}  # the last of each setting
    for each in sheets:
        given: Any = mpl.RcParams(each.lines or {})
        if keys := [key for key in FIXED if setters.get(key) is each and given[key] != FIXED[key]]:
            yield f"{each.name} sets {listed(keys)}, which no style can change in navrel."
