"""Each way in which a certificate states a number's uncertainty."""

import re

import pytest

from ptcoord.problems import InputError
from ptcoord.sheets.formats.dcc import read_certificate
from tests.sheets.dcc.forms import FORMS, RELATIVE_NAMES, G, placings, region, relative, statements
from tests.sheets.dcc.made_up import (
    certificate,
    expanded,
    expanded_list,
    figures,
    protocol,
    quantity,
    real,
    reals,
    result,
    si,
    uploaded,
)


def read(*content, points=(10,), **answers):
    inputs = protocol(points=points)
    return uploaded(inputs, quantity("mass", *content), points="nearest", **answers)


def rows_of(grid):
    header, *rows = (line.cells for line in grid.lines)
    named = [dict(zip((each.split()[0] for each in header), row, strict=True)) for row in rows]
    return "; ".join(
        " ".join(f"{row[n].normalize():f}" if n in row else "-" for n in ("value", "U", "k", "u"))
        for row in named
    )


def name_of(form):
    names = dict.fromkeys(re.findall(r"<si:(\w+)", form.xml))
    return "-".join(n for n in names if re.search("^real|^compl|^const|Unc|MU|Region|Phase$", n))


@pytest.mark.parametrize("form", FORMS, ids=name_of)
def test_each_form_of_the_schemas_is_read(form):
    for placed in placings(form.xml):
        grids = read_certificate(certificate(quantity("mass", placed)))
        assert list(map(rows_of, grids)) == form.tables, placed


def test_an_expanded_uncertainty_as_the_first_d_si_wrote_it():
    form = si("real", value=10, unit=G, uncertainty=0.6, coverageFactor=3)
    assert figures(read(form), "value", "U", "k") == "10 0.6 3"


def spelt_out(*shared, second=""):
    rows = real(10, ""), real(20, "", second)
    return si("list", si("realList", si("listUnit", G), *shared, *rows))


def interval(low, high, probability=0.95):
    ends = {"intervalMin": low, "intervalMax": high, "coverageProbability": probability}
    return si("coverageInterval", standardUnc=0.3, **ends)


def variances(unit):
    return region("ellipsoidalRegion", (200, unit), (300, unit))


OLD = si("listUnivariateUnc", expanded(0.6, 3))
NEW = si("listMeasurementUncertaintyUnivariate", statements(10, 0.2)["expandedMU"][0])


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        (reals("10 20", G, expanded_list("0.4 0.6", "2 3")), "0.4 2 -; 0.6 3 -"),
        (reals("10 20", G, expanded_list("0.4 NaN", "2 NaN")), "0.4 2 -; - - -"),
        (spelt_out(second=expanded(0.6)), "- - -; 0.6 2 -"),
        (spelt_out(NEW, OLD), "0.5 2.5 -; 0.5 2.5 -"),
        (spelt_out(variances(r"\milli\gram")), "- - 0.2; - - 0.3"),
        (spelt_out(OLD, second=interval(18.8, 21.2)), "0.6 3 -; 1.2 4 0.3"),
        (spelt_out(OLD, second=interval(19.7, 21)), "0.6 3 -; - - 0.3"),
        (spelt_out(OLD, second=interval(19.1, 20.9, 0.997)), "0.6 3 -; - - 0.3"),
        (spelt_out(OLD, second=interval(-0.6, 0.6)), "0.6 3 -; - - 0.3"),
        (spelt_out(OLD, second=interval(20.6, 19.4)), "0.6 3 -; - - 0.3"),
    ],
)
def test_each_row_has_its_own_uncertainty(form, expected):
    table = read(form, points=(10, 20))
    assert figures(table, "value") == "10; 20"
    assert figures(table, "U", "k", "u") == expected


@pytest.mark.parametrize("U", ["0.1", "0.1 NaN 0.1"])
@pytest.mark.parametrize("missing", ["standard", "measured", "error"])
def test_a_row_with_nan_is_left_out_and_not_worked_out_from_the_rest(missing, U):
    columns = {"standard": "10 20.5 30", "measured": "10.1 20.7 30.3", "error": "0.1 0.2 0.3"}
    columns[missing] = re.sub(" .* ", " NaN ", columns[missing])
    content = (
        quantity(role, reals(values, G, expanded_list(U) if role == "error" else ""))
        for role, values in {"point": "10 20 30", **columns}.items()
    )
    table = uploaded(protocol("error", points=(10, 20, 30)), *content)
    assert figures(table, "point", "value", "U") == "10 0.1 0.1; 30 0.3 0.1"
    assert "Rows with NaN as a reading or result are not used: 20 g." in table.understood.remarks


def test_a_value_that_is_nan_has_no_interval_to_remark_on():
    ends = {"intervalMinXMLList": "9.4 NaN", "intervalMaxXMLList": "10.6 NaN"}
    both = si(
        "coverageIntervalXMLList", standardUncXMLList=0.3, coverageProbabilityXMLList=0.95, **ends
    )
    said = " ".join(read(reals("10 NaN", G, both)).understood.remarks)
    assert "entry 2 of 2" in said and "not centred" not in said


