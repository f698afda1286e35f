"""The shipped Ukrainian: whole, and legible in every study."""

import re
from dataclasses import replace
from unittest import mock

import openpyxl
import pandas as pd
import pytest

from navrel import Study, language, paths
from navrel.cli import main
from navrel.outputs.results import UNTRANSLATED, Results
from navrel.outputs.translation import catalogs
from navrel.plots.style import canvas
from navrel.plots.sweep import sweep_panels
from navrel.plots.values import figure_values
from support.audit import drawn_text, faults
from support.helpers import EXAMPLES, execute, rows, snapshot

KEPT_IN_LATIN = ["MTBF", "AIC", "CSV", "navrel", "backup"]
LATIN_WORDS = re.compile(r"[A-Za-z]{2,}(?:[ -][A-Za-z]+)*")
DECIMAL_POINT = re.compile(r"\d\.\d")


def test_the_file_holds_the_texts_in_use_and_no_others(tmp_path):
    fresh = tmp_path / "uk.po"
    assert main(["texts", str(fresh), "--language", "uk"]) == 0
    in_use = {catalogs.forms_of(each.id)[0] for each in catalogs.read_catalog(fresh) if each.id}
    assert in_use == set(catalogs.load("uk").texts)
    assert catalogs.load(str(fresh)).texts == catalogs.load("uk").texts


def test_no_translation_has_a_decimal_point():
    for english, forms in catalogs.load("uk").texts.items():
        for form in forms:
            assert not DECIMAL_POINT.search(re.sub(r"\{.*?\}", "", form)), english


def test_a_paper_s_number_stays_in_front_of_its_caption():
    words = {"Fig.": "Рис.", "Table": "Таблиця"}
    for english, forms in catalogs.load("uk").texts.items():
        if numbered := re.match(r"(Fig\.|Table) (\d+|\{\w+\})\. ", english):
            assert forms[0].startswith(f"{words[numbered[1]]} {numbered[2]}. ")


def test_counts_and_fractions_take_their_own_forms():
    ukrainian = catalogs.load("uk")
    forms = [
        ukrainian.text("By the calendar: $T$ = {n} year", "years", n).split("= ")[1]
        for n in (1, 3, 11, 21, 2.5)
    ]
    assert forms == ["{n} рік", "{n} роки", "{n} років", "{n} рік", "{n} року"]


@pytest.fixture
def names(monkeypatch):
    """Gather the cells of the tables that a study reads: they are its user's words."""
    cells = list(KEPT_IN_LATIN)
    read = Study.read

    def gathering(*arguments, **options):
        table = read(*arguments, **options)
        cells.extend(cell for cell in table.to_numpy().flat if isinstance(cell, str))
        return table

    monkeypatch.setattr(Study, "read", gathering)
    return cells


def in_english(text, names):
    """Return the English words and decimal points in a text that are not part of a name."""
    bare = re.sub(r"\\[A-Za-z]+|_\w", "", text)  # TeX's commands and subscripts
    found = [*LATIN_WORDS.findall(bare), *re.findall(r"\d+\.\d+", bare)]
    return [words for words in found if not any(words in name for name in names)]


def tables(folder):
    """Return the CSV files, but for the list of captions."""
    files = snapshot(folder)
    return {name: files[name] for name in files if name.endswith(".csv") and name != "contents.csv"}


def captions_and_headings(folder):
    """Yield the captions, and the headings of the workbook's tables, each with its place."""
    for row in rows(folder / "contents.csv"):
        yield row["name"], row["caption"]
    for sheet in openpyxl.load_workbook(folder / f"{folder.name}.xlsx"):
        yield from ((sheet.title, cell.value or "") for cell in sheet[3])


def run(study, out, spoken, look=None, **parameters):
    """Run a study with its figures' values but no picture; `look` is given each figure."""
    add_figure = Results.add_figure

    def unrendered(results, name, caption, figure, options):
        if look:
            look(name, figure)
        add_figure(results, name, caption, figure, replace(options, formats=()))

    with (
        mock.patch.object(Results, "add_figure", unrendered),
        mock.patch("navrel.study.finish"),  # the audit lays out what it looks at
    ):
        execute(study, out, "journal", formats="png", language=spoken, **parameters)
    return out / study


