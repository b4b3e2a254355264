"""The usual words for a column, and cells that hold more than a number."""

import datetime as dt
import io

import openpyxl
import pytest

from ptcoord.folder.reading import examine_upload
from ptcoord.folder.single_table.reading import single_tables
from ptcoord.problems import InputError
from tests.layouts.reading import notices, refusals, results, single


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Institute,x,u(x)|A,1,0.1", "A 1 u=0.1"),
        ("Lab i,xi,ui,Di,Ui|A,1,0.1,7,8", "A 1 u=0.1"),
        ("Lab no.,Concentration,U95|A,1,0.1", "A 1 U=0.1"),
        ("Lab,Result,Uncertainty (k = 3)|A,1,0.1", "A 1 U=0.1 k=3"),
        ("Lab,Result,Rel. std. uncertainty (%)|A,20,5", "A 20 u=1"),
        ("Lab,Result,Expanded|,,uncertainty|A,1,0.1", "A 1 U=0.1"),
        ("lab,mg/kg,U|A,1,0.1", "A 1 U=0.1"),
        ("lab,value,U|,V,k=3|A,1,2", "A 1 U=2 k=3"),
        ("lab,replicate,value|A,1,1", "A #1 1"),  # which is no row of units, for all its A
        ("Lab,Applied,Reading|A,1,1.1|A,5,5.1", "A @1 indication=1.1 | A @5 indication=5.1"),
        ("Lab,Applied,UUT|A,9,8|B,7,6", "A standard=9 indication=8 | B standard=7 indication=6"),
        ("lab,Sample,rep,value|A,1,1,5|A,2,2,6|B,1,1,7", "A #1 5 | A #2 6 | B #1 7"),
        ("Participant,Parameter,Result|A,Pb,1|B,Pb,2", "A Pb 1 | B Pb 2"),
        ("Lab,Nominal,Applied,UUT,U|A,10,10.1,10.2,1", "A @10 standard=10.1 indication=10.2 U=1"),
        ("lab,Sample,value|A,17,1|B,18,2", "A 1 | B 2"),
        ("lab,Sample,value|A,1,5|A,2,6|B,1,7", "A @1 5 | A @2 6 | B @1 7"),
    ],
)
def test_the_usual_words_are_known(text, expected):
    assert results(single(text)) == expected


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("1.2345(12)", "1.2345 u=0.0012"),
        ("1.2345(12)e-3", "0.0012345 u=0.0000012"),
        ("1.5(2) × 10⁻³", "0.0015 u=0.0002"),
        ("12.3(1.2)", "12.3 u=1.2"),
        ("1.2(1.1)e3", "1200 u=1100"),
        ("1234(12)", "1234 u=12"),
        ("−0,50(3)", "-0.5 u=0.03"),
        # JCGM 100:2008, 7.2.2 gives these two for one standard uncertainty of 0.35 mg.
        ("100.021 47(35) g", "100.02147 u=0.00035"),
        ("100.021 47(0.000 35) g", "100.02147 u=0.00035"),
        ("1.2 ± 0.1 (k=3)", "1.2 U=0.1 k=3"),
    ],
)
def test_a_cell_that_says_which_uncertainty_it_holds_is_read(cell, expected):
    assert results(single(f"lab;value|A;{cell}")) == f"A {expected}"


@pytest.mark.parametrize(
    "text",
    [
        *(f"lab,value,{each}|A,10,2" for each in ("Uncertainty", "±", "MU", "Unsicherheit", "err")),
        *(f"lab,value|A,{each}" for each in ("10 ± 2", "10+/-2", "(1 ± 0.2)e1", "10 (2.0)")),
        "lab,value (g)|A,10 ± 20 %",
        "lab,value,,|A,10,±,2",
        "Lab,A|Value,10|Uncertainty,2",
    ],
)
def test_an_uncertainty_of_unstated_kind_is_never_guessed(text):
    assert 'Set uncertainty to "U" or "u"' in refusals(single(text))
    assert results(single(text, uncertainty="U")) == "A 10 U=2"
    assert results(single(text, uncertainty="standard")) == "A 10 u=2"


