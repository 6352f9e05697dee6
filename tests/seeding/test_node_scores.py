"""Ranking all nodes, and judging a ranking by Kendall's τ."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import ripplebook as rb
from ripplebook.seeding import judge_rankings, node_spreads, ranking, registry

KARATE = rb.datasets.load("karate")
PATH = rb.Graph.from_edges([("a", "b"), ("b", "c")])
SCORING = [name for name, method in registry.METHODS.items() if method.score]


@pytest.mark.parametrize("method", SCORING)
def test_select_takes_the_first_of_the_ranking(method):
    model = rb.SIR(KARATE, "wc")
    scores = rb.rank(model, method.upper(), rng=3)
    assert scores.name == method
    assert scores.is_monotonic_decreasing
    assert scores.index.tolist() == rb.select(model, 34, method, rng=3).seeds
    assert f'"{method}"' in rb.rank.__doc__


def test_pagerank_reads_the_probabilities_of_a_model_and_takes_options():
    model = rb.IC(KARATE, "trivalency")
    votes = nx.from_pandas_edgelist(model.to_pandas(), "target", "source", "probability", nx.DiGraph)
    expected = nx.pagerank(votes, 0.5, weight="probability", tol=1e-12)
    assert rb.rank(model, "pagerank", damping=0.5).to_dict() == pytest.approx(expected)


def test_a_users_function_in_each_form(tmp_path):
    (tmp_path / "mine.py").write_text("def score(graph, top='b'):\n    return {v: v == top for v in graph.labels}")
    assert rb.rank(PATH, f"{tmp_path}/mine.py:score", top="c").index.tolist() == ["c", "a", "b"]
    tiny = pd.Series({"c": 1e-20, "a": -math.inf, "b": 2e-20})
    assert rb.rank(rb.IC(PATH, 0.1), lambda graph: tiny[graph.labels]).index.tolist() == ["b", "c", "a"]
    assert rb.rank(PATH, lambda model, k, rng: tiny[model.graph.labels[:k]]).to_dict() == tiny.to_dict()
    assert ranking.order_of_scores(PATH, tiny) == [1, 2, 0]


@pytest.mark.parametrize(
    ("scores", "message"),
    [
        ([3, 2, 1], "of type list"),
        ({"a": 1, "b": 2}, "no score for 1 of the 3 nodes, such as 'c'"),
        ({"a": 1, "b": 2, "c": 3, "d": 4}, "'d' is not in the graph"),
        ({"a": 1, "b": math.nan, "c": 3}, "'b' has the score nan"),
        ({"a": 1, "b": "2", "c": 3}, "'b' has the score '2'"),
        (pd.Series([1, 2, 3, 4], list("abca")), "'a' has two scores"),
    ],
)
def test_bad_scores_are_refused(scores, message):
    with pytest.raises(rb.InputError, match=f"returned bad scores: .*{message}"):
        rb.rank(PATH, lambda graph: scores)


@pytest.mark.parametrize(
    ("graph", "method", "options", "message"),
    [
        (PATH, "imm", {}, "no score for a node by itself.*k-shell"),
        (PATH, "kshell", {}, "did you mean 'k-shell'"),
        (PATH, "degree", {"damping": 0.5}, "unknown degree option"),
        (nx.path_graph(3), "degree", {}, "networkx"),
    ],
)
def test_a_slip_is_named(graph, method, options, message):
    with pytest.raises(rb.InputError, match=message):
        rb.rank(graph, method, **options)


@pytest.mark.parametrize("Model", [rb.IC, rb.LT, rb.SIR])
def test_a_nodes_spread_is_what_spread_gives(Model):
    model = Model(KARATE, 0.05)
    spreads = node_spreads(model, 2000, rng=4)
    assert spreads.is_monotonic_decreasing
    assert spreads.to_dict() == {node: rb.spread(model, [node], 2000, 4).mean for node in KARATE.labels}


def test_tau_counts_the_pairs():
    model = rb.SIR(KARATE, 0.1)
    spreads = node_spreads(model, 300)
    methods = {"shell": "k-shell", "damped": ("pagerank", {"damping": 0.3}), "reversed": lambda graph: -spreads}
    table = judge_rankings(model, methods, 300).set_index("method")
    for label, scores in {
        "shell": rb.rank(model, "k-shell"),
        "damped": rb.rank(model, "pagerank", damping=0.3),
    }.items():
        x, y = (np.sign([each[u] - each[v] for u, v in combinations(range(34), 2)]) for each in (scores, spreads))
        assert table["tau"][label] == pytest.approx(x @ y / math.sqrt((x @ x) * (y @ y)))
    assert table["tau"]["reversed"] == pytest.approx(-1)


def test_more_runs_raise_the_retest_and_equal_scores_have_no_tau():
    few, many = (judge_rankings(rb.SIR(KARATE), lambda g: dict.fromkeys(g.labels, 1), runs) for runs in (10, 5000))
    assert few["retest"][0] < many["retest"][0] < 1
    assert math.isnan(many["tau"][0])
