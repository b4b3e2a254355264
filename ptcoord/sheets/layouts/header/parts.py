"""What one cell of a header says: a role, whose figures, which replicate, a unit."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from ptcoord.sheets.amounts import split_unit
from ptcoord.sheets.headers import Vocabulary, split_coverage, split_heading
from ptcoord.sheets.layouts import words
from ptcoord.sheets.layouts.arrangement import DIMENSIONS
from ptcoord.sheets.layouts.header.coverage import with_factor_as_k, without_probability
from ptcoord.sheets.numbers import is_number
from ptcoord.sheets.summaries import is_surely_summary
from ptcoord.sheets.text import name_key, tidy

MEAN, STATISTIC = "a mean", "a statistic"
"""In place of a role. A mean is the value if there is no other; a statistic is never used."""

_UNIT_AT_END = re.compile(
    r"(?P<stem>.*?) ?(?:\((?P<a>[^()]*)\)|\[(?P<b>[^\[\]]*)\]|(?: / | in |, )(?P<c>.+))"
)
_RELATIVE = re.compile(r"^rel(?:ative|\.)? ?|,? ?rel(?:ative|\.)?$", re.IGNORECASE)
_WORD = re.compile(r"[^\s_:()\[\]]+")
_NUMBERED = re.compile(r"(?P<stem>.*?[^\d ._#-])(?P<gap>[ ._#-]*)(?P<number>\d\d?)")
_PLUS_MINUS = re.compile(r"(?P<value>.+?) ?(?:±|\+/?-) ?(?P<rest>.*)")
_SYMBOL = re.compile(r"[A-Za-fh-z] / ")  # of a quantity, as in "m / mg"; but g is the gram
_LONGEST_ROLE = 4  # words


@dataclass(frozen=True)
class HeadingPart:
    role: str = ""
    label: str = ""
    unit: str = ""
    coverage_factor: str = ""
    replicate: int | None = None
    number: int | None = None  # as in "Result 2", which may count replicates or something else
    paired: str = ""  # "U" or "u", under a heading such as "Result ± U"


def read_part(text: str, vocabulary: Vocabulary, labels: Collection[str] = ()) -> HeadingPart:
    """Take a heading apart. `labels` are the keys of the header's names, as Pb is in "U (Pb)"."""
    text = with_factor_as_k(tidy(text[:200]))
    number, unit = split_unit(text)
    if is_number(number) and not re.search(r"[(\[]|\b[Uuk]$|value|error|result", unit):
        return HeadingPart(label=text)
    is_unit = words.is_surely_unit(bare := text.strip("()[]/ ")) and not _SYMBOL.match(text)
    if is_unit and not vocabulary.role_of(text):
        return HeadingPart(unit=bare)
    if words.is_uncertainty_of_statistic(text):
        return HeadingPart(STATISTIC)
    if vocabulary.is_one_sided(text):
        return HeadingPart(STATISTIC, unit=split_heading(text)[1])
    rest, factor, is_95 = split_coverage(text)
    stem, unit = _without_unit(rest, vocabulary, labels)
    part = replace(_named(stem, vocabulary), coverage_factor=factor)
    if (pair := _PLUS_MINUS.fullmatch(stem)) and part.role in ("", words.EITHER, "U", "u"):
        meant = words.uncertainty_role(pair["rest"])
        if meant and not words.uncertainty_role(stem):
            value, own_unit = _without_unit(pair["value"], vocabulary, labels)
            part = replace(_named(value, vocabulary), coverage_factor=factor, unit=own_unit)
            part = replace(part, paired="" if meant == words.EITHER else meant)
    if factor or is_95:
        role = words.role_by_coverage(factor)
        part = replace(part, role=role) if part.role == words.EITHER else replace(part, paired=role)
    is_relative = part.unit.endswith("rel")
    return replace(part, unit=f"{unit} rel" if is_relative and unit else unit or part.unit)


