"""A study's figures are what matplotlib saves by itself, and the same on every run."""

import io
import re
import subprocess
import sys
from unittest import mock

import matplotlib as mpl
import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader
from pytest import approx

from navrel import Study
from navrel.outputs.options import FORMATS
from navrel.plots.finishing import finish
from navrel.plots.style import canvas
from navrel.styles import SETTINGS

DPI = 110


def polar(ax):
    ax.set_theta_zero_location("N")
    ax.set_theta_direction(-1)
    bearings = np.radians(np.arange(0, 361, 10))
    ax.plot(bearings, 3 + np.cos(2 * bearings))
    ax.set_title("Range by bearing")


def twin(ax):
    ax.plot([1, 2e7], [1, 300], label="Гірокомпас")
    ax.set(xlabel="Time (h)", ylabel="Failures")
    ax.legend()
    ax.twinx().set(yscale="log", ylim=(1e-6, 1), ylabel="Rate $\\lambda$")


def surface(ax):
    x, y = np.meshgrid(np.linspace(-1, 1, 9), np.linspace(-1, 1, 9))
    ax.plot_surface(x, y, x * y)
    ax.set(xlabel="x", ylabel="y", zlabel="z")


def colour_bar(ax):
    image = ax.imshow(np.arange(12).reshape(3, 4))
    ax.figure.colorbar(image, label="Ships")


PROJECTIONS = {polar: "polar", twin: None, surface: "3d", colour_bar: None}


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """Return a function that draws through a Study, and gives the Axes and the files."""

    def save(draw, style="screen", formats="png"):
        settings = {"OUT": tmp_path, "STYLE": style, "FORMATS": formats, "DPI": DPI}
        for name, value in settings.items():
            monkeypatch.setenv(f"NAVREL_{name}", str(value))
        study = Study("mine", {})
        with study.figure("plot", subplot_kw={"projection": PROJECTIONS.get(draw)}) as ax:
            draw(ax)
        study.finish()
        return ax, {path.suffix[1:]: path.read_bytes() for path in tmp_path.glob("mine/plot.*")}

    with mock.patch("navrel.outputs.screen.display"):
        yield save


def stock(draw, style, file_format):
    """Return the file that plain `savefig` makes of the same drawing."""
    stream = io.BytesIO()
    with canvas(style, "column") as figure:
        draw(figure.subplots(subplot_kw={"projection": PROJECTIONS[draw]}))
        finish(figure)
        figure.savefig(stream, format=file_format, dpi=DPI)
    return stream.getvalue()


def pixels(content):
    return np.asarray(Image.open(io.BytesIO(content)).convert("RGBA"))


@pytest.mark.parametrize("style", SETTINGS)
@pytest.mark.parametrize("draw", PROJECTIONS)
def test_a_figure_has_the_pixels_of_plain_savefig(saved, draw, style):
    _, files = saved(draw, style, "pdf,png,tiff")
    expected = pixels(stock(draw, style, "png"))
    assert np.array_equal(pixels(files["png"]), expected)
    assert np.array_equal(pixels(files["tiff"]), expected)


def text_places(svg):
    """Return where each text of an SVG file starts, in points."""
    places = re.findall(r'-->\s*<g [^>]*transform="translate\((\S+) (\S+)\)', svg.decode())
    return np.array(places, dtype=float)


@pytest.mark.parametrize("draw", PROJECTIONS)
def test_the_shared_layout_puts_texts_where_a_layout_of_their_own_would(saved, draw):
    _, files = saved(draw, formats="png,svg")
    expected = text_places(stock(draw, "screen", "svg"))
    assert len(expected) > 8
    assert text_places(files["svg"]) == approx(expected, abs=1)  # sizes round to pixels


@pytest.mark.parametrize("style", SETTINGS)
def test_a_polar_plot_has_its_bearings_outside_the_circle(saved, style):
    ax, _ = saved(polar, style)
    with canvas(style, "column"):
        ax.figure.draw_without_rendering()
        labels = [label.get_window_extent() for label in ax.get_xticklabels()]
    centre = ax.bbox.get_points().mean(axis=0)
    assert len(labels) == 8
    for label in labels:
        middle = label.get_points().mean(axis=0)
        assert np.linalg.norm(middle - centre) > ax.bbox.width / 2


def test_two_runs_give_the_same_bytes_whatever_was_saved_between(saved):
    _, first = saved(twin, formats=",".join(FORMATS))
    saved(polar, "journal", ",".join(FORMATS))
    _, second = saved(twin, formats=",".join(FORMATS))
    assert set(FORMATS) <= set(first)
    assert first == second
    for content in first.values():
        assert mpl.__version__.encode() not in content


def test_pixels_carry_their_resolution_and_a_pdf_its_text(saved):
    _, files = saved(twin, formats="png,tiff,pdf")
    for file_format in ("png", "tiff"):
        resolution = Image.open(io.BytesIO(files[file_format])).info["dpi"]
        assert resolution == approx((DPI, DPI), abs=0.02)
    assert "Гірокомпас" in PdfReader(io.BytesIO(files["pdf"])).pages[0].extract_text()


def test_a_transparent_figure_stays_transparent(saved):
    _, files = saved(lambda ax: ax.figure.set_facecolor("none"))
    assert pixels(files["png"])[0, 0, 3] == 0


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory from /proc")
def test_a4_sheets_at_600_dpi_take_under_500_mb(tmp_path):
    script = """
import os, pathlib
os.environ.update(NAVREL_STYLE="journal", NAVREL_FORMATS="png,tiff")
from navrel import Study
study = Study("mine", {})
for name in ("first", "second", "third"):
    with study.figure(name, size="a4") as ax:
        ax.plot([0, 1])
study.finish()
print(pathlib.Path("/proc/self/status").read_text())
"""
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    with Image.open(tmp_path / "runs/mine/third.png") as sheet:
        assert sheet.size == approx((4961, 7016), abs=1)
    peak_kib = int(re.search(r"VmHWM:\s*(\d+)", done.stdout)[1])
    assert peak_kib * 1024 < 500e6
