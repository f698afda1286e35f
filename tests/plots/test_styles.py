"""Style sheets, a width of the user's, and only some figures."""

import json
import re

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from PIL import Image
from pypdf import PdfReader
from pytest import approx

from navrel import InputError, Study, plots
from navrel.outputs.options import Options
from navrel.plots.style import canvas, failure_colour
from navrel.plots.text import text_width
from support.audit import drawn_text, faults
from support.helpers import navrel, snapshot, write_notebook


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NAVREL_OUT", str(tmp_path))
    monkeypatch.setenv("NAVREL_DOCUMENT", "no")
    return tmp_path


def chart(ax):
    series = {"Гірокомпас": [0, 1], "Radar": [1, 3]}
    plots.curves(ax, [0, 1], series, plots.tr("Time $t$"), "Share", legend=True, markers=True)


def saved(folder, draw=chart, size="column", **options):
    study = Study("mine", {}, **options)
    with study.figure("one", "A caption.", size=size) as ax:
        draw(ax)
    study.finish()
    return snapshot(folder / "mine")


def sheets(folder, text, under="screen"):
    (folder / "mine.mplstyle").write_text(text)
    return Options.parse(f"{under},mine.mplstyle").sheets


def test_the_later_sheet_lies_over_the_earlier_and_other_sizes_follow_the_type(folder):
    with canvas(sheets(folder, "font.size: 10\naxes.labelsize: 12", "journal"), "column") as figure:
        chart(figure.subplots())
        sizes = {line.text: line.points for line in drawn_text(figure)}
    assert (sizes["Share"], sizes["Radar"], sizes["1.0"]) == approx((12, 9, 9))
    assert figure.get_figwidth() * 25.4 == approx(85)
    with canvas(Options.parse("mine.mplstyle, JOURNAL").sheets, "column"):
        assert mpl.rcParams["font.size"] == 8


def test_a_matplotlibrc_changes_nothing_and_a_style_leaves_nothing_behind(folder):
    first = saved(folder)
    with mpl.rc_context({"font.family": "serif", "lines.linewidth": 9, "savefig.bbox": "tight"}):
        before = dict(mpl.rcParams.items())
        assert saved(folder) == first
        assert saved(folder, style="dark_background,serif") != first
        assert dict(mpl.rcParams.items()) == before


def test_serif_reaches_every_text_and_editable_keeps_it_text(folder):
    files = saved(folder, style="journal,serif,editable")
    fonts = PdfReader(folder / "mine/one.pdf").pages[0]["/Resources"]["/Font"].values()
    names = {font.get_object()["/BaseFont"].partition("+")[2] for font in fonts}
    assert names == {"DejaVuSerif", "DejaVuSerif-Italic"}
    assert ">Гірокомпас</text>" in files["one.svg"].decode()
    assert "<text" not in saved(folder, style="journal,serif")["one.svg"].decode()


def test_text_is_measured_and_mathematics_is_set_in_the_font_in_force(folder):
    with canvas("screen", "column"):
        assert text_width("iiiiiiiiii") < 3
    with canvas(sheets(folder, "font.family: dejavu sans mono"), "column"):
        assert text_width("iiiiiiiiii") == approx(6, abs=0.2)
        assert text_width("$iiiiiiiiii$", math=True) == approx(6, abs=0.5)


@pytest.mark.parametrize("name", ["dark_background", "ggplot", "Classic", "grayscale", "default"])
def test_matplotlibs_sheets_keep_the_width(folder, name):
    saved(folder, style=f"journal,{name}", width=120)
    assert float(PdfReader(folder / "mine/one.pdf").pages[0].mediabox.width) == approx(
        120 / 25.4 * 72
    )


def test_failure_is_not_green_whatever_the_cycle(folder):
    with canvas(
        sheets(folder, "axes.prop_cycle: cycler(color='bg', marker=['o', 'x'])"), "column"
    ) as figure:
        chart(figure.subplots())
        red, green, _ = to_rgb(failure_colour())
    assert red > green
    assert [to_hex(line.get_color()) for line in figure.axes[0].lines] == ["#0000ff", "#008000"]


