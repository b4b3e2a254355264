"""An analyte whose only point is an unnamed 0 goes by its name alone."""

import io

import openpyxl
import pytest

from ptcoord.entry.checking import check, point_name
from ptcoord.entry.content import content_of
from ptcoord.entry.pasting import paste
from ptcoord.entry.tables import entry_tables, with_rows
from ptcoord.entry.template import template_workbook
from ptcoord.entry.uploads import merged, read_upload
from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand

LEAD = ComparisonInputs(
    code="R", measurands=(Measurand(name="Lead", quantity="value", points=(0,)),)
)
TABLE = entry_tables(content_of(LEAD), LEAD)["results0"]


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


def test_a_row_needs_no_point():
    rows = paste(TABLE, "25.2", 1, [each.name for each in TABLE.columns].index("value")).rows
    content = with_rows(content_of(LEAD), "results0", [rows[1] | {"U": "1"}])
    checked = check(content, LEAD, {"lab": "A", "loop": "", "run": "1"})
    assert not checked.refusals
    assert [(each.point, str(each.value)) for each in checked.results] == [(0, "25.2")]


def test_the_template_has_no_point_and_reads_back():
    book = openpyxl.load_workbook(io.BytesIO(template_workbook(LEAD)))
    first = next(row[0] for row in book.active if row[0].value == "Value")
    book.active.cell(first.row + 1, 1, 25.2)
    book.active.cell(first.row + 1, 2, 1)
    book.save(saved := io.BytesIO())
    rows = read_upload(TABLE, "t.xlsx", saved.getvalue()).checked_rows()
    assert merged(TABLE, rows) == ({"point": "0", "value": "25.2", "U": "1"},)
