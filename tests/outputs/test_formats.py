"""The quick ways of saving a figure give what matplotlib and Pillow give by themselves."""

import io
import subprocess
import sys

import numpy as np
import pytest
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.ttLib import TTFont
from matplotlib import font_manager, rc_context
from PIL import Image
from pypdf import PdfReader
from pytest import approx

from navrel.outputs import measures
from navrel.outputs.figures import Raster, render, settle
from navrel.plots.core.style import canvas

LOOKS = [
    {"size": 20},
    {"weight": "bold"},
    {"style": "oblique"},
    {"family": "DejaVu Serif"},
    {"rotation": 40},
    {"rotation": 40, "rotation_mode": "anchor"},
    {"ha": "right"},
    {"va": "top"},
    {"multialignment": "right"},
    {"linespacing": 3},
    {},
]


def test_a_png_holds_the_drawn_pixels_and_its_resolution():
    dpi = 301  # which gives an odd width
    with canvas("screen", "column", 8) as figure:
        figure.figimage(np.random.default_rng(dpi).random((400, 2000, 3)))
        figure.text(0.5, 0.5, "Гірокомпас")
        content, theirs = Raster(figure, dpi).png(), io.BytesIO()
        figure.savefig(theirs, dpi=dpi)
    Image.open(io.BytesIO(content)).verify()  # the checksums
    ours = Image.open(io.BytesIO(content))
    assert np.array_equal(ours, Image.open(theirs).convert("RGB"))
    assert ours.info["dpi"] == approx((dpi, dpi), abs=0.02)


def outlines(font, letters):
    """Return the strokes and the width of those letters that the font has."""
    glyphs, names, found = font.getGlyphSet(), font.getBestCmap() or {}, {}
    for code in names.keys() & map(ord, letters):
        pen, glyph = DecomposingRecordingPen(glyphs), glyphs[names[code]]
        glyph.draw(pen)
        found[code] = pen.value, glyph.width
    return found


@pytest.mark.parametrize("face", ["DejaVu Sans", "DejaVu Sans:bold", "DejaVu Serif"])
def test_each_pdf_embeds_its_own_letters_whatever_was_saved_before(face):
    whole, saved = TTFont(str(font_manager.findfont(face))), {}
    for text in ("Żyrokompas", "їŻé", "Żyrokompas"):  # letters made of other glyphs, too
        with canvas("screen", "column") as figure:
            figure.text(0.1, 0.5, text, font=face)
            content = render(figure, "pdf", 100)
        assert saved.setdefault(text, content) == content
        page = PdfReader(io.BytesIO(content)).pages[0]
        assert page.extract_text() == text
        embedded = {}
        for font in page["/Resources"]["/Font"].values():
            file = font.get_object()["/DescendantFonts"][0]["/FontDescriptor"]["/FontFile2"]
            embedded |= outlines(TTFont(io.BytesIO(file.get_data())), text + "Q")
        assert embedded == outlines(whole, text)


def crowded_files(style):
    """Save shared, twin, square and 3-D axes."""
    with canvas(style, "wide") as figure:
        first, second = figure.subplots(1, 3, sharey=True)[:2]
        first.plot([1, 2e7], [1, 300], label="word")
        first.legend(title="word")
        first.twinx().set(yscale="log", ylabel="word")
        second.set(box_aspect=1, title="word\nand $x_1$")
        figure.add_axes((0.7, 0.3, 0.25, 0.5), projection="3d")
        for look in LOOKS:
            figure.text(0.5, 0.5, "word\nof ours", **look)
        with measures.measured_once():
            settle(figure)
            return [Raster(figure, 100).png(), *(render(figure, k, 100) for k in ("pdf", "svg"))]


def test_remembering_ticks_and_fonts_changes_no_byte(monkeypatch):
    quick = [crowded_files(style) for style in ("screen", "journal")]
    monkeypatch.setattr(measures, "_MEMORIES", measures._MEMORIES[:1])  # only the texts' shapes
    assert crowded_files("journal") == quick[1] != quick[0]


def text_places(dpi, hinting="no_hinting"):
    """Return, in points, where each line of one text is drawn in each look, and its boxes."""
    places = []
    with canvas("screen", "column") as figure, rc_context({"text.hinting": hinting}):
        figure.set_dpi(dpi)
        renderer = figure.canvas.get_renderer()
        renderer.draw_text = lambda _, x, y, *__, **___: places.extend((x, renderer.height - y))
        for look in LOOKS:
            text = figure.text(0.5, 0.5, "Żyro, AVY\nГірокомпас № 2", bbox={"pad": 3}, **look)
            with measures.measured_once():
                text.draw(renderer)
                places.extend(text.get_window_extent().extents)
            places.extend(text.get_bbox_patch().get_window_extent().extents)
    return np.array(places) * 72 / dpi


def test_a_text_measured_once_lies_where_matplotlib_puts_it_at_any_resolution(monkeypatch):
    quick, hinted = [text_places(dpi) for dpi in (72, 130, 600)], text_places(72, "force_autohint")
    monkeypatch.setattr(measures, "KNOWN_RELEASE", False)
    for places, dpi in zip(quick, (72, 130, 600)):
        assert places == approx(text_places(dpi), abs=0.1)  # FreeType rounds each glyph's width
    assert list(hinted) == list(text_places(72, "force_autohint"))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists every open file")
def test_the_usual_faces_are_held_in_memory_and_files_open_as_before():
    script = """
import io, psutil
from matplotlib.font_manager import findfont, get_font
from navrel.outputs.faces import hold_faces
hold_faces()
assert get_font(findfont("DejaVu Sans")).fname.endswith("DejaVuSans.ttf")
assert not [file for file in psutil.Process().open_files() if "DejaVu" in file.path]
assert io.open is open
"""
    subprocess.run([sys.executable, "-c", script], check=True)
