import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import minimize, minimize_scalar

from navrel import InputError
from navrel.models.life import fit_exponential, fit_weibull, rate_interval
from navrel.models.lives import failed_share, sort_lives

NIST = np.array([54, 187, 216, 240, 244, 335, 361, 373, 375, 386, *[500] * 10]), np.arange(20) < 10


def log_likelihood(shape, scale, hours, failed):
    law, given = stats.weibull_min, {"c": shape, "scale": scale}
    return law.logpdf(hours[failed], **given).sum() + law.logsf(hours[~failed], **given).sum()


@pytest.mark.parametrize("unit", [1, 1e-9, 1e9])
def test_nist_example(unit):
    # NIST/SEMATECH e-Handbook of Statistical Methods, section 8.4.1.3.
    fit = fit_weibull(NIST[0] * unit, NIST[1])
    assert (round(fit.shape, 4), round(fit.scale / unit, 3)) == (1.7208, 606.528)


def test_intervals_end_where_the_profile_likelihood_has_fallen():
    fit = fit_weibull(*NIST)
    floor = fit.log_likelihood - stats.chi2.ppf(0.95, 1) / 2
    for shape in (fit.shape_low, fit.shape_high):
        assert -minimize_scalar(
            lambda s, k=shape: -log_likelihood(k, s, *NIST), bounds=(100, 5000)
        ).fun == approx(floor)
    for scale in (fit.scale_low, fit.scale_high):
        assert -minimize_scalar(
            lambda k, s=scale: -log_likelihood(k, s, *NIST), bounds=(0.1, 9)
        ).fun == approx(floor)


@pytest.mark.parametrize(
    ("failures", "running"),
    [
        ([10, 20], [1e5] * 5000),
        ([100] * 3, [101] * 2000),
        ([1000, 1000, 1001], []),
        ([1e-3, 1e9], [5]),
        ([5, 5, 9, 9], [0, 9, 9]),
    ],
)
@pytest.mark.filterwarnings("ignore:overflow")  # in the rival's search
def test_the_maximum_is_reached_under_heavy_censoring_and_ties(failures, running):
    hours = np.array(failures + running, dtype=float)
    failed = np.arange(hours.size) < len(failures)
    fit = fit_weibull(hours, failed)
    assert fit.log_likelihood == approx(log_likelihood(fit.shape, fit.scale, hours, failed))
    rival = minimize(
        lambda x: -log_likelihood(*np.exp(x), hours, failed),
        np.log([fit.shape, fit.scale]),
        method="Nelder-Mead",
    )
    assert -rival.fun <= fit.log_likelihood + 1e-7
    assert fit.shape_low < fit.shape < fit.shape_high


def test_too_little_data_gives_a_bound_and_says_so():
    none = fit_exponential([400, 600], [False, False])
    assert math.isnan(none.scale)
    assert math.exp(-1000 / none.scale_low) == approx(0.05)
    assert "no failures" in none.note
    assert "one failure" in fit_exponential([400, 600], [True, False]).note
    for hours, failed in (([4, 6], [1, 0]), ([5, 5, 3], [1, 1, 0]), ([0, 5, 7], [1, 1, 0])):
        fit = fit_weibull(hours, failed)
        assert math.isnan(fit.shape)
        assert fit.note


def test_rate_interval_leaves_each_poisson_tail():
    low, high = rate_interval(8, 100)
    assert (stats.poisson.sf(7, 100 * low), stats.poisson.cdf(8, 100 * high)) == approx(
        (0.025, 0.025)
    )


@pytest.mark.parametrize("shape", [0.6, 1, 2])
def test_known_parameters_are_recovered(shape):
    lives = 1000 * np.random.default_rng(1).weibull(shape, 5000)
    fit = fit_weibull(np.minimum(lives, 800), lives < 800)
    assert (fit.shape, fit.scale) == approx((shape, 1000), rel=0.07)
    assert fit.shape_low < shape < fit.shape_high


def inspected(seed, shape, size=40):
    """Return hours, failed, count and hours_from of units of which most are seen only at times."""
    rng = np.random.default_rng(seed)
    lives, every = 100 * rng.weibull(shape, size), rng.choice([0, 30, 45], size)
    sound = lives // np.maximum(every, 1e-9) * every
    failed, between = lives < 130, (lives < 130) & (every > 0)
    hours = np.where(between, sound + every, np.minimum(lives, 130))
    return hours, failed, rng.integers(1, 4, size), np.where(between, sound, np.nan)


def inspected_likelihood(shape, scale, hours, failed, count, hours_from):
    def lasting(t):
        return np.exp(-((t / scale) ** shape))

    density = shape / scale * (hours / scale) ** (shape - 1) * lasting(hours)
    found = np.where(np.isnan(hours_from), density, lasting(hours_from) - lasting(hours))
    return count @ np.log(np.where(failed, found, lasting(hours)))


