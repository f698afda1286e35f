"""A figure as PNG, PDF, SVG or TIFF, byte for byte the same on every run."""

import io
import math
from contextlib import ExitStack
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.figure import Figure
from PIL import Image

_SETTINGS: dict[str, dict[str, Any]] = {
    "png": {"metadata": {"Software": None}},
    "pdf": {"metadata": {"CreationDate": None, "Creator": None, "Producer": None}},
    "svg": {"metadata": {"Date": None, "Creator": None}},
    "tiff": {"pil_kwargs": {"compression": "tiff_lzw"}},
}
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
        engine.execute(figure)
        figure.set_layout_engine(None)


def render(figure: Figure, file_format: str, dpi: float) -> bytes:
    stream = io.BytesIO()
    with ExitStack() as stack:
        if file_format == "pdf":
            from navrel.outputs.fonts import lean_fonts

            stack.enter_context(lean_fonts())
        figure.savefig(stream, format=file_format, dpi=dpi, **_SETTINGS[file_format])
    return stream.getvalue()


def print_picture(figure: Figure, caption: str) -> Picture:
    """Return the figure at the size of a book's type, or smaller if the page demands it."""
    size = figure.get_size_inches()
    scale = min(1, _PRINT_POINTS / mpl.rcParams["font.size"], *(_PRINT_ROOM / size))
    dpi = math.ceil(_PRINT_DPI * scale) + 1
    raw, packed = io.BytesIO(), io.BytesIO()
    figure.savefig(raw, format="rgba", dpi=dpi)
    width = int(size[0] * dpi + 1e-8)
    image = Image.frombuffer("RGBA", (width, raw.tell() // 4 // width), raw.getvalue())
    # Without alpha and with light compression, which together save most of the time.
    image.convert("RGB").save(packed, "png", compress_level=2, dpi=(_PRINT_DPI, _PRINT_DPI))
    return Picture(packed.getvalue(), float(size[0] * scale), caption)
