"""An analyte whose only point is an unnamed 0 goes by its name alone."""

import pytest

from ptcoord.entry.checking import point_name
from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand


@pytest.mark.parametrize(
    ("stated", "point", "name"),
    [
        ({}, 0, "Lead"),
        ({}, 5, "Lead at 5"),
        ({"point_unit": "°C"}, 0, "Lead at 0 °C"),
        ({"labels": ("Sample A",)}, 0, "Lead at Sample A"),
        ({"points": (0, 1)}, 0, "Lead at 0"),
    ],
)
def test_a_point_is_named_only_where_it_tells_something(stated, point, name):
    lead = Measurand(**{"name": "Lead", "quantity": "value", "points": (0,)} | stated)
    assert point_name(ComparisonInputs(code="R", measurands=(lead,)), "Lead", point) == name
