"""The coverage that a heading states: a factor such as k=2 or 2σ, or a probability."""

import re
from statistics import NormalDist

_FACTOR = re.compile(r"[,;]? ?[(\[]?\bk ?= ?([0-9]+(?:[.,][0-9]+)?)[)\]]?")
_TIMES = r"[1-3](?:[.,][0-9]+)?"
_SPREAD = r"(?i:σ|sigma|sd|sem?)(?![^\W_])"
# After a word there may be no gap, since the 2 of "Sample 2 SD" is the sample's.
_SIGMAS = re.compile(
    rf"(?:^|(?<=[(\[±;])|(?<=[(\[±;,] ))({_TIMES})[ -]?{_SPREAD}"
    rf"|(?<=[ _])({_TIMES})(?:[ -](?=σ|[Ss]igma))?{_SPREAD}"
    rf"|(?:(?<=±)|(?<=± ))({_TIMES})s\b"
)
_TIMES_U = re.compile(rf"^({_TIMES})(?: ?[*×·⋅] ?)?u(?:_?c)?\b")
_PROBABILITY = re.compile(
    r"(?:\bp ?= ?)?(?<![\d.,])((?:6[78]|9\d)(?:[.,]\d+)?) ?%"
    r"(?: ?(?:C[IL]\b|confidence(?: level)?))?"
    r"|(?:(?<=^[Uu])|(?<=^[Uu]_))(68|9\d)\b"
)


def with_factor_as_k(text: str) -> str:
    """A heading with a multiple of a standard deviation written as a coverage factor.

    >>> [with_factor_as_k(each) for each in ("U (1σ)", "MU (2σ %)", "2SE", "2u", "Run 2 SD")]
    ['U (k=1)', 'MU (k=2, %)', 'σ (k=2)', 'U (k=2)', 'Run 2 SD']
    """
    text = _TIMES_U.sub(r"U (k=\1)", text)
    if not (found := _SIGMAS.search(text)):
        return text
    factor = next(filter(None, found.groups()))
    before, after = text[: found.start()], text[found.end() :].lstrip(" ,;")
    if before.count("(") + before.count("[") > before.count(")") + before.count("]"):
        return f"{before.rstrip('± ')}k={factor}{'' if after[:1] in ')]' else ', '}{after}"
    before += "U" * before.endswith(" ± ")  # "Result ± 2σ" heads values with their uncertainties
    return f"{before.rstrip(' _,;') or 'σ'} (k={factor}) {after}".rstrip()


def is_multiple_of_u(text: str) -> bool:
    """Whether a heading is like "2u", which adds nothing to a column U or u."""
    return bool(_TIMES_U.match(text))


def without_factor(text: str) -> tuple[str, str]:
    """A heading without its coverage factor, and that factor."""
    text = with_factor_as_k(text)
    if not (coverage := _FACTOR.search(text)):
        return text, ""
    text = text[: coverage.start()] + text[coverage.end() :]
    text += ")" * (text.count("(") - text.count(")"))
    text += "]" * (text.count("[") - text.count("]"))
    text = re.sub(r"^([^([]*?)[,;] ?([^([]*)\]$", r"\1 [\2]", text)
    return re.sub(r"^([^(]*?)[,;] ?([^(]*\))$", r"\1 (\2", text), coverage[1].replace(",", ".")


def without_probability(text: str) -> tuple[str, float | None]:
    """A heading or its unit without a coverage probability, and that probability in per cent.

    >>> without_probability("mg, 99 %"), without_probability("U68"), without_probability("%")
    (('mg', 99.0), ('U', 68.0), ('%', None))
    """
    if not (found := _PROBABILITY.search(text)):
        return text, None
    rest = re.sub(r"\(\)|\[\]", "", text[: found.start()] + text[found.end() :])
    return rest.strip(" ,;"), float((found[1] or found[2]).replace(",", "."))


def probability_advice(percent: float) -> str:
    """How to head an uncertainty that has this coverage probability."""
    if percent < 70:
        return "Head it “u”, since that is the coverage of a standard uncertainty."
    if int(percent) == 95:
        return "Head it “U”, since that is the coverage of an expanded uncertainty."
    factor = NormalDist().inv_cdf(0.5 + min(percent, 99.9999) / 200)
    return f"State its coverage factor: for a normal distribution, head it “U (k={factor:.2f})”."
