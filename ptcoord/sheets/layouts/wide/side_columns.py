"""Columns of figures that stand beside a wide table's results, such as a temperature or a total.

Any unknown heading can name a measurand, so these would be scored if nothing told them apart.
"""

import re
from collections.abc import Sequence

from ptcoord.problems import Problem
from ptcoord.sheets.grid import column_letters
from ptcoord.sheets.layouts.arrangement import MEASURED, SheetColumn
from ptcoord.sheets.layouts.header.parts import MEAN
from ptcoord.sheets.layouts.sheet import HeadedSheet
from ptcoord.sheets.layouts.wide.derived_figures import ColumnFigures
from ptcoord.sheets.layouts.words import UNCERTAINTIES, is_amount
from ptcoord.sheets.selection import NO_BEARING, use_key
from ptcoord.sheets.summaries import is_summary
from ptcoord.sheets.text import name_key, quoted

_CONDITION = (
    r"(?:temp(?:[eé]rature?|eratura)?|(?:rel(?:ative)? )?(?:humidity|hum|humidité|humedad)|r ?h"
    r"|(?:luft)?feuchte|(?:luft)?feuchtigkeit|pressure|press|(?:luft)?druck|pression|presión)"
)
_AROUND = r"(?:amb(?:ient|iante|iente)?|room|raum|umgebungs|lab(?:oratory)?|environment(?:al)?)"
_NUMBER = r"(?:no|nr|number|num|n|#)"
_REPEATS = r"(?:rep(?:licate|eat)?s|measurements|results|readings|determinations|runs|labs)"
_NEVER_A_RESULT = re.compile(
    rf"{_AROUND} ?(?:{_CONDITION}|[tp])|(?:{_CONDITION}|[tp]) ?{_AROUND}"
    rf"|{_NUMBER} (?:of )?{_REPEATS}|{_REPEATS}"
    rf"|(?:serial|running|row|order|batch|lot|report|certificate|method|kit) (?:{_NUMBER}|code)"
    r"|dilution factor|(?:test portion|aliquot)(?: mass| weight| volume| size)?"
    r"|sample (?:volume|amount)|einwaage|lfd nr|(?:sl?|sr) no"
)
_SPREAD = (
    r"(?:.+ )?(?:spread|scatter|\w*streuung|streubreite|spannweite)(?: .+)?"
    r"|dispersi[oó]ne?|dispers[aã]o|[eé]tendue|rango|recorrido|escursione"
    r"|varian(?:ce|z|za)|vari[aâ]ncia|variationskoeffizient|vk"
    r"|co[eé]ff?icie?nte? (?:of|de|di) varia\w+"
    r"|abweichung|[eé]cart|desviaci[oó]n|deviazione|scarto|desvio"
)
_KINDS = {
    "a condition of the measurement": re.compile(
        rf"(?:(?:air|bath|water|sample|test|oven|storage|atm(?:ospheric)?|baro(?:metric)?) )?"
        rf"(?:% )?{_CONDITION}(?: of .*| \d| (?:deg ?)?[cfk]| h?pa| pct)?"
        r"|air density|altitude|(?:time|duration)(?: of .*)?"
    ),
    "a count or a running number": re.compile(
        rf"{_NUMBER}(?<!^n)(?<!^no)|.+ count|index|order|row|serial|batch|lot|day|week|month|jahr"
        r"|anzahl|rang|method|s n"
    ),
    "a figure that is worked out from the results": re.compile(
        r"z|en|(?:grand |sub ?)?totals?|sum(?: of .*)?|std"
        r"|diff(?:erence)?|ratio|factor|deviation|dev"
        r"|se|sem|(?:rel(?:ative)?|%) (?:diff(?:erence)?|dev(?:iation)?|error)|rpd|ranking|points"
    ),
    "the spread of the results": re.compile(_SPREAD),
}
# Alone, these letters may be tritium and phosphorus.
_SYMBOLS = {"t": re.compile(r"°.*|K|deg.*"), "p": re.compile(r"[hkM]?Pa|m?bar|mmHg")}


def subject_of(column: SheetColumn, sheet: HeadedSheet) -> str:
    """The name by which a column is kept or ignored: its label, unless a row bears that too."""
    name = column.labels[-1]
    in_rows = is_summary("lab", name) and any(name in line.cells for line in sheet.lines)
    return f"column {column_letters(column.position)}" if in_rows else name


