"""The tables in a certificate's results, each with a name that tells it from the others."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from ptcoord.sheets.formats.dcc.figures import spread
from ptcoord.sheets.formats.dcc.joining import joined_lists
from ptcoord.sheets.formats.dcc.lists import QuantityList, lists_of
from ptcoord.sheets.formats.dcc.roles import RESULTS, Wanted, with_roles
from ptcoord.sheets.formats.dcc.series import HeadedCells, Tabulation
from ptcoord.sheets.grid import Cell
from ptcoord.sheets.limits import check_extent
from ptcoord.sheets.text import listed

NAME_SEPARATOR = " / "
_NEEDED = ("standard", *RESULTS)


@dataclass(frozen=True)
class CertificateTable:
    name: str
    header: tuple[str, ...]
    rows: list[list[Cell]]
    remarks: list[str]
    fits: bool  # it has a result in a unit that the caller can use


def tables_of(root: Element, wanted: Wanted) -> list[CertificateTable]:
    date = root.findtext("{*}administrativeData/{*}coreData/{*}endPerformanceDate", "").strip()
    lists = joined_lists(lists_of(root, wanted))
    tables, cell_count = [], 0
    for name, each in zip(_names(lists), lists, strict=True):
        tables.append(table := _table(name, each, wanted, date[:10]))
        cell_count += (each.height + 1) * len(table.header)
        check_extent(cell_count // len(table.header), len(table.header))
    return tables


def _names(lists: Sequence[QuantityList]) -> Iterator[str]:
    """Each list's name, with those of its measurement or list where namesakes differ in them."""
    contexts = defaultdict(set)
    for each in lists:
        for level, name in enumerate(each.context):
            contexts[each.name, level].add(name)
    for each in lists:
        telling = (n for level, n in enumerate(each.context) if len(contexts[each.name, level]) > 1)
        names = (each.name, *telling, each.part.name, each.state)
        yield NAME_SEPARATOR.join(dict.fromkeys(filter(None, names)))


def _table(name: str, own: QuantityList, wanted: Wanted, date: str) -> CertificateTable:
    tabulation = Tabulation(with_roles(own.quantities, wanted), wanted)
    columns = [*tabulation.columns, HeadedCells("date", "", [date])]
    height = max(len(each.cells) for each in columns)
    check_extent(height, len(columns))
    cells = [spread(each.cells, height, each.name) for each in columns]
    # A blank there would be taken for the nominal, or be worked out from the other columns.
    needed = (c for each, c in zip(columns, cells, strict=True) if each.name in _NEEDED)
    gaps = {row for column in needed for row, cell in enumerate(column) if cell == ""}
    remarks = list(tabulation.remarks)
    if gaps:
        remarks.append(_about_gaps(sorted(gaps), columns, height))
    if own.state:
        remarks.append(f"The conditions of these results are marked as {own.state}.")
    return CertificateTable(
        name,
        tuple(each.heading for each in columns),
        [list(each) for row, each in enumerate(zip(*cells, strict=True)) if row not in gaps],
        remarks,
        tabulation.fits,
    )


def _about_gaps(gaps: Sequence[int], columns: Sequence[HeadedCells], height: int) -> str:
    points = next((each for each in columns if each.name == "point"), None)
    if points is None:
        which = f"entry {listed(str(row + 1) for row in gaps)} of {height}"
    else:
        cells = spread(points.cells, height, points.name)
        which = listed(f"{cells[row]} {points.unit}" for row in gaps)
    return f"Rows with NaN as a reading or result are not used: {which}."
