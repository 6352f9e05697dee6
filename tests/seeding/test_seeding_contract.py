"""What every seeding method must do. A new method is covered as soon as it is registered."""

import gc
import json

import numba
import pytest

import ripplebook as rb

METHODS = rb.methods()
KINDS = {"IC": rb.IC, "LT": rb.LT, "SIR": rb.SIR}
# To a method, SIR is IC with other samplers. So all run on it once below, and one for each sampler takes every test.
UNDER_SIR = ["celf", "imm", "certified"]
EVERY = pytest.mark.parametrize(
    ("method", "Model"),
    [
        (name, KINDS[kind])
        for name in METHODS.index
        for kind in METHODS.models[name]
        if kind != "SIR" or name in UNDER_SIR
    ],
)
KARATE = rb.datasets.load("karate")
AWKWARD = {
    "text labels": rb.Graph.from_edges([("Zoë", "007"), ("007", "NA"), ("NA", "Zoë"), ("a b", "NA")]),
    "disconnected": rb.Graph.from_edges([(1, 2), (2, 3), (10, 11)], directed=False, nodes=[99]),
    "edgeless": rb.Graph.from_edges([], nodes="abc"),
    "one node": rb.Graph.from_edges([], nodes=[5]),
}


@EVERY
@pytest.mark.parametrize("shape", AWKWARD)
@pytest.mark.parametrize("rule", ["wc", 0, 0.1])
def test_k_distinct_labels_up_to_all(method, Model, shape, rule):
    graph = AWKWARD[shape]
    for k in {1, min(2, graph.n_nodes), graph.n_nodes}:
        seeds = rb.select(Model(graph, rule), k, method).seeds
        assert len(seeds) == len(set(seeds)) == k
        assert set(seeds) <= set(graph.labels)


@EVERY
def test_the_same_rng_gives_the_same_seeds_on_any_threads(method, Model):
    results = [rb.select(Model(KARATE, "wc"), 5, method, rng=3, threads=threads) for threads in (1, 2, 3)]
    assert results[0].seeds == results[1].seeds == results[2].seeds
    assert results[0].seconds > 0
    assert json.loads(json.dumps([results[0].seeds, results[0].info])) == [results[0].seeds, results[0].info]


@EVERY
def test_seeds_come_in_order_of_worth(method, Model):
    sizes = {"m": 24, "z": 12, "a": 5}
    stars = rb.Graph.from_edges([(hub, f"{hub}{i}") for hub, size in sizes.items() for i in range(size)])
    seeds = rb.select(Model(stars, 0.9), 3, method).seeds
    if method == "cga":  # it leaves each hub in a community with one leaf, where all hubs are worth the same
        assert set(seeds) == set(sizes)
    elif method in ("k-shell", "h-index", "betweenness"):  # with no path of two arcs, all nodes tie
        assert seeds == stars.labels[:3].tolist()
    elif METHODS.nested[method]:
        assert (seeds == list(sizes)) == (method != "random")
    else:  # these share out the seeds by community, and do not rank them
        assert seeds[0] in sizes and "m" in seeds


@pytest.mark.parametrize("method", METHODS.index)
@pytest.mark.parametrize("kind", KINDS)
def test_a_model_is_taken_only_if_listed(method, kind):
    if kind in METHODS.models[method]:
        assert len(rb.select(KINDS[kind](KARATE, "wc"), 1, method).seeds) == 1
    else:
        with pytest.raises(rb.InputError, match=f"not {kind}"):
            rb.select(KINDS[kind](KARATE, "wc"), 1, method)


@EVERY
def test_bad_options_are_refused(method, Model):
    for option in [*METHODS.options[method], "no_such_option"]:
        with pytest.raises(rb.InputError, match=option):
            rb.select(Model(KARATE, "wc"), 2, method, **{option: "nonsense"})


@EVERY
def test_nothing_compiles_on_the_clock(method, Model):
    def signatures():
        return sum(len(o.signatures) for o in gc.get_objects() if type(o) is numba.core.registry.CPUDispatcher)

    model = Model(rb.datasets.load("dolphins"), "wc")
    rb.select(model, 1, method)
    before = signatures()
    rb.select(model, 12, method)
    assert signatures() == before