def is_kept(column: SheetColumn, sheet: HeadedSheet) -> bool:
    """Whether the user has said that a column is to be read."""
    place, subject = f"column {column_letters(column.position)}", subject_of(column, sheet)
    return bool(sheet.selection.answer(place, subject, column.text * (subject != place)))


def plainly_aside(columns: Sequence[SheetColumn], sheet: HeadedSheet) -> set[int]:
    """The positions of the columns that hold no results, by their headings or by the protocol."""
    doubtful = [each for each in _unsettled(columns, sheet) if _kind(each)]
    others = [each for each in columns if each.role in MEASURED and each not in doubtful]
    if not others:
        return set()
    declared = sheet.vocabulary.columns.get("measurand")
    known = set(map(name_key, declared.known if declared else ()))
    headed = {name_key(label) for each in others for label in each.labels}
    # "Total" could be short for a measurand "Total hardness" that has no other column.
    lacking = [_words(name) for name in known - headed]

    def is_unlisted(column: SheetColumn) -> bool:
        start = _words(column.labels[-1])[:4]
        is_among_measurands = len(column.labels) == 1 and bool(known & headed)
        return is_among_measurands and not any(start in name for name in lacking)

    return {
        each.position
        for each in doubtful
        if is_unlisted(each) or _NEVER_A_RESULT.fullmatch(_words(each.labels[-1]))
    }


def ask_about_side_columns(columns: Sequence[SheetColumn], sheet: HeadedSheet) -> set[int]:
    """Ask about each column that may hold no results, and return their positions."""
    results = [each for each in columns if each.role in MEASURED]
    has_mean = any(part.role == MEAN for own in sheet.parts.values() for part in own)
    if len({each.labels for each in results}) < 2 and not has_mean:
        return set()
    figures = ColumnFigures([each for each in results if not _kind(each)], sheet)
    asked, in_doubt = {each.key for each in sheet.selection.questions}, set()
    for column in _unsettled(columns, sheet):
        kind = _kind(column)
        if not (why := figures.evidence_on(column) or (kind and f"may be {kind}")):
            continue
        in_doubt.add(column.position)
        if use_key(subject := subject_of(column, sheet)) not in asked:
            asked.add(use_key(subject))
            message = f"The column {quoted(column.text)} {why}. Is it a result, to be scored?"
            doubt = Problem(message, row=sheet.header.row, column=column_letters(column.position))
            sheet.selection.ask(subject, doubt, leave=NO_BEARING, read="It is a result: score it")
    return in_doubt


def _unsettled(columns: Sequence[SheetColumn], sheet: HeadedSheet) -> list[SheetColumn]:
    """The filled columns that count as results only because their headings are unknown.

    One with an uncertainty of its own, or with a name that the protocol has, is a result.
    """
    with_u = {each.labels for each in columns if each.role in UNCERTAINTIES}
    names = {each.labels[-1] for each in columns if each.role in MEASURED and each.labels}
    in_series = {"Z"} if "Y" in names else set()
    if sum(bool(re.fullmatch(r"[A-Z]{2}", name)) for name in names) > 2:
        in_series.add("SE")  # Sweden, among other countries
    return [
        each
        for each in columns
        if each.role in MEASURED and each.is_assumed and each.labels and each.labels not in with_u
        if sheet.samples[each.position] and not is_amount(each.labels[-1])
        if each.labels[-1] not in in_series
        if not (sheet.vocabulary.knows(each.labels[-1]) or is_kept(each, sheet))
    ]


def _kind(column: SheetColumn) -> str:
    """What a column's heading usually means, if that is no result."""
    label = column.labels[-1] if column.labels else ""
    words, (condition, *_) = _words(label), _KINDS
    if words in _SYMBOLS:
        return condition if _SYMBOLS[words].fullmatch(column.unit) else ""
    if re.fullmatch(r"[A-Z][a-z]", label):  # an element, such as Se or Rh
        return ""
    if len(words) == 1:  # a laboratory's or a sample's letter, unless it is a score's
        words = words if label == "Z" and not column.unit else ""
    if _NEVER_A_RESULT.fullmatch(words):
        return "a note on the measurement"
    return next((kind for kind, form in _KINDS.items() if form.fullmatch(words)), "")


def _words(label: str) -> str:
    """A label's words, without a remark in brackets."""
    return " ".join(re.findall(r"[^\W_]+|[#%]", name_key(re.split(r"(?<=.)[(\[]", label)[0])))
