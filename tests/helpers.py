"""Graphs for tests, and slow, plain versions of the definitions to compare the kernels with."""

import hashlib
import math
from collections import Counter
from functools import cache
from itertools import product

import networkx as nx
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


@cache
def real(name):
    if rb.datasets.catalogue().loc[name, "where"] == "download":
        pytest.skip(f"needs the dataset {name}: set RIPPLEBOOK_DATA or run 'ripplebook data fetch {name}'")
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


def arcs_of(model):
    return list(model.to_pandas().itertuples(index=False, name=None))


def reach(live, seeds):
    graph = nx.DiGraph(live)
    graph.add_nodes_from(seeds)
    return frozenset(seeds).union(*(nx.descendants(graph, seed) for seed in seeds))


def all_worlds(model):
    """Yield every world's live arcs and probability."""
    arcs = arcs_of(model)
    if model.kind == "IC":
        choices = [[((u, v), p), (None, 1 - p)] for u, v, p in arcs]
    else:
        into = [[((u, v), p) for u, v, p in arcs if v == node] for node in model.graph.labels]
        choices = [[*options, (None, 1 - sum(p for _, p in options))] for options in into]
    for world in product(*choices):
        if (chance := math.prod(p for _, p in world)) > 0:
            yield [arc for arc, _ in world if arc], chance


def cascade_distribution(model, seeds):
    chances = Counter()
    for live, chance in all_worlds(model):
        chances[reach(live, seeds)] += chance
    return chances


def enumerated_spread(model, seeds):
    return sum(len(nodes) * chance for nodes, chance in cascade_distribution(model, seeds).items())


def draw(key, index):
    state = (key + index * 0x2D358DCCAA6C78A5) % 2**64
    high, low = divmod(state * (state ^ 0x8BB84B93962EACC9), 2**64)
    return high ^ low


def key_of(rng, purpose):
    return int.from_bytes(hashlib.sha256(f"{rng}/{purpose}".encode()).digest()[:8], "little")


def live_arcs(model, key, run, gaps=True):
    """The live arcs of world `run`, from the same coins as the kernels but none of their code."""
    world, arcs = draw(draw(key, run), 0), arcs_of(model)
    position = {label: i for i, label in enumerate(model.graph.labels)}
    if model.kind == "LT":
        live, used = [], Counter()
        for u, v, p in arcs:
            if used[v] <= (draw(world, position[v]) >> 33) / 2**31 < used[v] + p:
                live.append((u, v))
            used[v] += p
        return live
    if gaps and len({p for *_, p in arcs}) == 1 and 0 < arcs[0][2] <= 0.2:
        live = []
        for node in position:
            own = [i for i, arc in enumerate(arcs) if arc[0] == node]
            while own:
                own = own[int(math.log(((draw(world, own[0]) >> 11) + 1) / 2**53) / math.log1p(-arcs[0][2])) :]
                live += [arcs[i][:2] for i in own[:1]]
                own = own[1:]
        return live
    return [(u, v) for i, (u, v, p) in enumerate(arcs) if (draw(world, i) >> 33) / 2**31 < p]


def plain_greedy(labels, k, gain):
    """k times the label of highest ``gain(x, seeds)``; ties to the lowest."""
    seeds = []
    for _ in range(k):
        gains = {x: gain(x, seeds) for x in labels if x not in seeds}
        seeds.append(min(x for x in gains if gains[x] >= max(gains.values()) - 1e-9))
    return seeds


def exact_greedy(model, k):
    return plain_greedy(model.graph.labels, k, lambda x, seeds: rb.exact_spread(model, [*seeds, x]))
