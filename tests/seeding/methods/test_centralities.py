"""The classic baselines against networkx or their definitions, on directed and disconnected graphs too."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ripplebook as rb
from ripplebook.seeding.methods import centralities


def h_indices(peer):
    def h_index(node):
        degrees = [len(peer[other]) for other in peer[node]]
        return max(h for h in range(len(degrees) + 1) if sum(degree >= h for degree in degrees) >= h)

    return {node: h_index(node) for node in peer}


def shells(peer):
    if not peer.is_directed():
        return nx.core_number(peer)
    found = {}
    core = set(peer)
    for shell in range(len(peer)):
        while weak := {node for node in core if len(core & set(peer[node])) < shell}:
            core -= weak
        found |= dict.fromkeys(core, shell)
    return found


def outwards(peer):
    return peer.reverse() if peer.is_directed() else peer  # networkx follows the arcs into a node


PEERS = {
    "k-shell": shells,
    "h-index": h_indices,
    "betweenness": nx.betweenness_centrality,
    "closeness": lambda peer: nx.closeness_centrality(outwards(peer)),
    "harmonic": lambda peer: nx.harmonic_centrality(outwards(peer)),
    "degree": lambda peer: {node: len(peer[node]) for node in peer},
    "pagerank": lambda peer: nx.pagerank(outwards(peer), tol=1e-13, max_iter=1000),
}


def both(n, m, directed, seed=0):
    peer = nx.gnm_random_graph(n, m, seed, directed)
    return rb.Graph.from_edges(list(peer.edges), directed=directed, nodes=range(n)), peer


@pytest.mark.parametrize("method", PEERS)
@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.sampled_from([1, 2, 5, 20, 70, 130]), st.floats(0, 3), st.booleans(), st.integers(0, 99))
def test_scores_agree_with_the_peer_and_select_takes_the_first(method, n, density, directed, seed):
    graph, peer = both(n, int(density * n), directed, seed)
    scores = rb.rank(graph, method)
    expected = PEERS[method](peer)
    assert scores.to_dict() == pytest.approx(expected, abs=1e-8)
    assert list(scores.items()) == sorted(scores.items(), key=lambda item: (-item[1], item[0]))
    assert rb.select(rb.IC(graph, 0.1), min(n, 4), method).seeds == scores.index[:4].tolist()


@pytest.mark.parametrize("directed", [False, True])
def test_eigenvector_agrees_with_networkx(directed):
    graph, peer = both(60, 130, directed)
    assert not nx.is_strongly_connected(nx.DiGraph(peer))
    expected = nx.eigenvector_centrality(outwards(peer), max_iter=10_000, tol=1e-14)
    assert rb.rank(graph, "eigenvector").to_dict() == pytest.approx(expected, abs=1e-8)


def test_twin_components_share_the_eigenvector_and_a_weaker_one_gets_none():
    graph = rb.Graph.from_edges(map(tuple, ["ab", "bc", "ca", "xy", "yz", "zx", "pq"]), directed=False)
    expected = dict.fromkeys("abcxyz", 6**-0.5) | dict.fromkeys("pq", 0)
    assert rb.rank(graph, "eigenvector").to_dict() == pytest.approx(expected, abs=1e-9)


def test_without_cycles_the_eigenvector_says_that_it_did_not_settle():
    chain = rb.Graph.from_edges([("c", "b"), ("b", "a")])
    with pytest.warns(rb.InputWarning, match="had not settled"):
        assert rb.rank(chain, "eigenvector").index.tolist() == ["c", "b", "a"]


@pytest.mark.parametrize("directed", [False, True])
def test_sampled_betweenness_is_unbiased_and_batches_add_up(monkeypatch, directed):
    monkeypatch.setattr(centralities, "_BATCH_WORK", 700)
    graph, peer = both(30, 70, directed)
    exact = rb.rank(graph, "betweenness")
    assert exact.to_dict() == pytest.approx(nx.betweenness_centrality(peer))
    samples = np.array([rb.rank(graph, "betweenness", rng, sources=10)[exact.index[0]] for rng in range(60)])
    assert 0 < abs(samples.mean() - exact.iloc[0]) < 4 * samples.std() / 60**0.5


@pytest.mark.parametrize("method", ["betweenness", "closeness"])
def test_a_budget_stops_the_slow_ones(method):
    graph = rb.Graph.from_edges(np.random.default_rng(0).integers(60_000, size=(200_000, 2)).tolist())
    table = rb.compare(rb.IC(graph, 0.01), [method], [1], budget=0.2, ceiling=False)
    assert table["status"].tolist() == ["timed out"]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_voterank_agrees_with_networkx_and_then_goes_by_degree(directed, seed):
    # With a mean degree of 4 all weights are exact in binary, so rounding breaks none of networkx's ties.
    graph, peer = both(40, 160 if directed else 80, directed, seed)
    elected = nx.voterank(peer)
    rest = sorted(set(peer) - set(elected), key=lambda node: (-len(peer[node]), node))
    chosen = rb.select(rb.IC(graph, 0.1), 40, "voterank")
    assert chosen.seeds == elected + rest
    assert f"after {len(elected)} seeds" in chosen.note
    assert not rb.select(rb.IC(graph, 0.1), len(elected), "voterank").note
