"""Every text that figures, captions and tables' headings may show, found in the source."""

import ast
import io
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from babel.messages import Catalog
from babel.messages.pofile import write_po

from navrel import paths
from navrel.language import has_words
from navrel.outputs.words import StudyWords
from navrel.parameters.notebook import Notebook

_MARKERS = ("tr", "translated")
_HEADER = """\
# Texts of navrel's figures, captions and table headings. Write each translation after msgstr, and
# leave it empty to keep the English. Keep what stands in {braces} and between $ signs.
# Set Language below to a code such as pl: it chooses the decimal mark and the plural forms."""


class Text(NamedTuple):
    english: str
    many: str = ""  # the English plural


def _literals(nodes: Iterable[ast.expr]) -> list[str]:
    constants = [node.value for node in nodes if isinstance(node, ast.Constant)]
    return [value for value in constants if isinstance(value, str)]


def _in_call(call: ast.Call) -> Iterator[Text]:
    called = ast.unparse(call.func)
    keywords = [keyword.value for keyword in call.keywords]
    if called.rpartition(".")[2] in _MARKERS and _literals(call.args):
        yield Text(*_literals(call.args))
    elif called == "study.confirm":
        yield from map(Text, _literals(call.args))
    elif called in ("study.figure", "study.table"):
        yield from map(Text, _literals(call.args[1:]))  # the caption follows the name
    elif called == "study.label":
        yield from map(Text, _literals(keywords))
    elif called == "study.summarize":
        for pair in keywords:
            if isinstance(pair, ast.Tuple):
                yield from map(Text, _literals(pair.elts))  # the unit


def _in_code(source: str) -> Iterator[Text]:
    with suppress(SyntaxError):  # a cell may hold IPython's own commands
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Call):
                yield from _in_call(node)


def _in_study(notebook: Notebook) -> Iterator[Text]:
    words = StudyWords(paths.find_companion(f"words/{notebook.name}.toml", notebook.path))
    yield from map(Text, words.all_texts())
    for parameter in notebook.parameters.values():
        yield Text(parameter.unit)
    for source in notebook.code():
        yield from _in_code(source)
    if checks := paths.find_companion(f"checks/{notebook.name}.py", notebook.path):
        yield from _in_code(checks.read_text("utf-8-sig"))


def texts_of(notebooks: Iterable[Notebook]) -> dict[Text, list[str]]:
    """Return the texts of the library and of these studies, each with where it is used."""
    found = []
    for module in sorted(paths.PACKAGE.rglob("*.py")):
        found += [(text, "navrel") for text in _in_code(module.read_text("utf-8"))]
    found += [(Text(text), "navrel") for text in StudyWords.common_texts()]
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


def to_po(texts: dict[Text, list[str]], start: Catalog | None = None) -> bytes:
    """Return a PO file of the texts, with the translations that `start` has."""
    catalog = Catalog(
        locale=start.locale if start else None,
        header_comment=start.header_comment if start else _HEADER,
        fuzzy=False,
    )
    if start:  # it may have a form more than its language's usual ones
        catalog.mime_headers = [("Plural-Forms", start.plural_forms)]
    for (english, many), places in texts.items():
        earlier = start.get(english) if start else None
        identifier = (english, many) if many else english
        message = catalog.add(identifier, auto_comments=[", ".join(places)])
        message.flags.clear()  # Babel takes "95 % interval" for a format of Python's
        if earlier and earlier.pluralizable == bool(many):
            message.string = earlier.string
    stream = io.BytesIO()
    write_po(stream, catalog, width=0, omit_header=True)
    header = [
        catalog.header_comment,
        'msgid ""',
        'msgstr ""',
        rf'"Language: {catalog.locale or ""}\n"',
        r'"Content-Type: text/plain; charset=utf-8\n"',
    ]
    if catalog.locale:
        header.append(rf'"Plural-Forms: {catalog.plural_forms}\n"')
    return "\n".join([*header, "", ""]).encode() + stream.getvalue()
