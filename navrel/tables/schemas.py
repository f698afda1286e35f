"""The columns, limits and row rules of each kind of table."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, time
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from navrel.tables.files.sheets import MAX_ROWS
from navrel.tables.lexicon.values import Limits, key

if TYPE_CHECKING:
    import pandas as pd

Faults = Iterator[tuple[str, "pd.Series", str]]  # the column, the rows at fault, the cause

MAX_KINDS = 1000


@dataclass(frozen=True)
class Column:
    """One column. Unless it is required, an absent or empty cell is `default`.

    `unit` is what its numbers are converted to, or "money", "share" or "score". `called` names its
    lists of headings in words.toml, if they are not under its own name; "a+b" joins two lists.
    A column that is `filled` may be absent, but has no empty cells. Under an empty cell of one
    that is `carried`, the cell above holds on. One that `refers` holds the names of other rows.
    """

    kind: type
    limits: Limits = field(default_factory=Limits)
    required: bool = True
    default: Any = math.nan
    unit: str = ""
    called: tuple[str, ...] = ()
    filled: bool = False
    carried: bool = False
    refers: bool = False


def _no_rules(table: "pd.DataFrame") -> Faults:
    yield from ()


@dataclass(frozen=True)
class Schema:
    """A kind of table. `names` identify a row; `series` is the stem of numbered columns.

    At least one of the columns `one_of` must be there. `aids` are columns that help to read the
    others, and are not returned.
    """

    columns: dict[str, Column]
    names: tuple[str, ...] = ()
    unique: bool = True
    rules: Callable[["pd.DataFrame"], Faults] = _no_rules
    max_rows: int = MAX_KINDS
    max_kinds: int = MAX_KINDS
    series: str = ""
    one_of: tuple[str, ...] = ()
    aids: dict[str, Column] = field(default_factory=dict)

    def columns_for(self, headings: Iterable[str]) -> dict[str, Column]:
        """Return the columns, with the series carried on as far as these headings go."""
        if not self.series:
            return self.columns
        numbers = [re.fullmatch(rf"{self.series}_(\d{{1,3}})", name) for name in headings]
        last = max((int(match[1]) for match in numbers if match), default=1)
        first = self.columns[f"{self.series}_1"]
        return self.columns | {f"{self.series}_{n}": first for n in range(1, last + 1)}

    def missing(self, found: Collection[str]) -> list[str]:
        """Return what a header with these columns lacks."""
        columns = self.columns_for(found).items()
        lacking = [name for name, column in columns if column.required and name not in found]
        if self.one_of and not any(name in found for name in self.one_of):
            lacking.append(" or ".join(self.one_of))
        return lacking


def free_schema(columns: Mapping[str, type]) -> Schema:
    """Return the schema of a user's own table, from its columns' names and types."""
    typed = {
        key(name): Column(kind, unit="h" if kind is float and key(name).endswith("hours") else "")
        for name, kind in columns.items()
    }
    return Schema(typed, max_rows=MAX_ROWS)


def _scenarios(table: "pd.DataFrame") -> Faults:
    for rate in ("service", "recovery"):
        narrow = table[f"{rate}_max"] <= table[f"{rate}_min"] * 1.001
        yield f"{rate}_max", narrow, f"must be above {rate}_min"


def _subsystems(table: "pd.DataFrame") -> Faults:
    for worse, better in pairwise(table.columns[1:]):
        cause = f"is below {worse}; a smaller subset of states is left at least as fast"
        yield better, table[better] < table[worse], cause


def _failure_modes(table: "pd.DataFrame") -> Faults:
    given = table[["likelihood", "failure_rate"]].notna().sum(axis=1)
    yield "likelihood", given == 0, "give a likelihood score from 1 to 10, or a failure_rate"
    yield "likelihood", given == 2, "give either a likelihood score or a failure_rate, not both"


def _options(table: "pd.DataFrame") -> Faults:
    for name in ("cost", "weight"):
        yield name, table[name].isna() & table[name].notna().any(), "the cell is empty"


def _equipment(table: "pd.DataFrame") -> Faults:
    yield "required", table["required"] > table["units"], "more units are required than fitted"


_AMOUNT = Limits(0, 1e12)
_POSITIVE = Limits(1e-12, 1e12)
_SCORE = Column(int, Limits(1, 10), unit="score")
_NAME = Column(str)
_GROUP = Column(str, carried=True)
_DATE = Column(datetime, required=False, default=None)
_TEXT = Column(str, required=False, default="")
_COUNT = Column(int, Limits(0, 1e9), unit="pcs")
_ROW_COUNT = replace(_COUNT, required=False, default=1)
_HOURS = Column(float, _AMOUNT, required=False, unit="h")
_COST = Column(float, _AMOUNT, required=False, unit="money")
_RATE = Column(float, _AMOUNT, unit="1/h")

SCHEMAS = {
    "scenarios": Schema(
        {
            "scenario": _NAME,
            "arrival_rate": _RATE,
            "failure_rate": replace(_RATE, called=("busy_failure_rate",)),
            "idle_failure_rate": _RATE,
            **{
                f"{rate}_{end}": replace(_RATE, limits=_POSITIVE, called=(f"{rate}_rate+{end}",))
                for rate in ("service", "recovery")
                for end in ("min", "max")
            },
        },
        names=("scenario",),
        rules=_scenarios,
        max_rows=24,
    ),
    "watch conditions": Schema(
        dict.fromkeys(["situation", "open_water", "restricted_water", "port"], _NAME),
        names=("situation",),
    ),
    "subsystems": Schema(
        {
            "subsystem": Column(str, called=("subsystem", "equipment")),
            "rate_1": replace(_RATE, unit="1/year", called=("rate",)),
        },
        names=("subsystem",),
        rules=_subsystems,
        series="rate",
    ),
    "survey answers": Schema(
        {
            "equipment": _NAME,
            **dict.fromkeys(
                ["every_year", "every_2_years", "every_5_years", "every_10_years"], _COUNT
            ),
            **dict.fromkeys(["duplicate_yes", "duplicate_no"], _COUNT),
        },
        names=("equipment",),
    ),
    "failure times": Schema(
        {
            "hours": Column(float, _POSITIVE, unit="h"),
            "failed": Column(bool, required=False, default=True),
            "count": _ROW_COUNT,
        },
        max_rows=MAX_ROWS,
    ),
    "failure modes": Schema(
        {
            "equipment": _GROUP,
            "failure_mode": _GROUP,
            "severity": replace(_SCORE, carried=True),
            "likelihood": replace(_SCORE, required=False),
            "failure_rate": replace(_RATE, required=False),
            "detection": _SCORE,
        },
        names=("equipment", "failure_mode"),
        rules=_failure_modes,
        max_rows=10_000,
        one_of=("likelihood", "failure_rate"),
        aids={"cause": _TEXT, "effect": _TEXT},
    ),
    "accidents": Schema(
        {
            **dict.fromkeys(["fleet", "accident", "convention"], _GROUP),
            "cause": _NAME,
            "vessels": _COUNT,
            "reduction_rate": Column(float, Limits(0, 1), unit="share"),
        },
        names=("fleet", "accident", "convention", "cause"),
    ),
    "equipment options": Schema(
        {
            "subsystem": replace(_GROUP, called=("subsystem", "function", "equipment")),
            "option": replace(_TEXT, called=("option", "equipment")),
            "reliability": Column(float, Limits(0, 1, above=True), unit="share"),
            "cost": _COST,
            "weight": Column(float, _AMOUNT, required=False, unit="kg"),
        },
        names=("subsystem", "option"),
        rules=_options,
        max_rows=5000,
    ),
    "failures": Schema(
        {
            "equipment": replace(_TEXT, filled=True, carried=True),
            "hours": _HOURS,
            "failed": Column(bool),
            "counter": _HOURS,
            "date": _DATE,
            "unit": _TEXT,
            "count": _ROW_COUNT,
            "hours_from": _HOURS,
        },
        names=("equipment",),
        unique=False,
        max_rows=MAX_ROWS,
        one_of=("hours", "counter", "date"),
        aids={"clock": replace(_DATE, kind=time), "start": _DATE},
    ),
    "equipment": Schema(
        {
            "equipment": _NAME,
            "mtbf_hours": replace(_HOURS, limits=_POSITIVE),
            "units": Column(int, Limits(1, 1000), unit="pcs"),
            "required": Column(int, Limits(1, 1000), required=False, default=1, unit="pcs"),
            "repair_hours": _HOURS,
            "cost": _COST,
            "backs_up": replace(_TEXT, refers=True),
        },
        names=("equipment",),
        rules=_equipment,
        aids={"failure_rate": replace(_RATE, limits=_POSITIVE, required=False)},
    ),
}
