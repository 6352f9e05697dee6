"""Graphs and models for tests."""

from functools import cache

import numpy as np
import pytest
from hypothesis import strategies as st

import ripplebook as rb

TOY = [
    ("u", "a", 0.1), ("a", "v", 0.3), ("a", "b", 0.2), ("b", "v", 0.2), ("v", "c", 0.1),
    ("v", "d", 0.15), ("c", "f", 0.3), ("c", "e", 0.1), ("d", "e", 0.2),
]  # fmt: skip
BOTH = pytest.mark.parametrize("Model", [rb.IC, rb.LT])
numbers = st.integers(0, 2**32)


def skip_without(name):
    """Skip the test unless the dataset `name` is on this machine."""
    if rb.datasets.catalogue().loc[name, "where"] == "download":
        pytest.skip(f"needs the dataset {name}: set RIPPLEBOOK_DATA or run 'ripplebook data fetch {name}'")


@cache
def real(name):
    skip_without(name)
    return rb.datasets.load(name)


def random_model(Model, seed, n=6, m=9, acyclic=False, extremes=True, most=1.0):
    """Unequal probabilities; with `extremes`, some are exactly 0 or 1."""
    generator = np.random.default_rng(seed)
    order = generator.permutation(n).tolist()
    pairs = [(order[u], order[v]) for u in range(n) for v in range(n) if (u < v if acyclic else u != v)]
    chosen = [pairs[i] for i in generator.permutation(len(pairs))[:m]]
    p = generator.random(len(chosen)) * most
    if extremes:
        p = np.where(generator.random(len(p)) < 0.2, p.round(), p)
    graph = rb.Graph.from_edges([(u, v, w) for (u, v), w in zip(chosen, p, strict=True)], nodes=range(n))
    return Model(graph, "weight", **({"normalize": True} if Model is rb.LT else {}))
