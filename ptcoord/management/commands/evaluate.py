"""`ptcoord evaluate`: evaluates a comparison folder.

It runs without Django's settings, so it must import no model.
"""

import gc
import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from ptcoord.evaluation.checks.adviser import advice_on
from ptcoord.evaluation.evaluate import evaluate
from ptcoord.evaluation.methods.setting_keys import KEYS
from ptcoord.evaluation.methods.settings import DEFAULTS, check_values
from ptcoord.evaluation.steps.stays import latest_stays
from ptcoord.folder.outputs import write_outputs
from ptcoord.folder.protocol import UNSET
from ptcoord.folder.reading import examine_folder
from ptcoord.management.advice import advice_lines
from ptcoord.management.overwriting import sparing_input
from ptcoord.management.reading import add_read_option, notice_lines, parse_read_options
from ptcoord.problems import InputError, Problem
from ptcoord.reports.outline import summary_lines, warning_lines


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Look for cycles rarely. A large table is millions of objects, which all live to the end."""
    before = gc.get_threshold()
    gc.set_threshold(200_000, *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)


class Command(BaseCommand):
    help = "Evaluate a comparison without a database, and write its tables and evaluation.json."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, help="a comparison folder, its ZIP, or one table")
        parser.add_argument("--out", type=Path, metavar="DIR", help="where to write the tables")
        parser.add_argument(
            "--report",
            type=Path,
            metavar="FILE.pdf",
            help="typeset the report too, marked as not issued. It is coded unless open = true",
        )
        parser.add_argument(
            "--set",
            action="append",
            default=[],
            dest="stated",
            metavar="KEY=VALUE",
            help=f"change a setting of [evaluation]; may be repeated. Keys: {', '.join(KEYS)}",
        )
        add_read_option(parser)

    @_seldom_collecting()
    def handle(
        self,
        *args: Any,
        folder: Path,
        out: Path | None,
        stated: list[str],
        read: list[str],
        report: Path | None = None,
        **_: Any,
    ) -> None:
        if not (out or report):
            raise CommandError("Give --out DIR, --report FILE.pdf, or both.")
        if report and Path(report).suffix.lower() != ".pdf":  # a slip could overwrite the results
            raise CommandError(f"--report takes a name that ends in .pdf, not “{report}”.")
        settings, problems = _parse_settings(stated)
        try:
            reading = examine_folder(folder, settings=settings, read=parse_read_options(read))
            inputs = latest_stays(reading.checked())
            evaluation = evaluate(inputs)
        except InputError as error:
            problems += error.problems
        except OSError as error:
            problems.append(Problem(f"Cannot be read: {error.strerror}.", file=str(folder)))
        if problems:
            raise CommandError("\n".join(["Nothing was written.", *map(str, problems)]))
        advice = advice_on(inputs, evaluation)
        lines = [*summary_lines(evaluation), *notice_lines(reading.notices)]
        rest = "advice.csv" if out else "advice.csv, which --out writes"
        lines += [*warning_lines(reading.inputs), *advice_lines(advice, inputs, rest)]
        if out:
            try:
                with sparing_input(Path(folder), reading.inputs, Path(out)):
                    write_outputs(evaluation, out, advice)
            except OSError as error:
                raise CommandError(f"Cannot write to {out}: {error.strerror}.") from error
            lines.append(f"Written to {out}")
        self.stdout.write("\n".join(lines))
        if report:
            from ptcoord.management.report_file import write_report  # slow to import

            self.stdout.write("\n".join(write_report(inputs, evaluation, Path(report), out)))


def _parse_settings(assignments: Sequence[str]) -> tuple[dict[str, Any], list[Problem]]:
    """The valid settings, and what is wrong with the others."""
    settings, problems = {}, []
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        value = _parse_value(key, text)
        if not equals:
            problems.append(Problem(f"--set takes KEY=VALUE, not “{assignment}”."))
        elif found := check_values({key: value}):
            problems += [Problem(f"--set: {problem.message}") for problem in found]
        else:
            settings[key] = value
    return settings, problems


def _parse_value(key: str, text: str) -> Any:
    """Parse the value of a `--set`.

    It is written as in comparison.toml, but a word needs no quotes and a list no brackets.
    """
    if key in KEYS and KEYS[key].kind == "labs":
        return [name for part in text.strip("[]").split(",") if (name := part.strip(" \"'"))]
    if key in KEYS and (KEYS[key].kind == "text" or (KEYS[key].percent and "%" in text)):
        return text.strip("\"'")
    if text == UNSET and DEFAULTS.get(key, UNSET) is None:
        return None
    spelled = re.sub(r"(?<!\d)\.(?=\d)", "0.", text.lower())  # True and .5 are not TOML
    for candidate in (spelled, f"[{spelled}]"):
        try:
            return tomllib.loads(f"value = {candidate}")["value"]
        except tomllib.TOMLDecodeError:
            continue
    return text
