"""A study in a TOML file. Its keys are the arguments of `study`; ``docs/study.md`` lists them."""

from __future__ import annotations

import inspect
import tomllib
from pathlib import Path
from typing import Any

from .._checks import of_type, one_of
from ..errors import InputError
from ..io import decoding, opening
from .running import study

FORMAT = 1
_TABLES = ("graphs", "models", "methods")
_FOR_THE_COMMAND = ("jobs", "executor", "cache")  # where a study runs is no part of it
_KEYS = ["title", "format", *(name for name in inspect.signature(study).parameters if name not in _FOR_THE_COMMAND)]


def read(path: Path) -> dict[str, Any]:
    """Return the arguments for `study` in the file at `path`, and any `title`."""
    text = decoding.decode(opening.read_bytes(path))
    try:
        spec = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"this is not TOML ({error}); put text in straight quotes, and write paths with /") from None

    version = spec.pop("format", FORMAT)
    if version != FORMAT:
        raise InputError(f"format is {version!r}, and this ripplebook reads {FORMAT}; upgrade it")
    for key in spec:
        one_of("key", key, _KEYS)
    for table in _TABLES:
        entries = spec.get(table)
        for key in entries if isinstance(entries, dict) else []:
            if key in _KEYS:  # in TOML, all that follows a heading belongs to it
                raise InputError(
                    f"{table}.{key}: the key {key} stands below [{table}]; move it above the first heading"
                )
    for table in _TABLES:
        if table not in spec:
            raise InputError(f"the key {table} is missing; a study needs graphs, models and methods")
    of_type("title", spec.get("title", ""), str, "text in quotes")
    return spec
