"""A look inside a zipped workbook before it is loaded.

The library lays a sheet out as a full rectangle, so one far cell in a tiny file would exhaust the
memory. It also reads an error such as #DIV/0! as an empty cell, which here has a meaning.
"""

import re
import zipfile
from xml.parsers import expat

from ptcoord.problems import InputError, Problem
from ptcoord.sheets.grid import column_letters
from ptcoord.sheets.limits import check_extent, read_member

_REFERENCE = re.compile(r"([A-Z]{1,7})([0-9]{1,10})", re.ASCII)


def check_workbook(archive: zipfile.ZipFile) -> None:
    for member in archive.infolist():
        content = read_member(archive, member)
        if member.filename.lower().endswith("workbook.bin"):
            raise InputError("A binary workbook (.xlsb) cannot be read. Save it as .xlsx.")
        if member.filename.lower() == "content.xml":
            _scan(content, _OpenDocumentSheets())
        elif b"sheetData" in content:
            _scan(content, _ExcelSheet())


class _Sheet:
    def __init__(self) -> None:
        self.row = self.column = self.height = self.width = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def reach(self, row: int, column: int) -> None:
        if row > self.height or column > self.width:
            self.height, self.width = max(self.height, row), max(self.width, column)
            check_extent(self.height, self.width)

    def refuse_error_cell(self) -> None:
        message = "A formula in the workbook gives an error, such as #DIV/0!. Mend or clear it."
        raise InputError([Problem(message, row=self.row, column=column_letters(self.column - 1))])


class _ExcelSheet(_Sheet):
    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "c":
            self.column += 1
            if "r" in attributes:
                self.row, self.column = _position(attributes["r"])
            if attributes.get("t") == "e":
                self.refuse_error_cell()
        elif tag in ("v", "is"):
            self.reach(self.row, self.column)


class _OpenDocumentSheets(_Sheet):
    """All the sheets are loaded at once, so they are measured as if one stood below the other."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table-row":
            self.row += max(1, int(attributes.get("table:number-rows-repeated", 1)))
            self.column = 0
        elif tag in ("table-cell", "covered-table-cell"):
            self.column += max(1, int(attributes.get("table:number-columns-repeated", 1)))
            if attributes.get("calcext:value-type") == "error":
                self.refuse_error_cell()
            if any("value" in name or "formula" in name for name in attributes):
                self.reach(self.row, self.column)
        elif tag == "table":
            self.row = self.height
        elif tag == "s" and int(attributes.get("text:c", 1)) > 1000:
            raise InputError("A cell of the workbook expands to far too many spaces.")


def _scan(content: bytes, sheet: _Sheet) -> None:
    def refuse_declarations(*_: object) -> None:
        raise InputError("The workbook declares a document type, which no spreadsheet writes.")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse_declarations
    parser.StartElementHandler = lambda tag, attributes: sheet.start(
        tag.rpartition(":")[2], attributes
    )
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise InputError("The workbook is damaged. Save it again.") from error


def _position(reference: str) -> tuple[int, int]:
    match = _REFERENCE.fullmatch(reference.upper())
    if not match:
        raise ValueError(reference)
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]), column
