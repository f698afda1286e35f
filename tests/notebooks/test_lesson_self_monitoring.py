"""What the study of self-monitoring concludes, at its defaults and away from them."""

import math

import pytest
from pytest import approx
from scipy import stats

from support.lessons import concluded


def run(**parameters):
    return concluded("self_monitoring", **parameters)


def test_the_experiment_is_read_both_ways():
    result = run()
    assert result["rate"] == 0.08
    assert result["rate_at_checks"] == approx(-math.log(17 / 25) / 4)
    assert result["chances"]["at_checks"] == approx(0.810, abs=5e-4)
    for words in (
        "83 % (P* = 0.829187)",
        "rate is 0.0964 an hour",
        "75 % to 89 %",
        "takes the monitor from its parameters",
    ):
        assert words in result["text"]
    assert result["warnings"] == []


def test_the_advice_to_ignore_the_law_is_given_with_its_limit():
    """For exponential laws P(τ) has a closed form, which SciPy averages over the recoveries."""
    rate, hidden, span = 0.75, 0.08, 4

    def period(recovery):
        guarded = math.expm1((rate - hidden) * (span - recovery)) / (rate - hidden)
        return math.exp(-rate * span) * (1 + rate * guarded)

    cut = stats.truncexpon(span / 2, scale=2)
    error = math.log(period(cut.mean())) / math.log(cut.expect(period)) - 1
    result = run()
    assert result["worst"][3] == approx(error)
    assert "three emergencies in a period, that error can reach 22 %" in result["text"]
    crowded = run(emergency_rate=rate, recovery_mean=2)["text"]
    assert "accident rate out by 22 %" in crowded


def test_the_record_keeps_its_own_watches_and_cut_recoveries_are_told():
    result = run(check_interval=2, recovery_mean=10)
    assert result["rate_at_checks"] == approx(-math.log(17 / 25) / 4)
    assert "82\xa0% of recoveries" in result["warnings"][0]  # e^(−0.2)
    assert f"none tried is safer than {result['intervals'][0]:.3g} h" in result["text"]
    assert "leaves out the longest 98 % of recoveries" in result["text"]


@pytest.mark.parametrize(
    ("parameters", "said", "unsaid"),
    [
        (
            {"emergency_rate": 0, "hidden_failures": 0},
            "a rate of 0 an hour (95 %: 0 to 0.03)",
            "undefined an hour",
        ),
        ({"hidden_failures": 25}, "gives a rate of 0.25 an hour", "end of its"),
        ({"check_interval": 2.6}, "accident rate out by 0 %", "undefined"),
    ],
)
def test_claims_that_do_not_apply_are_left_out(parameters, said, unsaid):
    text = run(recovery_law="fixed", **parameters)["text"]
    assert said in text
    assert unsaid not in text


def test_own_times_with_counts_against_scipys_kaplan_meier(tmp_path):
    path = tmp_path / "times.csv"
    path.write_text("hours,failed,count\n3,yes,2\n10,no,3\n10,yes,1\n21,yes,1\n50,no,1\n")
    result = run(failure_times=str(path), recovery_mean=0)
    assert result["rate"] == approx(4 / 117)
    lives = stats.CensoredData(uncensored=[3, 3, 10, 21], right=[10, 10, 10, 50])
    failed_by = stats.ecdf(lives).cdf.evaluate(result["edges"][1:])
    assert result["histogram"].observed.cumsum().to_numpy() == approx(failed_by)
    assert "4 hidden failures in 117 h" in result["text"]


def test_the_law_matters_for_a_monitor_that_ends_as_the_check_is_due():
    """A recovery under its mean M leaves the monitor dead for the difference: M/e on average."""
    result = run(emergency_rate=1e-6, monitor_law="fixed", monitor_mean=3.75)
    assert result["fixed_error"] == approx(1 / (1 + 1 / math.e) - 1, abs=1e-4)
    assert "accident rate out by 27 %" in result["text"]