def check_in_ukrainian(study, names, out, **parameters):
    found = []

    def look(name, figure):
        lines = drawn_text(figure)
        found.extend((name, fault) for fault in faults(figure, lines))
        if name != "brief":  # its sentences are conclusions
            found.extend((name, words) for line in lines for words in in_english(line.text, names))

    folder = run(study, out / "uk", "uk", look, **parameters)
    for name, text in captions_and_headings(folder):
        found.extend((name, words) for words in in_english(text, names))
    if (folder / UNTRANSLATED).exists():
        found.extend((folder / UNTRANSLATED).read_text("utf-8").splitlines())
    assert found == []
    assert tables(folder) == tables(run(study, out / "en", "en", **parameters))


@pytest.mark.slow
@pytest.mark.parametrize("study", paths.built_in_studies())
def test_a_study_is_legible_in_ukrainian_and_its_csv_files_stay(study, names, tmp_path):
    check_in_ukrainian(study, names, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "parameters"),
    [
        ("backup", {"backups": 3, "level": 0.975}),
        ("self_monitoring", {"failure_times": EXAMPLES / "failure_times.csv"}),
        ("standby", {"backups": 2, "dormancy": 0.5, "switch_success": 0.95, "common_cause": 0.025}),
        ("life_data", {"failure_log": EXAMPLES / "dated_log.csv"}),
        ("own_ship", {"failure_log": EXAMPLES / "failure_log.csv", "currency": "EUR"}),
    ],
)
def test_other_cases_are_in_ukrainian_too(study, parameters, names, tmp_path):
    names.append("EUR")
    check_in_ukrainian(study, names, tmp_path, **parameters)


@pytest.fixture
def saved(monkeypatch):
    """Gather the lines of text of each figure that a command would save."""
    shown = []

    def gathering(figure, options):
        lines = drawn_text(figure)
        assert faults(figure, lines) == []
        shown.extend(line.text for line in lines)
        return {}

    monkeypatch.setattr("navrel.outputs.figures.render_all", gathering)
    return shown


def test_a_sweep_is_drawn_in_ukrainian_and_its_values_stay():
    table = pd.DataFrame({"time": [1, 2, 3] * 2, "rate": [0.5] * 3 + [2.5] * 3}, dtype=object)
    table["life"] = table.time / table.rate

    def drawn_in(spoken):
        language.use(catalogs.load(spoken))
        english = {"time": "Time", "rate": "Failure rate λ", "life": "Mean life"}
        labels = {name: language.translated(words) for name, words in english.items()}
        with canvas("journal", "wide") as figure:
            sweep_panels(figure, table, {"time": "h", "rate": "1/year"}, {"life": "years"}, labels)
            return figure_values(figure), [line.text for line in drawn_text(figure)]

    values, shown = drawn_in("uk")
    assert "Інтенсивність відмов λ: 2,5 1/рік" in shown
    assert in_english(" ".join(shown), []) == []
    assert values.equals(drawn_in("en")[0])


@pytest.mark.slow
def test_runs_in_ukrainian_are_compared_in_ukrainian(saved, tmp_path):
    for spoken in ("uk", "en"):
        for name, rate in (("A", 0.45), ("B", 0.9)):
            folder = run("renovation", tmp_path / spoken, spoken, failure_rate=rate)
            folder.rename(folder.with_name(name))

    def compared_in(spoken):
        runs = [str(tmp_path / spoken / name) for name in "AB"]
        out = tmp_path / spoken / "compared"
        options = ["--out", str(out), "--style", "journal", "--formats", "png"]
        assert main(["compare", *runs, *options, "--language", spoken]) == 0
        return tables(out)

    ukrainian = compared_in("uk")
    assert any("без оновлення" in text for text in saved)
    assert in_english(" ".join(saved), []) == []
    for row in rows(tmp_path / "uk/compared/contents.csv"):
        assert in_english(row["caption"], []) == []
    assert ukrainian == compared_in("en")


def test_english_words_and_decimal_points_are_seen():
    text = r"Radar Mk 1.5: mean life $\lambda_a$ = 0.25 або 0,5"
    assert in_english(text, ["Radar Mk 1.5"]) == ["mean life", "0.25"]
