"""Estimates with 95 % intervals, accumulated chunk by chunk."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from navrel.models.checks import FloatArray, Indices, whole

Seed = int | Sequence[int]
_DRAWS_PER_CHUNK = 2**17
_Z = float(special.ndtri(0.975))
_CHEAP_DRAWS = 100  # a sample that takes no more is never cut down
_FEWEST_SAMPLES = 200
_FEWEST_FOR_WILSON = 10
LARGEST_POISSON_MEAN = 1e18  # NumPy draws from none much larger


@dataclass(frozen=True)
class Estimate:
    """A simulated value, its 95 % interval and its sample size; NaN where too little was seen.

    Attributes
    ----------
    samples : ndarray
        The number of samples on which it rests.
    """

    value: FloatArray
    low: FloatArray
    high: FloatArray
    samples: FloatArray

    @classmethod
    def stack(cls, estimates: Sequence["Estimate"]) -> "Estimate":
        """Join several estimates along a new first axis."""
        parts = [np.broadcast_arrays(e.value, e.low, e.high, e.samples) for e in estimates]
        return cls(*np.stack(parts, axis=1))

    @classmethod
    def of_share(cls, outcomes: ArrayLike) -> "Estimate":
        """Estimate how often something happens, from independent trials."""
        happened = np.asarray(outcomes, dtype=bool)
        if not happened.size:
            return unresolved()
        return proportion(np.count_nonzero(happened), happened.size)

    def __getitem__(self, index: Any) -> "Estimate":
        parts = np.broadcast_arrays(self.value, self.low, self.high, self.samples)
        return Estimate(*(part[index] for part in parts))

    def covers(self, exact: ArrayLike, widen: float = 1.0) -> NDArray[np.bool_]:
        """Return where the interval, `widen` times as wide, holds the exact value.

        Parameters
        ----------
        widen : float, optional
            The factor by which the interval is stretched about the estimate.
        """
        gap = np.asarray(exact) - self.value
        rounding = 1e-12 * np.abs(self.value)
        above = self.high - self.value + rounding
        below = self.value - self.low + rounding
        return (gap <= widen * above) & (-gap <= widen * below)


def unresolved(shape: tuple[int, ...] = ()) -> Estimate:
    """Return the estimate of what was too rare or too costly to simulate."""
    ones = np.ones(shape)
    return Estimate(value=np.nan * ones, low=np.nan * ones, high=np.nan * ones, samples=0 * ones)


def affordable(samples: int, draws: int) -> int:
    """Return `samples`, reduced in proportion once one sample takes over 100 random draws.

    Returns
    -------
    int
        The number of samples to take. It is never reduced below 200.
    """
    reduced = samples * _CHEAP_DRAWS // max(draws, _CHEAP_DRAWS)
    return min(samples, max(_FEWEST_SAMPLES, reduced))


def chunks(samples: int, draws: int = 1) -> Iterator[int]:
    """Split `samples` into runs that take little memory, at so many `draws` a sample."""
    total = int(whole("samples", samples, 2))
    size = max(1, _DRAWS_PER_CHUNK // draws)
    for start in range(0, total, size):
        yield min(size, total - start)


def waits(rng: np.random.Generator, rate: ArrayLike, size: int | tuple[int, ...]) -> FloatArray:
    """Draw exponential waiting times; at a rate of zero the wait never ends."""
    times = rng.standard_exponential(size)
    with np.errstate(divide="ignore"):
        times /= np.asarray(rate, dtype=float)
    return times


def proportion(hits: ArrayLike, trials: float) -> Estimate:
    """Estimate a probability from independent trials.

    The interval is Wilson's; within ten of no hits or all hits it is Clopper and Pearson's,
    as Wilson's is too short there.
    """
    hits = np.asarray(hits, dtype=float)
    misses = trials - hits
    centre = (hits + _Z**2 / 2) / (trials + _Z**2)
    half = _Z * np.sqrt(hits * misses / trials + _Z**2 / 4) / (trials + _Z**2)
    exact_low = np.where(hits > 0, special.betaincinv(np.maximum(hits, 1), misses + 1, 0.025), 0)
    exact_high = np.where(misses > 0, special.betaincinv(hits + 1, np.maximum(misses, 1), 0.975), 1)
    rare = np.minimum(hits, misses) < _FEWEST_FOR_WILSON
    return Estimate(
        value=hits / trials,
        low=np.where(rare, exact_low, centre - half),
        high=np.where(rare, exact_high, centre + half),
        samples=np.asarray(trials, dtype=float),
    )


def outlasting(lives: FloatArray, times: FloatArray) -> Indices:
    """Count the `lives` that are longer than each of `times`."""
    return lives.size - np.searchsorted(np.sort(lives), times, side="right")


class Ratio:
    """Estimates Σ top / Σ bottom over independent pairs, with a delta-method interval.

    The pairs are whole cycles or whole replications, so correlation inside one does no harm.
    """

    def __init__(self) -> None:
        self.count = 0
        self.top = 0.0
        self.bottom = 0.0
        self._top_squares = 0.0
        self._products = 0.0
        self._bottom_squares = 0.0

    def add(self, top: FloatArray, bottom: FloatArray) -> None:
        self.count += top.size
        self.top += float(top.sum())
        self.bottom += float(bottom.sum())
        # Unlike `@`, `einsum` gives the same digits on any number of threads.
        self._top_squares += float(np.einsum("i,i", top, top))
        self._products += float(np.einsum("i,i", top, bottom))
        self._bottom_squares += float(np.einsum("i,i", bottom, bottom))

    def estimate(self) -> Estimate:
        if self.bottom == 0 or not np.isfinite(self.top):
            return unresolved()
        value = self.top / self.bottom
        # Σ(top − value × bottom)², which rounding may leave a little below zero.
        squares = self._top_squares - 2 * value * self._products + value**2 * self._bottom_squares
        error = np.sqrt(max(0.0, squares) * self.count / (self.count - 1)) / self.bottom
        half = special.stdtrit(self.count - 1, 0.975) * error
        return Estimate(*np.array([value, value - half, value + half, self.count]))

    def share(self) -> Estimate:
        """Estimate a share of counted events; never narrower than if they were independent."""
        if self.bottom == 0:
            return unresolved()
        ratio = self.estimate()
        # Requests are counted as they come and as they end, so a run may end more than it began.
        independent = proportion(min(self.top, self.bottom), self.bottom)
        widest = [min(ratio.low, independent.low), max(ratio.high, independent.high)]
        low, high = np.clip(widest, 0, 1)
        return Estimate(np.minimum(ratio.value, 1), low, high, independent.samples)


class TimeShare:
    """Estimates the share of the time that independent cycles spend in some state."""

    def __init__(self) -> None:
        self._inside = Ratio()
        self._outside = Ratio()

    def add(self, inside: FloatArray, length: FloatArray) -> None:
        self._inside.add(inside, length)
        self._outside.add(length - inside, length)

    def estimate(self) -> Estimate:
        share = self._inside.estimate()
        # The two shares have one spread, but that of a share near 1 is lost in rounding.
        lesser = share if share.value <= 1 / 2 else self._outside.estimate()
        half = lesser.high - lesser.value
        value, low, high = np.clip([share.value, share.value - half, share.value + half], 0, 1)
        return Estimate(value, low, high, share.samples)
