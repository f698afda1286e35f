"""Dates and times of day in their usual spellings."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

from navrel.tables.lexicon.values import Unreadable, quoted
from navrel.tables.lexicon.vocabulary import entry, holds, is_entry, words

# The orders of day, month and year, with the lists in words.toml of how headings state them.
ORDERS = {"dmy": "day_first", "mdy": "month_first", "ymd": "year_first"}

_YEARS = range(1900, 2200)
_FIRST_SHORT_YEAR_OF_1900S = 69  # as in POSIX: 68 is 2068, and 69 is 1969
_ROMAN_MONTHS = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]
_LETTERS_OF_MONTH = 3  # that tell it from the others
_LONGEST_DATE = 60  # characters, with its time
_DAYS_REMEMBERED = 20_000
_DATES_REMEMBERED = 20_000
_MIDNIGHT = dt.timedelta()

# A spreadsheet keeps a date as a serial number of days.
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]+)?")
_SERIAL_ZERO = dt.date(1899, 12, 30)
_LIKELY_SERIALS = range(20_000, 80_001)  # from 1954 to 2119
_SECONDS_IN_DAY = 86_400

_CLOCK = re.compile(
    r"""
    (?P<hour> \d\d? )
    (?: [:.h] | (?=\d\d(?!\d)) )                         # 14:30, 14.30, 14h30 or 1430
    (?P<minute> \d\d )
    (?: [:.] (?P<second> \d\d (?:[.,]\d+)? ) )?
    [ ]? (?: (?P<half> [ap] ) \.? m \.? )?               # a.m. or p.m.
    [ ]? (?: z | utc | gmt | lt | h | hrs )?
    [ ]? (?: (?P<zone_sign> [+-] ) (?P<zone_hours> \d\d? ) :? (?P<zone_minutes> \d\d )? )?
    """,
    re.VERBOSE,
)
_GAP_BEFORE_CLOCK = re.compile(
    r"""
      (?: [ ,]+ | (?<=\d)t ) (?= \d\d?:\d\d )            # a time with a colon may follow anything
    | (?: (?<=[./ -]\d{4}) | (?<=\d[./-]\d\d) )          # one without must follow a date's figures
      ,? [ ] (?= \d\d? [.h]? \d\d (?![\d./-]) )
    """,
    re.VERBOSE,
)
_TIME_AS_LAST_WORD = re.compile(r"(?P<day>.*)[ T](?P<clock>[^ T]*:[^ T]{2})")

Readings = Mapping[str, dt.datetime]  # what a date means in each order that makes sense of it


class DayAndTime(NamedTuple):
    """All that a cell's day can mean, which is nothing if it is no date, and its time of day."""

    day: Readings
    clock: dt.timedelta = _MIDNIGHT


@cache
def _months_by_beginning() -> dict[str, int]:
    months = {}
    for number, beginnings in enumerate(entry("dates", "months"), start=1):
        for beginning in words(beginnings):
            months[beginning] = number
    return months


def _month_named(name: str) -> int | None:
    if name in _ROMAN_MONTHS:
        return _ROMAN_MONTHS.index(name) + 1
    return _months_by_beginning().get(name[:_LETTERS_OF_MONTH])


def _day(year: str, month: str, day: str) -> dt.datetime | None:
    """Return the day that these figures name, if there is one."""
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    full_year = int(year)
    if len(year) == 2:
        full_year += 2000 if full_year < _FIRST_SHORT_YEAR_OF_1900S else 1900
    try:
        return dt.datetime(full_year, int(month), int(day)) if full_year in _YEARS else None
    except ValueError:
        return None


def _in_every_order(day: dt.date | None) -> Readings:
    """Return the readings of a day that can mean only one thing."""
    if day is None or day.year not in _YEARS:
        return {}
    return dict.fromkeys(ORDERS, dt.datetime(day.year, day.month, day.day))


def _read_figures(first: str, second: str, third: str) -> Readings:
    if len(first) == 4:
        return _in_every_order(_day(year=first, month=second, day=third))
    days = {
        "dmy": _day(day=first, month=second, year=third),
        "mdy": _day(month=first, day=second, year=third),
        "ymd": _day(year=first, month=second, day=third),
    }
    return {order: day for order, day in days.items() if day}


def _read_named_month(name: str, first: str, second: str) -> Readings:
    month = _month_named(name)
    if month is None:
        return {}
    if len(first) == 4:
        return _in_every_order(_day(year=first, month=str(month), day=second))
    return _in_every_order(_day(year=second, month=str(month), day=first))


@lru_cache(maxsize=_DAYS_REMEMBERED)  # a long log has many rows for each day
def _read_day(text: str) -> Readings:
    """Read a date that has no time: 25.03.2026, 20260325 or "Wed, 25th March 2026"."""
    if text.isdecimal() and len(text) == len("yyyymmdd"):
        return _read_figures(text[:4], text[4:6], text[6:])
    spaced = re.sub("[-/]", " ", text)
    parts = [word for word in words(spaced) if not is_entry(word, "dates", "padding")]
    numbers = [word for word in parts if word.isdecimal()]
    names = [word for word in parts if not word.isdecimal()]
    match names, numbers:
        case [], [first, second, third]:
            return _read_figures(first, second, third)
        case [name], [first, second]:
            return _read_named_month(name, first, second)
    return {}


