"""A folder's results/, with a file for each laboratory. All figures are made up."""

import io
import unicodedata
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

from ptcoord.entry.template import template_workbook
from ptcoord.evaluation.records.inputs import Lab
from ptcoord.folder.lab_files.owners import LabFinder
from ptcoord.folder.protocol import read_protocol
from ptcoord.folder.reading import examine_folder, examine_upload
from ptcoord.problems import InputError
from ptcoord.sheets import limits
from tests.sheets.saving import as_xlsx, zipped

TOML = """code = "C"
unit = "°C"
point_unit = "°C"
[[measurand]]
name = "Probe"
quantity = "error"
points = [0, 50, 100]
"""
CERTIFICATE = (Path(__file__).parents[1] / "sheets" / "certificate.xml").read_bytes()
ONE = "point,value,U\n0,0.01,0.03\n"


def folder(results, toml=TOML, files="", replies=None, **tables):
    members = {f"{name}.csv": text for name, text in tables.items()}
    members |= {f"results/{name}": content for name, content in results.items()}
    members["comparison.toml"] = f"{toml}[files]\n{files}"
    wrapped = {f"Round/{name}": content for name, content in members.items()}
    return examine_upload("c.zip", zipped(wrapped), replies=replies or {})


def values(reading):
    return [(row.lab, row.point, row.value, row.U) for row in reading.checked().results]


def refusals(reading):
    return [str(each) for each in reading.refusals]


def test_files_of_each_format_give_what_one_table_gives(tmp_path):
    files = {
        "A.csv": b"Point;Error (mK);U (mK)\n0;12,5;30\n",
        "B.xlsx": as_xlsx({"Sheet1": [["lab", "point", "value", "U"], ["b", 50, 0.02, 0.04]]}),
        "C.xml": CERTIFICATE,
    }
    (tmp_path / "Results").mkdir()
    (tmp_path / "comparison.toml").write_text(TOML, encoding="utf-8")
    for name, content in files.items():
        (tmp_path / "Results" / name).write_bytes(content)
    table = (
        "lab,point,value,U\nA,0,0.0125,0.03\nB,50,0.02,0.04\n"
        "C,0,0.02,0.03\nC,50,-0.015,0.03\nC,100,0.04,0.03\n"
    )
    expected = values(
        examine_upload("c.zip", zipped({"comparison.toml": TOML, "results.csv": table}))
    )
    assert values(examine_folder(tmp_path)) == values(folder(files)) == expected
    assert [lab.lab for lab in folder(files).inputs.labs] == ["A", "B", "C"]


@pytest.mark.parametrize(
    "name", ["MÜ/1", "mü_1", unicodedata.normalize("NFD", "MÜ-1"), "Müller & Söhne", "K7"]
)
def test_a_file_is_named_by_identifier_name_or_code(name):
    labs = "lab,name,code\nMÜ/1,Müller & Söhne,K7\nMÜ/10,,K8\n"
    reading = folder({f"{name.replace('/', ' ')}.CSV": ONE}, labs=labs)
    assert [row.lab for row in reading.checked().results] == ["MÜ/1"]


def test_a_zip_from_macos_keeps_its_names():
    # Its names are UTF-8 with no flag that says so.
    archive = zipped({"comparison.toml": TOML, "results/MXX.csv": ONE})
    reading = examine_upload("c.zip", archive.replace(b"MXX", "Mü".encode()))
    assert [lab.lab for lab in reading.checked().labs] == ["Mü"]


def test_litter_is_passed_over_and_other_files_are_named():
    litter = (".DS_Store", "~$A.xlsx", ".~lock.A.csv#", "._A.csv", "Thumbs.db", "__MACOSX/A.csv")
    reading = folder(
        {"A.csv": ONE, "B.pdf": "%PDF", "old/A.csv": ONE, **dict.fromkeys(litter, "x")}
    )
    assert len(values(reading)) == 1
    assert [each.file for each in reading.notices] == ["results/B.pdf", "results/old/A.csv"]


