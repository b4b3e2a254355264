"""How a chart lays a measurand's points out along its axis: by nominal, or else by name."""

from collections.abc import Sequence
from itertools import combinations

from ptcoord.charts import spec
from ptcoord.charts.display import Display
from ptcoord.evaluation.records.points import AtPoint

_LINEAR_RATIO = 1000  # three decades
_MOST_LINES = 8
_MOST_KEYS = 3  # parameters that together name a line
_NUDGE = 0.012  # between neighbouring lines, as a share of the axis


class RangeAxis:
    """The axis of a chart across the range, with a line for each value of a parameter."""

    def __init__(self, points: Sequence[AtPoint], unit: str, *, measurand: str = "") -> None:
        """`measurand` is the name that stands in for the point, if it has none to speak of."""
        self._unit = unit
        is_single = len(points) == 1 and not (unit or points[0].label or points[0].point)
        self._measurand = measurand if is_single else ""
        self._keys = _line_keys(points)
        nominals = sorted({point.nominal for point in points if point.nominal is not None})
        sizes = [abs(nominal) for nominal in nominals if nominal]
        is_wide = bool(sizes) and round(max(sizes) / min(sizes), 6) > _LINEAR_RATIO
        # Such as 1 g to 1 kg, of which a linear axis would crowd all but the last together. A 0
        # before a wide range, as with DC before 10 Hz to 1 MHz, makes them no less crowded.
        steps = nominals[1:] if is_wide and nominals[0] == 0 else nominals
        in_decades = len(steps) > 2 and steps[0] > 0 and 20 * steps[1] <= steps[-1]
        logarithmic = (is_wide or (in_decades and bool(self._keys))) and nominals[0] > 0
        self.by_name = (
            len(nominals) < 2
            or self._keys is None
            or any(point.nominal is None or (point.label and not point.naming) for point in points)
            or (not logarithmic and (in_decades or (is_wide and any(p.naming for p in points))))
        )
        self._names = list(map(self._name, points))
        self._logarithmic = logarithmic
        self.lines = list(dict.fromkeys(map(self.line_of, points)))

    def axis(self, shown: Sequence[AtPoint] = ()) -> spec.Axis:
        """The axis. If it goes by name, it has only the points `shown`, or else all."""
        if self.by_name:
            names = list(map(self._name, shown)) or self._names
            return spec.Axis("Measurand" if self._measurand else "Point", categories=names)
        return spec.Axis(Display(self._unit).titled("Point"), logarithmic=self._logarithmic)

    def x(self, point: AtPoint) -> str | float:
        nominal = point.nominal
        return self._name(point) if self.by_name or nominal is None else nominal

    def _name(self, point: AtPoint) -> str:
        return self._measurand or point.point_name(self._unit)

    def line_of(self, point: AtPoint) -> str:
        """The name of the point's line; "" where the chart has only one."""
        if self.by_name or not self._keys:
            return ""
        own = point.parameters
        name = ", ".join(f"{key} {own[key]}" for key in self._keys if key in own)
        return name[:1].upper() + name[1:] or "Other points"

    def nudge(self, line: str) -> float:
        """How far a line is drawn aside, so that the bars at one nominal do not hide each other."""
        return _NUDGE * (self.lines.index(line) - (len(self.lines) - 1) / 2)

    def hover(self, point: AtPoint) -> str:
        """The point's name, where the axis does not show it."""
        return "" if self.by_name else point.label


def _line_keys(points: Sequence[AtPoint]) -> tuple[str, ...] | None:
    """The fewest parameters that give each line a nominal only once; None if none do.

    A parameter that all but follows the point, as a serial number does, makes no lines.
    """
    keys = list(dict.fromkeys(key for point in points for key in point.parameters))[:_MOST_LINES]
    is_unique = len({point.nominal for point in points}) == len(points)
    for size in range(1, 2 if is_unique else _MOST_KEYS + 1):
        for chosen in combinations(keys, size):
            lines = [tuple(map(point.parameters.get, chosen)) for point in points]
            places = set(zip(lines, (point.nominal for point in points), strict=True))
            most = min(_MOST_LINES, len(points) // 2 if is_unique else len(points) - 1)
            if len(places) == len(points) and 1 < len(set(lines)) <= most:
                return chosen
    return () if is_unique else None