@pytest.mark.parametrize("shape", [0.5, 1, 4])
def test_failures_found_at_inspections_against_a_general_optimiser(shape):
    log = inspected(1, shape)
    fit, flat = fit_weibull(*log), fit_exponential(*log)

    def best(height, low, high):
        found = minimize_scalar(lambda x: -height(x), bounds=(low, high))
        return -found.fun

    def at_shape(k):
        return best(lambda s: inspected_likelihood(k, s, *log), 50, 400)

    def at_scale(s):
        return best(lambda k: inspected_likelihood(k, s, *log), 0.2, 6)

    assert fit.log_likelihood == approx(inspected_likelihood(fit.shape, fit.scale, *log))
    assert [at_shape(fit.shape), at_scale(fit.scale)] == approx([fit.log_likelihood] * 2)
    ends = at_shape(fit.shape_low), at_shape(fit.shape_high)
    ends += at_scale(fit.scale_low), at_scale(fit.scale_high)
    assert ends == approx([fit.log_likelihood - 1.920729] * 4)
    assert flat.log_likelihood == approx(at_shape(1))
    ends = [inspected_likelihood(1, s, *log) for s in (flat.scale_low, flat.scale_high)]
    assert ends == approx([flat.log_likelihood - 1.920729] * 2)


def test_one_inspection_gives_a_rate_but_no_shape():
    log = [4, 4], [True, False], [8, 17], [0, np.nan]
    assert 1 / fit_exponential(*log).scale == approx(-math.log(17 / 25) / 4)
    assert "no shape" in fit_weibull(*log).note
    all_failed = fit_exponential([4], [True], [8], [0])
    assert math.isnan(all_failed.scale)
    assert (1 - math.exp(-4 / all_failed.scale_high)) ** 8 == approx(0.05)
    fewer_later = [4, 4, 9, 9], [1, 0, 1, 0], [5, 5, 2, 8], [0, np.nan, 0, np.nan]
    assert "no older" in fit_weibull(*fewer_later).note
    with pytest.raises(InputError, match="hours_from must be"):
        fit_weibull([4], [True], hours_from=[5])


def test_a_count_is_so_many_rows():
    hours, failed, count, sound = inspected(2, 2)
    for fit in (fit_exponential, fit_weibull):
        for start in (sound, np.full(sound.size, np.nan)):
            rows = fit(hours.repeat(count), failed.repeat(count), None, start.repeat(count))
            assert vars(fit(hours, failed, count, start)) == approx(vars(rows), nan_ok=True)


def test_a_failure_at_zero_hours_is_left_out_of_the_weibull_fit_and_said():
    fit = fit_weibull(np.append(NIST[0], 0), np.append(NIST[1], True))
    assert round(fit.shape, 4) == 1.7208
    assert "0 hours: left out" in fit.note
    assert math.isnan(fit.aic)


@pytest.mark.parametrize("with_inspections", [False, True])
def test_the_share_failed_is_scipys_kaplan_meier_or_the_most_likely(with_inspections):
    hours, failed, count, sound = inspected(3, 1.5)
    if not with_inspections:
        ages, _, share = failed_share(sort_lives(hours, failed, count, None))
        censored = stats.CensoredData.right_censored(hours.repeat(count), ~failed.repeat(count))
        assert share == approx(stats.ecdf(censored).cdf.evaluate(ages))
        return
    ages, before, after = failed_share(sort_lives(hours, failed, count, sound))
    places, mass = np.append(ages, np.inf), np.append(after - before, 1 - after[-1])
    low = np.where(failed, np.where(np.isnan(sound), hours - 1e-9, sound), hours)
    possible = (places > low[:, None]) & (places <= np.where(failed, hours, np.inf)[:, None])
    # At the maximum, moving mass to any age cannot raise the likelihood.
    assert np.max(count / (possible @ mass) @ possible) == approx(count.sum(), rel=1e-4)


@pytest.mark.parametrize("shape", [0.5, 1, 4])
def test_the_weibull_fit_is_scipys_for_censored_data(shape):
    hours, failed, _, sound = inspected(4, shape)
    between = ~np.isnan(sound)
    censored = stats.CensoredData(
        uncensored=hours[failed & ~between],
        right=hours[~failed],
        interval=np.column_stack([sound, hours])[between],
    )
    their_shape, _, their_scale = stats.weibull_min.fit(censored, floc=0)
    fit = fit_weibull(hours, failed, hours_from=sound)
    assert (fit.shape, fit.scale) == approx((their_shape, their_scale), rel=1e-4)
