"""Turns each row of a wide table into one line for each result that it holds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from ptcoord.problems import InputError
from ptcoord.sheets.amounts import parse_amount, split_unit
from ptcoord.sheets.columns import Column
from ptcoord.sheets.grid import Cell, RawLine
from ptcoord.sheets.layouts.arrangement import MEASURED, ROLES, SheetColumn
from ptcoord.sheets.layouts.wide.role_rows import RowBlock
from ptcoord.sheets.limits import check_row_count
from ptcoord.sheets.numbers import is_not_measured, is_number
from ptcoord.sheets.qualifiers import SIGN, figure_in
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.text import name_key

_SHOWS_A_RESULT = (*MEASURED, "U", "u", SIGN.name)


class _StatedCell(NamedTuple):
    cell: Cell
    unit: str = ""
    coverage_factor: str = ""


@dataclass(frozen=True)
class ColumnGroup:
    """The columns of one result in each row."""

    name: str
    labels: Mapping[str, str]  # by the column that they would stand in
    columns: Mapping[str, SheetColumn]  # by role, with those that all groups share
    own: tuple[int, ...]  # the positions of those that, if filled, show that there is a result


@dataclass(frozen=True)
class SpreadLines:
    headings: list[ColumnHeading]
    lines: list[RawLine]
    groups: list[str]  # each line's
    without_unit: set[tuple[int, str]]  # as in LongTable


def column_groups(columns: Sequence[SheetColumn], across: Sequence[str]) -> list[ColumnGroup]:
    """A group for each result across a row. It takes each role from the closest column."""
    scopes: dict[object, dict[str, SheetColumn]] = defaultdict(dict)
    for column in columns:
        if column.role not in ("", ROLES):
            scopes[_scope(column.labels, column.replicate)].setdefault(column.role, column)
    groups = []
    for first in {each.group: each for each in columns if each.role in MEASURED}.values():
        found: dict[str, SheetColumn] = {}
        for count in range(len(first.labels) + 1):
            for labels in combinations(first.labels, count):
                for replicate in (None, first.replicate):
                    found |= scopes.get(_scope(labels, replicate), {})
        named = dict(zip(across, first.labels, strict=False))
        named |= {"replicate": str(first.replicate)} if first.replicate else {}
        own = (
            c.position
            for c in found.values()
            if c.role in _SHOWS_A_RESULT and c.group == first.group
        )
        groups.append(ColumnGroup(first.group, named, found, tuple(own)))
    return groups


def _scope(labels: Iterable[str], replicate: int | None) -> object:
    return tuple(map(name_key, labels)), replicate


def spread(
    blocks: Sequence[RowBlock], groups: Sequence[ColumnGroup], declared: Mapping[str, Column]
) -> SpreadLines:
    """A line for each result, which keeps the number of its row. An empty group gives none."""
    labels = [each.labels["point"] for each in groups if "point" in each.labels]
    points, point_unit = point_cells(labels, declared.get("point"))
    results: list[tuple[int, str, dict[str, _StatedCell]]] = []
    for block in blocks:
        for group in groups:
            if entries := _entries(block, group):
                entries |= {role: _StatedCell(label) for role, label in group.labels.items()}
                if "point" in group.labels:
                    entries["point"] = _StatedCell(points[group.labels["point"]], point_unit)
                results.append((block.line.number, group.name, entries))
        check_row_count(len(results))
    roles = [role for group in groups for role in (*group.labels, *group.columns)]
    bare = {
        (index, role)
        for index, (_, _, entries) in enumerate(results)
        for role in entries.keys() & {"U", "u"}
        if not entries[role].unit and "unit" not in entries
    }
    stated = _with_common_headings([each[2] for each in results], roles, declared)
    lines = [
        RawLine(number, [entries[role].cell if role in entries else "" for role in stated])
        for number, _, entries in results
    ]
    headings = [
        ColumnHeading(at, role, role, unit, factor, _first(lines, at))
        for at, (role, (_, unit, factor)) in enumerate(stated.items())
    ]
    bare = {(index, role) for index, role in bare if "unit" in results[index][2]}
    return SpreadLines(headings, lines, [name for _, name, _ in results], bare)


def _entries(block: RowBlock, group: ColumnGroup) -> dict[str, _StatedCell]:
    """A result's cells by role; none if the block has no result in this group."""
    lines = [line for role, (line, _) in block.rows.items() if role in _SHOWS_A_RESULT]
    shown = (line.cell(at) for line in lines or [block.line] for at in group.own)
    if all(cell == "" or (isinstance(cell, str) and is_not_measured(cell)) for cell in shown):
        return {}
    entries = {
        role: _StatedCell(block.line.cell(each.position), each.unit, each.coverage_factor)
        for role, each in group.columns.items()
    }
    if block.rows and (column := group.columns.get("value")):
        del entries["value"]
        entries.pop("unit", None)
        for role, (line, part) in block.rows.items():
            unit = part.unit or column.unit if role in _SHOWS_A_RESULT else ""
            entries[role] = _StatedCell(line.cell(column.position), unit, part.coverage_factor)
    return {role: entry for role, entry in entries.items() if entry.cell != ""}


