"""One working unit with spares: dormancy, repair crews, imperfect switching and common cause."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from navrel.models.checks import FloatArray, Mask, non_negative, probability, whole
from navrel.models.markov import Chain, State

__all__ = ["Standby", "break_even"]

MAX_BACKUPS = 100
_DECADES_SEARCHED = 12
_LARGEST_RATIO = 1e6  # keeps an infinite mean life out of the search


@dataclass(frozen=True)
class Standby:
    """A working unit and `backups` identical spares, with exponential failures and repairs.

    When the working unit fails, a spare takes over. If that switch fails, the system is down until
    the next repair ends. Nothing fails while the system is down.

    Parameters
    ----------
    failure_rate : float
        The working unit's failures per unit of time.
    backups : int, optional
        The number of spares, from 0 to 100.
    dormancy : float, optional
        A waiting unit's failure rate over a working one's: 0 for cold spares, 1 for hot.
    repair_rate : float, optional
        One over the mean time to repair a unit, in the same unit of time; 0 for no repair.
    switch_success : float, optional
        The probability that a spare takes over.
    common_cause : float, optional
        The share of the failure rate that takes out every unit at once, from 0 to 1.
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
        yield (failed + 1, 0), own * (switched + spares * self.dormancy)  # a unit is lost
        yield (failed + 1, 1), own * (1 - switched)  # the working one, and no spare takes over
        yield (self.backups + 1, 1), self.common_cause * self.failure_rate  # all are lost at once

    def chain(self) -> Chain:
        """Return the chain of states (failed units, 1 if the system is down)."""
        return Chain.explore((0, 0), self._moves)

    def mean_life(self) -> float:
        """Return the mean time to the first system failure, all units sound at the start.

        Returns
        -------
        float
            The mean life, in the rates' unit of time; infinite if nothing fails.

        Examples
        --------
        >>> round(Standby(0.45, backups=1, dormancy=0, repair_rate=12).mean_life(), 3)
        63.704
        """
        chain = self.chain()
        return chain.mean_time_to(_is_down(chain))

    def reliability(self, times: ArrayLike) -> FloatArray:
        """Return the probability of no system failure up to each time.

        Parameters
        ----------
        times : array_like
            Times since all units were sound, in the rates' unit of time.
        """
        lost = (self.backups + 1, 1)

        def until_failure(state: State) -> Iterator[tuple[State, float]]:
            """Merge the states in which the system is down into one that is never left."""
            if state == lost:
                return
            for target, rate in self._moves(state):
                _, down = target
                yield (lost if down else target), rate

        chain = Chain.explore((0, 0), until_failure)
        working = chain.transient(times)[..., ~_is_down(chain)]
        return np.minimum(1, working.sum(axis=-1))

    def _long_run(self) -> tuple[float, float]:
        """Return the shares of time up and down."""
        if self.repair_rate == 0 and self.failure_rate > 0:
            return 0.0, 1.0
        chain = self.chain()
        shares = chain.stationary()
        down = _is_down(chain)
        return min(1.0, float(shares[~down].sum())), float(shares[down].sum())

    def availability(self) -> float:
        """Return the long-run share of time that the system works.

        Returns
        -------
        float
            A share from 0 to 1; 0 if units fail and are never repaired.
        """
        up, _ = self._long_run()
        return up

    def unavailability(self) -> float:
        """Return the long-run share of time down, summed directly so that 1e-20 stays exact.

        Returns
        -------
        float
            A share from 0 to 1; 1 if units fail and are never repaired.
        """
        _, down = self._long_run()
        return down


def _is_down(chain: Chain) -> Mask:
    return np.array([down == 1 for _, down in chain.states])


def break_even(system: Standby, rate: str) -> float:
    """Return the factor on `failure_rate` or `repair_rate` that is worth one more back-up.

    Worth is mean life. Factors from 1e-12 to 1e12 are searched; NaN if none of them matches.

    Parameters
    ----------
    rate : str
        The rate to change: "failure_rate" or "repair_rate".
    """
    from scipy.optimize import brentq  # every study loads this module, and few look for a root

    goal = replace(system, backups=system.backups + 1).mean_life()

    def shortfall(log_factor: float) -> float:
        changed = replace(system, **{rate: getattr(system, rate) * 10**log_factor})
        return min(changed.mean_life() / goal, _LARGEST_RATIO) - 1

    low, high = -_DECADES_SEARCHED, _DECADES_SEARCHED
    if not math.isfinite(goal) or shortfall(low) * shortfall(high) >= 0:
        return math.nan
    return 10 ** brentq(shortfall, low, high, xtol=1e-13)
