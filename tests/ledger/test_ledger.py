import math
import re
from collections import Counter

import pytest

from navrel.ledger.audit import Ledger
from navrel.ledger.published import (
    KINDS,
    exhibits,
    findings,
    printed_values,
    settings,
)
from navrel.ledger.verdicts import Computed, Printed, judge
from navrel.parameters.notebook import read_notebook
from navrel.paths import built_in_studies
from support.helpers import navrel, rows


@pytest.mark.parametrize(
    ("printed", "rule", "erratum", "value", "verdict"),
    [
        ("0.13", "", "", 0.125, "reproduced"),
        ("0.10", "", "", 0.106, "mismatch"),
        ("-2.7579e-5", "", "", -2.75794e-5, "reproduced"),
        ("0.12", "up", "", 0.114, "rounding"),
        ("0.12", "", "", 0.114, "mismatch"),
        ("0.13", "up", "", 0.12, "mismatch"),
        ("0.74", "truncated", "", 0.7454, "rounding"),
        ("0.0051", "twice", "", 0.005048, "rounding"),
        ("0.0051", "twice", "", 0.00504, "mismatch"),
        ("0.74", "", "0.74 -> 1.00", 1.0, "erratum"),
        ("0.74", "", "0.74 -> 1.00", 1.01, "mismatch"),
        ("0.75", "", "0.74 -> 1.00", 1.0, "mismatch"),
        ("2", "above", "", 2.01, "reproduced"),
        ("2", "above", "", 1.98, "mismatch"),
        ("true", "", "", False, "mismatch"),
        ("1", "", "", math.nan, "mismatch"),
        ("1", "", "", None, "mismatch"),
        ("one", "", "", 1.0, "mismatch"),
        ("hours", "", "hours -> years", "years", "erratum"),
        ("hours", "", "hours -> years", "days", "mismatch"),
        ("", "no-data", "", None, "no-data"),
    ],
)
def test_verdicts(printed, rule, erratum, value, verdict):
    row = Printed("", "", "", "", printed, rule, erratum, "")
    assert judge(row, None if value is None else Computed(value)).word == verdict


@pytest.mark.parametrize(
    ("value", "slack", "verdict"),
    [
        (14.98, 0.3, "rounding"),
        (99, 0.3, "mismatch"),
        (14.98, 0.1, "mismatch"),
        (14.98, None, "mismatch"),
    ],
)
def test_rounded_inputs_explain_only_what_they_can(value, slack, verdict):
    row = Printed("", "", "", "", "14.8", "intermediates", "", "")
    assert judge(row, Computed(value, 14.8, slack)).word == verdict


def test_a_check_without_a_printed_value_and_the_reverse_both_fail():
    ledger = Ledger("backup")
    ledger.computed["Eq. 99", "x"] = Computed(1.0)
    assert {row.verdict for row in ledger.rows()} == {"mismatch"}
    assert ledger.rows()[-1].item == "Eq. 99"


def test_each_erratum_has_one_finding_told_in_words():
    printed = printed_values()
    assert len({(row.study, row.item, row.quantity) for row in printed}) == len(printed)
    assert all(bool(row.erratum) == bool(row.finding) for row in printed)
    named = {(row.paper, row.finding) for row in printed if row.finding}
    assert sorted(named) == sorted((finding.paper, finding.name) for finding in findings())
    assert len({finding.name for finding in findings()}) == len(named)
    for finding in findings():
        assert (finding.kind in KINDS, finding.gravity in (1, 2, 3)) == (True, True)
        assert not re.search(
            r"printed true|computed false|\w_\w", re.sub(r"\$.*?\$", "", finding.text)
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "new", "item"),
    [
        ("data/published/blokus2020.csv", ",6.71,", ",6.72,", "Table 1"),
        ("data/published/blokus2020.csv", "mu(3),0.74,", "mu(3),0.75,", "Eq. 17"),
        ("navrel/models/backup.py", "np.pi**2 / 6", "np.pi**2 / 6.1", "Eq. 18"),
        ("data/inputs/subsystems.csv", "0.167", "0.17", "Eq. 8"),
    ],
)
def test_changing_a_printed_value_a_formula_or_an_input_fails_the_run(
    checkout, file, old, new, item
):
    text = (checkout / file).read_text("utf-8")
    assert old in text
    (checkout / file).write_text(text.replace(old, new), "utf-8")
    done = navrel("reproduce", "backup", "--formats", "none", cwd=checkout)
    assert done.returncode == 1
    assert f"mismatch in blokus2020, {item}" in done.stderr
    assert item in {
        row["item"] for row in rows(checkout / "figures/ledger.csv") if row["verdict"] == "mismatch"
    }


@pytest.mark.slow
def test_a_simulation_that_disagrees_fails_the_run(checkout):
    model = checkout / "navrel/models/standby.py"
    model.write_text(
        model.read_text("utf-8").replace("spares * self.dormancy", "spares * self.dormancy / 2"),
        "utf-8",
    )
    done = navrel("reproduce", "standby", "--formats", "none", cwd=checkout)
    assert done.returncode == 1
    assert "the simulation does not confirm" in done.stderr


@pytest.mark.slow
def test_changed_defaults_are_not_taken_for_a_reproduction(checkout):
    notebook = checkout / "notebooks/03_backup.ipynb"
    notebook.write_text(
        notebook.read_text("utf-8").replace("backups: int = 1", "backups: int = 2"), "utf-8"
    )
    done = navrel("reproduce", "backup", "--formats", "none", cwd=checkout)
    assert done.returncode == 1
    assert "defaults are not the paper's" in done.stderr


def test_the_settings_are_the_notebooks_model_parameters():
    free = (
        "seed",
        "samples",
        "watch_length",
        "all_vessels",
        "chart_scenarios",
        "names",
        "service_law",
        "service_shape",
    )  # in no check
    for study, wanted in settings().items():
        declared = read_notebook(built_in_studies()[study]).parameters
        assert wanted == {name: p.default for name, p in declared.items() if name not in free}


def test_every_printed_value_has_a_verdict(reproduced):
    ledger = rows(reproduced / "ledger.csv")
    assert len(ledger) == sum(row.rule != "evidence" for row in printed_values()) > 250
    assert ",".join(ledger[0]) == "paper,item,quantity,printed,computed,verdict,note,finding,kind"
    assert all((row["verdict"] == "erratum") == (row["kind"] in KINDS) for row in ledger)
    assert {row["verdict"] for row in ledger} == {"reproduced", "rounding", "erratum", "no-data"}
    assert all(row["note"] for row in ledger if row["verdict"] != "reproduced")
    moments = [
        r["verdict"]
        for r in ledger
        if r["paper"] == "blokus2020" and r["quantity"].startswith("level")
    ]
    assert Counter(moments) == {"reproduced": 37, "rounding": 27}


def test_only_one_grid_gives_the_printed_fits(reproduced):
    grids = {
        (row["service_steps"], column): int(count)
        for row in rows(reproduced / "throughput/grids.csv")
        for column, count in list(row.items())[1:]
    }
    assert [grid for grid, count in grids.items() if count == 72] == [("7", "6_recovery_steps")]


def test_all_33_figures_and_8_tables_are_accounted_for(reproduced):
    assert Counter(row["item"].split()[0] for row in exhibits()) == {"Fig.": 33, "Table": 8}
    page = (reproduced / "README.md").read_text("utf-8")
    for row in exhibits():
        assert f"| {row['paper']} | {row['item']} | {row['status'] or 'regenerated'}" in page
