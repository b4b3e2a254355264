"""A laboratory that has several files in results/. All figures are made up."""

import pytest

from tests.folder.test_lab_files import CERTIFICATE, ONE, TOML, folder, refusals
from tests.sheets.saving import as_xlsx

TWO = 'code = "C"\n' + "".join(
    f'[[measurand]]\nname = "{name}"\nquantity = "value"\npoints = [0]\nunit = "{unit}"\n'
    for name, unit in (("Mass", "g"), ("Volume", "mL"))
)
LABS = {"labs": "lab\nLab A\nLab B"}
WITH_OR_WITHOUT_LABS = pytest.mark.parametrize("tables", [LABS, {}])


def places(reading, *fields):
    rows = reading.checked().results
    return sorted(" ".join(str(getattr(row, each)) for each in ("lab", *fields)) for row in rows)


@WITH_OR_WITHOUT_LABS
def test_a_files_name_gives_its_measurand(tables):
    files = {
        "Lab A - mass.xlsx": as_xlsx({"Sheet1": [["value (mg)", "U (mg)"], [5000, 10]]}),
        "Lab A_Volume v2.csv": "value,U\n7,1",
        "Lab B.csv": "measurand,value,U\nMass,6,1",
    }
    reading = folder(files, TWO, **tables)
    assert places(reading, "measurand") == ["Lab A Mass", "Lab A Volume", "Lab B Mass"]
    assert sorted(row.value for row in reading.inputs.results) == [5, 6, 7]
    assert "By its name, the file is of Lab A, Mass." in [each.message for each in reading.notices]


def test_a_certificate_that_fits_two_measurands_is_placed_by_its_name():
    toml = TOML + TOML[TOML.index("[[") :].replace("Probe", "Spare")
    files = {"A - Spare.xml": CERTIFICATE, "A - Main.csv": ONE}
    reading = folder(files, toml.replace("Probe", "Main"))
    assert places(reading, "measurand") == ["A Main", "A Spare", "A Spare", "A Spare"]
    # The certificate's own table is named Probe.
    assert "its rows are of “Probe”" in refusals(folder({"A - Spare.xml": CERTIFICATE}, toml))[0]


def test_a_files_name_gives_its_loop():
    toml = TOML + "".join(f'[[artefact]]\nname = "PRT {n}7"\nloop = "{n}"\n' for n in (1, 2))
    toml += '[evaluation]\nreference = "least-squares"\n'
    files = dict.fromkeys(("P - PRT 27.csv", "P loop 1.csv"), ONE)
    files |= {f"Lab {n}.csv": f"loop,point,value,U\n{3 - n},0,1,1" for n in (1, 2)}
    assert places(folder(files, toml), "loop") == ["Lab 1 2", "Lab 2 1", "P 1", "P 2"]


def test_any_words_may_follow_a_dash_if_the_laboratories_are_listed():
    files = {"Lab A - ice.csv": ONE, "Lab A - bath.csv": "point,value,U\n50,1,1"}
    assert places(folder(files, **LABS), "point") == ["Lab A 0.0", "Lab A 50.0"]
    assert all("Is this a file of “Lab A”" in each for each in refusals(folder(files)))
    assert len(refusals(folder(files))) == 2


@WITH_OR_WITHOUT_LABS
@pytest.mark.parametrize(
    ("name", "second"),
    [
        ("Lab A corrected", ONE),
        ("Lab A (1)", ONE),
        ("Lab A_2026-03-01", "point,replicate,value,U\n0,1,1,1\n0,2,1,1"),
        ("Lab A - Probe", "run,point,value,U\n2,0,1,1"),
    ],
)
def test_a_result_in_two_files_is_refused_with_both_names(tables, name, second):
    files = {"Lab A.csv": ONE, f"{name}.csv": second}
    (refusal,) = refusals(folder(files, **tables))
    assert "Probe at 0 is also in" in refusal
    assert all(f'"results/{each}"' in refusal for each in files)
    assert len(folder(files, files='ignore = ["results/Lab A.csv"]', **tables).checked().results)


def test_replicates_are_not_gathered_from_two_files_but_named_runs_are():
    def files(column):
        own = {f"A v{n}.csv": f"{column},point,value,U\n{n},0,1,1" for n in (1, 2)}
        return own | {"B.csv": "run,point,value,U\n1,0,1,1"}

    (refusal,) = refusals(folder(files("replicate")))
    assert "is also in" in refusal
    assert "list the laboratories in labs.csv" in refusal
    assert places(folder(files("run")), "run") == ["A 1", "A 2", "B 1"]


@pytest.mark.parametrize(
    ("files", "tables", "cause"),
    [
        (("NML.csv", "NML Asia.csv"), {}, "or is “NML Asia” a laboratory of its own?"),
        (("Lab A Asia.csv",), LABS, "No laboratory is called “Lab A Asia”"),
        (("Lab A - Lab B.csv",), LABS, "No laboratory is called"),
        (("Lab A - volume.csv",), {}, "named after the measurand “Volume”, but its rows are of"),
    ],
)
def test_a_doubtful_name_is_refused(files, tables, cause):
    (refusal,) = refusals(
        folder(dict.fromkeys(files, "measurand,value,U\nMass,6,1"), TWO, **tables)
    )
    assert cause in refusal


@pytest.mark.parametrize(
    "names",
    [
        ["Acme Volume", "Other"],
        ["Nordlab MASS", "Nordlab VOLUME", "Other"],
        ["PT25 - 001", "PT25 - 002"],
        ["NMI (1)", "NMI (2)"],
        ["Site V1", "Site V2"],
    ],
)
def test_a_name_is_kept_whole_where_nothing_shows_that_it_has_parts(names):
    files = {f"{name}.csv": "measurand,value,U\nMass,6,1" for name in names}
    assert places(folder(files, TWO)) == names


def test_laboratories_with_like_names_stay_apart():
    names = ["Lab - X", "Lab - Y", "Lab 1", "Lab 10", "NMI East", "NMI West", "Z final"]
    assert places(folder({f"{name}.csv": ONE for name in names})) == names
    listed = folder({"NML.csv": ONE, "NML Asia.csv": ONE}, labs="lab\nNML\nNML Asia")
    assert places(listed) == ["NML", "NML Asia"]
