"""A column of a certificate's numbers with their uncertainties, and how columns are joined."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from ptcoord import units
from ptcoord.problems import InputError
from ptcoord.sheets.formats.dcc import dsi
from ptcoord.sheets.grid import Cell
from ptcoord.sheets.limits import check_extent
from ptcoord.sheets.text import quoted

_Entry = TypeVar("_Entry")


@dataclass(frozen=True)
class Figures:
    """A column of numbers with their uncertainties, all in one unit."""

    values: list[Cell]
    unit: str  # as the certificate spells it
    uncertainties: dict[str, list[Cell]] = field(default_factory=dict)  # by "U", "k" and "u"
    remarks: tuple[str, ...] = ()  # on what is stated of them, and not used

    @property
    def is_uncertain(self) -> bool:
        return bool(self.uncertainties.keys() & {"U", "u"})


def scaled(cells: Sequence[Cell], factor: Decimal) -> list[Cell]:
    if factor == 1:
        return list(cells)
    return [Decimal(f"{each * factor:f}") if isinstance(each, Decimal) else each for each in cells]


def spread(entries: Sequence[_Entry], height: int, name: str) -> list[_Entry]:
    """The entries for so many rows. A single one holds for them all."""
    if len(entries) not in (1, height):
        raise InputError(
            f"The certificate's column {quoted(name)} has {len(entries)} entries, "
            f"where others have {height}."
        )
    return list(entries) * (height // len(entries))


def joined(parts: Sequence[Figures], name: str, *, reading: bool) -> Figures:
    """Several runs of numbers as one column, in the unit of the first."""
    if len(parts) < 2:
        return parts[0] if parts else Figures([], "")
    check_extent(sum(len(part.values) for part in parts), 1)
    parts = [_in_unit(part, parts[0].unit, name, reading) for part in parts]
    stated = [each for each in "Uku" if any(each in part.uncertainties for part in parts)]
    return Figures(
        [value for part in parts for value in part.values],
        parts[0].unit,
        {
            each: [c for p in parts for c in p.uncertainties.get(each, [""] * len(p.values))]
            for each in stated
        },
        tuple(dict.fromkeys(remark for part in parts for remark in part.remarks)),
    )


def _in_unit(part: Figures, unit: str, name: str, reading: bool) -> Figures:
    if part.unit == unit:
        return part
    target = dsi.symbol(unit)
    if (spelling := dsi.spelling_for(part.unit, [target])) is None:
        raise InputError(
            f"The certificate's column {quoted(name)} changes its unit from {quoted(target)} to "
            f"{quoted(dsi.symbol(part.unit))}, which is of another kind."
        )

    def converted(cells: list[Cell], *, as_readings: bool = False) -> list[Cell]:
        convert = units.convert_reading if as_readings else units.convert_interval
        figures = (
            convert(each, spelling.symbol, target) if isinstance(each, Decimal) else each
            for each in scaled(cells, spelling.factor)
        )
        return [each for each in figures if each is not None]

    own = {key: c if key == "k" else converted(c) for key, c in part.uncertainties.items()}
    return Figures(converted(part.values, as_readings=reading), unit, own, part.remarks)
