"""The task cache: the result of a call, stored under everything that could change it.

`keys` describes the call, `encoding` turns its result into JSON and back, and `dispatch` knows the workers.
"""

from __future__ import annotations

import hashlib
import json
import sys
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

from ... import _paths, workers
from ..._engine import code_version
from .. import provenance
from .dispatch import conditions
from .encoding import decode, encode
from .keys import describe

T = TypeVar("T")
FORMAT = 1


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _entry_path(call: list[Any], on: workers.Workers | None) -> Path:
    """Return the file for a `call`: its function and arguments. The key holds where it runs: times are results."""
    environment = [FORMAT, code_version.LOADED, provenance.packages(), conditions(on)]
    key = _checksum(json.dumps([environment, describe(call)]))
    return _paths.cache("tasks") / f"{key[:40]}.json"


def _store(path: Path, result_json: str) -> None:
    """Write an entry with its checksum. A cache that cannot be written costs only time, so that is no error."""
    try:
        _paths.write(path, f'{{"format": {FORMAT}, "sha256": "{_checksum(result_json)}", "result": {result_json}}}')
    except OSError as error:
        warnings.warn(f"a result was not cached ({error.strerror}); set RIPPLEBOOK_CACHE", stacklevel=3)


@lru_cache(maxsize=1)
def _source_is_as_loaded(_modules_imported: int) -> bool:
    """Read the source again, but only after another import: a study has thousands of quick tasks."""
    return code_version.digest() == code_version.LOADED


def _is_one_version(on: workers.Workers | None) -> bool:
    """Tell whether a task ran on the code that its key names. After an edit, a late import mixes new code with old."""
    if on:  # we cannot see what a worker imports
        return code_version.digest() == code_version.LOADED
    return _source_is_as_loaded(len(sys.modules))


def cached(
    function: Callable[..., T],
    args: tuple[Any, ...],
    kwargs: Mapping[str, Any],
    keep: Callable[[T], bool] | None = None,
    on: workers.Workers | None = None,
) -> T:
    """Return ``function(*args, **kwargs)``, from the cache if it is there and whole.

    Otherwise the call is made here, or `on` workers. One that raises, or whose result `keep` rejects, is not stored.
    """
    path = _entry_path([function, args, dict(sorted(kwargs.items()))], on)
    with suppress(OSError, ValueError, KeyError, TypeError):  # the entry is absent or damaged
        entry = json.loads(path.read_bytes())
        if entry["sha256"] == _checksum(json.dumps(entry["result"])):
            return cast(T, decode(entry["result"]))

    call = partial(function, *args, **kwargs)
    result = on.submit(call).result() if on else call()
    result_json = json.dumps(encode(result))
    worth_keeping = keep is None or keep(result)
    if worth_keeping and _is_one_version(on):
        _store(path, result_json)
    return cast(T, decode(json.loads(result_json)))  # exactly what a later run will get
