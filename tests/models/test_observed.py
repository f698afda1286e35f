"""Rates measured from watches, against hand computation, SciPy's laws and simulated watches."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from navrel import InputError
from navrel.models.observed import Observation
from navrel.models.queue import Channel, state_probabilities, throughput
from navrel.simulation import Estimate, simulate_observation
from support.helpers import EXAMPLES

DAY = {
    "hours": 12,
    "requests": 480,
    "served": 331,
    "busy_hours": 2.1,
    "failed_hours": 1.6,
    "busy_failures": 10,
    "idle_failures": 9,
}
RIVER = Channel(40, 160, 12, 5, 1)


def test_a_day_on_the_simulator():
    observed = Observation(DAY)
    by_hand = [480 / 12, 331 / 2.1, 19 / 1.6, 10 / 2.1, 9 / 8.3]
    assert list(observed.rates().estimate) == approx(by_hand)
    assert observed.throughput() == approx(0.675756, abs=1e-6)
    assert observed.throughput_range() == approx((0.593, 0.729), abs=1e-3)
    assert np.mean(observed.throughput_draws() < 0.7) == approx(0.81, abs=0.006)
    ends = stats.chi2.ppf([0.025, 0.975], 2 * 10 + 1) / (2 * 2.1)
    assert list(observed.rates().loc["failure", ["low", "high"]]) == approx(ends)


def test_rows_are_pooled_and_other_traffic_is_predicted():
    halves = pd.DataFrame([DAY, DAY]) / 2
    assert Observation(halves).throughput() == approx(Observation(DAY).throughput())
    quiet = Observation(DAY, arrival=0)
    assert quiet.throughput() == approx(331 / 341 * 11.875 / (11.875 + 9 / 8.3))
    assert "arrival" not in quiet.doubt_shares()


def test_a_rate_with_no_events_has_a_range():
    calm = Observation(DAY | {"failed_hours": 0, "busy_failures": 0, "idle_failures": 0})
    rates = calm.rates()
    assert list(rates.loc["failure", ["estimate", "low", "high"]]) == approx(
        [0, 0, 2.5119 / 2.1], 1e-4
    )
    assert list(rates.loc["recovery", ["low", "high"]]) == [0, np.inf]
    low, high = calm.throughput_range()
    assert low < calm.throughput() <= high
    assert calm.throughput() == approx(331 / 2.1 / (331 / 2.1 + 40))


@pytest.mark.parametrize("served", [0, 290, 331, 400, 470])
def test_the_idle_test_is_binomial(served):
    law = stats.binom(480, 8.3 / 12)
    tails = law.cdf(served + 10), law.sf(served + 9)
    assert Observation(DAY | {"served": served}).idle_test().p_value == approx(2 * min(tails))


def test_the_hours_needed_give_the_margin():
    factor = Observation(DAY).hours_needed(0.02) / 12
    low, high = Observation(
        {name: factor * value for name, value in DAY.items()}
    ).throughput_range()
    assert (high - low) / 2 == approx(0.02, rel=0.08)
    assert Observation(DAY).hours_needed(0.2) == 12


def test_the_greatest_doubt_is_that_of_the_delta_method():
    rates = Observation(DAY).rates()
    variances = {}
    for name, row in rates.iterrows():
        moved = rates.estimate.to_dict() | {name: row.estimate * 1.001}
        slope = (throughput(Channel(**moved)) - Observation(DAY).throughput()) / 0.001
        variances[name] = slope**2 / row.events
    expected = pd.Series(variances) / sum(variances.values())
    assert Observation(DAY).doubt_shares().to_dict() == approx(expected.to_dict(), abs=0.03)


def test_simulated_watches_spend_their_time_as_the_model_says():
    total = simulate_observation(RIVER, 20, watches=400, seed=2).sum()
    _, busy, failed = state_probabilities(RIVER)
    assert total.served / total.requests == approx(throughput(RIVER), rel=0.01)
    assert total.busy_hours / total.hours == approx(busy, rel=0.01)
    assert total.failed_hours / total.hours == approx(failed, rel=0.03)


def test_the_range_covers_and_the_test_tells_bursts_from_chance():
    def observations(burst):
        played = simulate_observation(RIVER, 12, watches=600, seed=3, burst=burst)
        assert played.requests.sum() / played.hours.sum() == approx(40, rel=0.01)
        return [Observation(row) for row in played.to_dict("records")]

    at_random = observations(1)
    ranges = [each.throughput_range(1000, seed) for seed, each in enumerate(at_random)]
    assert Estimate.of_share([low < throughput(RIVER) < high for low, high in ranges]).covers(0.95)
    assert Estimate.of_share([each.idle_test().p_value < 0.05 for each in at_random]).covers(0.045)
    assert np.mean([each.idle_test().p_value < 0.05 for each in observations(1.5)]) > 0.95


def test_the_example_is_the_simulation_that_it_claims_to_be():
    played = simulate_observation(RIVER, 4, watches=8, seed=1).round(2)
    pd.testing.assert_frame_equal(
        pd.read_csv(EXAMPLES / "watches.csv", index_col=0).reset_index(drop=True), played
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"busy_hours": 0}, "no busy time"),
        ({"busy_hours": 10.4}, "no idle time"),
        ({"failed_hours": 0}, "failures and failed_hours"),
        ({"served": 475}, "more than the requests"),
        ({"requests": -1}, "requests must be"),
    ],
)
def test_what_cannot_be_measured_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        Observation(DAY | change)
