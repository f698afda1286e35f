"""Estimates with 95 % intervals, accumulated chunk by chunk."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from navrel.models._checks import FloatArray, whole

Seed = int | Sequence[int]

_DRAWS_PER_CHUNK = 2**17
_Z = float(special.ndtri(0.975))


@dataclass(frozen=True)
class Estimate:
    """A simulated value, its 95 % interval and its sample size; NaN where too little was seen."""

    value: FloatArray
    low: FloatArray
    high: FloatArray
    samples: FloatArray

    @classmethod
    def stack(cls, estimates: Sequence["Estimate"]) -> "Estimate":
        """Join several estimates along a new first axis."""
        parts = [np.broadcast_arrays(e.value, e.low, e.high, e.samples) for e in estimates]
        return cls(*np.stack(parts, axis=1))

    def __getitem__(self, index: Any) -> "Estimate":
        parts = np.broadcast_arrays(self.value, self.low, self.high, self.samples)
        return Estimate(*(part[index] for part in parts))

    def covers(self, exact: ArrayLike, widen: float = 1.0) -> NDArray[np.bool_]:
        """Return where the interval, `widen` times as wide, holds the exact value."""
        gap = np.asarray(exact) - self.value
        rounding = 1e-12 * np.abs(self.value)
        above, below = self.high - self.value + rounding, self.value - self.low + rounding
        return (gap <= widen * above) & (-gap <= widen * below)


def unresolved(shape: tuple[int, ...] = ()) -> Estimate:
    return Estimate(*np.multiply.outer([np.nan, np.nan, np.nan, 0], np.ones(shape)))


def affordable(samples: int, draws: int) -> int:
    """Return `samples`, reduced in proportion once one sample takes over 100 random draws."""
    return min(samples, max(200, samples * 100 // max(draws, 100)))


def chunks(samples: int, draws: int = 1) -> Iterator[int]:
    """Split `samples` into runs whose random numbers fit in the processor's cache."""
    total, size = int(whole("samples", samples, 2)), max(1, _DRAWS_PER_CHUNK // draws)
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
    rare = np.minimum(hits, misses) < 10
    low = np.where(hits > 0, special.betaincinv(np.maximum(hits, 1), misses + 1, 0.025), 0)
    high = np.where(misses > 0, special.betaincinv(hits + 1, np.maximum(misses, 1), 0.975), 1)
    low, high = np.where(rare, low, centre - half), np.where(rare, high, centre + half)
    return Estimate(hits / trials, low, high, np.asarray(trials, dtype=float))


class Ratio:
    """Estimates Σ top / Σ bottom over independent pairs, with a delta-method interval.

    The pairs are whole cycles or whole replications, so correlation inside one does no harm.
    """

    def __init__(self) -> None:
        self.count = 0
        self.top = self.bottom = self._top2 = self._cross = self._bottom2 = 0.0

    def add(self, top: FloatArray, bottom: FloatArray) -> None:
        self.count += top.size
        self.top += float(top.sum())
        self.bottom += float(bottom.sum())
        self._top2 += float(np.einsum("i,i", top, top))
        self._cross += float(np.einsum("i,i", top, bottom))
        self._bottom2 += float(np.einsum("i,i", bottom, bottom))

    def estimate(self) -> Estimate:
        if self.bottom == 0 or not np.isfinite(self.top):
            return unresolved()
        value = self.top / self.bottom
        spread = max(0.0, self._top2 - 2 * value * self._cross + value**2 * self._bottom2)
        error = np.sqrt(spread * self.count / (self.count - 1)) / self.bottom
        half = special.stdtrit(self.count - 1, 0.975) * error
        return Estimate(*np.array([value, value - half, value + half, self.count]))

    def share(self) -> Estimate:
        """Estimate a share of counted events; never narrower than if they were independent."""
        if self.bottom == 0:
            return unresolved()
        ratio, floor = self.estimate(), proportion(self.top, self.bottom)
        low, high = np.clip([min(ratio.low, floor.low), max(ratio.high, floor.high)], 0, 1)
        return Estimate(ratio.value, low, high, floor.samples)
