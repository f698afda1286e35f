"""Equipment lists and FMEA sheets: the right value, or a question that leads to it."""

import pytest

from navrel import InputError
from support.answers import answered
from support.sheets import Formula, Page, Styled, as_xlsx

HEADER = ["Equipment", "Qty", "MTBF"]
MODES = "failure modes"


@pytest.mark.parametrize(
    ("code", "value", "hours"),
    [
        ('General" days"', 100, 2400),
        ('#,##0_)" days";(#,##0)', 100, 2400),
        ('_-* #,##0\\ "days"_-;\\-* #,##0\\ "days"_-', 100, 2400),
        ('[$-422]0.0" діб"', 100, 2400),
        ('[Blue]0 "yr"', 2, 17520),
        ('"days: "0', 100, 2400),
        ('0.0," kh"', 7500, 7500),
        ('0.0,"k"', 7500, 7500),
        ('0.0"k"', 7.5, 7500),
        ("#,##0,", 7500, 7500),
        ('0" (est.)"', 7500, 7500),
    ],
)
def test_a_number_is_read_as_its_format_shows_it(read, code, value, hours):
    table = read(as_xlsx(Page([HEADER, ["Log", 1, Styled(value, code)]])))
    assert list(table.mtbf_hours) == [hours]


def test_a_scale_in_both_format_and_heading_counts_once(read):
    rows = [["Equipment", "Qty", "MTBF, thousand h"], ["Log", 1, Styled(7500, "0.0,")]]
    assert list(read(as_xlsx(Page(rows))).mtbf_hours) == [7500]


def priced(*prices):
    rows = [[f"Pump {number}", 1, 9000, price] for number, price in enumerate(prices)]
    return as_xlsx(Page([[*HEADER, "Price"], *rows]))


@pytest.mark.parametrize("other", [Styled(90, '0.00\\ "zł"'), "90 USD"])
def test_two_currencies_are_refused(read, other):
    with pytest.raises(InputError, match=r"row 3, column cost: .* another currency"):
        read(priced(Styled(70, "#,##0 [$€-407]"), other))


def test_one_currency_is_kept_for_the_notebook(read):
    table = read(priced(Styled(70, '_("$"* #,##0_)'), Styled(9000, '$0,"K"')))
    assert (list(table.cost), table.attrs["currency"]) == ([70, 9000], "$")


def test_formulas_that_were_never_calculated_are_not_zeros(read):
    with pytest.raises(InputError, match=r"row 2, column cost: .* no saved value"):
        read(priced(Formula("=B2*70", 0), Formula("=B3*90", 0)))


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("Item,Qty,MTBF* / Log,1,4000 /  / * in hours", "mtbf_hours", [4000]),
        ("Item,Qty,MTBF* / Log,1,4000 /  / * checked in week 12", "mtbf_hours", [4000]),
        ("Item,Qty,Avg. MTBF (maker's data) / Log,1,4000", "mtbf_hours", [4000]),
        ("Item,Qty,MTBF,MTTR / ,[-],[years],[min] / Log,1,2,30", "mtbf_hours", [17520]),
        ("Item,Qty,Failure rate (×10-6/h) / Log,1,50", "mtbf_hours", [20000]),
        ("Item,Qty,Failures per year / Log,1,2", "mtbf_hours", [4380]),
        ("Прилад;Кількість;Напрацювання на відмову, тис. год / Лаг;1;7,5", "mtbf_hours", [7500]),
        ("Прибор;Количество;Наработка на отказ, года / Лаг;1;2", "mtbf_hours", [17520]),
        ("Item,Qty,MTTR / Log,1,1 d 12 h / Horn,1,2:30", "repair_hours", [36, 2.5]),
        ("Item,MTBF / Log,9000 / Horn,50000", "units", [1, 1]),
        ("Item,Qty,Min. for sea passage / Pump,3,2", "required", [2]),
        ("Item,Qty,Installed,Spares,Maker / A,2,2015,2,X / B,1,2019,1,Y", "required", [1, 1]),
    ],
)
def test_what_can_mean_only_one_thing_is_read(read, text, column, expected):
    assert list(read(text)[column]) == expected


@pytest.mark.parametrize(
    ("text", "replies", "column", "expected"),
    [
        ("Item,Qty,MTBF* / Log,1,4 /  / * thousands of hours", ["thousand"], "mtbf_hours", [4000]),
        ("MTBF in years / Item,Qty,MTBF / Log,1,4", ["years"], "mtbf_hours", [35040]),
        ("Item,Qty,MTBF, days / Log,1,4", ["days"], "mtbf_hours", [96]),
        ("Item,Qty,MTBF,Unit / Log,1,4,days / Horn,1,2,years", ["each"], "mtbf_hours", [96, 17520]),
        ("Item,Qty,Failure rate / Log,1,40", ["per million"], "mtbf_hours", [25000]),
        ("Item;Qty;MTBF / Log;1;6.000", ["6000"], "mtbf_hours", [6000]),
        ("Item,Vendor MTBF,Field MTBF / Log,9000,4000", ["Field"], "mtbf_hours", [4000]),
        ("No,Item,Aboard,MTBF / 1,Log,2,9000 / 2,Horn,1,5000", ["fitted"], "units", [2, 1]),
        ("Item,Qty,At sea / Generator,3,2 / Log,1,1", ["must work"], "required", [2, 1]),
        ("equipment,units,reqiured / A,3,2", ["must work"], "required", [2]),
        ("Item,Qty,Covers for / A,1, / B,1,A", ["stand in"], "backs_up", ["", "A"]),
    ],
)
def test_what_could_change_the_answer_is_asked(save, text, replies, column, expected):
    assert list(answered(save(text), "equipment", *replies)[column]) == expected


def test_per_cent_that_may_be_fractions_are_asked_about(save):
    path = save("Subsystem;Reliability, % / Radar;0,93")
    assert list(answered(path, "equipment options", "fractions").reliability) == [0.93]


def test_a_further_rate_of_a_subsystem_is_not_passed_over(save):
    path = save("subsystem,rate_1,λ(2) per year / Radar,1,3")
    assert list(answered(path, "subsystems", "rate_2").rate_2) == [3]


@pytest.mark.parametrize("empty_column", ["", ",Detection"])
def test_a_sheet_without_detection(read, empty_column):
    table = read(f"Item,Failure mode,Severity,Likelihood{empty_column} / Log,stops,5,4", MODES)
    assert (list(table.detection), table.attrs["unscored"]) == ([1], "detection")


def test_a_sheet_of_one_item_is_named_after_its_file(read):
    table = read("Failure mode,S,O,D / stops,5,2,3 / leaks,4,6,2", MODES)
    assert list(table.equipment) == ["ship", "ship"]


def test_the_sheet_s_own_rpn_puts_a_score_in_doubt(save):
    text = "Item,Mode,S,Probability,D,Grade,RPN / Log,stops,5,2,3,7,105 / Horn,mute,4,6,2,3,24"
    table = answered(save(text), MODES, "Grade")
    assert list(table.severity * table.likelihood * table.detection) == [105, 24]


@pytest.mark.parametrize("unused", ["3,,,,,,0", ",,,0,0,0,0"])
def test_a_template_s_unused_rows_are_no_data(read, unused):
    text = (
        f"No,Item,Failure mode,S,O,D,RPN / 1,Log,stops,5,2,3,30 / 2,Horn,mute,4,6,2,48 / {unused}"
    )
    assert list(read(text, MODES).equipment) == ["Log", "Horn"]
