"""`navrel compare` sets runs side by side, and overlays what they drew."""

import json

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from navrel import Study, load, plots
from navrel.cli import main
from navrel.plots.finishing import finish, fit_notes
from navrel.plots.overlay import Panel, Scale, Trace, overlay
from navrel.plots.style import canvas
from navrel.stored.compare import read_comparison
from navrel.stored.panels import shared_panels, with_shared_names
from support.helpers import rows, snapshot, write_notebook

TIMES = np.linspace(0, 2, 21)


def make_run(folder, rate, parts):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NAVREL_OUT", str(folder.parent))
        patch.setenv("NAVREL_STUDY", folder.name)
        patch.setenv("NAVREL_FORMATS", "svg")
        patch.setenv("NAVREL_DOCUMENT", "no")
        declared = "rate: float = 1\nsize: int = 2\nparts: str = 'parts.csv'  # parts; table"
        patch.setenv("NAVREL_NOTEBOOK", str(write_notebook(folder.parent / "a.ipynb", declared)))
        table = folder.parent / "parts.csv"
        table.write_text("\n".join(parts))
        study = Study("a", {"rate": rate, "size": 2, "parts": str(table)})
        with study.figure("decay") as ax:
            name = plots.tr("lasts {life} h", life=1 / rate, key="unit")
            lines = {name: np.exp(-rate * TIMES), "limit": 0.5}
            plots.curves(ax, TIMES, lines, "Time", "Chance", log="y")
        with study.figure("parts") as ax:
            plots.bars(ax, parts, {"": [rate] * len(parts)}, "Rate")
        with study.figure("cloud") as ax:
            ax.scatter([3, 1, 2, 5], [1, 2, 3, 4])
        study.summarize(life=(1 / rate, "h"))
        study.warn(f"Mind {rate:g}.")
        study.finish()
    return folder


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    out = tmp_path_factory.mktemp("runs")
    return make_run(out / "=slow", 1, ["007", "$x_^$"]), make_run(out / "quick", 4, ["007", "NA"])


def test_the_table_and_the_figures_hold_each_runs_own_numbers(runs, tmp_path, capsys):
    options = ["--out", str(tmp_path), "--style", "journal", "--formats", "svg"]
    assert main(["compare", *map(str, runs), *options]) == 0
    printed = capsys.readouterr().out
    assert "warning: quick: Mind 4." in printed
    assert "not overlaid (no curves or bars on like axes): cloud" in printed

    table = {row["name"]: row for row in rows(tmp_path / "comparison.csv")}
    assert list(table) == ["rate", "parts", "life"]
    assert (table["life"]["'=slow"], table["life"]["quick"]) == ("1", "0.25")
    assert table["parts"]["quick"].startswith("parts.csv (SHA-256 ")
    sheet = openpyxl.load_workbook(tmp_path / "comparison.xlsx").active
    assert [cell.value for cell in sheet[6]][-2:] == [1, 0.25]
    assert len(docx.Document(tmp_path / "comparison.docx").inline_shapes) == 2
    assert "0.25" in (tmp_path / "comparison.tex").read_text()

    assert sorted(path.name for path in tmp_path.glob("decay.*")) == ["decay.data.csv", "decay.svg"]
    drawn = [row for row in rows(tmp_path / "decay.data.csv") if row["run"] == "quick"]
    chances = [float(row["Chance"]) for row in drawn if row["series"] == "unit"]
    assert chances == approx(np.exp(-4 * TIMES))
    assert [row["name"] for row in rows(tmp_path / "parts.data.csv")] == [
        "007",
        "$x_^$",
        "007",
        "NA",
    ]


def test_series_are_matched_by_key_and_a_shared_one_is_drawn_once(runs):
    values = [load(run).figures["decay"] for run in runs]
    stored = [json.loads((run / "run.json").read_bytes())["drawings"]["decay"] for run in runs]
    (panel,) = shared_panels(values, stored)
    assert [trace[:2] for trace in panel.traces] == [(None, "limit"), (0, "unit"), (1, "unit")]
    assert panel.y.log


def test_runs_of_one_name_are_told_apart_by_their_folders(runs, tmp_path):
    twin = make_run(tmp_path / "quick", 2, ["A"])
    names = read_comparison([runs[1], twin]).names
    assert names == [f"{runs[1].parent.name}/quick", f"{tmp_path.name}/quick"]


def test_what_cannot_be_compared_is_refused_and_no_run_is_touched(runs, capsys):
    first, second = map(str, runs)
    before = snapshot(runs[0].parent)
    for words, said in (
        ([first], "two or more"),
        ([first, first], "given twice"),
        ([first, f"{second}x"], "no such folder"),
        ([first, second, "--out", second], "holds a run"),
    ):
        assert main(["compare", *words]) == 2
        assert said in capsys.readouterr().err
    assert snapshot(runs[0].parent) == before


def test_panels_in_a_narrow_figure_take_more_rows_and_share_a_label():
    scales = Scale("t", "Time"), Scale("r", "Chance")
    traces = [Trace(run, "", "line", TIMES, TIMES**run) for run in (0, 1)]
    panels = [Panel(f"state {state} or better", *scales, traces) for state in (1, 2, 3)]
    with canvas("journal,serif", "wide", None, len(panels), 90) as figure:
        overlay(figure, panels, ["one", "three"])
        finish(figure)
        figure.draw_without_rendering()
        assert [ax.get_ylabel() for ax in figure.axes] == ["Chance", "", "Chance"]
        assert not list(fit_notes(figure, "overlay", True))


def test_an_overlay_names_a_series_as_its_runs_do_unless_they_differ():
    def values(*series):
        return pd.DataFrame({"series": series, "key": ["as fitted", "spares", "case"]})

    first = values("present equipment", "2 spares: 1.95 years", "case n = 1")
    second = values("present equipment", "2 spares: 3.1 years", "case n = 3")
    for frame in with_shared_names([first, second]):
        assert frame.key.tolist() == ["present equipment", "2 spares", "case"]
