"""Typical cascades of nodes and of seed sets."""

from __future__ import annotations

import time
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from .. import memory, running
from ..diffusion.models import Model, require_model
from ..diffusion.rrsets import Lists
from ..errors import InputError, one_of, whole
from ..graph import Array
from ..randomness import Rng, key_for, seed_of
from . import medians, members, sample
from .members import Members, Packed
from .sample import Sample

_RULES = {"sweep": medians.SWEEP, "majority": medians.MAJORITY}
_PILOT_WORLDS = 8
# Sources share a pass over the worlds. Large batches reuse the processor's cache; these bound memory.
_BATCH_ENTRIES, _BATCH_CELLS = 1 << 24, 1 << 22


@dataclass(frozen=True)
class Sphere:
    """A typical cascade. `cost` is its mean Jaccard distance to the cascades, and `csi` is 1 − cost."""

    size: int
    cost: float
    csi: float
    members: Members
    stderr: float


def singles(positions: Array) -> Lists:
    return Lists(np.arange(len(positions) + 1), positions.astype(np.uint32))


def _some(sources: Lists, first: int, last: int) -> Lists:
    return Lists(sources.starts[first : last + 1], sources.items)


class _Worker:
    """One thread's buffers."""

    def __init__(self, worlds: Sample) -> None:
        self.count, self.n = worlds.side.shape
        self.worlds, self.reader, self.space = worlds, sample.Reader(worlds), medians.scratch(self.n, self.count)

    def summarise(
        self, sources: Lists, expected: int, rule: int, given: tuple[Packed, int] | None
    ) -> tuple[Array, Packed]:
        found, width = self.reader.read(sources, self.count, expected), len(sources.starts) - 1
        longest = int(np.diff(found.ends.sum(axis=0)).max())
        if len(self.space.entries) < longest:
            entries, entry_world = np.empty((2, 2 * longest), np.uint32)
            self.space = self.space._replace(entries=entries, entry_world=entry_world)
        room = np.empty(0 if given else width * members.bitmap_words(self.n), np.uint32)
        sets, first = given or (Packed(np.empty(width, np.int64), np.zeros(width + 1, np.int64), room), 0)
        numbers = np.empty((width, len(medians.NUMBERS)))
        medians.summarise(self.worlds, found, rule, sets, first, numbers, self.space, running.signal())
        running.check()
        return numbers, sets if given else sets._replace(words=room[: sets.starts[-1]].copy())


def _summarise(worlds: Sample, sources: Lists, rule: int, given: Packed | None = None) -> tuple[Array, Packed]:
    """Return `medians.NUMBERS` and the set of every source. Batches change no result."""
    (count, n), total = worlds.side.shape, len(sources.starts) - 1
    pilot = sample.Reader(worlds).read(sources, min(count, _PILOT_WORLDS), 4 * _PILOT_WORLDS * total)
    expected = np.diff(pilot.ends).mean(axis=0) * count
    del pilot
    load = np.maximum(expected / _BATCH_ENTRIES, max(count, members.bitmap_words(n) / 4) / _BATCH_CELLS)
    bounds = [0, *(np.flatnonzero(np.diff(np.floor(np.cumsum(load)))) + 1).tolist(), total]

    account = memory.Account(f"the spheres of {total:,} nodes", "choose fewer nodes")

    def work(batch: int, _: int, worker: _Worker) -> tuple[Array, Packed]:
        first, last = bounds[batch : batch + 2]
        some, room = _some(sources, first, last), int(expected[first:last].sum())
        numbers, sets = worker.summarise(some, room, rule, given and (given, first))
        account.add(0 if given else 2 * sets.words.nbytes)
        return numbers, sets

    numbers, parts = zip(*running.in_chunks(work, len(bounds) - 1, lambda: _Worker(worlds), 1), strict=True)
    if given is None:
        starts = np.cumsum(np.concatenate([[0], *(np.diff(part.starts) for part in parts)]))
        given = Packed(np.concatenate([p.sizes for p in parts]), starts, np.concatenate([p.words for p in parts]))
    return np.concatenate(numbers), given


def find_spheres(model: Model, sources: Lists, worlds: int, median: str, key: np.uint64) -> tuple[Array, Packed]:
    rule, worlds = _RULES[one_of("median", median, _RULES)], whole("worlds", worlds)
    return _summarise(sample.draw(model, worlds, key), sources, rule)


