"""Units in a header that is all capitals, where MV could be millivolts."""

import re
from collections.abc import Iterator

from ptcoord import units
from ptcoord.problems import Problem
from ptcoord.sheets.layouts.choices import unit_key
from ptcoord.sheets.layouts.long_table import LongTable
from ptcoord.sheets.layouts.sheet import HeadedSheet


def doubtful_prefixes(sheet: HeadedSheet, table: LongTable) -> Iterator[Problem]:
    """A problem for each unit that begins with M, if the figures would be converted from it.

    Nobody here measures megakelvins, so those are doubted in any header.
    """
    text = " ".join(line.text() for line in sheet.header.lines)
    is_capitals = text.isupper() and re.search(r"\w{3}", text)
    for each in table.columns:
        column, unit = sheet.vocabulary.columns.get(each.role), each.unit
        if not column or each.position in sheet.units or not unit.startswith("M"):
            continue
        if not (is_capitals or unit.replace(" ", "") == "MK"):
            continue
        others = (column.unit, *column.later_units, *(other.unit for other in table.columns))
        if any(units.interval_factor(unit, other) not in (None, 1) for other in others if other):
            message = (
                f"The header is in capitals, so {unit} could be m{unit[1:]}. Write the header in "
                f"lower case but for its symbols, or give the unit as {unit_key(each.position)}."
            )
            if not is_capitals:
                message = f"Is {unit} meant as mK? Give the unit as {unit_key(each.position)}."
            yield Problem(message, row=sheet.header.row, column=each.role)
