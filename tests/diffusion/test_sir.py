"""SIR against its step-by-step definition, and against all worlds of small graphs."""

import math
import pickle
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom, chisquare

import ripplebook as rb
from ripplebook.diffusion import cascade_sizes, epidemic_threshold, live_arcs, reverse_reachable_sets
from ripplebook.diffusion.proof.survey import Sign, Surveyor
from tests.reference.epidemic import epidemic_spread, epidemic_worlds, infection_steps
from tests.reference.worlds import reach

KARATE = rb.datasets.load("karate")
#: Node 0 has arcs to nodes one and two steps from 4, so a search back from 4 tries it several times.
ARCS = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 4), (2, 4), (3, 1), (3, 2), (4, 0)]
FAN = rb.Graph.from_edges(ARCS)
UNEQUAL = dict(zip(ARCS, [0.1, 0.3, 0.05, 0.2, 1.0, 0.6, 0.0, 0.4, 0.2], strict=True))
CASES = {"by gaps": (0.02, 0.1), "by arc": (0.2, 0.25), "unequal": (UNEQUAL, 0.3)}
EACH_CASE = pytest.mark.parametrize(("beta", "gamma"), CASES.values(), ids=CASES)


def worlds_of(beta, gamma):
    return epidemic_worlds(beta if isinstance(beta, dict) else dict.fromkeys(ARCS, beta), gamma)


def fit(seen, chances):
    """Return the p-value of the counts `seen`, given each outcome's chance. Rare outcomes are pooled."""
    total = sum(seen.values())
    assert all(chances.get(outcome, 0) > 0 for outcome in seen)
    common = [outcome for outcome, chance in chances.items() if chance * total >= 10]
    counts = [seen[outcome] for outcome in common]
    expected = [chances[outcome] * total for outcome in common]
    if total - sum(expected) > 1e-3:
        counts.append(total - sum(counts))
        expected.append(total - sum(expected))
    return chisquare(counts, expected).pvalue


def test_the_worlds_give_the_spread_of_the_markov_chain():
    spread = sum(len(reach(live, [0])) * chance for live, chance in worlds_of(0.2, 0.25))
    assert spread == pytest.approx(epidemic_spread(ARCS, [0], 0.2, 0.25))


@EACH_CASE
def test_cascade_sizes_have_the_exact_law_which_independent_arcs_do_not(beta, gamma):
    model = rb.SIR(FAN, beta, gamma)
    chances = Counter()
    for live, chance in worlds_of(beta, gamma):
        chances[len(reach(live, [0]))] += chance
    assert fit(Counter(cascade_sizes(model, [0], 400_000).tolist()), chances) > 1e-3
    independent = rb.IC(FAN, model.probabilities)
    assert fit(Counter(cascade_sizes(independent, [0], 400_000).tolist()), chances) < 1e-6


@EACH_CASE
def test_reverse_reachable_sets_have_the_exact_law_which_independent_arcs_do_not(beta, gamma):
    model = rb.SIR(FAN, beta, gamma)
    chances = Counter()
    for live, chance in worlds_of(beta, gamma):
        for root in range(5):
            chances[root, reach([(v, u) for u, v in live], [root])] += chance / 5

    def sampled(model):
        return Counter((nodes[0], frozenset(nodes)) for nodes in reverse_reachable_sets(model, 200_000))

    assert fit(sampled(model), chances) > 1e-3
    assert fit(sampled(rb.IC(FAN, model.probabilities)), chances) < 1e-6


@pytest.mark.parametrize(("beta", "gamma"), [(0.02, 0.1), (0.08, 0.15), ("wc", 0.5)])
def test_sets_with_folded_singletons_give_the_spread_of_cascades(beta, gamma):
    model = rb.SIR(KARATE, beta, gamma)
    surveyor = Surveyor(model, np.uint64(1), "")
    sets = 300_000
    share = surveyor.survey(sets, Sign(np.array([0])), Sign(np.array([], int)), totals_only=True).stopped / sets
    stderr = surveyor.weight * math.sqrt(share * (1 - share) / sets)
    forwards = rb.spread(model, [0], sets)
    backwards = surveyor.folded[0] + surveyor.weight * share
    assert abs(backwards - forwards.mean) < 4 * math.hypot(stderr, forwards.stderr)
    assert abs(backwards - rb.spread(rb.IC(KARATE, model.probabilities), [0], sets).mean) > 10 * stderr


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.sets(st.sampled_from([(u, v) for u in range(4) for v in range(4) if u != v])),
    st.sampled_from([0, 0.01, 0.05, 0.3, 1]),
    st.sampled_from([0.05, 0.5, 1]),
)
def test_any_small_graph_spreads_as_the_markov_chain(arcs, beta, gamma):
    estimate = rb.spread(rb.SIR(rb.Graph.from_edges(sorted(arcs), nodes=range(4)), beta, gamma), [0], 20_000)
    assert abs(estimate.mean - epidemic_spread(arcs, [0], beta, gamma)) <= 4 * estimate.stderr + 1e-9


@pytest.mark.parametrize("beta", [0.1, 0.3, "wc"])
def test_recovery_after_one_step_is_ic_on_the_same_coins(beta):
    sir, ic = rb.SIR(KARATE, beta, 1), rb.IC(KARATE, beta)
    assert (cascade_sizes(sir, [0], 500) == cascade_sizes(ic, [0], 500)).all()
    assert reverse_reachable_sets(sir, 500) == reverse_reachable_sets(ic, 500)
    assert rb.cascade(sir, [0, 33]).equals(rb.cascade(ic, [0, 33]))


