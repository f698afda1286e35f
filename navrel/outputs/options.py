"""How figures are drawn and saved. These are not model parameters."""

import os
from dataclasses import dataclass, replace

from navrel.errors import InputError
from navrel.outputs.translation import catalogs
from navrel.tables.lexicon.values import unknown

STYLES = ("screen", "journal", "slides")
FORMATS = ("png", "pdf", "svg", "tiff")
_DEFAULT_DPI = {"screen": 130, "journal": 600, "slides": 144}
_LOWEST_DPI, _HIGHEST_DPI = 30, 1200


def _style(text: str) -> str:
    style = text.lower()
    if style not in STYLES:
        raise InputError(f"--style: {unknown('style', style, STYLES)}")
    return style


def _formats(text: str) -> tuple[str, ...]:
    names = text.lower().replace(",", " ").split()
    names = ["tiff" if name == "tif" else name for name in names]
    if "none" in names and len(names) > 1:
        raise InputError("--formats: none cannot be combined with a format")
    choices = (*FORMATS, "none")
    for name in names:
        if name not in choices:
            raise InputError(f"--formats: {unknown('format', name, choices)}")
    return tuple(name for name in FORMATS if name in names)


def _dpi(text: str) -> int:
    if not (text.isdecimal() and _LOWEST_DPI <= int(text) <= _HIGHEST_DPI):
        raise InputError(
            f"--dpi must be a whole number from {_LOWEST_DPI} to {_HIGHEST_DPI}, not {text!r}"
        )
    return int(text)


@dataclass(frozen=True)
class Options:
    """A style, the formats to save, and the resolution of raster formats."""

    style: str
    formats: tuple[str, ...]
    dpi: int
    document: bool = True  # whether a run that saves figures writes its Word file too
    language: str = catalogs.ENGLISH_NAME  # or another's name, or the full path of a file

    @classmethod
    def parse(
        cls,
        style: str | None = None,
        formats: str | None = None,
        dpi: str | None = None,
        language: str | None = None,
    ) -> "Options":
        """Read the options; each one not given comes from NAVREL_STYLE, _FORMATS or _DPI."""
        style = _style(style or os.environ.get("NAVREL_STYLE") or "screen")
        formats = formats or os.environ.get("NAVREL_FORMATS") or "png,pdf,svg"
        dpi = dpi or os.environ.get("NAVREL_DPI") or str(_DEFAULT_DPI[style])
        document = os.environ.get("NAVREL_DOCUMENT") != "no"
        language = language or os.environ.get("NAVREL_LANGUAGE") or catalogs.ENGLISH_NAME
        return cls(style, _formats(formats), _dpi(dpi), document, catalogs.resolve(language))

    def for_printing(self) -> "Options":
        """Return the options for an A4 sheet, which is saved as a PDF if it is saved at all."""
        if not self.formats or "pdf" in self.formats:
            return self
        return replace(self, formats=(*self.formats, "pdf"))

    def environment(self) -> dict[str, str]:
        """Return the variables from which a notebook reads these options back."""
        return {
            "NAVREL_STYLE": self.style,
            "NAVREL_FORMATS": ",".join(self.formats) or "none",
            "NAVREL_DPI": str(self.dpi),
            "NAVREL_LANGUAGE": self.language,
            "NAVREL_DOCUMENT": "yes" if self.document else "no",
        }
