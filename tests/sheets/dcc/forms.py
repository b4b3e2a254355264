"""Every way in which DCC 3.0 to 3.3 can state a number's uncertainty, with made-up figures.

`python -m scripts.check_dcc_forms` validates these against the schemas, and finds any that lack.
"""

import re
from typing import NamedTuple

from tests.sheets.dcc.made_up import si

G, RAD = r"\gram", r"\radian"
MU = "measurementUncertaintyUnivariate"
SHAPES = ("ellipsoidalRegion", "rectangularRegion")


class Form(NamedTuple):
    xml: str
    tables: list[str]  # the rows of each, as "value U k u"


def as_list(*singles):
    """Elements of one shape, as the XML list that holds the entries of them all."""
    entries = iter(zip(*(re.findall(r">([^<]+)<", each) for each in singles), strict=True))
    filled = re.sub(r">[^<]+<", lambda _: f">{' '.join(next(entries))}<", singles[0])
    return re.sub(r"(</?si:\w+)>", r"\1XMLList>", filled)


def statements(x, u):
    """The univariate statements about x, by name, each with its "U k u". U is 2.5 u."""
    U, p = 2.5 * u, {"coverageProbability": 0.95}
    ends = {"intervalMin": x - U, "intervalMax": x + U, **p}
    expanded, both = f"{U:g} 2.5 -", f"{U:g} 2.5 {u}"
    return {
        "expandedUnc": (si("expandedUnc", uncertainty=U, coverageFactor=2.5, **p), expanded),
        "coverageInterval": (si("coverageInterval", standardUnc=u, **ends), both),
        "standardMU": (si("standardMU", valueStandardMU=u), f"- - {u}"),
        "expandedMU": (si("expandedMU", valueExpandedMU=U, coverageFactor=2.5, **p), expanded),
        "coverageIntervalMU": (si("coverageIntervalMU", valueStandardMU=u, **ends), both),
    }


def real(x, statement="", unit=G, within=MU):
    wrapped = si(within, statement) if "MU>" in statement else statement
    return si("real", si("value", str(x)), si("unit", unit) if unit else "", wrapped)


def matrix(*diagonal, listed=False):
    """A covariance matrix of (u, unit) pairs, with covariances that no reader may take for u²."""
    columns = []
    for i, (u, unit) in enumerate(diagonal):
        cells = [
            si("covariance", value=f"{u * u:.6f}", unit=unit + r"\tothe{2}")
            if i == j
            else si("covariance", value="0.0001", unit=unit + other)
            for j, (_, other) in enumerate(diagonal)
        ]
        columns.append(si("columnXMLList", as_list(*cells)) if listed else si("column", *cells))
    return si("covarianceMatrix" + "XMLList" * listed, *columns)


def region(name, *diagonal):
    return si(name, matrix(*diagonal), coverageFactor=2.45, coverageProbability=0.95)


def listed_region(shape, *diagonal):
    cover = {"coverageFactorXMLList": 2.45, "coverageProbabilityXMLList": 0.95}
    whole = si(f"{shape}MUXMLList", matrix(*diagonal, listed=True), **cover)
    return si("measurementUncertaintyMultivariateXMLList", whole)