@pytest.mark.parametrize(
    ("results", "tables", "refusal"),
    [
        ({"Alpha Ltd.csv": ONE}, {"labs": "lab\nAlpha"}, "“Alpha Ltd”. Is it “Alpha”?"),
        ({"Z.csv": ONE}, {"labs": "lab\nA\nB"}, "results/Z.csv: No laboratory is called “Z”"),
        ({"X.csv": ONE}, {"labs": "lab,name\nA,X\nB,X"}, "results/X.csv: The name fits A, B."),
        ({"A.csv": ONE, "a.txt": ONE}, {}, "results/a.txt: results/A.csv also holds results of A"),
        (
            {"A.csv": "lab,point,value,U\nB,0,1,1"},
            {},
            "A.csv, row 2, column lab: The row is of “B”",
        ),
        ({"A.csv": ONE, "B.csv": "point,value,U\n0,1,-1"}, {}, "results/B.csv, row 2, column U"),
        ({"A.csv": ONE, "B.csv": "point,value\n0,1"}, {}, "results/B.csv, row 1, column U"),
        ({"A.csv": ONE + "0,2,1"}, {}, "results/A.csv, row 3, column point: Duplicate of row 2"),
        ({"A.csv": "point,value,U\n"}, {}, "results/A.csv: The file holds no results."),
        ({"A.xlsx": b"PK\x03\x04"}, {}, "results/A.xlsx: The file is damaged"),
        ({"A.pdf": "%PDF"}, {}, "results.csv: The folder must hold"),
    ],
)
def test_a_fault_is_refused_with_its_file(results, tables, refusal):
    (only,) = refusals(folder(results, **tables))
    assert refusal in only


def beside_a_table(results, files=""):
    members = {f"results/{name}": content for name, content in results.items()}
    members |= {"comparison.toml": f"{TOML}[files]\n{files}"}
    return examine_upload("c.zip", zipped(members | {"results.csv": "lab,point,value,U\nP,0,1,1"}))


def test_the_results_table_may_stand_beside_it_for_other_laboratories():
    keep = 'keep = ["results/"]\n'
    both = beside_a_table({"A.csv": ONE}, keep)
    assert ([row[0] for row in values(both)], both.notices) == (["P", "A"], ())
    (refusal,) = refusals(beside_a_table({"p.csv": ONE}, keep))
    assert refusal.startswith("results/p.csv: results.csv also holds results of P.")
    reading = beside_a_table({"p.csv": ONE}, f'{keep}ignore = ["results/P.csv"]')
    assert values(reading) == [("P", 0, 1, 1)]
    assert list(map(str, reading.notices)) == ["results/p.csv: The file is left out, as you asked."]


@pytest.mark.parametrize("name", ["P.csv", "P final.csv", "scores.csv", "letter.txt"])
def test_files_that_are_kept_beside_a_results_table_change_nothing(name):
    reading = beside_a_table({name: ONE})
    assert values(reading) == [("P", 0, 1, 1)]
    (notice,) = reading.notices
    assert 'set keep = ["results/"]' in notice.message
    assert not beside_a_table({name: ONE}, 'ignore = ["results/"]').notices


def test_earlier_output_in_a_folder_of_that_name_is_not_taken_for_results():
    reading = beside_a_table({"evaluation.json": "{}", "scores.csv": "lab,En\nP,1"})
    assert values(reading) == [("P", 0, 1, 1)]


def test_a_file_without_loops_is_in_its_laboratorys_only_loop():
    schedule = "loop,lab\n1,P\n1,A\n2,P\n2,B\n"
    pilot = "loop,point,value,U\n1,0,1,1\n2,0,1,1\n"
    reading = folder({"A.csv": ONE, "B.csv": ONE, "P.csv": pilot}, schedule=schedule)
    assert [row.lab + row.loop for row in reading.inputs.results] == ["A1", "B2", "P1", "P2"]
    refusal = refusals(folder({"P.csv": ONE}, schedule=schedule))[-1]
    assert "results/P.csv" in refusal and "“loop” is missing" in refusal


def test_a_choice_holds_for_the_file_that_it_names():
    odd = "point,value,U,\n0,0.01,0.03,7.5\n50,0.02,0.03,7.1\n"
    asking = folder({"A.csv": odd, "B.csv": odd}, files='ignore = ["results/a.csv: column D"]')
    (refusal,) = refusals(asking)
    assert 'ignore = ["results/B: column D"]' in refusal
    entries = 'ignore = ["results/A: column D", "results/B: column D", "results/B: row 3", "row 2"]'
    reading = folder({"A.csv": odd, "B.csv": odd}, files=entries)
    assert [row[:2] for row in values(reading)] == [("A", 0), ("A", 50), ("B", 0)]
    (question,) = folder({"B.csv": odd}).questions
    assert len(values(folder({"B.csv": odd}, replies={question.key: "no"}))) == 2


