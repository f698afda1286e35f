"""What the backup, duplication and renovation studies conclude, at and beyond their defaults."""

import json

import pytest
from pytest import approx

from navrel import InputError
from support.helpers import execute, rows

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture
def run(tmp_path):
    def run(study, **parameters):
        summary = execute(study, tmp_path, samples=5000, **parameters)
        record = json.loads((tmp_path / study / "run.json").read_bytes())
        assert record["unconfirmed"] == []
        return summary, [text.replace("\xa0", " ") for text in record["conclusions"]]

    return run


def findings(folder):
    """Return the rows of each finding, in a ledger that has no mismatch."""
    found = {}
    for row in rows(folder / "ledger.csv"):
        assert row["verdict"] != "mismatch", row
        if row["verdict"] == "erratum":
            found.setdefault(row["finding"], []).append(row)
    return found


def test_backup_corrects_the_unit_and_not_the_numbers(run, tmp_path):
    _, said = run("backup")
    assert "no repair" in said[0] and "3.33 years" in said[0]
    assert "below the allowed limits" in said[2] and "2.57 years for state 2" in said[2]
    assert "1 year for state 3" in said[2]
    found = findings(tmp_path / "backup")
    assert len(found.pop("blokus-eq-17")) == 1
    (unit,) = found.values()
    assert [(row["printed"], row["computed"]) for row in unit] == [("hours", "years")] * 4


def test_backup_answers_for_the_lowest_acceptable_state(run, tmp_path):
    summary, said = run("backup", critical_state=2)
    expected = {"mean_life": 2.568493, "sd_life": 1.25**0.5 / 0.584, "time_to_level": 1.015040}
    assert summary == approx(expected, abs=5e-7)
    assert "stays in state 2 or better for 2.57 years" in said[0]
    assert "80 % for 1.02 years" in said[1]
    times = {row["level"]: row for row in rows(tmp_path / "backup/critical_times.csv")}
    assert float(times["0.8"]["backups_1"]) == approx(1.015040, abs=5e-7)
    simulated = rows(tmp_path / "backup/simulation.csv")
    assert simulated[-1]["case"] == "State u: 2; Time t: 1.015 years"
    assert len({row["case"] for row in simulated}) == len(simulated)
    assert not (tmp_path / "backup/ledger.csv").exists()


def test_backup_refuses_a_state_that_the_table_lacks(run):
    with pytest.raises(
        InputError, match=r"critical_state: .* no column rate_4, .* best state is 3"
    ):
        run("backup", critical_state=4)


def test_a_system_that_never_stops_can_still_fall_below_the_critical_state(run, tmp_path):
    (tmp_path / "parts.csv").write_text("subsystem,rate_1,rate_2\nradar,0,0.5")
    summary, said = run("backup", subsystems=tmp_path / "parts.csv", critical_state=2)
    assert summary["mean_life"] == approx(3)
    assert "stays in state 2 or better for 3 years" in said[0]


def test_backups_still_help_a_system_that_only_degrades(run, tmp_path):
    (tmp_path / "parts.csv").write_text("subsystem,rate_1,rate_2\nradar,0,0.5")
    _, said = run("backup", subsystems=tmp_path / "parts.csv")
    assert "over 10³⁰⁸ years" in said[0] and "3 years for state 2" in said[2]


def test_duplication_has_two_findings_and_names_every_weakest_block(run, tmp_path):
    _, said = run("duplication")
    assert "43.2 % with no spares, and 85.5 % with 10 units as fitted, if the units fail" in said[0]
    assert "block 3 and block 4" in said[2]
    found = findings(tmp_path / "duplication")
    assert {name: len(found[name]) for name in found} == {
        "whole-duplication-harms": 3,
        "example-product": 2,
    }


def test_duplication_claims_no_gain_or_ranking_that_is_not_there(run):
    _, said = run("duplication", reliabilities=[0.9], copies=[1])
    assert "1 element has a reliability of 90 % with no spares, and 90 % with 1 unit" in said[0]


def test_renovation_gives_its_answer_under_the_other_assumptions_too(run, tmp_path):
    summary, said = run("renovation")
    expected = {"mean_life": 7.243547, "availability": 0.941757, "best_interval": 0.447426}
    assert {name: summary[name] for name in expected} == approx(expected, abs=5e-7)
    assert "independently" in said[0] and "against 3.33 years" in said[0]
    assert "than 96.7 %" in said[2] and "availability of 97.7 %" in said[3]
    assert "struck all the systems together" in said[4] and "would be 99 %" in said[5]
    policies = {row["policy"]: row for row in rows(tmp_path / "renovation/policies.csv")}
    assert float(policies["at_level"]["failure_chance"]) == approx(0.2)
    assert float(policies["buy_never"]["mean_life"]) == approx(11 / 6 / 0.45)


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        (
            {"backups": 0, "duration": 0},
            ["2.22 years, against 2.22 years", "100 %, the value at 0 years"],
        ),
        ({"failure_rate": 0}, ["mean life is over 10³⁰⁸ years", "works 99 %"]),
        ({"backups": 1000}, ["mean life is over 10³⁰⁸ years", "would be 22.2 years"]),
    ],
)
def test_renovation_at_its_edges(run, parameters, words):
    said = " ".join(run("renovation", **parameters)[1])
    assert [phrase for phrase in words if phrase not in said] == []