def _without_unit(text: str, vocabulary: Vocabulary, labels: Collection[str]) -> tuple[str, str]:
    if found := _UNIT_AT_END.fullmatch(text):
        stem, unit = found["stem"].rstrip("/ "), (found["a"] or found["b"] or found["c"] or "")
        unit = re.sub(r"^(?:±|\+/-|abs\b\.?),? ?", "", unit.strip("() "))
        is_role = _role(stem, vocabulary) and not is_number(split_unit(unit)[0])
        if words.uncertainty_role(stem) and without_probability(unit)[1]:
            is_role = True  # see `uncertainty_headings`
        is_unit = words.is_unit(unit) or vocabulary.is_unit_of("value", unit)
        if name_key(unit) not in labels and (is_unit or is_role):
            return stem, split_heading(f"{stem} ({unit})")[1] if is_role else unit
    stem, unit, _ = split_heading(text)
    is_unit = words.is_unit(unit) or (stem in ("U", "u") and text.startswith(f"{stem}/"))
    if _role(stem, vocabulary) and is_unit and name_key(unit) not in labels:
        return stem, unit
    stem, _, unit = text.rpartition(" ")
    is_amount = is_number(re.split(r"[ (\[]", stem)[-1])
    return (stem, unit) if stem and words.is_surely_unit(unit) and not is_amount else (text, "")


def _role(stem: str, vocabulary: Vocabulary) -> str:
    if words.is_mean(stem):
        return MEAN
    role = vocabulary.role_of(stem) or words.uncertainty_role(stem.replace("_", " "))
    return role or (STATISTIC if words.is_statistic(stem) else "")


def _named(stem: str, vocabulary: Vocabulary) -> HeadingPart:
    if whole := _without_label(stem, vocabulary):
        return whole
    if is_number((amount := split_unit(stem))[0]) and words.is_unit(amount[1]):
        return HeadingPart(label=stem)
    spans = [found.span() for found in _WORD.finditer(stem)]
    for count in range(min(_LONGEST_ROLE, len(spans) - 1), 0, -1):
        head, tail = spans[count - 1][1], spans[-count][0]
        for affix, label in ((stem[tail:], stem[:tail]), (stem[:head], stem[head:])):
            part = _without_label(affix.strip("()[]"), vocabulary)
            if part and _is_affix(part, affix, _trimmed(label), stem, vocabulary):
                return replace(part, label=_trimmed(label))
    return HeadingPart(label=stem)


def _is_affix(
    part: HeadingPart, affix: str, label: str, whole: str, vocabulary: Vocabulary
) -> bool:
    """Whether a heading's first or last words give its role, unlike those of "Lab U"."""
    if part.role in DIMENSIONS or vocabulary.role_of(label) in DIMENSIONS:
        return False
    if part.role in ("value", MEAN, STATISTIC) and is_surely_summary("lab", whole):
        return False
    word = affix.strip("()[]")
    return word != "K" and word.lower() not in ("x", "standard", "reference", "ref", "applied")


def _without_label(stem: str, vocabulary: Vocabulary) -> HeadingPart | None:
    if role := _role(stem, vocabulary):
        return HeadingPart(role)
    if replicate := words.replicate_number(stem.replace("_", " ")):
        return HeadingPart(replicate=replicate)
    absolute = _RELATIVE.sub("", stem.replace("_", " "))
    if absolute != stem and (role := words.uncertainty_role(absolute)):
        return HeadingPart(role, unit="rel")
    numbered = _NUMBERED.fullmatch(stem)
    role = _role(numbered["stem"], vocabulary) if numbered and numbered["stem"] != "K" else ""
    if not numbered or role in ("", STATISTIC, *DIMENSIONS):
        return None
    # "U.1" is how pandas renames a second U.
    return HeadingPart(role, number=None if numbered["gap"] == "." else int(numbered["number"]))


def _trimmed(label: str) -> str:
    """A label without what joined it to its role, as in "U (Pb)" or "error at 100 °C"."""
    label = re.sub(r"^[\s_:,]*(?:[-–] |(?:at|of|for|@) )?|[\s_:,(\[–-]*$", "", label)
    return label[1:-1] if label[:1] in "([" and label[-1:] in ")]" else label
