"""A language from its PO file, checked before anything is drawn with it."""

import gettext
import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from navrel import paths
from navrel.errors import InputError
from navrel.language import ENGLISH, Language, placeholders
from navrel.tables.lexicon.values import quoted

if TYPE_CHECKING:
    from babel.messages import Catalog, Message

ENGLISH_NAME = "en"
_BUILT_IN = paths.DATA / "languages"
_MOST_FAULTS = 10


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
    # Imported here, so that a run in English does not wait for Babel.
    from babel.messages.pofile import PoFileError, read_po

    from navrel.tables.files.text import decode, read_bytes

    text = decode(read_bytes(path), path).text
    try:
        return read_po(io.StringIO(text), abort_invalid=True)
    except PoFileError as error:
        cause = f'line {error.lineno + 1}: expected msgid "…" or msgstr "…"'
        raise InputError(f"{path.name}, {cause}, as `navrel texts FILE` writes them") from None
    except (ValueError, LookupError) as error:
        raise InputError(f"{path.name}: its header cannot be read ({error})") from None


def forms_of(text: object) -> tuple[str, ...]:
    """Return a message's text, or its plural forms."""
    return tuple(text) if isinstance(text, tuple | list) else (str(text),)


def _template_fault(translation: str) -> str:
    from jinja2 import Environment, TemplateSyntaxError

    try:
        Environment().parse(translation)
    except TemplateSyntaxError as error:
        return f"is no valid caption ({error.message})"
    return ""


def _fault(english: tuple[str, ...], translation: str) -> str:
    """Return what would go wrong with a translation, or ""."""
    if re.search(r"\{[{%]", english[0] + translation):
        return _template_fault(translation)
    known = {name for form in english for name in placeholders(form)}
    words_alone = re.sub(r"\$.*?\$", "", translation)
    if unknown := sorted(placeholders(words_alone) - known):
        return f"has {{{unknown[0]}}}, which the English has not"
    if len(re.findall(r"(?<!\\)\$", translation)) % 2:
        return r"has a $ that is not closed; write \$ for a dollar"
    return ""


def _refuse_faults(messages: list["Message"], path: Path) -> None:
    faults = []
    for message in messages:
        english = forms_of(message.id)
        for translation in forms_of(message.string):
            if fault := _fault(english, translation):
                place = f"{path.name}, line {message.lineno}"
                faults.append(f"{place}: the translation of {quoted(english[0])} {fault}")
    if faults:
        raise InputError("\n".join(faults[:_MOST_FAULTS]))


def _plural_rule(catalog: "Catalog", path: Path) -> Callable[[float], int]:
    try:
        rule = gettext.c2py(catalog.plural_expr)
    except ValueError as error:
        raise InputError(f"{path.name}: its Plural-Forms cannot be read ({error})") from None

    def form_for(count: float) -> int:
        # gettext knows no fractions. They take a further form if one is given, or else the last.
        return rule(int(count)) if float(count).is_integer() else catalog.num_plurals

    return form_for


def load(language: str) -> Language:
    """Return a language from `resolve`, ready for use."""
    path = file_of(language)
    if path is None:
        return ENGLISH
    from babel.numbers import get_decimal_symbol, get_group_symbol

    catalog = read_catalog(path)
    done = [each for each in catalog if each.id and not each.fuzzy and all(forms_of(each.string))]
    _refuse_faults(done, path)
    if catalog.locale_identifier and catalog.locale is None:
        raise InputError(
            f"{path.name}: the Language {catalog.locale_identifier!r} is not known; "
            "give a code such as pl or de"
        )
    locale = catalog.locale or ENGLISH_NAME
    return Language(
        texts={forms_of(each.id)[0]: forms_of(each.string) for each in done},
        form_for=_plural_rule(catalog, path),
        decimal_mark=get_decimal_symbol(locale),
        thousands_mark=get_group_symbol(locale),
        is_english=catalog.locale is not None and catalog.locale.language == ENGLISH_NAME,
    )
