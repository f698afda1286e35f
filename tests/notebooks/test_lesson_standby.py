"""What the study of standby concludes, at its defaults and away from them."""

import numpy as np
import pytest
from pytest import approx

from navrel.models.standby import Standby
from support.lessons import concluded


def run(**parameters):
    return concluded("standby", **parameters)


def test_another_backup_is_judged_with_and_without_a_common_cause():
    result = run()
    first = result["text"].split("\n")[0]
    assert "33 years on average if 0 % of the failures" in first
    assert "14.3 years if 10 % do" in first
    assert "β = 0, one more back-up gives 307 years" in result["text"]
    assert "half the failure rate, which gives 34.5 years" in result["text"]
    assert result["even"].longest_life.tolist() == approx([np.inf, 1 / 0.045])


def test_two_backups_with_a_common_cause_against_first_step_equations():
    own, shared, repair = 0.9 * 0.45, 0.1 * 0.45, 12
    leaving = [
        [3 * own + shared, -3 * own, 0],
        [-repair, 2 * own + shared + repair, -2 * own],
        [0, -repair, own + shared + repair],
    ]
    expected = np.linalg.solve(leaving, np.ones(3))[0]
    assert run()["options"].mean_life_common_cause["one more back-up"] == approx(expected)


def test_with_three_hot_spares_keeping_them_cold_beats_a_fourth_over_the_range_drawn():
    result = run(backups=3)
    cold = result["relative"]["spares kept cold"]
    assert cold.min() > 1
    fast = result["mean_lives"](Standby(1, backups=3, dormancy=1, repair_rate=1e6))
    # With fast repair, cold spares multiply the life by 4!, and a fourth by μ/5λ.
    assert fast["spares kept cold"] / fast["as it is"] == approx(24, rel=1e-4)
    assert fast["one more back-up"] / fast["as it is"] == approx(1e6 / 5, rel=1e-4)


@pytest.mark.parametrize(
    ("parameters", "said"),
    [
        ({"repair_rate": 0}, "down for 100 % of the time"),
        ({"backups": 0}, "lasts 2.22 years"),
        ({"switch_success": 0}, "β = 0, one more back-up gives 2.22 years"),
        ({"switch_success": 0.95}, "takes over 95 % of the time"),
        ({"common_cause": 0.05}, "and 33 years if 0 % do"),
        ({"failure_rate": 0}, "with probability 100 %"),
    ],
)
def test_other_settings(parameters, said):
    text = run(**parameters)["text"]
    assert said in text
    assert "undefined" not in text
    assert text.count("\n") < 6
