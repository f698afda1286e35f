"""What a notebook shows. Figures and tables carry their names, for the report's links."""

import base64
import html

from IPython.display import display

from navrel.outputs.tables import Table


def paragraph(text: str, style: str = "", **marks: bool | str) -> None:
    """Show text as it is. The `marks` tell the report what it is."""
    markup = f'<p class="mathjax_ignore tex2jax_ignore" style="{style}">{html.escape(text)}</p>'
    display({"text/html": markup, "text/plain": text}, raw=True, metadata={"navrel": marks})


def warning(text: str) -> None:
    paragraph(text, "border-left:4px solid #E69F00;padding-left:0.6em")


def note(text: str) -> None:
    paragraph(text, "font-size:0.9em;opacity:0.8")


def markdown(text: str) -> None:
    """Show text of navrel's own, with its mathematics typeset."""
    display({"text/markdown": text, "text/plain": text}, raw=True)


def conclusions(sentences: list[str], warnings: list[str]) -> None:
    for text in sentences:
        paragraph(text, "border-left:4px solid #0072B2;padding-left:0.6em")
    for text in warnings:
        warning(text)


def figure(name: str, png: bytes | None, caption: str) -> None:
    if png is None:
        text = f"Not drawn, as no format is asked for: {caption}"
        paragraph(text, "font-style:italic", figure=name)
        return
    bundle = {"image/png": base64.b64encode(png).decode(), "text/plain": caption}
    display(bundle, raw=True, metadata={"navrel": {"figure": name}})
    paragraph(caption, "font-style:italic", caption=True)


def table(shown: Table) -> None:
    bundle = {"text/html": shown.for_reading().html(), "text/plain": shown.caption}
    display(bundle, raw=True, metadata={"navrel": {"table": shown.name}})
