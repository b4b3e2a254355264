"""The report's sections on what was measured, by how many, and what happened to the artefacts."""

from collections.abc import Container, Iterator

from ptcoord.charts.display import Display, is_single_value, point_cell
from ptcoord.evaluation.records.inputs import SCORED_ROLES, ComparisonInputs, Condition
from ptcoord.formatting import counted, day, plain
from ptcoord.reports.context import ReportContext
from ptcoord.reports.document import Block, Heading, Paragraph, Table, number_columns, text_columns
from ptcoord.reports.sections._parts import (
    filled,
    full_name,
    is_crowded,
    listed,
    sentence,
    unbroken,
    written,
)
from ptcoord.reports.tables.loops import in_loops
from ptcoord.reports.tables.scores import scored_labs

_QUANTITIES = {
    "value": "Value",
    "error": "Error",
    "correction": "Correction",
    "resistance-ratio": "Resistance ratio, compared as a temperature",
}


def introduction(edition: ReportContext) -> Iterator[Block]:
    source = sentence(edition.inputs.source)
    if edition.content.introduction.strip():
        yield Heading("Introduction")
        yield from written(edition.content.introduction)
        yield from [Paragraph(f"Source: {source}")] if source else []
    elif source:
        yield Heading("Source of the data")
        yield Paragraph(source)


def scheme(edition: ReportContext) -> Iterator[Block]:
    inputs = edition.inputs
    yield Heading("The scheme")
    yield Heading("Design and participants", 2)
    yield Paragraph(" ".join(_design(edition)))
    simultaneous = inputs.design == "simultaneous"
    if inputs.open and not is_crowded(edition):
        yield from filled(_laboratories(inputs), _circulation(inputs))
    if inputs.artefacts:
        yield Heading("Test items" if simultaneous else "Artefacts", 2)
        yield artefacts(inputs, None)
    if inputs.measurands:
        yield Heading("Measurements", 2)
        yield from filled(_measurands(edition), *_named_points(edition), _conditions(inputs))
    if simultaneous and not inputs.incidents:
        return
    yield Heading("Incidents", 2)
    yield _incidents(inputs) if inputs.incidents else Paragraph("No incident was recorded.")


def _design(edition: ReportContext) -> Iterator[str]:
    inputs, loops = edition.inputs, len(edition.loops)
    reporting = set(scored_labs(edition.evaluation.measurands))
    entered = [lab.lab for lab in inputs.labs if lab.role in SCORED_ROLES]
    # A bare table of results is given a design too, but nothing in it says what was sent, or how.
    travelled = inputs.design != "simultaneous" and bool(
        loops > 1 or inputs.artefacts or inputs.schedule
    )
    yield f"The scheme has {counted(len(entered), 'participant')}."
    if inputs.design == "simultaneous":
        if inputs.artefacts or inputs.schedule or inputs.homogeneity:
            yield "Each was sent a test item of its own, and all measured in the same period."
        else:
            yield "Their results are evaluated as one simultaneous round."
        if inputs.replicates > 1:
            yield f"The protocol asked for {inputs.replicates} replicates of each result."
    elif loops > 1:
        yield f"Artefacts travelled from laboratory to laboratory in {loops} loops."
    elif travelled:
        yield "The laboratories took turns to measure, in a single loop."
    if edition.months:
        first, last = (day(month).removeprefix("1 ") for month in edition.months)
        yield f"Measurements date from {first}{f' to {last}' * (first != last)}."
    silent = [lab for lab in entered if lab not in reporting]
    if silent and reporting:
        yield f"{len(silent) if is_crowded(edition) else listed(silent)} reported no results."
    if not inputs.open and entered and travelled:
        yield "The order of circulation is withheld: it would give the codes away."
    yield from reference_laboratories(inputs)


def reference_laboratories(inputs: ComparisonInputs) -> Iterator[str]:
    for lab in inputs.labs:
        if lab.role == "reference":
            yield f"The reference laboratory was {full_name(lab)}."


def _laboratories(inputs: ComparisonInputs) -> Table:
    return Table(
        "Laboratories",
        text_columns("Laboratory", "Name", "Country", "Role", "Method"),
        [[e.lab, e.name, e.country, e.role.capitalize(), e.method] for e in inputs.labs],
    ).without_blank_columns()


def _circulation(inputs: ComparisonInputs) -> Table:
    return Table(
        "Circulation, in order of custody",
        text_columns("Loop", "Laboratory", "Received", "Dispatched"),
        [[s.loop, s.lab, day(s.received), day(s.dispatched)] for s in inputs.schedule],
    ).without_blank_columns()


def artefacts(inputs: ComparisonInputs, loops: Container[str] | None) -> Table:
    noun = "Test item" if inputs.design == "simultaneous" else "Artefact"
    return Table(
        f"{noun}s",
        text_columns("Loop", noun, "Serial number"),
        [[a.loop, a.name, a.serial] for a in inputs.artefacts if in_loops(a.loop, loops)],
    ).without_blank_columns()


def _measurands(edition: ReportContext) -> Table:
    single = all(map(is_single_value, edition.evaluation.measurands))
    return Table(
        "Measurands" if single else "Measurands and points",
        text_columns("Measurand", "Quantity", "Unit", "Points"),
        [
            [
                each.name,
                _QUANTITIES[each.quantity],
                each.units.value,
                _listed([point_cell(each, p) for p in each.points]),
            ]
            for each in edition.evaluation.measurands
        ],
    ).without_blank_columns()


def _listed(names: list[str]) -> str:
    return ("; " if any("," in name for name in names) else ", ").join(map(unbroken, names))


def _named_points(edition: ReportContext) -> Iterator[Table]:
    """A table for each measurand with named points, of what their names stand for."""
    for each in edition.evaluation.measurands:
        keys = list(dict.fromkeys(key for point in each.points for key in point.parameters))
        named = [point for point in each.points if point.naming]
        columns = [
            *text_columns("Point"),
            *number_columns(Display(each.units.point).titled("Nominal")),
            *text_columns(*(key[:1].upper() + key[1:] for key in keys)),
        ]
        rows = [
            [point.label, plain(point.nominal), *(point.parameters.get(key, "") for key in keys)]
            for point in named
        ]
        if keys or any(point.nominal is not None for point in named):
            yield Table(f"Points of {each.name}", columns, rows).without_blank_columns()


def _conditions(inputs: ComparisonInputs) -> Table:
    def row(each: Condition) -> list[str]:
        required = _span(each.min, each.max, each.unit, "at least", "at most") or "to be reported"
        points = _span(each.from_point, each.to_point, inputs.point_unit, "from", "up to")
        return [each.name, required, points or "all"]

    columns = text_columns("Condition", "Required", "Points")
    return Table("Conditions set by the protocol", columns, list(map(row, inputs.conditions)))


def _span(low: float | None, high: float | None, unit: str, above: str, below: str) -> str:
    start, end = (Display(unit).with_unit(plain(each)) for each in (low, high))
    if start and end:
        return f"{start} to {end}"
    return f"{above} {start}" if start else end and f"{below} {end}"


def _incidents(inputs: ComparisonInputs) -> Table:
    return Table(
        "Incidents",
        text_columns("Loop", "Date", "Kind", "What happened"),
        [
            [each.loop, day(each.date), each.kind.replace("-", " ").capitalize(), each.description]
            for each in inputs.incidents
        ],
    ).without_blank_columns()
