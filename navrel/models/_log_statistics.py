"""The numbers of a failure log, for all its kinds at once: rates, trends, wear and odd units."""

from enum import IntEnum, auto

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from navrel.models import _life_fits, _trend_tests
from navrel.models._censored import Lives, sort_lives
from navrel.models._checks import FloatArray, Mask
from navrel.models._life_fits import DROP, Fitted
from navrel.models._shape import ShapeProfile
from navrel.models._spells import Records, Spells
from navrel.models._trend_tests import CHANGING, direction, p_value
from navrel.models._weibull import WeibullLikelihood

FEWEST_FOR_A_VERDICT = 5
# A log must exclude these two shapes before it says much for a constant rate.
_LOW_SHAPE = 0.5
_HIGH_SHAPE = 2.0
_TESTED_SHAPES = (_LOW_SHAPE, 1.0, _HIGH_SHAPE)
_FEWEST_FOR_AN_ODD_UNIT = 3
_ODD_UNIT_SIGNIFICANCE = 0.01


class Wear(IntEnum):
    """What the Weibull shape of the spells says of a constant rate."""

    TOO_FEW = auto()
    NOT_REJECTED = auto()
    WEAR_OUT = auto()
    EARLY_FAILURES = auto()
    NOT_JUDGED = auto()  # under a trend the spells are not alike


def wear_from_interval(shape_low: float, shape_high: float, failures: int) -> Wear:
    """Judge a constant rate by the 95 % interval of one Weibull shape."""
    if failures >= FEWEST_FOR_A_VERDICT:
        if shape_low > 1:
            return Wear.WEAR_OUT
        if shape_high < 1:
            return Wear.EARLY_FAILURES
        if shape_low >= _LOW_SHAPE and shape_high <= _HIGH_SHAPE:
            return Wear.NOT_REJECTED
    return Wear.TOO_FEW


def _lives(spells: Spells, kind: np.intp) -> Lives:
    own = spells.only(spells.kind == kind)
    return sort_lives(own.hours, own.failed, own.count, own.hours_from)


def _falls(lives: Lives, fit: Fitted) -> list[float]:
    """Return how far the profile likelihood lies below its peak at each tested shape."""
    likelihood = WeibullLikelihood(lives)
    heights = [likelihood(shape, likelihood.best_level(shape)) for shape in _TESTED_SHAPES]
    return [fit.log_likelihood - height for height in heights]


def _wear(spells: Spells, inspected: Mask) -> pd.DataFrame:
    """Judge a constant rate as `wear_from_interval` does, by which shapes the interval excludes."""
    timed = spells.of_kinds(~inspected)
    failed = timed.only(timed.failed)
    profile = ShapeProfile(len(spells.names), failed.times(failed.hours), timed.times(timed.hours))
    shape = np.where(profile.failures < 2, np.nan, profile.best())
    scale = profile.longest * (profile.moments(shape).total / profile.failures) ** (1 / shape)
    heights = [profile.log_likelihood(tested) for tested in _TESTED_SHAPES]
    falls = profile.log_likelihood(shape) - heights

    # Failures found at inspections have another likelihood, so those kinds are fitted one by one.
    for kind in np.flatnonzero(inspected):
        lives = _lives(spells, kind)
        fit = _life_fits.weibull(lives)
        shape[kind] = fit.shape
        scale[kind] = fit.scale
        if np.isfinite(fit.shape):
            falls[:, kind] = _falls(lives, fit)

    fitted_failures = spells.total(spells.count * spells.failed * (spells.hours > 0))
    excluded = (falls > DROP) & (fitted_failures >= FEWEST_FOR_A_VERDICT)
    low_excluded, one_excluded, high_excluded = excluded
    verdict = np.select(
        [one_excluded & (shape > 1), one_excluded, low_excluded & high_excluded],
        [Wear.WEAR_OUT, Wear.EARLY_FAILURES, Wear.NOT_REJECTED],
        Wear.TOO_FEW,
    )
    _, fall_at_one, _ = falls
    chance = p_value(np.sqrt(2 * fall_at_one.clip(0)))  # the likelihood-ratio test
    return pd.DataFrame({"verdict": verdict, "shape": shape, "scale": scale, "p_value": chance})


