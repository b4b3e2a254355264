"""A certificate's XML: recognising it, parsing it safely, and the names and entries in it."""

import re
from decimal import Decimal, InvalidOperation
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from ptcoord.problems import InputError
from ptcoord.sheets.formats.dcc.containers import is_container, signed_content
from ptcoord.sheets.grid import Cell
from ptcoord.sheets.text import tidy

_MOST_TAGS = 500_000
_ROOT = "digitalCalibrationCertificate"
_CODE_PAGE = re.compile(
    rb"""<\?xml[^>]*encoding=["']((?:shift|sjis|euc|gb|big5|cp|ms|ks|windows)[\w-]*)""", re.I
)
_LARGEST_EXPONENT = 200


def is_xml(content: bytes) -> bool:
    """Whether a file is XML or HTML, or a signed container such as certificates come in."""
    known = rb"<(\?xml|!--|!doctype|html|(\w+:)?digitalCalib)"
    return bool(re.match(known, _start(content), re.IGNORECASE)) or is_container(content)


def _start(content: bytes) -> bytes:
    return content[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def parse(content: bytes) -> Element:
    """The certificate's root element, also from within a signature or container that wraps it."""
    if is_container(content):
        content = signed_content(content)
        if not _start(content).startswith(b"<"):
            raise InputError(
                "This signed container (.p7m) holds no XML. Take its file out with the program "
                "that checks the signature, and give that."
            )
    if re.match(rb"<(!doctype\s+)?html", _start(content), re.IGNORECASE):
        raise InputError(
            "This is a web page. Download the certificate's XML itself, or save a table as CSV "
            "or .xlsx."
        )
    if content.count(b"<") > _MOST_TAGS:
        raise InputError(f"The XML has more than the limit of {_MOST_TAGS:,} tags.")
    try:
        root: Element = ElementTree.fromstring(_decoded(content), forbid_dtd=True)
    except DefusedXmlException as error:
        raise InputError(
            "The file declares a document type or entities, which a certificate does not."
        ) from error
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"The XML is damaged: {error}.") from error
    found = [root] if tag(root) == _ROOT else root.findall(f"{{*}}Object/{{*}}{_ROOT}")
    if len(found) != 1:
        raise InputError(
            "This XML is not a Digital Calibration Certificate. Save tables as CSV or .xlsx."
        )
    return found[0]


def _decoded(content: bytes) -> bytes | str:
    """The XML as text if it declares a code page, since the parser lacks those of East Asia."""
    content = content.lstrip(b" \t\r\n")
    declared = _CODE_PAGE.match(content[:200])
    return content.decode(declared[1].decode()) if declared else content


def laboratory_names(content: bytes) -> list[str]:
    """The name of the laboratory that issued a certificate, in each of its languages."""
    path = "{*}administrativeData/{*}calibrationLaboratory/{*}contact/{*}name/{*}content"
    names = (tidy(each.text or "") for each in parse(content).iterfind(path))
    return list(dict.fromkeys(filter(None, names)))


def tag(element: Element) -> str:
    """An element's name, which is the same for a single number and a list of them."""
    return element.tag.rpartition("}")[2].removesuffix("XMLList")


def names_of(element: Element) -> list[str]:
    """An element's name in each of its languages, English first."""
    names = sorted(element.iterfind("{*}name/{*}content"), key=lambda e: e.get("lang") != "en")
    return [name for each in names if (name := tidy(each.text or ""))]


def name_of(element: Element) -> str:
    return next(iter(names_of(element)), "")


def entries_of(holder: Element, wanted: str) -> list[str]:
    """The entries of a child element. Only that of a list is split at its spaces."""
    for child in holder:
        if tag(child) == wanted and (text := (child.text or "").strip()):
            return text.split() if child.tag.endswith("XMLList") else [text]
    return []


def number_of(entry: str) -> Cell:
    """An entry's number, or else its text, which the table's reader then refuses with its row.

    NaN, which D-SI writes for a figure that is missing, is a blank.
    """
    try:
        number = Decimal(entry)
    except InvalidOperation:
        return entry
    is_usable = number.is_finite() and abs(number.adjusted()) < _LARGEST_EXPONENT
    return "" if entry == "NaN" else number if is_usable and "_" not in entry else entry
