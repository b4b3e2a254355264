"""Standard uncertainties from the diagonal of a covariance matrix.

The coverage factor of the matrix's region is for all its numbers together, so it gives no U.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from xml.etree.ElementTree import Element

from ptcoord import units
from ptcoord.problems import InputError
from ptcoord.sheets.formats.dcc import dsi
from ptcoord.sheets.formats.dcc.document import entries_of, number_of, tag
from ptcoord.sheets.formats.dcc.figures import Figures, spread
from ptcoord.sheets.grid import Cell
from ptcoord.sheets.text import quoted

_REGIONS = ("ellipsoidalRegion", "rectangularRegion")
_DIGITS = 12

Matrix = Sequence[Element]  # its columns
Variance = tuple[str, str]  # its figure and its unit, as written
_MISSING = ("?", "")


def bivariate_of(holder: Element, place: int | None, name: str) -> list[Variance]:
    """The variance of one part of a holder's complex numbers: one for all, or one for each."""
    of_list = ("listBivariateUnc", "measurementUncertaintyBivariate")
    matrix = _matrix(holder, _REGIONS if tag(holder) == "complex" else of_list)
    if place is None or not matrix:
        return []
    if len(matrix) != 2:
        raise InputError(f"The covariance matrix of {quoted(name)} lacks a column for each part.")
    column = matrix[place]
    for_each = _variances(column[place : place + 1], name) if len(column) == 2 else []
    return for_each or [_on_diagonal(matrix, place, name)]


def multivariate_of(holder: Element) -> Matrix:
    """The matrix for all the numbers of a list together, if it has one."""
    tags = (*_REGIONS, "measurementUncertaintyMultivariate")
    return [] if tag(holder) == "complex" else _matrix(holder, tags)


def with_multivariate(
    runs: list[Figures], matrix: Matrix, place: int | None, name: str, *, in_pairs: bool
) -> list[Figures]:
    """The runs, with u from the diagonal of a matrix for them all.

    `place` is given for a part of complex numbers. `in_pairs` says that the list writes each
    number's two parts together, in which case its matrix is taken to do so too.
    """
    height = _height(runs)
    if len(matrix) != height * (1 if place is None else 2):
        raise InputError(f"The covariance matrix of {quoted(name)} lacks a column for each value.")
    diagonal = [_on_diagonal(matrix, each, name) for each in range(len(matrix))]
    if place is None:
        return with_variances(runs, diagonal, name)
    orders = [diagonal[place::2], diagonal[place * height :][:height]]
    fitting = [each for each in orders if None not in _deviations(runs, each)]
    if in_pairs or len(fitting) < 2 or orders[0] == orders[1]:
        return with_variances(runs, (fitting or orders)[0], name)
    remark = (
        f"The covariance matrix of {quoted(name)} could list its parts number by number, or all "
        "the real parts first. The schema does not say which, so it is not read."
    )
    return [replace(run, remarks=(*run.remarks, remark)) for run in runs]


def with_variances(
    runs: Sequence[Figures], variances: Sequence[Variance], name: str
) -> list[Figures]:
    """The runs, where those with no uncertainty of their own take u from the variances."""
    deviations = _deviations(runs, spread(variances, _height(runs), f"variance of {name}"))
    if None in deviations:
        raise InputError(
            f"The covariance matrix of {quoted(name)} gives value {deviations.index(None) + 1} no "
            "variance in the square of its unit."
        )
    remark = f"The correlations that the certificate gives for {quoted(name)} are not used."
    cells, result = (each for each in deviations if each is not None), []
    for run in runs:
        own = [next(cells) for _ in run.values]
        stated = run.uncertainties if run.is_uncertain else {"u": own}
        result.append(replace(run, uncertainties=stated, remarks=(*run.remarks, remark)))
    return result


def _matrix(holder: Element, tags: Sequence[str]) -> Matrix:
    regions = (child for child in holder if tag(child) in tags)
    return [each for region in regions for each in region.iter() if tag(each) == "column"]


def _height(runs: Sequence[Figures]) -> int:
    return sum(len(run.values) for run in runs)


def _variances(covariances: Iterable[Element], name: str) -> list[Variance]:
    found: list[Variance] = []
    for each in covariances:
        values, spelt = entries_of(each, "value"), entries_of(each, "unit") or [""]
        found += zip(values, spread(spelt, len(values) or 1, f"unit of {name}"), strict=False)
    return found


def _on_diagonal(matrix: Matrix, place: int, name: str) -> Variance:
    column = _variances(matrix[place], name)
    return column[place] if len(column) == len(matrix) else _MISSING


def _deviations(runs: Sequence[Figures], variances: Sequence[Variance]) -> list[Cell | None]:
    """Each value's u, in its unit; None where the variance cannot be that value's."""
    spelt = (run.unit for run in runs for _ in run.values)
    return [_root(variance, unit) for variance, unit in zip(variances, spelt, strict=True)]


def _root(variance: Variance, unit: str) -> Cell | None:
    figure, root = number_of(variance[0]), dsi.root_of(variance[1])
    factor = dsi.factor_to(root, dsi.symbol(unit)) if root else None
    if isinstance(figure, Decimal) and figure >= 0 and factor:
        return units.rounded(figure.sqrt() * factor, _DIGITS)
    return "" if figure == "" else None
