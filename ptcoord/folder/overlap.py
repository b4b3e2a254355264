"""Results that two tables of a folder both give, as a file and its corrected copy do."""

from collections import defaultdict
from collections.abc import Mapping

from ptcoord.evaluation.records.inputs import ComparisonInputs, Result
from ptcoord.evaluation.records.points import point_name
from ptcoord.folder.files import LAB_FOLDER
from ptcoord.folder.rows import Resolver
from ptcoord.sheets.text import name_key


def check_overlap(
    resolver: Resolver, inputs: ComparisonInputs, tables: Mapping[str, tuple[Result, ...]]
) -> None:
    """Complain, once for each pair of tables, of a result that both hold."""
    # For each place: the tables that hold it, by run, with the replicates that they give.
    held: dict[tuple[object, ...], dict[str, dict[str, set[int | None]]]] = defaultdict(dict)
    told = set()
    for table, results in tables.items():
        for result in results:
            runs = held[result.loop, result.lab, result.measurand, result.point]
            run = name_key(result.run)
            # A file that names no run may be a copy of any.
            rivals = (runs.get(run, {}), runs.get("", {})) if run else runs.values()
            for other, replicates in (each for own in rivals for each in own.items()):
                if other == table or (other, table) in told:
                    continue
                is_further = result.replicate and replicates.isdisjoint((None, result.replicate))
                if not (is_further and _file(resolver, other) == _file(resolver, table)):
                    told.add((other, table))
                    message = _message(result, inputs, resolver, other, table)
                    resolver.complain(table, None, "", message)
            runs.setdefault(run, {}).setdefault(table, set()).add(result.replicate)


def _message(
    result: Result, inputs: ComparisonInputs, resolver: Resolver, other: str, table: str
) -> str:
    point = point_name(inputs.measurand(result.measurand), result.point)
    message = (
        f"{result.measurand} at {point} is also in {resolver.file_of(other)}. "
        "If both count, give each a run of its own."
    )
    files = _file(resolver, other), _file(resolver, table)
    if files[0] != files[1] and all(each.lower().startswith(f"{LAB_FOLDER}/") for each in files):
        either = " or ".join(f'"{each}"' for each in files)
        message += f" If one replaces the other, list {either} under ignore in [files]."
        if not resolver.has_labs_table:
            message += " If they are of two laboratories, list the laboratories in labs.csv."
    return message


def _file(resolver: Resolver, table: str) -> str:
    """The name of a table's file, without that of its worksheet or its place in a certificate."""
    return resolver.file_of(table).partition(", sheet “")[0].partition(", table “")[0]
