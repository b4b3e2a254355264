"""The results in a Digital Calibration Certificate (DCC), as grids like any other upload's."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from ptcoord.problems import InputError
from ptcoord.sheets.columns import Column
from ptcoord.sheets.formats.dcc.containers import is_container
from ptcoord.sheets.formats.dcc.document import is_xml, laboratory_names, parse
from ptcoord.sheets.formats.dcc.roles import Wanted
from ptcoord.sheets.formats.dcc.tables import NAME_SEPARATOR, CertificateTable, tables_of
from ptcoord.sheets.formats.dcc.unread import unread_remarks
from ptcoord.sheets.grid import RawGrid, RawLine
from ptcoord.sheets.text import quoted

__all__ = ["fitting_tables", "is_xml", "laboratory_names", "names_in", "read_certificate"]

_MOST_REMARKS = 20


def read_certificate(
    content: bytes, preferred_units: Sequence[str] = (), columns: Sequence[Column] = ()
) -> list[RawGrid]:
    """One grid for each table of results. A column in two units gives the preferred one.

    `columns` are those that the caller will look for. With them, a table that cannot hold its
    results is left out where another can, as a volume is beside a mass.
    """
    root, wanted = parse(content), Wanted(columns, preferred_units)
    sheets = _numbered(root, wanted)
    fitting = {sheet: table for sheet, table in sheets.items() if table.fits and columns} or sheets
    remarks = [
        f"The certificate's table {quoted(sheet)} is not used here."
        for sheet in sheets
        if sheet not in fitting
    ]
    remarks += _unread(root, wanted)
    if is_container(content) or root.find("{*}Signature") is not None:
        remarks.append("The certificate is signed. Its signature is not checked.")
    return [
        RawGrid(
            [
                RawLine(1, list(table.header)),
                *(RawLine(*each) for each in enumerate(table.rows, 2)),
            ],
            "dcc",
            sheet=sheet,
            remarks=tuple(dict.fromkeys([*table.remarks, *remarks])),
        )
        for sheet, table in fitting.items()
    ]


def fitting_tables(content: bytes, columns: Sequence[Column]) -> list[str]:
    """The names of the tables that have a result in a unit that these columns can take."""
    sheets = _numbered(parse(content), Wanted(columns))
    return [sheet for sheet, table in sheets.items() if table.fits]


def _numbered(root: Element, wanted: Wanted) -> dict[str, CertificateTable]:
    if not (tables := tables_of(root, wanted)):
        why = _unread(root, wanted)
        raise InputError(" ".join(["The certificate holds no numerical results to use.", *why]))
    return {f"{number}. {each.name}".strip(): each for number, each in enumerate(tables, 1)}


def _unread(root: Element, wanted: Wanted) -> list[str]:
    return list(dict.fromkeys(unread_remarks(root, wanted)))[:_MOST_REMARKS]


def names_in(sheet: str) -> list[str]:
    """The names that a table's is made of: the whole, its result's, its list's and so on."""
    title = sheet.partition(" ")[2]
    names = title.split(NAME_SEPARATOR)
    return [title, " ".join(names), *names]