def test_the_filled_template_is_a_laboratorys_file():
    long_name = "Bath 1/2, with a name that no worksheet can bear"
    toml = f'{TOML}[[measurand]]\nname = "{long_name}"\nquantity = "correction"\npoints = [20]\n'
    template = template_workbook(read_protocol(toml.encode()).inputs)
    workbook = openpyxl.load_workbook(io.BytesIO(template))
    for page, figure in zip(workbook, (0.25, -0.5), strict=True):
        for heading in page[3]:
            cell = {"Error": figure, "Correction": figure, "U": 0.1}.get(heading.value.split()[0])
            if cell:
                page.cell(4, heading.column, cell)
    workbook.create_sheet("Notes")["A1"] = "Measured twice"
    workbook.save(saved := io.BytesIO())
    reading = folder({"A.xlsx": saved.getvalue()}, toml)
    assert [(row.measurand, row.point, row.value) for row in reading.checked().results] == [
        ("Probe", 0, Decimal("0.25")),
        (long_name, 20, Decimal("-0.5")),
    ]
    assert [each.message for each in reading.notices] == [
        "The sheet “Notes” is not used here.",
        "Rows 5, 6 are left out, as not measured.",
    ]


@pytest.mark.parametrize(
    ("limit", "most"), [("MAX_ROWS", 2), ("_MAX_ZIP_MEMBERS", 2), ("MAX_EXPANDED_BYTES", 60)]
)
def test_the_limits_hold_for_all_the_files_together(tmp_path, monkeypatch, limit, most):
    (tmp_path / "results").mkdir()
    (tmp_path / "comparison.toml").write_text(TOML, encoding="utf-8")
    for lab in "ABC":
        (tmp_path / "results" / f"{lab}.csv").write_text(ONE)
    monkeypatch.setattr(limits, limit, most)
    (refusal,) = refusals(examine_folder(tmp_path))
    assert refusal.startswith("results/: ") and "limit" in refusal


@pytest.mark.parametrize(
    ("name", "labs"),
    [
        ("2026-01-12 results lab1 (final)", ["Lab 1"]),
        ("Lab_12", ["Lab 12"]),
        ("NML Asia, v2", ["NML Asia"]),
        ("NML and Lab 1", ["NML", "Lab 1"]),
        ("Lab 13", []),
        ("12", ["12"]),
    ],
)
def test_a_laboratory_is_found_among_other_words(name, labs):
    finder = LabFinder(Lab(lab=each) for each in ("Lab 1", "Lab 12", "NML", "NML Asia", "12"))
    assert finder.mentioned(name) == labs


def test_a_worksheet_and_its_copy_do_not_both_count():
    rows = [["C: Probe"], ["point", "value", "U"], [0, 0.1, 0.2]]
    (refusal,) = refusals(folder({"A.xlsx": as_xlsx({"Probe": rows, "Probe (2)": rows})}))
    assert refusal.startswith(
        "results/A.xlsx, sheet “Probe (2)”: Probe at 0 is also in results/A.xlsx, sheet “Probe”."
    )


def test_each_file_can_have_its_own_layout_and_its_own_meaning_of_plus_minus():
    results = {
        "A.csv": "point,value\n0,0.10 ± 0.04\n",
        "B.csv": "point,value\n0,0.20 ± 0.03\n",
        "C.csv": "point,0,50\nvalue,0.3,0.4\nU,0.05,0.06\n",
    }
    assert 'under [files."results/A"]' in refusals(folder(results))[0]
    own = 'uncertainty = "U"\n[files."results/b.csv"]\nuncertainty = "u"\n[files."results/Z"]\n'
    reading = folder(results, files=own)
    assert [f"{row.lab} {row.value} {row.U} {row.u}" for row in reading.checked().results] == [
        "A 0.10 0.04 None",
        "B 0.20 None 0.03",
        "C 0.3 0.05 None",
        "C 0.4 0.06 None",
    ]
    assert "“results/z” under [files] matches no file." in map(str, reading.notices)


def test_a_certificate_alone_is_told_where_it_belongs():
    with pytest.raises(InputError, match=r"one laboratory's results.*a folder's results/"):
        examine_upload("Lab A.xml", CERTIFICATE)
    with pytest.raises(InputError, match="This is a web page"):
        examine_upload("Lab A.xml", b"<html></html>")
