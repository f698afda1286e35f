"""How figures are drawn and saved. These are not model parameters."""

import json
import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from navrel.errors import InputError
from navrel.outputs.style_sheets import Named, find_sheets
from navrel.outputs.translation import catalogs
from navrel.styles import SETTINGS, Sheet, setting_of
from navrel.tables.values import unknown

FORMATS = ("png", "pdf", "svg", "tiff")
_DEFAULT_DPI = {"screen": 130, "journal": 600, "slides": 144}
_LOWEST_DPI, _HIGHEST_DPI = 30, 1200
_NARROWEST, _WIDEST = 40, 500  # millimetres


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


def _usual_dpi(sheets: Sequence[Sheet]) -> int:
    """Return the resolution that the last sheet to have one gives."""
    dpi = _DEFAULT_DPI[SETTINGS[0]]
    for sheet in sheets:
        if isinstance(sheet, str):
            dpi = _DEFAULT_DPI.get(sheet, dpi)
        elif sheet.get("savefig.dpi", "figure") != "figure":
            dpi = round(min(_HIGHEST_DPI, max(_LOWEST_DPI, float(sheet["savefig.dpi"]))))
    return dpi


def _width(text: str) -> float | None:
    if not text:
        return None
    found = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?(?:mm)?", text.strip().lower())
    width = float(found[1].replace(",", ".")) if found else 0
    if not _NARROWEST <= width <= _WIDEST:
        raise InputError(
            f"--width must be from {_NARROWEST} to {_WIDEST} millimetres, not {text!r}"
        )
    return width


def _only(text: str) -> tuple[str, ...]:
    """Return the names of figures; the name of a figure's file will do."""
    suffix = re.compile(rf"\.({'|'.join(FORMATS)})$", re.IGNORECASE)
    names = [suffix.sub("", word) for word in text.replace(",", " ").split()]
    if text and not names:
        raise InputError("--only: name a figure, as in --only fig05,fig04")
    return tuple(dict.fromkeys(names))


def _given(name: str, text: str | None) -> str:
    return text or os.environ.get(f"NAVREL_{name}", "")


@dataclass(frozen=True)
class Options:
    """How a run's figures look, which of them are saved, and in which formats."""

    named_sheets: tuple[Named, ...]  # none, if no style is chosen
    formats: tuple[str, ...]
    chosen_dpi: int | None
    document: bool = True  # whether a run that saves figures writes its Word file too
    language: str = catalogs.ENGLISH_NAME  # or another's name, or the full path of a file
    width: float | None = None  # millimetres
    only: tuple[str, ...] = ()  # the figures to save; none means all

    @classmethod
    def parse(
        cls,
        style: str | None = None,
        formats: str | None = None,
        dpi: str | None = None,
        language: str | None = None,
        *,
        width: str | None = None,
        only: str | None = None,
    ) -> "Options":
        """Read the options; each one not given comes from its variable, such as NAVREL_STYLE."""
        style = _given("STYLE", style)
        handed = json.loads(_given("SHEETS", None) or "{}")
        dpi = _given("DPI", dpi)
        options = cls(
            find_sheets(style, handed) if style else (),
            _formats(_given("FORMATS", formats) or "png,pdf,svg"),
            _dpi(dpi) if dpi else None,
            document=os.environ.get("NAVREL_DOCUMENT") != "no",
            language=catalogs.resolve(_given("LANGUAGE", language) or catalogs.ENGLISH_NAME),
            width=_width(_given("WIDTH", width)),
            only=_only(_given("ONLY", only)),
        )
        if only and formats and not options.formats:
            raise InputError("--only cannot be combined with --formats none, which saves no figure")
        return options

    def over(self, style: str | None, width: float | None) -> "Options":
        """Return the options with a notebook's own style and width, where they have none."""
        options = self
        if style and not self.named_sheets:
            options = replace(options, named_sheets=find_sheets(str(style), {}))
        if width is not None and self.width is None:
            options = replace(options, width=_width(str(width)))
        return options

    @property
    def style(self) -> str:
        """The names of the sheets, with no file's folder."""
        return ",".join(each.name for each in self.named_sheets) or SETTINGS[0]

    @property
    def sheets(self) -> list[Sheet]:
        return [each.sheet for each in self.named_sheets]

    @property
    def setting(self) -> str:
        return setting_of(self.sheets)

    @property
    def dpi(self) -> int:
        return self.chosen_dpi or _usual_dpi(self.sheets)

    @property
    def is_custom(self) -> bool:
        """Whether a user's width or sheet is in force, which a figure's text may not fit."""
        return bool(self.width) or not all(isinstance(sheet, str) for sheet in self.sheets)

    def wants(self, figure: str) -> bool:
        return not self.only or figure.casefold() in map(str.casefold, self.only)

    def check_only(self, figures: Collection[str]) -> None:
        """Refuse a name after `--only` that is none of these figures."""
        known = set(map(str.casefold, figures))
        if wrong := [repr(name) for name in self.only if name.casefold() not in known]:
            choices = ", ".join(dict.fromkeys(figures)) or "none"
            raise InputError(
                f"--only: there is no figure {' or '.join(wrong)}; the figures are: {choices}"
            )

    def recorded(self) -> dict[str, Any]:
        """Return the options as run.json keeps them."""
        return {
            "style": self.style,
            "formats": self.formats,
            "dpi": self.dpi,
            "document": self.document,
            "language": Path(self.language).name,
            "width": self.width,
            "only": self.only,
        }

    def for_printing(self) -> "Options":
        """Return the options for an A4 sheet, which is saved as a PDF if it is saved at all."""
        if not self.formats or "pdf" in self.formats:
            return self
        return replace(self, formats=(*self.formats, "pdf"))

    def environment(self) -> dict[str, str]:
        """Return the variables from which a notebook reads these options back."""
        files = {each.name: each.lines for each in self.named_sheets if each.lines is not None}
        return {
            "NAVREL_STYLE": self.style if self.named_sheets else "",
            "NAVREL_SHEETS": json.dumps(files),  # as they were read, wherever the notebook runs
            "NAVREL_WIDTH": str(self.width or ""),
            "NAVREL_ONLY": ",".join(self.only),
            "NAVREL_FORMATS": ",".join(self.formats) or "none",
            "NAVREL_DPI": str(self.chosen_dpi or ""),
            "NAVREL_LANGUAGE": self.language,
            "NAVREL_DOCUMENT": "yes" if self.document else "no",
        }
