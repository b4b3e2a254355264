import doctest
import os
import subprocess
import sys
from decimal import Decimal
from io import StringIO
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import ptcoord
from ptcoord.examples import ROOT as EXAMPLES
from ptcoord.folder.outputs import write_outputs
from ptcoord.problems import InputError

ROOT = Path(__file__).parents[2]
SCRIPT = """
import sys, ptcoord
assert not {"pandas", "numpy"} & set(sys.modules)
result = ptcoord.evaluate(sys.argv[1])
print(result, len(result.pairs), result.chart(point=0).layout.title.text)
assert "django" not in sys.modules
"""


@pytest.fixture(scope="module")
def published():
    return ptcoord.evaluate(EXAMPLES / "apmp-t-s6")


def frame(**more):
    return pd.DataFrame({"lab": list("ABC"), "value": [1.0, 2.0, 6.0], "U": 2.0} | more)


def test_the_manuals_example_runs():
    """The mean is 10.2 with U = 0.4/√4, and U(d) = √(0.4² − 0.2²) = 0.346."""
    failed, tried = doctest.testfile(str(ROOT / "docs" / "python.md"), False, encoding="utf-8")
    assert tried > 5 and not failed


def test_it_needs_no_django_writes_nothing_and_imports_pandas_late(tmp_path):
    source = tmp_path / "results.csv"
    frame().to_csv(source, index=False)
    environment = {k: v for k, v in os.environ.items() if k != "DJANGO_SETTINGS_MODULE"}
    environment |= {"PTCOORD_DATA_DIR": str(tmp_path / "data"), "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-X", "utf8", "-c", SCRIPT, source]
    said = subprocess.check_output(command, env=environment, cwd=tmp_path, encoding="utf-8")
    assert "3 laboratories" in said and "Advice: " in said
    assert list(tmp_path.iterdir()) == [source]


@pytest.mark.parametrize("name", ["reference", "scores", "pairs", "findings", "stability"])
def test_a_table_is_the_file_that_the_command_writes(published, name, tmp_path):
    write_outputs(published.evaluation, tmp_path)
    written = pd.read_csv(tmp_path / f"{name}.csv")
    table = published.table(name)
    assert list(table) == list(written) and len(table) == len(written)
    for column in written.select_dtypes("number").dropna(axis=1, how="all"):
        if column not in ("loop", "run"):  # these are names
            np.testing.assert_allclose(table[column], written[column], 1e-12, err_msg=column)


def test_columns_have_their_types(published):
    assert published.scores["in_reference"].dtype == bool
    assert published.scores["z"].dtype == float
    assert published.table("stability")["date"].dt.year.min() > 2000
    assert list(published.advice) == ["kind", "measurand", "point", "message", "nominal"]


def test_settings_apply_and_a_wrong_one_is_named():
    assert ptcoord.evaluate(frame(), reference="median").reference["value"].item() == 2
    stated = {"reference": "stated", "assigned_value": np.float64(5), "assigned_U": np.int64(1)}
    assert ptcoord.evaluate(frame(), **stated).scores["deviation"].tolist() == [-4, -3, 1]
    with pytest.raises(InputError, match="“referense” is not a setting"):
        ptcoord.evaluate(frame(), referense="median")
    with pytest.raises(TypeError, match="not dict"):
        ptcoord.evaluate({"lab": ["A"]})


def test_reading_choices_are_those_of_the_command():
    doubtful = frame(valid=["yes", "no", "yes"])
    with pytest.raises(InputError, match="which rows count") as refusal:
        ptcoord.evaluate(doubtful)
    assert "read={" in refusal.value.__notes__[0]
    result = ptcoord.evaluate(doubtful, read={"ignore": ["valid"]})
    assert "“valid”, is not used" in result.notices[0] and result.notices[0] in repr(result)


