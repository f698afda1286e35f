"""Study as a notebook's author meets it: what it takes, what it shows, and what it writes."""

import json
import math
import subprocess
import sys
from pathlib import Path
from unittest import mock

import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure

from navrel import InputError, Study
from navrel.parameters.notebook import read_notebook
from navrel.paths import built_in_studies
from navrel.simulation import Estimate
from navrel.study import finish_all
from support.helpers import EXAMPLES, rows, write_notebook

PARAMETERS = """
lamps: int = 2  # lamps; at least 1
ship: str | None = None  # the list; table of equipment
own: str | None = None  # a table of no known kind; table
"""


@pytest.fixture(autouse=True)
def shown(tmp_path, monkeypatch):
    """Work in an empty folder and save no figures; give the list of texts that get shown."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NAVREL_FORMATS", "none")
    monkeypatch.setattr("navrel.study._UNFINISHED", {})
    write_notebook("mine.ipynb", PARAMETERS)
    texts = []

    def display(bundle, **_):
        texts.append(bundle["text/plain"])

    monkeypatch.setattr("navrel.outputs.screen.display", display)
    return texts


def record(study="mine"):
    return json.loads(Path("runs", study, "run.json").read_bytes())


def backup(**changes):
    """Start the built-in study of back-ups, with the paper's parameters unless changed."""
    declared = read_notebook(built_in_studies()["backup"]).parameters
    return Study("backup", {name: each.default for name, each in declared.items()} | changes)


def around(*values):
    """Return estimates of these values, each with an interval of 1 on either side."""
    values = np.array(values, dtype=float)
    return Estimate(values, values - 1, values + 1, 100)


def test_parameters_are_converted_in_place_and_other_variables_are_left():
    namespace = {"lamps": "3", "other": "4"}
    Study("mine", namespace).finish()
    assert namespace == {"lamps": 3, "other": "4"}
    assert record()["parameters"] == {"lamps": 3}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"lamps": 0}, "parameter lamps: must be at least 1"),
        ({"ship": "lost.csv"}, "parameter ship: no such file: lost.csv"),
        ({"ship": "."}, "parameter ship: no such file"),
    ],
)
def test_bad_parameters_are_refused_by_name(given, message):
    with pytest.raises(InputError, match=message):
        Study("mine", given)


def test_a_table_of_ones_own_needs_its_columns():
    Path("own.csv").write_text("lamp,hours\nport,900\n")
    study = Study("mine", {"own": "own.csv"})
    assert study.read("own", {"lamp": str, "hours": float})["hours"].tolist() == [900]
    for columns in (None, {}):
        with pytest.raises(InputError, match="parameter own: give `columns`"):
            study.read("own", columns)
    with pytest.raises(InputError, match="parameter lamps names no table"):
        study.read("lamps")


def test_an_example_is_known_under_any_name():
    Path("mine.csv").write_bytes((EXAMPLES / "equipment.csv").read_bytes())
    study = Study("mine", {"ship": "mine.csv"})
    study.finish()
    assert study.example("own", "ship") == " Illustrative data."
    assert study.example("own") == ""
    assert record()["illustrative"] == ["ship"]


@pytest.mark.parametrize(
    ("simulated", "sentences"),
    [
        ([0.5], ["the simulation agrees with the model; its 95 % interval holds the exact"]),
        ([1.5], ["the simulation agrees with the model; its 95 % interval just misses the exact"]),
        ([0, 2], ["the simulation agrees with the model; 1 of 2 intervals (95 %) hold the exact"]),
        ([math.nan], ["1 of 1 values are not confirmed"]),
        ([0, 4, math.nan], ["1 of 3 values are not", "the simulation disagrees with the model at"]),
    ],
)
def test_a_simulation_is_told_as_it_agrees(shown, simulated, sentences):
    Study("mine", {}).confirm("Q", 0, around(*simulated))
    for text, sentence in zip(shown, sentences, strict=True):
        assert text.startswith(f"Q: {sentence}")


def test_only_a_simulation_that_lies_far_off_is_a_warning():
    study = Study("mine", {})
    study.confirm("near", 0, around(2.9))
    study.confirm("far", 0, around(0, 3.1, math.nan))
    study.finish()
    assert study.warnings == ["far: the simulation disagrees with the model at 1 of 2 points."]
    assert record()["unconfirmed"] == ["far"]
    assert [row["covered"] for row in rows("runs/mine/simulation.csv")] == [
        "false",
        "true",
        "false",
    ]


