"""Names of figures and tables that work as files and sheets on every system."""

import re
from collections.abc import Iterable

from navrel.errors import InputError

_OURS = ("ledger", "contents", "sweep")
# Microsoft, "Naming Files, Paths, and Namespaces": a device's name is reserved with any extension.
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def is_device(name: str) -> bool:
    """Return whether Windows keeps this name for a device."""
    return bool(_DEVICE.match(name))


def _fault(kind: str, name: str, taken: Iterable[str]) -> str:
    folded = name.casefold()
    if not re.fullmatch(r"\w[\w.-]{0,79}", name):
        return "use up to 80 letters, digits, _ and -"
    if folded in _OURS or (kind == "table" and folded.endswith(".data")):
        return "navrel writes a file of that name itself"
    if is_device(folded):
        return "Windows keeps that name for a device"
    if kind == "table" and folded == "history":
        return "Excel keeps that name for a sheet of its own"
    automatic = ("summary", "simulation") if kind == "table" else ()
    for other in (*automatic, *taken):
        if other != name and other.casefold() == folded:
            return f"it differs only in case from {other!r}, and Windows and macOS ignore case"
    return ""


def check_name(kind: str, name: str, taken: Iterable[str]) -> None:
    """Refuse the name of a "figure" or "table" that would fail, or replace another, somewhere."""
    if fault := _fault(kind, name, taken):
        raise InputError(f"{name!r} cannot name a {kind}: {fault}")
