"""Labels are shown in the run's language, and saved in English."""

import pytest

from navrel import language, plots, wording
from navrel.plots.style import canvas
from navrel.plots.values import figure_values

GERMAN = language.Language(
    {
        "Time $t$ (years)": ("Zeit $t$ (Jahre)",),
        "{n} spare": ("{n} Reserve", "{n} Reserven"),
        "{name} at {share}": ("{name} bei {share}",),
    },
    decimal_mark=",",
    thousands_mark=".",
    is_english=False,
)


@pytest.fixture
def german():
    language.use(GERMAN)


def test_numbers_take_the_languages_marks_and_a_users_name_stays_as_it_is(german):
    label = plots.tr("{name} at {share}", name="Radar 1.5 $x$", share=wording.percent(0.005))
    assert label == "Radar 1.5 \\$x\\$ bei 0,5\xa0%"
    assert plots.tr("{n} spare", "{n} spares", n=1200) == "1.200 Reserven"
    assert plots.tr("$P_{tr} = {p:.2f}$", p=0.5) == "$P_{tr} = 0{,}50$"


def test_saved_values_keep_english_names_and_a_key_without_the_result(german):
    case = plots.tr("{n} spare", "{n} spares", n=2)
    series = {plots.tr("{case}: {life}", case=case, life=1.95, key=case): [1, 0.5]}
    with canvas("screen", "column") as figure:
        ax = figure.subplots()
        labels = plots.tr("Time $t$ (years)"), plots.tr("Chance", key="Reliability")
        plots.curves(ax, [0, 1], series, *labels, legend=True)
        values = figure_values(figure)
    assert ax.get_xlabel() == "Zeit $t$ (Jahre)"
    assert list(values) == ["series", "Time t (years)", "Reliability", "key"]
    assert (values.series[0], values.key[0]) == ("2 spares: 1.95", "2 spares")
    assert "Chance" in GERMAN.missing
