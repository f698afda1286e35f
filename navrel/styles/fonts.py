"""The fonts that a style asks for, and mathematics to match them."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import matplotlib as mpl
from matplotlib.font_manager import fontManager

from navrel.errors import InputError

_FALLBACK = "DejaVu Sans"  # for the letters that another font lacks
_KINDS = ("serif", "sans-serif", "cursive", "fantasy", "monospace")
_OTHER_NAMES = {"sans": "sans-serif", "sans serif": "sans-serif"}
_MATHEMATICS = {"DejaVu Sans": "dejavusans", "DejaVu Serif": "dejavuserif", "STIXGeneral": "stix"}


def _kind(family: str) -> str:
    return _OTHER_NAMES.get(family.lower(), family.lower())


def _wanted(family: str, settings: Mapping[str, Any]) -> list[str]:
    """Return the fonts that may stand for an entry of font.family, the best first."""
    if _kind(family) not in _KINDS:
        return [family]
    key: Any = f"font.{_kind(family)}"
    return [name for name in settings.get(key, mpl.rcParamsDefault[key]) if name not in _KINDS]


def _refusal(wanted: list[str], installed: Mapping[str, str]) -> InputError:
    name = wanted[0] if wanted else ""
    alike = get_close_matches(name.lower(), installed, n=1, cutoff=0.75)
    guess = f" Did you mean {installed[alike[0]]}?" if alike else ""
    return InputError(
        f"--style: the font {name!r} is not installed.{guess} DejaVu Sans, DejaVu Serif and "
        "STIXGeneral come with matplotlib. If you have just installed the font, delete "
        f"fontlist-*.json in {mpl.get_cachedir()}"
    )


def font_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the installed fonts that the settings ask for, or refuse if there is none."""
    installed = {name.lower(): name for name in fontManager.get_font_names()}
    choices = [_wanted(family, settings) for family in settings["font.family"]]
    found: list[str] = []
    for wanted in choices:
        found += [installed[name.lower()] for name in wanted if name.lower() in installed][:1]
    if not found:
        raise _refusal([name for wanted in choices for name in wanted], installed)

    font = found[0]
    pattern = font.replace("-", r"\-")  # in a font pattern, a hyphen comes before a size
    mathematics = {
        "mathtext.fontset": _MATHEMATICS.get(font, "custom"),
        "mathtext.rm": pattern,
        "mathtext.cal": pattern,
        "mathtext.it": f"{pattern}:italic",
        "mathtext.bf": f"{pattern}:bold",
        "mathtext.bfit": f"{pattern}:italic:bold",
        "mathtext.fallback": "stix",
    }
    unset = {key: value for key, value in mathematics.items() if key not in settings}
    return {"font.family": list(dict.fromkeys([*found, _FALLBACK])), **unset}
