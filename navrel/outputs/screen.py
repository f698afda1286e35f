"""What a notebook shows. Figures and tables carry their names, for the report's links."""

import base64
import html

from IPython.display import display

from navrel.outputs.tables import Table


def paragraph(text: str, style: str = "", **marks: bool) -> None:
    markup = f'<p class="mathjax_ignore tex2jax_ignore" style="{style}">{html.escape(text)}</p>'
    display({"text/html": markup, "text/plain": text}, raw=True, metadata={"navrel": marks})


def caption(text: str) -> None:
    paragraph(text, "font-style:italic", caption=True)


def warning(text: str) -> None:
    paragraph(text, "border-left:4px solid #E69F00;padding-left:0.6em")


def picture(name: str, png: bytes, description: str) -> None:
    bundle = {"image/png": base64.b64encode(png).decode(), "text/plain": description}
    display(bundle, raw=True, metadata={"navrel": {"figure": name}})


def table(shown: Table) -> None:
    bundle = {"text/html": shown.html(), "text/plain": shown.caption}
    display(bundle, raw=True, metadata={"navrel": {"table": shown.name}})
