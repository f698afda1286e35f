"""What life_data concludes, from logs as ships keep them."""

import json
import re
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from navrel.models.life import fit_exponential, fit_weibull
from navrel.models.trend import log_findings, log_rates
from support.helpers import EXAMPLES, execute, rows


def run(folder, log=None, samples=100):
    given = {} if log is None else {"failure_log": log}
    summary = execute("life_data", folder, samples=samples, **given)
    record = json.loads((folder / "life_data/run.json").read_bytes())
    tables = {
        name: rows(folder / f"life_data/{name}.csv")
        for name in ("trend", "verdicts", "false_alarms")
    }
    text = " ".join(record["conclusions"]).replace("\xa0", " ")
    return SimpleNamespace(text=text, warnings=record["warnings"], summary=summary, **tables)


def test_a_constant_rate_is_at_best_not_rejected_and_the_false_alarms_are_measured(tmp_path):
    found = run(tmp_path, samples=3000)
    assert "holds" not in found.text
    assert "Radar: a constant rate is not rejected" in found.text
    assert "exclude only Weibull shapes outside 0.719 to 1.26" in found.text
    assert found.verdicts[1]["constant_rate"] == "not rejected"
    assert {row["trend"] for row in found.trend} == {"untested"}
    stated = float(re.search(r"3,000 simulated logs.*?alarm in ([\d.]+) %", found.text)[1])
    assert stated == approx(100 * float(found.false_alarms[0]["shape_alarm"]), abs=0.5)
    assert 9 <= stated <= 12
    assert found.warnings == []


def test_the_dated_example_shows_each_kind_of_trend(tmp_path):
    found = run(tmp_path, EXAMPLES / "dated_log.csv")
    heads = "equipment,failures,laplace,p_value,trend,shape,current_mtbf"
    assert ",".join(found.trend[0]).startswith(heads)
    assert [row["trend"] for row in found.trend] == ["worsening", "none", "improving"]
    assert [row["constant_rate"] for row in found.verdicts][::2] == ["not judged: trend"] * 2
    assert float(found.verdicts[1]["hours"]) == 24 * (6 * 365 + 2)
    assert (found.summary["trends"], found.warnings) == (2, [])
    assert "Illustrative" in found.text


def test_a_dying_engine_is_never_said_to_improve_without_a_warning(tmp_path):
    hours = np.random.default_rng(1).exponential(np.geomspace(5000, 10, 50)).round()
    hours[30] = 0
    log = pd.DataFrame({"equipment": "Diesel", "failed": "yes", "counter": hours.cumsum()})
    loose = log[["failed"]].assign(equipment="Loose", hours=hours)
    pd.concat([log, loose]).to_csv(tmp_path / "log.csv", index=False)
    found = run(tmp_path, tmp_path / "log.csv")
    assert "Diesel: the trend is worsening" in found.text
    assert found.text.count("falls with age") == 1
    assert "unless the trend in its rows is real" in found.text
    assert "The rows of Loose look like a trend (worsening)" in " ".join(found.warnings)
    assert "2 failures after a spell of 0 hours" in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("hours", "failed", "columns", "words"),
    [
        ([500], False, {}, "no failures, so rely only on the bound"),
        ([500], True, {"hours_from": 0.0}, "never seen working"),
        ([99, 101, 100], True, {}, "the failures are too few to tell"),
        ([100] * 6, True, {}, "every failure is at the longest time"),
        ([10, 90, 40, 200, 70], True, {}, "the rate is constant, and exclude only"),
        ([200, 30, 9, 5, 7, 3], [1, 1, 1, 1, 1, 0], {"unit": 1}, "Robinson test does not confirm"),
        (np.linspace(110, 90, 12), True, {"unit": 1}, "but the Lewis–Robinson test does"),
        ([300, 400, 500, 600], [1, 1, 1, 0], {"count": [1, 2, 3, 900]}, "gives a mean life of"),
    ],
)
def test_each_finding_carries_its_caveat(hours, failed, columns, words):
    log = pd.DataFrame({"equipment": "a", "hours": hours, "failed": failed, **columns})
    if "unit" in log:
        log["age"] = log.hours.cumsum()
    parts = log.hours, log.failed, log.get("count"), log.get("hours_from")
    fits = ({"a": fit(*parts)} for fit in (fit_exponential, fit_weibull))
    (sentence,) = log_findings(log_rates(log), *fits)
    assert words in sentence
    assert "undefined" not in sentence


def test_a_unit_unlike_its_fellows_is_named_beside_the_answer(tmp_path):
    events = [f"Pump,Port,{100 * n},yes" for n in range(1, 11)] + ["Pump,Starboard,1000,no"]
    (tmp_path / "log.csv").write_text("\n".join(["equipment,unit,counter,failed", *events]))
    assert "its kind: Pump (unit Port)" in " ".join(run(tmp_path, tmp_path / "log.csv").warnings)


def test_totals_give_an_mtbf_and_say_why_nothing_more(tmp_path):
    (tmp_path / "log.csv").write_text("equipment,hours,failures\nValve,90000,30\nHorn,800,0")
    found = run(tmp_path, tmp_path / "log.csv")
    assert "as in totals: no shape can be fitted" in found.text
    assert "the MTBF is 3,000 h" in found.text
    assert found.warnings == []
    for row in found.trend + found.verdicts:
        assert "" in row.values()
        assert row["note"]


def test_the_ends_of_a_narrow_interval_differ():
    log = pd.DataFrame({"equipment": "a", "hours": [1, 3, 9], "failed": True, "count": 10**8})
    fits = (
        {"a": fit(log.hours, log.failed, log["count"])} for fit in (fit_exponential, fit_weibull)
    )
    (sentence,) = log_findings(log_rates(log), *fits)
    ranges = re.findall(r"([\d.]+\d) to ([\d.]+\d)", sentence)
    assert len(ranges) == 2
    assert all(float(low) < float(high) for low, high in ranges)