def _zone_offset(clock: re.Match[str]) -> dt.timedelta:
    """Return how far a clock is ahead of UTC."""
    hours = int(clock["zone_hours"] or 0)
    minutes = int(clock["zone_minutes"] or 0)
    offset = dt.timedelta(hours=hours, minutes=minutes)
    return -offset if clock["zone_sign"] == "-" else offset


def _clock_in_text(text: str) -> dt.timedelta | None:
    clock = _CLOCK.fullmatch(text.lower())
    if not clock:
        return None
    hour = int(clock["hour"])
    minute = int(clock["minute"])
    second = float((clock["second"] or "0").replace(",", "."))
    after_midnight = (hour, minute) > (24, 0)
    if after_midnight or minute >= 60 or second >= 61:  # the 61st is a leap second
        return None
    if clock["half"]:
        hour %= 12
    if clock["half"] == "p":
        hour += 12
    return dt.timedelta(hours=hour, minutes=minute, seconds=second) - _zone_offset(clock)


def _clock(cell: Any) -> dt.timedelta | None:
    if isinstance(cell, str):
        return _clock_in_text(cell)
    if isinstance(cell, float) and cell.is_integer():
        return _clock_in_text(f"{cell:04.0f}")  # a workbook drops the zero of 0830
    if isinstance(cell, dt.time | dt.datetime):
        return dt.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, dt.timedelta) and cell.days == 0:
        return cell
    return None


def is_clock(cell: Any) -> bool:
    """Return whether `time_of_day` can read a cell."""
    return _clock(cell) is not None


def time_of_day(cell: Any) -> dt.timedelta:
    """Read 14:30, 2:30 PM, 1430 or a workbook's time. A stated zone is brought to UTC."""
    clock = _clock(cell)
    if clock is None:
        raise Unreadable(f"{quoted(cell)} is not a time of day, such as 14:30")
    return clock


def is_serial(cell: Any) -> bool:
    """Return whether a cell has the look of the number that a spreadsheet keeps for a date."""
    return bool(_SERIAL.fullmatch(str(cell)))


def _read_serial(text: str) -> DayAndTime:
    in_seconds = round(float(text.replace(",", ".")) * _SECONDS_IN_DAY)
    days, seconds = divmod(in_seconds, _SECONDS_IN_DAY)
    day = _SERIAL_ZERO + dt.timedelta(days=days) if days in _LIKELY_SERIALS else None
    return DayAndTime(_in_every_order(day), dt.timedelta(seconds=seconds))


def _read_workbook_date(cell: dt.date) -> DayAndTime:
    day = _in_every_order(cell)
    if day and isinstance(cell, dt.datetime):
        return DayAndTime(day, cell - day["dmy"])
    return DayAndTime(day)


def _read_apart(day: str, clock: str) -> DayAndTime:
    time = _clock_in_text(clock)
    if time is None:
        return DayAndTime({})
    return DayAndTime(_read_day(day), time)


def day_and_time(cell: Any) -> DayAndTime:
    """Read a date, with or without a time of day.

    >>> sorted(day_and_time("03/04/2026 14:30").day), sorted(day_and_time("25.03.2026").day)
    (['dmy', 'mdy'], ['dmy'])
    """
    if isinstance(cell, dt.date):
        return _read_workbook_date(cell)
    text = str(cell)
    if len(text) > _LONGEST_DATE:
        return DayAndTime({})
    if is_serial(text):
        return _read_serial(text)
    # This is tried first, or the year of "25.03 2026 14:30" would pass for the time 20:26.
    if parts := _TIME_AS_LAST_WORD.fullmatch(text):
        found = _read_apart(parts["day"], parts["clock"])
        if found.day:
            return found
    text = text.lower()
    if gap := _GAP_BEFORE_CLOCK.search(text):
        return _read_apart(text[: gap.start()], text[gap.end() :])
    return DayAndTime(_read_day(text.removesuffix(".0")))  # a workbook keeps 20260325 as a float


@lru_cache(maxsize=_DATES_REMEMBERED, typed=True)  # a long log has many rows to a day
def is_date(cell: Any) -> bool:
    """Return whether a cell is a date in some order of day, month and year."""
    return bool(day_and_time(cell).day)


def _stated_order(heading: str) -> str | None:
    """Return the order that a heading such as "Date (dd/mm/yyyy)" states."""
    written = words(heading.replace("/", " "))
    for order in ("ymd", "dmy", "mdy"):  # the year first, since yyyy-mm-dd holds mm-dd too
        if holds(written, "dates", ORDERS[order]):
            return order
    return None


def possible_orders(heading: str, found: Iterable[Readings]) -> list[str]:
    """Return the orders of day, month and year that suit every date, or the heading's own."""
    orders = set(ORDERS)
    for readings in found:
        orders.intersection_update(readings)
    stated = _stated_order(heading)
    if stated in orders:
        return [stated]
    if orders != {"ymd"}:  # a year of two digits is taken to stand last, unless it cannot
        orders.discard("ymd")
    return sorted(orders)
