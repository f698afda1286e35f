"""The files that a run writes: current, and fit for their readers."""

import json
import math
import re
import subprocess

import nbformat
import numpy as np
import openpyxl
import pandas as pd
import pytest
from PIL import Image
from pypdf import PdfReader
from pytest import approx

from navrel.outputs.latex import to_latex
from navrel.outputs.tables import Table
from navrel.paths import built_in_studies
from navrel.plots.style import canvas
from navrel.plots.sweep import sweep_panels
from support.audit import faults
from support.helpers import AWKWARD, ROOT, execute, navrel, papermill, rows, snapshot, tool


def compile_latex(folder, fragments, preamble=""):
    body = "".join(f"{fragment}\n\\clearpage\n" for fragment in fragments)
    page = r"\documentclass[a4paper]{article}\usepackage{booktabs}"
    (folder / "t.tex").write_text(
        f"{page}{preamble}\\begin{{document}}\n{body}\\end{{document}}", "utf-8"
    )
    done = subprocess.run(
        [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "t.tex"],
        cwd=folder,
        capture_output=True,
    )
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-1500:]
    assert re.findall(r"Overfull \\hbox.*|Float too large.*", log) == []


def test_the_committed_ledger_and_tables_are_current(reproduced):
    def cells(path):
        return [cell for row in rows(path) for cell in row.values()]

    def agree(stored, fresh):
        # Processors differ in the last bits, and the place of a minimum keeps only half of them.
        try:
            return stored == fresh or float(stored) == approx(float(fresh), rel=1e-6, abs=1e-14)
        except ValueError:
            return False

    def tables(folder):
        return sorted(
            p.relative_to(folder)
            for p in folder.rglob("*.csv")
            if "report" not in p.relative_to(folder).parts
        )

    assert tables(ROOT / "figures") == tables(reproduced), "run `make`, and commit figures/"
    for name in tables(reproduced):
        pairs = zip(cells(ROOT / "figures" / name), cells(reproduced / name), strict=True)
        assert [pair for pair in pairs if not agree(*pair)] == [], name


def test_the_gallerys_links_lead_somewhere(reproduced):
    links = re.findall(r"\]\(([^)]+)\)", (reproduced / "README.md").read_text("utf-8"))
    assert len(links) > 150
    assert [link for link in links if not (reproduced / link).is_file()] == []


def test_executed_notebooks_are_valid_and_show_no_warning(reproduced):
    for study in built_in_studies():
        notebook = nbformat.read(reproduced / study / f"{study}.ipynb", 4)
        nbformat.validate(notebook)
        assert [
            o
            for cell in notebook.cells
            for o in cell.get("outputs", [])
            if o.output_type != "display_data"
        ] == []


def test_run_json_records_the_run(reproduced):
    record = json.loads((reproduced / "backup/run.json").read_bytes())
    assert (record["parameters"]["backups"], record["seed"], record["versions"]["numpy"]) == (
        1,
        1,
        np.__version__,
    )
    assert re.fullmatch("[0-9a-f]{64}", record["inputs"]["subsystems"])


def test_plain_papermill_gives_the_same_results_and_loads_no_unused_library(reproduced, tmp_path):
    notebook = nbformat.read(built_in_studies()["backup"], 4)
    unused = "{'scipy.stats', 'scipy.interpolate', 'statsmodels'} & set(__import__('sys').modules)"
    notebook.cells.append(nbformat.v4.new_code_cell(unused))
    nbformat.write(notebook, tmp_path / "in.ipynb")
    command = "in.ipynb", "backup.ipynb", "-p", "level"
    assert papermill(*command, "0,8", cwd=tmp_path).returncode == 0
    (loaded,) = nbformat.read(tmp_path / "backup.ipynb", 4).cells[-1].outputs
    assert loaded.data["text/plain"] == "set()"
    by_hand = snapshot(tmp_path / "runs/backup")
    assert {"fig05.pdf", "ledger.csv", "backup.xlsx"} < set(by_hand)
    assert {
        name for name in by_hand if by_hand[name] != (reproduced / "backup" / name).read_bytes()
    } == {".navrel-files", ".navrel-files.sha256"}
    refused = papermill(*command, "2", cwd=tmp_path)
    assert "parameter level: must be" in refused.stderr
    assert snapshot(tmp_path / "runs/backup") == by_hand


