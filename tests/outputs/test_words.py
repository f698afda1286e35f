"""Labels, captions, names and the values behind figures, as a notebook's author meets them."""

import io
import json
import re
from unittest import mock

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.ticker import PercentFormatter
from PIL import Image
from pytest import approx

from navrel import InputError, Study, plots
from navrel.plots.style import canvas
from navrel.simulation import Estimate
from support.audit import faults
from support.helpers import AWKWARD, EXAMPLES, ROOT, execute, rows, write_notebook


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Return a function that starts a study of a user's own."""

    def begin(formats="png"):
        notebook = write_notebook(tmp_path / "mine.ipynb", "lamps = 2")
        for name, value in {"NOTEBOOK": notebook, "OUT": tmp_path, "FORMATS": formats}.items():
            monkeypatch.setenv(f"NAVREL_{name}", str(value))
        study = Study("mine", {"lamps": 2})
        study.label(r2="R²", life_1="Life in state 1")
        study.unit(life_1="years")
        return study

    with mock.patch("navrel.outputs.screen.display"):
        yield begin


def test_readers_get_labels_and_csv_keeps_the_names(start, tmp_path):
    study = start("none")
    study.label(sd_life="Spread of life")
    frame = pd.DataFrame({"term": ["r2"], "name": ["r2"], "life_1": [1.5]})
    caption = [plots.tr("With {name}.", name="$2 lamps"), "", " Lit."]
    study.table("fits", frame, caption, labels={"term": "Term"}, labelled=["term"])
    study.table("other", frame)
    study.summarize(sd_life=(2, "years"))
    study.finish()
    book = openpyxl.load_workbook(tmp_path / "mine/mine.xlsx")
    caption, _, headings, cells = book["fits"].values
    assert caption[0] == "With $2 lamps. Lit."
    assert list(book["other"].values)[2:] == [
        ("term", "name", "Life in state 1 (years)"),
        ("r2", "r2", 1.5),
    ]
    assert (headings, cells) == (("Term", "name", "Life in state 1 (years)"), ("R²", "r2", 1.5))
    assert book["summary"]["A4"].value == "Spread of life"
    assert "Spread of life" in (tmp_path / "mine/summary.tex").read_text()
    assert rows(tmp_path / "mine/fits.csv") == [{"term": "r2", "name": "r2", "life_1": "1.5"}]
    assert rows(tmp_path / "mine/summary.csv")[0]["quantity"] == "sd_life"
    assert not (tmp_path / "mine/mine.docx").exists()


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        *((name, "Windows") for name in ("con", "NUL", "Com1", "lpt9.old", "aux")),
        ("History", "Excel"),
        *((name, "only in case") for name in ("Fits", "Summary", "SIMULATION")),
        *((name, "navrel writes") for name in ("Ledger", "contents", "plot.data")),
        ("a/b", "letters"),
    ],
)
def test_names_that_fail_somewhere_are_refused(start, name, cause):
    study = start("none")
    study.table("fits", pd.DataFrame({"a": [1]}))
    with pytest.raises(InputError, match=cause):
        study.table(name, pd.DataFrame({"a": [1]}), "A caption.")


def test_the_values_behind_a_figure_redraw_it(start, tmp_path):
    study = start()
    with study.figure("shares", "Shares.") as ax:
        plots.curves(ax, [1, 2], {"=a$": [0.5, 0.25]}, "Time (h)", "Alight (%)", percent=True)
        plots.estimates(ax, [2], Estimate(*np.array([[0.26], [0.2], [0.3], [9]])), "simulated")
    with study.figure("own", "Plain matplotlib.", ncols=2) as (left, right):
        left.plot([0, 1], [3, 4])
        right.barh([0], [7], label="bar")
        right.set_title("Right")
    with study.figure("diagram", "No data.") as ax:
        plots.block_diagram(ax, [[["a"]]])
    study.finish()
    saved = pd.read_csv(tmp_path / "mine/shares.data.csv")
    assert list(saved)[:3] == ["series", "Time (h)", "Alight (share of 1)"]
    assert saved.fillna(0).to_numpy().tolist() == [
        ["'=a$", 1, 0.5, 0, 0],
        ["'=a$", 2, 0.25, 0, 0],
        ["simulated", 2, 0.26, 0.2, 0.3],
    ]
    assert [list(row.values()) for row in rows(tmp_path / "mine/own.data.csv")] == [
        ["1", "series 1", "0", "3"],
        ["1", "series 1", "1", "4"],
        ["Right", "bar", "7", "0"],
    ]
    assert not (tmp_path / "mine/diagram.data.csv").exists()


