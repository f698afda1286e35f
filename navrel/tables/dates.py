"""Dates as people write them. Which comes first, the day or the month, is for a column to say."""

import datetime as dt
import re
from contextlib import suppress
from functools import lru_cache
from typing import Any

from navrel.tables.values import as_text
from navrel.tables.words import entry, listed, words

ORDERS = {"day first": "dmy", "month first": "mdy", "year first": "ymd"}

_ISO = re.compile(r"\d{4}-\d\d-\d\d|(19|20)\d{6}\b")
_BARE_CLOCK = re.compile(r"(?<=\d{4}) (\d\d)\.?(\d\d)$")  # 1430, after a year
_CLOCK = re.compile(
    r"(?<!\d)(\d\d?):(\d\d)(?::(\d\d))?(?:\.\d+)? ?(?:([ap])\.?m\.?)? ?(?:z|[+-]\d\d:?\d\d)?",
    re.IGNORECASE,
)
_LAST_SHORT_YEAR = 68  # as in POSIX: 68 is 2068, and 69 is 1969
_YEARS = range(1900, 2200)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_SERIAL = re.compile(r"[3-6]\d{4}(\.\d+)?")  # a spreadsheet's count of days, from 1982 to 2091
_DAY_ZERO = dt.datetime(1899, 12, 30)


def _since_midnight(clock: re.Match[str]) -> dt.timedelta:
    hours = int(clock[1])
    if clock[4]:
        hours = hours % 12 + 12 * (clock[4].lower() == "p")
    return dt.timedelta(hours=hours, minutes=int(clock[2]), seconds=int(clock[3] or 0))


def is_clock(cell: Any) -> bool:
    return isinstance(cell, dt.time) or bool(_CLOCK.fullmatch(str(cell)))


def _month(word: str) -> int | None:
    for number, names in enumerate(entry("dates", "months"), 1):
        if word.startswith(words(names)) or word == _ROMAN[number - 1]:
            return number
    return None


@lru_cache(maxsize=2**14)
def _day(text: str, order: str) -> dt.datetime | None:
    found = [each for part in re.findall(r"\d+|[^\W\d_]+", text) for each in words(part)]
    parts = [word for word in found if (word,) not in listed("dates", "padding")]
    if len(parts) != len("dmy"):
        return None
    letters = "ymd" if len(parts[0]) == len("2024") and parts[0].isdigit() else ORDERS[order]
    if names := [place for place, part in enumerate(parts) if not part.isdigit()]:
        letters = "mdy" if names[0] == 0 else "ymd" if len(parts[0]) == len("2024") else "dmy"
        parts[names[0]] = str(_month(parts[names[0]]))
    given = dict(zip(letters, parts))
    if len(given["y"]) not in (2, 4):
        return None
    with suppress(ValueError, OverflowError):
        year = int(given["y"])
        if year < 100:
            year += 2000 if year <= _LAST_SHORT_YEAR else 1900
        if year in _YEARS:
            return dt.datetime(year, int(given["m"]), int(given["d"]))
    return None


def to_date(cell: Any, order: str = "day first") -> dt.datetime | None:
    """Return the moment that a cell gives, if it gives one. `order` is for dates like 3/4/26.

    >>> to_date("25 березня 2026, 14:30")
    datetime.datetime(2026, 3, 25, 14, 30)
    """
    text = as_text(cell)
    if _ISO.match(text):
        with suppress(ValueError):
            moment = dt.datetime.fromisoformat(text)
            in_utc = moment.replace(tzinfo=None) - (moment.utcoffset() or dt.timedelta())
            return in_utc if moment.year in _YEARS else None
    text = _BARE_CLOCK.sub(r" \1:\2", text)
    clock = _CLOCK.search(text)
    if clock is None:
        return _day(text, order)
    day = _day(text[: clock.start()] + " " + text[clock.end() :], order)
    return day + _since_midnight(clock) if day else None


def from_serial(cell: Any) -> Any:
    """Return the date of a cell that has lost its format, in a column that is known to be dates."""
    if not _SERIAL.fullmatch(as_text(cell)):
        return cell
    return _DAY_ZERO + dt.timedelta(minutes=round(float(cell) * 24 * 60))


def is_date(cell: Any) -> bool:
    return any(to_date(cell, order) for order in ORDERS)


def likely_orders(cells: list[Any], heading: str) -> list[str]:
    """Return the orders that a column's spelling and its heading leave open."""
    for order in reversed(ORDERS):
        if re.search(entry("dates", "patterns", order), heading, re.IGNORECASE):
            return [order]
    first = next((cell for cell in map(as_text, cells) if not _ISO.match(cell)), "")
    if re.match(r"\d\d?\.", first):  # only the day comes first with points, if it can
        return ["day first"] if all(to_date(cell) for cell in cells) else list(ORDERS)
    return list(ORDERS) if "-" in first else ["day first", "month first"]
