"""A reader with a calculator must arrive at the printed figures."""

import math
import re

import pytest

from ptcoord import examples
from ptcoord.evaluation.evaluate import evaluate
from ptcoord.folder.reading import read_folder
from ptcoord.reports.document import Heading, Paragraph, Table
from ptcoord.reports.working import working
from tests.support.methods import VARIANTS, with_method

_PYTHON = str.maketrans({"−": "-", "·": "*", "²": "**2", "√": "sqrt"})
_UNITS = re.compile(r" (mK|°C|\((acceptable|warning|action)\))")


def sums(blocks):
    """Each `symbol = formula = numbers = result` of the last step, as its last two parts."""
    start = max(i for i, block in enumerate(blocks) if isinstance(block, Heading))
    for block in blocks[start:]:
        if isinstance(block, Paragraph) and block.style == "formula":
            for line in block.text.splitlines():
                parts = _UNITS.sub("", line).translate(_PYTHON).split(" = ")
                if len(parts) == 4:
                    yield parts[0], parts[2], parts[3]


def check_arithmetic(evaluation):
    for measurand in evaluation.measurands:
        for point in measurand.points:
            for score in (each for each in point.scores if each.En is not None):
                found = list(sums(working(measurand, point, score)))
                assert {"d", "En", "ζ"} <= {symbol for symbol, _, _ in found}
                for symbol, numbers, result in found:
                    last_digit = 10.0 ** -len(result.partition(".")[2])
                    computed = eval(numbers, {"sqrt": math.sqrt})
                    expected = pytest.approx(float(result), rel=2e-3, abs=1.01 * last_digit)
                    assert computed == expected, (point.point, score.lab, symbol, numbers)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_arithmetic_holds_under_every_method(variant):
    evaluation = evaluate(with_method(variant))
    assert all(score.En is not None for _, score in evaluation.scores())
    check_arithmetic(evaluation)


@pytest.mark.parametrize("folder", examples.COMPARISONS, ids=lambda folder: folder.name)
def test_the_arithmetic_holds_in_the_published_comparisons(folder):
    check_arithmetic(evaluate(read_folder(folder)))


def test_a_link_laboratory_s_working_has_every_step_and_the_digits_entered():
    (measurand,) = evaluate(read_folder(examples.ROOT / "apmp-t-s6")).measurands
    point = measurand.point(-50)
    blocks = working(measurand, point, point.score("KRISS"))
    assert [block.text for block in blocks if isinstance(block, Heading)] == [
        "1. As reported",
        "2. Reduced to a result",
        "3. Runs merged",
        "4. Loops linked",
        "5. Reference",
        "6. Score",
    ]
    reported = next(block for block in blocks if isinstance(block, Table))
    assert {"0.802890", "−49.9975", "14 May 2010"} <= set(reported.rows[0])
