import math

import pytest

from ptcoord.charts import printed, screen, spec, tables
from ptcoord.charts.ranges import RangeAxis
from ptcoord.charts.scores import laboratory_chart
from ptcoord.evaluation.evaluate import evaluate
from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand
from ptcoord.evaluation.records.points import NamedPoint, with_points
from ptcoord.evaluation.trials import outline
from tests.support.made_up import OWN
from tests.support.named_points import in_three_fields


@pytest.fixture(scope="module")
def charts():
    return [laboratory_chart(each, OWN) for each in evaluate(in_three_fields()).measurands]


def axis_of(measurand, unit):
    (outlined,) = outline(ComparisonInputs(code="", measurands=(measurand,)))
    return RangeAxis(outlined.points, unit).axis()


def kind_of(axis):
    return "names" if axis.categories else "logarithmic" if axis.logarithmic else "linear"


def series(chart):
    markers = (each for each in chart.layers if isinstance(each, spec.Markers))
    return {each.name: [point.x for point in each.points] for each in markers}


def test_each_frequency_has_a_line_along_a_logarithmic_axis(charts):
    levels = [0.01, 1, 100]
    assert series(charts[0]) == {f"Frequency {f}": levels for f in ("50 Hz", "1 kHz", "20 kHz")}
    figure = screen.figure(charts[0])
    assert figure["layout"]["xaxis"]["ticktext"] == ["0.01", "0.1", "1", "10", "100"]
    assert [round(math.log10(x)) for x in figure["data"][0]["x"]] == [-2, 0, 2]
    assert ">0.1<" in printed.svg(charts[0])


def test_a_failure_is_marked_on_its_line_and_listed_once(charts):
    assert series(charts[1]) == {
        "Direction rising": [0, 5, 10],
        "Direction falling": [0, 5, 10],
        "Unsatisfactory": [5],
    }
    assert [row[1] for row in tables.table(charts[1]).rows].count(5) == 2


def test_two_weights_of_one_nominal_go_by_name(charts):
    assert charts[2].x.categories == ["100 g", "100 g*"]


@pytest.mark.parametrize(
    ("nominals", "kind"),
    [
        ((1, 2, 3), "linear"),
        ((1, 500, 1000), "linear"),
        ((1, 500, 1001), "logarithmic"),
        ((-100, 0.01, 100), "names"),
        ((None, None), "names"),
        ((1, 1, 2), "names"),
    ],
)
def test_the_kind_of_axis(nominals, kind):
    points = [NamedPoint(f"P{n}", each, {"serial": str(n)}) for n, each in enumerate(nominals)]
    measurand = with_points(Measurand(name="m", quantity="value", points=()), points)
    assert kind_of(axis_of(measurand, "V")) == kind


@pytest.mark.parametrize(
    ("points", "kind"),
    [
        ((10, 1e3, 1e5, 1e6), "logarithmic"),
        ((0, 10, 1e3, 1e5, 1e6), "names"),
        ((0, 1, 10, 100, 200), "linear"),
        ((0, 0.01, 100, 200), "linear"),
    ],
)
def test_the_kind_of_axis_for_plain_points(points, kind):
    assert kind_of(axis_of(Measurand(name="m", quantity="value", points=points), "Hz")) == kind


def test_one_level_at_many_frequencies_is_spaced_evenly():
    names = ["10 Hz", "1 kHz", "100 kHz", "1 MHz"]
    points = [NamedPoint(each, 1, {"frequency": each}) for each in names]
    measurand = with_points(Measurand(name="m", quantity="value", points=()), points)
    assert axis_of(measurand, "V").categories == names
