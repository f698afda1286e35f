"""One working unit with spares: dormancy, repair crews, imperfect switching and common cause."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq

from navrel.models._checks import FloatArray, non_negative, probability, whole
from navrel.models.markov import Chain, State

__all__ = ["Standby", "break_even"]

MAX_BACKUPS = 100


@dataclass(frozen=True)
class Standby:
    """A working unit and `backups` identical spares, with exponential failures and repairs.

    A waiting unit fails at `dormancy` times the working rate. A share `common_cause` of the
    failure rate takes out every unit at once. When the working unit fails, a spare takes over
    with probability `switch_success`; otherwise the system is down until the next repair ends.
    Nothing fails while the system is down.
    """

    failure_rate: float
    backups: int = 1
    dormancy: float = 1.0
    repair_rate: float = 0.0
    crews: int = 1
    switch_success: float = 1.0
    common_cause: float = 0.0

    def __post_init__(self) -> None:
        non_negative("failure_rate", self.failure_rate)
        non_negative("repair_rate", self.repair_rate)
        whole("backups", self.backups, 0, MAX_BACKUPS + 1)  # one more, to compare with
        whole("crews", self.crews, 1)
        for name in ("dormancy", "switch_success", "common_cause"):
            probability(name, getattr(self, name))

    def _moves(self, state: State) -> Iterator[tuple[State, float]]:
        failed, down = state
        spares = self.backups - failed
        yield (failed - 1, 0), min(failed, self.crews) * self.repair_rate
        if down:
            return
        own = (1 - self.common_cause) * self.failure_rate
        switched = self.switch_success if spares else 0
        yield (failed + 1, 0), own * (switched + spares * self.dormancy)
        yield (failed + 1, 1), own * (1 - switched)
        yield (self.backups + 1, 1), self.common_cause * self.failure_rate

    def chain(self) -> Chain:
        """Return the chain of states (failed units, 1 if the system is down)."""
        return Chain.explore((0, 0), self._moves)

    def mean_life(self) -> float:
        """Return the mean time to the first system failure, all units sound at the start.

        Examples
        --------
        >>> round(Standby(0.45, backups=1, dormancy=0, repair_rate=12).mean_life(), 3)
        63.704
        """
        chain = self.chain()
        return chain.mean_time_to(_is_down(chain))

    def reliability(self, times: ArrayLike) -> FloatArray:
        """Return the probability of no system failure up to each time."""
        lost = (self.backups + 1, 1)

        def until_failure(state: State) -> list[tuple[State, float]]:
            moves = [] if state == lost else self._moves(state)
            return [(lost if target[1] else target, rate) for target, rate in moves]

        chain = Chain.explore((0, 0), until_failure)
        return np.minimum(1, chain.transient(times)[..., ~_is_down(chain)].sum(axis=-1))

    def _long_run(self) -> tuple[float, float]:
        if self.repair_rate == 0 and self.failure_rate > 0:
            return 0.0, 1.0
        chain = self.chain()
        shares, down = chain.stationary(), _is_down(chain)
        return min(1.0, float(shares[~down].sum())), float(shares[down].sum())

    def availability(self) -> float:
        """Return the long-run share of time that the system works."""
        return self._long_run()[0]

    def unavailability(self) -> float:
        """Return the long-run share of time down, summed directly so that 1e-20 stays exact."""
        return self._long_run()[1]


def _is_down(chain: Chain) -> NDArray[np.bool_]:
    return np.array([down == 1 for _, down in chain.states])


def break_even(system: Standby, rate: str) -> float:
    """Return the factor on `failure_rate` or `repair_rate` that is worth one more back-up.

    Worth is mean life. Factors from 1e-12 to 1e12 are searched; NaN if none of them matches.
    """
    goal = replace(system, backups=system.backups + 1).mean_life()

    def shortfall(log_factor: float) -> float:
        changed = replace(system, **{rate: getattr(system, rate) * 10**log_factor})
        return min(changed.mean_life() / goal, 1e6) - 1

    if not math.isfinite(goal) or shortfall(-12) * shortfall(12) >= 0:
        return math.nan
    return 10 ** brentq(shortfall, -12, 12, xtol=1e-13)