def _real_forms():
    first, second = statements(10, 0.2), statements(20, 0.3)
    for name in first:
        (one, read_one), (two, read_two) = first[name], second[name]
        rows = [f"10 {read_one}; 20 {read_two}"]
        yield Form(real(10, one), [f"10 {read_one}"])
        yield Form(as_list(real(10, one), real(20, two)).replace("realXML", "realListXML"), rows)
        # The schema has this spelling within a list. The values' own statements beat the list's.
        own = (
            real(x, s, "", "measurementUncertaintyUnivaraite") for x, s in ((10, one), (20, two))
        )
        other = si("listUnivariateUnc", statements(10, 0.9)["expandedUnc"][0])
        yield Form(si("realList", si("listUnit", G), other, *own), rows)
        # For a whole list, the schema keeps the old name of an interval's standard uncertainty.
        shared = one.replace("valueStandardMU", "standardUnc") if "Interval" in name else one
        for of_list in ("listMeasurementUncertaintyUnivariate", "listUnivariateUnc"):
            if "Measurement" in of_list or "MU" not in name:
                xml = si("realList", si("listUnit", G), si(of_list, shared), real(10, unit="") * 2)
                yield Form(xml, [f"10 {read_one}; 10 {read_one}"])
    for name in ("uncertainty", "valueStandardMU"):
        yield Form(si("constant", value=10, unit=G, **{name: 0.2}), ["10 - - 0.2"])
    diagonal, rows = ((0.2, G), (0.3, G)), ["10 - - 0.2; 20 - - 0.3"]
    for shape in SHAPES:
        yield Form(si("realList", real(10), real(20), region(shape, *diagonal)), rows)
        for each in (region(f"{shape}XMLList", *diagonal), listed_region(shape, *diagonal)):
            yield Form(si("realListXMLList", si("valueXMLList", "10 20"), _UNITS, each), rows)


_UNITS = si("unitXMLList", G)


def cartesian(a, b, *more):
    return si("complex", si("valueReal", str(a)), si("valueImag", str(b)), si("unit", G), *more)


def polar(a, b, *more):
    values = si("valueMagnitude", str(a)), si("valuePhase", str(b))
    return si("complex", *values, si("unit", G), si("unitPhase", RAD), *more)


def complex_list(numbers, *more):
    inner = re.sub("</?si:complexXMLList>", "", as_list(*numbers))
    return si("complexListXMLList", inner, *more)


def _complex_forms(number, unit, shape):
    one, two = ((0.2, G), (0.05, unit)), ((0.3, G), (0.06, unit))
    first, second = number(10, 1, region(shape, *one)), number(20, 2, region(shape, *two))
    bare = number(10, 1), number(20, 2)
    rows = ["10 - - 0.2; 20 - - 0.3", "1 - - 0.05; 2 - - 0.06"]
    yield Form(first, ["10 - - 0.2", "1 - - 0.05"])
    yield Form(si("complexList", first, second), rows)
    yield Form(
        si("complexList", si("listBivariateUnc", region(shape, *one)), bare[0], second), rows
    )
    yield Form(si("complexList", *bare, region(shape, *one, *two)), rows)
    each = as_list(region(f"{shape}MU", *one), region(f"{shape}MU", *two))
    yield Form(complex_list(bare, si("measurementUncertaintyBivariateXMLList", each)), rows)
    if number is polar:  # whose units tell the order of the matrix
        yield Form(complex_list(bare, listed_region(shape, *one, *two)), rows)
        yield Form(complex_list(bare, listed_region(shape, one[0], two[0], one[1], two[1])), rows)


def placings(xml):
    """The element in each place within a quantity that the schema allows it."""
    name = re.match(r"<si:(\w+)", xml)[1]
    alone = [] if name in ("realList", "complexList") else [xml]
    lists = [si("list", xml), si("list", si("list", xml))] if "List" in name else []
    return [*alone, *lists, *(si("hybrid", each) for each in (xml, *lists))]


FORMS = [
    *_real_forms(),
    *(
        form
        for number, unit in ((cartesian, G), (polar, RAD))
        for shape in SHAPES
        for form in _complex_forms(number, unit, shape)
    ),
]


def relative(value, unit, name="relativeUncertaintySingle"):
    ending = "XMLList" * name.endswith("XmlList")
    inner = si(f"value{ending}", value) + si(f"unit{ending}", unit)
    return f"<dcc:relativeUncertainty><dcc:{name}>{inner}</dcc:{name}></dcc:relativeUncertainty>"


# The first is the name in DCC 3.1.0 alone.
RELATIVE_NAMES = ("relativeUncertainty", "relativeUncertaintySingle", "relativeUncertaintyXmlList")