def test_every_table_compiles_and_fits_the_page(reproduced, tmp_path):
    fragments = [path.read_text("utf-8") for path in sorted(reproduced.glob("*/*.tex"))]
    assert len(fragments) > 50
    compile_latex(tmp_path, fragments)
    labels = re.findall(r"\\newlabel\{(.*?)\}", (tmp_path / "t.aux").read_text())
    assert len(set(labels)) == len(fragments)
    assert "tab:backup:table1" in labels


def test_a_latex_column_has_one_number_of_decimals_where_its_values_allow():
    body = [(2020, 0.5, 0.01234, 1.0, math.nan), (2021, 0.9312, 1234.0, 2.0, math.nan)]
    latex = to_latex(
        Table("t", "", ["year", "near", "far", "whole", "void"], body, {}), "s"
    ).decode()
    assert "$2020$ & $0.5000$ & $0.01234$ & $1$ \\tab" in latex
    assert "$2021$ & $0.9312$ & $1{,}234$ & $2$ \\tab" in latex
    assert "void" not in latex


def test_a_wide_latex_table_is_continued_and_loses_no_value(tmp_path):
    values = np.random.default_rng(1).integers(100, 999, (3, 30)).tolist()
    body = [(name, *row) for name, row in zip(["RADAR", "GYRO", "ECDIS"], values)]
    table = Table("t", "", ["kind", *(f"voyage{n}" for n in range(30))], body, {})
    compile_latex(tmp_path, [to_latex(table, "s").decode()])
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "t.pdf").pages)
    for name, *row in body:
        lines = [line for line in text.splitlines() if line.replace(" ", "").startswith(name)]
        assert re.findall(r"\d+", " ".join(lines)) == list(map(str, row))


@pytest.mark.parametrize("preamble", ["", r"\usepackage[T2A,T1]{fontenc}"])
def test_awkward_and_long_tables_compile(tmp_path, preamble):
    body = [
        (name, 1.5e-7, math.inf, math.nan)
        for name in [*AWKWARD, "*", "[a]", "a word " * 40, "µ°№±€雷达"] * 12
    ]
    table = Table("t", " ".join(AWKWARD), ["name", "a_%", "b", "c"], body, {"b": "1/h"})
    compile_latex(tmp_path, [to_latex(table, "my study").decode()], preamble)
    text = PdfReader(tmp_path / "t.pdf").pages[0].extract_text()
    assert "A & B 5%" in text
    assert ("Girokompas" in text) == (not preamble)


def test_the_workbook_has_each_table_with_caption_and_units(reproduced):
    book = openpyxl.load_workbook(reproduced / "backup/backup.xlsx")
    assert sorted(book.sheetnames) == sorted(
        path.stem for path in (reproduced / "backup").glob("*.tex")
    )
    sheet = book["table1"]
    assert sheet["A1"].value.startswith("Table 1.")
    assert (sheet["B3"].value, sheet["B5"].value) == (
        "Mean life, state 1 or better (years)",
        approx(1.5 / 0.45),
    )


def test_names_stay_text_in_spreadsheets(tmp_path):
    names = [*AWKWARD, "+1+1", "@cmd", "-2+3"]
    pd.DataFrame({"subsystem": names, "rate_1": 0.1}).to_csv(tmp_path / "in.csv", index=False)
    execute("backup", tmp_path, subsystems=tmp_path / "in.csv")
    cells = [
        row[0]
        for row in openpyxl.load_workbook(tmp_path / "backup/backup.xlsx")["subsystems"].iter_rows(
            min_row=4
        )
    ]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
    guarded = [f"'{name}" if name[0] in "=+-@" else name for name in names]
    assert [row["subsystem"] for row in rows(tmp_path / "backup/subsystems.csv")] == guarded
    assert (tmp_path / "backup/subsystems.csv").read_bytes().startswith(b"\xef\xbb\xbf")


