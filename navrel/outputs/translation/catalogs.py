"""A language from its PO file, checked before anything is drawn with it.

A translation is data: it places the named values of its English text, and nothing is evaluated.
"""

import gettext
import io
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from navrel import paths
from navrel.errors import InputError
from navrel.language import ENGLISH, FORMULA, PLACEHOLDER, Language
from navrel.tables.values import quoted

if TYPE_CHECKING:
    from babel.messages import Catalog

ENGLISH_NAME = "en"
_BUILT_IN = paths.DATA / "languages"
_MOST_FAULTS = 10
_USUAL_COUNTS = range(1000)
_ANY_FORMS = "nplurals=8; plural=(0);"  # stands until a file's header gives its own
_TEX_GROUP = re.compile(r"(?:[_^]|\\[A-Za-z]+)\{[^{}]*\}")
_TEMPLATE = re.compile(r"\{[{%]")


def resolve(given: str) -> str:
    """Return a built-in language's name, or the full path of a user's file."""
    names = [ENGLISH_NAME, *sorted(path.stem for path in _BUILT_IN.glob("*.po"))]
    if given.lower() in names:
        return given.lower()
    if not Path(given).is_file():
        raise InputError(
            f"--language: {given} is neither a file nor one of {', '.join(names)}; "
            "`navrel texts FILE` writes a file to start from"
        )
    return str(Path(given).resolve())


def file_of(language: str) -> Path | None:
    """Return the PO file of a language from `resolve`. English has none."""
    if language == ENGLISH_NAME:
        return None
    path = Path(language)
    return path if path.is_absolute() else _BUILT_IN / f"{language}.po"


def read_catalog(path: Path) -> "Catalog":
    """Read a PO file. Without Plural-Forms it gets those of its language."""
    # Imported here, so that a run in English does not wait for Babel.
    from babel.messages import Catalog
    from babel.messages.plurals import get_plural
    from babel.messages.pofile import PoFileError, PoFileParser

    from navrel.tables.files import decode, read_bytes

    catalog = Catalog()
    catalog.mime_headers = [("Plural-Forms", _ANY_FORMS)]
    try:
        lines = io.StringIO(decode(read_bytes(path), path))
        PoFileParser(catalog, abort_invalid=True).parse(lines)
    except PoFileError as error:
        cause = f'line {error.lineno + 1}: expected msgid "…", or a msgstr "…" for each form'
        raise InputError(f"{path.name}, {cause}, as `navrel texts FILE` writes them") from None
    except (ValueError, LookupError) as error:
        raise InputError(f"{path.name}: its header cannot be read ({error})") from None
    if catalog.locale_identifier and catalog.locale is None:
        raise InputError(
            f"{path.name}: the Language {catalog.locale_identifier!r} is not known; "
            "give a code such as pl or de"
        )
    if catalog.plural_forms == _ANY_FORMS:
        usual = get_plural(catalog.locale or ENGLISH_NAME)
        catalog.mime_headers = [("Plural-Forms", usual.plural_forms)]
    return catalog


def forms_of(text: object) -> tuple[str, ...]:
    """Return a message's text or its plural forms, without those that are empty."""
    forms = text if isinstance(text, tuple | list) else [text]
    return tuple(str(form) for form in forms if form)


def _names(text: str) -> set[str]:
    return {found[1] for found in PLACEHOLDER.finditer(text)}


def _can_be_set(formula: str) -> bool:
    from matplotlib.mathtext import MathTextParser

    try:
        MathTextParser("path").parse(PLACEHOLDER.sub("{1}", formula))
    except (ValueError, RecursionError):
        return False
    return True


def _faults(english: tuple[str, ...], translation: str) -> Iterator[str]:
    """Yield what would go wrong with a translation."""
    words = FORMULA.sub("", translation)
    if re.search(r"(?<!\\)\$", words):
        yield r"has a $ that is not closed; write \$ for a dollar"
    known = _names(" ".join(english))
    unfilled = PLACEHOLDER.sub(lambda found: "" if found[1] in known else found[0], words)
    for added in re.findall(r"\{.*?\}+|[{}]", unfilled):
        if added not in english[0]:
            yield f"has {added}, which the English has not"
    needed = set.intersection(*(_names(_TEX_GROUP.sub("", form)) for form in english))
    for dropped in sorted(needed - _names(translation)):
        yield f"lacks {{{dropped}}}"
    for formula in FORMULA.findall(translation):
        if formula not in english[0] and not _can_be_set(formula):
            yield f"has {formula}, which cannot be set as mathematics"


def _with_english_formats(english: tuple[str, ...], translation: str) -> str:
    """Return a translation whose values are formatted as in the English, as in {p:.2f}."""
    as_english = {found[1]: found[0] for found in PLACEHOLDER.finditer(" ".join(english))}
    return PLACEHOLDER.sub(lambda found: as_english.get(found[1], f"{{{found[1]}}}"), translation)


def _plural_rule(catalog: "Catalog", path: Path) -> tuple[Callable[[int], int], int]:
    """Return the place of each count's form, and how many forms the usual counts need."""
    try:
        rule = gettext.c2py(catalog.plural_expr)
        return rule, len(set(map(rule, _USUAL_COUNTS)))
    except (ValueError, ArithmeticError) as error:
        raise InputError(f"{path.name}: its Plural-Forms cannot be read ({error})") from None


def load(language: str) -> Language:
    """Return a language from `resolve`, ready for use."""
    path = file_of(language)
    if path is None:
        return ENGLISH
    from babel.numbers import get_decimal_symbol, get_group_symbol

    catalog = read_catalog(path)
    rule, forms_needed = _plural_rule(catalog, path)
    texts = {}
    faults = []
    for message in catalog:
        english, forms = forms_of(message.id), forms_of(message.string)
        # Stored files may hold captions that were templates. No text matches them.
        if not english or message.fuzzy or _TEMPLATE.search(english[0]):
            continue
        place = f"{path.name}, line {message.lineno}: the translation of {quoted(english[0])}"
        faults += [f"{place} {fault}" for form in forms for fault in _faults(english, form)]
        if len(forms) >= (forms_needed if message.pluralizable else 1):
            texts[english[0]] = tuple(_with_english_formats(english, form) for form in forms)
    if faults:
        raise InputError("\n".join(list(dict.fromkeys(faults))[:_MOST_FAULTS]))
    locale = catalog.locale or ENGLISH_NAME
    return Language(
        texts=texts,
        form_for=rule,
        decimal_mark=get_decimal_symbol(locale),
        thousands_mark=get_group_symbol(locale),
        is_english=catalog.locale is not None and catalog.locale.language == ENGLISH_NAME,
    )
