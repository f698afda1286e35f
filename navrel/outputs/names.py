"""Names of figures and tables that work as files and sheets on every system."""

import re
from collections.abc import Iterable

from navrel.errors import InputError

_OUR_FILES = ("ledger", "contents", "sweep")
_OUR_TABLES = ("summary", "simulation")  # a table may replace these, but not stand beside them
# Microsoft, "Naming Files, Paths, and Namespaces": a device's name is reserved with any extension.
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def is_device(name: str) -> bool:
    """Return whether Windows keeps this name for a device."""
    return bool(_DEVICE.match(name))


def _fault(kind: str, name: str, taken: Iterable[str]) -> str:
    """Return what is wrong with the name, or ""."""
    folded = name.casefold()
    if not re.fullmatch(r"\w[\w.-]{0,79}", name):
        return "use up to 80 letters, digits, _ and -"
    if folded in _OUR_FILES or (kind == "table" and folded.endswith(".data")):
        return "navrel writes a file of that name itself"
    if is_device(folded):
        return "Windows keeps that name for a device"
    if kind == "table" and folded == "history":
        return "Excel keeps that name for a sheet of its own"
    if kind == "table":
        taken = [*_OUR_TABLES, *taken]
    for other in taken:
        if other != name and other.casefold() == folded:
            return f"it differs only in case from {other!r}, and Windows and macOS ignore case"
    return ""


def check_name(kind: str, name: str, taken: Iterable[str]) -> None:
    """Refuse the name of a "figure" or "table" that would fail, or replace another, somewhere."""
    if fault := _fault(kind, name, taken):
        raise InputError(f"{name!r} cannot name a {kind}: {fault}")