@pytest.mark.parametrize(
    ("unit", "square", "u"),
    [(G, G + G, "0.02"), (r"\percent", r"\one", "2"), (r"\one", r"\percent\tothe{2}", "0.0002")],
)
def test_a_variance_in_another_spelling_of_its_unit(unit, square, u):
    matrix = region("ellipsoidalRegion", (0.02, G)).replace(G + r"\tothe{2}", square)
    (grid,) = read_certificate(certificate(quantity("x", si("realList", real(10, unit), matrix))))
    assert rows_of(grid) == f"10 - - {u}"


def test_a_list_whose_tables_would_grow_with_its_square_is_refused():
    content = (quantity(f"x{n}", real(1, G, expanded(1) * (n % 2))) for n in range(62))
    with pytest.raises(InputError, match="limit of 30 results"):
        uploaded(protocol(), *content)


def test_a_variance_in_the_wrong_unit_is_refused():
    with pytest.raises(InputError, match="no variance in the square of its unit"):
        read(spelt_out(variances(G).replace(r"\tothe{2}", "")))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ([real(10, G, interval(9.4, 10.6))], "half the width of its coverage interval"),
        ([real(10, G, interval(9.7, 11))], "ends are not used"),
        ([real(10, G, expanded(0.4)), relative("4", r"\percent")], "relative uncertainty"),
        ([real(10, G, si("expandedUnc", uncertainty=0.4))], "no coverage factor"),
        ([real(10, G, expanded(0.4, "NaN"))], "no coverage factor"),
        ([real(10, G, expanded("NaN"))], "no uncertainty"),
        ([real(10, G, expanded(0.4, 3).replace("0.95", "0.997"))], "probability of 0.997"),
        ([real(10, G, si("newKindOfUncertainty", size=1))], "no uncertainty"),
        ([spelt_out(NEW, OLD)], "the first is read"),
        ([spelt_out(variances(G))], "correlations"),
    ],
)
def test_what_is_not_used_is_said(content, said):
    assert said in " ".join(read(*content).understood.remarks)


def test_the_standards_uncertainty_does_not_pass_for_the_results():
    table = uploaded(
        protocol("error"),
        quantity("standard", real(1000, G, expanded(0.1))),
        quantity("error", real(0.3, G)),
    )
    assert table.understood.units.keys().isdisjoint(("U", "u"))
    assert "U of standard [g]" in [each.text for each in table.understood.unrecognised]


@pytest.mark.parametrize("name", RELATIVE_NAMES)
@pytest.mark.parametrize("meant", ["U", "u"])
def test_a_relative_uncertainty_alone_is_asked_about(meant, name):
    content = real(10, G), relative("0.002", r"\one", name)
    assert [each.key for each in read(*content).questions if each.problem] == ["uncertainty"]
    (row,) = read(*content, uncertainty=meant).checked_rows()
    assert str(row.values[meant]) == "0.2 % rel"


def test_a_list_of_relative_uncertainties_goes_row_by_row():
    content = reals("10 20", G), relative("100 300", r"\ppm", "relativeUncertaintyXmlList")
    rows = read(*content, points=(10, 20), uncertainty="U").checked_rows()
    assert [float(str(row.values["U"]).removesuffix(" % rel")) for row in rows] == [0.01, 0.03]


MASS = quantity("mass", real(1000, G, expanded(0.4)))


def formula(content):
    return f"<dcc:formula>{content}</dcc:formula>"


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("<dcc:latex>U_{95} = 2 + 0.1 m</dcc:latex>", "an uncertainty as a formula"),
        ("<dcc:mathml><i>U_D</i> <o>=</o> <i>b</i></dcc:mathml>", "an uncertainty as a formula"),
        ("<dcc:latex>m = a + b t</dcc:latex>", "The formula in the result “Curve”"),
    ],
)
def test_a_formula_is_not_dropped_in_silence(content, said):
    alone = result(name="Curve").replace("<dcc:list></dcc:list>", formula(content))
    assert said in " ".join(uploaded(protocol(), result(MASS), alone).understood.remarks)


def test_a_formula_in_a_quantitys_description_is_mentioned():
    described = f"<dcc:description>{formula('<dcc:latex>u = 0.1 m</dcc:latex>')}</dcc:description>"
    assert "as a formula" in " ".join(read(described, real(10, G)).understood.remarks)


def test_an_uncertainty_in_a_quantity_of_its_own_is_read_unless_the_result_has_one():
    column = quantity("Expanded uncertainty", real(0.9, G))
    table = uploaded(protocol(), quantity("measured", real(1000, G)), column)
    assert figures(table, "U") == "0.9"
    assert "no uncertainty" not in " ".join(table.understood.remarks)
    both = uploaded(protocol(), MASS, column)
    assert (str(both.rows[0].values["U"]), both.problems) == ("0.4", ())
