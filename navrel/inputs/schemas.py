"""The columns, limits and row rules of each kind of table."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from navrel.inputs.sheets import MAX_ROWS
from navrel.inputs.values import Limits, key

if TYPE_CHECKING:
    import pandas as pd

Faults = Iterator[tuple[str, "pd.Series", str]]  # the column, the rows at fault, the cause

MAX_KINDS = 1000


@dataclass(frozen=True)
class Column:
    """One column. Unless it is required, an absent or empty cell is `default`."""

    kind: type
    limits: Limits = field(default_factory=Limits)
    required: bool = True
    default: Any = math.nan


def _no_rules(table: "pd.DataFrame") -> Faults:
    yield from ()


@dataclass(frozen=True)
class Schema:
    """A kind of table. `names` identify a row; `series` is the stem of numbered columns."""

    columns: dict[str, Column]
    names: tuple[str, ...] = ()
    unique: bool = True
    rules: Callable[["pd.DataFrame"], Faults] = _no_rules
    max_rows: int = MAX_KINDS
    max_kinds: int = MAX_KINDS
    series: str = ""

    def columns_for(self, headings: Iterable[str]) -> dict[str, Column]:
        """Return the columns, with the series carried on as far as these headings go."""
        if not self.series:
            return self.columns
        numbers = [re.fullmatch(rf"{self.series}_(\d{{1,3}})", name) for name in headings]
        last = max((int(match[1]) for match in numbers if match), default=1)
        first = self.columns[f"{self.series}_1"]
        return self.columns | {f"{self.series}_{n}": first for n in range(1, last + 1)}


def free_schema(columns: Mapping[str, type]) -> Schema:
    """Return the schema of a user's own table, from its columns' names and types."""
    return Schema({key(name): Column(kind) for name, kind in columns.items()}, max_rows=MAX_ROWS)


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


def _failure_log(table: "pd.DataFrame") -> Faults:
    idle = table.groupby("equipment")["hours"].transform("sum") == 0
    yield "hours", idle, "this equipment has no running time at all"


def _equipment(table: "pd.DataFrame") -> Faults:
    yield "required", table["required"] > table["units"], "more units are required than fitted"


_NAME = Column(str)
_AMOUNT = Limits(0, 1e12)
_POSITIVE = Limits(1e-12, 1e12)
_COUNT = Column(int, Limits(0, 1e9))
_SCORE = Limits(1, 10)
_OPTIONAL_AMOUNT = Column(float, _AMOUNT, required=False)

SCHEMAS = {
    "scenarios": Schema(
        {
            "scenario": _NAME,
            **dict.fromkeys(
                ["arrival_rate", "failure_rate", "idle_failure_rate"], Column(float, _AMOUNT)
            ),
            **dict.fromkeys(
                ["service_min", "service_max", "recovery_min", "recovery_max"],
                Column(float, _POSITIVE),
            ),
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
        {"subsystem": _NAME, "rate_1": Column(float, _AMOUNT)},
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
        {"hours": Column(float, _POSITIVE), "failed": Column(bool, required=False, default=True)},
        max_rows=MAX_ROWS,
    ),
    "failure modes": Schema(
        {
            "equipment": _NAME,
            "failure_mode": _NAME,
            "severity": Column(int, _SCORE),
            "likelihood": Column(int, _SCORE, required=False),
            "failure_rate": _OPTIONAL_AMOUNT,
            "detection": Column(int, _SCORE),
        },
        names=("equipment", "failure_mode"),
        rules=_failure_modes,
        max_rows=10_000,
    ),
    "accidents": Schema(
        {
            **dict.fromkeys(["fleet", "accident", "convention", "cause"], _NAME),
            "vessels": _COUNT,
            "reduction_rate": Column(float, Limits(0, 1)),
        },
        names=("fleet", "accident", "convention", "cause"),
    ),
    "equipment options": Schema(
        {
            "subsystem": _NAME,
            "option": Column(str, required=False, default=""),
            "reliability": Column(float, Limits(0, 1, above=True)),
            "cost": _OPTIONAL_AMOUNT,
            "weight": _OPTIONAL_AMOUNT,
        },
        names=("subsystem", "option"),
        rules=_options,
        max_rows=5000,
    ),
    "failures": Schema(
        {"equipment": _NAME, "hours": Column(float, _AMOUNT), "failed": Column(bool)},
        names=("equipment",),
        unique=False,
        rules=_failure_log,
        max_rows=MAX_ROWS,
    ),
    "equipment": Schema(
        {
            "equipment": _NAME,
            "mtbf_hours": Column(float, _POSITIVE, required=False),
            "units": Column(int, Limits(1, 1000)),
            "required": Column(int, Limits(1, 1000), required=False, default=1),
            "repair_hours": _OPTIONAL_AMOUNT,
            "cost": _OPTIONAL_AMOUNT,
        },
        names=("equipment",),
        rules=_equipment,
    ),
}
