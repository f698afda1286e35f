"""How runs differ, in their parameters and in their numbers. `verify` and `compare` both ask."""

import json
import math
from collections.abc import Sequence
from pathlib import PureWindowsPath
from typing import Any

from navrel.outputs.plain import cell_text
from navrel.stored.files import Record

# Processors differ in the last bits, and the place of a minimum keeps only half of them.
RELATIVE = 1e-6
# Rounding noise about zero, and about the twelfth digit that a CSV file keeps of a chance.
ABSOLUTE = 1e-11
_NEARLY_ONE = 0.99
_HASH_SHOWN = 8  # digits
_ABSENT = "not a parameter"


def agree(first: float, second: float) -> bool:
    """Return whether two numbers are the same, but for rounding. Undefined equals undefined."""
    if math.isnan(first) or math.isnan(second):
        return math.isnan(first) and math.isnan(second)
    if _NEARLY_ONE < first <= 1 and _NEARLY_ONE < second <= 1:
        # What matters in such a reliability is its gap below 1.
        return math.isclose(1 - first, 1 - second, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    return math.isclose(first, second, rel_tol=RELATIVE, abs_tol=ABSOLUTE)


def _hashes(record: Record, name: str) -> str:
    """Return the start of the hash of a parameter's table and of its rules file; or else ""."""
    words = ""
    if name in record.inputs:
        words = f"SHA-256 {record.inputs[name][:_HASH_SHOWN]}"
    if name in record.rules:
        words += f", rules {record.rules[name][:_HASH_SHOWN]}"
    return words


def _identity(record: Record, name: str) -> Any:
    """Return what a parameter is compared by: a table by its content, wherever it lies."""
    if name in record.inputs:
        return record.inputs[name], record.rules.get(name)
    value = record.parameters.get(name, _ABSENT)
    return "nan" if isinstance(value, float) and math.isnan(value) else value


def _shown(record: Record, name: str) -> str:
    value = record.parameters.get(name, _ABSENT)
    if name in record.inputs:
        return PureWindowsPath(str(value)).name  # which parts names at either slash
    if value is None:
        return "none"
    if value == "" or isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    return cell_text(value)


def _shown_apart(records: Sequence[Record], name: str) -> list[str]:
    """Show a parameter in each run. Files of one name are told apart by their hashes."""
    texts = [_shown(record, name) for record in records]
    hashes = [_hashes(record, name) for record in records]
    if len(set(zip(texts, hashes))) == len(set(texts)):
        return texts
    return [f"{text} ({digest})" if digest else text for text, digest in zip(texts, hashes)]


def differing_parameters(records: Sequence[Record]) -> dict[str, list[str]]:
    """Return each parameter that is not the same in all runs, with its value in each as text."""
    names = dict.fromkeys(name for record in records for name in record.parameters)
    differing = {}
    for name in names:
        first, *others = [_identity(record, name) for record in records]
        if any(other != first for other in others):
            differing[name] = _shown_apart(records, name)
    return differing
