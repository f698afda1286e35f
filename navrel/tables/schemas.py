"""The columns, limits and row rules of each kind of table."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, time
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from navrel.tables.files import MAX_ROWS
from navrel.tables.values import Limits, key

if TYPE_CHECKING:
    import pandas as pd

MAX_KINDS = 1000
_ROUNDING = 1e-9  # a share by which a sum of decimals may exceed its total
_LEAST_RATIO_OF_ENDS = 1.001  # of a range of rates


class Fault(NamedTuple):
    """What a rule finds: the column to blame, a flag for each row that breaks it, and the cause."""

    column: str
    broken: "pd.Series"
    cause: str


Faults = Iterator[Fault]


@dataclass(frozen=True)
class Column:
    """One column. Unless it is required, an absent or empty cell is `default`.

    `unit` is what its numbers are converted to, or "money", "share" or "score".
    `called` names its lists of headings in words.toml, if they are not under its own name.
    `meaning` names it in a question. Which of two columns gives a mere label cannot matter.
    If its unit is implied, a heading that gives none raises no question.
    A column that is `filled` may be absent, but has no empty cells.
    In one that is `carried`, an empty cell repeats the cell above.
    """

    kind: type
    limits: Limits = field(default_factory=Limits)
    required: bool = True
    default: Any = math.nan
    unit: str = ""
    called: tuple[str, ...] = ()
    filled: bool = False
    carried: bool = False
    meaning: str = ""
    is_label: bool = False
    unit_implied: bool = False


def _no_rules(table: "pd.DataFrame") -> Faults:
    yield from ()


@dataclass(frozen=True)
class Schema:
    """A kind of table.

    `names` are the columns that identify a row. If the rows are `unique`, no two share them all.
    `rules` finds the rows whose cells contradict each other.
    `series` is the stem of numbered columns, such as rate_1 and rate_2.
    A table is recognised by any of the `telling` columns, which others of its workbook lack.
    `aids` are columns that help to read the others, and are not returned.
    """

    columns: dict[str, Column]
    names: tuple[str, ...] = ()
    unique: bool = True
    rules: Callable[["pd.DataFrame"], Faults] = _no_rules
    max_rows: int = MAX_KINDS
    series: str = ""
    telling: tuple[str, ...] = ()
    aids: dict[str, Column] = field(default_factory=dict)
    kind: str = "table"

    def columns_for(self, headings: Iterable[str]) -> dict[str, Column]:
        """Return the columns, with the series carried on as far as these headings go."""
        if not self.series:
            return self.columns
        last = 1
        for heading in headings:
            if numbered := re.match(rf"{self.series}_?(\d{{1,3}})(?!\d)", key(heading)):
                last = max(last, int(numbered[1]))
        names = [f"{self.series}_{number}" for number in range(1, last + 1)]
        further = replace(self.columns[names[0]], called=("",))
        return self.columns | dict.fromkeys(names[1:], further)


def free_schema(columns: Mapping[str, type]) -> Schema:
    """Return the schema of a user's own table, from its columns' names and types."""
    typed = {}
    for name, kind in columns.items():
        in_hours = kind is float and key(name).endswith("hours")
        typed[key(name)] = Column(kind, unit="h" if in_hours else "")
    return Schema(typed, max_rows=MAX_ROWS)


def _scenario_rules(table: "pd.DataFrame") -> Faults:
    for rate in ("service", "recovery"):
        narrow = table[f"{rate}_max"] <= table[f"{rate}_min"] * _LEAST_RATIO_OF_ENDS
        yield Fault(f"{rate}_max", narrow, f"must be above {rate}_min")


def _subsystem_rules(table: "pd.DataFrame") -> Faults:
    rates = table.filter(like="rate_").columns
    for worse, better in pairwise(rates):
        cause = f"is below {worse}; a smaller subset of states is left at least as fast"
        yield Fault(better, table[better] < table[worse], cause)


def _failure_mode_rules(table: "pd.DataFrame") -> Faults:
    scored = table["likelihood"].notna()
    rated = table["failure_rate"].notna()
    cause = "give a likelihood score from 1 to 10, or a failure_rate"
    yield Fault("likelihood", ~scored & ~rated, cause)
    cause = "give either a likelihood score or a failure_rate, not both"
    yield Fault("likelihood", scored & rated, cause)


def _option_rules(table: "pd.DataFrame") -> Faults:
    for name in ("cost", "weight"):
        if table[name].notna().any():
            yield Fault(name, table[name].isna(), "the cell is empty")


def _equipment_rules(table: "pd.DataFrame") -> Faults:
    too_many = table["required"] > table["units"]
    yield Fault("required", too_many, "more units are required than fitted")


def _watch_rules(table: "pd.DataFrame") -> Faults:
    requests = table["requests"]
    yield Fault("served", table["served"] > requests, "more are served than requested")
    taken = table["served"] + table["busy_failures"]
    cause = "each interrupts a request, so with those served they exceed the requests"
    yield Fault("busy_failures", (taken > requests) & (table["served"] <= requests), cause)

    hours = table["hours"] * (1 + _ROUNDING)
    too_busy = table["busy_hours"] > hours
    yield Fault("busy_hours", too_busy, "is more than the hours of the watch")
    occupied = table["busy_hours"] + table["failed_hours"]
    cause = "with busy_hours, is more than the hours of the watch"
    yield Fault("failed_hours", (occupied > hours) & ~too_busy, cause)
    cause = "is 0, but requests were served or interrupted"
    yield Fault("busy_hours", (taken > 0) & (table["busy_hours"] == 0), cause)

    # A recovery may run on into the next watch, so these two hold only for the whole table.
    failures = table["busy_failures"] + table["idle_failures"]
    if not failures.any():
        yield Fault(
            "failed_hours", table["failed_hours"] > 0, "is above 0, but no watch has a failure"
        )
    if not table["failed_hours"].any():
        yield Fault("failed_hours", failures > 0, "is 0 in every watch, but a recovery takes time")


_AMOUNT = Limits(0, 1e12)
_POSITIVE = Limits(1e-12, 1e12)
_SCORE = Column(int, Limits(1, 10), unit="score")
_NAME = Column(str, is_label=True)
_GROUP = replace(_NAME, carried=True)
_DATE = Column(datetime, required=False, default=None)
_TEXT = Column(str, required=False, default="")
_COUNT = Column(int, Limits(0, 1e9), unit="pcs")
_ROW_COUNT = replace(_COUNT, required=False, default=1)
_COUNT_OR_NONE = replace(_COUNT, required=False, default=0)
_FITTED = Column(int, Limits(1, 1000), unit="pcs")
_HOURS = Column(float, _AMOUNT, required=False, unit="h")
_COST = Column(float, _AMOUNT, required=False, unit="money")
_RATE = Column(float, _AMOUNT, unit="1/h")
_POSITIVE_RATE = replace(_RATE, limits=_POSITIVE)
_HOURLY = replace(_RATE, unit_implied=True)
_POSITIVE_HOURLY = replace(_HOURLY, limits=_POSITIVE)
_SPELL = "the length of each spell of service, or the hours in which its failures came"
_UNITS_IN_ROW = replace(_ROW_COUNT, meaning="the number of units that each ran the row's time")
_FAILURES_IN_ROW = replace(_COUNT_OR_NONE, meaning="the number of failures")
_FAILED = Column(bool, meaning="the status, which says whether the row is a failure")

_SCHEMAS = {
    "scenarios": Schema(
        {
            "scenario": _NAME,
            "arrival_rate": _HOURLY,
            "failure_rate": replace(_HOURLY, called=("busy_failure_rate",)),
            "idle_failure_rate": _HOURLY,
            "service_min": _POSITIVE_HOURLY,
            "service_max": _POSITIVE_HOURLY,
            "recovery_min": _POSITIVE_HOURLY,
            "recovery_max": _POSITIVE_HOURLY,
        },
        names=("scenario",),
        rules=_scenario_rules,
        max_rows=24,
    ),
    "watch conditions": Schema(
        {"situation": _NAME, "open_water": _NAME, "restricted_water": _NAME, "port": _NAME},
        names=("situation",),
    ),
    "subsystems": Schema(
        {
            "subsystem": replace(_NAME, called=("subsystem", "equipment")),
            "rate_1": replace(_RATE, unit="1/year", called=("failure_rate",)),
            "shape": Column(
                float, Limits(0.1, 100), required=False, default=1.0, meaning="the Weibull shape"
            ),
        },
        names=("subsystem",),
        rules=_subsystem_rules,
        series="rate",
    ),
    "survey answers": Schema(
        {
            "equipment": _NAME,
            "every_year": _COUNT,
            "every_2_years": _COUNT,
            "every_5_years": _COUNT,
            "every_10_years": _COUNT,
            "duplicate_yes": _COUNT,
            "duplicate_no": _COUNT,
        },
        names=("equipment",),
    ),
    "watches": Schema(
        {
            "watch": _TEXT,
            "hours": Column(float, _POSITIVE, unit="h", called=("watch_hours",)),
            "requests": _COUNT,
            "served": _COUNT,
            "busy_hours": Column(float, _AMOUNT, unit="h"),
            "failed_hours": Column(float, _AMOUNT, unit="h"),
            "busy_failures": _COUNT,
            "idle_failures": _COUNT,
        },
        rules=_watch_rules,
        max_rows=10_000,
    ),
    "failure times": Schema(
        {
            "hours": Column(float, _POSITIVE, unit="h", meaning=_SPELL),
            "failed": replace(_FAILED, required=False, default=True),
            "count": _UNITS_IN_ROW,
        },
        max_rows=MAX_ROWS,
        aids={"failure_count": _FAILURES_IN_ROW},
    ),
    "failure modes": Schema(
        {
            "equipment": _GROUP,
            "failure_mode": _GROUP,
            "severity": replace(_SCORE, carried=True),
            "likelihood": replace(_SCORE, required=False),
            "failure_rate": replace(_RATE, required=False, limits=Limits(0, 1)),
            "detection": _SCORE,
        },
        names=("equipment", "failure_mode"),
        rules=_failure_mode_rules,
        max_rows=10_000,
        telling=("severity",),
        aids={"cause": replace(_TEXT, is_label=True), "effect": replace(_TEXT, is_label=True)},
    ),
    "accidents": Schema(
        {
            "fleet": _GROUP,
            "accident": _GROUP,
            "convention": _GROUP,
            "cause": _NAME,
            "vessels": _COUNT,
            "reduction_rate": Column(float, Limits(0, 1), unit="share"),
        },
        names=("fleet", "accident", "convention", "cause"),
    ),
    "equipment options": Schema(
        {
            "subsystem": replace(_GROUP, called=("subsystem",)),
            "option": replace(_TEXT, is_label=True),
            "reliability": Column(float, Limits(0, 1, above=True), unit="share"),
            "cost": _COST,
            "weight": Column(float, _AMOUNT, required=False, unit="kg"),
        },
        names=("subsystem", "option"),
        rules=_option_rules,
        telling=("reliability",),
        max_rows=5000,
    ),
    "failures": Schema(
        {
            "equipment": replace(_TEXT, filled=True, carried=True, meaning="the kind of equipment"),
            "hours": replace(_HOURS, meaning=_SPELL),
            "failed": _FAILED,
            "counter": replace(_HOURS, meaning="the reading of an hour meter"),
            "date": replace(_DATE, meaning="the date of the event"),
            "unit": replace(_TEXT, meaning="the name of the physical unit, or of its ship"),
            "count": _UNITS_IN_ROW,
            "hours_from": _HOURS,
        },
        names=("equipment",),
        unique=False,
        max_rows=MAX_ROWS,
        telling=("hours", "counter", "date", "failed", "failure_count", "start"),
        aids={
            "clock": replace(_DATE, kind=time),
            "start": replace(
                _DATE, meaning="the day on which the row's own spell of service began"
            ),
            "counter_from": _HOURS,
            "failure_count": _FAILURES_IN_ROW,
        },
    ),
    "equipment": Schema(
        {
            "equipment": _NAME,
            "mtbf_hours": replace(_HOURS, limits=_POSITIVE, meaning="the MTBF of one unit"),
            "units": replace(_FITTED, meaning="the number of units fitted"),
            "required": replace(
                _FITTED, required=False, default=1, meaning="the number that must work"
            ),
            "repair_hours": replace(_HOURS, meaning="the time that a repair takes"),
            "cost": replace(_COST, meaning="the price of one more unit"),
            "backs_up": replace(_TEXT, meaning="the row that this one can stand in for"),
        },
        names=("equipment",),
        rules=_equipment_rules,
        telling=("mtbf_hours", "failure_rate", "units"),
        aids={
            "failure_rate": replace(
                _POSITIVE_RATE, required=False, meaning="the failure rate of one unit"
            )
        },
    ),
}
SCHEMAS = {kind: replace(schema, kind=kind) for kind, schema in _SCHEMAS.items()}
