"""Pick one row from each group to minimise one column's total, within limits on the others.

`scipy.optimize.milp` does the search. Its tolerances are absolute and log-reliabilities are
tiny, so this module shifts and rescales what it hands over, and checks what comes back.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from navrel.errors import InputError
from navrel.models._checks import FloatArray

Indices = NDArray[np.intp]

ROUNDING = 1 + 1e-12  # three units at 0.1 fit a limit of 0.3
_SOLVER_SECONDS = 120
_MOST_ROWS_FOR_TIES = 40


def undominated(rows: FloatArray) -> Indices:
    """Return the indices of the rows that no other row equals or beats in every column."""
    waiting, kept = np.lexsort(rows.T[::-1]), []
    while waiting.size:
        kept.append(waiting[0])
        waiting = waiting[(rows[waiting] < rows[waiting[0]]).any(axis=1)]
    return np.array(kept)


def choose(groups: Sequence[FloatArray], minimise: int, limits: Sequence[float]) -> Indices | None:
    """Return the best row of each group, or None if the limits cannot be met."""
    sizes = np.array([len(rows) for rows in groups])
    group = np.repeat(np.arange(len(groups)), sizes)
    floors = np.array([rows.min(axis=0) for rows in groups])
    excess = np.concatenate(groups) - floors[group]
    room = np.asarray(limits, dtype=float) * ROUNDING - floors.sum(axis=0)
    binding = np.isfinite(room) & (room > 0)
    usable = np.flatnonzero((excess <= room).all(axis=1))
    while np.unique(group[usable]).size == len(groups):
        objective = excess[usable, minimise]
        scale = objective.max() or 1.0
        uses = (excess[usable][:, binding] / room[binding]).T
        picked = _solve_by_core(objective / scale, uses, group[usable])
        if picked is None:
            break
        total = objective[picked].sum()
        if total == 0 or total > 1e-3 * scale:
            return usable[picked] - (np.cumsum(sizes) - sizes)
        # Too small an answer for the solver to rank its rivals: drop the large rows and zoom in.
        usable = usable[objective <= total]
    return None


def _one_per_group(group: Indices) -> sparse.csr_array:
    return sparse.csr_array((np.ones(group.size), (group, np.arange(group.size))))


def _solve_by_core(objective: FloatArray, uses: FloatArray, group: Indices) -> Indices | None:
    """Solve on the few rows that a Lagrangian bound cannot rule out. Each use is limited to 1."""
    count, limits = int(group[-1]) + 1, np.ones(len(uses))
    prices = np.zeros(len(uses))
    if len(uses):
        relaxed = linprog(1e3 * objective, uses, limits, _one_per_group(group), np.ones(count))
        if relaxed.success:
            prices = np.maximum(0, -relaxed.ineqlin.marginals / 1e3)
    # For any prices ≥ 0, a design's objective is at least `bound` plus its rows' penalties.
    priced = objective + prices @ uses
    cheapest = np.minimum.reduceat(priced, np.searchsorted(group, np.arange(count)))
    penalty, bound = priced - cheapest[group], cheapest.sum() - prices.sum()
    ranked, size = np.sort(penalty), count + 16
    while True:
        core = np.flatnonzero(penalty <= ranked[min(size, ranked.size) - 1])
        picked = _solve(objective[core], uses[:, core], group[core])
        if picked is None:
            if core.size == ranked.size:
                return None
            size = 2 * core.size
            continue
        size = int(np.searchsorted(ranked, objective[core[picked]].sum() - bound + 1e-12, "right"))
        if size <= core.size:
            return core[_break_ties(picked, objective[core], uses[:, core], group[core], core)]


def _break_ties(
    picked: Indices, objective: FloatArray, uses: FloatArray, group: Indices, rows: Indices
) -> Indices:
    """Among equally good designs prefer the most frugal, by a rule that rounding cannot sway."""
    best = objective[picked].sum()
    if best == 0 or rows.size > _MOST_ROWS_FOR_TIES:
        return picked
    as_good = np.vstack([uses, np.minimum(objective / (best * (1 + 1e-11)), 2)])
    with suppress(InputError):  # too many near ties to tell apart: any of them will do
        frugal = _solve(uses.sum(axis=0) + 1e-6 * np.sqrt(rows + 1), as_good, group)
        return picked if frugal is None else frugal
    return picked


def _solve(objective: FloatArray, uses: FloatArray, group: Indices) -> Indices | None:
    constraints = [LinearConstraint(_one_per_group(group), 1, 1)]
    if len(uses):
        constraints.append(LinearConstraint(1e3 * uses, ub=1e3))
    options = {"mip_rel_gap": 0, "time_limit": _SOLVER_SECONDS}
    for _ in range(100):
        result = milp(
            1e6 * objective,
            constraints=constraints,
            integrality=1,
            bounds=Bounds(0, 1),
            options=options,
        )
        if result.status == 2:
            return None
        if not result.success:
            break
        chosen = result.x > 0.5
        if np.all(uses[:, chosen].sum(axis=1) <= 1):
            return np.flatnonzero(chosen)
        # Over a limit by less than the solver's tolerance: forbid this design and ask again.
        constraints.append(LinearConstraint(chosen.astype(float), ub=chosen.sum() - 1))
    raise InputError(
        "equipment: the solver could not prove an optimum; "
        "use fewer options, a lower max_units or rounder costs"
    )