def _with_common_headings(
    results: Sequence[dict[str, _StatedCell]], roles: Iterable[str], declared: Mapping[str, Column]
) -> dict[str, _StatedCell]:
    """The unit and k of each role's heading. Where results differ, each is given its own."""
    units: dict[str, set[str]] = {role: set() for role in roles}
    factors = set()
    for entries in results:
        for role, entry in entries.items():
            units.setdefault(role, set()).add(entry.unit)
        factors |= {entries[role].coverage_factor for role in ("U", "u") if role in entries}
    varying = {role for role, own in units.items() if len(own) > 1}
    has_own = units.get("unit") or units.get("indication")  # a row's unit could mean readings too
    by_row = "value" in varying and "unit" in declared and not has_own
    varying |= {"U", "u"} & units.keys() if by_row else set()
    for entries in results if varying or len(factors) > 1 else ():
        _state_own(entries, varying, by_row=by_row, with_factor=len(factors) > 1)
    added = ["unit"] * by_row + ["k"] * (len(factors) > 1)
    factor = next(iter(factors)) if len(factors) == 1 else ""
    return {
        role: _StatedCell(
            "",
            "" if role in varying else next(iter(units.get(role, ())), ""),
            factor if role in ("U", "u") else "",
        )
        for role in (*units, *added)
    }


def _state_own(
    entries: dict[str, _StatedCell], varying: set[str], *, by_row: bool, with_factor: bool
) -> None:
    """Move a result's units and k from its headings into its cells."""
    row_unit = entries["value"].unit if by_row and "value" in entries else ""
    if with_factor and "U" in entries and (factor := entries["U"].coverage_factor):
        entries.setdefault("k", _StatedCell(factor))
    for role in varying & entries.keys():
        cell, unit, _ = entries[role]
        text = cell if isinstance(cell, str) else f"{cell:f}"
        if unit not in ("", row_unit) and _lacks_unit(text):
            entries[role] = _StatedCell(f"{text} {unit}")
    if row_unit:
        entries["unit"] = _StatedCell(row_unit)


def _lacks_unit(text: str) -> bool:
    return is_number(figure_in(text)) or (text[-1].isdigit() or text[-1] == ")")


def point_cells(names: Iterable[str], column: Column | None) -> tuple[dict[str, str], str]:
    """The cell for each point's label, and the unit of them all, as for "0 °C" and "50 °C"."""
    labels = {name: name for name in names}
    split = {label: split_unit(label) for label in labels}
    if not (column and labels) or labels.keys() & set(column.names or ()):
        return labels, ""
    units = list(dict.fromkeys(unit for _, unit in split.values()))
    if len(units) == 1:
        return {label: number for label, (number, _) in split.items()}, units[0]
    if column.names is None and column.kind == "number" and all(units):
        with suppress(InputError):  # each is then refused in its row
            amounts = {label: parse_amount(label) for label in labels}
            return {k: f"{v.to(units[0]):f}" for k, v in amounts.items() if v}, units[0]
    return labels, ""


def _first(lines: Iterable[RawLine], position: int) -> str:
    cells: Iterator[Cell] = (line.cells[position] for line in lines)
    return str(next((cell for cell in cells if cell != ""), ""))[:200]