def test_a_dark_paper_reaches_a_diagrams_boxes_wires_and_key(folder):
    def graph(ax):
        moves = [("up", "down", "λ"), ("down", "up", "μ")]
        plots.state_graph(ax, {"up": (0, 0), "down": (1, 0)}, moves, failed=["down"])

    (folder / "dark.mplstyle").write_text("figure.facecolor: black\ntext.color: yellow")
    svg = saved(folder, graph, style="dark")["one.svg"].decode()
    colours = np.array([to_rgb(code) for code in re.findall(r"#[0-9a-f]{6}\b", svg)])
    assert colours[:, 2].max() < 0.1  # no white or grey, as neither paper nor text has any blue
    assert "#ffff00" in svg


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("font.family: Nonesuch Grotesk", "the font 'Nonesuch Grotesk' is not installed"),
        ("font.sans-serif: DejaVu Sanz", "Did you mean DejaVu Sans?"),
        ("# sizes\nfont.sise: 9", "mine.mplstyle, line 2: unknown setting 'font.sise'; did you"),
        ("font.size: big", "line 1: font.size"),
        ("font.size: 0", "from 4 to 48"),
        ("font.size = 9", "line 1: expected `name: value`"),
        ("text.color: #333333", "# starts a comment"),
        ("text.usetex: True", "without LaTeX"),
    ],
)
def test_a_bad_sheet_is_refused_with_its_place(folder, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        sheets(folder, text)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"style": "jornal"}, "did you mean journal"),
        ({"style": "journal,gone.mplstyle"}, "gone.mplstyle: no such file"),
        ({"style": ","}, "name a style"),
        ({"width": "3.5"}, "from 40 to 500 millimetres"),
        ({"width": "nan"}, "from 40 to 500 millimetres"),
        ({"only": "fig05", "formats": "none"}, "saves no figure"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        Options.parse(**options)


def test_a_sheet_travels_by_its_content_and_its_folder_is_not_recorded(folder, monkeypatch):
    path = folder / "Żegluga, S.A." / "My Style.mplstyle"
    path.parent.mkdir()
    path.write_text('savefig.dpi: 50\r\nsavefig.bbox: tight\r\ntext.color: "#102030"', "utf-16")
    environment = Options.parse(f"journal,{path}").environment()
    path.unlink()
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    files = saved(folder, style="slides")  # the command's style takes the notebook's place
    record = json.loads(files["run.json"])
    assert record["options"]["style"] == "journal,My Style.mplstyle"
    assert "sets savefig.bbox" in record["notes"][0]
    assert Image.open(folder / "mine/one.png").width == 167
    assert b"#102030" in files["one.svg"]
    assert b"egluga" not in files["run.json"]


def test_our_sheets_are_ordinary_ones():
    with matplotlib.style.context(["navrel.styles.base", "navrel.styles.serif"]):
        assert mpl.rcParams["font.family"] == ["serif"]


@pytest.mark.parametrize("size", ["column", "wide"])
def test_a_width_is_exact_and_leaves_the_type_alone(folder, size):
    files = saved(folder, size=size, style="journal,editable", width=90)
    points = 90 / 25.4 * 72
    assert float(PdfReader(folder / "mine/one.pdf").pages[0].mediabox.width) == approx(points)
    svg = files["one.svg"].decode()
    assert float(re.search(r'width="([\d.]+)pt"', svg)[1]) == approx(points)
    assert set(re.findall(r"font(?:-size)?: (?:oblique )?([\d.]+)px", svg)) == {"8", "7.2"}
    assert Image.open(folder / "mine/one.png").width == 2126  # 2125.98
    assert json.loads(files["run.json"])["notes"] == []


def test_a_figure_that_cannot_fit_its_width_says_so(folder):
    files = saved(folder, style="slides", width=40)
    (note,) = json.loads(files["run.json"])["notes"]
    assert note.startswith("The figure one does not fit 40 mm")


def test_a_tall_figure_fits_a_slide_with_smaller_type():
    with canvas("slides", "wide") as figure:
        ax = figure.subplots()
        ax.set_title("Drawn before the figure grows")
        plots.bars(ax, [f"Radar {n}" for n in range(30)], {"": np.arange(30)}, "Cost")
        assert faults(figure) == []
        assert ax.title.get_fontsize() == approx(ax.xaxis.label.get_fontsize())
    assert figure.get_size_inches() == approx((40 / 3, 7.5))


@pytest.mark.slow
def test_only_saves_one_figure_and_a_wrong_name_loses_nothing(folder):
    cell = """
from navrel import Study
study = Study("mine", globals())
for number in (1, 2):
    with study.figure(f"fig{number}", "A line.") as ax:
        ax.plot([0, slope])
study.summarize(height=slope)
study.finish()
"""
    write_notebook(folder / "mine.ipynb", "slope = 1.0  # the slope", cell)
    done = navrel("run", "mine.ipynb", "--only", "FIG2.png", "--formats", "svg", cwd=folder)
    assert done.returncode == 0, done.stderr
    before = snapshot(folder / "runs")
    figures = {name for name in before if name.startswith("mine/fig")}
    assert figures == {"mine/fig2.svg", "mine/fig2.data.csv"}
    assert "mine/summary.csv" in before

    done = navrel("run", "mine.ipynb", "--only", "fig3", cwd=folder)
    assert done.returncode == 2
    assert "no figure 'fig3'; the figures are: fig1, fig2" in done.stderr
    assert snapshot(folder / "runs") == before
    assert done.stdout.index("will drop figures") < done.stdout.index("Running")