def describe(
    model: Model, sources: Lists, worlds: int, rng: Rng, median: str, fresh: int | bool, threads: int | None = None
) -> pd.DataFrame:
    """Return a row for each source: size, members, csi and `medians.NUMBERS`."""
    seed = seed_of(rng)
    fresh_worlds = whole("worlds", worlds) if fresh is True else whole("fresh", fresh or 0, 0)

    def work() -> tuple[Array, Packed]:
        numbers, sets = find_spheres(model, sources, worlds, median, key_for(seed, "spheres"))
        if fresh_worlds:
            others = sample.draw(model, fresh_worlds, key_for(seed, "spheres/fresh"))
            numbers[:, :2] = _summarise(others, sources, medians.GIVEN, sets)[0][:, :2]
        return numbers, sets

    numbers, sets = running.supervise(work, threads)
    table = pd.DataFrame(numbers, columns=medians.NUMBERS).astype({"banded": bool})
    spheres = np.fromiter((Members(model.graph.labels, sets, j) for j in range(len(table))), object)
    return table.assign(size=sets.sizes, csi=1 - table["cost"], members=spheres)


def of_nodes(model: Model, nodes: Any = None, **options: Any) -> pd.DataFrame:
    """`describe` for single nodes, indexed by label."""
    positions = np.arange(model.graph.n_nodes) if nodes is None else model.graph._positions(nodes)
    if not len(positions):
        raise InputError("nodes is empty; give at least one label, or None for all")
    return describe(model, singles(positions), **options).set_axis(model.graph.labels[positions].rename("node"))


def of_seed_sets(model: Model, seed_sets: Sequence[Iterable[Hashable]], **options: Any) -> pd.DataFrame:
    """`describe` for several seed sets, on the same worlds."""
    lists = [model.graph._positions(seeds) for seeds in seed_sets]
    if not lists or not all(map(len, lists)):
        raise InputError("seeds is empty; give at least one label")
    return describe(model, Lists(np.cumsum([0, *map(len, lists)]), np.concatenate(lists)), **options)


def seconds_per_node(model: Model, nodes: Iterable[Hashable], worlds: int, rng: Rng) -> list[float]:
    """Time each node on its own, the worlds being laid out already: searches, sweep median and cost."""
    sources = singles(model.graph._positions(nodes))
    worker, times = _Worker(sample.draw(model, worlds, key_for(rng, "spheres"))), []
    for first, last in [(0, 1), *pairwise(range(len(sources.starts)))]:  # the first once more, to compile
        start = time.perf_counter()
        worker.summarise(_some(sources, first, last), worlds, medians.SWEEP, None)
        times.append(time.perf_counter() - start)
    return times[1:]


def typical_cascades(
    model: Model,
    worlds: int = 1000,
    rng: Rng = 0,
    *,
    nodes: Iterable[Hashable] | None = None,
    median: str = "sweep",
    fresh: int | bool = False,
    threads: int | None = None,
) -> pd.DataFrame:
    """Return each node's sphere of influence: the set closest, in Jaccard distance, to its cascades.

    After Mehmood, Bonchi and García-Soriano (SIGMOD 2016). A cascade includes its source.

    Parameters
    ----------
    model : IC or LT
    worlds : int
        How many cascades to sample from each node.
    rng : int, numpy.random.Generator or None
    nodes : iterable of labels, optional
        All by default. A node's row does not depend on which others are asked for.
    median : {"sweep", "majority"}
        "majority" takes the nodes in at least half of the cascades. "sweep" sorts those in at
        least a tenth by frequency and takes the prefix of least cost, which is never worse on
        the sample. With over 1,000 of them it tries 16 frequencies only, a half among them;
        ``attrs["banded"]`` counts those nodes.
    fresh : bool or int
        Measure the cost on as many new worlds, or on this number of them. On its own sample a
        sphere looks slightly too good.
    threads : int, optional

    Returns
    -------
    pandas.DataFrame
        By label: `size`, `cost` (the mean Jaccard distance), `csi` (1 − cost), `members` (a
        read-only set of labels) and `stderr` (of the cost). A node that reaches nobody has CSI 1.

    Examples
    --------
    >>> import ripplebook as rb
    >>> model = rb.IC(rb.Graph.from_edges([("a", "b", 0.9), ("a", "c", 0.1)]), "weight")
    >>> rb.typical_cascades(model).members["a"]
    {'a', 'b'}
    """
    require_model(model)
    table = of_nodes(model, nodes, worlds=worlds, rng=rng, median=median, fresh=fresh, threads=threads)
    table.attrs = {"median": median, "worlds": int(worlds), "banded": int(table["banded"].sum())}
    return table[["size", "cost", "csi", "members", "stderr"]]


def typical_cascade(
    model: Model,
    seeds: Iterable[Hashable],
    worlds: int = 1000,
    rng: Rng = 0,
    *,
    median: str = "sweep",
    fresh: int | bool = False,
    threads: int | None = None,
) -> Sphere:
    """Return the typical cascade of a whole seed set. The options are those of `typical_cascades`."""
    require_model(model)
    row = of_seed_sets(model, [seeds], worlds=worlds, rng=rng, median=median, fresh=fresh, threads=threads).iloc[0]
    return Sphere(int(row["size"]), float(row["cost"]), float(row["csi"]), row["members"], float(row["stderr"]))