def test_the_word_file_holds_the_study_as_text_at_print_resolution(start, tmp_path):
    names = [*AWKWARD, "</w:t>&amp;", "bell\x07"]
    study = start()
    with study.figure("plot", names[1], size="wide") as ax:
        ax.plot([0, 1])
    study.table("names", pd.DataFrame({"name": names, "r2": 0.123456}), names[3])
    study.table("long", pd.DataFrame(np.full((300, 12), 1234.5e-9)), "Long.")
    study.conclude(*names)
    study.warn("Row 3 is hidden.")
    study.finish()
    document = docx.Document(tmp_path / "mine/mine.docx")
    names[-1] = "bell"
    texts = [(paragraph.style.name, paragraph.text) for paragraph in document.paragraphs]
    points = [text for style, text in texts if style == "List Bullet"]
    assert points == [*names, "Warning: Row 3 is hidden."]
    assert [text for style, text in texts if style == "Caption"] == [
        "Table\xa01. The parameters of this run.",
        f"Figure\xa01. {names[1]}",
        f"Table\xa02. {names[3]}",
        "Table\xa03. Long. The first 200 of 300 rows; the CSV file holds all.",
    ]
    assert [[cell.text for cell in row.cells] for row in document.tables[1].rows] == [
        ["name", "R²"],
        *([name, "0.1235"] for name in names),
    ]
    assert document.sections[-1].page_width > document.sections[-1].page_height
    (shape,), (picture,) = document.inline_shapes, document.part.package.image_parts
    assert picture.image.px_width / shape.width.inches >= 300
    assert Image.open(io.BytesIO(picture.blob)).convert("L").getextrema() == (0, 255)
    with Image.open(tmp_path / "mine/plot.png") as screen:
        assert shape.width / shape.height == approx(screen.width / screen.height, rel=0.01)
    parts = [part.partname for part in document.part.package.iter_parts()]
    assert not [name for name in parts if "thumbnail" in name]  # it would show another document
    assert "**Warning:** Row 3" in (tmp_path / "mine/conclusions.md").read_text("utf-8")


def test_windows_copies_keep_their_verdicts_and_their_note(tmp_path):
    for source, name in (
        (EXAMPLES / "failure_modes.csv", "modes.csv"),
        (ROOT / "data/inputs/accidents.csv", "accidents.csv"),
    ):
        (tmp_path / name).write_text(source.read_text("utf-8-sig"), "utf-8-sig", newline="\r\n")
    execute("risk", tmp_path, failure_modes=tmp_path / "modes.csv", accidents=tmp_path / name)
    assert json.loads((tmp_path / "risk/run.json").read_bytes())["illustrative"] == [
        "failure_modes"
    ]
    assert "reproduced" in {row["verdict"] for row in rows(tmp_path / "risk/ledger.csv")}


def test_names_wrap_between_words():
    rng = np.random.default_rng(0)
    words = ["VHF", "radiotelephone", "No.", "2", "Гірокомпас", "starboard", "WWWWWWWW", "of"]
    for _ in range(200):
        name = " ".join(rng.choice(words, rng.integers(1, 9)))
        lines = int(rng.integers(1, 5))
        shown = plots.plain(name, int(rng.integers(4, 40)), lines)
        assert shown.count("\n") < lines
        assert set(re.split(r"[\s…]+", shown)) <= {*words, ""}
        assert "…" in shown or shown.split() == name.split()
    assert plots.plain("W" * 90, 12, 2).count("\n") == 1


def test_bars_grow_to_hold_thirty_long_names():
    names = [f"Starboard bridge wing radiotelephone no. {n}" for n in range(30)]
    with canvas("journal", "column") as figure:
        ax = figure.subplots()
        plots.bars(ax, names, {"now": np.linspace(0, 1, 30)}, "Chance", percent=True)
        assert [" ".join(label.get_text().split()) for label in ax.get_yticklabels()] == names
        assert faults(figure) == []


def test_each_simulated_row_says_which_case_it_is(start, tmp_path):
    study = start("none")
    exact = np.full((2, 2), 0.5)
    estimate = Estimate(exact, exact - 0.1, exact + 0.1, np.array(100))
    study.confirm("R", exact, estimate, life_1=[0.5, 2], lamp=[["port"], ["=1"]])
    study.finish()
    assert [row["case"] for row in rows(tmp_path / "mine/simulation.csv")] == [
        "Life in state 1: 0.5 years; lamp: port",
        "Life in state 1: 2 years; lamp: port",
        "Life in state 1: 0.5 years; lamp: =1",
        "Life in state 1: 2 years; lamp: =1",
    ]


def test_plain_lines_join_the_legend_of_a_mark_and_keep_their_shares(start, tmp_path):
    study = start()
    with study.figure("plot", "Plot.") as ax:
        ax.plot([0, 1], [0.5, 0.25], label="line")
        ax.set_ylabel("Alight (%)")
        ax.yaxis.set_major_formatter(PercentFormatter(1))
        plots.mark(ax, 1, 0.25, "a $5 dot")
        assert [text.get_text() for text in ax.get_legend().texts] == ["line", r"a \$5 dot"]
        assert len(ax.legend().texts) == 2
    study.finish()
    saved = pd.read_csv(tmp_path / "mine/plot.data.csv")
    assert saved["Alight (share of 1)"].tolist() == [0.25, 0.5, 0.25]
