"""Find text in a figure that is clipped, overlaps other text, or is too small."""

from navrel.plots.finishing import clipped, drawn_lines, finish, overlapping


def lay_out(figure):
    """Give the figure its final layout, as saving it does."""
    finish(figure)
    figure.draw_without_rendering()
    figure.set_layout_engine(None)


def drawn_text(figure, dpi=173):
    """Return each line of text that the renderer really draws: its string, size and outline."""
    lay_out(figure)
    figure.set_dpi(dpi)  # not the resolution that it was laid out at
    return drawn_lines(figure)


def faults(figure, texts=None):
    lines = texts or drawn_text(figure)
    found = [f"under 7 pt: {line.text!r}" for line in lines if line.points < 7]
    found += [f"set as TeX: {line.text!r}" for line in lines if line.is_math and "x_^" in line.text]
    found += [f"clipped: {line.text!r}" for line in clipped(figure, lines)]
    found += [f"overlap: {one.text!r} and {other.text!r}" for one, other in overlapping(lines)]
    return found
