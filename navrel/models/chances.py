"""A chance held together with its complement, so that neither loses its digits."""

from dataclasses import dataclass

import numpy as np

from navrel.models.checks import FloatArray


def _log_of(chance: FloatArray, complement: FloatArray) -> FloatArray:
    """Return ln `chance`, from whichever of it and 1 − it is smaller and so has more digits."""
    with np.errstate(divide="ignore"):
        return np.where(complement < 0.5, np.log1p(-complement), np.log(chance))


def one_minus_exp(logarithm: FloatArray) -> FloatArray:
    """Return 1 − exp(`logarithm`), accurate when small and never the −0.0 of a plain minus."""
    return 0.0 - np.expm1(logarithm)


@dataclass(frozen=True)
class Chances:
    """The chances of being lost and of lasting. Both are held, as either may be tiny."""

    lost: FloatArray
    kept: FloatArray

    @classmethod
    def from_log_lost(cls, logarithm: FloatArray) -> "Chances":
        return cls(lost=np.exp(logarithm), kept=one_minus_exp(logarithm))

    @property
    def log_lost(self) -> FloatArray:
        return _log_of(self.lost, self.kept)

    @property
    def log_kept(self) -> FloatArray:
        return _log_of(self.kept, self.lost)
