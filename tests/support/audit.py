"""Find text in a figure that is clipped, overlaps other text, or is too small."""

import json
import pathlib
from unittest import mock

import numpy as np
from matplotlib.axis import Tick
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

from navrel.outputs.results import Results

_SIZES = {}  # most tick labels recur


def _line(renderer, x, y, text, font, angle, ismath):
    key = text, hash(font), ismath, renderer.dpi
    if key not in _SIZES:
        _SIZES[key] = renderer.get_text_width_height_descent(text, font, ismath)
    width, height, descent = _SIZES[key]
    corners = [(0, -descent), (width, -descent), (width, height - descent), (0, height - descent)]
    placed = Affine2D().rotate_deg(angle).translate(x, renderer.height - y).transform(corners)
    return text, font.get_size_in_points(), Path([*placed, placed[0]], closed=True), ismath


def _labels_only(tick, renderer):
    for label in (tick.label1, tick.label2) if tick.get_visible() else ():
        label.draw(renderer)


def lay_out(figure):
    """Give the figure its final layout, as saving it does."""
    figure.draw_without_rendering()
    figure.set_layout_engine(None)


def drawn_text(figure, dpi=173):
    """Return each line of text that the renderer really draws: its string, size and outline."""
    lay_out(figure)
    figure.set_dpi(dpi)  # not the resolution that it was laid out at
    renderer, found = figure.canvas.get_renderer(), []

    def record(gc, x, y, text, font, angle, ismath=False, mtext=None):
        if text.strip():
            found.append(_line(renderer, x, y, text, font, angle, ismath))

    shapes = ("draw_path", "draw_markers", "draw_path_collection", "draw_quad_mesh")
    methods = {"draw_text": record} | dict.fromkeys(shapes, lambda *_: None)
    ticks = mock.patch.object(Tick, "draw", _labels_only)
    with mock.patch.multiple(renderer, **methods), ticks:
        figure.draw(renderer)
    return found


def faults(figure, texts=None, page=None):
    texts, page = texts or drawn_text(figure), page or figure.bbox
    found = [f"under 7 pt: {text!r}" for text, size, *_ in texts if size < 7]
    found += [f"set as TeX: {text!r}" for text, *_, ismath in texts if ismath and "x_^" in text]
    boxes = [
        Bbox([outline.vertices.min(axis=0), outline.vertices.max(axis=0)])
        for _, _, outline, _ in texts
    ]
    for (text, *_), box in zip(texts, boxes):
        if not (page.contains(*box.min) and page.contains(*box.max)):
            found.append(f"clipped: {text!r}")
    corners = np.reshape([box.get_points() for box in boxes], (-1, 2, 2))
    reaches = (corners[:, None, 0] <= corners[None, :, 1]).all(axis=2)
    for i, j in np.argwhere(np.triu(reaches & reaches.T, 1)):
        if texts[i][2].intersects_path(texts[j][2], filled=True):
            found.append(f"overlap: {texts[i][0]!r} and {texts[j][0]!r}")
    return found


def watch(folder):
    """Audit each figure as this process or its forks save it, into `folder`/<study>.audit."""
    add_figure, draw_text, drawn = Results.add_figure, RendererAgg.draw_text, []

    def record(renderer, gc, x, y, text, font, angle, ismath=False, mtext=None):
        draw_text(renderer, gc, x, y, text, font, angle, ismath, mtext)
        if text.strip():
            drawn.append((_line(renderer, x, y, text, font, angle, ismath), renderer.bbox))

    def audit(results, name, caption, figure, options):
        drawn.clear()
        preview = add_figure(results, name, caption, figure, options)
        page = drawn[0][1]  # of the first file; the Word file's picture is drawn after it
        texts = [line for line, drawn_on in drawn if drawn_on is page]
        entry = name, [text for text, *_ in texts], faults(figure, texts, page)
        with pathlib.Path(folder, f"{results.name}.audit").open("a") as log:
            print(json.dumps(entry), file=log)
        return preview

    Results.add_figure, RendererAgg.draw_text = audit, record
