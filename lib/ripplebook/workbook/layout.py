"""The names and the version of what a results folder holds. ``docs/results.md`` describes the format."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from ..errors import InputError

FORMAT = 1
PROFILES = ("quick", "paper")
MANIFEST, RECORD, PAGE = "manifest.json", "record.json", "index.html"
README, CLAIMS, CASES = "README.md", "claims.csv", "claim-cases.csv"

#: How the runner tells a notebook's kernel where to write. A parameter would put the path on the page.
FOLDER_VARIABLE = "RIPPLEBOOK_NOTEBOOK_FOLDER"
#: And where to send its tasks: a number of local processes, or a scheduler's address.
JOBS_VARIABLE, SCHEDULER_VARIABLE = "RIPPLEBOOK_NOTEBOOK_JOBS", "RIPPLEBOOK_NOTEBOOK_SCHEDULER"
PROGRESS = ".progress"


class WriteError(OSError):
    """A notebook could not save a result, so its folder must not replace an earlier one."""


def empty_record() -> dict[str, Any]:
    return {
        "rng": None,
        "settings": {},
        "datasets": {},
        "figures": {},
        "tables": {},
        "claims": [],
        "cases": [],
    }


def read(path: Path) -> dict[str, Any]:
    """Return a manifest or a record, refusing one that this version might misread."""
    try:
        content: dict[str, Any] = json.loads(path.read_bytes())
        version = content["format"]
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged or not ripplebook's; move it away, or choose another --out") from None
    if version != FORMAT:
        raise InputError(f"{path} has format {version!r}, not {FORMAT}; upgrade ripplebook, or choose another --out")
    return content


def records(out: Path) -> dict[str, dict[str, Any]]:
    """Return the record of each notebook in a results folder, in order."""
    paths = sorted(out.glob(f"*/{RECORD}"))
    return {path.parent.name: read(path) for path in paths if not path.parent.name.startswith(".")}
