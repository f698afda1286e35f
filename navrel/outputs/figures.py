"""A figure as PNG, PDF, SVG or TIFF, byte for byte the same on every run."""

import io
import math
import struct
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image
from zlib_ng import zlib_ng as zlib  # over twice as quick as the standard one

from navrel.outputs.measures import measured_once

_SETTINGS: dict[str, dict[str, Any]] = {
    "png": {"metadata": {"Software": None}},
    "pdf": {"metadata": {"CreationDate": None, "Creator": None, "Producer": None}},
    "svg": {"metadata": {"Date": None, "Creator": None}},
    "tiff": {"pil_kwargs": {"compression": "tiff_lzw"}},
}
_PREVIEW_PIXELS = 900
_STRIP = 32  # rows compressed at a time, so that a large sheet is never copied whole
_PRINT_DPI, _PRINT_POINTS = 300, 8.5
_PRINT_ROOM = 6.5, 8.9  # inches on an A4 page, with a caption below


class Picture(NamedTuple):
    """A figure for a printed page, and its width there."""

    png: bytes
    inches: float
    caption: str


def settle(figure: Figure) -> None:
    """Lay the figure out once, so that every format gets the same layout and none pays again."""
    if engine := figure.get_layout_engine():
        with measured_once():
            engine.execute(figure)
        figure.set_layout_engine(None)


def render(figure: Figure, file_format: str, dpi: float) -> bytes:
    stream = io.BytesIO()
    with measured_once(), ExitStack() as stack:
        if file_format == "pdf":
            from navrel.outputs.fonts import lean_fonts

            stack.enter_context(lean_fonts())
        figure.savefig(stream, format=file_format, dpi=dpi, **_SETTINGS[file_format])
    return stream.getvalue()


def _deflated(image: Image.Image, effort: int) -> Iterator[bytes]:
    """Yield the compressed rows, each after a zero that stands for no filter."""
    packer, (width, height) = zlib.compressobj(effort), image.size
    for top in range(0, height, _STRIP):
        strip = image.crop((0, top, width, min(top + _STRIP, height)))
        padded = strip.tobytes("raw", "RGB", 3 * width + 1)
        yield packer.compress(b"\0" + padded[:-1])
    yield packer.flush()


def _png(image: Image.Image, dpi: float, effort: int) -> bytes:
    """Return a PNG of unfiltered rows. Pillow's filters suit photographs, and triple the time."""
    per_metre = round(dpi / 0.0254)
    chunks = [
        b"IHDR" + struct.pack(">2I5B", *image.size, 8, 2, 0, 0, 0),
        b"pHYs" + struct.pack(">2IB", per_metre, per_metre, 1),
        b"IDAT" + b"".join(_deflated(image, effort)),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        (len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4) for chunk in chunks
    )


def _drawn(figure: Figure, dpi: int) -> Image.Image:
    """Return the figure's pixels, with no copy: an A4 sheet at 600 dpi has 140 MB of them."""
    canvas: Any = figure.canvas
    usual = figure.dpi
    figure.set_dpi(dpi)
    with measured_once():
        canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())
    figure.set_dpi(usual)
    FigureCanvasAgg(figure)  # so that the pixels do not live as long as the figure
    height, width, _ = pixels.shape
    return Image.frombuffer("RGBX", (width, height), pixels, "raw", "RGBX", 0, 1)


class Raster:
    """A figure drawn once, finely enough for print, and reduced for each other use."""

    def __init__(self, figure: Figure, dpi: int) -> None:
        self._size, self._dpi = figure.get_size_inches(), dpi
        # On a page it has the size of a book's type, or less if it would not fit.
        self._scale = min(1, _PRINT_POINTS / mpl.rcParams["font.size"], *(_PRINT_ROOM / self._size))
        self._fineness = math.ceil((_PRINT_DPI * self._scale + 1) / dpi)
        self._image = _drawn(figure, dpi * self._fineness)

    def _reduced(self, factor: int) -> Image.Image:
        if factor == 1:
            return self._image
        width, height = (side - side % factor for side in self._image.size)
        return self._image.reduce(factor, (0, 0, width, height))

    def png(self) -> bytes:
        """Return the figure at the resolution asked for."""
        return _png(self._reduced(self._fineness), self._dpi, 6)

    def preview(self) -> bytes:
        factor = max(1, self._image.width // _PREVIEW_PIXELS)
        return _png(self._reduced(factor), self._dpi * self._fineness / factor, 6)

    def picture(self, caption: str) -> Picture:
        inches = float(self._size[0] * self._scale)
        image = self._reduced(max(1, int(self._image.width / inches / _PRINT_DPI)))
        return Picture(_png(image, image.width / inches, 2), inches, caption)
