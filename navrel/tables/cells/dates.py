"""Dates and times of day in their usual spellings."""

import datetime as dt
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

from navrel.tables.lexicon.values import Unreadable, quoted
from navrel.tables.lexicon.vocabulary import entry, holds, wordings, words

ORDERS = {"dmy": "day_first", "mdy": "month_first", "ymd": "year_first"}
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]
_ZONE = r" ?(?:z|utc|gmt|lt|h|hrs)? ?(?:([+-])(\d\d?):?(\d\d)?)?"
_CLOCK = re.compile(
    r"(\d\d?)(?:[:.h]|(?=\d\d(?!\d)))(\d\d)(?:[:.](\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?" + _ZONE
)
# A time after a date has a colon, or else follows the year.
_CLOCK_START = re.compile(
    r"(?:[ ,]+|(?<=\d)t)(?=\d\d?:\d\d)|(?<=[./ -]\d{4}),? (?=\d\d?[.h]?\d\d(?![\d./-]))"
    r"|(?<=\d[./-]\d\d),? (?=\d\d?[.h]?\d\d(?![\d./-]))"
)
_FIGURES = re.compile(r"([0-9]+)[./-]([0-9]+)[./-]([0-9]+)")
_SERIALS = (20_000, 80_000)  # a spreadsheet's day numbers, from 1954 to 2119
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]+)?")
_EPOCH = dt.date(1899, 12, 30).toordinal()
_MIDNIGHT = dt.timedelta()
_YEARS = range(1900, 2200)

Readings = dict[str, dt.datetime]  # what a date means in each order that makes sense of it


@cache
def _months() -> dict[str, int]:
    lists = enumerate(entry("dates", "months"), 1)
    return {start: number for number, starts in lists for start in words(starts)}


def _day(year: str, month: str | int, day: str) -> dt.datetime | None:
    if len(year) not in (2, 4) or len(day) > 2 or len(str(month)) > 2:
        return None
    full = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
    with suppress(ValueError):
        return dt.datetime(full, int(month), int(day)) if full in _YEARS else None
    return None


@lru_cache(maxsize=100_000)
def _days(text: str) -> Readings:
    if figures := _FIGURES.fullmatch(text):
        parts = list(figures.groups())
    else:
        padding = wordings("dates", "padding")
        parts = [word for word in words(re.sub("[-/]", " ", text)) if (word,) not in padding]
    numbers = [word for word in parts if word.isdecimal()]
    names = [word for word in parts if not word.isdecimal()]
    if len(parts) == 1 and len(text) == 8 and numbers:
        numbers = [text[:4], text[4:6], text[6:]]
    found: dict[str, dt.datetime | None] = {}
    if len(names) == 1 and len(numbers) == 2:
        month = _ROMAN.index(names[0]) + 1 if names[0] in _ROMAN else _months().get(names[0][:3], 0)
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        found = dict.fromkeys(ORDERS, _day(year, month, day))
    elif not names and len(numbers) == 3:
        a, b, c = numbers
        if len(a) == 4:
            found = dict.fromkeys(ORDERS, _day(a, b, c))
        else:
            found = {"dmy": _day(c, b, a), "mdy": _day(c, a, b), "ymd": _day(a, b, c)}
    return {order: day for order, day in found.items() if day}


@lru_cache(maxsize=100_000)
def _clock(cell: Any) -> dt.timedelta | None:
    if isinstance(cell, dt.time | dt.datetime):
        return dt.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, dt.timedelta) and cell.days == 0:
        return cell
    if isinstance(cell, float) and cell.is_integer():
        cell = f"{cell:04.0f}"  # a workbook drops the zero of 0830
    if isinstance(cell, str) and (match := _CLOCK.fullmatch(cell.lower())):
        hour, minute, second, half, sign, zone, zone_minutes = match.groups()
        hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
        seconds = float((second or "0").replace(",", "."))
        if int(minute) < 60 and seconds < 61 and (int(hour), int(minute)) <= (24, 0):
            ahead = int(f"{sign}1") * (60 * int(zone) + int(zone_minutes or 0)) if sign else 0
            return dt.timedelta(0, 3600 * hours + 60 * (int(minute) - ahead) + seconds)
    return None


def is_clock(cell: Any) -> bool:
    return _clock(cell) is not None


def time_of_day(cell: Any) -> dt.timedelta:
    """Read 14:30, 2:30 PM, 1430 or a workbook's time. A stated zone is brought to UTC."""
    if (clock := _clock(cell)) is None:
        raise Unreadable(f"{quoted(cell)} is not a time of day, such as 14:30")
    return clock


def day_and_time(cell: Any) -> tuple[Readings, dt.timedelta]:
    """Return all that a cell's day can mean, which is nothing if it is no date, and its time."""
    if isinstance(cell, dt.date):
        day = _own_day(cell.toordinal())
        return day, cell - day["dmy"] if day and isinstance(cell, dt.datetime) else _MIDNIGHT
    text = str(cell)
    if text[-3:-2] == ":" and (cut := max(text.rfind(" "), text.rfind("T"))) > 5:  # the usual form
        days, clock = _days(text[:cut]), _clock(text[cut + 1 :])
        if days and clock is not None:
            return days, clock
    if len(text := text.lower()) > 60:
        return {}, _MIDNIGHT
    if is_serial(cell):
        whole, seconds = divmod(round(float(text.replace(",", ".")) * 86_400), 86_400)
        day = _own_day(_EPOCH + whole) if _SERIALS[0] <= whole <= _SERIALS[1] else {}
        return day, dt.timedelta(seconds=seconds)
    if not (split := _CLOCK_START.search(text)):
        return _days(text.removesuffix(".0")), _MIDNIGHT
    clock = _clock(text[split.end() :])
    return ({}, _MIDNIGHT) if clock is None else (_days(text[: split.start()]), clock)


@lru_cache(maxsize=100_000)
def _own_day(ordinal: int) -> Readings:
    day = dt.datetime.fromordinal(ordinal)
    return dict.fromkeys(ORDERS, day) if day.year in _YEARS else {}


def is_serial(cell: Any) -> bool:
    """Return whether a cell has the look of the number that a spreadsheet keeps for a date."""
    return bool(_SERIAL.fullmatch(str(cell)))


def is_date(cell: Any) -> bool:
    return bool(day_and_time(cell)[0])


def possible_orders(heading: str, found: Iterable[Readings]) -> list[str]:
    """Return the orders of day, month and year that suit every date, or the heading's own."""
    orders = set(ORDERS).intersection(*{frozenset(each) for each in found})
    stated = [
        order
        for order in ("ymd", "dmy", "mdy")
        if holds(words(heading.replace("/", " ")), "dates", ORDERS[order])
    ]
    if stated and stated[0] in orders:
        return stated[:1]
    # A year of two digits is taken to stand last, unless it cannot.
    return sorted(orders - {"ymd"} or orders)
