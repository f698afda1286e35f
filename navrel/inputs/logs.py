"""A failure log as spells of service."""

from navrel.inputs.reading import Reading


def to_spells(reading: Reading) -> Reading:
    """Return the log with a row for each spell of service."""
    return reading
