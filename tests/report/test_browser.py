"""The report and the sliders, in headless Chromium."""

import os
import re
import secrets
import shutil
import signal
import socket
import time
from urllib.parse import urldefrag, urlparse
from urllib.request import url2pathname

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from navrel.ledger.published import papers
from navrel.parameters.notebook import read_notebook
from navrel.paths import NOTEBOOKS, built_in_studies
from support.helpers import AWKWARD, Command, navrel, tool

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def browser():
    program = tool("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=program)
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    with browser.new_page(viewport={"width": 1200, "height": 1600}) as opened:
        yield opened


BEYOND_THE_EDGE = """[...document.querySelectorAll(":is(.block, pre, img, mjx-container > svg)")]
    .filter(e => !e.closest("table"))
    .filter(e => e.checkVisibility() && e.getBoundingClientRect().right > innerWidth + 1)
    .map(e => e.outerHTML.slice(0, 200))"""
SQUEEZED = """[...document.querySelectorAll("mjx-container > svg")]
    .filter(e => e.checkVisibility() && e.clientWidth < 0.6 * e.width.baseVal.value).length"""


def test_the_report_stands_alone_offline_and_on_a_phone(reproduced, tmp_path, page):
    site = shutil.copytree(reproduced / "report", tmp_path / "site")  # as if published on its own
    trouble = []
    page.on(
        "request", lambda r: r.url.startswith((site.as_uri(), "data:")) or trouble.append(r.url)
    )
    page.on("requestfailed", lambda request: trouble.append(request.url))
    page.on("pageerror", lambda error: trouble.append(error))
    page.set_viewport_size({"width": 360, "height": 740})
    others = ["index.html", "search.html", *(f"papers/{paper}.html" for paper in papers())]
    for study in [*others, *built_in_studies()]:
        page.goto((site / study if study in others else site / study / "index.html").as_uri())
        page.evaluate("MathJax.startup.promise")
        assert page.locator(".chapters a").count() == len(built_in_studies()) + len(papers())
        if study not in others:
            assert page.locator("mjx-container svg").count() >= page.locator(".math").count() > 0
            assert page.locator("[data-mml-node=merror], details[open]").count() == 0
            assert page.locator("figure:not(:has(.downloads a[download]))").count() == 0
        assert re.findall(r"\$|\\[a-z(\[]", page.inner_text("main")) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert (page.evaluate(BEYOND_THE_EDGE), page.evaluate(SQUEEZED)) == ([], 0), study
        for link in page.evaluate(
            "[...document.querySelectorAll('a, img')].map(e => e.href || e.src)"
        ):
            address, anchor = urldefrag(link)
            if not address.startswith("https://doi.org/"):
                target = site / os.path.relpath(url2pathname(urlparse(address).path), site)
                assert address.startswith(site.as_uri())
                assert target.is_file()
                assert not anchor or f'id="{anchor}"' in target.read_text("utf-8")
    assert trouble == []
    page.emulate_media(media="print")
    assert page.locator(":is(details, .downloads, nav):visible").count() == 0
    assert page.locator("figcaption:visible").count() == page.locator("figure").count() > 0
    expect(page.locator("figure").first).to_have_css("break-inside", "avoid")


def test_a_reader_searches_follows_a_paper_to_its_cell_and_copies_it(reproduced, page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((reproduced / "report/risk/index.html").as_uri())
    page.get_by_role("searchbox").fill("blokus TABLE 2")
    page.keyboard.press("Enter")
    page.locator("#results a").first.click()
    assert page.url.endswith("papers/blokus2020.html#table-2")

    table = page.locator("#table-2 .block").first
    assert table.evaluate("e => e.scrollWidth > e.clientWidth")
    expect(table.locator("tr").last).to_have_css("display", "table-row")
    page.locator("#fig-5 img").click()
    assert page.locator("dialog img").evaluate("e => e.clientWidth === e.naturalWidth")
    page.get_by_role("button", name="Close").click()

    page.locator("#table-2").get_by_text("The cell that makes it").click()
    expect(page.locator(":target")).to_be_in_viewport()
    page.locator(":target").get_by_role("button", name="Copy").click()
    expect(page.locator(":target button")).to_have_text("Copied")
    copied = page.evaluate("navigator.clipboard.readText()")
    assert '"table2"' in copied
    assert copied in read_notebook(reproduced / "backup/backup.ipynb").code()


@pytest.mark.parametrize(
    ("query", "seen"),
    [
        ("magnetron", "magnetron"),
        ("common-cause", "common.cause"),
        ("nomograms", "nomogram"),
        ("Dziula, 2020", "Dziula"),
        ("Kaplan", "Kaplan"),
    ],
)
def test_a_search_lands_on_its_passage_and_back_returns_to_it(reproduced, page, query, seen):
    page.goto((reproduced / "report/search.html").as_uri() + "?q=radar")
    page.get_by_role("searchbox").fill(query)
    hits = page.locator("#results").inner_text()
    page.locator("#results a").first.click()
    page.wait_for_load_state("networkidle")
    tops = page.get_by_text(re.compile(seen, re.IGNORECASE)).evaluate_all(
        "all => all.filter(e => e.checkVisibility()).map(e => e.getBoundingClientRect().top)"
    )
    assert any(0 <= top < 1.5 * page.viewport_size["height"] for top in tops)
    page.go_back()
    expect(page.get_by_role("searchbox")).to_have_value(query)
    assert page.locator("#results").inner_text() == hits


def test_names_stay_text_on_the_page(tmp_path, page):
    names = [*AWKWARD, "<script>document.title='x'</script>"]
    pd.DataFrame({"equipment": names, "mtbf_hours": 900, "units": 1, "cost": 2500}).to_csv(
        tmp_path / "ship.csv", index=False
    )
    assert (
        navrel(
            "run", "own_ship", "-p", "equipment", "ship.csv", "--formats", "none", cwd=tmp_path
        ).returncode
        == 0
    )
    page.goto((tmp_path / "runs/report/own_ship/index.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    assert set(names) <= set(page.locator("td").all_inner_texts())
    advice = page.locator("#answer li", has_text="Worth buying for up to 20,000").inner_text()
    assert all(name in advice for name in names)
    assert page.locator("main script, main b:not(.warning b)").count() == 0


def test_the_sliders_move_the_nomogram_in_jupyterlab(tmp_path, page):
    shutil.copy(NOTEBOOKS / "explore.ipynb", tmp_path)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex()
    private = {
        f"JUPYTER{part}_DIR": str(tmp_path / part)
        for part in ("_CONFIG", "_DATA", "_RUNTIME", "LAB_WORKSPACES")
    }
    options = (
        f"--no-browser --allow-root --ip 127.0.0.1 --port {port} --IdentityProvider.token={token} "
        "--LabApp.news_url=None --LabApp.extension_manager=readonly "
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate "
        # Or the server runs Node.js, to look for language servers and for extensions to rebuild.
        "--LanguageServerManager.autodetect=False "
        """--ServerApp.tornado_settings={"page_config_data":{"buildCheck":False}}"""
    )
    settings = os.environ | private
    server = Command(*options.split(), program="jupyterlab", cwd=tmp_path, env=settings)
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        page.set_default_timeout(120_000)
        expect.set_options(timeout=120_000)
        page.set_viewport_size({"width": 1200, "height": 5000})
        page.goto(f"http://127.0.0.1:{port}/lab/tree/explore.ipynb?token={token}")
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator("[data-command='runmenu:run-all']").click()
        outputs = page.locator(".jp-Notebook")
        expect(outputs).to_contain_text("Duplicating each element gives 0.9340")
        expect(outputs).to_contain_text("Q reads 0.857; the exact Q is 0.811")
        for index, value, text in (
            (0, "10", "Q reads 0.982; the exact Q is 0.913"),
            (4, "3", "The mean life is 4.63 years"),
            (6, "1", "gives 0.9775"),
        ):
            readout = page.locator(".widget-readout").nth(index)
            readout.fill(value)
            readout.press("Enter")
            expect(outputs).to_contain_text(text)
        assert page.locator(".jupyter-widgets img").count() == 3
    finally:
        os.kill(server.pid, signal.SIGTERM)
        status = server.wait(tracebacks=True).returncode
    assert status == 0
