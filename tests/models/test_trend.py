"""Trend tests and the power-law process, against formulas, optimisers and simulation."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import minimize

from navrel import InputError
from navrel.models.life import fit_weibull
from navrel.models.trend import log_rates
from navrel.simulation import simulate_logs

AGES = np.array([900.0, 1700, 2100, 2450, 2600, 2750, 2810, 2900])


def record(ages, end=None, unit="", equipment="pump"):
    age = np.append(ages, [] if end is None else end)
    hours, failed = np.diff(age, prepend=0), np.arange(age.size) < len(ages)
    columns = {"hours": hours, "failed": failed, "unit": unit, "age": age}
    return pd.DataFrame({"equipment": equipment, **columns})


def test_one_unit_watched_to_a_set_time():
    found = log_rates(record(AGES, 3000)).loc["pump"]
    laplace, shape = (AGES.mean() / 3000 - 0.5) * math.sqrt(96), 8 / np.log(3000 / AGES).sum()
    gaps = np.diff(AGES, prepend=0)
    assert (found.failures, found.hours, found.age, found.trend) == (8, 3000, 3000, "worsening")
    assert (found.laplace, found["shape"]) == approx((laplace, shape), rel=1e-12)
    assert found.p_value == approx(math.erfc(laplace / math.sqrt(2)))
    assert found.current_mtbf == approx(3000 / (8 * shape))
    assert found.lewis_robinson == approx(laplace * gaps.mean() / gaps.std(ddof=1))
    assert found.wear == "not judged: trend"
    assert found.rate_hours / found.rate_shape == approx(found.current_mtbf, rel=0.1)


def test_a_failure_that_ends_the_record_is_not_evidence():
    found = log_rates(record(AGES)).loc["pump"]
    assert found.laplace == approx((AGES[:-1].mean() / 2900 - 0.5) * math.sqrt(84))
    assert found["shape"] == approx(8 / np.log(2900 / AGES).sum())
    assert log_rates(record(3000 - AGES[::-1], 3000)).trend["pump"] == "improving"
    assert log_rates(record(AGES[:3])).trend["pump"] == "untested"
    single = pd.concat([record([age], unit=str(age)) for age in AGES])
    assert log_rates(single).trend["pump"] == "untested"


def test_several_units_share_one_process_and_other_kinds_stay_apart():
    other = np.array([700.0, 1100, 1300])
    parts = record(AGES, 3000, "a"), record(other, 1500, "b"), record([], 800, "c")
    log = pd.concat([*parts, record(other, 9000, "a", "fan")]).sample(frac=1, random_state=1)
    found = log_rates(log).loc["pump"]
    spread = math.sqrt((8 * 3000**2 + 3 * 1500**2) / 12)
    assert found.laplace == approx(((AGES - 1500).sum() + (other - 750).sum()) / spread)
    ages, ends = np.append(AGES, other) / 3000, np.array([3000, 1500, 800]) / 3000

    def misfit(x):
        level, shape = np.exp(x)
        return level * np.sum(ends**shape) - np.log(level * shape * ages ** (shape - 1)).sum()

    level, shape = np.exp(minimize(misfit, [1, 0]).x)
    assert (found["shape"], found.current_mtbf) == approx((shape, 3000 / (level * shape)), rel=1e-4)


def test_rows_of_unknown_order_can_hint_at_a_trend_but_a_sorted_list_cannot():
    hours = np.random.default_rng(1).exponential(np.geomspace(3000, 30, 40))
    lists = {"as kept": hours, "sorted": np.sort(hours), "reversed": np.sort(hours)[::-1]}
    log = pd.DataFrame(lists).melt(var_name="equipment", value_name="hours").assign(failed=True)
    rates = log_rates(log)
    assert rates.row_trend.tolist() == ["worsening", "", ""]
    assert set(rates.trend) == {"untested"}
    assert rates.rate_shape.tolist() == [40.5] * 3
    assert rates.rate_hours.tolist() == approx([hours.sum()] * 3)


def test_verdicts_for_all_kinds_at_once_are_those_of_the_single_fits():
    rng = np.random.default_rng(2)
    kind = np.repeat(np.arange(30), rng.integers(1, 45, 30))
    lives = (100 * rng.weibull(rng.choice([0.5, 1, 1, 2.5], 30)[kind])).round()
    log = pd.DataFrame({"equipment": kind, "hours": lives.clip(0, 150), "failed": lives < 150})
    log["count"] = rng.integers(1, 3, len(log))
    log["hours_from"] = (log.hours * 0.7).where(log.failed & (kind < 3))
    rates = log_rates(log)
    for name, rows in log.groupby("equipment"):
        fit = fit_weibull(rows.hours, rows.failed, rows["count"], rows.hours_from)
        verdicts = {
            "too few to tell": rows["count"] @ (rows.failed & (rows.hours > 0)) < 5,
            "rejected: wear-out": fit.shape_low > 1,
            "rejected: early failures": fit.shape_high < 1,
            "not rejected": fit.shape_low >= 0.5 and fit.shape_high <= 2,
        }
        assert rates.wear[name] == next(filter(verdicts.get, verdicts), "too few to tell")
        found = rates.weibull_shape[name], rates.weibull_scale[name]
        assert found == approx((fit.shape, fit.scale), rel=1e-9, nan_ok=True)
    assert rates.wear.nunique() == 4


def test_a_log_without_its_columns_is_refused():
    with pytest.raises(InputError, match="no column failed"):
        log_rates(record(AGES).drop(columns="failed"))


def findings(log, growth=1):
    rates = log_rates(log)
    today = rates.hours ** (1 - growth) / growth
    return {
        "trend": rates.trend != "none",
        "worsening": rates.trend == "worsening",
        "robust": rates.lewis_robinson_p < 0.05,
        "shape": rates.weibull_p_value < 0.05,
        "covered": (rates.current_low < today) & (today < rates.current_high),
    }


@pytest.mark.parametrize(("failures", "shape_alarms"), [(5, (0.09, 0.12)), (40, (0.04, 0.07))])
def test_false_alarms_at_a_constant_rate(failures, shape_alarms):
    found = simulate_logs(findings, failures, samples=4000, seed=1)
    # The exact level of Laplace's test: its sum of uniform times has Irwin and Hall's law.
    n = failures - 1
    edge = n / 2 - 1.959964 * math.sqrt(n / 12)
    terms = [(-1) ** k * math.comb(n, k) * (edge - k) ** n for k in range(int(edge) + 1)]
    exact = 2 * sum(terms) / math.factorial(n)
    assert exact == approx(0.05, abs=0.003)
    assert found["trend"].covers(exact, 1.5)
    assert shape_alarms[0] < found["shape"].value < shape_alarms[1]


@pytest.mark.parametrize("failures", [5, 20])
def test_todays_interval_covers_a_worsening_unit(failures):
    found = simulate_logs(lambda log: findings(log, 3), failures, growth=3, samples=3000, seed=2)
    assert 0.94 < found["covered"].value < 0.975
    assert failures < 20 or found["worsening"].value > 0.98


def test_todays_interval_covers_a_fleet_watched_to_set_times():
    rng, ends = np.random.default_rng(3), np.tile([1.0, 0.7, 0.4], 2000)
    unit = np.repeat(np.arange(ends.size), rng.poisson(12 * ends**2))
    ages = np.append(ends[unit] * np.sqrt(rng.random(unit.size)), ends)
    log = pd.DataFrame({"unit": np.append(unit, np.arange(ends.size)), "age": ages})
    log = log.assign(equipment=log.unit // 3, failed=log.index < unit.size).sort_values("age")
    rates = log_rates(log.assign(hours=log.groupby("unit").age.diff().fillna(log.age)))
    assert ((rates.current_low < 1 / 24) & (rates.current_high > 1 / 24)).mean() == approx(
        0.955, abs=0.015
    )


def test_scattered_spells_deceive_laplace_but_not_lewis_and_robinson():
    found = simulate_logs(findings, 30, shape=0.6, samples=1500, seed=4)
    assert found["trend"].value > 0.15
    assert found["robust"].value < 0.06
