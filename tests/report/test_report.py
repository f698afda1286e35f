"""The report's pages, as text."""

import json
import re

import pytest

from navrel.ledger.published import findings
from navrel.paths import built_in_studies
from navrel.report import prose
from support.helpers import EXAMPLES, navrel, snapshot, write_notebook


@pytest.mark.slow
def test_a_users_notebook_shows_no_colours_no_paths_and_nothing_remote(tmp_path):
    folder = tmp_path / "Secret Client" / "Судно"
    tables = tmp_path / "Żegluga S.A. Gdynia" / "Об'єкти"
    tables.mkdir(parents=True)
    folder.mkdir(parents=True)
    (tables / "list.csv").write_bytes((EXAMPLES / "equipment.csv").read_bytes())
    write_notebook(
        folder / "mine.ipynb",
        "ship: str = 'list.csv'  # the list; table of equipment",
        "from navrel import Study\nstudy = Study('mine', globals())\nstudy.say(ship)",
        "import os\nprint('10 %\\r\\x1b[1;31mred\\x1b[0m', os.getcwd() + '/x.txt', repr(ship))",
        "from IPython.display import HTML\nHTML('<script src=\"https://example.org/p.js\"></script>')",
        "HTML('<b>kept</b>')",
        ("1 / 0", "raises-exception"),
    )
    done = navrel("run", folder / "mine.ipynb", "-p", "ship", tables / "list.csv", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "Gdynia" in (tmp_path / "runs/mine/run.json").read_text()
    site = snapshot(tmp_path / "runs/report")
    for private in (b"Secret Client", b"Gdynia", tmp_path.name.encode(), "Судно".encode()):
        assert [name for name, content in site.items() if private in content] == []
    assert json.loads(site["mine/run.json"])["parameters"] == {"ship": "list.csv"}
    page = site["mine/index.html"].decode()
    assert "<pre>red x.txt &#34;list.csv&#34;" in page
    assert "ZeroDivisionError: division by zero" in page
    assert "<b>kept</b>" in page
    assert "online output is left out" in page
    assert not re.search(r'\x1b|<script src="http', page)


def test_a_formula_breaks_only_outside_its_groups():
    group = r"\left(a_{\text{a rather long name}} + b = c\right)"
    html = prose.render(rf"$${group} = d, \qquad e^+$$", prose.Outline())
    assert re.findall(r"\\displaystyle \{\}(.*?)\\\)", html) == [
        f"{group} ",
        r"= d, \qquad",
        " e^+",
    ]


def test_a_numbered_formula_wraps_and_can_be_linked_by_each_of_its_numbers():
    outline = prose.Outline()
    html = prose.render(r"So $$a = b, \qquad c = d. \tag{4--6, 9}$$", outline)
    assert outline.equations == dict.fromkeys([4, 5, 6, 9], "eq-4-6-9")
    assert 'id="eq-4-6-9"' in html
    assert "<wbr>" in html
    assert "(4–6, 9)" in html
    assert r"\tag" not in html


def test_a_doi_becomes_one_link():
    link = '<a href="https://doi.org/10.3390/a.1">doi:10.3390/a.1</a>'
    assert prose.inline("(See doi:10.3390/a.1).") == f"(See {link})."
    assert prose.inline("[doi:10.3390/a.1](https://doi.org/10.3390/a.1)") == link


def test_the_book_has_cards_findings_and_chapters_in_order(reproduced):
    front = (reproduced / "report/index.html").read_text("utf-8")
    studies = list(built_in_studies())
    cards = re.findall(r'<article class="card">\s*<img src="(\w+)/.*?</h3>\s*<p>', front, re.DOTALL)
    assert cards == studies
    assert re.findall(r'<li id="([\w-]+)">', front) == [finding.name for finding in findings()]
    for before, study, after in zip([None, *studies], studies, [*studies[1:], None]):
        page = (reproduced / "report" / study / "index.html").read_text("utf-8")
        links = dict(re.findall(r'rel="(prev|next)" href="\.\./(\w+)/', page))
        assert (links.get("prev"), links.get("next")) == (before, after)
        assert page.index('id="answer"') < page.index('class="contents"') < page.index("<h2")
        assert page.count('<details class="solution">') >= 2
