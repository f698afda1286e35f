"""What observed_watch concludes, and the rows that it refuses."""

import json

import pytest
from pytest import approx

from navrel import InputError
from support.helpers import execute

HEADER = "watch,hours,requests,served,busy_hours,failed_hours,busy_failures,idle_failures\n"
DAY = "1,12,480,331,2.1,1.6,10,9"


def run(folder, rows, header=HEADER, **parameters):
    table = folder / "watches.csv"
    table.write_text(header + rows, "utf-8")
    summary = execute("observed_watch", folder, watches=table, trials=40, **parameters)
    record = json.loads((folder / "observed_watch/run.json").read_bytes())
    return summary, " ".join(record["conclusions"]), record["warnings"]


def test_one_day_gives_q_with_its_range(tmp_path):
    summary, said, warnings = run(tmp_path, DAY)
    assert summary["throughput"] == approx(0.675756, abs=1e-6)
    assert [summary["throughput_low"], summary["throughput_high"]] == approx(
        [0.593, 0.729], abs=1e-3
    )
    assert summary["chance_below_target"] == approx(0.81, abs=0.006)
    assert "81\xa0% are below the target" in said
    assert "Illustrative" not in said
    assert warnings == []


def test_an_instructors_own_sheet_gives_the_same(tmp_path):
    header = "Session;Duration (h);Requests;Served;Busy time (min);Downtime (min);"
    header += "Failures while busy;Failures while idle\n"
    summary, _, warnings = run(
        tmp_path, "Mon;4,5;180;131;51;36;4;4\nTue;7,5;300;200;75;60;6;5", header
    )
    assert summary["throughput"] == approx(0.675756, abs=1e-6)
    assert warnings == []


def test_bursts_are_named_beside_the_answer(tmp_path):
    _, said, (warning,) = run(tmp_path, "1,12,600,331,2.1,1.6,10,9", arrival_rate=10)
    assert "These watches reject the model" in warning
    assert "not to change with the traffic, which was 50" in said
    assert "bursts" in warning
    assert "55.2\xa0%" in warning


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("row", ["1,12,480,380,2.4,0,0,0", "1,1,1,1,0.01,0,0,0"])
def test_with_no_failure_the_assumed_recovery_is_named(tmp_path, row):
    summary, _, warnings = run(tmp_path, row)
    assert 0 < summary["throughput_low"] < summary["throughput"] <= summary["throughput_high"]
    assert "assumed_recovery_rate" in warnings[0]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2,4,100,101,1,0.5,0,1", "row 3, column served: more are served than requested"),
        ("2,4,100,98,1,0.5,3,1", "row 3, column busy_failures"),
        ("2,4,100,70,4.5,0.5,3,1", "row 3, column busy_hours: is more than the hours"),
        ("2,4,100,70,3,1.5,3,1", "row 3, column failed_hours"),
        ("2,4,100,70,0,0.5,3,1", "row 3, column busy_hours: is 0"),
        ("2,0,100,70,1,0.5,3,1", "row 3, column hours"),
        ("2,4,100,70,1,0.5,-3,1", "row 3, column busy_failures"),
    ],
)
def test_an_impossible_row_is_refused(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, f"{DAY}\n{row}")