def test_an_answer_does_not_overrule_what_a_table_says():
    assert results(single("lab,value|A,1.0(2)|B,1 ± 3", uncertainty="U")) == "A 1 u=0.2 | B 1 U=3"
    assert results(single("lab,Result ± U|A,1 ± 3", uncertainty="u")) == "A 1 U=3"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lab;value|A;1,234(12)", "“1,234” is ambiguous"),
        ("lab,value|A,1.2(3", "not a number"),
        ("lab,value|A,1.2(0)", "greater than zero"),
        ("lab,value|A,1.2(1.2.3)", "in brackets is not a number"),
        ("lab,value|A,45 ± 2 %", "(45 ± 2) %"),
        ("lab,value,U|A,10 ± 1,2", "and so does the column U"),
    ],
)
def test_a_pair_in_doubt_is_refused(text, cause):
    assert cause in refusals(single(text, uncertainty="U"))


def test_a_day_number_is_a_date():
    reading = single("lab,date,value|A,45000,1|B,45000.75,1")
    assert {row.date for row in reading.checked().results} == {dt.date(2023, 3, 15)}
    assert "45000 is 15 Mar 2023" in notices(reading)
    assert "not a date" in refusals(single("lab,date,value|A,2023,1"))


def test_a_workbook_may_count_its_days_from_1904():
    workbook, saved = openpyxl.Workbook(), io.BytesIO()
    workbook.epoch = openpyxl.utils.datetime.MAC_EPOCH
    for row in (["lab", "date", "value"], ["A", 45000 - 1462, 1]):
        workbook.active.append(row)
    workbook.save(saved)
    (row,) = examine_upload("t.xlsx", saved.getvalue()).checked().results
    assert row.date == dt.date(2023, 3, 15)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A,10.1,0.2,5\nB,10,0.3,Inf", "A 10.1 u=0.2 dof=5 | B 10 u=0.3"),
        ("A,10.1,0.2\n-B,10,0.3", "A 10.1 u=0.2 | B 10 u=0.3"),
        ("10.1,0.2,5\n-1.5,0.3,6", "1 10.1 u=0.2 dof=5 | 2 -1.5 u=0.3 dof=6"),
        ("10.1,0.2", "1 10.1 u=0.2"),
    ],
)
def test_a_consensus_builder_file_may_have_a_row_for_each_laboratory(text, expected):
    reading = examine_upload("t.ncb", text.encode())
    assert results(reading) == expected
    assert [each.lab for each in reading.inputs.decisions] == ["B"] * ("-B" in text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,10.1,0.2\n2,10,0.3", "laboratories or values"),
        ("A,10.1", "no Consensus Builder file"),
        ("A,1,1\nB,x,1", "row 2, column value"),
    ],
)
def test_such_rows_in_doubt_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        examine_upload("t.ncb", text.encode())


@pytest.mark.parametrize(
    "heading", ["Streuung", "HRC Streuung", "Étendue", "Dispersión", "Dispersione", "Dispersão"]
)
def test_a_spread_is_asked_about(heading):
    text = f"lab,HRC,{heading}|A,45.1,0.6|B,45.6,0.5"
    assert f"“{heading}” may be the spread" in refusals(single(text))
    assert results(single(text, ignore=heading)) == "A HRC 45.1 | B HRC 45.6"


@pytest.mark.parametrize(
    ("heading", "read"),
    [
        ("Standardabweichung", ""),
        ("Écart-type", ""),
        ("Desviación típica", ""),
        ("Deviazione standard", ""),
        ("Desvio padrão", ""),
        ("Standardunsicherheit", " u=0.6"),
        ("Incertitude-type", " u=0.6"),
        ("Incertidumbre típica", " u=0.6"),
        ("Incertezza tipo", " u=0.6"),
        ("Incerteza padrão", " u=0.6"),
        ("Incertitude de mesure élargie", " U=0.6"),
        ("Incerteza de medição expandida", " U=0.6"),
    ],
)
def test_other_languages_name_a_standard_deviation_or_an_uncertainty(heading, read):
    assert results(single(f"lab,HRC,{heading}|A,45.1,0.6")) == f"A HRC 45.1{read}"


def test_a_doubtful_figure_is_asked_about_under_its_own_heading():
    text = "Lab;Messung 1;Messung 2|A;2;2,480"
    assert "row 2, column C: “2,480” is ambiguous" in refusals(single(text))
    (question,) = single_tables("t.csv", text.replace("|", "\n").encode(), {})["results"].questions
    assert "of the column “Messung 2”" in question.text


def test_nothing_is_assumed_of_a_table_in_question_and_its_points_keep_their_unit():
    text = "Flow (L/min),North,South|10,10.02 ± 0.05,9.98 ± 0.04|50,50.1 ± 0.2,49.9 ± 0.2"
    assert refusals(single(text)) and "no uncertainties" not in notices(single(text))
    assert single(text, across="lab", uncertainty="U").checked().point_unit == "L/min"
