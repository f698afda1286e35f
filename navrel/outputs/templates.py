"""Captions and sentences written in Jinja, filled in with the numbers and plurals of a language."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from navrel import wording
from navrel.language import ENGLISH, Language, Phrase, translated, written


def one_line(text: str) -> str:
    """Return text with each run of spaces and line ends as one space. A no-break space stays."""
    return re.sub(r"[ \n]+", " ", text).strip(" ")


def in_years(time: float, capped: bool = False) -> Phrase:
    """Return a time in years to three digits; a `capped` one is told only up to a million."""
    if capped and time >= wording.MOST_YEARS_TOLD:
        return translated("over a million years")
    return translated("{n} year", "{n} years", n=float(f"{time:.3g}"))


def _filters(language: Language) -> dict[str, Any]:
    """Return the filters for a language: `plural` takes that language's forms, in order."""

    def plural(count: float, *forms: str) -> str:
        place = min(language.form_for(count), len(forms) - 1)
        return f"{language.numeral(wording.number(count))} {forms[place]}"

    def listed(names: Iterable[object], most: int = 8) -> str:
        words = [written(name, language) for name in names]
        if len(words) > most:
            words = [*words[:most], translated("{count} more", count=len(words) - most)]
        if len(words) <= 1:
            return "".join(words)
        return translated("{first} and {last}", first=", ".join(words[:-1]), last=words[-1])

    numbers = {"num": wording.number, "percent": wording.percent}
    if language.is_english:
        return numbers | {
            "plural": wording.plural,
            "years": wording.years,
            "listed": wording.listed,
        }
    return numbers | {"plural": plural, "years": in_years, "listed": listed}


def rendered(template: str, variables: Mapping[str, Any], language: Language = ENGLISH) -> str:
    """Return the filled template as plain text, which each format escapes for itself."""
    if "{" not in template:
        return one_line(template)
    # Imported here, so that a study with plain captions does not wait for Jinja.
    from jinja2 import Environment, StrictUndefined
    from jinja2.sandbox import SandboxedEnvironment

    def shown(value: Any) -> Any:
        if isinstance(value, Phrase):
            return written(value, language)
        if isinstance(value, wording.Numeral | float):
            return language.numeral(str(value))
        return value

    # A translation may come from a stranger, who should not be able to run code with it.
    kind = Environment if language is ENGLISH else SandboxedEnvironment
    environment = kind(undefined=StrictUndefined, finalize=shown)
    environment.filters.update(_filters(language))
    return one_line(environment.from_string(template).render(variables))
