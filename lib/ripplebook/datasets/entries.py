"""The entries of ``data/catalogue.toml``, which documents their fields."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass, field
from functools import cache

from .. import places
from ..errors import one_of


@dataclass(frozen=True)
class Entry:
    name: str
    title: str
    file: str
    nodes: int
    edges: int
    directed: bool
    source: str
    citation: str
    terms: str
    urls: list[str] = field(default_factory=list)
    sha256: str = ""
    stand_in_for: str = ""
    drop_isolated: bool = False


@cache
def read() -> dict[str, Entry]:
    tables = tomllib.loads((places.DATA / "catalogue.toml").read_text("utf-8"))
    return {name: Entry(name, **fields) for name, fields in tables.items()}


def named(name: str) -> Entry:
    return read()[one_of("dataset", name.lower() if isinstance(name, str) else name, read())]
