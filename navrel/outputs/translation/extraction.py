"""Every text that figures, captions and tables' headings may show, as a PO file to fill in."""

import io
from collections.abc import Iterable, Iterator
from contextlib import redirect_stderr, suppress
from tokenize import TokenError
from typing import Any, NamedTuple

from babel import localedata
from babel.messages import Catalog
from babel.messages.extract import extract_python
from babel.messages.pofile import write_po

from navrel import paths
from navrel.errors import InputError
from navrel.language import has_words
from navrel.outputs.translation import catalogs
from navrel.parameters.notebook import Notebook

_MARKERS = ["tr", "translated"]
_STUDY_TEXTS = {  # the arguments that a Study translates by itself
    "confirm": slice(0, 1),
    "figure": slice(1, 2),
    "table": slice(2, 3),
    "label": slice(None),
    "unit": slice(None),
}
_HEADER = """\
# Texts of navrel's figures, captions and table headings. Write each translation after msgstr, and
# leave it empty to keep the English. Keep what stands in {braces} and between $ signs.
# Language, a code such as pl, chooses the decimal mark and the plural forms."""


class Text(NamedTuple):
    english: str
    many: str = ""  # the English plural


def _calls(source: str, names: list[str]) -> list[Any]:
    """Return the arguments of each call of these names; None for one that is no literal."""
    calls = []
    stream = io.BytesIO(source.encode())
    # A cell may hold IPython's own commands, and Babel complains of an f-string as a figure's name.
    with suppress(SyntaxError, TokenError), redirect_stderr(io.StringIO()):
        for _, _, given, _ in extract_python(stream, dict.fromkeys(names), (), {}):
            calls.append(given if isinstance(given, tuple) else (given,))
    return calls


def _marked(source: str) -> Iterator[Text]:
    for english, *others in _calls(source, _MARKERS):
        # Babel does not tell a plural from a keyword's value, but only a plural has placeholders.
        many = [text for text in others[:1] if text and "{" in text]
        if english:
            yield Text(english, *many)


def _in_study(notebook: Notebook) -> Iterator[Text]:
    for parameter in notebook.parameters.values():
        yield Text(parameter.unit)
    for source in notebook.code():
        yield from _marked(source)
        for method, texts in _STUDY_TEXTS.items():
            for arguments in _calls(source, [method]):
                yield from map(Text, filter(None, arguments[texts]))


def texts_of(notebooks: Iterable[Notebook]) -> dict[Text, list[str]]:
    """Return the texts of the library and of these studies, each with where it is used."""
    found = []
    for module in sorted({*paths.PACKAGE.rglob("*.py"), *paths.NOTEBOOKS.glob("checks/*.py")}):
        found += [(text, "navrel") for text in _marked(module.read_text("utf-8"))]
    for notebook in notebooks:
        found += [(text, notebook.name) for text in _in_study(notebook)]

    # A text that is counted anywhere is given once, with its plural.
    plurals = {text.english: text.many for text, _ in found if text.many}
    places: dict[Text, list[str]] = {}
    for (english, _), place in found:
        if has_words(english):
            known = places.setdefault(Text(english, plurals.get(english, "")), [])
            if place not in known:
                known.append(place)
    return places


def start_from(language: str | None) -> Catalog:
    """Return a translation that is shipped or in a file, or an empty one for a language's code."""
    code = (language or "").replace("-", "_")
    try:
        file = catalogs.file_of(catalogs.resolve(language or catalogs.ENGLISH_NAME))
    except InputError:
        if not localedata.exists(code):
            cause = f"{language} is neither a file nor a language's code, such as pl"
            raise InputError(f"--language: {cause}") from None
        file = None
    return catalogs.read_catalog(file) if file else Catalog(code or None, header_comment=_HEADER)


def to_po(texts: dict[Text, list[str]], start: Catalog) -> bytes:
    """Return a PO file of the texts, with the language and the translations of `start`."""
    catalog = Catalog(start.locale)
    catalog.mime_headers = [("Plural-Forms", start.plural_forms)]
    for (english, many), places in texts.items():
        identifier = (english, many) if many else english
        message = catalog.add(identifier, auto_comments=[", ".join(places)])
        message.flags.clear()  # Babel takes "95 % interval" for a format of Python's
        earlier = start.get(english)
        if earlier and earlier.pluralizable == bool(many):
            message.string = earlier.string
            message.flags |= earlier.flags & {"fuzzy"}
    stream = io.BytesIO()
    write_po(stream, catalog, width=0, omit_header=True)
    header = [
        start.header_comment,
        'msgid ""',
        'msgstr ""',
        rf'"Language: {start.locale or ""}\n"',
        r'"Content-Type: text/plain; charset=utf-8\n"',
    ]
    if start.locale:
        header.append(rf'"Plural-Forms: {start.plural_forms}\n"')
    return "\n".join([*header, "", ""]).encode() + stream.getvalue()
