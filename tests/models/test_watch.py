import math
from dataclasses import replace
from itertools import product

import mpmath as mp
import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.integrate import quad
from scipy.special import gammainc

from navrel import InputError
from navrel.models.laws import LAWS, make_law
from navrel.models.watch import Approximation, Watch, approximate, best_interval, curvature

WATCH = Watch(0.01, make_law("exponential", 12.5), make_law("exponential", 0.25), 4)


def law(name, mean):
    return make_law(name, mean, {"erlang": 3, "gamma": 0.6}.get(name, 0.8) if LAWS[name] else None)


def test_defaults():
    assert WATCH.survival(25) == approx(0.829187, abs=5e-7)
    assert WATCH.with_fixed_recovery().survival(25) == approx(0.829515, abs=5e-7)
    assert best_interval(replace(WATCH, recovery=make_law("fixed", 0.25))) == approx(
        2.688, abs=5e-4
    )


@pytest.mark.parametrize("name", LAWS)
def test_each_law_has_its_mean(name):
    assert law(name, 12.5).mean() == approx(12.5, rel=1e-12)


@pytest.mark.parametrize("shape", [0.05, 0.3, 1000])
def test_the_truncated_normal_law_is_scipys_far_into_both_tails(shape):
    ours = make_law("truncated_normal", 2, shape)
    theirs = stats.truncnorm(*ours.args, **ours.kwds)
    times = np.linspace(0, ours.kwds["loc"] + 30 * ours.kwds["scale"], 200)
    assert ours.cdf(times) == approx(theirs.cdf(times), rel=1e-11, abs=0)
    assert ours.sf(times) == approx(theirs.sf(times), rel=1e-11, abs=0)


@pytest.mark.parametrize("name", [name for name in LAWS if name != "fixed"] + ["uniform"])
def test_each_law_against_the_papers_own_integrals(name):
    given = stats.uniform(0.5, 2) if name == "uniform" else law(name, 1.5)
    corners = [0.5, 1.5, 2.5, 3.5]

    def period(monitor_density, tau):
        exposed = quad(
            lambda t: -np.expm1(-0.1 * (4 - tau - t)) * monitor_density(t),
            0,
            4 - tau,
            points=corners,
            epsabs=1e-12,
            limit=200,
        )[0]
        return np.exp(-0.1 * tau) * (1 - exposed)

    assert np.exp(Watch(0.1, given, make_law("fixed", 0.25), 4).log_period) == approx(
        period(given.pdf, 0.25), rel=1e-9
    )
    mixed = quad(
        lambda tau: period(lambda t: 0.08 * np.exp(-0.08 * t), tau) * given.pdf(tau),
        0,
        4,
        points=corners,
        epsabs=1e-11,
        limit=200,
    )[0]
    assert np.exp(Watch(0.1, WATCH.monitor, given, 4).log_period) == approx(
        mixed / given.cdf(4), rel=1e-9
    )


def test_a_fixed_monitor_is_exposed_from_its_end_to_the_check():
    watch = Watch(0.1, make_law("fixed", 3), make_law("fixed", 0.25), 4)
    assert watch.survival(3) == approx(np.exp(-0.1 * 3), rel=1e-13)


@pytest.mark.parametrize("rate", [0.08, 0.08 + 1e-12, 1e-12, 30])
def test_equal_rates_and_rare_accidents_against_high_precision(rate):
    with mp.workdps(50):

        def period(tau):
            saved = mp.quad(lambda s: mp.exp((rate - mp.mpf(0.08)) * s), [0, 4 - tau])
            return mp.exp(-4 * mp.mpf(rate)) * (1 + rate * saved)

        exact = period(0) * period(mp.mpf(0.25)) ** 2
        watch = replace(WATCH, emergency_rate=rate, recovery=make_law("fixed", 0.25))
        assert watch.accident(3) == approx(float(1 - exact), rel=1e-11, abs=0)
        assert watch.survival(3) == approx(float(exact), rel=1e-11, abs=0)


def test_curvature_against_second_differences():
    shapes = set()
    for name, rate in product(
        ["exponential", "rayleigh", "gamma", "lognormal", "truncated_normal"], (0.01, 0.12, 0.9)
    ):
        monitor = law(name, 6)
        taus = 4 - np.geomspace(1e-3, 4, 30)[::-1]
        p = np.exp(
            [Watch(rate, monitor, make_law("fixed", max(tau, 0)), 4).log_period for tau in taus]
        )
        bends = set(np.sign(np.diff(np.diff(p) / np.diff(taus))))
        shape = float(curvature(rate, monitor, 4))
        shapes.add(str(shape))
        assert bends == {shape} or (np.isnan(shape) and (len(bends) == 2 or name == "gamma"))
    assert shapes == {"1.0", "-1.0", "nan"}
    assert list(curvature(0.08, WATCH.monitor, [4, 2e4])) == [0, 0]  # e^-1600 underflows


