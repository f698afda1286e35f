"""What is published names no folder of the user's, and changes none of their words."""

import io
import json
import shutil
import zipfile

import docx
import openpyxl
import pandas as pd
import pytest
from papermill.translators import PythonTranslator

from navrel import Study
from navrel.report.book import report_files
from navrel.report.privacy import Privacy
from navrel.stored.collection import stored_studies
from support.helpers import ROOT, navrel, snapshot, write_notebook

GIVEN = [
    "/srv/Żegluga S.A. Gdynia/Об'єкти/list.csv",
    '/srv/Gdynia & "Sons" <1_2>, Ltd. 5%/list.csv',
    r"C:\Users\Olena\Żegluga S.A. Gdynia\Об'єкти\list.csv",
    "D:/Gdynia/list.csv",
    r"\\Gdynia\share\list.csv",
    "/Gdynia/list.csv",
]
WORDS = ["Radar /media converter", "GPS /home/port", r"C:\ drive", "AIS /tmp /root", "/srv rack"]


def texts(files):
    """Return each file's text, and that of each part of a workbook or a Word file."""
    found = {}
    for name, content in files.items():
        if name.endswith((".xlsx", ".docx")):
            package = zipfile.ZipFile(io.BytesIO(content))
            content = b"".join(map(package.read, package.namelist()))
        found[name] = content.decode(errors="replace")
    return found


@pytest.mark.parametrize("given", GIVEN)
def test_a_given_path_is_cut_from_every_kind_of_file(tmp_path, monkeypatch, given):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NAVREL_FORMATS", "svg")
    write_notebook("mine.ipynb", "ship: str | None = None  # the list; table")
    study = Study("mine", {})
    frame = pd.DataFrame({"name": [given, repr(given), *WORDS]})
    study.table("names", frame, f"From {given}.")
    study.conclude(f"We read {given}, row 3.", *WORDS)
    study.finish()
    folder = tmp_path / "runs/mine"
    record = json.loads((folder / "run.json").read_bytes())
    (folder / "run.json").write_text(json.dumps(record | {"parameters": {"ship": given}}))
    injected = f"ship = {PythonTranslator.translate(given)}", "injected-parameters"
    write_notebook(folder / "mine.ipynb", "ship: str | None = None  # the list; table", injected)
    with (folder / ".navrel-files").open("a") as listing:
        listing.write("mine.ipynb\n")

    files, damaged = report_files(folder.parent, stored_studies(folder.parent))
    assert damaged == []
    assert [name for name, text in texts(files).items() if "Gdynia" in text] == []
    assert json.loads(files["mine/mine.ipynb"])["cells"][1]["source"] == 'ship = "list.csv"'
    conclusions = ["We read list.csv, row 3.", *WORDS]
    assert json.loads(files["mine/run.json"])["conclusions"] == conclusions
    paragraphs = docx.Document(io.BytesIO(files["mine/mine.docx"])).paragraphs
    assert set(conclusions) <= {paragraph.text for paragraph in paragraphs}
    sheet = openpyxl.load_workbook(io.BytesIO(files["mine/mine.xlsx"]))["names"]
    assert {"list.csv", *WORDS} <= {cell.value for cell in sheet["A"]}


@pytest.mark.parametrize(
    ("text", "public"),
    [
        ("/home/ann/ships/other.csv: 1/h", "other.csv: 1/h"),
        ("in /home/ann/ships, then", "in (folder), then"),
        ("/home/anna/x", "/home/anna/x"),
        (r"'E:\\Work\\x.py'", "'x.py'"),
    ],
)
def test_a_known_folder_is_cut_wherever_it_stands(text, public):
    assert Privacy(["/home/ann/ships/list.csv"], [r"E:\Work"]).text(text) == public


def test_a_sweep_of_the_first_release_gets_a_page(tmp_path):
    folder = tmp_path / "backup"
    shutil.copytree(ROOT / "tests/stored/format1/backup", folder / "row-0001")
    (folder / ".navrel-sweep").write_text("sweep.csv\n")
    (folder / "sweep.csv").write_text(
        "backups,case,mean_life,status,error,folder\n"
        "1,007 <b>,3.33333333333,ok,,row-0001\n"
        "2,,,failed,/srv/Gdynia/list.csv: no rows,row-0002\n"
    )
    files, damaged = report_files(tmp_path, [])
    page = files["backup/sweep.html"].decode()
    assert damaged == []
    assert 'href="backup/sweep.html"' in files["index.html"].decode()
    for text in ("mean life (years)", ">3.333<", "007 &lt;b&gt;", "Row 2: The run failed."):
        assert text in page
    assert [name for name, text in texts(files).items() if "Gdynia" in text] == []


@pytest.mark.slow
def test_a_sweep_writes_its_page_without_the_paths_of_any_row(tmp_path):
    tables = [tmp_path / "Gdynia's" / "a.csv", tmp_path / "Одеса" / "b.csv"]
    for table in tables:
        table.parent.mkdir()
        table.write_text("x\n1\n")
    cell = (
        "from navrel import Study\nstudy = Study('mine', globals())\n"
        "assert 'a.csv' in ship, ship\nstudy.warn(f'Mind {ship}.')\nstudy.summarize(y=(2, 'h'))"
    )
    write_notebook(tmp_path / "mine.ipynb", "ship: str | None = None  # the list; table", cell)
    pd.DataFrame({"ship": tables}).to_csv(tmp_path / "rows.csv", index=False)
    done = navrel("sweep", "mine.ipynb", "rows.csv", "--formats", "png", cwd=tmp_path)
    assert (done.returncode, "sweep.html" in done.stdout) == (1, True)
    site = texts(snapshot(tmp_path / "runs/report"))
    for text in ("Row 1: Mind a.csv.", "Row 2: The run failed.", "b.csv", 'src="sweep.png"'):
        assert text in site["mine/sweep.html"]
    for private in ("Gdynia", "Одеса", tmp_path.name):
        assert [name for name, text in site.items() if private in text] == []
