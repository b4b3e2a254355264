"""What each column's headings say together: its role, its unit, and whose figures it holds."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ptcoord.sheets.headers import Vocabulary, split_coverage
from ptcoord.sheets.layouts import words
from ptcoord.sheets.layouts.arrangement import DIMENSIONS, MEASURED, SheetColumn
from ptcoord.sheets.layouts.header.coverage import without_probability
from ptcoord.sheets.layouts.header.parts import MEAN, STATISTIC, HeadingPart, read_part
from ptcoord.sheets.layouts.header.rows import SheetHeader
from ptcoord.sheets.text import name_key

_ELEMENT = re.compile(r"[UK](?:$| ?[(\[/](?! ?k ?=))")
_VOLTAGE = re.compile(r"v[ _.-]?eff")  # or degrees of freedom, beside an uncertainty
_WITHOUT_UNIT = ("k", "dof")


def header_parts(header: SheetHeader, vocabulary: Vocabulary) -> dict[int, list[HeadingPart]]:
    """Each column's headings, taken apart."""
    first = _parts(header, vocabulary, set())
    flat = [part for own in first.values() for part in own]
    labels = {name_key(part.label) for part in flat if part.label and not part.role}
    # Beside "Error (90 %)", the 90 % of "U (90 %)" is a point and no coverage probability.
    labels |= {name_key(part.label) for part in flat if without_probability(part.label)[1]}
    # In "Result (Pb), Result (Cd)" the brackets hold names.
    bracketed = {p.unit for p in flat if p.role in MEASURED and not words.is_surely_unit(p.unit)}
    if len(bracketed - {""}) > 1 and not all(map(words.is_unit, bracketed - {""})):
        labels |= set(map(name_key, bracketed))
    return _parts(header, vocabulary, labels) if labels else first


def _parts(
    header: SheetHeader, vocabulary: Vocabulary, labels: set[str]
) -> dict[int, list[HeadingPart]]:
    parts = {}
    for at, texts in header.headings.items():
        own = [read_part(text, vocabulary, labels) for text in texts]
        whole = read_part(header.text(at), vocabulary, labels) if len(own) > 1 else own[0]
        is_wrapped = whole.role and not (whole.label or whole.number)  # "Expanded", "uncertainty"
        parts[at] = [whole] if is_wrapped and own[0].role != words.EITHER else _one_role(own, texts)
    sides = vocabulary.sides(text for texts in header.headings.values() for text in texts)
    for at, texts in header.headings.items():
        if sides.intersection(texts):
            parts[at] = [
                replace(e, role=STATISTIC) if e.role in words.UNCERTAINTIES else e
                for e in parts[at]
            ]
    has_uncertainty = any(
        part.role in words.UNCERTAINTIES or part.paired for own in parts.values() for part in own
    )
    for at, (part, *others) in parts.items():
        voltage = _VOLTAGE.match(header.text(at)) if part.role == "dof" and not others else None
        if voltage and not part.label and (part.unit or not has_uncertainty):
            parts[at] = [HeadingPart(label=voltage[0], unit=part.unit)]
        if not others and part.role == "k" and _is_potassium(at, header.text(at), parts):
            parts[at] = [HeadingPart(label="K", unit=part.unit)]
    return parts


def _one_role(parts: list[HeadingPart], texts: Sequence[str]) -> list[HeadingPart]:
    """The parts, with U and K as uranium and potassium where another part gives the role."""
    roles = [index for index, part in enumerate(parts) if part.role not in ("", *DIMENSIONS)]
    elements = [index for index in roles if _ELEMENT.match(texts[index])]
    if len(roles) < 2 or not elements or parts[roles[0]].role == words.EITHER:
        return parts
    at = min(elements, key=lambda index: texts[index][0] != "K")
    return [*parts[:at], HeadingPart(label=texts[at][0], unit=parts[at].unit), *parts[at + 1 :]]


def _is_potassium(at: int, text: str, parts: Mapping[int, Sequence[HeadingPart]]) -> bool:
    """Whether a capital K is no coverage factor, which follows an uncertainty and has none."""
    before, after = (
        any(part.role in words.UNCERTAINTIES for part in parts.get(each, ()))
        for each in (at - 1, at + 1)
    )
    return bool(_ELEMENT.match(text) and (parts[at][0].unit or after or not before))


def column_of(position: int, parts: Sequence[HeadingPart], header: SheetHeader) -> SheetColumn:
    """The column that some headings describe. Its role may be one of those in `parts`."""
    roles = [part.role for part in parts if part.role]
    role = roles[-1] if roles else ""
    if role == "value" and roles[0] in words.UNCERTAINTIES:
        role = roles[0]
    labels = [part.label or str(part.number) for part in parts if part.label or part.number]
    if role in DIMENSIONS and labels and not parts[-1].role:  # "Lab" above A, B and C
        role = ""
    stated, factor, is_95 = split_coverage(header.units.get(position, ""))
    factor = factor or _last(part.coverage_factor for part in parts)
    covered = words.role_by_coverage(factor) if factor or is_95 else ""
    inherits = role not in _WITHOUT_UNIT
    unit = _last(part.unit for part in parts if inherits or part.role == role)
    if stated := stated.strip("()[]/, "):
        unit = f"{stated} rel" if unit == "rel" else stated
    return SheetColumn(
        position,
        header.text(position),
        covered if role == words.EITHER and covered else role,
        unit,
        factor,
        tuple(labels),
        next((part.replicate for part in parts if part.replicate), None),
        paired=covered or _last(part.paired for part in parts),
    )


def hints_in(parts: Mapping[int, Sequence[HeadingPart]]) -> list[str]:
    """What a header calls its own groups, as "Analyte" does to the left of Pb and Cd."""
    hinted = (part.role for own in parts.values() for part in own[:-1])
    return list(dict.fromkeys(role for role in hinted if role in DIMENSIONS))


def with_means_as_values(columns: Sequence[SheetColumn]) -> list[SheetColumn]:
    """The columns, with a mean as the value where its group has no other."""
    measured = [each for each in columns if each.role in MEASURED]
    taken = {each.labels[:count] for each in measured for count in range(len(each.labels) + 1)}
    return [
        replace(each, role="" if each.labels in taken else "value") if each.role == MEAN else each
        for each in columns
    ]


def _last(texts: Iterable[str]) -> str:
    return next(filter(None, reversed(list(texts))), "")
