"""A study's labels, units and captions, from `words/<study>.toml`. See docs/own-study.md."""

import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.language import ENGLISH, Language, Phrase, has_words, in_force, translated, written
from navrel.outputs.tables import Table
from navrel.outputs.templates import one_line, rendered
from navrel.wording import Numeral

_COMMON = Path(__file__).with_name("labels.toml")
_SECTIONS = ("labels", "units", "captions", "texts")
_DECIMAL = re.compile(r"\d+\.\d+(e-\d+)?")


class _Entry(NamedTuple):
    text: str
    parts: dict[str, str]  # what the name holds at each {placeholder} of the key

    def filled(self) -> Phrase:
        """Return the text in the language in force, with the name's parts in its {placeholders}."""
        parts: dict[str, Any] = dict(self.parts)
        for name, part in self.parts.items():
            if _DECIMAL.fullmatch(part):
                parts[name] = Numeral(part)
        return translated(self.text, **parts)


def _load(path: Path) -> dict[str, Any]:
    try:
        content = tomllib.loads(path.read_text("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{path.name} is not valid TOML in UTF-8: {error}") from None
    for name in _SECTIONS:
        if not isinstance(content.setdefault(name, {}), dict):
            raise InputError(f"{path.name}: {name} must be a section, [{name}]")
    return content


def _pattern(key: str) -> str:
    """Return a regular expression for a key such as `life_{u}`, with a group named u."""
    return re.sub(r"\\\{([A-Za-z]\w*)\\\}", r"(?P<\1>.+)", re.escape(key))


def _find(name: str, *sections: Any) -> _Entry | None:
    """Return the entry in the first section that has the name, or a pattern that fits it."""
    for section in sections:
        if not isinstance(section, Mapping):
            continue
        texts = {key: text for key, text in section.items() if isinstance(text, str)}
        if name in texts:
            return _Entry(texts[name], {})
        patterned = [key for key in texts if "{" in key]
        for key in sorted(patterned, key=len, reverse=True):  # the longest is the most specific
            if match := re.fullmatch(_pattern(key), name):
                return _Entry(texts[key], match.groupdict())
    return None


def _texts_in(section: Mapping[str, Any]) -> Iterator[str]:
    for entry in section.values():
        if isinstance(entry, Mapping):
            yield from _texts_in(entry)
        elif isinstance(entry, str):
            yield entry


def _untranslated(text: str) -> Phrase:
    phrase = Phrase(text)
    phrase.english = phrase.key = text
    return phrase


class StudyWords:
    """What a reader sees in place of a study's identifiers."""

    def __init__(self, path: Path | None) -> None:
        self._file_name = path.name if path else ""
        self._own = _load(path) if path else {name: {} for name in _SECTIONS}
        self._common = _load(_COMMON)["labels"]
        self._from_notebook: dict[str, str] = {}

    def add_labels(self, labels: Mapping[str, str]) -> None:
        """Keep labels that the notebook gives. They come before those of the file."""
        for name, label in labels.items():
            self._from_notebook[name] = str(label)

    def label(self, name: str, table: str = "") -> Phrase:
        """Return the words for a column, a quantity or a parameter."""
        labels = self._own["labels"]
        entry = _find(name, self._from_notebook, labels.get(table), labels)
        return entry.filled() if entry else _untranslated(name.replace("_", " "))

    def _units(self, table: str, columns: list[str]) -> dict[str, str]:
        units = self._own["units"]
        found: dict[str, str] = {}
        for column in columns:
            if entry := _find(column, units.get(table), units):
                found[column] = entry.filled()
        return found

    def _holds_identifiers(self, table: str, column: str) -> bool:
        """Return whether a column's cells get labels too. In all others they are users' text."""
        if table == "summary":
            return column == "quantity"
        if table == "ledger" and column == "quantity":  # the paper's own notation
            return False
        return column in self._own.get("labelled", ())

    def _cell_labels(
        self, table: str, columns: list[str], rows: Sequence[tuple[Any, ...]]
    ) -> dict[str, dict[str, str]]:
        by_column: dict[str, dict[str, str]] = {}
        for index, column in enumerate(columns):
            if self._holds_identifiers(table, column):
                names = {row[index] for row in rows if isinstance(row[index], str)}
                by_column[column] = {name: self.label(name, table) for name in names}
        return by_column

    def table(
        self,
        name: str,
        caption: str,
        columns: Iterable[Any],
        rows: Sequence[tuple[Any, ...]],
        units: Mapping[str, str] | None = None,
        digits: int = 4,
    ) -> Table:
        """Return a table with its labels and units. Those in `units` come before the file's."""
        names = [str(column) for column in columns]
        common_labels = self._common.get(name, {})
        if list(common_labels) == names:
            # A table that navrel lays out must not take a study's words for `low` or `value`.
            labels = {column: translated(label) for column, label in common_labels.items()}
            all_units = {}
        else:
            labels = {column: self.label(column, name) for column in names}
            all_units = self._units(name, names)
        for column, unit in (units or {}).items():  # it may be a user's currency, so is not listed
            all_units[column] = in_force().texts.get(unit, (unit,))[0]
        cell_labels = self._cell_labels(name, names, rows)
        return Table(name, caption, names, list(rows), all_units, digits, labels, cell_labels)

    def caption(
        self, kind: str, name: str, variables: Mapping[str, Any], example: Callable[..., str]
    ) -> str:
        """Return a figure's or table's caption, filled in from the notebook's variables."""
        captions = self._own["captions"]
        entry = _find(name, captions.get(f"{kind}s"), captions)
        if entry is None:
            return f"{self.label(name)}."
        template = one_line(entry.text)
        language = in_force()
        translation = language.text(template)
        if template not in language.texts and has_words(template):
            language = ENGLISH  # with its decimal points

        def example_words(*parameters: str) -> str:
            if language is ENGLISH or not example(*parameters):
                return example(*parameters)
            return f" {translated('Illustrative data.')}"

        variables = {**variables, **entry.parts, "example": example_words}
        return self._filled(translation, variables, f"the caption of {name}", language)

    def text(self, name: str, variables: Mapping[str, Any]) -> str:
        """Return a sentence of the section `texts`, filled in from the variables."""
        entry = _find(name, self._own["texts"])
        if entry is None:
            raise InputError(f"{self._file_name or 'the words file'} has no {name} under [texts]")
        return self._filled(entry.text, {**variables, **entry.parts}, f"the text {name}")

    def _filled(
        self, text: str, variables: Mapping[str, Any], what: str, language: Language = ENGLISH
    ) -> str:
        try:
            return rendered(text, variables, language)
        except Exception as error:  # a template may call anything that the notebook holds
            file = self._file_name if language is ENGLISH else "the language's file"
            raise InputError(f"{file}, {what}: {error}") from None

    def case(self, values: Mapping[str, Any]) -> Phrase:
        """Return what tells a row of the simulation table from the others."""
        units = self._units("simulation", list(values))

        def in_language(language: Language) -> str:
            parts = []
            for name, value in values.items():
                words = self.label(name, "simulation"), value, units.get(name, "")
                label, shown, unit = (written(each, language) for each in words)
                parts.append(f"{label}: {shown} {unit}".strip())
            return "; ".join(parts)

        case = Phrase(in_language(in_force()))
        case.english = case.key = in_language(ENGLISH)
        return case

    def all_texts(self) -> list[str]:
        """Return the file's labels, units and captions, as a translation names them."""
        captions = map(one_line, _texts_in(self._own["captions"]))
        return [*_texts_in(self._own["labels"]), *_texts_in(self._own["units"]), *captions]

    @staticmethod
    def common_texts() -> list[str]:
        """Return the headings of the tables that every study writes."""
        return list(_texts_in(_load(_COMMON)["labels"]))
