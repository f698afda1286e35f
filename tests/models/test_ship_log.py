"""Logged rates in an equipment list: estimates, their range, and the doubts that they raise."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import special

from navrel import InputError
from navrel.models import ship
from navrel.models.trend import log_rates


def fitted(log, names="A", **columns):
    given = {"equipment": list(names), "mtbf_hours": np.nan, "units": 1, "required": 1} | columns
    return ship.with_log(pd.DataFrame(given), log, cautious=False)


def spells(name, hours, failed=True):
    return pd.DataFrame({"equipment": name, "hours": np.asarray(hours, float), "failed": failed})


def process(shape):
    """Return 30 failures of one unit, at the ages where a power law expects them."""
    ages = 10_000 * (np.arange(1, 31) / 30) ** (1 / shape)
    return spells("a", np.diff(ages, prepend=0)).assign(age=ages)


def test_a_kind_without_failures_gets_half_a_failure_or_its_bound():
    log = spells("a", [2000, 3000], failed=False)
    assert fitted(log).mtbf_hours[0] == 10_000
    bound = ship.with_log(pd.DataFrame({"equipment": ["A"], "mtbf_hours": np.nan}), log)
    assert bound.mtbf_hours[0] == approx(5000 / np.log(20))
    assert bound.source[0] == "log: no failures, lower bound"


def test_rows_that_stand_for_many_units_count_in_full():
    log = spells("a", [100, 1000], [True, False]).assign(count=[2, 10])
    assert fitted(log).mtbf_hours[0] == 5100


@pytest.mark.parametrize("failures", [0, 4])
def test_the_range_of_one_logged_rate_is_jeffreys_interval(failures):
    log = spells("a", [2000] * 5, np.arange(5) < failures)
    bridge = fitted(log, "ABC", mtbf_hours=[np.nan, 900, 5000], backs_up=["", "A", ""])
    spread = ship.reliability_range(bridge, 720)
    rates = special.chdtri(2 * failures + 1, [0.025, 0.975]) / 20_000
    ends = (1 - np.expm1(-720 * rates) * np.expm1(-0.8)) * np.exp(-720 / 5000)
    assert [spread.low, spread.high] == approx(ends, abs=1.5e-3)
    # A's function is the weaker where its rate passes the one that makes the two equal.
    level = -np.log1p(-np.expm1(-720 / 5000) / np.expm1(-0.8)) / 720
    weaker = special.gammaincc(failures + 0.5, 10_000 * level)
    assert spread.weakest.to_dict() == approx({"A": weaker, "C": 1 - weaker}, abs=5e-3)


def test_rates_in_series_are_drawn_apart_and_add_up_to_one_gamma_law():
    log = pd.concat([spells(name, [2000] * 5, np.arange(5) < 2) for name in "abcd"])
    spread = ship.reliability_range(fitted(log, "ABCD"), 720)
    ends = np.exp(-720 * special.gammaincinv(10, [0.975, 0.025]) / 10_000)
    assert [spread.low, spread.high] == approx(ends, abs=2e-3)


def test_stated_mtbfs_have_no_range_and_stay_as_they_are():
    bridge = fitted(process(3), mtbf_hours=720.0)
    assert ship.reliability_range(bridge, 720)[:2] == approx([1 / np.e] * 2)
    assert [doubt.matter for doubt in ship.doubts(bridge, process(3), 720)] == ["trend not used"]


@pytest.mark.parametrize(("shape", "matter"), [(3, "worsening"), (0.4, "improving")])
def test_a_trend_gives_todays_rate_and_the_answers_without_it(shape, matter):
    log = process(shape)
    bridge, fit = fitted(log), log_rates(log)["shape"].iloc[0]
    assert bridge.mtbf_hours[0] == approx(10_000 / (30 * fit))
    spread = ship.reliability_range(bridge, 200)
    assert spread.low < ship.reliability(bridge, 200) < spread.high
    assert not spread.low < np.exp(-0.6) < spread.high
    (doubt,) = ship.doubts(bridge, log, 200)
    assert doubt.matter == matter
    expected = {"average": np.exp(-0.6), "continued": np.exp(-30 * (1.02**fit - 1))}
    assert doubt.chances == approx(expected)


@pytest.mark.parametrize(("shape", "matter"), [(3, "wear-out"), (0.5, "early failures")])
def test_ageing_gives_the_answer_for_new_and_old_units(shape, matter):
    log = spells("a", 5000 * (-np.log(np.arange(0.5, 40) / 40)) ** (1 / shape))
    bridge, law = fitted(log), log_rates(log).iloc[0]
    (doubt,) = ship.doubts(bridge, log, 720)
    share, k = 720 / law.weibull_scale, law.weibull_shape
    assert doubt.matter == matter
    assert doubt.chances == approx(
        {"new": np.exp(-(share**k)), "old": np.exp(1 - (1 + share) ** k)}
    )
    flattered = "old" if shape > 1 else "new"
    assert flattered in doubt.wording.partition("too optimistic for")[2].partition(":")[0]
    assert doubt.chances[flattered] < ship.reliability(bridge, 720)


def test_a_unit_with_far_more_than_its_share_of_failures_is_named():
    def pair(failures):  # equal hours, so that all fall on one of the two with a chance of 2 / 2ⁿ
        hours, units = [*[100] * failures, 100 * failures], [*["port"] * failures, "starboard"]
        return spells("a", hours, np.arange(failures + 1) < failures).assign(unit=units)

    assert [log_rates(pair(n)).odd_unit["a"] for n in (7, 8)] == ["", "port"]
    assert "unlike units" in [each.matter for each in ship.doubts(fitted(pair(8)), pair(8), 720)]


def test_like_units_are_seldom_called_unlike():
    rng, kinds = np.random.default_rng(1), 1000
    ends = rng.uniform(1, 9, 3 * kinds)
    record = np.repeat(np.arange(ends.size), rng.poisson(ends) + 1)
    cuts = pd.Series(rng.exponential(size=record.size))
    hours = ends[record] * cuts / cuts.groupby(record).transform("sum")
    log = spells(record // 3, hours, np.diff(record, append=-1) == 0).assign(unit=record % 3 + 1)
    assert (log_rates(log).odd_unit != "").mean() <= 0.01


def test_a_name_that_the_log_lacks_is_refused_with_the_names_that_it_has():
    with pytest.raises(InputError, match="names must agree, and the log has 'Radar', 'AIS'"):
        fitted(spells(["AIS", "Radar"], [10, 20]), ["Radars"])