def test_nothing_is_written_before_finish_and_everything_at_once_after_it():
    study = Study("mine", {})
    study.summarize(life=(2, "years"), cost=5)
    assert not Path("runs").exists()
    study.finish()
    study.summarize(life=(3, "years"))
    summary = [tuple(row.values()) for row in rows("runs/mine/summary.csv")]
    assert summary == [("cost", "5", ""), ("life", "3", "years")]
    study.confirm("Q", 0, around(0.5))
    assert rows("runs/mine/simulation.csv")[0]["simulated"] == "0.5"
    study.warn("Twice.")
    study.warn("Twice.")
    assert record()["warnings"] == record()["notes"] == ["Twice."]


def test_a_study_that_was_begun_again_does_not_replace_the_results():
    Study("mine", {})
    study = Study("mine", {})
    study.table("simulation", pd.DataFrame({"low": [1]}), "A table of the user's own.")
    study.finish()
    finish_all()
    assert openpyxl.load_workbook("runs/mine/mine.xlsx")["simulation"]["A3"].value == "low"


def test_finish_all_writes_a_study_that_was_not_finished():
    Study("mine", {}).conclude("The answer.", "")
    finish_all()
    assert record()["conclusions"] == ["The answer."]


def test_a_check_returns_the_printed_value_and_enters_the_ledger(shown):
    study = backup()
    printed = study.check("Eq. 17", {"mu(3)": 1.0, "unprinted": 7})
    assert printed["mu(3)"] == 0.74
    assert math.isnan(printed["unprinted"])
    study.verdicts()
    study.finish()
    verdicts = {row["quantity"]: row["verdict"] for row in rows("runs/backup/ledger.csv")}
    assert verdicts["mu(3)"] == "erratum"
    assert verdicts["unprinted"] == "mismatch"


def test_other_parameters_than_the_papers_get_no_verdicts(shown):
    study = backup(backups=2)
    assert not study.as_published
    assert study.check("Eq. 17", {"mu(3)": 1.0})["mu(3)"] == 1
    study.audit()
    study.finish()
    assert shown[0] == "These are not the paper's parameters, so no verdicts are given."
    assert not Path("runs/backup/ledger.csv").exists()


@pytest.mark.parametrize(("formats", "saved"), [("none", set()), ("svg", {"svg", "pdf"})])
def test_an_a4_sheet_is_a_pdf_if_it_is_saved_at_all(monkeypatch, formats, saved):
    monkeypatch.setenv("NAVREL_FORMATS", formats)
    study = Study("mine", {})
    with study.figure("sheet", size="a4"):
        pass
    study.finish()
    assert {path.suffix[1:] for path in Path("runs/mine").glob("sheet.*")} == saved


def test_without_formats_no_figure_is_drawn(shown):
    study = Study("mine", {})
    with mock.patch.object(Figure, "draw") as draw, study.figure("plot", "A line.") as ax:
        ax.plot([0, 1])
    draw.assert_not_called()
    assert shown == ["Not drawn, as no format is asked for: A line."]


def test_without_formats_and_tables_no_library_for_them_is_loaded():
    script = """
import sys
from navrel import Study, plots
study = Study("mine", {"lamps": 2})
with study.figure("plot", "A line.") as ax:
    plots.curves(ax, [1, 2], {"lamp": [0.5, 0.25]}, "Time", "Alight")
study.summarize(life=2)
study.finish()
print(*sys.modules, sep="\\n")
"""
    command = [sys.executable, "-c", script]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    needless = {
        "docx",
        "fontTools.subset",
        "jinja2",
        "matplotlib.backends.backend_pdf",
        "matplotlib.pyplot",
        "navrel.report",
        "navrel.tables.reader",
        "scipy.stats",
        "statsmodels",
    }
    assert "navrel.study" in loaded
    assert needless.intersection(loaded) == set()


LIVES = pd.DataFrame(
    {"ship": ["Ara", "Bora", "Ara"], "year": [2023, 2023, 2024], "life": [3, 1, 2]}
)


@pytest.mark.parametrize(
    ("frame", "named"),
    [
        (LIVES.groupby("year")[["life"]].mean(), "(year)"),
        (LIVES.set_index(["ship", "year"]), "(ship)"),
        (LIVES.describe(), "(count, mean, std and 5 more)"),
        (LIVES.sort_values("life"), None),
        (LIVES.rename_axis("row"), None),
        (LIVES.set_index("ship", drop=False), None),
    ],
)
def test_an_index_that_means_something_is_not_dropped_unremarked(frame, named):
    study = Study("mine", {})
    study.table("lives", frame, "Lives.")
    study.finish()
    assert [named in note for note in record()["notes"]] == ([True] if named else [])