@pytest.mark.parametrize("beta", [0.04, 0.2])
def test_a_stored_world_is_the_world_of_the_cascades(beta):
    model = rb.SIR(KARATE, beta, 0.2)
    for run, size in enumerate(cascade_sizes(model, [0], 20)):
        reached = reach(live_arcs(model, run=run).to_numpy().tolist(), [0])
        assert len(reached) == size
        assert set(rb.cascade(model, [0], run=run).index) == reached


def test_the_steps_of_a_cascade_are_times():
    arcs = [(0, 1), (1, 2), (0, 2)]
    model = rb.SIR(rb.Graph.from_edges(arcs), 0.3, 0.3)
    seen = Counter(min(8, rb.cascade(model, [0], run=run)["step"].get(2, 8)) for run in range(1500))
    chances = dict(enumerate(infection_steps(arcs, 0, 2, 0.3, 0.3, steps=7), 1))
    assert fit(seen, chances | {8: 1 - sum(chances.values())}) > 1e-3


@pytest.mark.parametrize("confidence", [0.5, 0.99])
def test_certificates_are_false_no_more_often_than_allowed(confidence):
    # Long periods, so that a proof for independent arcs would often be false.
    spreads = {node: epidemic_spread(ARCS, [node], 0.05, 0.05) for node in range(5)}
    best = max(spreads.values())
    model = rb.SIR(FAN, 0.05, 0.05)

    def false_ones(model):
        count = 0
        for rng in range(30):
            found = rb.select(model, 1, "certified", rng, target=0.9, confidence=confidence, threads=1)
            given = rb.certify(model, [0], rng, confidence=confidence, sets=20_000, threads=1)
            for seed, proof in [(found.seeds[0], found.certificate), (0, given)]:
                count += proof.ceiling < best or proof.lower > spreads[seed] or proof.ratio > spreads[seed] / best
        return count

    assert false_ones(model) <= binom.ppf(0.999, 60, 1 - confidence) < false_ones(rb.IC(FAN, model.probabilities))


def test_the_methods_find_the_best_pair_and_the_unsuitable_say_so():
    arcs = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (4, 5)]
    model = rb.SIR(rb.Graph.from_edges(arcs), 0.4, 0.3)
    best = max(combinations(range(6), 2), key=lambda pair: epidemic_spread(arcs, pair, 0.4, 0.3))
    for method in ("greedy", "celf", "celf++", "imm", "certified", "mia", "infmax-tc"):
        assert rb.select(model, 2, method).seeds == list(best)
    with pytest.raises(rb.InputError, match="'skim' is for IC only, not SIR"):
        rb.select(model, 2, "skim")
    with pytest.raises(rb.InputError, match="SIR has no formula"):
        rb.exact_spread(model, [0])


def test_a_model_knows_its_parameters_and_keeps_them_on_a_journey():
    model = pickle.loads(pickle.dumps(rb.SIR(KARATE)))
    assert (model.beta, model.gamma) == (0.1, 0.5)
    assert rb.spread(model, [0], 100) == rb.spread(rb.SIR(KARATE, 0.1, 0.5), [0], 100)
    assert rb.SIR(FAN, UNEQUAL, 0.3).beta == pytest.approx(list(UNEQUAL.values()))
    assert rb.SIR(KARATE, 1, 0.5)._fingerprint != rb.SIR(KARATE, 1, 0.5 + 1e-9)._fingerprint
    with pytest.raises(AttributeError):
        model.beta = 0.2


@pytest.mark.parametrize(
    ("name", "value"), [("beta", 1.5), ("beta", -0.1), ("beta", True), ("gamma", 0), ("gamma", 2), ("gamma", "0.5")]
)
def test_a_bad_parameter_is_named(name, value):
    with pytest.raises(rb.InputError, match=f"{name}={value!r}; give a number"):
        rb.SIR(KARATE, **{name: value})


def test_the_threshold_has_the_usual_formula():
    degrees = np.array([degree for _, degree in nx.karate_club_graph().degree])
    usual = degrees.mean() / ((degrees**2).mean() - degrees.mean())
    assert epidemic_threshold(KARATE, 1) == pytest.approx(usual)
    assert rb.SIR(KARATE, epidemic_threshold(KARATE, 0.2), 0.2).probabilities == pytest.approx(usual)
    onward = sum(v == x and y != u for u, v in ARCS for x, y in ARCS)
    assert epidemic_threshold(FAN, 1) == pytest.approx(len(ARCS) / onward)
    with pytest.raises(rb.InputError, match="no epidemic threshold"):
        epidemic_threshold(rb.Graph.from_edges([(0, 1), (0, 2)], directed=False), 1)


@pytest.mark.parametrize("directed", [False, True])
def test_outbreaks_turn_large_at_the_threshold_of_a_random_graph(directed):
    ends = np.random.default_rng(0).integers(10_000, size=(30_000, 2))
    graph = rb.Graph.from_edges(ends.tolist(), directed=directed)
    threshold = epidemic_threshold(graph, 0.3)
    below, above = (cascade_sizes(rb.SIR(graph, times * threshold, 0.3), range(10), 100) for times in (0.7, 1.4))
    assert below.max() < 500 < np.median(above)
