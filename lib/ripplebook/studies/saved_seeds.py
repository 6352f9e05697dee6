"""`read_seeds`: seeds that were computed elsewhere, as a method that can be compared with the others."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..diffusion import Model
from ..errors import InputError
from ..graph import Graph, labels
from ..io import opening
from . import seed_files


@dataclass(frozen=True)
class Lists:
    """The saved seeds for one graph, model and repeat. It is a method: a ``function(model, k, rng)``."""

    ordered: list[int]  #: positions, the best first, of which any k serve
    by_k: dict[int, list[int]]  #: or else a set of positions for each k
    scores: list[float]  #: those of the `ordered` nodes, if the file has them

    @property
    def _fingerprint(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()

    def has(self, k: int) -> bool:
        """Tell whether there are `k` seeds."""
        return k in self.by_k or k <= len(self.ordered)

    def __call__(self, model: Model, k: int, rng: Any) -> Any:
        if k in self.by_k:
            return set(model.graph.labels[self.by_k[k]])  # for a set, `compare` asks again at each k
        if len(self.scores) == model.graph.n_nodes:
            return dict(zip(model.graph.labels[self.ordered], self.scores, strict=True))
        return model.graph.labels[self.ordered[:k]].tolist()


class SavedSeeds:
    """The seeds in one or several files. `read_seeds` describes it."""

    def __init__(self, pattern: Path) -> None:
        self.files = seed_files.files_of(pattern)
        tables = []
        for file, keys in self.files.items():
            with opening.naming(file):
                tables.append(seed_files.with_numbers(seed_files.read(file).assign(**keys)))
        if len({tuple(table.columns) for table in tables}) > 1:
            raise InputError(f"the files {pattern} have different columns; save them all in one way")
        self.table = pd.concat(tables, ignore_index=True)
        if self.table.empty:
            raise InputError(f"{pattern} has no seeds; {seed_files.ADVICE}")
        self.path = pattern
        self.__name__ = next(part for part in [pattern.stem, *reversed(pattern.parts), "saved"] if "{" not in part)
        self._fingerprint = hashlib.sha256(self.table.to_csv().encode()).hexdigest()

    def names(self, key: str) -> list[Any]:
        """Return the graphs, models, methods or repeats that the file tells apart, by the `key` of their column."""
        return (
            sorted(self.table[key].unique().tolist(), key=None if key == "repeat" else str) if key in self.table else []
        )

    def lists(self, graph: Graph, wanted: dict[str, Sequence[Any]]) -> Lists:
        """Return the seeds on `graph` in the rows that are `wanted`: for each key, the first name that the file has."""
        rows = self.table
        for key, names in wanted.items():
            if key in rows:
                theirs = rows[key].map(_folded)
                name = next((name for name in map(_folded, names) if (theirs == name).any()), None)
                rows = rows[theirs == name]
        with opening.naming(self.path):
            return _lists(graph, rows)

    def __call__(self, model: Model, k: int, rng: Any) -> Any:
        wanted: dict[str, Sequence[Any]] = {"repeat": self.names("repeat")[:1]}
        for key, name in {"graph": model.graph.name, "model": model.kind, "method": self.__name__}.items():
            is_open = not name or key == "method"
            wanted[key] = self.names(key) if is_open and len(self.names(key)) == 1 else [name]
        lists = self.lists(model.graph, wanted)
        if not lists.has(k):
            raise InputError(
                f"{self.path} has no {k} seeds for the graph {model.graph.name!r} under {model.kind}; {self.contents()}"
            )
        return lists(model, k, rng)

    def contents(self) -> str:
        """Say what the file has seeds for."""
        named = [
            f"{key} {', '.join(map(str, self.names(key)))}" for key in ("graph", "model", "method") if key in self.table
        ]
        return f"it has {len(self.table):,} entries" + (f", for {'; '.join(named)}" if named else "")


def _folded(name: Any) -> str:
    """Return a `name` without what people type in different ways: letter case, and spaces around it."""
    return str(name).strip().casefold()


def _positions(graph: Graph, entries: Sequence[Any]) -> list[int]:
    """Return the positions of the nodes in the `entries`, each of which is a label or a list of labels."""
    seeds = []
    for entry in entries:
        is_list = labels.find(graph.labels, entry) is None and len(entries) == 1
        seeds += seed_files.split(entry) if is_list else [entry]
    try:
        positions = [labels.locate(graph.labels, seed) for seed in seeds]
    except InputError as error:
        raise InputError(f"{error}. In the file, {seed_files.ADVICE}") from None
    is_repeated = pd.Series(positions).duplicated()
    if is_repeated.any():
        raise InputError(
            f"the seed {seeds[is_repeated.argmax()]!r} is listed twice; if there are several lists, "
            "tell them apart by the columns graph, model, repeat or k"
        )
    return positions


def _lists(graph: Graph, rows: pd.DataFrame) -> Lists:
    """Return the seeds in the `rows` for one graph, model and repeat."""
    if "rank" in rows:
        rows = rows.sort_values("rank", kind="stable")
    elif "score" in rows:
        rows = rows.sort_values("score", ascending=False, kind="stable")
    if "k" not in rows:
        ordered = _positions(graph, rows["seed"].tolist())
        return Lists(ordered, {}, rows["score"].tolist() if "score" in rows and "rank" not in rows else [])

    by_k = {int(k): _positions(graph, own["seed"].tolist()) for k, own in rows.groupby("k")}
    k_is_the_place = list(by_k) == list(range(1, len(by_k) + 1)) and all(len(own) == 1 for own in by_k.values())
    if k_is_the_place:  # as from "ripplebook seeds --out"
        return Lists(_positions(graph, rows.sort_values("k")["seed"].tolist()), {}, [])
    for k, own in by_k.items():
        if len(own) != k:
            raise InputError(
                f"it has {len(own)} seeds for k = {k}; give {k}, or call the column rank if it orders them"
            )
    return Lists([], by_k, [])


def read_seeds(path: str | os.PathLike[str]) -> SavedSeeds:
    r"""Read seeds that another program chose, so that they can be scored like any method's.

    Parameters
    ----------
    path : str or path
        A list of labels with the best first: one a line, on one line, or in JSON or ``.npy``. Or a table (text,
        ``.xlsx`` or Parquet) with a column `seed` or `node`, ordered by its rows, by `rank`, or by `score` with the
        highest first. The columns `graph`, `model`, `repeat` and `k` tell several lists apart. So do gaps in the name
        of several files, as in ``"seeds/{graph}-{model}.txt"``.

    Returns
    -------
    function
        A method for `select`, `compare` or `study`. The first two find the list by the graph's name and the model's
        kind, and take the first repeat. The time that they show is that of looking the seeds up.

    Examples
    --------
    >>> import tempfile
    >>> import ripplebook as rb
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     written = Path(folder, "theirs.csv").write_text("node,score\n0,0.7\n5,0.1\n33,0.9\n")
    ...     theirs = read_seeds(Path(folder, "theirs.csv"))
    >>> rb.select(rb.IC(rb.datasets.load("karate"), "wc"), 2, theirs).seeds
    [33, 0]
    """
    with opening.naming(path) as pattern:
        pass
    return SavedSeeds(pattern)
