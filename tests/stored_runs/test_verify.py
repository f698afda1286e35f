"""`navrel verify` forgives rounding and other random draws, and names everything else."""

import csv
import json
import os
import shutil
from pathlib import Path

import pytest

from navrel import InputError, paths
from navrel.cli import main
from navrel.stored.differences import agree
from navrel.stored.reference import rewrite
from support.helpers import ROOT, execute, navrel, rows, snapshot

STALE = "if this change of results is meant, run `make` and `make reference`"


@pytest.fixture
def out(tmp_path):
    return shutil.copytree(paths.REFERENCE, tmp_path / "out")


@pytest.fixture
def verify(capsys):
    def run(folder):
        status = main(["verify", str(folder)])
        return status, "".join(capsys.readouterr())

    return run


def save(path, table):
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(table[0]))
        writer.writeheader()
        writer.writerows(table)


def change(path, column, new):
    """Change a number in the first row; return its text before and after."""
    table = rows(path)
    before = table[0][column]
    table[0][column] = f"{new(float(before)):.12g}"
    save(path, table)
    return before, table[0][column]


def amend(folder, section, **values):
    record = json.loads((folder / "run.json").read_bytes())
    record[section].update(values)
    (folder / "run.json").write_text(json.dumps(record))


def test_the_reference_agrees_with_a_fresh_run(reproduced, verify):
    status, printed = verify(reproduced)
    assert status == 0, f"{printed}{STALE}"
    assert "note:" not in printed, STALE
    assert f"the results of {len(paths.built_in_studies())} studies agree" in printed


@pytest.mark.slow
@pytest.mark.parametrize("study", paths.built_in_studies())
def test_other_random_draws_pass(study, tmp_path, verify):
    """This fails for a table of simulated numbers that data/reference/simulated.toml lacks."""
    execute(study, tmp_path, seed=2)
    file = f"{study}/simulation.csv"
    assert rows(tmp_path / file) != rows(paths.REFERENCE / file)
    status, printed = verify(tmp_path / study)
    assert status == 0, f"{printed}{STALE}"


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        (3.33333333333, 3.33333333334, True),
        (0, -2.2e-16, True),
        (3e-14, -5e-14, True),
        (1, 0.999999999999999, True),
        (float("nan"), float("nan"), True),
        (float("inf"), float("inf"), True),
        (3.3333, 3.3334, False),
        (6.4e-9, 6.5e-9, False),
        (0.9999999, 0.9999998, False),
        (0, float("nan"), False),
        (1e300, float("inf"), False),
    ],
)
def test_the_tolerance(first, second, same):
    assert agree(first, second) == agree(second, first) == same


def test_each_changed_number_is_named_with_both_values(out, verify):
    change(out / "backup/table1.csv", "mean_life_1", lambda value: value * (1 + 1e-9))
    assert verify(out)[0] == 0
    before, after = change(out / "backup/summary.csv", "value", lambda value: value * 1.0001)
    change(out / "backup/simulation.csv", "exact", lambda value: value - 1e-4)
    change(out / "standby/simulation.csv", "high", lambda value: 2 * value)
    change(out / "life_data/false_alarms.csv", "shape_alarm", lambda value: value + 0.05)
    status, printed = verify(out)
    assert status == 1
    place = "backup: summary.csv, row 2 (mean_life), column value"
    assert f"{place}: {after}, but the reference has {before}\n" in printed
    assert "4 differences from the reference tables, in backup, life_data and standby" in printed


@pytest.mark.parametrize(
    ("file", "damage", "said"),
    [
        ("table1.csv", lambda _: b"", "table1.csv: is damaged: it is empty"),
        ("table1.csv", lambda _: b"\xff\xfe\0", "table1.csv: is damaged: it is not CSV"),
        ("table1.csv", lambda text: text + b"1,2\n", "has 2 cells under"),
        ("summary.csv", lambda text: text.replace(b",", b";"), "starts with the heading"),
        ("summary.csv", lambda text: text.replace(b"sd_life", b"x"), "(sd_life): is missing"),
        ("ledger.csv", lambda text: text.replace(b"reproduced", b"erratum", 1), "column verdict"),
        ("run.json", lambda text: text[:40], "run.json: is damaged"),
        ("contents.csv", lambda _: b"a\n", "contents.csv: is damaged"),
    ],
)
def test_a_damaged_file_is_named(out, verify, file, damage, said):
    path = out / "backup" / file
    path.write_bytes(damage(path.read_bytes()))
    status, printed = verify(out / "backup")
    assert status == 1
    assert said in printed


