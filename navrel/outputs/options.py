"""How figures are drawn and saved. These are not model parameters."""

import os
from dataclasses import dataclass

from navrel.errors import InputError
from navrel.tables.lexicon.values import unknown

STYLES = ("screen", "journal", "slides")
FORMATS = ("png", "pdf", "svg", "tiff")
_DEFAULT_DPI = {"screen": 130, "journal": 600, "slides": 144}


@dataclass(frozen=True)
class Options:
    """A style, the formats to save, and the resolution of raster formats."""

    style: str
    formats: tuple[str, ...]
    dpi: int
    document: bool = True  # whether a run that saves figures writes its Word file too

    @classmethod
    def parse(
        cls, style: str | None = None, formats: str | None = None, dpi: str | None = None
    ) -> "Options":
        """Read the options; each one not given comes from NAVREL_STYLE, _FORMATS or _DPI."""
        style = (style or os.environ.get("NAVREL_STYLE") or "screen").lower()
        if style not in STYLES:
            raise InputError(f"--style: {unknown('style', style, STYLES)}")
        formats = formats or os.environ.get("NAVREL_FORMATS") or "png,pdf,svg"
        names = [
            "tiff" if name == "tif" else name for name in formats.lower().replace(",", " ").split()
        ]
        if "none" in names and len(names) > 1:
            raise InputError("--formats: none cannot be combined with a format")
        for name in names:
            if name not in (*FORMATS, "none"):
                raise InputError(f"--formats: {unknown('format', name, (*FORMATS, 'none'))}")
        dpi = dpi or os.environ.get("NAVREL_DPI") or str(_DEFAULT_DPI[style])
        if not (dpi.isdecimal() and 30 <= int(dpi) <= 1200):
            raise InputError(f"--dpi must be a whole number from 30 to 1200, not {dpi!r}")
        document = os.environ.get("NAVREL_DOCUMENT") != "no"
        return cls(style, tuple(name for name in FORMATS if name in names), int(dpi), document)

    def environment(self) -> dict[str, str]:
        """Return the variables from which a notebook reads these options back."""
        return {
            "NAVREL_STYLE": self.style,
            "NAVREL_FORMATS": ",".join(self.formats) or "none",
            "NAVREL_DPI": str(self.dpi),
            "NAVREL_DOCUMENT": "yes" if self.document else "no",
        }