def test_a_frames_cells_keep_their_meaning():
    given = pd.DataFrame(
        {
            "value": np.array([0.1, 1.234, 1e-7], dtype="float32"),
            "U": [0.5, np.nan, 1234.0],
            "u": pd.array([None, 1.125, None], dtype="Float64"),
            "dof": [np.inf, 4, None],
            "date": pd.to_datetime(["2026-03-04 23:30", None, "2026-12-01 00:10"]).tz_localize(
                "Asia/Tokyo"
            ),
            "include": [True, True, False],
        },
        index=pd.Index([1.0, 2.0, 3.0], name="lab"),
    )
    inputs = ptcoord.evaluate(given, read={"decimal_mark": ","}).inputs
    assert [
        " ".join(map(str, (r.lab, r.value, r.U, r.u, r.dof, r.date))) for r in inputs.results
    ] == [
        "1 0.1 0.5 None None 2026-03-04",
        "2 1.234 None 1.125 4 None",
        "3 1E-7 1234 None None 2026-12-01",
    ]
    assert [decision.lab for decision in inputs.decisions] == ["3"]


LONG = pd.DataFrame(
    [
        {"lab": lab, "measurand": name, "point": point, "value": 1 + n / 8, "U": 0.5 + n / 100}
        for n, (lab, name, point) in enumerate(product("ABC", ["Lead", "Zinc"], [1, 2]))
    ]
).drop(index=5)


@pytest.mark.parametrize(
    "across", [["measurand"], ["point"], ["lab"], ["measurand", "point"], ["lab", "point"]]
)
def test_a_pivoted_frame_gives_the_scores_of_the_long_one(across):
    index = [name for name in ("lab", "measurand", "point") if name not in across]
    wide = LONG.pivot(index=index, columns=across)
    expected = ptcoord.evaluate(LONG).scores
    for each in (wide, wide.reset_index()):
        pd.testing.assert_frame_equal(ptcoord.evaluate(each).scores, expected)


def test_a_header_of_two_rows_survives_read_csv():
    text = ",Lead,,Zinc,\nlab,value,U,value,U\nA,25.2,1.0,603,20\nB,24.3,1.2,621,25"
    results = ptcoord.evaluate(pd.read_csv(StringIO(text), header=[0, 1])).inputs.results
    assert {(r.lab, r.measurand): float(r.U) for r in results} == {
        ("A", "Lead"): 1, ("A", "Zinc"): 20, ("B", "Lead"): 1.2, ("B", "Zinc"): 25,
    }  # fmt: skip


def test_text_stays_text():
    names = ["=A1", 'Labor "Süd", Köln; 2', "NA"]
    assert set(ptcoord.evaluate(frame(lab=names)).scores["lab"]) == set(names)


def test_a_faulty_frame_is_refused_with_its_row():
    with pytest.raises(InputError, match="DataFrame, row 3, column U") as refusal:
        ptcoord.evaluate(frame(U=[1, -1, 1]))
    assert "first is row 2" in refusal.value.__notes__[0]
    with pytest.raises(InputError) as refusal:
        ptcoord.evaluate(frame(lab=[11, 17, 12]).set_index("lab").rename_axis(None))
    assert "rename_axis" in refusal.value.__notes__[-1]
    with pytest.raises(InputError, match="empty"):
        ptcoord.evaluate(frame().iloc[:0])


def test_a_chart_shows_the_scores_figures():
    result = ptcoord.evaluate(frame())
    drawn = sorted(y for trace in result.chart().data if trace.error_y.array for y in trace.y)
    assert drawn == approx([-2, -1, 3])


def test_a_key_comparison_has_its_posteriors_and_graph():
    result = ptcoord.evaluate(frame(), reference="bayes-gauss")
    assert sum(title.startswith("Posterior of") for title in result.charts()) == 2
    assert "τ" in result.chart("posterior-tau").layout.title.text
    assert result.chart("equivalence").layout.yaxis.title.text.startswith("D ± U")


def test_charts_are_chosen_by_kind_and_place(published):
    assert len(published.charts("deviations")) == 6
    assert not published.charts("ranked") and published.charts("close-up", point=-50)
    assert "−50" in published.chart("pairs", point=-50).layout.title.text
    lab = published.scores["lab"][0]
    assert len(published.charts(point=-50, lab=lab)) == len(published.charts(point=-50)) + 1
    for arguments, cause in [
        ({}, "6 charts fit"),
        ({"point": 7}, "no point"),
        ({"kind": "pie"}, "Use one of"),
        ({"kind": "laboratory"}, "Give lab"),
    ]:
        with pytest.raises(ValueError, match=cause):
            published.chart(**arguments)


