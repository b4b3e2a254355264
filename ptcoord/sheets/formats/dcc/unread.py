"""Remarks on the parts of a certificate that are not read, so that none is dropped in silence."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ptcoord.sheets.formats.dcc.document import name_of, tag
from ptcoord.sheets.formats.dcc.roles import Wanted, role_of, stated
from ptcoord.sheets.formats.dcc.values import complex_parts
from ptcoord.sheets.text import listed, quoted

_STATES = {
    "beforeAdjustment": "before adjustment", "afterAdjustment": "after adjustment",
    "beforeRepair": "before repair", "afterRepair": "after repair",
}  # fmt: skip
_OTHER_DATA = {"text": "text", "byteData": "a file", "xml": "XML of its own"}
_OF_UNCERTAINTY = re.compile(r"(?i:uncert|unsicher)|^\W*[Uu](?![a-z])[^=]{0,30}=")


def unread_remarks(root: Element, wanted: Wanted) -> Iterator[str]:
    results = root.findall("{*}measurementResults/*/{*}results/{*}result")
    textual = []
    for result in results:
        name = name_of(result)
        for each in _own_quantities(result):
            own = stated(each, wanted, within=name)
            if not own.forms and not complex_parts([each]):
                textual.append(quoted(own.name))
        if result.find(".//{*}quantity") is None:
            kinds = (_OTHER_DATA.get(tag(each)) for each in result.iterfind("{*}data/*"))
            if kind := next(filter(None, kinds), None):
                yield f"The result {quoted(name)} holds {kind}, which is not read."
    if textual:
        names = listed(dict.fromkeys(textual))
        yield f"These quantities hold no numbers, and are not used: {names}."
    yield from _formulas(root, results)
    for condition in root.iterfind("{*}measurementResults//{*}influenceCondition"):
        if (state := _state(condition)) and _holds_results(condition):
            yield f"The results {state}, which the certificate lists as a condition, are not used."


def state_of(element: Element) -> str:
    """The state, such as "before adjustment", that an element's conditions give its results.

    A condition that has results of its own speaks only of those.
    """
    conditions = element.iterfind("{*}influenceConditions/{*}influenceCondition")
    states = {_state(each) for each in conditions if not _holds_results(each)} - {""}
    return states.pop() if len(states) == 1 else ""


def _state(condition: Element) -> str:
    return _STATES.get((condition.findtext("{*}status") or "").strip(), "")


def _holds_results(condition: Element) -> bool:
    return any(map(role_of, _own_quantities(condition)))


def _own_quantities(holder: Element) -> Iterator[Element]:
    waiting = holder.findall("{*}data")[::-1]
    while waiting:
        data = waiting.pop()
        yield from data.iterfind("{*}quantity")
        waiting += data.findall("{*}list")[::-1]


def _formulas(root: Element, results: list[Element]) -> Iterator[str]:
    """A remark if a formula stands among the results, or one anywhere gives an uncertainty."""
    every = root.iterfind("{*}measurementResults//{*}formula")
    if any(map(_is_of_uncertainty, every)):
        yield (
            "The certificate gives an uncertainty as a formula, which is not read. If it applies "
            "to these results, enter it as their U."
        )
    for result in results:
        if not all(map(_is_of_uncertainty, result.iterfind("{*}data/{*}formula"))):
            yield f"The formula in the result {quoted(name_of(result))} is not read."


def _is_of_uncertainty(formula: Element) -> bool:
    text = "".join("".join(formula.itertext()).split())
    return any(map(_OF_UNCERTAINTY.search, (text, *formula.attrib.values())))
