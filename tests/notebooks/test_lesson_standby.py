"""What the study of standby concludes, at its defaults and away from them."""

import numpy as np
import pytest
from pytest import approx

from navrel.models.standby import Standby
from support.lessons import concluded

CELLS = ("Study(", "betas =", "def changes_to", "lives =", "mean_life = system")
CELLS += ("def another_backup", "study.conclude(")


def run(**parameters):
    return concluded("standby", CELLS, samples=100, **parameters)


def test_another_backup_is_judged_with_and_without_a_common_cause():
    result = run()
    first = result["text"].split("\n")[0]
    assert "33 years on average if units fail independently, and 14.3 years if 10 %" in first
    assert "307 years, and no other change tried does better" in result["text"]
    assert "21.1 years, but half the failure rate gives 34.5 years" in result["text"]
    assert "more than 22.2 years" in result["text"]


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
    result = concluded("standby", (*CELLS, "ratios ="), samples=100, backups=3)
    cold = result["relative"]["spares kept cold"]
    assert cold.min() > 1
    fast = result["mean_lives"](Standby(1, backups=3, dormancy=1, repair_rate=1e6))
    # With fast repair, cold spares multiply the life by 4!, and a fourth by μ/5λ.
    assert fast["spares kept cold"] / fast["as it is"] == approx(24, rel=1e-4)
    assert fast["one more back-up"] / fast["as it is"] == approx(1e6 / 5, rel=1e-4)


@pytest.mark.parametrize(
    ("parameters", "said", "unsaid"),
    [
        ({"repair_rate": 0}, "in the long run it stays down", "times as fast"),
        ({"backups": 0}, "With no back-up", "times as fast"),
        ({"switch_success": 0}, "adds less than 0.1 %", "is matched"),
        ({"switch_success": 0.8}, "more than 11.1 years", "no other change"),  # 1/(0.2 × 0.45)
        ({"switch_success": 0.95}, "change-over that succeeds 95 % of the time", "307"),
        ({"common_cause": 0.05}, "and 33 years if units fail independently", "undefined"),
        ({"failure_rate": 0}, "never fails", "years"),
    ],
)
def test_other_settings(parameters, said, unsaid):
    text = run(**parameters)["text"]
    assert said in text
    assert unsaid not in text