@pytest.mark.slow
def test_journal_files_are_grey_with_embedded_truetype(tmp_path):
    arguments = "run own_ship --style journal --formats pdf,tiff --dpi 254"
    theirs = "import matplotlib as m; m.rc('savefig', bbox='tight'); m.rc('figure', facecolor='r')"
    assert navrel(*arguments.split(), cwd=tmp_path, before=theirs).returncode == 0
    folder = tmp_path / "runs/own_ship"
    assert not list(folder.glob("*.png"))
    for name, width in (("reliability", 85), ("weakest_links", 170)):
        with Image.open(folder / f"{name}.tiff") as picture:
            assert picture.width == approx(10 * width, abs=1)
            assert np.ptp(np.asarray(picture.convert("RGB")), axis=2).max() == 0
        page = PdfReader(folder / f"{name}.pdf").pages[0]
        assert float(page.mediabox.width) == approx(width * 72 / 25.4)
        fonts = [
            font.get_object()["/DescendantFonts"][0]["/FontDescriptor"]
            for font in page["/Resources"]["/Font"].values()
        ]
        assert fonts
        assert all("/FontFile2" in font for font in fonts)


@pytest.mark.parametrize("style", ["screen", "journal", "slides"])
@pytest.mark.parametrize(
    "factors",
    [
        {"n": range(8)},
        {"n": [1e-9, 1e-3, 1, 9] * 2, "law": AWKWARD[:2] * 4},
        {"law": [*AWKWARD, "x"]},
        {"n": range(8), "m": range(8)},
    ],
)
def test_sweep_plots_are_legible(style, factors):
    table = pd.DataFrame(
        {
            **factors,
            "mean_life": np.arange(8.0),
            "unavailability": np.geomspace(1e-20, 1, 8),
            "needed": math.inf,
        },
        dtype=object,
    )
    with canvas(style, "wide", 40) as figure:
        sweep_panels(
            figure,
            table,
            dict.fromkeys(factors, "1/h"),
            {"mean_life": "years", "unavailability": "", "needed": ""},
        )
        assert faults(figure) == []


def test_a_sweep_draws_lines_that_coincide_once():
    table = pd.DataFrame({"n": [1, 2, 3] * 2, "level": [0.8] * 3 + [0.9] * 3}, dtype=object)
    table["life"], table["time"] = 2.0 * table.n, table.n / table.level
    labels = {"life": "Mean life", "level": "Lowest reliability"}
    with canvas("screen", "wide") as figure:
        sweep_panels(figure, table, {"n": "", "level": ""}, {"life": "years", "time": ""}, labels)
        life, time = figure.axes
        assert (len(life.lines), len(time.lines)) == (1, 2)
        assert life.get_ylabel() == "Mean life (years)"
        assert "Not changed by: Lowest reliability" in " ".join(life.get_xlabel().split())


def test_readers_see_no_identifier_and_data_figures_have_their_values(reproduced):
    for study in built_in_studies():
        folder = reproduced / study
        for sheet in openpyxl.load_workbook(folder / f"{study}.xlsx", read_only=True):
            caption, _, headings, *cells = sheet.values
            names = [name for name in rows(folder / f"{sheet.title}.csv")[0] if name.islower()]
            bare = {re.sub(r" \(.*", "", heading) for heading in headings}
            assert not bare & {name.replace("_", " ") for name in names if len(name) > 1}, study
            texts = [str(cell) for row in (caption, headings, *cells) for cell in row]
            assert [text for text in texts if re.search(r"[a-z\d]{2}_[a-z\d]", text)] == []
        assert list(folder.glob("*.data.csv")), study
