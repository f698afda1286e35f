"""A figure as PNG, PDF, SVG or TIFF, byte for byte the same on every run."""

import io
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.figure import Figure

from navrel.outputs.options import Options

# No file names the date or the version of a library.
_SAVING: dict[str, dict[str, Any]] = {
    "png": {"metadata": {"Software": None}},
    "tiff": {"pil_kwargs": {"compression": "tiff_lzw"}},
    "pdf": {"metadata": {"CreationDate": None, "Creator": None, "Producer": None}},
    "svg": {"metadata": {"Date": None, "Creator": None}},
}
_RASTERS = ("png", "tiff")
_PIXEL_SLACK = 1e-6  # for rounding errors
_SCREEN_DPI = range(100, 151)  # at these, a PNG in the screen style is its own preview
_PREVIEW_PIXELS = 1200  # across
_PRINT_DPI = 301  # a width is cut to whole pixels, and must still give 300 to the inch
_PRINT_POINTS = 8.5
_PRINT_WIDTH, _PRINT_HEIGHT = 6.5, 8.9  # inches on an A4 page, with a caption below


class Picture(NamedTuple):
    """A figure for a printed page, and its width there."""

    png: bytes
    inches: float
    caption: str


def render(figure: Figure, file_format: str, dpi: float) -> bytes:
    """Return the figure's file. The first call lays the figure out, and later ones keep that."""
    stream = io.BytesIO()
    figure.savefig(stream, format=file_format, dpi=dpi, **_SAVING[file_format])
    figure.set_layout_engine(None)
    return stream.getvalue()


def _to_nearest_pixel(figure: Figure, file_format: str, dpi: int) -> bytes:
    """Return pixels for a figure whose width matters. matplotlib would round their number down."""
    width = figure.get_figwidth()
    figure.set_figwidth((round(width * dpi) + _PIXEL_SLACK) / dpi)
    content = render(figure, file_format, dpi)
    figure.set_figwidth(width)
    return content


def render_all(figure: Figure, options: Options) -> dict[str, bytes]:
    """Return the figure's file in each format asked for."""
    # Pixels come first: they would show a layout that was made for another format.
    in_order = [file_format for file_format in _SAVING if file_format in options.formats]
    files = {}
    for file_format in in_order:
        save = _to_nearest_pixel if options.width and file_format in _RASTERS else render
        files[file_format] = save(figure, file_format, options.dpi)
    return files


def preview(figure: Figure, options: Options, files: dict[str, bytes]) -> bytes:
    """Return a PNG for a notebook: the one among `files`, if its size suits a screen."""
    if "png" in files and options.setting == "screen" and options.dpi in _SCREEN_DPI:
        return files["png"]
    return render(figure, "png", _PREVIEW_PIXELS / figure.get_figwidth())


def picture(figure: Figure, caption: str) -> Picture:
    """Return the figure with type of the size of a book's, or smaller if it would not fit."""
    width, height = figure.get_size_inches()
    scale = min(
        1.0,
        _PRINT_POINTS / mpl.rcParams["font.size"],
        _PRINT_WIDTH / width,
        _PRINT_HEIGHT / height,
    )
    return Picture(render(figure, "png", _PRINT_DPI * scale), float(width * scale), caption)
