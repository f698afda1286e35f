"""A list of lifetimes, in which a row may stand for several units."""

import pandas as pd

from navrel.errors import InputError
from navrel.tables.files.sheets import MAX_ROWS
from navrel.tables.kinds.kind import Kind
from navrel.tables.notes import Notes
from navrel.tables.plan import Plan
from navrel.tables.reading import Reading


class FailureTimes(Kind):
    def finish(self, table: pd.DataFrame, plan: Plan, notes: Notes) -> Reading:
        """Repeat each row as often as its count says."""
        counts = table["count"]
        if not 0 < counts.sum() <= MAX_ROWS:
            raise InputError(
                f"{notes.source}, column count: the counts add up to {counts.sum():,}, but must "
                f"be from 1 to {MAX_ROWS:,}"
            )
        repeated = table.drop(columns="count").loc[table.index.repeat(counts)]
        return super().finish(repeated, plan, notes)
