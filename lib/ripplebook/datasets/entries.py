"""The entries of ``data/catalogue.toml``, which documents their fields."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from .. import _paths
from .._checks import one_of


@dataclass(frozen=True, kw_only=True)
class File:
    """A file of a dataset, and where to get it."""

    name: str
    file: str
    source: str
    urls: list[str | list[str]] = field(default_factory=list)
    sha256: str = ""
    zip_sha256: str = ""
    untried: bool = False
    columns: str = ""
    column_numbers: dict[str, Any] = field(default_factory=dict)
    works: str = ""


@dataclass(frozen=True, kw_only=True)
class Log(File):
    """The file of an action log, and the counts that it must have."""

    rows: int
    users: int
    cascades: bool = False


@dataclass(frozen=True, kw_only=True)
class Truth(File):
    """The file of a ground truth, and the counts that it must have. Without them, it must have its checksum."""

    format: str
    nodes: int | None = None
    communities: int | None = None


@dataclass(frozen=True, kw_only=True)
class Nodes(File):
    """A file that lists nodes, such as a published seed set, and how many nodes it must have."""

    nodes: int


@dataclass(frozen=True, kw_only=True)
class Entry(File):
    """A dataset: the file of its graph, and the other files that go with it."""

    title: str
    nodes: int
    edges: int
    directed: bool
    citation: str
    terms: str
    stand_in_for: str = ""
    drop_isolated: bool = False
    weighted: bool = False
    calls: bool = False
    actions: Log | None = None
    truth: Truth | None = None
    full_truth: Truth | None = None
    seeds: Nodes | None = None
    people: Nodes | None = None


#: The files that may go with a graph, by their field: the class of each, and what messages call it.
_COMPANIONS: dict[str, tuple[type[File], str]] = {
    "actions": (Log, "action log"),
    "truth": (Truth, "ground truth"),
    "full_truth": (Truth, "full ground truth"),
    "seeds": (Nodes, "seed set"),
    "people": (Nodes, "table of people"),
}


def _entry(name: str, fields: dict[str, Any]) -> Entry:
    """Return the entry for the table `name` of the catalogue, which has these `fields`."""
    for key, (kind, description) in _COMPANIONS.items():
        if key in fields:
            defaults = {"name": f"{name}'s {description}", "source": fields["source"]}
            fields[key] = kind(**(defaults | fields[key]))
    return Entry(name=name, **fields)


@cache
def read() -> dict[str, Entry]:
    """Return all entries by name."""
    tables = tomllib.loads((_paths.DATA / "catalogue.toml").read_text("utf-8"))
    return {name: _entry(name, fields) for name, fields in tables.items()}


def named(name: str) -> Entry:
    """Return the entry called `name`, in any letter case."""
    if isinstance(name, str):
        name = name.lower()
    return read()[one_of("dataset", name, read())]
