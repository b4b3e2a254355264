"""Joins the comparisons that a workbook's worksheets each imply into one."""

from collections.abc import Mapping

from msgspec.structs import replace

from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand
from ptcoord.evaluation.records.points import NamedPoint, with_points
from ptcoord.folder.points import distinct_key
from ptcoord.problems import InputError
from ptcoord.sheets.text import name_key, quoted


def joined(by_sheet: Mapping[str, ComparisonInputs]) -> ComparisonInputs:
    """One comparison with every worksheet's measurands, each in the units of its first sheet."""
    first, *others = by_sheet.values()
    if not others:
        return first
    measurands: dict[str, Measurand] = {}
    sheets: dict[str, str] = {}
    for sheet, inputs in by_sheet.items():
        for each in inputs.measurands:
            own, key = inputs.units_of(each), name_key(each.name)
            measurand = replace(each, unit=own.value, point_unit=own.point)
            earlier = measurands.setdefault(key, measurand)
            if what := _difference(earlier, measurand):
                raise InputError(
                    f"The worksheets {quoted(sheets[key])} and {quoted(sheet)} differ in {what}. "
                    "Give both the same, or describe the comparison in a comparison.toml."
                )
            sheets.setdefault(key, sheet)
            measurands[key] = _with_points_of(earlier, measurand)
    return replace(first, unit="", point_unit="", measurands=tuple(measurands.values()))


def _difference(one: Measurand, other: Measurand) -> str:
    """What keeps two worksheets' results from being compared. Values can be converted."""
    spellings = {each.unit.replace(" ", "") for each in (one, other)}
    is_by_case = len(spellings) > len({each.casefold() for each in spellings})
    differs = {
        # A header in capitals turns mV into MV, which would be converted.
        f"the case of their unit, {one.unit} and {other.unit}": (
            is_by_case and len({each[0] for each in spellings}) > 1
        ),
        f"their quantity, {one.quantity} and {other.quantity}": one.quantity != other.quantity,
        "the unit of their points": one.point_unit != other.point_unit,
        "whether they state a unit": bool(one.unit) != bool(other.unit),
        "whether their points have names": bool(one.labels) != bool(other.labels),
    }
    return next((what for what, is_so in differs.items() if is_so), "")


def _with_points_of(one: Measurand, other: Measurand) -> Measurand:
    if not one.labels:
        return replace(one, points=tuple(sorted({*one.points, *other.points})))
    points: dict[str, NamedPoint] = {}
    for each in (one, other):
        for point in each.points:
            name = each.label(point)
            points.setdefault(distinct_key(name), NamedPoint(name, each.nominal(point)))
    return with_points(replace(one, points=()), list(points.values()))
