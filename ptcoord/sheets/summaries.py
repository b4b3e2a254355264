"""Labels of rows that sum up other rows, such as "Assigned value" among the laboratories."""

import re
import unicodedata
from functools import lru_cache

# Without accents, as `_words` leaves them.
_MEANS = (
    "mean|means|average|avg|median|mittelwert|mittel|durchschnitt|moyenne|mediane|media|mediana"
    "|promedio|medio|gemiddelde|mediaan|medelvarde|middelverdi|gennemsnit|keskiarvo|srednia|prumer"
    "|ortalama|среднее|медиана|平均|平均值|平均値|中位值|中位数|中央値|평균"
)
_TOTALS = "total|totals|totale|totaal|sum|summe|gesamt|somme|suma|soma|somma|итого|合计|合計"
_ASSIGNED = (
    "kcrv|scrv|crv|xpt|xref|consensus|konsens|consenso|assigned|assignee|asignado|assegnato"
    "|atribuido|designado|zugewiesener|certified|zertifizierter|certifiee|certificado|target"
    "|sollwert|zielwert|referenzwert|bezugswert|konsenswert|referentiewaarde|指定值|参考值|参照値"
)
_SPREADS = (
    "sd|stdev|stddev|dev|deviation|rsd|cv|mad|made|niqr|iqr|sigma|σ|σpt|variance|range|min|max"
    "|minimum|maximum|count|n|uncertainty|standardabweichung|ecart|desviacion|deviazione|desvio"
    "|statistics|summary|overall"
)
# These mean a summary alone or beside "value", but "Reference lab" is a laboratory.
_REFERENCES = "reference|ref|referenz|referencia|riferimento|true|nominal|expected|vraie|опорное"
_QUALIFIERS = (
    "value|values|val|wert|valeur|valor|valore|значение|weighted|unweighted|robust|arithmetic"
    "|geometric|grand|general|trimmed|standard|std|st|expanded|relative|key|comparison|of|the|all"
    "|results|labs|laboratories|participants|for|pt|proficiency|assessment|algorithm|a|x|u|s|de|di"
    "|la|type|gewichteter|gewichtetes|robuster|arithmetischer|ponderee|robuste|ponderada|robusta"
    "|pesata|estandar|padrao"
)
_STATISTIC = re.compile("|".join((_MEANS, _TOTALS, _ASSIGNED, _SPREADS, _REFERENCES)))
_QUALIFIER = re.compile(_QUALIFIERS)
_MEAN = re.compile(_MEANS)
_BUDGET_TOTAL = re.compile(
    rf"(?:{_TOTALS}|combined|expanded|kombinierte|erweiterte)(?: standard)?"
    r"(?: uncertainty| \w*unsicherheit)?(?: u c| uc| u)?|uc|u c"
)
_LIKE_A_NAME = "alle?|[agm]ltm|blanks?|spik(?:e|ed|ing)|mrr?l|lo[dq]|tolerance|specification"
# With words of the writer's own, as in "Hampel mean" or "Mean of 12 results".
_LOOSE = re.compile(
    r".* (?:mean|average|median|kcrv)|(?:mean|average|median) (?:of|after|without|excl\w*) .*|x pt"
    r"|(?:.* )?(?:reference|assigned|consensus|certified|target|true) value(?: .*)?|kcrv .*"
    r"|(?:number|no|n) (?:of )?(?:results|labs|laboratories|participants|values|outliers)"
    r"|outliers|(?:.* )?horwitz(?: .*)?|horrat|(?:reproducibility|repeatability)(?: r| limit| sd)?"
    r"|(?:lower|upper) (?:\w+ )?(?:limit|quartile)|coefficient of variation|standard error"
    # The other lines at the foot of a round's table: all methods' statistics, and known levels.
    r"|all(?: \w+)? (?:methods?|labs?|laboratories|participants|results|instruments|groups|data)"
    r"|alle (?:labore|methoden)|(?:peer|method) group|(?:\w+ )?blank value"
    r"|spik(?:e|ed|ing) (?:level|value|amount|concentration)"
    rf"|(?:legal|detection|reporting|quantification|specification) limits?|{_LIKE_A_NAME}"
)
_NEVER_A_NAME = re.compile(r"kcrv|scrv|\w+wert|referentiewaarde|standardabweichung")


@lru_cache(maxsize=4096)
def is_summary(column: str, label: str) -> bool:
    """Whether this label, in the column `lab`, `run` or `component`, reads like a summary's.

    >>> [is_summary("lab", each) for each in ("Robust mean:", "Médiane", "Mean Well Ltd", "Ref 2")]
    [True, True, False, False]
    """
    words = _words(label)
    if column == "component":
        return bool(_BUDGET_TOTAL.fullmatch(" ".join(words)))
    if column == "run":
        return _says_only(_MEAN, words)
    return _says_only(_STATISTIC, words) or bool(_LOOSE.fullmatch(" ".join(words)))


def is_like_a_name(label: str) -> bool:
    """Whether a label such as ALL or MRL is a laboratory's, if its rows have an uncertainty."""
    return bool(re.fullmatch(_LIKE_A_NAME, " ".join(_words(label))))


def _says_only(telling: re.Pattern[str], words: list[str]) -> bool:
    return any(map(telling.fullmatch, words)) and all(
        _STATISTIC.fullmatch(word) or _QUALIFIER.fullmatch(word) for word in words
    )


def is_surely_summary(column: str, label: str) -> bool:
    """Whether a label is a summary's beyond doubt.

    A single word, such as Total or MAX, or one with a letter, could be a laboratory's name.
    """
    if column != "lab" or not _says_only(_STATISTIC, _words(label)):
        return False
    words = [word for word in _words(label) if len(word) > 3 or word in ("std", "dev", "ref")]
    is_phrase = len(words) > 1 and not {"labs", "laboratories"} & set(words)
    return is_phrase or any(map(_NEVER_A_NAME.fullmatch, words))


def _words(label: str) -> list[str]:
    """A label's words, without accents or a remark in brackets, as in "Mean (n = 12)"."""
    text = re.sub(r"(?<=.)[(\[].*|\b[nk] ?= ?[0-9.,]+", "", label[:200].casefold())
    letters = (
        char for char in unicodedata.normalize("NFD", text) if not unicodedata.combining(char)
    )
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", "".join(letters)))
