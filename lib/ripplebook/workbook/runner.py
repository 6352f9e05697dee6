"""Running notebooks into a results folder."""

from __future__ import annotations

import json
import shutil
import time
import uuid
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from filelock import FileLock
from nbformat import NotebookNode

from .. import places
from ..errors import InputError, one_of
from . import layout, notebooks, provenance, report


@dataclass(frozen=True)
class Outcome:
    """`status` is "ok", "failed", or "refused" for bad input, which leaves earlier results as they were."""

    name: str
    status: str
    error: str = ""


def _require_ours(out: Path, profile: str, names: Sequence[str]) -> None:
    """Refuse a folder in which the run would overwrite anything but its own kind of results."""
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file; give --out a folder")
    records = layout.records(out)
    for name, record in records.items():
        if record["profile"] != profile:
            raise InputError(f"{out} holds {name} at the {record['profile']} profile; choose another --out")
    at_risk = [name for name in names if name not in records]
    if (out / layout.MANIFEST).exists():
        layout.read(out / layout.MANIFEST)
    elif not records:
        at_risk += report.FILES
    for name in at_risk:
        if (out / name).exists():
            raise InputError(f"{out / name} is not a result of ripplebook; move it away, or choose another --out")


def _publish(staging: Path, folder: Path, profile: str) -> None:
    """Swap a finished notebook's folder in, and rebuild the report around it."""
    old = staging.with_name(f"{staging.name}.old")
    with FileLock(folder.parent / ".lock"):
        if folder.exists():
            folder.rename(old)
        try:
            staging.rename(folder)
        except BaseException:
            if old.exists():
                old.rename(folder)
            raise
        shutil.rmtree(old, ignore_errors=True)
        report.write(folder.parent, profile)


def _run_one(name: str, notebook: NotebookNode, profile: str, values: Mapping[str, Any], out: Path) -> Outcome:
    staging = out / f".{name}.{uuid.uuid4().hex[:8]}"
    staging.mkdir(parents=True)
    try:
        started, clock, commit = datetime.now(UTC), time.monotonic(), provenance.commit()
        executed, error = notebooks.execute(name, notebook, values, staging)
        if error and error[0] == InputError.__name__:
            return Outcome(name, "refused", error[1])
        outcome = Outcome(name, "failed", ": ".join(filter(None, error))) if error else Outcome(name, "ok")
        path = staging / layout.RECORD
        record = {
            "format": layout.FORMAT,
            "title": notebooks.title(notebook, name),
            "profile": profile,
            "status": outcome.status,
            "error": outcome.error,
            "started": started.isoformat(timespec="seconds"),
            "seconds": round(time.monotonic() - clock, 1),
            "commit": commit,
            "packages": provenance.packages(),
            "machine": provenance.machine(),
            "parameters": dict(values),
        } | (json.loads(path.read_bytes()) if path.exists() else layout.empty_record())
        places.write(path, json.dumps(record, indent=1, ensure_ascii=False) + "\n")
        places.write(staging / layout.PAGE, report.notebook_page(name, executed, record))
        (staging / layout.PROGRESS).unlink(missing_ok=True)
        _publish(staging, out / name, profile)
        return outcome
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def run(names: Sequence[str], profile: str, values: Mapping[str, Any], out: Path) -> Iterator[Outcome]:
    """Check all input, then run the notebooks one by one. A failure does not stop the rest."""
    one_of("profile", profile, layout.PROFILES)
    chosen = {path.stem: notebooks.read(path) for path in notebooks.find(names)}
    known = {name: notebooks.parameters(notebook) for name, notebook in chosen.items()}
    if "profile" in values:
        raise InputError(f"profile is no parameter; write --profile {values['profile']}")
    for key in values:
        one_of("parameter", key, sorted({key for keys in known.values() for key in keys} - {"profile"}))
    _require_ours(out, profile, list(chosen))
    for name, notebook in chosen.items():
        own = {key: value for key, value in {"profile": profile, **values}.items() if key in known[name]}
        yield _run_one(name, notebook, profile, own, out.absolute())
