"""From a probability rule to one probability per arc."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, number, one_of
from ..graph import Array, Graph
from ..labels import locate
from ..randomness import Rng, key_for

RULES = ("wc", "trivalency", "weight")


def arc_name(graph: Graph, arc: int) -> str:
    tail, head = graph.labels[[graph._arcs.tails[arc], graph._arcs.heads[arc]]]
    return f"{tail!r} → {head!r}"


def per_arc(graph: Graph, rule: Any, rng: Rng) -> tuple[Array, str]:
    """Return the probabilities in the order of the graph's arcs, and the rule in words."""
    arcs = graph._arcs
    if isinstance(rule, Real):
        p = number("probability", rule, 0, 1)
        return np.full(graph.n_arcs, p), f"p = {p:g}"
    if not isinstance(rule, str):
        keyed = isinstance(rule, Mapping) or (isinstance(rule, pd.Series) and rule.index.nlevels == 2)
        values, words = (_from_mapping if keyed else _from_array)(graph, rule), "given probabilities"
    elif one_of("probability rule", rule, RULES) == "wc":
        return 1 / np.bincount(arcs.heads, minlength=graph.n_nodes)[arcs.heads], "1/in-degree"
    elif rule == "trivalency":
        generator = np.random.default_rng(key_for(rng, "trivalency"))
        return generator.choice([0.1, 0.01, 0.001], graph.n_arcs), "trivalency"
    elif graph.weights is None:
        raise InputError("rule 'weight', but the graph has no weights; use 'wc' or a number, or add weights")
    else:
        values, words = graph.weights[arcs.edge], "edge weights"
    return values, words


def _floats(values: Any) -> Array:
    try:
        return np.array(values, float)
    except (TypeError, ValueError):
        raise InputError(
            f"probabilities of type {type(values).__name__} are not all numbers; give one of "
            f"{', '.join(RULES)}, a number, an array or a mapping from arcs to numbers"
        ) from None


def _from_array(graph: Graph, given: Any) -> Array:
    values = _floats(given)
    if values.shape == (graph.n_arcs,):
        return values
    if values.shape == (graph.n_edges,):
        return np.asarray(values[graph._arcs.edge])
    wanted = f"{graph.n_edges} edges" + ("" if graph.directed else f" ({graph.n_arcs} arcs)")
    found = f"{len(values)} probabilities" if values.ndim == 1 else f"probabilities of shape {values.shape}"
    raise InputError(f"{found} for {wanted}; give one for each, in the order of graph.to_pandas()")


def _from_mapping(graph: Graph, given: Any) -> Array:
    arcs, n = graph._arcs, graph.n_nodes
    pairs = list(given.keys())
    for pair in pairs:
        if not (isinstance(pair, tuple) and len(pair) == 2):
            raise InputError(f"{pair!r} is no arc; key the probabilities by (source, target)")
    ends = np.array([[locate(graph.labels, node) for node in pair] for pair in pairs], np.int64).reshape(-1, 2)
    known = pd.Index(arcs.tails.astype(np.int64) * n + arcs.heads)
    found = known.get_indexer(ends[:, 0] * n + ends[:, 1])
    if (found < 0).any():
        raise InputError(f"the graph has no arc {pairs[found.argmin()]!r}; remove its probability")
    numbers = _floats([p for _, p in given.items()])
    source = np.full(graph.n_arcs, -1)
    if not graph.directed:  # an edge named one way only has that probability both ways
        source[known.get_indexer(ends[:, 1] * n + ends[:, 0])] = np.arange(len(pairs))
    source[found] = np.arange(len(pairs))
    if (source < 0).any():
        raise InputError(
            f"{(source < 0).sum()} of {graph.n_arcs} arcs have no probability, such as "
            f"{arc_name(graph, int(source.argmin()))}; give every arc one (0 is allowed)"
        )
    return np.asarray(numbers[source])
