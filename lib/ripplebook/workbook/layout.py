"""The names and the versions of what a results folder holds. ``docs/results.md`` describes the format.

Each notebook has a subfolder with a *record*, which says what ran and what it found. The files at the top,
the *manifest* among them, are made from the records.
"""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError
from . import format1

Record = dict[str, Any]

MANIFEST_FORMAT = 1
RECORD_FORMAT = 3
PROFILES = ("quick", "paper")

MANIFEST = "manifest.json"
README = "README.md"
CLAIMS = "claims.csv"
CASES = "claim-cases.csv"
FINDINGS = "findings.csv"
#: The field of the manifest which says that the folder's `FINDINGS` is ours.
HAS_FINDINGS = "wrote_findings"
RECORD = "record.json"
PAGE = "index.html"
#: While a notebook runs, this file says what it is doing.
PROGRESS = ".progress"
#: The parts of a record, and the folders beside it, whose entries each have their numbers in a CSV file.
SAVED_KINDS = ("figures", "tables")

#: How the runner tells a notebook's kernel where to write. A parameter would put the path on the page.
FOLDER_VARIABLE = "RIPPLEBOOK_NOTEBOOK_FOLDER"
#: And where to send its tasks: a number of local processes, or a scheduler's address.
JOBS_VARIABLE = "RIPPLEBOOK_NOTEBOOK_JOBS"
SCHEDULER_VARIABLE = "RIPPLEBOOK_NOTEBOOK_SCHEDULER"

#: The fields that format 3 added to a case, as they are in one of an earlier format.
_UNGRADED_CASE = {"published": "", "unit": "", "limit": "", "least": None, "most": None, "proof": "", "proxy": ""}


class WriteError(OSError):
    """A notebook could not save a result, so its folder must not replace an earlier one."""


def empty_record() -> Record:
    """Return the part of a record that the notebook fills in. The runner adds the rest."""
    return {
        "rng": None,
        "settings": {},
        "datasets": {},
        "figures": {},
        "tables": {},
        "claims": [],
        "cases": [],
        "findings": [],
    }


def is_under_runner() -> bool:
    """Tell whether the runner started this kernel, so that nobody is watching it."""
    return FOLDER_VARIABLE in os.environ


def saved_files(record: Record) -> dict[str, dict[str, Any]]:
    """Return the record's entry for each figure and table, by the path of its numbers, such as "tables/fig4.csv"."""
    return {f"{kind}/{name}.csv": about for kind in SAVED_KINDS for name, about in record[kind].items()}


def files_in(folder: Path) -> set[str]:
    """Return the files and links anywhere in `folder`, by paths such as "tables/fig4.csv"."""
    found = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return {path.relative_to(folder).as_posix() for path in found}


def chosen_datasets(record: Record) -> set[str]:
    """Return the datasets that the setting "datasets" chose. A notebook may have others, which it always uses."""
    chosen = record.get("settings", {}).get("datasets")
    return {str(name).lower() for name in chosen} if isinstance(chosen, list) else set()


def damaged(path: Path) -> InputError:
    """Return the refusal of a file of ours that cannot be read."""
    return InputError(f"{path} is damaged or not ripplebook's; move it away, or choose another --out")


def read_versioned(path: Path, formats: Sequence[int]) -> dict[str, Any]:
    """Return the content of a JSON file, unless it has none of the known `formats` and might be misread."""
    try:
        content: dict[str, Any] = json.loads(path.read_bytes())
        version = content["format"]
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        raise damaged(path) from None
    if version not in formats:
        known = " or ".join(map(str, formats))
        raise InputError(f"{path} has format {version!r}, not {known}; upgrade ripplebook, or choose another --out")
    return content


def read_manifest(out: Path) -> dict[str, Any]:
    """Return the manifest of the results folder `out`."""
    return read_versioned(out / MANIFEST, [MANIFEST_FORMAT])


def has_findings_file(out: Path) -> bool:
    """Tell whether we wrote `FINDINGS` into the folder `out`. Any other file of that name is somebody's own."""
    return (out / MANIFEST).exists() and bool(read_manifest(out).get(HAS_FINDINGS))


def _add_fields(record: Record, folder: Path) -> None:
    """Give a `record` of an earlier format, from a notebook's `folder`, the fields that it lacks."""
    if record["format"] == 1:
        page = folder / PAGE
        html = page.read_text("utf-8", "replace") if page.exists() else ""
        format1.add_fields(record, html, chosen_datasets(record))
    record.setdefault("findings", [])
    record["cases"] = [_UNGRADED_CASE | case for case in record["cases"]]


def read_record(folder: Path) -> Record:
    """Return the record in a notebook's `folder`, with today's fields whatever its format."""
    record = read_versioned(folder / RECORD, [1, 2, RECORD_FORMAT])
    if record["format"] != RECORD_FORMAT:
        try:
            _add_fields(record, folder)
        except (KeyError, TypeError, AttributeError):
            raise damaged(folder / RECORD) from None
    return record


def records(out: Path) -> dict[str, Record]:
    """Return the record of each notebook in the results folder `out`, in order."""
    folders = [path.parent for path in sorted(out.glob(f"*/{RECORD}"))]
    return {folder.name: read_record(folder) for folder in folders if not folder.name.startswith(".")}
