import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import minimize, minimize_scalar

from navrel.models.life import exponential_verdict, fit_exponential, fit_weibull, rate_interval

NIST = np.array([54, 187, 216, 240, 244, 335, 361, 373, 375, 386, *[500] * 10]), np.arange(20) < 10


def log_likelihood(shape, scale, hours, failed):
    law = stats.weibull_min(shape, scale=scale)
    return law.logpdf(hours[failed]).sum() + law.logsf(hours[~failed]).sum()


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
        assert exponential_verdict(fit, sum(failed)) == "too few to tell"


def test_rate_interval_leaves_each_poisson_tail():
    low, high = rate_interval(8, 100)
    assert (stats.poisson.sf(7, 100 * low), stats.poisson.cdf(8, 100 * high)) == approx(
        (0.025, 0.025)
    )


@pytest.mark.parametrize(
    ("shape", "verdict"),
    [(0.6, "rejected: early failures"), (1, "holds"), (2, "rejected: wear-out")],
)
def test_known_parameters_are_recovered(shape, verdict):
    lives = 1000 * np.random.default_rng(1).weibull(shape, 5000)
    fit = fit_weibull(np.minimum(lives, 800), lives < 800)
    assert (fit.shape, fit.scale) == approx((shape, 1000), rel=0.07)
    assert exponential_verdict(fit, int(np.sum(lives < 800))) == verdict
