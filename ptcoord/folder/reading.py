"""A comparison folder, read into plain inputs."""

import csv
import tempfile
import tomllib
import zipfile
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path
from typing import Any

import msgspec

from ptcoord.evaluation.inputs import ComparisonInputs
from ptcoord.problems import InputError

_TABLES = "labs results decisions schedule checks budgets".split()  # noqa: SIM905
_RENAMED = {"from": "start", "to": "end"}


def read_folder(path: Path, *, settings: Mapping[str, object] = {}) -> ComparisonInputs:
    if path.is_file():
        return read_upload(path.name, path.read_bytes())
    data = tomllib.loads((path / "comparison.toml").read_text(encoding="utf-8"))
    data["evaluation"] = {**data.get("evaluation", {}), **settings}
    for key in ("measurand", "artefact", "condition"):
        data[key + "s"] = data.pop(key, [])
    for name in (*_TABLES, "reference-functions", "reference-uncertainties"):
        data[name.replace("-", "_")] = _rows(path / f"{name}.csv")
    names = {condition["name"] for condition in data["conditions"]}
    for row in data["results"]:
        row["conditions"] = {name: row[name] for name in names if name in row}
    for row in data["reference_functions"]:
        row["coefficients"] = [row[f"a{i}"] for i in range(10) if f"a{i}" in row]
    try:
        return msgspec.convert(data, ComparisonInputs, strict=False)
    except msgspec.ValidationError as error:
        raise InputError(str(error)) from error


def read_upload(name: str, content: bytes) -> ComparisonInputs:
    with tempfile.TemporaryDirectory() as directory:
        zipfile.ZipFile(BytesIO(content)).extractall(directory)
        return read_folder(next(Path(directory).rglob("comparison.toml")).parent)


def _rows(path: Path) -> list[dict[str, Any]]:
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return [
            {_RENAMED.get(key, key): value for key, value in row.items() if value}
            for row in csv.DictReader(file)
        ]
