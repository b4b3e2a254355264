"""A measurand's figures in its display unit, as charts, pages and reports all print them."""

from collections.abc import Iterable
from dataclasses import dataclass

from ptcoord import formatting
from ptcoord.evaluation.records.inputs import ComparisonInputs, Units
from ptcoord.evaluation.records.outputs import Evaluation, MeasurandEvaluation, PointEvaluation
from ptcoord.units import interval_factor


@dataclass(frozen=True)
class Display:
    """Formats figures in a display unit.

    It takes them in the measurand's own unit, and prints None as nothing.

    >>> millikelvin = Display("mK", 1000)
    >>> millikelvin.with_uncertainty(-0.01234, 0.00456), millikelvin.titled("d")
    ('(−12.3 ± 4.6) mK', 'd (mK)')
    """

    unit: str
    factor: float = 1.0
    digits: int = 2  # of an uncertainty

    def number(self, value: float | None) -> float | None:
        return None if value is None else value * self.factor

    def uncertainty(self, value: float | None) -> str:
        return formatting.significant(self.number(value), self.digits)

    def value(self, value: float | None, uncertainty: float | None) -> str:
        """A value, printed to the last decimal place of its uncertainty."""
        if not uncertainty:
            return formatting.significant(self.number(value), 6)
        decimals = formatting.decimals_for(uncertainty * self.factor, self.digits)
        return formatting.fixed(self.number(value), decimals)

    def with_uncertainty(self, value: float | None, uncertainty: float | None) -> str:
        if value is None or uncertainty is None:
            return self.with_unit(self.value(value, None))
        text = f"{self.value(value, uncertainty)} ± {self.uncertainty(uncertainty)}"
        return f"({text}) {self.unit}" if self.unit else text

    def amount(self, uncertainty: float | None) -> str:
        """An uncertainty, printed with the unit."""
        return self.with_unit(self.uncertainty(uncertainty))

    def with_unit(self, text: str) -> str:
        return text and f"{text} {self.unit}".strip()

    def titled(self, title: str) -> str:
        return f"{title} ({self.unit})" if self.unit else title


def display_of(measurand: MeasurandEvaluation, digits: int = 2) -> Display:
    """The display unit of a measurand's deviations, differences and their uncertainties."""
    return _of_intervals(measurand.units, digits)


def display_of_changes(inputs: ComparisonInputs, measurand: str) -> Display:
    """The display unit of changes in check readings. It needs no evaluation."""
    return _of_intervals(inputs.units_of(inputs.measurand(measurand)), 2)


def _of_intervals(units: Units, digits: int) -> Display:
    factor = interval_factor(units.value, units.display)
    if factor is None:
        return Display(units.value, digits=digits)
    return Display(units.display, float(factor), digits)


def display_of_readings(measurand: MeasurandEvaluation, digits: int = 2) -> Display:
    """The display unit of x before a link is subtracted.

    A whole reading keeps its unit: 20 °C is not 20000 mK.
    """
    if measurand.quantity == "value":
        return Display(measurand.units.value, digits=digits)
    return display_of(measurand, digits)


def display_of_values(
    measurand: MeasurandEvaluation, *points: PointEvaluation, digits: int = 2
) -> Display:
    """The display unit of results and reference values, which linked loops make differences."""
    linked = all(point.settings.linking != "none" for point in points)
    return (display_of if linked else display_of_readings)(measurand, digits)


def point_name(measurand: MeasurandEvaluation, point: PointEvaluation) -> str:
    """A point as a heading or a link. A measurand without points goes by its own name."""
    return point_cell(measurand, point) or measurand.name


def point_cell(measurand: MeasurandEvaluation, point: PointEvaluation) -> str:
    """A point in a table's column of points, which is blank for a measurand without any."""
    return "" if measurand.is_placeholder(point) else point.point_name(measurand.units.point)


def nominal(measurand: MeasurandEvaluation, point: float) -> str:
    return Display(measurand.units.point).with_unit(formatting.plain(point))


def place_name(measurand: MeasurandEvaluation, point: PointEvaluation) -> str:
    """A label such as "Sensor at 20 °C".

    A lone point without unit or label is only a placeholder, and is left out.
    """
    return measurand.place_name(point)


def place_names(evaluation: Evaluation) -> dict[tuple[str, float], str]:
    """The label of every point, by its measurand's name and the point."""
    return {
        (measurand.name, point.point): place_name(measurand, point)
        for measurand in evaluation.measurands
        for point in measurand.points
    }


def is_single_value(measurand: MeasurandEvaluation) -> bool:
    """Whether a measurand has no points to speak of, as is usual for an analyte."""
    return any(map(measurand.is_placeholder, measurand.points))


def score_symbol(points: Iterable[PointEvaluation]) -> str:
    """The score that decides these points' verdicts: "En", "z" or "ζ", or "Score" for a mixture."""
    symbols = {point.score_name.rstrip("′") for point in points} or {"En"}
    return symbols.pop() if len(symbols) == 1 else "Score"
