import networkx as nx
import numpy as np
import pandas as pd
import pytest

import ripplebook as rb
from tests.support.graphs import BOTH, real
from tests.support.models import KARATE, Epidemic

TIES = [("ann", "bob"), ("ann", "cy"), ("bob", "dee"), ("eve", "fay")]
MODEL = rb.IC(rb.Graph.from_edges(TIES), 0.5)
COST = {"ann": 5, "bob": 2, "cy": 1, "dee": 1, "eve": 3, "fay": 1}


def log_normal(graph):
    return pd.Series(np.random.default_rng(0).lognormal(0, 1, graph.n_nodes), graph.labels)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "needs a limit"),
        ({"spend": np.inf}, "needs a limit"),
        ({"spend": -1}, "spend=-1"),
        ({"spend": np.nan}, "spend=nan"),
        ({"k": 1.5}, "k=1.5"),
        ({"k": 1, "cost": COST | {"bob": -2}}, "cost of 'bob' is -2"),
        ({"k": 1, "cost": COST | {"bob": np.inf}}, "cost of 'bob' is inf"),
        ({"k": 1, "cost": COST | {"bob": "a lot"}}, "cost of 'bob' is 'a lot'"),
        ({"k": 1, "value": pd.Series({"cy": -1.0})}, "value of 'cy' is -1"),
        ({"k": 1, "cost": [1, 2]}, "Series or dict"),
        ({"k": 1, "cost": pd.Series([1, 2], ["ann", "ann"])}, "'ann' has the cost 1 and also 2"),
        ({"k": 1, "cost": {0: 1, 1: 1}}, "no name with a cost .0, 1. is in the network"),
        ({"k": 1, "include": ["anne"]}, "include: .*'anne'.*did you mean 'ann'"),
        ({"k": 1, "exclude": ["Bob"]}, "exclude: .*did you mean 'bob'"),
        ({"k": 1, "active": ["fey"]}, "active: .*did you mean 'fay'"),
        ({"k": 1, "include": ["cy"], "exclude": ["cy"]}, "both included and excluded: cy"),
        ({"k": 1, "include": ["cy", "ann"]}, "2 people are included .ann, cy., but the plan may have 1"),
        ({"spend": 6, "cost": COST, "include": ["ann", "bob"]}, "ann, bob. cost 7, but the money is 6"),
        ({"k": 1, "cost": {"ann": 1}, "include": ["bob"]}, "without a cost: bob"),
        ({"k": 1, "exclude": {"ann": "no"}}, "exclude: 'ann' is marked 'no'"),
        ({"k": 1, "deadline": -1}, "deadline=-1"),
        ({"k": 1, "target": 95}, "target=95"),
        ({"k": 1, "confidence": 1}, "confidence=1"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(rb.InputError, match=words):
        rb.plan(MODEL, **arguments)


@pytest.mark.parametrize(
    ("arguments", "seeds", "value"),
    [
        ({"spend": 0.5, "cost": COST}, [], 0),
        ({"k": 0}, [], 0),
        ({"k": 2, "cost": {}}, [], 0),
        ({"spend": 0, "cost": COST | {"eve": 0}}, ["eve"], 1.5),
        ({"k": 1, "spend": 0, "cost": dict.fromkeys(COST, 0)}, ["ann"], 2.25),
        ({"spend": 13, "cost": COST}, sorted(COST), 6),
        ({"k": 10**30}, sorted(COST), 6),
        ({"spend": 99, "cost": COST, "value": {"dee": 4}}, ["dee"], 4),
        ({"spend": 99, "cost": COST, "value": {"fay": 4}, "exclude": ["fay"]}, ["eve"], 2),
        ({"spend": 99, "value": dict.fromkeys(COST, 0)}, [], 0),
        ({"k": 2, "value": {"cy": 3, "dee": 2, "ann": 1}, "deadline": 0}, ["cy", "dee"], 5),
        ({"spend": 0.3, "cost": {"ann": 0.1, "eve": 0.2, "cy": 0.3}}, ["ann", "eve"], 3.75),
        ({"k": 3, "active": list(COST)}, [], 0),
        ({"k": 1, "value": {"cy": 1e12, "fay": 1, "dee": 2}, "exclude": ["cy", "ann"]}, ["dee"], 2),
    ],
)
def test_free_people_worthless_people_and_extreme_limits(arguments, seeds, value):
    found = rb.plan(MODEL, **arguments)
    assert sorted(found.seeds) == seeds
    assert found.value.mean == pytest.approx(value, rel=0.02)
    assert found.cost <= arguments.get("spend", 99)
    assert found.certificate.ratio >= 0.95 if value else found.certificate.ratio == 1


@BOTH
def test_nothing_can_be_added_where_the_active_reach_everyone_for_certain(Model):
    arcs = [("a", "c", 0.5), ("b", "c", 0.5)] if Model is rb.LT else [("a", "c", 1), ("b", "c", 0.5)]
    model = Model(rb.Graph.from_edges([*arcs, ("c", "d", 1)]), "weight")
    found = rb.plan(model, k=1, active=["a", "b"])
    assert (found.seeds, found.value.mean, found.certificate.ratio) == ([], 0, 1)
    assert rb.plan(model, k=1, active=["a", "b"], deadline=1).value.mean == 1


@pytest.mark.parametrize(
    ("marks", "seeds"),
    [
        (pd.Series([0, 0, 1, 0]), [0, 1, 3]),
        (pd.Series([None, None, 1, None], dtype=float), [0, 1, 3]),
        (pd.Series([0, None, 1, 0], dtype="Int64"), [0, 1, 3]),
        (pd.Series([None] * 4, dtype=float), [0, 1, 2, 3]),
        ({0: np.nan, 1: pd.NA, 2: True}, [0, 1, 3]),
        (pd.Series([0, 1]), [2, 3]),  # these are names
    ],
)
def test_a_column_of_ones_and_blanks_marks_people(marks, seeds):
    model = rb.IC(rb.Graph.from_edges([(0, 1), (2, 3)]), 0.5)
    assert sorted(rb.plan(model, k=4, exclude=marks).seeds) == seeds


@BOTH
def test_ample_money_is_not_spent_on_those_who_are_sure_to_be_reached(Model):
    model = Model(rb.Graph.from_edges(TIES), "wc")
    found = rb.plan(model, spend=99, cost=COST)
    assert (sorted(found.seeds), found.cost, found.value.mean, found.certificate.ratio) == (["ann", "eve"], 8, 6, 1)
    assert rb.plan(model, spend=99, cost=COST, deadline=1).value.mean == 6


def test_a_blank_column_of_values_is_pointed_out():
    assert "nobody has a value" in rb.plan(MODEL, k=1, value=dict.fromkeys(COST)).notes[0]


def test_people_and_graph_need_not_match():
    cost = {"Ann ": 1, "bob": 1, "loner": 1, "dee": None, "evé": 1}
    with pytest.warns(rb.InputWarning, match="'Ann ' in the list and 'ann' in the network; 'evé' .* 'eve'"):
        found = rb.plan(MODEL, k=1, cost=cost, value={"loner": 9, "bob": 1})
    assert found.seeds == ["loner"]
    assert found.notes[0].startswith("3 people have no ties") and found.notes[1].startswith("5 people have no cost")
    assert rb.reach(found.model, found).by_node.to_dict() == dict.fromkeys([*COST, *cost], 0) | {"loner": 1}


def test_numbers_match_their_text_and_neighbouring_numbers_are_no_near_match(recwarn):
    model = rb.IC(rb.Graph.from_edges([(1001, 1002), (1002, 1003)]), 1.0)
    found = rb.plan(model, spend=1, cost={"1001": 1, 1002: 1, 1004: 1, "x": 5})
    assert found.seeds == [1001] and not recwarn.list


def test_columns_of_yes_and_no_and_any_order_of_rows_give_the_same_plan():
    cost = log_normal(KARATE)
    model = rb.LT(KARATE, "wc")
    found = rb.plan(model, spend=4, cost=cost, exclude=[0, 33], active=[5, 9], threads=1)
    columns = {"exclude": pd.Series(cost.index.isin([0, 33])), "active": [9, 5]}
    assert rb.plan(model, spend=4, cost=cost[::-1].to_dict(), **columns, threads=2) == found


def test_other_models():
    for model in (rb.SIR(KARATE), Epidemic(KARATE, 0.1, 0.5)):
        found = rb.plan(model, spend=2, cost={0: 2, 11: 1, 33: 3, "loner": 1}, active=[16], target=0.8)
        assert found.seeds == [0] and found.certificate.ratio >= 0.8
    with pytest.raises(rb.InputError, match="no deadline"):
        rb.plan(rb.SIR(KARATE), k=1, deadline=2)


def test_a_giant_cascade_is_entered_by_a_cheap_door():
    crowd = rb.Graph.from_networkx(nx.gnm_random_graph(2000, 8000, seed=0))
    cost = log_normal(crowd)
    found = rb.plan(rb.IC(crowd, 0.25), spend=3, cost=cost)
    assert found.certificate.ratio >= 0.95 and cost[found.seeds].sum() <= 3
    assert found.certificate.lower <= found.value.mean * 1.005 <= found.certificate.ceiling * 1.01


def test_a_target_that_cannot_be_proven_is_reported():
    found = rb.plan(
        MODEL, spend=6.9, cost={"ann": 5, "eve": 2, "bob": 2}, target=0.97
    )  # two leave money for part of ann
    assert found.certificate.ratio < 0.97 and "not the 97% asked" in found.notes[-1]


@BOTH
def test_money_for_about_180_people_on_nethept(Model):
    graph = real("nethept")
    found = rb.plan(Model(graph, "wc"), spend=21, cost=log_normal(graph))
    assert 160 <= len(found.seeds) <= 200 and found.certificate.ratio >= 0.95


def test_the_villages_lists_do_not_match():
    model = rb.IC(real("villages"), "wc")
    found = rb.plan(model, spend=20, cost=rb.datasets.people("villages")["rooms"] + 1, target=0.8)
    assert [note.split()[0] for note in found.notes] == ["449", "9"]