def test_a_transposed_frame_does_not_lose_its_first_laboratory():
    turned = frame().set_index("lab").T
    assert list(ptcoord.evaluate(turned).scores["deviation"]) == approx([-2, -1, 3])
    with pytest.raises(InputError, match="does not say what its rows are"):
        ptcoord.evaluate(turned.reset_index(drop=True))
    wide = frame(point=5).pivot(index="point", columns="lab", values="value").reset_index()
    assert list(ptcoord.evaluate(wide).scores["lab"]) == list("ABC")


def test_the_margins_of_a_pivot_table_are_not_scored():
    wide = frame(point=5).pivot_table("value", index="lab", columns="point", margins=True)
    narrow = frame().pivot_table("value", index="lab", margins=True)
    for each in (wide, wide.reset_index(), narrow):
        with pytest.raises(InputError, match="margins of pivot_table"):
            ptcoord.evaluate(each)


def test_levels_with_the_usual_words_are_not_averaged_as_replicates():
    wide = LONG.pivot(index="lab", columns=["measurand", "point"])
    scores = ptcoord.evaluate(wide.rename_axis(columns=[None, "Analyte", "Nominal"])).scores
    pd.testing.assert_frame_equal(scores, ptcoord.evaluate(LONG).scores)
    with pytest.raises(InputError, match="“Range” counts"):
        ptcoord.evaluate(wide.rename_axis(columns=[None, "Analyte", "Range"]))


def test_an_index_of_text_without_a_name_is_not_lost_in_silence():
    unnamed = frame().set_index("lab").rename_axis(None)
    assert list(ptcoord.evaluate(unnamed).scores["lab"]) == list("ABC")
    (notice,) = ptcoord.evaluate(frame().set_axis(["Lead", "Lead", "Zinc"])).notices
    assert "Column A, which has no heading, is not used" in notice


def test_the_noise_of_arithmetic_parts_no_point_and_real_digits_stay():
    given = frame(point=[0.1 + 0.2, 0.3, 0.3], value=429228004229873.1)
    results = ptcoord.evaluate(given).inputs.results
    assert {(r.point, str(r.value)) for r in results} == {(0.3, "429228004229873.1")}


def test_a_code_that_is_a_float_keeps_its_digits():
    scores = ptcoord.evaluate(frame(lab=[1.001, 1.002, 1.003], value=[1.001, 2.001, 6.001])).scores
    assert list(scores["lab"]) == ["1.001", "1.002", "1.003"]
    assert list(scores["deviation"]) == approx([-2, -1, 3])


@pytest.mark.parametrize(
    ("key", "hint"), [("referense", "Did you mean reference"), ("ignore", 'read={"ignore"')]
)
def test_a_slip_in_a_setting_gets_a_hint(key, hint):
    with pytest.raises(InputError) as refusal:
        ptcoord.evaluate(frame(), **{key: "median"})
    assert hint in refusal.value.__notes__[0]


@pytest.mark.parametrize("sigma", [Decimal("0.1"), np.float32(0.1)])
def test_a_setting_may_be_any_kind_of_number(sigma):
    """The reference is 3 with u² = 1/3, which is large enough to make the score z′."""
    score = ptcoord.evaluate(frame(), sigma_pt=sigma).scores["z"][2]
    assert score == approx(3 / (0.1**2 + 1 / 3) ** 0.5, abs=1e-11)


@pytest.mark.parametrize("heading", ["value", "Lead"])
def test_a_missing_value_beside_an_uncertainty_is_not_measured(heading):
    frame = pd.DataFrame({"lab": ["A", "B", "C"], heading: [1.1, np.nan, 1.2], "U": 0.3})
    evaluated = ptcoord.evaluate(frame)
    assert list(evaluated.scores["lab"]) == ["A", "C"]
    assert any("Row 3 is left out" in each for each in evaluated.notices)
