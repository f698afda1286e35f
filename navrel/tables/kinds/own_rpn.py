"""Check the scores that are read against the sheet's own risk priority numbers."""

import math
from itertools import combinations

from navrel.tables.cells.conversion import Values
from navrel.tables.columns.stated import source_of
from navrel.tables.grid import Grid
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.values import quoted
from navrel.tables.lexicon.vocabulary import holds, words
from navrel.tables.notes import Notes
from navrel.tables.plan import Plan
from navrel.tables.rules import Source

SCORES = ("severity", "likelihood", "detection")

_HIGHEST_SCORE = 10
_LEAST_AGREEMENT = 0.75  # the share of rows in which a column must be a product, to count as one
_ROWS_SEARCHED = 50
_MOST_COLUMNS_SEARCHED = 12

Numbers = dict[int, list[float]]  # by place, with NaN where a row has none


def _numbers(grid: Grid, plan: Plan, values: Values) -> Numbers:
    numbers = {}
    for place, cells in grid.cells.items():
        by_cell = {cell: value_of(cell, "score") or math.nan for cell in set(cells)}
        if not all(map(math.isnan, by_cell.values())):
            numbers[place] = [by_cell[cell] for cell in cells]
    return numbers | {plan.fields[name].place: values[name] for name in SCORES if name in values}


def _matches(
    numbers: Numbers, factors: tuple[int, ...], total: int, rows: int | None = None
) -> dict[int, bool]:
    """Return whether `total` is the product of the factors, by the index of each full row."""
    matches = {}
    for at, own in enumerate(numbers[total][:rows]):
        product = math.prod(numbers[place][at] for place in factors)
        if not math.isnan(product + own):
            matches[at] = product == own
    return matches


def _is_product(numbers: Numbers, factors: tuple[int, ...], total: int) -> bool:
    matches = _matches(numbers, factors, total, _ROWS_SEARCHED).values()
    return bool(matches) and sum(matches) >= _LEAST_AGREEMENT * len(matches)


def _is_headed_rpn(grid: Grid, place: int) -> bool:
    return holds(words(grid.heading_at(place)), "headings", "rpn")


def _other_factors(
    grid: Grid, numbers: Numbers, read: tuple[int, ...], totals: list[int]
) -> tuple[tuple[int, ...], int] | None:
    """Find other scores, with at least one of those read, whose product is one of the `totals`."""
    scores = [place for place in numbers if not any(n > _HIGHEST_SCORE for n in numbers[place])]
    for total in totals[:_MOST_COLUMNS_SEARCHED]:
        others = [place for place in scores[-_MOST_COLUMNS_SEARCHED:] if place != total]
        # Under another heading, a product of two is a criticality, and one row is a coincidence.
        if _is_headed_rpn(grid, total):
            choices = [*combinations(others, 3), *combinations(others, 2)]
        elif len(grid.rows) > 1 and total not in scores:
            choices = list(combinations(others, 3))
        else:
            continue
        for factors in sorted(choices, key=lambda places: len(set(read) - set(places))):
            if set(read) & set(factors) and _is_product(numbers, factors, total):
                return factors, total
    return None


def _columns_to_state(grid: Grid, plan: Plan, factors: tuple[int, ...]) -> dict[str, Source]:
    """Give the factors that are not read to the scores that are not factors, in their order."""
    places = {name: field.place for name, field in plan.fields.items() if name in SCORES}
    unread = [source_of(grid, place) for place in factors if place not in places.values()]
    wrong = [name for name in SCORES if places.get(name) not in factors]
    return dict(zip(wrong, [*unread, ""]))


def _warn_of_other_factors(
    grid: Grid, plan: Plan, factors: tuple[int, ...], total: int, notes: Notes
) -> None:
    columns = _columns_to_state(grid, plan, factors)
    if columns.keys() <= plan.rules.columns.keys():
        return
    product = " × ".join(quoted(grid.heading_at(place)) for place in factors)
    notes.warn(
        f"the sheet's own {quoted(grid.heading_at(total))} is {product}, which are not the scores "
        f"that are read. To rank by those, {plan.rules.advice(columns=columns)}."
    )


def _warn_of_rows(
    grid: Grid, numbers: Numbers, read: tuple[int, ...], total: int, notes: Notes
) -> None:
    differing = [at for at, same in _matches(numbers, read, total).items() if not same]
    if differing:
        first = differing[0]
        product = math.prod(numbers[place][first] for place in read)
        notes.warn(
            f"the sheet's own {quoted(grid.heading_at(total))} is not the product of the scores "
            f"({numbers[total][first]:g} for {product:g} in the first). The product is used; "
            "check the scores.",
            rows=[grid.rows[at] for at in differing],
        )


def check_own_rpn(grid: Grid, plan: Plan, values: Values, notes: Notes) -> None:
    """Warn where the sheet has worked out other risk priority numbers than its scores give."""
    if "likelihood" not in values:
        return
    numbers = _numbers(grid, plan, values)
    read = tuple(plan.fields[name].place for name in SCORES if name in values)
    used = {field.place for field in plan.fields.values()}
    totals = [place for place in numbers if place not in used]
    headed = [place for place in totals if _is_headed_rpn(grid, place)]
    agreeing = [place for place in headed or totals if _is_product(numbers, read, place)]
    if agreeing:
        if headed:
            _warn_of_rows(grid, numbers, read, agreeing[0], notes)
    elif found := _other_factors(grid, numbers, read, headed or totals):
        _warn_of_other_factors(grid, plan, *found, notes)
    elif headed and not _follows_other_scores(numbers, read, headed[0]):
        _warn_of_rows(grid, numbers, read, headed[0], notes)


def _follows_other_scores(numbers: Numbers, read: tuple[int, ...], total: int) -> bool:
    """Know the number after some action, which is the product of a block of scores of its own."""
    before = tuple(place for place in numbers if place < total and place not in read)
    return len(before) >= len(SCORES) and _is_product(numbers, before[-len(SCORES) :], total)
