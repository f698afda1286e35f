"""A study's labels, units and captions, from `words/<study>.toml`. See docs/own-study.md."""

import re
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from navrel import wording
from navrel.errors import InputError
from navrel.outputs.tables import Table

_COMMON = Path(__file__).with_name("labels.toml")


class _Entry(NamedTuple):
    text: str
    parts: dict[str, str]  # what the name holds at each {placeholder} of the key


def _load(path: Path) -> dict[str, Any]:
    try:
        content = tomllib.loads(path.read_text("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{path.name} is not valid TOML in UTF-8: {error}") from None
    for name in ("labels", "units", "captions"):
        if not isinstance(content.setdefault(name, {}), dict):
            raise InputError(f"{path.name}: {name} must be a section, [{name}]")
    return content


@cache
def _pattern(key: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"\\\{([A-Za-z]\w*)\\\}", r"(?P<\1>.+)", re.escape(key)))


def _find(name: str, *sections: Any) -> _Entry | None:
    """Return the entry in the first section that has the name, or a pattern that fits it."""
    for section in sections:
        texts = section if isinstance(section, Mapping) else {}
        if isinstance(texts.get(name), str):
            return _Entry(texts[name], {})
        for key in sorted((key for key in texts if "{" in key), key=len, reverse=True):
            if isinstance(texts[key], str) and (match := _pattern(key).fullmatch(name)):
                return _Entry(texts[key], match.groupdict())
    return None


def _filled(entry: _Entry) -> str:
    return re.sub(r"\{(\w+)\}", lambda found: entry.parts.get(found[1], found[0]), entry.text)


@cache
def _templates() -> Any:
    from jinja2 import Environment, StrictUndefined

    templates = Environment(undefined=StrictUndefined)  # plain text; each format escapes it
    templates.filters.update(
        num=wording.number, percent=wording.percent, listed=wording.listed, plural=wording.plural
    )
    return templates


@lru_cache(maxsize=256)
def _template(text: str) -> Any:
    return _templates().from_string(text)


class Words:
    """What a reader sees in place of identifiers. `given` holds labels that a notebook sets."""

    def __init__(self, path: Path | None) -> None:
        self._source = path.name if path else ""
        self._own = _load(path) if path else {"labels": {}, "units": {}, "captions": {}}
        self._common = _load(_COMMON)["labels"]
        self.given: dict[str, str] = {}

    def label(self, name: str, table: str = "") -> str:
        """Return the words for a column, a quantity or a parameter."""
        own = self._own["labels"]
        entry = _find(name, self.given, own.get(table), own)
        return _filled(entry) if entry else name.replace("_", " ")

    def table(
        self,
        name: str,
        caption: str,
        columns: Iterable[Any],
        rows: Sequence[tuple[Any, ...]],
        units: Mapping[str, str] | None = None,
        digits: int = 4,
    ) -> Table:
        """Return a table with its labels and units. Cells are users' text unless `labelled`."""
        names, own = [str(column) for column in columns], self._own["units"]
        # The tables that navrel itself lays out must not take a study's words for `low` or `value`.
        fixed = self._common.get(name, {})
        fixed = fixed if list(fixed) == names else {}
        found = {column: _find(column, own.get(name), own) for column in set(names) - set(fixed)}
        labelled = ["quantity"] if name == "summary" else self._own.get("labelled", ())
        return Table(
            name,
            caption,
            names,
            list(rows),
            {column: _filled(entry) for column, entry in found.items() if entry}
            | dict(units or {}),
            digits,
            {column: fixed.get(column) or self.label(column, name) for column in names},
            {
                column: {
                    row[i]: self.label(row[i], name) for row in rows if isinstance(row[i], str)
                }
                for i, column in enumerate(names)
                if column in labelled and (column, name) != ("quantity", "ledger")
            },
        )

    def caption(
        self, kind: str, name: str, variables: Mapping[str, Any], example: Callable[..., str]
    ) -> str:
        """Return a figure's or table's caption, filled in from the notebook's variables."""
        captions = self._own["captions"]
        entry = _find(name, captions.get(f"{kind}s"), captions)
        if entry is None:
            return f"{self.label(name)}."
        text = entry.text
        if "{" in text:
            try:
                text = _template(text).render({**variables, **entry.parts, "example": example})
            except Exception as error:  # a template may call anything that the notebook holds
                raise InputError(f"{self._source}, the caption of {name}: {error}") from None
        return " ".join(part for part in re.split(r"[ \n]+", text) if part)
