"""Whether a bare U in a wide table is an uncertainty, or a measurand such as uranium."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import median

from ptcoord import units
from ptcoord.problems import Problem
from ptcoord.sheets.grid import column_letters
from ptcoord.sheets.layouts.arrangement import MEASURED, SheetColumn
from ptcoord.sheets.layouts.choices import role_key
from ptcoord.sheets.layouts.sheet import SAMPLE_SIZE, HeadedSheet
from ptcoord.sheets.replicates import rough_figure
from ptcoord.sheets.table import Option, Question
from ptcoord.sheets.text import name_key, quoted

_BARE = re.compile(r"U(?: ?[(\[/].*)?")
_OF_AN_UNCERTAINTY = re.compile(r"k ?=|95|\d ?%|rel|\(x\)")
_ELEMENT = re.compile(
    r"A[glsu]|B[aeir]?|C[adelorsu]?|Dy|E[ru]|Fe?|G[ade]|H[fgo]|I[nr]?|K|L[aiu]|M[gno]|N[abdi]?"
    r"|P[bdortu]?|R[abehnu]|S[bceimnr]?|T[abehilm]|V|W|Yb?|Z[nr]"
)
# These are seldom reported without uranium.
_COMPANION = re.compile(r"(?:\d* ?(?:th|ra|pu)(?:[ -]?\d+)?|thorium|radium|plutonium)")
_LARGEST_SHARE = 1 / 3  # of its value, that an uncertainty usually has
_LARGEST_BESIDE_COMPANION = 1 / 10  # rocks hold about a quarter as much uranium as thorium


def is_element(heading: str) -> bool:
    """Whether a heading is an element's symbol. A lone letter could be anything."""
    return len(heading) > 1 and bool(_ELEMENT.fullmatch(heading))


def ask_about_uranium(columns: Sequence[SheetColumn], sheet: HeadedSheet) -> set[int]:
    """Ask about a lone U that could well be a measurand, and return its position."""
    lone = _lone_u(columns, sheet)
    if lone is None or not _is_likely(lone, columns, sheet):
        return set()
    listed = _in_protocol(sheet)
    what = f"the measurand {quoted(listed)}" if listed else "uranium"
    text = f"Is the column {quoted(lone.text)} {what}, or an expanded uncertainty?"
    options = [Option("value", f"It is {what}"), Option("U", "It is an uncertainty")]
    if name_key(listed) == "uranium":  # under its symbol, it would be an unknown measurand
        text += f" If it is the measurand, head it {quoted(listed)}."
        del options[0]
    doubt = Problem(text, row=sheet.header.row, column=column_letters(lone.position))
    sheet.selection.questions.append(Question(role_key(lone.position), text, (*options,), doubt))
    return {lone.position}


def remarks_on_uranium(columns: Sequence[SheetColumn], sheet: HeadedSheet) -> Iterator[str]:
    """A remark on a lone U beside an element, which was taken for its uncertainty unasked."""
    lone = _lone_u(columns, sheet)
    if lone and not (lone.in_doubt or _has_protocol(sheet)) and _elements(columns):
        yield (
            f"Column {column_letters(lone.position)}, {quoted(lone.text)}, is read as an "
            "uncertainty. If it is uranium, give it the role value."
        )


def is_uranium_row(names: SheetColumn, sheet: HeadedSheet) -> bool:
    """Whether rows that alternate as Th, U, Th, U are two elements'. Unless told, it asks."""
    texts = set(map(str, sheet.samples[names.position]))
    if len(texts) != 2 or "U" not in texts:
        return False
    (other,) = texts - {"U"}
    if not (_in_protocol(sheet) if _has_protocol(sheet) else _COMPANION.fullmatch(name_key(other))):
        return False
    if sheet.roles.get(names.position) != "measurand":
        text = (
            f"Is the row “U” uranium? If it is the uncertainty of {quoted(other)}, label it "
            f"{quoted(f'U({other})')}."
        )
        options = (Option("measurand", "It is uranium"),)
        doubt = Problem(text, row=sheet.header.row, column=column_letters(names.position))
        sheet.selection.questions.append(Question(role_key(names.position), text, options, doubt))
    return True


