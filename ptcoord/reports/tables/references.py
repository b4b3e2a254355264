"""Reference values, and the consistency of the results with them, as printed tables."""

from ptcoord.charts.display import (
    Display,
    display_of,
    display_of_values,
    point_cell,
)
from ptcoord.evaluation.methods.registry import METHODS
from ptcoord.evaluation.methods.setting_keys import KEYS
from ptcoord.evaluation.records.outputs import (
    Consistency,
    LoopAtPoint,
    MeasurandEvaluation,
    PointEvaluation,
    Reference,
)
from ptcoord.formatting import fixed
from ptcoord.reports.document import (
    Facts,
    Table,
    trimmed_table,
)
from ptcoord.reports.tables.rounds import acceptable_text, sigma_text
from ptcoord.reports.tables.scores import origin_of_values

INTERVAL_ENDS = ("2.5 %", "97.5 %")


def reference_text(measurand: MeasurandEvaluation, point: PointEvaluation, digits: int = 2) -> str:
    if reference := point.reference:
        return display_of_values(measurand, point, digits=digits).with_uncertainty(
            reference.value, reference.U
        )
    return "Pending" if point.pending else "Depends on the loop or the date"


def interval_text(values: Display, reference: Reference) -> str:
    """The reference's 2.5 and 97.5 % points; blank where its method gives none."""
    return (
        "" if reference.low is None else " to ".join(interval_ends(values, reference, reference.U))
    )


def interval_ends(
    values: Display, of: Reference | LoopAtPoint | None, scale: float | None
) -> list[str]:
    return [values.value(end, scale) for end in ((of.low, of.high) if of else (None, None))]


def reference_facts(
    measurand: MeasurandEvaluation, point: PointEvaluation, digits: int = 2
) -> Facts:
    display, reference = display_of(measurand, digits), point.reference
    values, by_en = (
        display_of_values(measurand, point, digits=digits),
        point.settings.verdict == "En",
    )
    is_bayesian = bool(reference and reference.tau_posterior)
    tau = "Excess scatter τ" + ", posterior median" * is_bayesian
    items = [
        ("Method", METHODS[point.settings.reference].label),
        ("Method chosen", METHODS[point.method].label if point.choice else ""),
        ("Prior for μ", KEYS["prior"].choices[point.settings.prior] if is_bayesian else ""),
        ("Reference ± U(ref)", reference_text(measurand, point, digits)),
    ]
    if reference:
        linked = reference.u_links is not None
        items += [
            ("u(ref)", display.amount(reference.u)),
            ("95 % interval", values.with_unit(interval_text(values, reference))),
            ("u from the method", display.amount(reference.u_method) if linked else ""),
            ("u from the links", display.amount(reference.u_links)),
            (tau, display.amount(reference.tau) if reference.tau else ""),
            ("Robust s*", display.amount(reference.robust_s)),
        ]
    items += [
        ("Artefact instability u", display.amount(point.u_stability)),
        ("σ for z", display.amount(point.sigma_pt) if by_en else sigma_text(measurand, point)),
        ("Reason for σ", point.settings.sigma_pt_reason),
        ("Acceptable range", values.with_unit(acceptable_text(measurand, point))),
    ]
    if robust := point.robust_mean:
        items.append(
            ("Participants' robust mean ± U", values.with_uncertainty(robust.value, 2 * robust.u))
        )
    return Facts([item for item in items if item[1]])


def consistency_table(measurand: MeasurandEvaluation, point: PointEvaluation) -> Table:
    display = display_of(measurand)
    consensus = METHODS[point.settings.reference].family != "calibrations"
    members = "In the reference" if consensus else "Participants"
    groups = {
        "Before the outlier test": point.consistency_before,
        "Link laboratories' D − y" if point.parent else members: point.consistency,
    }
    return trimmed_table(
        "Consistency",
        ["Results"],
        ["n", display.titled("s"), "χ²", "ν", "p", "Birge ratio", "Limit"],
        [
            [name, str(each.n), display.uncertainty(each.s), *_tests(each)]
            for name, each in groups.items()
            if each
        ],
    )


def reference_table(measurand: MeasurandEvaluation) -> Table:
    """A table of a measurand's reference values, with a row for each point."""
    display = display_of(measurand)
    values = display_of_values(measurand, *measurand.points)
    several_methods = len({point.method for point in measurand.points}) > 1
    names_methods = several_methods or any(point.choice for point in measurand.points)
    rows = []
    for point in measurand.points:
        reference, figures = point.reference, point.consistency
        chi2, _, p_value, birge, limit = _tests(figures) if figures else [""] * 5
        rows.append(
            [
                point_cell(measurand, point),
                METHODS[point.method].label if names_methods else "",
                values.value(reference.value, reference.U) if reference else "",
                values.uncertainty(reference.U) if reference else "",
                *interval_ends(values, reference, reference.U if reference else None),
                display.uncertainty(reference.tau or None) if reference else "",
                str(figures.n) if figures else "",
                display.uncertainty(figures.s) if figures else "",
                *(chi2, p_value, birge, limit),
                ", ".join(point.left_out),
                " ".join(filter(None, [point.pending, *point.remarks])),
            ]
        )
    numbers = [*map(values.titled, ("Reference", "U(ref)", *INTERVAL_ENDS))]
    numbers += [display.titled("τ"), "n", display.titled("s"), "χ²", "p", "Birge ratio", "Limit"]
    notes = [origin_of_values(measurand, point) for point in measurand.points]
    if any(point.reference and point.reference.low is not None for point in measurand.points):
        notes.append("The reference's 95 % interval runs from its 2.5 % to its 97.5 % point.")
    if any(point.parent for point in measurand.points):
        notes.append("With a link to a parent, n, s and χ² are of the link laboratories' D − y.")
    if any(point.scores and not (point.reference or point.pending) for point in measurand.points):
        notes.append(
            "Where no single value is given, the reference depends on the loop or the date."
        )
    return trimmed_table(
        f"Reference values and consistency, {measurand.name}",
        ["Point", "Method"],
        numbers,
        rows,
        last=["Left out", "Remarks"],
        notes=list(filter(None, dict.fromkeys(notes))),
    )


def p_text(p_value: float | None) -> str:
    return "< 0.001" if p_value is not None and p_value < 0.001 else fixed(p_value, 3)


def _tests(figures: Consistency) -> list[str]:
    return [
        fixed(figures.chi2 if figures.n > 1 else None, 2),
        fixed(figures.dof, 0),
        p_text(figures.p_value),
        fixed(figures.birge, 2),
        fixed(figures.birge_limit, 2),
    ]
