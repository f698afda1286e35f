import math
from collections import Counter

import pytest
from helpers import navrel, rows

from navrel.inputs.notebook import read_notebook
from navrel.ledger.published import Ledger, exhibits, papers, settings
from navrel.ledger.verdicts import Printed, judge
from navrel.paths import PUBLISHED, built_in_studies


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
        ("", "no-data", "", None, "no-data"),
    ],
)
def test_verdicts(printed, rule, erratum, value, verdict):
    assert judge(Printed("", "", "", "", printed, rule, erratum, ""), value)[0] == verdict


def test_a_check_without_a_printed_value_and_the_reverse_both_fail():
    ledger = Ledger("backup")
    ledger.enter("Eq. 99", "x", 1.0, None, "")
    assert {row[5] for row in ledger.rows()} == {"mismatch"}
    assert ledger.rows()[-1][1] == "Eq. 99"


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


def test_a_simulation_that_disagrees_fails_the_run(checkout):
    model = checkout / "navrel/models/standby.py"
    model.write_text(
        model.read_text("utf-8").replace("spares * self.dormancy", "spares * self.dormancy / 2"),
        "utf-8",
    )
    done = navrel("reproduce", "standby", "--formats", "none", cwd=checkout)
    assert done.returncode == 1
    assert "the simulation does not confirm" in done.stderr


def test_changed_defaults_are_not_taken_for_a_reproduction(checkout):
    notebook = checkout / "notebooks/03_backup.ipynb"
    notebook.write_text(
        notebook.read_text("utf-8").replace("backups: int = 1", "backups: int = 2"), "utf-8"
    )
    done = navrel("reproduce", "backup", "--formats", "none", cwd=checkout)
    assert done.returncode == 1
    assert "defaults are not the paper's" in done.stderr


def test_the_settings_are_the_notebooks_model_parameters():
    for study, wanted in settings().items():
        declared = read_notebook(built_in_studies()[study]).parameters
        assert wanted == {
            name: p.default for name, p in declared.items() if name not in ("seed", "samples")
        }


def test_every_printed_value_has_a_verdict(reproduced):
    ledger = rows(reproduced / "ledger.csv")
    assert len(ledger) == sum(len(rows(PUBLISHED / f"{paper}.csv")) for paper in papers()) > 250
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
        assert (
            f"| {row['paper']} | {row['item']} | {'no-data: ' if row['reason'] else 'regenerated'}"
            in page
        )
