"""Reading a results folder back: its grades, verdicts and numbers, as the text that its CSV files hold."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .._checks import free_name
from ..errors import InputError
from . import claims, findings, layout

Row = dict[str, str]

_NUMBER = int | float | None
#: The shape of a record: the type of each field, a list of what its items are, or under ``...`` what all values are.
_RECORD = {
    **dict.fromkeys(["profile", "status", "error"], str),
    **dict.fromkeys(["packages", "machine", "parameters", "settings"], dict),
    **dict.fromkeys(["rng", "commit"], object),
    **{kind: {...: {"datasets": [str]}} for kind in layout.SAVED_KINDS},
    "seconds": _NUMBER,
    "datasets": {...: {"fingerprint": str}},
    "claims": [dict.fromkeys(claims.COLUMNS, str)],
    "cases": [
        dict.fromkeys(["id", "case", "reading", "measured", "verdict", "scope", "basis"], str)
        | dict.fromkeys(["value", "low", "high"], _NUMBER)
        | dict.fromkeys(["timed", *claims.CASE_FLAGS], bool)
        | {"datasets": list | None}
    ],
    "findings": [dict.fromkeys(findings.COLUMNS, object) | {"id": str, "readings": [{"name": str, "allowed": bool}]}],
}
#: Only a notebook with cells that rest on Infomap's random choices has this field.
_INFOMAP = {"draws": str, "files": [str], "claims": [str]}


@dataclass(frozen=True)
class Ledger:
    """A row for each claim, and one for each of their cases."""

    claims: list[Row]
    cases: list[Row]

    def only(self, ids: set[str]) -> Ledger:
        """Return the rows of the claims with these `ids`."""
        return Ledger(
            [row for row in self.claims if row["id"] in ids],
            [row for row in self.cases if row["id"] in ids],
        )


@dataclass(frozen=True)
class Stored:
    """One notebook's results."""

    record: layout.Record
    #: Its verdicts as its record has them. These cases also have the `claims.CASE_FLAGS`.
    recorded: Ledger
    #: The same verdicts as the folder's two ledger files have them, which somebody may have edited.
    filed: Ledger
    #: A row for each claim that has a kind, as its record has it.
    findings: list[Row]
    #: The numbers of its figures and tables, by a path such as "tables/fig4.csv".
    tables: dict[str, list[Row]]
    #: Those of the paths that were saved by a cell whose output changes with the clock.
    timed_files: set[str]

    def only(self, ids: set[str]) -> Stored:
        """Return the results of the claims with these `ids`, without any figure or table."""
        cases = [case for case in self.record["cases"] if case["id"] in ids]
        record = self.record | {"cases": cases}
        found = [row for row in self.findings if row["id"] in ids]
        recorded = self.recorded.only(ids)
        return replace(self, record=record, recorded=recorded, filed=self.filed.only(ids), findings=found, tables={})


def _distinct(header: list[str]) -> list[str]:
    """Number the repeats of a column's name: x, x #2, x #3."""
    names: list[str] = []
    for name in header:
        names.append(free_name(name, names))
    return names


def _parse(text: str) -> list[Row]:
    """Return the rows of CSV text. A row of the wrong length raises ValueError."""
    header, *rows = csv.reader(io.StringIO(text))
    names = _distinct(header)
    return [dict(zip(names, row, strict=True)) for row in rows if row]


def _read_csv(path: Path, required: Sequence[str] = ()) -> list[Row]:
    """Return the rows of a CSV file, which must have the `required` columns."""
    try:
        rows = _parse(path.read_text("utf-8-sig"))
    except (OSError, ValueError, csv.Error):
        raise InputError(f"{path} is missing or damaged; run its notebook again") from None
    if rows and not set(required) <= set(rows[0]):
        raise InputError(f"{path} lacks some of the columns {', '.join(required)}")
    return rows


def _has_shape(value: Any, shape: Any) -> bool:
    """Tell whether a `value` from a JSON file has a `shape`, written as in `_RECORD`."""
    if isinstance(shape, list):
        return isinstance(value, list) and all(_has_shape(item, shape[0]) for item in value)
    if not isinstance(shape, dict):
        return isinstance(value, shape)
    if not isinstance(value, dict):
        return False
    fields = dict.fromkeys(value, shape[...]) if ... in shape else shape
    return all(name in value and _has_shape(value[name], part) for name, part in fields.items())


def _read_notebook(folder: Path, record: layout.Record, filed: Ledger) -> Stored:
    """Return the results in a notebook's `folder`. `filed` is the ledger of all notebooks."""
    shape = {**_RECORD, "infomap": _INFOMAP} if record.get("infomap") else _RECORD
    if not _has_shape(record, shape):
        raise InputError(f"{folder / layout.RECORD} is damaged; run its notebook again")
    # Through CSV and back, so that both ledgers are text with the same rounding.
    recorded = Ledger(
        _parse(claims.as_ledger(record["claims"], claims.COLUMNS)),
        _parse(claims.as_ledger(record["cases"], claims.CASE_COLUMNS + claims.CASE_FLAGS)),
    )
    files = layout.saved_files(record)
    return Stored(
        record,
        recorded,
        filed.only({row["id"] for row in recorded.claims}),
        findings=_parse(claims.as_ledger(record["findings"], findings.COLUMNS)),
        tables={file: _read_csv(folder / file) for file in files if (folder / file).exists()},
        timed_files={file for file, about in files.items() if about.get("timed")},
    )


def filed_findings(out: Path) -> list[Row] | None:
    """Return the rows of the findings file in `out`, which somebody may have edited; None if we wrote none."""
    if not layout.has_findings_file(out):
        return None
    return _read_csv(out / layout.FINDINGS, findings.COLUMNS)


def read(out: Path) -> dict[str, Stored]:
    """Return the results of each notebook in the folder `out`."""
    if not (out / layout.MANIFEST).is_file():
        raise InputError(f"{out} is not a results folder; give one with a {layout.MANIFEST}, such as results/paper")
    records = layout.records(out)
    listed = layout.read_manifest(out).get("notebooks", {})
    if not isinstance(listed, dict):
        raise InputError(f"{out / layout.MANIFEST} is damaged; run any of its notebooks again")
    for name in listed:
        if name not in records:
            raise InputError(f"{out / name / layout.RECORD} is missing, though the manifest lists it")
    filed = Ledger(_read_csv(out / layout.CLAIMS, claims.COLUMNS), _read_csv(out / layout.CASES, claims.CASE_COLUMNS))
    return {name: _read_notebook(out / name, record, filed) for name, record in records.items()}
