"""OPIM-C against a plain version on the same sets, and against exact optima."""

import math
from collections import Counter
from itertools import combinations, count

import pytest

import ripplebook as rb
from ripplebook._engine.streams import key_for
from ripplebook.diffusion import rrsets
from tests.support.graphs import BOTH, random_model


def plain_opim(model, k, epsilon, delta):
    """Return the seeds, the sets drawn, and the share proved."""
    n = model.graph.n_nodes
    e = 1 - 1 / math.e
    root = e * math.log(6 / delta) ** 0.5 + (e * math.log(math.comb(n, k) * 6 / delta)) ** 0.5
    most = 2 * n * root**2 / (epsilon**2 * k)
    first = most * epsilon**2 * k / n
    a = math.log(3 * next(i for i in count(1) if first * 2 ** (i - 1) >= most) / delta)

    def drawn(key, size):
        sets = rrsets.sample(model, key, size)
        return [set(sets.items[start:end].tolist()) for start, end in zip(sets.starts, sets.starts[1:], strict=False)]

    key = key_for(0, "select")
    for size in (math.ceil(first) << i for i in count()):
        left, seeds, limit = drawn(key, size), [], math.inf
        for _ in range(k + 1):
            gains = Counter(node for nodes in left for node in nodes)
            limit = min(limit, size - len(left) + sum(gain for _, gain in gains.most_common(k)))
            seeds.append(max(range(n), key=lambda node: gains[node]))
            left = [nodes for nodes in left if seeds[-1] not in nodes]
        covered = sum(not nodes.isdisjoint(seeds[:k]) for nodes in drawn(key_for(int(key), "check"), size))
        lower = ((covered + 2 * a / 9) ** 0.5 - (a / 2) ** 0.5) ** 2 - a / 18
        share = lower / ((limit + a / 2) ** 0.5 + (a / 2) ** 0.5) ** 2
        if share >= e - epsilon:
            return seeds[:k], 2 * size, share


@BOTH
@pytest.mark.parametrize("epsilon", [0.3, 0.05])
def test_it_agrees_with_a_plain_version(Model, epsilon):
    model = Model(rb.datasets.load("karate"), "wc")
    seeds, sets, share = plain_opim(model, 3, epsilon, 0.01)
    found = rb.select(model, 3, "opim-c", epsilon=epsilon, delta=0.01)
    assert found.seeds == seeds
    assert found.info == {"sets": sets, "proved": pytest.approx(share)}


@BOTH
def test_what_it_proves_is_true(Model):
    for number in range(10):
        model = random_model(Model, number, n=7, m=11, most=0.7)
        found = rb.select(model, 2, "opim-c", number, epsilon=0.01, delta=0.001)
        best = max(rb.exact_spread(model, pair) for pair in combinations(range(7), 2))
        assert 1 - 1 / math.e - 0.01 <= found.info["proved"] <= rb.exact_spread(model, found.seeds) / best
