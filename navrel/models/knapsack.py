"""Pick one row from each group to minimise one column's total, within limits on the others.

`scipy.optimize.milp` does the search. Its tolerances are absolute and log-reliabilities are
tiny, so this module shifts and rescales what it hands over, and checks what comes back.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from navrel.errors import InputError
from navrel.models.checks import FloatArray, Indices

ROUNDING = 1 + 1e-12  # three units at 0.1 fit a limit of 0.3
_SOLVER_SECONDS = 120
_MOST_ATTEMPTS = 100
_INFEASIBLE = 2  # a status of `milp`
# Numbers of size 1 are handed over so many times larger, to stand clear of the tolerances.
_OBJECTIVE_SCALE = 1e6
_USE_SCALE = 1e3
_RELAXED_SCALE = 1e3
_SMALLEST_RESOLVED = 1e-3  # an optimum, as a share of the largest row
_SPARE_ROWS_IN_CORE = 16
_MOST_ROWS_FOR_TIES = 40
_TIED = 1 + 1e-11


@dataclass(frozen=True)
class _Problem:
    """Each row's `objective`, its `uses` (limit, row) of limits that are all 1, and its `group`."""

    objective: FloatArray
    uses: FloatArray
    group: Indices

    def only(self, rows: Indices) -> "_Problem":
        return _Problem(self.objective[rows], self.uses[:, rows], self.group[rows])

    def membership(self) -> sparse.csr_array:
        """Return the matrix that counts the rows chosen in each group."""
        rows = np.arange(self.group.size)
        return sparse.csr_array((np.ones(rows.size), (self.group, rows)))


def undominated(rows: FloatArray) -> Indices:
    """Return the indices of the rows that no other row equals or beats in every column."""
    waiting = np.lexsort(rows.T[::-1])
    kept = []
    while waiting.size:
        best = waiting[0]
        kept.append(best)
        better_somewhere = (rows[waiting] < rows[best]).any(axis=1)
        waiting = waiting[better_somewhere]
    return np.array(kept)


def choose(groups: Sequence[FloatArray], minimise: int, limits: Sequence[float]) -> Indices | None:
    """Return the best row of each group, or None if the limits cannot be met."""
    sizes = np.array([len(rows) for rows in groups])
    first_rows = np.cumsum(sizes) - sizes
    group = np.repeat(np.arange(len(groups)), sizes)
    # Every design has at least each group's least value, so only the excess over it matters.
    floors = np.array([rows.min(axis=0) for rows in groups])
    excess = np.concatenate(groups) - floors[group]
    room = np.asarray(limits, dtype=float) * ROUNDING - floors.sum(axis=0)
    binding = np.isfinite(room) & (room > 0)

    usable = np.flatnonzero((excess <= room).all(axis=1))
    while np.unique(group[usable]).size == len(groups):
        objective = excess[usable, minimise]
        scale = objective.max() or 1.0
        uses = (excess[usable][:, binding] / room[binding]).T
        picked = _solve_by_core(_Problem(objective / scale, uses, group[usable]))
        if picked is None:
            return None
        total = objective[picked].sum()
        if total == 0 or total > _SMALLEST_RESOLVED * scale:
            return usable[picked] - first_rows
        # Too small an answer for the solver to rank its rivals: drop the large rows and zoom in.
        usable = usable[objective <= total]
    return None


def _shadow_prices(problem: _Problem) -> FloatArray:
    """Return what a unit of each limit is worth if fractions of rows may be chosen."""
    limits = len(problem.uses)
    if limits == 0:
        return np.zeros(0)
    membership = problem.membership()
    relaxed = linprog(
        _RELAXED_SCALE * problem.objective,
        A_ub=problem.uses,
        b_ub=np.ones(limits),
        A_eq=membership,
        b_eq=np.ones(membership.shape[0]),
        method="highs-ipm",  # nearly three times as fast as the simplex on a large catalogue
    )
    if not relaxed.success:
        return np.zeros(limits)
    return np.maximum(0, -relaxed.ineqlin.marginals / _RELAXED_SCALE)


def _solve_by_core(problem: _Problem) -> Indices | None:
    """Solve on the core: the few rows that a Lagrangian bound cannot rule out.

    For any prices ≥ 0, a design's objective is at least `bound` plus its rows' penalties. So once
    a design is known, no row whose penalty exceeds that design's gap to the bound can be in a
    better one. The core grows until it holds all the other rows, and its optimum is then proven.
    """
    prices = _shadow_prices(problem)
    priced = problem.objective + prices @ problem.uses
    _, group_starts = np.unique(problem.group, return_index=True)
    cheapest = np.minimum.reduceat(priced, group_starts)
    bound = cheapest.sum() - prices.sum()
    penalty = priced - cheapest[problem.group]

    ranked = np.sort(penalty)
    size = group_starts.size + _SPARE_ROWS_IN_CORE
    while True:
        highest_penalty = ranked[min(size, ranked.size) - 1]
        rows = np.flatnonzero(penalty <= highest_penalty)
        core = problem.only(rows)
        picked = _solve(core)
        if picked is None:
            if rows.size == ranked.size:
                return None
            size = 2 * rows.size
            continue
        gap = core.objective[picked].sum() - bound
        size = int(np.searchsorted(ranked, gap + 1e-12, "right"))
        if size <= rows.size:
            return rows[_break_ties(core, picked, rows)]


def _break_ties(problem: _Problem, picked: Indices, row_numbers: Indices) -> Indices:
    """Among equally good designs prefer the most frugal, by a rule that rounding cannot sway."""
    best = problem.objective[picked].sum()
    if best == 0 or row_numbers.size > _MOST_ROWS_FOR_TIES:
        return picked
    # One more limit admits only designs as good as the best. Any use above 1 bars its row.
    use_of_best = np.minimum(problem.objective / (best * _TIED), 2)
    earlier_rows_first = 1e-6 * np.sqrt(row_numbers + 1)
    frugality = _Problem(
        objective=problem.uses.sum(axis=0) + earlier_rows_first,
        uses=np.vstack([problem.uses, use_of_best]),
        group=problem.group,
    )
    try:
        frugal = _solve(frugality)
    except InputError:  # too many near ties to tell apart: any of them will do
        return picked
    return picked if frugal is None else frugal


def _solve(problem: _Problem) -> Indices | None:
    """Return the best row of each group, or None if the limits cannot be met."""
    constraints = [LinearConstraint(problem.membership(), 1, 1)]
    if len(problem.uses):
        constraints.append(LinearConstraint(_USE_SCALE * problem.uses, ub=_USE_SCALE))
    options = {"mip_rel_gap": 0, "time_limit": _SOLVER_SECONDS}
    for _ in range(_MOST_ATTEMPTS):
        result = milp(
            _OBJECTIVE_SCALE * problem.objective,
            constraints=constraints,
            integrality=1,
            bounds=Bounds(0, 1),
            options=options,
        )
        if result.status == _INFEASIBLE:
            return None
        if not result.success:
            break
        chosen = result.x > 0.5
        if np.all(problem.uses[:, chosen].sum(axis=1) <= 1):
            return np.flatnonzero(chosen)
        # Over a limit by less than the solver's tolerance: forbid this design and ask again.
        constraints.append(LinearConstraint(chosen.astype(float), ub=chosen.sum() - 1))
    raise InputError(
        "equipment: the solver could not prove an optimum; "
        "use fewer options, a lower max_units or rounder costs"
    )
