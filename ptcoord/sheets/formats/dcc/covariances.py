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
_Variance = tuple[str, str]  # its figure and its unit, as written
_MISSING = ("?", "")


def bivariate_of(holder: Element) -> Matrix:
    """The matrix for the two parts of each complex number in a value or list, if it has one."""
    of_list = ("listBivariateUnc", "measurementUncertaintyBivariate")
    return _matrix(holder, _REGIONS if tag(holder) == "complex" else of_list)


def multivariate_of(holder: Element) -> Matrix:
    """The matrix for all the numbers of a list together, if it has one."""
    tags = (*_REGIONS, "measurementUncertaintyMultivariate")
    return [] if tag(holder) == "complex" else _matrix(holder, tags)


def with_bivariate(runs: list[Figures], matrix: Matrix, place: int, name: str) -> list[Figures]:
    """One part of complex numbers, with its u. An XML list has an entry for each number."""
    if len(matrix) != 2:
        raise InputError(f"The covariance matrix of {quoted(name)} lacks a column for each part.")
    column = matrix[place]
    listed = _variances(column[place : place + 1], name) if len(column) == 2 else None
    listed = listed or [_on_diagonal(matrix, place, name)]
    return _with_deviations(runs, spread(listed, _height(runs), f"variance of {name}"), name)


def with_multivariate(
    runs: list[Figures], matrix: Matrix, place: int | None, name: str, *, in_pairs: bool
) -> list[Figures]:
    """The runs, where those with no uncertainty of their own take u from the matrix.

    `place` is given for a part of complex numbers. `in_pairs` says that the list writes each
    number's two parts together, in which case its matrix is taken to do so too.
    """
    height = _height(runs)
    if len(matrix) != height * (1 if place is None else 2):
        raise InputError(f"The covariance matrix of {quoted(name)} lacks a column for each value.")
    diagonal = [_on_diagonal(matrix, each, name) for each in range(len(matrix))]
    if place is None:
        return _with_deviations(runs, diagonal, name)
    orders = [diagonal[place::2], diagonal[place * height :][:height]]
    fitting = [each for each in orders if None not in _deviations(runs, each)]
    if in_pairs or len(fitting) < 2 or orders[0] == orders[1]:
        return _with_deviations(runs, (fitting or orders)[0], name)
    remark = (
        f"The covariance matrix of {quoted(name)} could list its parts number by number, or all "
        "the real parts first. The schema does not say which, so it is not read."
    )
    return [replace(run, remarks=(*run.remarks, remark)) for run in runs]


def _matrix(holder: Element, tags: Sequence[str]) -> Matrix:
    regions = (child for child in holder if tag(child) in tags)
    return [each for region in regions for each in region.iter() if tag(each) == "column"]


def _height(runs: Sequence[Figures]) -> int:
    return sum(len(run.values) for run in runs)


def _variances(covariances: Iterable[Element], name: str) -> list[_Variance]:
    found: list[_Variance] = []
    for each in covariances:
        values, spelt = entries_of(each, "value"), entries_of(each, "unit") or [""]
        found += zip(values, spread(spelt, len(values) or 1, f"unit of {name}"), strict=False)
    return found


def _on_diagonal(matrix: Matrix, place: int, name: str) -> _Variance:
    column = _variances(matrix[place], name)
    return column[place] if len(column) == len(matrix) else _MISSING


def _deviations(runs: Sequence[Figures], variances: Sequence[_Variance]) -> list[Cell | None]:
    """Each value's u, in its unit; None where the variance cannot be that value's."""
    spelt = (run.unit for run in runs for _ in run.values)
    return [_root(variance, unit) for variance, unit in zip(variances, spelt, strict=True)]


def _root(variance: _Variance, unit: str) -> Cell | None:
    figure = number_of(variance[0])
    factor = units.interval_factor(dsi.root_of(variance[1]), dsi.symbol(unit))
    if isinstance(figure, Decimal) and figure >= 0 and factor:
        return units.rounded(figure.sqrt() * factor, _DIGITS)
    return "" if figure == "" else None


def _with_deviations(
    runs: Sequence[Figures], variances: Sequence[_Variance], name: str
) -> list[Figures]:
    deviations = _deviations(runs, variances)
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
