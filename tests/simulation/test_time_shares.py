"""A simulated share of time stays between 0 and 1, and keeps an honest interval at either end."""

import numpy as np
import pytest

from navrel.models.standby import Standby
from navrel.simulation import simulate_standby
from navrel.simulation.estimates import TimeShare


@pytest.mark.parametrize("common_cause", [0, 1])
def test_a_system_that_is_nearly_always_down_raises_no_false_alarm(common_cause):
    system = Standby(0.45, backups=0, repair_rate=1e-9, common_cause=common_cause)
    outages = [simulate_standby(system, samples=200, seed=seed)[1] for seed in range(100)]
    exact = 0.45 / (0.45 + 1e-9)
    assert all(each.low < each.value < each.high <= 1 for each in outages)
    assert 88 <= sum(bool(each.covers(exact)) for each in outages) < 100


@pytest.mark.parametrize("inside", [[0.0, 0.0, 0.5], [1.0, 1.0, 0.5]])
def test_a_wide_interval_ends_at_0_and_1(inside):
    share = TimeShare()
    share.add(np.array(inside), np.ones(3))
    estimate = share.estimate()
    assert estimate.value == pytest.approx(np.mean(inside))
    assert 0 <= estimate.low < estimate.value < estimate.high <= 1
