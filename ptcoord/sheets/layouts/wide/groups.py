"""Sorts the columns of a wide table into groups: a result, with its U, its k and so on."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from ptcoord.sheets.layouts.arrangement import DIMENSIONS, MEASURED, SheetColumn
from ptcoord.sheets.layouts.header.meanings import with_means_as_values
from ptcoord.sheets.layouts.header.parts import MEAN, STATISTIC
from ptcoord.sheets.layouts.pairs import split_pair
from ptcoord.sheets.layouts.sheet import SAMPLE_SIZE, HeadedSheet
from ptcoord.sheets.layouts.wide.first_column import is_one_of_a_series
from ptcoord.sheets.layouts.wide.side_columns import is_kept
from ptcoord.sheets.layouts.words import (
    UNCERTAINTIES,
    has_own_number,
    is_a_count,
    is_amount,
    split_count,
)
from ptcoord.sheets.qualifiers import SIGN
from ptcoord.sheets.replicates import are_alike, are_repeats
from ptcoord.sheets.summaries import is_summary
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.text import misspelling_of, name_key

_OF_A_RESULT = (*UNCERTAINTIES, "k", "dof", "unit", SIGN.name)


def grouped_columns(sheet: HeadedSheet, plain: Sequence[ColumnHeading]) -> list[SheetColumn]:
    """The sheet's columns, each with the labels of the results that it belongs to.

    `plain` are the headings as a table with a row for each result would have them.
    """
    start = _start_of_results(sheet, plain)
    columns = [_with_role(sheet.column(each.position), each, start, sheet) for each in plain]
    columns = _with_merged_replicates(with_means_as_values(columns), sheet)
    columns = _with_counts_apart(_without_common_word(columns, sheet), sheet)
    columns = [replace(each, role="") if each.role == STATISTIC else each for each in columns]
    return _attached(columns, sheet)


def _start_of_results(sheet: HeadedSheet, plain: Sequence[ColumnHeading]) -> int:
    """The first position at which unknown words head results, and do not name or number rows."""
    naming = [each.position for each in plain if each.column in DIMENSIONS]
    first = min(naming or [each.position for each in plain], default=0)
    later = (each.position for each in plain if each.position > first and not each.column)
    return 0 if naming and not any(map(sheet.holds_figures, later)) else first + 1


def _with_role(
    own: SheetColumn, plain: ColumnHeading, start: int, sheet: HeadedSheet
) -> SheetColumn:
    at, declared = own.position, sheet.vocabulary.columns
    own = replace(own, unit=sheet.units.get(at, own.unit))
    if chosen := sheet.roles.get(at):
        return _as_chosen(own, chosen, has_banner=len(sheet.parts.get(at, ())) > 1)
    if own.role in DIMENSIONS or (plain.column in DIMENSIONS and not own.labels):
        role = plain.column if plain.column in DIMENSIONS else ""
        return replace(own, role=role, labels=(), unit=plain.unit or own.unit)
    cells = set(map(str, sheet.samples[at]))
    if cells and cells <= set(SIGN.choices) and SIGN.name in declared:
        return replace(own, role=SIGN.name, labels=own.labels[:-1])
    stem = re.split(r" ?[(\[]", own.text)[0]
    if own.role == STATISTIC and _is_a_measurand(own, stem, sheet):
        own = replace(own, role="", labels=(stem,))
    if own.role == "k" and stem == "K" and sheet.roles.get(at - 1) == "value":
        own = replace(own, role="", labels=(stem,))  # potassium, since it follows uranium
    if own.role == "standard" and not plain.column and is_summary("lab", stem):
        own = replace(own, role="", labels=(stem,))  # a reference value among the laboratories
    if own.role == "value" and not own.group and sheet.vocabulary.synonym_of(stem):
        own = replace(own, role="", labels=(stem,))  # such as Concentration, beside Density
    if own.role or not (own.labels or own.replicate):
        return own
    name = own.labels[0] if own.labels else ""
    is_placed = at >= start or own.replicate or sheet.vocabulary.knows(name) or is_amount(name)
    is_slip = len(stem) > 3 and misspelling_of(stem, declared)
    is_placed = is_placed and not _may_be_the_uncertainty(own, sheet)
    is_result = is_placed and not is_slip and (sheet.holds_figures(at) or not cells)
    if is_result or (at < start and is_one_of_a_series(own, sheet)):
        return replace(own, role="value", is_assumed=True)
    return replace(own, labels=(), replicate=None)


def _may_be_the_uncertainty(column: SheetColumn, sheet: HeadedSheet) -> bool:
    """Whether plain figures state a k, as under "Pb 2σ", and no heading names an uncertainty."""
    if not column.coverage_factor or any(map(split_pair, sheet.samples[column.position])):
        return False
    return all(part.role not in UNCERTAINTIES for own in sheet.parts.values() for part in own)


def _is_a_measurand(column: SheetColumn, stem: str, sheet: HeadedSheet) -> bool:
    """Whether a heading that reads like a statistic's, such as Recovery, names a result.

    The protocol or the user says so. A plate count is taken for one, and is then asked about.
    """
    declared = sheet.vocabulary.columns.get("measurand")
    if declared is None or len(sheet.parts[column.position]) > 1:
        return False
    if declared.known:
        return name_key(stem) in map(name_key, declared.known)
    labels = (part.label for own in sheet.parts.values() for part in own if not part.role)
    is_count = name_key(stem).endswith(" count") and set(column.labels).isdisjoint(labels)
    return is_count or is_kept(replace(column, labels=(stem,)), sheet)


def _as_chosen(own: SheetColumn, role: str, *, has_banner: bool) -> SheetColumn:
    """A column in the role that the user gave it. A word that we did not know is no label then."""
    if role in DIMENSIONS:
        return replace(own, role=role, labels=(), replicate=None)
    if role in MEASURED:
        is_a_name = own.role not in ("", MEAN, *MEASURED) and not has_banner  # as U is uranium
        name = re.split(r" ?[(\[/]", own.text)[0] if own.unit else own.text
        return replace(own, role=role, labels=(name,) if is_a_name else own.labels)
    return replace(own, role=role, labels=own.labels if own.role else own.labels[:-1])


def _with_merged_replicates(columns: list[SheetColumn], sheet: HeadedSheet) -> list[SheetColumn]:
    """The columns, with like figures under one merged heading as its replicates."""
    columns, sample = list(columns), sheet.lines[:SAMPLE_SIZE]
    for start, first in enumerate(columns):
        if first.role != "value" or first.replicate or not first.labels:
            continue
        end = start + 1
        while end < len(columns) and not columns[end].text and not columns[end].role:
            end += 1
        positions = [each.position for each in columns[start:end]]
        if len(positions) > 1 and are_alike(positions, sample):
            columns[start:end] = [
                replace(first, position=each.position, text=each.text, replicate=number)
                for number, each in enumerate(columns[start:end], 1)
            ]
    return columns


def _without_common_word(columns: list[SheetColumn], sheet: HeadedSheet) -> list[SheetColumn]:
    """The columns, without a word such as "Deviation" that stands below every group's name."""
    results = [each for each in columns if each.is_assumed]
    words = {each.labels[-1] if len(each.labels) > 1 else "" for each in results}
    if len(results) < 2 or len(words) > 1 or "" in words or sheet.vocabulary.knows(*words):
        return columns
    return [replace(e, labels=e.labels[:-1]) if e.is_assumed else e for e in columns]


