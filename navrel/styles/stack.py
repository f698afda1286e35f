"""Sheets, the later over the earlier, as one set of matplotlib's settings."""

from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import as_file, files
from itertools import cycle, islice
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.colors import to_hex, to_rgb, to_rgba

from navrel.errors import InputError
from navrel.styles import SETTINGS, Sheet, setting_of
from navrel.styles.fonts import font_settings

# The sizes that follow the type.
SIZES = (
    "font.size",
    "axes.titlesize",
    "axes.labelsize",
    "figure.titlesize",
    "figure.labelsize",
    "xtick.labelsize",
    "ytick.labelsize",
    "legend.fontsize",
    "axes.linewidth",
    "axes.labelpad",
    "axes.titlepad",
    "grid.linewidth",
    "lines.linewidth",
    "lines.markersize",
    "lines.markeredgewidth",
    "patch.linewidth",
    "figure.constrained_layout.w_pad",
    "figure.constrained_layout.h_pad",
)

# No sheet changes these: they keep a figure's size exact, its text as it is, and its bytes alike.
FIXED = {
    "figure.autolayout": False,
    "savefig.bbox": None,
    "svg.hashsalt": "navrel",
    "text.hinting": "no_hinting",  # or text would change its width with the resolution
    "text.parse_math": True,
    "text.usetex": False,
}

_MATHEMATICS = "mathtext.fontset"
_FOLLOWING_TEXT = ("axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
_LUMINANCE = [0.3, 0.59, 0.11]  # of red, green and blue


def luminance(colour: Any) -> float:
    """Return how light a colour looks, from 0 for black to 1 for white."""
    return float(np.dot(to_rgb(colour), _LUMINANCE))


def mixed(paper: Any, colour: Any, strength: float) -> str:
    """Return a colour thinned with the paper's, from all paper (0) to the full colour (1)."""
    red, green, blue = (1 - strength) * np.array(to_rgb(paper)) + strength * np.array(
        to_rgb(colour)
    )
    return to_hex((red, green, blue))


@cache
def _ours(name: str) -> dict[str, Any]:
    with as_file(files(__package__) / f"{name}.mplstyle") as path:
        read: Any = mpl.rc_params_from_file(path, fail_on_error=True, use_default_template=False)
    return dict(read)


def _validated(sheet: Sheet) -> dict[str, Any]:
    """Return what a sheet sets. Of ours, leave out what follows from the type and the font."""
    if not isinstance(sheet, str):
        return dict(mpl.RcParams(sheet).items())
    following = (
        {*_ours("base"), _MATHEMATICS} - {"font.size"} if sheet in SETTINGS else {_MATHEMATICS}
    )
    return {key: value for key, value in _ours(sheet).items() if key not in following}


def _paper(given: Mapping[str, Any]) -> Any:
    saved = given.get("savefig.facecolor", "auto")
    return given.get("figure.facecolor", "white") if saved == "auto" else saved


def _colours(given: Mapping[str, Any], setting: str) -> dict[str, Any]:
    """Return the colours that follow from those of the paper and the text, and the pens."""
    face = _paper(given)
    paper = face if to_rgba(face)[-1] else "white"  # a clear figure is taken to lie on white
    text = given.get("text.color", "black" if luminance(paper) > 0.5 else "white")

    def on_paper(colour: Any) -> Any:
        """Turn a grey of ours, which is black ink on white, into this ink on this paper."""
        is_grey = len(set(to_rgb(colour))) == 1
        return mixed(paper, text, 1 - luminance(colour)) if is_grey else colour

    our_pens = _ours(setting)["axes.prop_cycle"]
    pens = given["axes.prop_cycle"].by_key()
    if "color" not in pens or given["axes.prop_cycle"] is our_pens:
        pens["color"] = [on_paper(colour) for colour in our_pens.by_key()["color"]]
    pens.setdefault("linestyle", our_pens.by_key()["linestyle"])
    if "marker" not in pens and any(
        each in ("none", "None", "", " ") for each in pens["linestyle"]
    ):
        raise InputError("--style: axes.prop_cycle has a pen with neither a line nor a marker")
    count = max(map(len, pens.values()))
    equally_long = {name: list(islice(cycle(values), count)) for name, values in pens.items()}
    following = {
        "text.color": text,
        **dict.fromkeys(_FOLLOWING_TEXT, text),
        "axes.facecolor": face,
        "grid.color": on_paper(_ours("base")["grid.color"]),
    }
    return {
        **{key: value for key, value in following.items() if key not in given},
        "figure.facecolor": face,
        "axes.prop_cycle": cycler(**equally_long),
    }


def stacked(sheets: Sequence[Sheet]) -> dict[str, Any]:
    """Return all that the sheets set, with what follows from it. Refuse a font that is missing."""
    base = {key: value for key, value in _ours("base").items() if key != _MATHEMATICS}
    setting = setting_of(sheets)
    given = _validated(SETTINGS[0])
    for sheet in sheets:
        given |= _validated(sheet)
    if given.get("text.usetex"):
        raise InputError(
            "--style: navrel sets its text without LaTeX; leave text.usetex out, or let a later "
            "sheet turn it off, and try --style serif"
        )
    scale = given["font.size"] / base["font.size"]
    settings = base | {key: scale * base[key] for key in SIZES} | given
    return settings | _colours(given, setting) | font_settings(settings) | FIXED
