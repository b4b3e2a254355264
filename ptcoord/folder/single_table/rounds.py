"""What a single table says of a round: its design, the laboratories' methods, or a study."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from msgspec import structs

from ptcoord.evaluation.methods.settings import ROUND_SETTINGS
from ptcoord.evaluation.records.inputs import ComparisonInputs
from ptcoord.sheets.columns import Column
from ptcoord.sheets.layouts.words import is_item
from ptcoord.sheets.table import ParsedRow, ParsedTable
from ptcoord.sheets.text import listed, name_key, tidy

METHOD = Column("method", synonyms=("methods", "methode", "méthode", "metodo", "método"))


def is_a_study(table: ParsedTable) -> bool:
    """Whether a table that was read as results has numbered items in place of laboratories."""
    columns = table.understood.arrangement.columns
    others = {name_key(each.text) for each in columns if not each.role}
    if any(each.role == "lab" for each in columns) or not any(map(is_item, others)):
        return False
    has_replicates = any(each.role == "replicate" or each.group for each in columns)
    return "study" in others or has_replicates


def has_uncertainties(table: ParsedTable) -> bool:
    return any(name in (*row.values, *row.faulty) for row in table.rows for name in ("U", "u"))


def as_a_round(
    inputs: ComparisonInputs, table: ParsedTable, settings: Mapping[str, object]
) -> tuple[ComparisonInputs, ParsedTable]:
    """A table without uncertainties as a simultaneous round, with a remark that says so."""
    taken = listed(f"{k} = {v}" for k, v in ROUND_SETTINGS.items() if k not in settings)
    if "item" in table.understood.units:
        remark = "The table has items and no laboratories, so it is read as a homogeneity study."
    else:
        remark = "The table has no uncertainties, so it is read as a simultaneous round"
        remark += f", with {taken}." if taken else "."
    inputs = structs.replace(inputs, design="simultaneous", evaluation=dict(ROUND_SETTINGS))
    # A table that is still in question may have uncertainties that were not read yet.
    return inputs, table if table.refusals else with_remark(table, remark)


def with_methods_apart(tables: dict[str, ParsedTable]) -> dict[str, ParsedTable]:
    """The results without their column `method`, and a table of laboratories that holds it."""
    if not any(METHOD.name in each.understood.units for each in tables.values()):
        return tables
    key_of_first, table = next(iter(tables.items()))
    labs: dict[str, ParsedRow] = {}
    methods: dict[str, set[str]] = defaultdict(set)
    for row in (row for each in tables.values() for row in each.references):
        row.values.pop(METHOD.name, None)
    for row in (row for each in tables.values() for row in each.rows):
        method = tidy(row.values.pop(METHOD.name, ""))
        if lab := row.values.get("lab"):
            labs.setdefault(name_key(lab), ParsedRow(row.number, {"lab": lab}))
            methods[name_key(lab)] |= {method} - {""}
    if any(len(own) > 1 for own in methods.values()):
        remark = "A laboratory can have only one method, so those that name several have none."
        table = with_remark(table, remark)
    for key, own in methods.items():
        labs[key].values[METHOD.name] = own.pop() if len(own) == 1 else ""
    return {"labs": ParsedTable(table.file, tuple(labs.values())), **tables, key_of_first: table}


def with_remark(table: ParsedTable, remark: str) -> ParsedTable:
    remarks = (*table.understood.remarks, remark)
    return replace(table, understood=replace(table.understood, remarks=remarks))
