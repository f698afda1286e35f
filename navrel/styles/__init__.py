"""navrel's style sheets. matplotlib knows each by a name such as "navrel.styles.journal"."""

from collections.abc import Mapping, Sequence
from typing import Any

SETTINGS = ("screen", "journal", "slides")  # where a figure is shown; each has its own sizes
NAMES = (*SETTINGS, "serif", "editable")

Sheet = str | Mapping[str, Any]  # one of our names, or the settings of another sheet


def setting_of(sheets: Sequence[Sheet]) -> str:
    """Return the last of screen, journal and slides among the sheets."""
    named = [sheet for sheet in sheets if isinstance(sheet, str) and sheet in SETTINGS]
    return named[-1] if named else SETTINGS[0]
