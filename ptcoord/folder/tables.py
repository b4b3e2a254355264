"""The columns of a folder's tables, in the order in which they are written."""

from dataclasses import replace
from typing import get_args

from ptcoord.evaluation.records.inputs import (
    Action,
    CheckStage,
    Distribution,
    IncidentKind,
    LabRole,
    Study,
)
from ptcoord.sheets.columns import Column

COEFFICIENTS = tuple(f"a{power}" for power in range(21))
FIELD_NAMES = {"from": "start", "to": "end"}  # where a record's field differs from its column

_LOOP, _RUN = Column("loop"), Column("run")
_MEASURAND = Column(
    "measurand",
    aliases=("analyte",),
    synonyms=(
        *("parameter", "determinand", "element", "compound", "property", "analyt"),
        *("nuclide", "radionuclide"),
    ),
)
_LAB = Column(
    "lab",
    aliases=("laboratory", "participant"),
    required=True,
    labels_rows=True,
    synonyms=(
        *(
            f"{word} {tail}"
            for word in ("lab", "laboratory", "participant")
            for tail in ("code", "id", "no", "number", "name", "i")
        ),
        *("labs", "laboratories", "participants", "institute", "NMI", "organisation"),
        *("organization", "labor", "laboratoire", "laboratorio", "teilnehmer"),
    ),
)
_POINT = Column(
    "point",
    "number",
    ("nominal", "nominal point"),
    required=True,
    reading=True,
    any_unit=True,
    synonyms=("nominal value", "set point", "test point", "calibration point", "level", "sample"),
)
_REPLICATE = Column(
    "replicate", aliases=("rep", "replicate no", "replicate number"), ordinal=True, labels_rows=True
)
_DATE = Column("date", "date", required=True)
_EXPANDED = ("expanded uncertainty",)
_STANDARD = (
    "reference value",
    "reference reading",
    "standard value",
    "standard reading",
    "ref value",
    "ref. value",
    "true value",
    "applied value",
)
_INDICATION = ("reading", "indicated", "indicated value", "UUT", "UUT reading", "DUT reading")
_U = Column("U", "number", _EXPANDED, positive=True, any_unit=True, help="Expanded uncertainty")
_K = Column(
    "k", "number", ("coverage factor",), unit="1", positive=True, help="Coverage factor; 2 if blank"
)
_DOF = Column(
    "dof",
    "number",
    ("degrees of freedom", "df", "ν"),
    synonyms=("νeff", "veff", "nu eff", "dof eff", "effective degrees of freedom"),
    positive=True,
    infinite=True,
    help="Degrees of freedom; infinite if blank",
)
_IN_PARENT = Column("", "number", any_unit=True, gives_amounts=True)
_PERIOD = (Column("from", "date", required=True), Column("to", "date", required=True))

INCLUDE = Column("include", "flag", ("included",))  # read beside the results, never written

TABLES: dict[str, tuple[Column, ...]] = {
    "labs": (
        replace(_LAB, labels_rows=False),
        Column("name"),
        Column("country"),
        Column("role", choices=get_args(LabRole)),
        Column("method"),
        Column("code"),
    ),
    "results": (
        _LOOP,
        _LAB,
        replace(_RUN, labels_rows=True),
        Column("date", "date", synonyms=("measurement date", "date of measurement", "datum")),
        _MEASURAND,
        _POINT,
        Column(
            "standard",
            "number",
            _STANDARD,
            reading=True,
            any_unit=True,
            aliases_beside=("indication", "resistance"),
            synonyms=("applied", "reference", "ref"),
            help="Your standard's value; blank if nominal",
        ),
        Column(
            "indication",
            "number",
            reading=True,
            any_unit=True,
            synonyms=_INDICATION,
            help="What the artefact showed",
        ),
        Column("value", "number", any_unit=True, limits=True, spreads=True),
        Column("resistance", "number", unit="Ω"),
        replace(_U, formula=True),
        _K,
        Column(
            "u",
            "number",
            ("standard uncertainty",),
            positive=True,
            any_unit=True,
            formula=True,
            help="Standard uncertainty, in place of U and k",
        ),
        _DOF,
        _REPLICATE,
    ),
    "homogeneity": (
        Column("study", choices=get_args(Study)),
        _MEASURAND,
        _POINT,
        Column("item", aliases=("bottle", "sample"), required=True, labels_rows=True),
        _REPLICATE,
        Column("value", "number", ("result",), required=True, any_unit=True, spreads=True),
    ),
    "schedule": (
        _LOOP,
        _LAB,
        Column("planned_arrival", "date"),
        Column("planned_dispatch", "date"),
        Column("received", "date"),
        Column("dispatched", "date"),
    ),
    "checks": (
        _LOOP,
        _LAB,
        _DATE,
        Column("stage", choices=get_args(CheckStage)),
        _MEASURAND,
        _POINT,
        Column("value", "number", required=True, any_unit=True),
        _U,
        _K,
        Column("baseline", "flag"),
    ),
    "incidents": (
        _LOOP,
        _DATE,
        Column("kind", required=True, choices=get_args(IncidentKind)),
        Column("description"),
    ),
    "budgets": (
        _LOOP,
        _LAB,
        _RUN,
        _MEASURAND,
        _POINT,
        Column("to_point", "number", reading=True),
        Column("component", required=True, labels_rows=True),
        Column("type", choices=("A", "B")),
        Column("value", "number", required=True, any_unit=True),
        Column("unit", aliases=("units",)),
        Column("distribution", choices=get_args(Distribution)),
        Column("divisor", "number", positive=True),
        Column("sensitivity", "number"),
        _DOF,
    ),
    "reference-functions": (
        _LOOP,
        _MEASURAND,
        *_PERIOD,
        *(Column(name, "number", required=name in ("a0", "a1")) for name in COEFFICIENTS),
    ),
    "reference-uncertainties": (
        _LOOP,
        _MEASURAND,
        *_PERIOD,
        _POINT,
        Column("U", "number", _EXPANDED, required=True, positive=True, any_unit=True),
        _K,
    ),
    "parent": (
        _MEASURAND,
        _POINT,
        replace(_LAB, labels_rows=False),
        Column("link", "flag"),
        replace(_IN_PARENT, name="deviation", aliases=("D",), required=True),
        replace(_IN_PARENT, name="u", required=True, positive=True),
        replace(_IN_PARENT, name="u_reference", aliases=("u_ref",), required=True),
        replace(_IN_PARENT, name="weight"),
        Column("correlation", "number", ("ρ", "rho"), unit="1"),
        replace(_IN_PARENT, name="U_deviation", positive=True),
        Column("source"),
    ),
    "decisions": (
        Column("action", required=True, choices=get_args(Action)),
        _LOOP,
        Column("lab", aliases=_LAB.aliases),
        _RUN,
        _MEASURAND,
        Column("point", "number", _POINT.aliases, reading=True),
        Column("from", "date"),
        Column("to", "date"),
        Column("reason", required=True),
        Column("withdrawn_by", choices=("laboratory", "coordinator")),
    ),
}


def lab_table_key(*parts: str) -> str:
    """The key of a table in results/, from its file's name and perhaps its worksheet's.

    A colon would end it where it stands before a question's key.
    """
    return "/".join(("results", *parts)).replace(":", " ")


def kind_of(key: str) -> str:
    """The name in TABLES of the table with this key.

    >>> kind_of("checks"), kind_of(lab_table_key("Lab A"))
    ('checks', 'results')
    """
    return key.partition("/")[0]