def _exposure(spells: Spells, failures: FloatArray, inspected: Mask) -> FloatArray:
    """Return the hours run; a unit found failed counts up to the expected moment of its failure."""
    hours = spells.total(spells.count * spells.hours)
    for kind in np.flatnonzero(inspected):
        mean_life = _life_fits.exponential(_lives(spells, kind)).scale
        if np.isnan(mean_life):
            hours[kind] /= 2  # no unit was ever seen working, so the middle of the span serves
        else:
            hours[kind] = failures[kind] * mean_life
    return hours


def _odd_units(log: pd.DataFrame, spells: Spells, growth: FloatArray) -> NDArray[np.object_]:
    """Name each kind's unit that has far more failures than its hours explain, or give "".

    Like units share out their kind's failures in proportion to hours^`growth`, so each one's
    number is binomial. The test is at 1 % for all of a kind's units together.
    """
    odd_names = np.full(len(spells.names), "", dtype=object)
    if "unit" not in log:
        return odd_names
    _, first_rows = np.unique(spells.record, return_index=True)
    kind = spells.kind[first_rows]
    unit_names = log["unit"].to_numpy()[first_rows]

    def kind_total(of_units: FloatArray) -> FloatArray:
        return np.bincount(kind, of_units)[kind].astype(float)

    failures = np.bincount(spells.record, spells.count * spells.failed).astype(float)
    hours = np.bincount(spells.record, spells.count * spells.hours).astype(float)
    weight = (hours / kind_total(hours)) ** growth[kind]
    share = weight / kind_total(weight)
    other_failures = kind_total(failures) - failures
    chance_of_so_many = special.betainc(failures, other_failures + 1, share)
    chance_for_any_unit = chance_of_so_many * np.bincount(kind)[kind]

    one_unit_a_row = spells.total(spells.count != 1)[kind] == 0
    testable = one_unit_a_row & (unit_names != "") & (failures >= _FEWEST_FOR_AN_ODD_UNIT)
    odd = np.flatnonzero(testable & (chance_for_any_unit < _ODD_UNIT_SIGNIFICANCE))
    clearest_last = odd[np.argsort(-chance_for_any_unit[odd])]
    for unit in clearest_last:
        odd_names[kind[unit]] = str(unit_names[unit])
    return odd_names


def log_statistics(log: pd.DataFrame) -> pd.DataFrame:
    """Return the table of `trend.log_rates`, with a `Trend` or a `Wear` where that has words."""
    spells = Spells.of(log)
    failures = spells.total(spells.count * spells.failed)
    inspected = spells.total(spells.failed & (spells.hours_from < spells.hours)) > 0
    ordered = spells.total(np.isnan(spells.age) | (spells.count != 1)) == 0
    dated = spells.of_kinds(ordered)
    undated = spells.of_kinds(~ordered & ~inspected)
    hours = _exposure(spells, failures, inspected)

    with np.errstate(all="ignore"):
        records = Records.of(dated)
        laplace = _trend_tests.laplace(dated, records)
        lewis_robinson = _trend_tests.lewis_robinson(dated, laplace)
        laplace_in_rows = _trend_tests.laplace_in_row_order(undated)
        trend = direction(laplace)
        changing = np.isin(trend, CHANGING)

        process = _trend_tests.power_law(dated, records)
        process.loc[np.isnan(laplace)] = np.nan
        follows_process = changing & process["shape"].notna()
        wear = _wear(spells, inspected)
        odd_units = _odd_units(log, spells, growth=np.where(follows_process, process["shape"], 1))

    low, high = special.gammaincinv(process["rate_shape"].to_numpy(), [[0.025], [0.975]])
    jeffreys_shape = failures + 0.5
    columns = {
        "failures": failures.round().astype(np.int64),
        "hours": hours,
        "laplace": laplace,
        "p_value": p_value(laplace),
        "trend": trend,
        "shape": process["shape"],
        "current_mtbf": process["current_mtbf"],
        "current_low": process["rate_hours"] / high,
        "current_high": process["rate_hours"] / low,
        "age": process["age"],
        "lewis_robinson": lewis_robinson,
        "lewis_robinson_p": p_value(lewis_robinson),
        "row_trend": direction(laplace_in_rows),
        "wear": np.where(changing, Wear.NOT_JUDGED, wear["verdict"]),
        "weibull_shape": wear["shape"],
        "weibull_scale": wear["scale"],
        "weibull_p_value": wear["p_value"],
        "rate_shape": process["rate_shape"].where(follows_process, jeffreys_shape),
        "rate_hours": process["rate_hours"].where(follows_process, hours),
        "odd_unit": odd_units,
    }
    return pd.DataFrame(columns).set_axis(spells.names)
