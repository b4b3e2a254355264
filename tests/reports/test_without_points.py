"""A table without points is evaluated at a point 0, which only the files for programs show."""

import pytest
from msgspec.structs import replace

from ptcoord.charts.scores import laboratory_chart
from ptcoord.evaluation.evaluate import evaluate
from ptcoord.evaluation.records.inputs import Decision
from ptcoord.reports import pdf, workbook
from ptcoord.reports.context import common_context
from ptcoord.reports.document import Paragraph, Table, text_of
from ptcoord.reports.outline import summary_lines
from tests.layouts.reading import single
from tests.reports.test_workbook import csv_rows, opened
from tests.support.reports import source_of

MADE_UP = single("Lab,Lead,U,Zinc,U|A,25.2,1,60,2|B,24.3,1.2,62,3|C,27.9,1.1,59,2").checked()
EXCLUDED = Decision(action="exclude", lab="C", measurand="Zinc", reason="Made up")
MADE_UP = replace(MADE_UP, decisions=(EXCLUDED,))


def test_the_report_prints_no_point_and_tells_of_no_circulation():
    blocks = pdf.document(common_context(source_of(MADE_UP))).blocks
    tables = [each for each in blocks if isinstance(each, Table)]
    assert any(each.caption == "Unsatisfactory results" for each in tables)
    assert any(each.caption.startswith("Results left out") for each in tables)
    for table in tables:
        assert not {"0", "Point", "Points", "Points (En)"} & {each.title for each in table.columns}
        assert not any(text_of(cell).startswith("0 (") for row in table.rows for cell in row)
    prose = " ".join(each.text for each in blocks if isinstance(each, Paragraph))
    assert "3 participants" in prose and "took turns" not in prose and "circulation" not in prose


def test_the_summary_and_a_chart_go_by_measurands():
    evaluation = evaluate(MADE_UP)
    assert "3 laboratories, 2 measurands" in next(summary_lines(evaluation))
    assert list(laboratory_chart(evaluation.measurands[0], "A").x.categories) == ["Lead"]


@pytest.mark.parametrize("name", ["scores", "references", "pairs"])
def test_the_csv_files_keep_their_column(name):
    rows = csv_rows(common_context(source_of(MADE_UP)), name)
    assert {row["Point"] for row in rows} == {"0"}


def test_the_workbook_has_no_point_where_the_csv_keeps_its_heading():
    edition = common_context(source_of(MADE_UP))
    book = opened(workbook.as_xlsx(edition))
    assert {"En", "Exclusions", "Pairs"} <= set(book.sheetnames)
    assert not {"Point", "0"} & {cell for sheet in book for row in sheet.values for cell in row}
    assert csv_rows(edition, "exclusions")[0]["Point"] == "Zinc"
    assert "0" in csv_rows(edition, "en")[0]


def test_the_report_of_a_bare_round_tells_of_no_items_sent():
    bare = single("Lab,Lead|A,25.2|B,24.3|C,27.9").checked()
    blocks = pdf.document(common_context(source_of(bare))).blocks
    prose = " ".join(each.text for each in blocks if isinstance(each, Paragraph))
    assert "simultaneous round" in prose and "was sent" not in prose