def _with_counts_apart(columns: list[SheetColumn], sheet: HeadedSheet) -> list[SheetColumn]:
    """The columns, with like figures under Pb 1, Pb 2, Cd 1 and Cd 2 as replicates of Pb and Cd."""
    counts: dict[str, dict[int, int | None]] = defaultdict(dict)  # each name's, by position
    for each in columns:
        if each.role in MEASURED and len(each.labels) == 1 and not each.replicate:
            name, number = split_count(each.labels[0])
            counts[name][each.position] = None if has_own_number(each.labels[0]) else number
    sample = sheet.lines[:SAMPLE_SIZE]
    if len(counts) < 2 or not all(
        name and is_a_count(list(own.values())) and are_repeats(list(own), sample)
        for name, own in counts.items()
    ):
        return columns
    split = (split_count(each.labels[0]) if each.labels else ("", None) for each in columns)
    return [
        replace(each, labels=(name,), replicate=number) if name in counts else each
        for each, (name, number) in zip(columns, split, strict=True)
    ]


def _attached(columns: list[SheetColumn], sheet: HeadedSheet) -> list[SheetColumn]:
    """The columns, with a bare U or k given the labels of the result beside it."""
    results = [each for each in columns if each.role in MEASURED]
    uses = Counter(each.role for each in columns)
    others = (each for each in columns if each.role not in ("", *MEASURED, *DIMENSIONS))
    inner = range(results[0].position, results[-1].position) if results else ()
    alternates = any(each.role in UNCERTAINTIES and each.position in inner for each in columns)
    attached = {}
    for _, found in groupby(sorted(others, key=_scope), key=_scope):
        same = list(found)
        first = same[0]
        # A label that was carried over empty cells may have gone too far at the end of the row.
        is_lone = first.position in sheet.header.carried and uses[first.role] == 1
        is_last = results and first.position > results[-1].position
        if is_lone and is_last and results[0].labels[:1] != first.labels[:1]:
            in_doubt = first.role in (*UNCERTAINTIES, "k", "dof")
            attached[first.position] = replace(first, labels=(), in_doubt=in_doubt)
            continue
        own = set(map(name_key, first.labels))
        scope = [each for each in results if own <= set(map(name_key, each.labels))]
        if scope and not first.replicate:
            attached |= {each.position: each for each in _beside(same, scope, alternates)}
    return [attached.get(each.position, each) for each in columns]


def _scope(column: SheetColumn) -> tuple[str, tuple[str, ...], int]:
    return column.role, column.labels, column.replicate or 0


def _beside(
    same: list[SheetColumn], results: list[SheetColumn], alternates: bool
) -> list[SheetColumn]:
    """Columns of one role, each given to its neighbour, or a lone one left to all `results`.

    If the row `alternates` between results and uncertainties, no U or u is a lone one.
    """
    first, names = same[0], {each.labels for each in results}
    is_inside = results[0].position < first.position < results[-1].position
    is_own = (is_inside and first.role in _OF_A_RESULT) or (
        alternates and first.role in UNCERTAINTIES and len(names) > 1 and not first.labels
    )
    if len(same) == 1 and not is_own:
        is_last = first.position > results[-1].position and first.role in UNCERTAINTIES
        return [replace(first, in_doubt=is_last and len(names) > 1 and not first.labels)]
    leads = first.position < results[0].position or first.role == SIGN.name
    attached = []
    for column in same:
        after = [each for each in results if each.position > column.position]
        before = results[: len(results) - len(after)]
        neighbour = after[0] if after and (leads or not before) else before[-1]
        replicate = neighbour.replicate if len(same) > len(names) else None
        attached.append(replace(column, labels=neighbour.labels, replicate=replicate))
    return attached
