"""A user's own language file, from `navrel texts` to the figures and tables."""

import json
import re

import openpyxl
import pandas as pd
import pytest

from navrel import InputError, Study, language, plots
from navrel.cli import main
from navrel.outputs.translation import catalogs
from support.helpers import rows, write_notebook

POLISH = r"""
msgid ""
msgstr "Language: pl\n"

msgid "Mean life"
msgstr "Średnia trwałość"

msgid "years"
msgstr "lata"

msgid "{n} lamp at {share}."
msgid_plural "{n} lamps at {share}."
msgstr[0] "{n} lampa: {share}."
msgstr[1] "{n} lampy: {share}."
msgstr[2] "{n} lamp: {share}."
"""


@pytest.fixture
def notebook(tmp_path):
    cell = "\n".join(
        [
            "%matplotlib inline",
            "study.label(lamp='Lamp', life='Mean life')",
            "study.unit(life='years')",
            "tr('Time $t$'), tr('Of {name}', name=row['x'], key=tr('Of one'))",
            "caption = [tr('{n} lamp at {share}.', '{n} lamps at {share}.', n=2, share=1)]",
            "study.table(f'a{n}', frame, 'Lamps.')",
        ]
    )
    return write_notebook(tmp_path / "mine.ipynb", "lamps = 3", cell)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_headings_captions_and_numbers_change_and_the_csv_does_not(
    notebook, tmp_path, monkeypatch, encoding
):
    (tmp_path / "pl.po").write_text(POLISH, encoding, newline="\r\n")
    settings = {"NOTEBOOK": notebook, "OUT": tmp_path, "LANGUAGE": tmp_path / "pl.po"}
    for name, value in (settings | {"FORMATS": "none"}).items():
        monkeypatch.setenv(f"NAVREL_{name}", str(value))
    study = Study("mine", {"lamps": 3})
    study.label(life="Mean life", lamp="Lamp")
    study.unit(life="years")
    share = study.percent(0.125, 3)
    caption = plots.tr("{n} lamp at {share}.", "{n} lamps at {share}.", n=3, share=share)
    study.table(
        "lives", pd.DataFrame({"lamp": ["Mk 1.5", "years"], "life": [1.25, 12500.0]}), caption
    )
    with study.figure("plot", "At 0.5.") as ax:
        ax.set_xlabel(plots.tr("Time $t$"))
    study.summarize(life=(1.25, "years"))
    study.finish()

    folder = tmp_path / "mine"
    assert (folder / "lives.csv").read_text() == "lamp,life\nMk 1.5,1.25\nyears,12500\n"
    assert rows(folder / "summary.csv") == [{"quantity": "life", "value": "1.25", "unit": "years"}]
    assert list(openpyxl.load_workbook(folder / "mine.xlsx")["lives"].values) == [
        ("3 lampy: 12,5\xa0%.", None),
        (None, None),
        ("Lamp", "Średnia trwałość (lata)"),
        ("Mk 1.5", 1.25),
        ("years", 12500),
    ]
    assert "$1{,}25$" in (folder / "lives.tex").read_text("utf-8")
    assert r"$12\,500$" in (folder / "lives.tex").read_text("utf-8")
    assert rows(folder / "contents.csv")[1]["caption"] == "At 0.5."
    listed = (folder / "untranslated.txt").read_text("utf-8").splitlines()
    assert {"Lamp", "Time $t$", "At 0.5."} < set(listed)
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
    assert {"Time $t$", "Of {name}", "Of one", "Lamps.", "Lamp", "Value"} < set(found)
    assert capsys.readouterr().err == ""
    assert catalogs.load(str(file)).texts == catalogs.load(str(tmp_path / "pl.po")).texts
    assert main(arguments) == 2
    assert "never overwritten" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('\nmsgid "{n} lamps"\nmsgstr "{k} lamp"', r"line 2: .* has \{k\}"),
        ('msgid "Cost"\nmsgstr "Koszt, $"', "line 1: .* not closed"),
        ('msgid "{n} lamps"\nmsgstr "lampy"', r"line 1: .* lacks \{n\}"),
        ('msgid "At ${p:.2f}$"\nmsgstr "Przy $p$"', r"line 1: .* lacks \{p\}"),
        ('msgid "{n} lamps"\nmsgstr "{n} {n.__class__}"', r"line 1: .* has \{n.__class__\}"),
        ('msgid "Cost"\nmsgstr "{{ get_ipython().system(1) }}"', "line 1: .* the English has not"),
        ('msgid "Time $t$"\nmsgstr "Czas $t_^$"', "line 1: .* cannot be set"),
        ('msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=1/n;\\n"', "Plural-Forms"),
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


def spoken(tmp_path, content):
    (tmp_path / "own.po").write_text(content, "utf-8")
    language.use(catalogs.load(str(tmp_path / "own.po")))


def test_a_translation_cannot_choose_how_a_value_is_formatted(tmp_path):
    spoken(tmp_path, 'msgid "At {p:.2f}"\nmsgstr "Przy {p:>999999999s}"')
    assert plots.tr("At {p:.2f}", p=0.5) == "Przy 0.50"


def test_a_stored_template_loads_and_is_never_used(tmp_path):
    entry = 'msgid "With {{ n | num }}."\nmsgstr "{{ get_ipython().system(1) }}"'
    spoken(tmp_path, f'{entry}\n\nmsgid "Cost"\nmsgstr "Koszt"')
    assert language.in_force().texts == {"Cost": ("Koszt",)}
    assert plots.tr("With {n}.", n=2) == "With 2."
    assert language.in_force().missing == ["With {n}."]


@pytest.mark.parametrize("named", ["in the command", "afterwards"])
@pytest.mark.parametrize(
    ("code", "forms"),
    [("fr", "aab"), ("es", "bab"), ("it", "bab"), ("zh", "aaa"), ("pt-BR", "aab")],
)
def test_plurals_follow_the_language(notebook, tmp_path, code, forms, named):
    """`forms` says which of two forms the counts 0, 1 and 2 take, by the languages' grammars."""
    file = tmp_path / "new.po"
    option = ["--language", code] if named == "in the command" else []
    assert main(["texts", str(file), str(notebook), *option]) == 0
    text = file.read_text("utf-8").replace('"Language: \\n"', f'"Language: {code}\\n"')
    head, entry = text.split('msgid_plural "{n} lamps at {share}."')
    entry = entry.replace('[0] ""', '[0] "a {n} {share}"', 1)
    entry = re.sub(r'\[([12])\] ""', r'[\1] "b {n} {share}"', entry)
    spoken(tmp_path, f'{head}msgid_plural "{{n}} lamps at {{share}}."{entry}')
    told = [
        plots.tr("{n} lamp at {share}.", "{n} lamps at {share}.", n=n, share=1) for n in range(3)
    ]
    assert "".join(each[0] for each in told) == forms
