"""The words by which a heading names an uncertainty, a statistic, a replicate or a unit."""

import re

from ptcoord import units
from ptcoord.sheets.amounts import split_unit
from ptcoord.sheets.numbers import is_number
from ptcoord.sheets.text import name_key

EITHER = "U or u"
"""In place of a role: an uncertainty that does not say whether it is expanded."""
UNCERTAINTIES = ("U", "u", EITHER)

_NOUN = (
    r"(?:measure?ment |meas\.? )?(?:uncertaint(?:y|ies)|uncert\.?|unc\.?)(?: of measurement)?"
    r"|(?:mess)?unsicherheit|(?:meet)?onzekerheid|mu|err\.?|fehler"
    r"|(?:incertitude|incertidumbre|incertezz?a|incert\.)"
    r"(?: de mesure| de (?:la )?medi(?:da|ci[oó]n|[cç][aã]o)| di misura)?"
)
_UNCERTAINTY = re.compile(
    r"(?:(?:±|\+/?-) ?)?(?:(?:reported|stated|combined|absolute|abs\.?) )?"
    r"(?:(?P<expanded>expanded|exp\.?|erweiterte|erw\.?)|(?P<standard>standard|std\.?))? ?"
    rf"(?:combined )?(?:{_NOUN})?"
    r"(?: (?P<after>[eé]largie|expandida|ampliada|alargada|estesa)"
    r"|(?:(?<=incertitude)|(?<=incertidumbre)|(?<=za))[ -]"
    r"(?P<standard_after>type|t[ií]pica|est[aá]ndar|tipo|standard|padr[aã]o))?"
    r"(?:,? ?(?-i:(?P<symbol>U(?: ?(?:95|exp|ext|lab))?|u(?: ?(?:c|lab|i))?)))?"
    r"(?: ?(?:±|\+/?-|-/\+))?",
    re.IGNORECASE,
)
# Of single letters only the lower case, since N is nitrogen and S is sulfur.
_STATISTIC = re.compile(
    r"(?-i:[nsz]|z['′’]|En|No\.?|DoE|[Dd]_?i)|\|(?:z|e_?n)\||zeta|ζ|scores?|sdi"
    r"|(?:z['′’]?|zeta|ζ|e_?n)[ _-]?(?:score|number|value|wert)s?|degree of equivalence"
    r"|x_?(?:pt|ref)|(?:lower|upper) limit|round|operator|analyst|specimen"
    r"|sample (?:mass|weight|intake|size)"
    r"|r?sd|cv|std\.? ?dev\.?|stdev|standard deviation|median|min|max|range|count|bias"
    r"|standardabweichung|std\.?[ -]?abw\.?|stabw|[eé]cart[ -]type|desvio[ -]padr[aã]o"
    r"|desviaci[oó]n (?:t[ií]pica|est[aá]ndar)|deviazione standard|dev\.? ?std?\.?|scarto tipo"
    r"|recovery|rank|lo[dq]|year|id|code|nr\.?|#|dilution|sigma.*|σ.*|remarks?|comments?|notes?",
    re.IGNORECASE,
)
_OF_A_STATISTIC = re.compile(r"[Uu] ?\((?:x_?(?:pt|ref)|[Dd]_?i|DoE)\)")
_SIDE = re.compile(
    r"^[-+−] ?(?P<a>[^\W_]+)|(?<![^\W_])(?P<b>[^\W_]+)"
    r"(?:_?[-+−] |[ _]?[-+−](?:$| ?[(\[]| ?/(?![-+−]))| ?[(\[]\+[)\]]|[ _](?i:plus|minus)$)"
)
_DASH_IN_BRACKETS = re.compile(r"(?<=[(\[])[-−–](?=[)\]])")
_SCALE = re.compile(
    r"dB.*|log.*|pH(?: units?)?|H(?:R|V|BW?|K) ?[A-Z\d./]*|Shore.*|IRHD|[NF][TN]U|IU|(?i:cfu|mpn)"
    r"|[^\W\d]+/[^\W\d]+\d?"
)
_ITEM = re.compile(r"(?:bottle|item|vial|sample)(?: (?:no\.?|nr\.?|number|id|code))?", re.I)
_REPLICATE = re.compile(
    r"(?:rep|repl|replicate|repeat|replica|measurement|meas|determination|trial|messung|essai)"
    r"[ .#-]*(?:([0-9]{1,2})|(?<= )([a-f]))",
    re.IGNORECASE,
)
_COUNTED = re.compile(r"(?P<name>.*[^\d ._#-])??[ ._#-]*(?P<count>[0-9]{1,2}|\b[a-fA-F])")
_IN_A_SERIES = re.compile(r"(?P<stem>\D+?)(?:\d+|[ ._-][A-Za-z]|(?<=Lab) [A-Z]+)")
_SUBSTANCE = re.compile(r"(?!(?i:sample|level|material|item|lab))(?:.*[a-z] |[A-Z]+)[A-Z][0-9]")
_LIKE_A_NAME = re.compile(r"[A-Z][a-z]|[A-Z]+|pH")  # an element, or letters such as TN or PT
_COMPOUND = re.compile(r"[%‰°]|\bpp[mbt]\b|⁻[¹²³]|\w ?/ ?(?:100 ?)?[kmdµμuc]?[gLlm][23²³]?\b")


