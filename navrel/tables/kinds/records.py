"""A failure log on its way to becoming spells, with what there is to say about it."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from navrel.errors import InputError
from navrel.wording import listed


@dataclass(frozen=True)
class Remarks:
    """Where a log came from, and the notes and warnings gathered so far."""

    source: str
    notes: list[str]
    warnings: list[str]

    def note(self, text: str) -> None:
        self.notes.append(f"{Path(self.source).name}: {text}")

    def warn(self, text: str) -> None:
        self.warnings.append(f"{Path(self.source).name}: {text}")

    def refuse(self, faulty: pd.Series, column: str, cause: str) -> None:
        """Refuse the first row at fault, if there is one."""
        if faulty.any():
            row = faulty.index[faulty].min()
            raise InputError(f"{self.source}, row {row}, column {column}: {cause}")


def kinds_of(rows: pd.DataFrame) -> str:
    """Name the equipment of some rows."""
    return listed(rows["equipment"].unique())


def places(rows: pd.DataFrame) -> str:
    """Name some rows by their numbers in the file."""
    return f"{'row' if len(rows) == 1 else 'rows'} {listed(rows.index.sort_values())}"


def in_all(flags: pd.Series, groups: pd.Series) -> pd.Series:
    """Return, for each row, whether every row of its group is flagged."""
    return ~groups.isin(groups[~flags].unique())


def in_any(flags: pd.Series, groups: pd.Series) -> pd.Series:
    """Return, for each row, whether some row of its group is flagged."""
    return groups.isin(groups[flags].unique())


def opens(rows: pd.DataFrame) -> pd.Series:
    """Flag the first row of each record, in rows that are sorted by record."""
    return rows["record"].diff() != 0


def closes(rows: pd.DataFrame) -> pd.Series:
    """Flag the last row of each record, in rows that are sorted by record."""
    return rows["record"].diff(-1) != 0


def steps(rows: pd.DataFrame, column: str) -> pd.Series:
    """Return a column's change since the row before; NaN in the first row of a record."""
    return rows[column].diff().mask(opens(rows))