def test_a_lost_table_or_study_fails_and_one_that_never_ran_is_noted(out, verify):
    shutil.rmtree(out / "risk")
    status, printed = verify(out)
    assert status == 0
    assert "not run here: risk" in printed
    shutil.copy(ROOT / "figures/README.md", out)
    (out / "backup/table2.csv").unlink()
    status, printed = verify(out)
    assert status == 1
    assert "backup: table2.csv: is missing" in printed
    assert "risk: its results: are missing" in printed


def test_the_joined_ledger_must_repeat_the_studies_own(out, verify):
    (out / ".navrel-files").write_text("ledger.csv\n")
    save(out / "ledger.csv", [row for path in out.glob("*/ledger.csv") for row in rows(path)])
    assert verify(out)[0] == 0
    save(out / "ledger.csv", rows(out / "ledger.csv")[1:])
    status, printed = verify(out)
    assert status == 1
    assert "out: ledger.csv, row 2" in printed


def test_other_parameters_are_named_and_never_pass_for_the_reference(out, verify):
    shutil.copytree(out / "backup", out / "three")
    amend(out / "three", "parameters", backups=3)
    assert verify(out)[0] == 0
    assert verify(out / "three")[0] == 1
    amend(out / "backup", "parameters", backups=3)
    status, printed = verify(out)
    assert status == 1
    assert "its results are not compared: backups is 3, not 1" in printed


def test_only_another_release_may_lack_a_column(out, verify):
    path = out / "backup/table1.csv"
    save(path, [dict(list(row.items())[:-1]) for row in rows(path)])
    assert verify(out)[0] == 1
    amend(out / "backup", "versions", navrel="0.9")
    status, printed = verify(out)
    assert status == 0
    assert "not compared: all or part of table1.csv" in printed
    change(path, "mean_life_1", lambda value: 2 * value)
    assert verify(out)[0] == 1


def test_a_lost_simulated_row_does_not_shift_the_others(out, verify):
    path = out / "backup/simulation.csv"
    save(path, rows(path)[1:])
    assert "1 difference from" in verify(out / "backup")[1]


def test_a_folder_without_results_is_refused(tmp_path, verify):
    for folder, said in ((tmp_path, "holds no run"), (tmp_path / "no", "no such folder")):
        status, printed = verify(folder)
        assert status == 2
        assert said in printed


def test_the_reference_is_rewritten_only_from_runs_with_the_defaults(out, tmp_path):
    rewrite(out, tmp_path / "new")
    assert snapshot(tmp_path / "new/backup") == snapshot(paths.REFERENCE / "backup")
    amend(out / "backup", "parameters", backups=3)
    with pytest.raises(InputError, match="not run with the notebook's defaults"):
        rewrite(out, tmp_path / "new")
    assert snapshot(tmp_path / "new/backup") == snapshot(paths.REFERENCE / "backup")


@pytest.mark.parametrize("file", ["fig04.png", "backup.docx", "fig05.data.csv", "run.json"])
def test_a_file_that_is_missing_or_damaged_fails(reproduced, tmp_path, verify, file):
    folder = shutil.copytree(reproduced / "backup", tmp_path / "backup")
    assert verify(folder)[0] == 0
    for spoil in (lambda path: path.write_bytes(path.read_bytes()[:50]), Path.unlink):
        spoil(folder / file)
        status, text = verify(folder)
        assert (status, f"backup: {file}: " in text) == (1, True)


@pytest.mark.slow
def test_reproduce_fails_if_it_is_not_verified(checkout):
    change(checkout / "data/reference/allocation/summary.csv", "value", lambda value: value / 2)
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    done = navrel("reproduce", "allocation", "--formats", "none", cwd=checkout, env=environment)
    assert (done.returncode, "Not verified" in done.stdout) == (1, True)
