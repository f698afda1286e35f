"""What a kind of table may do beyond what its schema declares."""

import pandas as pd

from navrel.tables.cells.conversion import Values
from navrel.tables.grid import Grid
from navrel.tables.notes import Notes
from navrel.tables.plan import Fields, Plan
from navrel.tables.reading import Reading
from navrel.tables.rules import Rules


class Kind:
    """The steps at which a kind of table has its say, in their order. Here, each does nothing."""

    def useful_fields(self, grid: Grid, fields: Fields, notes: Notes) -> Fields:
        """Return the fields to read, without aids that this file does not need."""
        return fields

    def derived_columns(self, fields: Fields) -> set[str]:
        """Return the columns that are worked out from these fields, and so count as found."""
        return set()

    def waived_columns(self, fields: Fields, rules: Rules) -> set[str]:
        """Return the required columns that a file with these fields may lack."""
        return set()

    def cross_check(self, grid: Grid, plan: Plan, values: Values, notes: Notes) -> None:
        """Warn where the rows of data, with their unread columns, contradict the reading."""

    def facts(self, grid: Grid, plan: Plan, values: Values) -> dict[str, str]:
        """Return what a notebook may need to know of the file, for the table's `attrs`."""
        return {}

    def complete(self, values: Values, plan: Plan, notes: Notes) -> Values:
        """Return the values with what the aids add, and with the derived and waived columns."""
        return values

    def finish(self, table: pd.DataFrame, plan: Plan, notes: Notes) -> Reading:
        """Return the checked table in the form that a notebook gets."""
        return Reading(table, list(notes.notes), list(notes.warnings))


def without(fields: Fields, names: set[str]) -> Fields:
    return {name: field for name, field in fields.items() if name not in names}
