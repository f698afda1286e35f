"""The shipped Ukrainian: whole, and legible in every study."""

import re
from dataclasses import replace
from unittest import mock

import pytest
from jinja2 import Environment, meta

from navrel import Study, paths
from navrel.cli import main
from navrel.language import placeholders
from navrel.outputs.results import UNTRANSLATED, Results
from navrel.outputs.translation import catalogs
from support.audit import drawn_text, faults
from support.helpers import execute, rows, snapshot

KEPT_IN_LATIN = ["MTBF", "navrel"]
LATIN_WORDS = re.compile(r"[A-Za-z]{2,}(?:[ -][A-Za-z]+)*")
DECIMAL_POINT = re.compile(r"\d\.\d")


def test_the_file_holds_the_texts_in_use_and_no_others(tmp_path):
    fresh = tmp_path / "uk.po"
    assert main(["texts", str(fresh), "--language", "uk"]) == 0
    in_use = {catalogs.forms_of(each.id)[0] for each in catalogs.read_catalog(fresh) if each.id}
    assert in_use == set(catalogs.load("uk").texts)
    assert catalogs.load(str(fresh)).texts == catalogs.load("uk").texts


def filled_in(text):
    """Return the names of the values that a label or a caption takes."""
    if not re.search(r"\{[{%]", text):
        return placeholders(text)
    environment = Environment()
    environment.filters.update(dict.fromkeys(["num", "percent", "plural", "listed", "years"], str))
    return meta.find_undeclared_variables(environment.parse(text))


def test_every_translation_takes_the_values_of_its_english():
    for english, forms in catalogs.load("uk").texts.items():
        for form in forms:
            assert filled_in(form) == filled_in(english), english
            assert not DECIMAL_POINT.search(re.sub(r"\{.*?\}", "", form)), english


def test_a_paper_s_number_stays_in_front_of_its_caption():
    words = {"Fig.": "Рис.", "Table": "Таблиця"}
    for english, forms in catalogs.load("uk").texts.items():
        if numbered := re.match(r"(Fig\.|Table) (\d+|\{\{ \w+ \}\})\. ", english):
            assert forms[0].startswith(f"{words[numbered[1]]} {numbered[2]}. ")


def test_counts_and_fractions_take_their_own_forms():
    ukrainian = catalogs.load("uk")
    forms = [ukrainian.text("{n} year", "{n} years", n) for n in (1, 3, 11, 21, 2.5)]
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


def run(study, out, language, look=None, **parameters):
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
        execute(study, out, "journal", formats="png", language=language, **parameters)
    return out / study


def check_in_ukrainian(study, names, out, **parameters):
    found = []

    def look(name, figure):
        lines = drawn_text(figure)
        found.extend((name, fault) for fault in faults(figure, lines))
        if name != "brief":  # its sentences are conclusions
            found.extend((name, words) for line in lines for words in in_english(line.text, names))

    folder = run(study, out / "uk", "uk", look, **parameters)
    for row in rows(folder / "contents.csv"):
        caption = row["caption"].replace("CSV", "")
        found.extend((f"caption of {row['name']}", words) for words in in_english(caption, names))
    if (folder / UNTRANSLATED).exists():
        found.extend((folder / UNTRANSLATED).read_text("utf-8").splitlines())
    assert found == []
    assert tables(folder) == tables(run(study, out / "en", "en", **parameters))


@pytest.mark.slow
@pytest.mark.parametrize("study", paths.built_in_studies())
def test_a_study_is_legible_in_ukrainian_and_its_csv_files_stay(study, names, tmp_path):
    check_in_ukrainian(study, names, tmp_path)


def test_english_words_and_decimal_points_are_seen():
    text = r"Radar Mk 1.5: mean life $\lambda_a$ = 0.25 або 0,5"
    assert in_english(text, ["Radar Mk 1.5"]) == ["mean life", "0.25"]