def uncertainty_role(stem: str) -> str:
    """ "U", "u" or EITHER, if a heading without its unit names an uncertainty; otherwise "".

    >>> [uncertainty_role(each) for each in ("Exp. unc.", "u c", "±", "MU", "Standard", "Unit")]
    ['U', 'u', 'U or u', 'U or u', '', '']
    """
    found = _UNCERTAINTY.fullmatch(stem)
    if not found or (
        not re.search(rf"{_NOUN}|±|\+/?-", stem, re.IGNORECASE) and not found["symbol"]
    ):
        return ""
    if found["expanded"] or found["after"]:
        return "U"
    if found["standard"] or found["standard_after"]:
        return "u"
    return (found["symbol"] or "")[:1] or EITHER


def role_by_coverage(factor: str) -> str:
    """The role of an uncertainty that states a coverage, but does not call itself U or u."""
    return "u" if factor and float(factor) == 1 else "U"


def names_an_uncertainty(heading: str) -> bool:
    """Whether any word before a heading's brackets names an uncertainty, as in "MU Labor"."""
    return any(map(uncertainty_role, re.findall(r"[^\W_]+|±", re.split(r"[(\[/]", heading)[0])))


def is_one_sided(heading: str, *, is_paired: bool = False) -> bool:
    """Whether a heading names one side of an asymmetric uncertainty.

    "U (-)" has no dimension, unless it `is_paired`: another heading names a side.

    >>> [is_one_sided(each) for each in ("U-", "+u (mg)", "U (+)", "U_plus", "U +/-", "U Cl-")]
    [True, True, True, True, False, False]
    """
    sides = _SIDE.finditer(_DASH_IN_BRACKETS.sub("+", heading) if is_paired else heading)
    return any(uncertainty_role(each["a"] or each["b"]) for each in sides)


def is_statistic(stem: str) -> bool:
    """Whether a heading names something worked out from results, or about them, such as z."""
    return bool(_STATISTIC.fullmatch(stem)) or is_item(stem)


def is_uncertainty_of_statistic(heading: str) -> bool:
    """Whether a heading such as u(x_pt) names an uncertainty that is no laboratory's own."""
    return bool(_OF_A_STATISTIC.match(heading))


def is_item(stem: str) -> bool:
    return bool(_ITEM.fullmatch(stem))


def is_mean(stem: str) -> bool:
    return name_key(stem) in ("mean", "average", "avg", "mean value", "mittelwert", "moyenne")


def replicate_number(stem: str) -> int | None:
    """The number in a heading such as "rep 2" or "Replicate B"."""
    if not (found := _REPLICATE.fullmatch(stem)):
        return None
    return int(found[1]) if found[1] else ord(found[2].lower()) - ord("a") + 1


def counts_repeats(heading: str) -> bool:
    """Whether a column, such as "Replicate no.", numbers the repeats of a measurement."""
    return replicate_number(re.sub(r"(?i) (?:no|nr|number)\.?$", "", heading) + " 1") is not None


def split_count(label: str) -> tuple[str, int | None]:
    """A label without the number or letter at its end, and what that counts.

    >>> split_count("Pb 2"), split_count("b"), split_count("Pb")
    (('Pb', 2), ('', 2), ('Pb', None))
    """
    if not (found := _COUNTED.fullmatch(label)):
        return label, None
    count = found["count"].lower()
    return found["name"] or "", int(count) if count.isdigit() else ord(count) - ord("a") + 1


def series_of(label: str) -> str:
    """What a label shares with the others of its series; blank if it ends in no number or letter.

    >>> [series_of(each) for each in ("Lab 12", "Lab B", "L3", "Mass")]
    ['Lab ', 'Lab', 'L', '']
    """
    found = _IN_A_SERIES.fullmatch(label)
    return found["stem"] if found else ""


def has_own_number(label: str) -> bool:
    """Whether the number at a label's end is part of a substance's name, and counts nothing.

    >>> [has_own_number(each) for each in ("Aflatoxin B1", "AFG2", "Pb1", "A1", "Sample A1")]
    [True, True, False, False, False]
    """
    return bool(_SUBSTANCE.fullmatch(label))


def is_a_count(numbers: list[int | None]) -> bool:
    return len(numbers) > 1 and numbers == [*range(1, len(numbers) + 1)]


def is_amount(label: str) -> bool:
    """Whether a label is a number, with or without a unit, as a point's is."""
    return is_number(split_unit(label)[0])


def is_unit(text: str) -> bool:
    """Whether some text is an everyday unit. Pint is not asked: it takes Pb for a petabarn.

    >>> [is_unit(each) for each in ("mg/kg dry", "cfu/100 mL", "µΩ", "N·m", "VI", "5 %", "Pb")]
    [True, True, True, True, False, False, False]
    """
    if not text or is_number(text) or len(text) > 30:
        return False
    if units.ratio_of(text):
        return True
    if text[0] in "0123456789+-−":
        return False
    is_multiple = all(map(units.is_multiple, re.split(r" ?[/·⋅*] ?| |(?<=^N)(?=m$)", text)))
    return is_multiple or bool(_COMPOUND.search(text.split()[0]) or re.match(r"\w+/100 ?\w", text))


def is_scale(text: str) -> bool:
    """Whether some text is a customary unit that converts to no other, such as dB, HRC or IU/L."""
    return bool(_SCALE.fullmatch(text))


def is_surely_unit(text: str) -> bool:
    """Whether some text is a unit, and could not be a name as K or Mg could."""
    return is_unit(text) and not all(map(_LIKE_A_NAME.fullmatch, text.split("/")))
