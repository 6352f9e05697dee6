"""Changing a results folder, so that it stays whole if a write fails, a run is killed, or two runs meet.

A notebook writes to "new" in a hidden folder. Only when all of it and the new top files are on disk are they renamed
into place, and what they replace is moved aside to "old". A run locks its hidden folder; one that nobody locks was
left by a killed run. The results folder has a lock too, which is held while anything in it is renamed.

Only the files that a record lists are ever removed. Any other in a notebook's folder is copied into the new one first.
"""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

from filelock import FileLock, Timeout

from .. import _paths
from ..errors import InputError
from . import layout, report

_HIDDEN_PREFIX = ".running-"
_LOCK = ".lock"


def _hidden_folders(out: Path) -> list[Path]:
    return list(out.glob(f"{_HIDDEN_PREFIX}*"))


def _require_ours(out: Path, profile: str, names: Sequence[str]) -> None:
    """Refuse the folder `out` if results of the notebooks `names` would overwrite anything of another kind."""
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file; give --out a folder")
    records = layout.records(out)
    for name, record in records.items():
        if record["profile"] != profile:
            raise InputError(f"{out} holds {name} at the {record['profile']} profile; choose another --out")
    at_risk = [name for name in names if name not in records]
    if (out / layout.MANIFEST).exists():
        layout.read_manifest(out)  # refuses another program's, or a later version's
    elif not records:
        at_risk += report.FILES
    for name in at_risk:
        if (out / name).exists():
            raise InputError(f"{out / name} is not a result of ripplebook; move it away, or choose another --out")


def _require_apart(out: Path, names: Sequence[str], inputs: Sequence[str | Path]) -> None:
    """Refuse to run the notebooks `names` into `out` if that would replace one of their `inputs`."""
    replaced = [out / file for file in report.FILES]
    if layout.has_findings_file(out):
        replaced.append(out / layout.FINDINGS)
    for name, record in layout.records(out).items():
        if name in names:
            replaced += [out / name / file for file in record["files"]]
    for path in replaced:
        if _paths.is_among(path, inputs):
            raise InputError(f"{path} is an input, and this run would replace it; copy it, or choose another --out")


def check(out: Path, profile: str, names: Sequence[str], inputs: Sequence[str | Path] = ()) -> None:
    """Refuse `out` if the notebooks `names` would replace their `inputs`, or other than `profile` results."""
    # Another run may be renaming. If there is none, take no lock, which would leave a file in a stranger's folder.
    lock = FileLock(out / _LOCK) if _hidden_folders(out) else nullcontext()
    with lock:
        _require_ours(out, profile, names)
        _require_apart(out, names, inputs)


def _is_abandoned(hidden: Path) -> bool:
    """Tell whether no run holds the lock of a `hidden` folder."""
    try:
        with FileLock(hidden / _LOCK, timeout=0):
            return True
    except Timeout:
        return False


def _clear(hidden: Path) -> None:
    """Remove a `hidden` folder, after putting back whatever was moved aside and not replaced."""
    for aside in hidden.glob("old/*"):
        place = hidden.parent / aside.name
        if not place.exists():
            aside.rename(place)
    shutil.rmtree(hidden, ignore_errors=True)


@contextmanager
def staging(out: Path, name: str) -> Iterator[Path]:
    """Yield an empty folder for the notebook `name`, which `publish` can move into `out`."""
    out.mkdir(parents=True, exist_ok=True)
    with FileLock(out / _LOCK):
        for other in _hidden_folders(out):
            if _is_abandoned(other):
                _clear(other)
        hidden = Path(tempfile.mkdtemp(prefix=_HIDDEN_PREFIX, dir=out))
        lock = FileLock(hidden / _LOCK)
        lock.acquire()
    try:
        folder = hidden / "new" / name
        folder.mkdir(parents=True)
        yield folder
    finally:
        with FileLock(out / _LOCK):
            lock.release()
            _clear(hidden)


def _rename_all_or_none(moves: list[tuple[Path, Path]]) -> None:
    """Rename each source to its target. After any failure or Ctrl-C, undo the `moves` that were made."""
    try:
        for source, target in moves:
            source.rename(target)
    except BaseException:
        for source, target in reversed(moves):
            if target.exists() and not source.exists():
                target.rename(source)
        raise


def replace_files(out: Path, files: Mapping[str, str | bytes], earlier: Callable[[], list[str]]) -> None:
    """Swap the `files`, given by their paths within `out`, for those that `earlier` lists under the folder's lock.

    No other file is touched. The record that lists the files must be the last of the old and the first of the new.
    Even a killed run then leaves no file of ours that its record does not list.
    """
    with staging(out, "files") as new:
        for name, content in files.items():
            _paths.write(new / name, content)
        with FileLock(out / _LOCK):
            moves_aside = [(out / name, new.with_name(str(number))) for number, name in enumerate(earlier())]
            for name in files:
                (out / name).parent.mkdir(exist_ok=True)
            _rename_all_or_none(moves_aside + [(new / name, out / name) for name in files])


def _keep_users_files(earlier: Path, ours: Sequence[str], folder: Path) -> None:
    """Copy all but `ours` from a notebook's `earlier` folder into its new `folder`."""
    for file in sorted(layout.files_in(earlier) - set(ours)):
        copy = folder / file
        if copy.exists():
            raise InputError(f"{earlier / file} is not a result of ripplebook; move it away, or choose another --out")
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(earlier / file, copy, follow_symlinks=False)


def publish(folder: Path, profile: str) -> None:
    """Swap in a finished notebook's `folder` from `staging`, and the report around it."""
    new = folder.parent
    hidden = new.parent
    old = hidden / "old"
    out = hidden.parent
    with FileLock(out / _LOCK):
        _require_ours(out, profile, [folder.name])
        records = layout.records(out)
        if folder.name in records:
            _keep_users_files(out / folder.name, records[folder.name]["files"], folder)
        records[folder.name] = layout.read_record(folder)
        files = report.render(records, profile, spared=report.users_files(out))
        for name, content in files.items():
            _paths.write(new / name, content)

        old.mkdir()
        names = [folder.name, *files]
        moves_aside = [(out / name, old / name) for name in names if (out / name).exists()]
        moves_in = [(new / name, out / name) for name in names]
        _rename_all_or_none(moves_aside + moves_in)
