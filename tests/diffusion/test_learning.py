import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy.optimize import minimize

import ripplebook as rb
from tests.reference.learning import first_times, plain_goyal, surprise
from tests.reference.worlds import arcs_of
from tests.support.files import INPUTS
from tests.support.graphs import numbers, random_model, real

GRAPH, LOG = rb.read_graph(INPUTS / "header.csv"), rb.read_actions(INPUTS / "action_log.csv")


def weights(graph):
    return {(u, v): p for u, v, p in graph.to_pandas().itertuples(index=False)}


def random_log(seed):
    generator = np.random.default_rng(seed)
    return pd.DataFrame(generator.integers([6, 12, 4], size=(60, 3)), columns=["user", "item", "time"])


def test_the_sample_log():
    learnt = rb.learn_probabilities(GRAPH, LOG)
    assert weights(learnt) == pytest.approx(
        {("ash", "bay"): 2 / 5, ("ash", "cob"): 3 / 5, ("bay", "cob"): 1 / 3}
        | {("cob", "dill"): 1 / 3, ("dill", "ash"): 1 / 2, ("bay", "elm"): 1 / 3}
    )
    for report in ["1 users not in the graph ignored ('zed')", "1 repeated actions", "sorted by time", "1 ties"]:
        assert report in repr(learnt)


@pytest.mark.parametrize("steps", [300, 307, 308, 315, 322, 330])
def test_an_arc_is_dropped_before_rounding_decides_its_fate(steps, monkeypatch):
    """Only a causes v's action, so each step divides b's probability by ten, through the range of subnormal floats."""
    monkeypatch.setattr("ripplebook.diffusion.learning._SETTLED", 0)  # as when other arcs are slow to settle
    rows = [("a", "own", 0), ("v", "own", 1), ("a", "both", 0), ("b", "both", 0), ("v", "both", 1)]
    rows += [("b", f"ignored {i}", 0) for i in range(9)]
    graph, log = rb.Graph.from_edges([("a", "v"), ("b", "v")]), pd.DataFrame(rows, columns=["user", "item", "time"])
    learnt = weights(rb.learn_probabilities(graph, log, "saito", steps=steps))
    assert (("b", "v") in learnt) == (steps <= 307)


def test_two_parents_share_the_credit():
    rows, episodes = [], [("a", 4, 1), ("b", 2, 1), ("ab", 4, 3)]
    for parents, items, followed in episodes:
        for i in range(items):
            rows += [(u, f"{parents}{i}", 0) for u in parents] + [("v", f"{parents}{i}", 1)] * (i < followed)
    graph, log = rb.Graph.from_edges([("a", "v"), ("b", "v")]), pd.DataFrame(rows, columns=["user", "item", "time"])
    assert rb.learn_probabilities(graph, log, "goyal").weights == pytest.approx([1 / 2, 2 / 3])
    once = rb.learn_probabilities(graph, log, "saito", steps=1)
    assert (once.weights.tolist(), "unsettled" in repr(once)) == (pytest.approx([0.375, 0.5]), True)
    assert rb.learn_probabilities(graph, log, "saito").weights == pytest.approx([0.269967, 0.586800], abs=5e-6)


@pytest.mark.parametrize("window", [None, 1])
@given(numbers)
def test_goyal_equals_counting(window, seed):
    graph = random_model(rb.IC, seed, m=14).graph
    log = random_log(seed)
    plain = plain_goyal(weights(graph), first_times(log), window)
    assert weights(rb.learn_probabilities(graph, log, window=window)) == pytest.approx(plain)


@pytest.mark.parametrize("seed", range(4))
def test_em_finds_the_maximum_of_the_likelihood(seed):
    graph, log = random_model(rb.IC, seed, m=14).graph, random_log(seed)
    arcs, items = list(weights(graph)), first_times(log)

    learnt = weights(rb.learn_probabilities(graph, log, "saito"))
    best = minimize(surprise, np.full(len(arcs), 0.3), (arcs, items), bounds=[(1e-9, 1 - 1e-9)] * len(arcs))
    assert surprise(np.array([learnt.get(arc, 0) for arc in arcs]), arcs, items) == pytest.approx(best.fun, abs=1e-3)


def test_em_recovers_planted_probabilities_where_frequencies_do_not():
    model, generator, rows = random_model(rb.IC, 0, n=8, m=26, extremes=False, most=0.6), np.random.default_rng(0), []
    arcs = arcs_of(model)
    for item in range(20_000):
        live, level, step = (
            [a for a, coin in zip(arcs, generator.random(26), strict=True) if coin < a[2]],
            {item % 8},
            {},
        )
        while level:
            step |= dict.fromkeys(level, max(step.values(), default=-1) + 1)
            level = {v for u, v, _ in live if u in level and v not in step}
        rows += [(user, item, time) for user, time in step.items()]
    log, planted = pd.DataFrame(rows, columns=["user", "item", "time"]), weights(model.graph)
    em, goyal = (weights(rb.learn_probabilities(model.graph, log, method, window=1)) for method in ("saito", "goyal"))
    assert max(abs(em.get(arc, 0) - p) for arc, p in planted.items()) < 0.03
    assert max(abs(goyal.get(arc, 0) - p) for arc, p in planted.items()) > 0.1


@pytest.mark.parametrize("method", ["goyal", "saito"])
def test_row_order_dates_and_huge_times_change_nothing(method):
    expected = weights(rb.learn_probabilities(GRAPH, LOG, method))
    dates = pd.Timestamp("2024-01-01") + pd.to_timedelta(LOG["time"], "h")
    for log in [LOG[::-1], LOG.assign(time=dates), LOG.assign(time=LOG["time"] + 2**62)]:
        assert weights(rb.learn_probabilities(GRAPH, log, method)) == expected


@pytest.mark.parametrize("method", ["goyal", "saito"])
def test_a_log_without_evidence_gives_no_arcs(method):
    learnt = rb.learn_probabilities(GRAPH, LOG.assign(time=1), method)
    assert (learnt.n_nodes, learnt.n_edges, rb.spread(rb.IC(learnt, "weight"), "ash", 2).mean) == (5, 0, 1)


@pytest.mark.parametrize(
    ("log", "options", "message"),
    [
        (LOG.rename(columns={"time": "t"}), {}, "columns user, item and time"),
        (LOG.assign(user="nobody"), {}, "no user of the log"),
        (LOG[:0], {}, "no user of the log"),
        (LOG.assign(time=LOG["time"].astype(str)), {}, "not numbers or dates"),
        (LOG.assign(time=LOG["time"].mask(LOG.index == 3)), {}, "row 3"),
        (LOG, {"method": "em"}, "choose from goyal, saito"),
        (LOG, {"window": 0}, "window=0"),
    ],
)
def test_bad_input(log, options, message):
    with pytest.raises(rb.InputError, match=message):
        rb.learn_probabilities(GRAPH, log, **options)


def test_the_twitter_sample_has_its_known_evidence():
    assert rb.learn_probabilities(real("twitter-urls"), rb.datasets.actions("twitter-urls")).n_edges == 760
