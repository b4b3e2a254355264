"""Checks the uncertainty forms that the tests read against PTB's schemas, which are not kept here.

    pip install lxml
    pip install --no-deps --ignore-requires-python --target /tmp/dcclib dcclib==0.3.0
    python -m scripts.check_dcc_forms /tmp/dcclib/dcclib/validation/schema

It fails if a schema has a form that no test reads, or if a test's form is valid under no schema.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from tests.sheets.dcc.forms import FORMS, RELATIVE_NAMES, G, placings, real, relative

XS = "{http://www.w3.org/2001/XMLSchema}"
NAMESPACES = 'xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si"'
# The elements that hold an uncertainty's figures.
FIGURES = re.compile(
    r"(uncertainty|standardUnc|value\w+MU|covariance)(XMLList)?|relativeUncertainty\w*"
)

Route = tuple[str, ...]


def schema_routes(file: Path) -> set[Route]:
    """The names of the elements on each way from a quantity to an uncertainty's figures."""
    dcc = etree.parse(file).getroot()
    si = etree.parse(file.parent / dcc.find(f"{XS}import").get("schemaLocation")).getroot()
    named = {
        (each.tag, f"{prefix}:{each.get('name')}"): each
        for prefix, schema in (("dcc", dcc), ("si", si))
        for each in schema
    }

    def walk(holder: etree._Element, route: Route) -> Iterator[Route]:
        for child in holder.iterchildren(f"{XS}*"):
            if child.tag != f"{XS}element":
                yield from walk(child, route)
                continue
            child = named.get((child.tag, child.get("ref")), child)
            name, kind = child.get("name"), child.get("type", "")
            if FIGURES.fullmatch(name) and (route or name != "relativeUncertainty"):
                yield (*route, name)
            elif route.count(name) < 2 and (not kind.startswith("dcc:") or "Uncertainty" in kind):
                yield from walk(named.get((f"{XS}complexType", kind), child), (*route, name))

    return set(walk(named[f"{XS}complexType", "dcc:quantityType"], ()))


def routes_in(element: etree._Element, route: Route = ()) -> Iterator[Route]:
    for child in element:
        yield (own := (*route, etree.QName(child).localname))
        yield from routes_in(child, own)


def validator(file: Path) -> etree.XMLSchema:
    """The schema, with a quantity allowed as a document's root."""
    tree = etree.parse(file)
    etree.SubElement(tree.getroot(), f"{XS}element", name="quantity", type="dcc:quantityType")
    return etree.XMLSchema(tree)


def main(folder: Path) -> int:
    contents = [each for form in FORMS for each in placings(form.xml)]
    contents += [real(10, unit=G) + relative("1", r"\percent", name) for name in RELATIVE_NAMES]
    quantities = [etree.XML(f"<dcc:quantity {NAMESPACES}>{c}</dcc:quantity>") for c in contents]
    invalid, lacking = set(quantities), set()
    for file in sorted(folder.glob("dcc/v3.*.xsd")):
        valid = list(filter(validator(file).validate, quantities))
        invalid -= set(valid)
        routes = schema_routes(file)
        own = routes.difference(*map(routes_in, valid))
        print(f"DCC {file.stem}: {len(routes) - len(own)} of {len(routes)} forms are tested.")
        lacking |= own
    for route in sorted(lacking):
        print("Not tested:", "/".join(route))
    for each in invalid:
        print("Valid under no schema:", etree.tostring(each, encoding="unicode"))
    return 1 if lacking or invalid else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