def test_bounds_hold_in_random_cases():
    rng = np.random.default_rng(0)
    for _ in range(150):
        monitor, recovery = (
            law(str(rng.choice(list(LAWS))), 10 ** rng.uniform(*span))
            for span in ((-0.5, 2), (-2, 0.3))
        )
        watch = Watch(10 ** rng.uniform(-4, 0), monitor, recovery, 4)
        a = approximate(watch)
        assert abs(np.exp(watch.with_fixed_recovery().log_period) - a.period) <= a.delta1 + 1e-14
        assert abs(np.exp(watch.log_period) - a.period) <= a.delta2_amended + 1e-14
        assert abs(np.exp(watch.log_period) - a.period) <= a.delta2_longest + 1e-14
        error = abs(watch.survival(9) - a.survival(9))
        assert error <= a.bound(a.delta2_longest, 9) + 1e-14


def test_the_bound_over_a_voyage_is_the_papers_and_survives_extremes():
    a = approximate(WATCH)
    failed, sound = 1 - np.exp(-0.32), np.exp(-0.32)
    terms = max(sound * (1 - np.exp(-0.04)), failed) + max(sound * (1 - np.exp(-0.04)), sound)
    assert a.delta2_longest == approx(0.01 * WATCH.mean_recovery * terms)
    printed = ((a.period + a.delta1) ** 24 - a.period**24) * a.first_period
    assert a.bound(a.delta1, 25) == approx(printed, rel=1e-9)
    assert a.bound(a.delta1, 1) == 0
    assert Approximation(1, 1e-9, 0, 0, 0).bound(1, 100_000) == approx(1.0001, rel=1e-6)
    assert Approximation(1, -0.1, 0, 0, 0).bound(0.3, 3) == approx(0.4**2 - 0.1**2)


def test_two_recoveries_of_one_mean_fall_on_either_side_of_the_fixed_one():
    """By the slope of Eq. 1, P(τ) = P(0) − ∫ λ e^(−λt) S(τ₀ − t) dt, and plain quadrature."""
    scale = 4 / math.gamma(4 / 3)

    def slope(t):
        return 0.3 * math.exp(-0.3 * t - ((4 - t) / scale) ** 3)

    def gap(stages, mean):
        def outlasting(t):
            return 1 - gammainc(stages, stages * t / mean) / gammainc(stages, stages * 4 / mean)

        assert quad(outlasting, 0, 4, points=[0.8])[0] == approx(0.8, abs=1e-9)
        lost = quad(lambda t: slope(t) * outlasting(t), 0, 4, points=[0.8])[0]
        return quad(slope, 0, 0.8)[0] - lost

    for stages, mean, quoted in ((100, 0.8, -2.14e-5), (1, 0.8331584482, 7.60e-4)):
        watch = Watch(0.3, make_law("weibull", 4, 3), make_law("erlang", mean, stages), 4)
        ours = np.exp(watch.log_period) - np.exp(watch.with_fixed_recovery().log_period)
        assert ours == approx(gap(stages, mean), rel=1e-5)
        assert ours == approx(quoted, rel=2e-3)


def test_a_weibull_monitor_that_fails_early_makes_the_period_concave():
    monitor = make_law("weibull", 1, 0.5)  # β = √2, so at λ = 0.5 the limit on τ₀ is 2
    taus = np.linspace(0, 1.9, 9)
    p = [np.exp(Watch(0.5, monitor, make_law("fixed", tau), 1.99).log_period) for tau in taus]
    assert (np.diff(p, 2) < 0).all()
    assert curvature(0.5, monitor, [1.99, 2.01]) == approx([-1, np.nan], nan_ok=True)


def test_a_long_tailed_monitor_still_has_a_best_interval():
    watch = Watch(0.01, make_law("lognormal", 12.5, 1), make_law("fixed", 4), 4)
    best = best_interval(watch)
    rates = [
        replace(watch, check_interval=best * factor).accident_rate() for factor in (0.99, 1, 1.01)
    ]
    assert 4 < best < 20
    assert rates[1] < min(rates[0], rates[2])


def test_refusals():
    for arguments, message in [
        (("cauchy", 1), "monitor_law must be one of"),
        (("weibull", 1), "monitor_shape is missing"),
        (("erlang", 1, 2.5), "whole number of stages"),
        (("exponential", 1, 2), "has no shape"),
    ]:
        with pytest.raises(InputError, match=message):
            make_law(*arguments, role="monitor")
    with pytest.raises(InputError, match="longer than check_interval"):
        replace(WATCH, recovery=make_law("fixed", 5))
    with pytest.raises(InputError, match="negative times"):
        replace(WATCH, monitor=stats.norm(1, 1))
