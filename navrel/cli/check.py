"""`navrel check`: show how a table is read, without running a study."""

import re
import sys
from pathlib import Path

from navrel.batch.console import complain, print_columns
from navrel.batch.job import Status
from navrel.errors import InputError
from navrel.tables.checking.headings import headings_as_taken
from navrel.tables.checking.recognition import Checked, check_all, check_as
from navrel.tables.checking.saving import save_rules
from navrel.tables.checking.sums import Lines, adds_up_to
from navrel.tables.files.text import read_bytes
from navrel.tables.lexicon.values import key, unknown
from navrel.tables.notes import some
from navrel.tables.rules import SUFFIX
from navrel.tables.schemas import SCHEMAS
from navrel.wording import plural

_KINDS = {key(kind): kind for kind in SCHEMAS}
_MOST_LINES = 60
_ON_HEADINGS = re.compile(": (headings are read so|extra columns are not used): ")  # shown in full


def _checks(path: Path, kind: str | None) -> list[Checked]:
    if path.name.endswith(SUFFIX):
        raise InputError(f"{path.name} is a rules file; give the table that it describes")
    read_bytes(path)  # so that a file that is not there is not taken for a refused table
    if kind is None:
        checks = check_all(path)
    elif key(kind) in _KINDS:
        checks = [check_as(path, _KINDS[key(kind)])]
    else:
        raise InputError(unknown("kind of table", kind, _KINDS))
    if not checks:
        raise InputError(
            f"{path.name}: its headings show no kind of table; give --as with one of: "
            f"{', '.join(_KINDS)}"
        )
    return checks


def _print_lines(title: str, lines: Lines) -> None:
    print(f"\n{title}")
    print_columns([(f"  {first}", *others) for first, *others in lines[:_MOST_LINES]])
    if len(lines) > _MOST_LINES:
        print(f"  and {len(lines) - _MOST_LINES:,} more")


def _print_rows(check: Checked) -> None:
    plan, notes = check.trace.plan, check.trace.notes
    if plan is None or notes is None:
        return
    print(f"\nRows: {plural(len(plan.data_rows), 'row')} of data")
    by_reason: dict[str, list[int]] = {}
    for row, omission in plan.left_out.items():
        by_reason.setdefault(omission.reason, []).append(row)
    for reason, rows in by_reason.items():
        print(f"  left out as {reason}: {notes.row_list(rows)}")
    for sheet, skipped in plan.rules.skip_rows.items():
        where = f" of sheet {sheet!r}" if sheet else ""
        if skipped:
            print(f"  left out by skip_rows: {notes.row_list(skipped)}{where}")


def _print_remarks(check: Checked) -> None:
    said = check.reading or check.trace.notes
    if said is None:
        return
    lines = [f"note: {note}" for note in said.notes if not _ON_HEADINGS.search(note)]
    lines += [f"warning: {warning}" for warning in said.warnings]
    if lines:
        print("", *lines, sep="\n")


def _show(check: Checked) -> None:
    grid, kind = check.trace.grid, check.rules.kind
    source = grid.sheet.source if grid else check.path.name
    if len(check.rules.sheets) > 1:
        source += f", sheets {some(map(repr, check.rules.sheets))}"
    print(f"{source}: a table of {kind}")
    if grid:
        data = grid.only(check.trace.plan.data_rows) if check.trace.plan else grid
        _print_lines("Headings", headings_as_taken(data, check.trace.fields))
    _print_rows(check)
    if check.reading:
        _print_lines("It adds up to", adds_up_to(check.reading.table, kind))
    _print_remarks(check)
    if check.refusal:
        sys.stdout.flush()
        complain(str(check.refusal))


def check_file(path: Path, kind: str | None, save: bool) -> Status:
    """Print the reading of each table in a file, and save it as rules if asked."""
    checks = _checks(path, kind)
    for check in checks:
        if check is not checks[0]:
            print()
        _show(check)
    if kind is None and any(check.refusal and not check.rules.sections for check in checks):
        print("\nIf it is another kind of table, name that with --as.")
    if save:
        sys.stdout.flush()
        print(f"\nSaved this reading in {save_rules(checks)}; correct it there, and check again.")
    return Status.BAD_INPUT if any(check.refusal for check in checks) else Status.DONE
