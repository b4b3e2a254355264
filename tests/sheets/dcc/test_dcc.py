import re
from pathlib import Path

import pytest

from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand
from ptcoord.folder.results import sheet_columns
from ptcoord.problems import InputError
from ptcoord.sheets.reading import read_table

CERTIFICATE = (Path(__file__).parents[1] / "certificate.xml").read_bytes()


def read(content, quantity="error"):
    measurand = Measurand(name="Probe", quantity=quantity, points=(0, 50, 100))
    inputs = ComparisonInputs(code="C", point_unit="°C", unit="°C", measurands=(measurand,))
    return read_table("c.xml", content, sheet_columns(inputs, measurand))


def test_results_come_as_rows_of_the_result_sheet():
    table = read(CERTIFICATE)
    assert [" ".join(map(str, row.values.values())) for row in table.checked_rows()] == [
        "0.00 0.010 0.020 0.030 2 2020-03-04",
        "50.00 50.020 -0.015 0.030 2 2020-03-04",
        "100.00 99.990 0.040 0.030 2 2020-03-04",
    ]
    assert list(table.understood.units) == ["point", "standard", "value", "U", "k", "date"]
    assert table.understood.units["standard"] == "°C"
    assert not table.understood.unrecognised


def test_an_error_is_not_taken_for_a_correction():
    table = read(CERTIFICATE, "correction")
    assert [heading.text for heading in table.understood.unrecognised] == ["error [mK]"]


def test_a_certificate_with_two_results_asks_which():
    start, end = CERTIFICATE.index(b"<d:result>"), CERTIFICATE.index(b"</d:results>")
    (question,) = read(CERTIFICATE[:end] + CERTIFICATE[start:]).questions
    assert [option.value for option in question.options] == ["1. Probe", "2. Probe"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"20 -15 40", b"20 -15", "2 entries, where others have 3"),
        (b"20 -15 40", b"20 INF 40", "row 3, column value"),
        (b"<!--", b'<!DOCTYPE d [<!ENTITY a "b">]><!--', "entities"),
        (b"</d:list>", b"", "damaged"),
        (b"digitalCalibrationCertificate", b"other", "not a Digital Calibration Certificate"),
        (b"<?xml", b"<!DOCTYPE html><?xml", "web page"),
        (b"<?xml", bytes.fromhex("308006092a864886f70d010702") + b"<?xml", "signed container"),
        (b"20 -15 40", b"20 1e999999999 40", "row 3, column value"),
        (b"d:results>", b"d:other>", "no numerical results"),
    ],
)
def test_a_faulty_certificate_is_refused(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(CERTIFICATE.replace(old, new)).checked_rows()


def with_uncertainty(kind="", **fields):
    """In D-SI 2's elements, or none at all."""
    lists = "".join(f"<s:{tag}XMLList>{text}</s:{tag}XMLList>" for tag, text in fields.items())
    outer = "s:measurementUncertaintyUnivariateXMLList"
    new = f"<{outer}><s:{kind}XMLList>{lists}</s:{kind}XMLList></{outer}>" if kind else ""
    old = rb"<s:expandedUncXMLList>.*</s:expandedUncXMLList>"
    return read(re.sub(old, new.encode(), CERTIFICATE, flags=re.S))


@pytest.mark.parametrize(
    ("kind", "fields", "expected"),
    [
        ("expandedMU", {"valueExpandedMU": "31 42 53", "coverageFactor": "2.1"}, "0.042 2.1 None"),
        ("standardMU", {"valueStandardMU": "15 20 25"}, "None None 0.020"),
        ("coverageIntervalMU", {"valueStandardMU": "20", "intervalMin": "-60"}, "None None 0.020"),
    ],
)
def test_the_uncertainty_elements_of_d_si_2_are_read(kind, fields, expected):
    table = with_uncertainty(kind, **fields)
    assert " ".join(str(table.checked_rows()[1].values.get(name)) for name in "Uku") == expected
    assert ["coverage interval" in each for each in table.understood.remarks] == (
        [True] if "intervalMin" in fields else []
    )


def test_a_certificate_without_a_readable_uncertainty_says_so():
    (remark,) = with_uncertainty().understood.remarks
    assert "no uncertainty" in remark


def test_a_certificate_may_be_in_a_code_page_of_two_bytes():
    text = CERTIFICATE.decode().replace("UTF-8", "Shift_JIS").replace("Probe", "温度計")
    assert read(text.encode("shift_jis")).understood.sheet == "1. 温度計"


def test_a_certificate_may_stand_inside_its_signature():
    inner = CERTIFICATE.partition(b"?>")[2]
    wrapped = b'<?xml version="1.0"?><Signature><Object>' + inner + b"</Object></Signature>"
    assert read(wrapped).checked_rows() == read(CERTIFICATE).checked_rows()


def test_a_signature_is_said_to_be_unchecked():
    end = b"</d:digitalCalibrationCertificate>"
    (remark,) = read(CERTIFICATE.replace(end, b"<Signature/>" + end)).understood.remarks
    assert "signature is not checked" in remark
