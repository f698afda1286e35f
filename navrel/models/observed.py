"""The five rates and Q, measured from watches that were observed (ours, not the papers')."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from navrel.errors import InputError
from navrel.models.checks import TINY, FloatArray, non_negative, positive, whole
from navrel.models.numerics import root
from navrel.models.queue import Channel, throughput

__all__ = ["IdleTest", "Observation"]

_ENDS = (0.025, 0.975)
_JEFFREYS = 0.5  # of an event, which the prior adds to each count
_PLANNING_DRAWS = 5000


@dataclass(frozen=True)
class IdleTest:
    """Whether requests find the officer idle as often as the clock does.

    Attributes
    ----------
    of_requests : float
        The share of the requests that found the officer idle.
    of_time : float
        The idle share of the time.
    p_value : float
        The chance of a gap so wide, to either side, if requests come at random.
    """

    of_requests: float
    of_time: float
    p_value: float


class _Tally(NamedTuple):
    events: float
    hours: float  # in which the event could happen


class Observation:
    """Watches of one officer, pooled: each rate is its count over the time that it had.

    Parameters
    ----------
    watches : DataFrame
        A row for each watch, with `hours`, `busy_hours` and `failed_hours`, and the counts
        `requests`, `served`, `busy_failures` and `idle_failures`.
    arrival : float, optional
        λ per hour, to predict Q in other traffic. By default it is measured like the others.
    assumed_recovery : float, optional
        γ per hour, used only if no failure was seen. The default is the papers' slowest.

    Examples
    --------
    >>> day = dict(hours=12, requests=480, served=331, busy_hours=2.1, failed_hours=1.6)
    >>> observed = Observation(day | dict(busy_failures=10, idle_failures=9))
    >>> round(observed.throughput(), 4)
    0.6758
    """

    def __init__(
        self,
        watches: pd.DataFrame | Mapping[str, ArrayLike],
        arrival: float | None = None,
        assumed_recovery: float = 2.0,
    ) -> None:
        def total(column: str) -> float:
            return float(non_negative(column, watches[column]).sum())

        hours = total("hours")
        busy_hours = total("busy_hours")
        failed_hours = total("failed_hours")
        idle_hours = hours - busy_hours - failed_hours
        failures = total("busy_failures") + total("idle_failures")
        if busy_hours == 0:
            raise InputError("the watches have no busy time, so service cannot be measured")
        if idle_hours <= 1e-9 * hours:
            raise InputError("the watches have no idle time, so idle failures cannot be measured")
        if (failures > 0) != (failed_hours > 0):
            raise InputError("the watches must have both failures and failed_hours, or neither")
        if total("served") + total("busy_failures") > total("requests"):
            raise InputError("served and busy_failures add up to more than the requests")

        self._tallies = {
            "arrival": _Tally(total("requests"), hours),
            "service": _Tally(total("served"), busy_hours),
            "recovery": _Tally(failures, failed_hours),
            "failure": _Tally(total("busy_failures"), busy_hours),
            "idle_failure": _Tally(total("idle_failures"), idle_hours),
        }
        self._given: dict[str, float] = {}  # the rates that Q does not take from the watches
        if arrival is not None:
            self._given["arrival"] = float(non_negative("arrival", arrival))
        if failures == 0:
            self._given["recovery"] = float(positive("assumed_recovery", assumed_recovery))

    def rates(self) -> pd.DataFrame:
        r"""Return each rate with its 95 % range, from its Jeffreys posterior.

        .. math:: \text{rate} \sim \mathrm{Gamma}(n + 1/2)/T

        Returns
        -------
        DataFrame
            By rate: its `events` n and `hours` T, and its `estimate`, `low` and `high` per hour.
            With no events the range starts at 0. With no hours it has no end, and no estimate.
        """
        table = pd.DataFrame(self._tallies.values(), index=list(self._tallies))
        table["estimate"] = table["events"] / table["hours"]
        for column, share in zip(("low", "high"), _ENDS):
            table[column] = special.gammaincinv(table["events"] + _JEFFREYS, share) / table["hours"]
        table.loc[table["events"] == 0, "low"] = 0.0
        return table.rename_axis("rate")

    def _measured(self) -> dict[str, _Tally]:
        return {name: tally for name, tally in self._tallies.items() if name not in self._given}

    def _estimates(self) -> dict[str, float]:
        rates = {name: events / hours for name, (events, hours) in self._measured().items()}
        rates["service"] = max(rates["service"], TINY)  # if nothing was served, Q is 0
        return rates | self._given

    def channel(self) -> Channel:
        """Return the estimated rates, for the models of `navrel.models.queue`."""
        return Channel(**self._estimates())

    def throughput(self) -> float:
        """Return Q at the estimated rates."""
        return float(throughput(self.channel()))

    def _drawn_rates(self, draws: int, seed: int) -> dict[str, FloatArray]:
        rng = np.random.default_rng(seed)
        size = int(whole("draws", draws, 2))
        return {
            name: rng.gamma(events + _JEFFREYS, 1 / hours, size)
            for name, (events, hours) in self._measured().items()
        }

    def _throughput_at(self, rates: Mapping[str, FloatArray]) -> FloatArray:
        """Return Q with these rates, and the estimates of the others."""
        return throughput(replace(self.channel(), **rates))

    def throughput_draws(self, draws: int = 100_000, seed: int = 1) -> FloatArray:
        """Return values of Q that the watches allow, each as likely as another.

        Parameters
        ----------
        draws : int, optional
            How often the rates are drawn from their posteriors, which are independent.

        Returns
        -------
        ndarray
            Q for each draw. The share below a target is the chance that Q is below it.
        """
        return self._throughput_at(self._drawn_rates(draws, seed))

    def throughput_range(self, draws: int = 100_000, seed: int = 1) -> tuple[float, float]:
        """Return the 95 % range of Q: the middle of `throughput_draws`.

        Returns
        -------
        low, high : float
            The ends. Where a rate had no events, one may be widened to hold the estimate.
        """
        low, high = np.quantile(self.throughput_draws(draws, seed), _ENDS)
        estimate = self.throughput()
        return min(float(low), estimate), max(float(high), estimate)

    def doubt_shares(self, draws: int = 100_000, seed: int = 1) -> pd.Series:
        """Return each measured rate's share of the doubt about Q, the greatest first.

        Returns
        -------
        Series
            By rate: the variance of Q when that rate alone is drawn, over the sum of all these.
        """
        drawn = self._drawn_rates(draws, seed)
        variances = pd.Series(
            {name: self._throughput_at({name: values}).var() for name, values in drawn.items()}
        )
        shares = variances / max(variances.sum(), TINY)
        return shares.sort_values(ascending=False, kind="stable")

    def hours_needed(self, margin: float = 0.02, seed: int = 1) -> float:
        """Return the hours in all that would give Q to ± `margin`, if the watches go on alike.

        Parameters
        ----------
        margin : float, optional
            Half the width wanted of Q's 95 % range.
        """
        positive("margin", margin)
        rng = np.random.default_rng(seed)
        # The same shares serve at every length, so that the width changes smoothly.
        shares = {name: rng.random(_PLANNING_DRAWS) for name in self._measured()}

        def excess(log_factor: float) -> float:
            factor = math.exp(log_factor)
            rates = {}
            for name, (events, hours) in self._measured().items():
                counts = special.gammaincinv(factor * (events + _JEFFREYS), shares[name])
                rates[name] = counts / (factor * hours)
            low, high = np.quantile(self._throughput_at(rates), _ENDS)
            return float(high - low) / 2 - margin

        observed = self._tallies["arrival"].hours
        if excess(0) <= 0:
            return observed
        return observed * math.exp(root(excess, start=0, step=1))

    def idle_test(self) -> IdleTest:
        """Test that requests come at random: then they find the officer idle as the clock does.

        Returns
        -------
        IdleTest
            The two shares, and the p-value of a two-sided binomial test.
        """
        requests, hours = self._tallies["arrival"]
        of_time = self._tallies["idle_failure"].hours / hours
        if requests == 0:
            return IdleTest(math.nan, of_time, 1.0)
        taken = self._tallies["service"].events + self._tallies["failure"].events
        refused = requests - taken
        at_most = special.betainc(refused, taken + 1, 1 - of_time) if refused else 1.0
        at_least = special.betainc(taken, refused + 1, of_time) if taken else 1.0
        return IdleTest(taken / requests, of_time, min(1.0, 2 * float(min(at_most, at_least))))
