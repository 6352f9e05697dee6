"""A user's function may return scores, and may take the graph alone."""

import networkx as nx
import pandas as pd
import pytest

import ripplebook as rb

MODEL = rb.IC(rb.datasets.load("karate"), "wc")
DEGREES = dict(MODEL.graph.to_networkx().degree)


@pytest.mark.parametrize("k", [3, 34])
@pytest.mark.parametrize(
    "function",
    [
        lambda model, k, rng: DEGREES,
        lambda model, k, rng: pd.Series(DEGREES).sample(frac=1, random_state=0),
        lambda model, k, rng: pd.Series(DEGREES).sort_index().to_numpy(float) * 1e-12,
        lambda graph: nx.degree_centrality(graph.to_networkx()),
        lambda graph, scale=2, shift=0: {
            node: scale * degree for node, degree in dict(graph.to_networkx().degree).items()
        },
        lambda model, k=1, rng=None: rb.select(model, k, "degree"),
        lambda model, k, rng: dict.fromkeys(rb.select(model, k, "degree").seeds),
    ],
)
def test_each_form_gives_the_same_seeds(function, k):
    assert rb.select(MODEL, k, function).seeds == rb.select(MODEL, k, "degree").seeds


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (DEGREES | {0: float("nan")}, "node 0 has the score nan"),
        ({0: 1, 1: 2, 2: 3, 3: 4}, "no score for 30 of the 34 nodes"),
        (list(DEGREES.values()), "34 seeds.*or a dict of scores"),
        (pd.Series(range(33, -1, -1)), "34 seeds"),
    ],
)
def test_doubtful_scores_are_refused(result, message):
    with pytest.raises(rb.InputError, match=message):
        rb.select(MODEL, 3, lambda model, k, rng: result)
