"""A user's own language file, from `navrel texts` to the figures and tables."""

import json

import openpyxl
import pandas as pd
import pytest

from navrel import InputError, Study, plots
from navrel.cli import main
from navrel.outputs.translation import catalogs
from support.helpers import rows, write_notebook

WORDS = """
[labels]
life = "Mean life"
lamp = "Lamp"
[units]
life = "years"
[captions]
lives = '''{{ lamps | plural('lamp') }} at {{ 0.125 | percent(3) }},
of {{ names | listed }}.'''
plot = "At {{ 0.5 | num }}."
"""
POLISH = r"""
msgid ""
msgstr "Language: pl\n"

msgid "Mean life"
msgstr "Średnia trwałość"

msgid "years"
msgstr "lata"

msgid "{first} and {last}"
msgstr "{first} i {last}"

msgid "{{ lamps | plural('lamp') }} at {{ 0.125 | percent(3) }}, of {{ names | listed }}."
msgstr "{{ lamps|plural('lampa', 'lampy', 'lamp') }}: {{ 0.125|percent(3) }}, {{ names|listed }}."
"""


@pytest.fixture
def notebook(tmp_path):
    (tmp_path / "words").mkdir()
    (tmp_path / "words/mine.toml").write_text(WORDS, "utf-8")
    cell = "tr('Time $t$')\ntr('{n} lamp', '{n} lamps', n=2)\nstudy.table('a', frame, 'Lamps.')"
    return write_notebook(tmp_path / "mine.ipynb", "lamps = 3", cell)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_headings_captions_and_numbers_change_and_the_csv_does_not(
    notebook, tmp_path, monkeypatch, encoding
):
    (tmp_path / "pl.po").write_text(POLISH, encoding, newline="\r\n")
    settings = {"NOTEBOOK": notebook, "OUT": tmp_path, "LANGUAGE": tmp_path / "pl.po"}
    for name, value in (settings | {"FORMATS": "none"}).items():
        monkeypatch.setenv(f"NAVREL_{name}", str(value))
    study = Study("mine", {"lamps": 3, "names": ["Mk 1.5", "years"]})
    study.table("lives", pd.DataFrame({"lamp": ["Mk 1.5", "years"], "life": [1.25, 12500.0]}))
    with study.figure("plot") as ax:
        ax.set_xlabel(plots.tr("Time $t$"))
    study.summarize(life=(1.25, "years"))
    study.finish()

    folder = tmp_path / "mine"
    assert (folder / "lives.csv").read_text() == "lamp,life\nMk 1.5,1.25\nyears,12500\n"
    assert rows(folder / "summary.csv") == [{"quantity": "life", "value": "1.25", "unit": "years"}]
    assert list(openpyxl.load_workbook(folder / "mine.xlsx")["lives"].values) == [
        ("3 lampy: 12,5\xa0%, Mk 1.5 i years.", None),
        (None, None),
        ("Lamp", "Średnia trwałość (lata)"),
        ("Mk 1.5", 1.25),
        ("years", 12500),
    ]
    assert "$1{,}25$" in (folder / "lives.tex").read_text("utf-8")
    assert r"$12\,500$" in (folder / "lives.tex").read_text("utf-8")
    assert rows(folder / "contents.csv")[1]["caption"] == "At 0.5."
    listed = (folder / "untranslated.txt").read_text("utf-8").splitlines()
    assert {"Lamp", "Time $t$", "At {{ 0.5 | num }}."} < set(listed)
    assert "Mean life" not in listed
    record = json.loads((folder / "run.json").read_bytes())
    assert (record["labels"]["life"], record["options"]["language"]) == ("Mean life", "pl.po")
    assert "untranslated.txt" in record["notes"][0]


def test_the_texts_to_start_from_are_found_and_never_overwrite(notebook, tmp_path, capsys):
    (tmp_path / "pl.po").write_text(POLISH, "utf-8")
    file = tmp_path / "mine.po"
    arguments = ["texts", str(file), str(notebook), "--language", str(tmp_path / "pl.po")]
    assert main(arguments) == 0
    found = {each.id: each.string for each in catalogs.read_catalog(file)}
    assert {"Time $t$", ("{n} lamp", "{n} lamps"), "Lamps.", "Lamp", "Value"} < set(found)
    assert catalogs.load(str(file)).texts == catalogs.load(str(tmp_path / "pl.po")).texts
    assert main(arguments) == 2
    assert "never overwritten" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('\nmsgid "{n} lamps"\nmsgstr "{k} lamp"', r"line 2: .* has \{k\}"),
        ('msgid "Cost"\nmsgstr "Koszt, $"', "line 1: .* not closed"),
        ('msgid "{{ a }} lamps"\nmsgstr "{{ a } lamp"', "no valid caption"),
        ("Time = Czas", "line 1: expected msgid"),
        ('msgid ""\nmsgstr "Language: klingonese\\n"', "'klingonese' is not known"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(tmp_path, content, message):
    (tmp_path / "bad.po").write_text(content)
    with pytest.raises(InputError, match=f"bad.po.*{message}"):
        catalogs.load(str(tmp_path / "bad.po"))


def test_an_unknown_language_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match="neither a file nor one of en"):
        catalogs.resolve("ua")
