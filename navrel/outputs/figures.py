"""A figure as PNG, PDF, SVG or TIFF, byte for byte the same on every run."""

import io
from typing import Any

from matplotlib.figure import Figure

_SETTINGS: dict[str, dict[str, Any]] = {
    "png": {"metadata": {"Software": None}},
    "pdf": {"metadata": {"CreationDate": None, "Creator": None, "Producer": None}},
    "svg": {"metadata": {"Date": None, "Creator": None}},
    "tiff": {"pil_kwargs": {"compression": "tiff_lzw"}},
}


def settle(figure: Figure) -> None:
    """Lay the figure out once, so that every format gets the same layout and none pays again."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)


def render(figure: Figure, file_format: str, dpi: float) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=file_format, dpi=dpi, **_SETTINGS[file_format])
    return stream.getvalue()