def _lone_u(columns: Sequence[SheetColumn], sheet: HeadedSheet) -> SheetColumn | None:
    """The table's only U, if neither its heading, a column k nor the user says what it is."""
    found = [each for each in columns if each.role == "U"]
    if len(found) != 1 or not all(each.is_assumed for each in columns if each.role in MEASURED):
        return None
    (lone,) = found
    place = f"column {column_letters(lone.position)}"
    is_bare = _BARE.fullmatch(lone.text) and not _OF_AN_UNCERTAINTY.search(lone.text)
    # A capital K could be potassium.
    has_factor = any(e.role in ("k", "dof") and e.text[:1] != "K" for e in columns)
    is_named = any(part.label for part in sheet.parts.get(lone.position, ()))
    has_factor = has_factor or bool(lone.coverage_factor)
    if not is_bare or is_named or has_factor or not sheet.samples[lone.position]:
        return None
    return None if lone.position in sheet.roles or sheet.selection.answer(place) else lone


def _is_likely(lone: SheetColumn, columns: Sequence[SheetColumn], sheet: HeadedSheet) -> bool:
    if _has_protocol(sheet):
        is_elsewhere = any(name_key(e.group) in ("u", "uranium") for e in columns)
        return bool(_in_protocol(sheet)) and not is_elsewhere
    results = [each for each in columns if each.role in MEASURED]
    if lone.unit == "%" and all(each.unit != "%" for each in results):
        return False
    is_alone = len({each.labels for each in results}) == 1
    if not _could_be_uranium(lone.unit or (results[0].unit if is_alone else "")):
        return False
    has_companion = any(_COMPANION.fullmatch(name_key(each.group)) for each in results)
    if not has_companion and (any(e.role == "u" for e in columns) or not _elements(columns)):
        return False
    factor: Decimal | None = Decimal(1)
    if is_alone and lone.unit not in ("", results[0].unit):
        # Contents in two units are usually of two elements, but a mass in g has its U in mg.
        is_mass = units.interval_factor(lone.unit, "g") is not None
        factor = units.interval_factor(lone.unit, results[0].unit) if is_mass else None
    if not is_alone or factor is None:
        return True
    largest = _LARGEST_BESIDE_COMPANION if has_companion else _LARGEST_SHARE
    return float(factor) * _typical_share(lone, results[0], sheet) >= largest


def _could_be_uranium(unit: str) -> bool:
    """Whether a unit may be that of a content, a mass or an activity, as µm and kPa are not."""
    top = unit.partition("/")[0].strip()
    if not top or units.ratio_of(unit) or units.ratio_of(top) or not units.is_known(top):
        return True
    return any(units.interval_factor(top, each) is not None for each in ("g", "mol", "Bq"))


def _typical_share(part: SheetColumn, whole: SheetColumn, sheet: HeadedSheet) -> float:
    pairs = (
        (rough_figure(line.cell(part.position)), rough_figure(line.cell(whole.position)))
        for line in sheet.lines[:SAMPLE_SIZE]
    )
    return median([abs(float(one / other)) for one, other in pairs if one and other] or [0])


def _elements(columns: Sequence[SheetColumn]) -> list[SheetColumn]:
    results = (each for each in columns if each.role in MEASURED and each.labels)
    return [each for each in results if _ELEMENT.fullmatch(each.labels[0])]


def _has_protocol(sheet: HeadedSheet) -> bool:
    return bool(sheet.vocabulary.columns["measurand"].known)


def _in_protocol(sheet: HeadedSheet) -> str:
    """The protocol's measurand that a U could stand for."""
    known = sheet.vocabulary.columns["measurand"].known
    return next((name for name in known if name_key(name) in ("u", "uranium")), "")
