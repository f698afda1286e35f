"""The sheets of the workbook that `navrel init` gives to fill in, with their made-up examples."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from navrel.tables.values import as_text

EXAMPLE = "Example: made up"  # the last cell of each example row


class Form(NamedTuple):
    """A sheet: its name, what to do with it, the help for each heading, and its example rows."""

    name: str
    instruction: str
    help: dict[str, str]
    examples: Sequence[tuple[Any, ...]]


_REMARKS = "Anything you like. It is not read."

EQUIPMENT = Form(
    "Equipment",
    "One row for each kind of equipment. Type over the example rows, or delete them.",
    {
        "equipment": "Choose a name, or type your own. Each name stands once.",
        "units": "How many are fitted.",
        "required": "How many of them must work. Empty means one.",
        "mtbf_hours": "One unit's mean time between failures, in hours, from its maker. Leave it "
        "empty to take it from the Log.",
        "repair_hours": "How long a repair takes, in hours. Optional.",
        "cost": "The price of one more, all in one currency. Empty means not for sale.",
        "backs_up": "The row that this can stand in for. With none, the ship needs this row.",
        "remarks": _REMARKS,
    },
    [
        ("Radar", 2, 1, 6000, 12, 18000, None, EXAMPLE),
        ("Gyro compass", 1, 1, 20000, 24, 14000, None, EXAMPLE),
        ("Magnetic compass", 1, 1, 90000, 8, 1500, "Gyro compass", EXAMPLE),
        ("Autopilot", 1, 1, 15000, 8, 7000, None, EXAMPLE),
        ("ECDIS", 2, 1, 9000, 4, 12000, None, EXAMPLE),
    ],
)

LOG = Form(
    "Log",
    "Optional. For each unit: a row where its record starts, one for each failure, and one for "
    "today. Type over the example rows, or delete them.",
    {
        "equipment": "The kind, named as on the first sheet.",
        "serial number": "Which one of that kind: its number, or any name such as Port.",
        "date": "When. Give dates, counters or both.",
        "counter": "What its hour meter showed, in hours. Optional if it never stops.",
        "failed": "Yes for a failure. No where the record starts or ends.",
        "remarks": _REMARKS,
    },
    [
        ("Radar", "Port", None, 0, "no", EXAMPLE),
        ("Radar", "Port", None, 4100, "yes", EXAMPLE),
        ("Radar", "Port", None, 5300, "yes", EXAMPLE),
        ("Radar", "Port", None, 16900, "yes", EXAMPLE),
        ("Radar", "Port", None, 19600, "yes", EXAMPLE),
        ("Radar", "Port", None, 26200, "yes", EXAMPLE),
        ("Radar", "Port", None, 30000, "no", EXAMPLE),
        ("Radar", "Starboard", None, 0, "no", EXAMPLE),
        ("Radar", "Starboard", None, 8200, "yes", EXAMPLE),
        ("Radar", "Starboard", None, 8700, "yes", EXAMPLE),
        ("Radar", "Starboard", None, 12000, "yes", EXAMPLE),
        ("Radar", "Starboard", None, 14000, "yes", EXAMPLE),
        ("Radar", "Starboard", None, 27500, "yes", EXAMPLE),
        ("Radar", "Starboard", None, 30000, "no", EXAMPLE),
    ],
)


def _as_shown(cells: Sequence[Any]) -> tuple[str, ...]:
    return tuple(as_text(cell) for cell in cells if cell is not None)


_EXAMPLE_ROWS = {_as_shown(row) for form in (EQUIPMENT, LOG) for row in form.examples}


def is_example(cells: Sequence[Any]) -> bool:
    """Return whether a row is one of the examples, unchanged."""
    return _as_shown(cells) in _EXAMPLE_ROWS
