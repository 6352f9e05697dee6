"""Seeds that were computed elsewhere, as people save them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ripplebook as rb
from ripplebook.studies import read_seeds

MODEL = rb.IC(rb.datasets.load("karate"), "wc")
SEEDS = [33, 0, 2]
PEOPLE = rb.IC(rb.Graph.from_edges([("Ann Lee", "Zoë"), ("Zoë", "Bo, Jr."), ("007", "=x")]), 0.5)


def seeds_in(path, model=MODEL, k=3):
    return rb.select(model, k, read_seeds(path)).seeds


@pytest.mark.parametrize(
    "text",
    [
        "33\n0\n2\n",
        "# by my method\r\n33\r\n0\r\n2\r\n5\r\n\r\n",
        "33 0 2",
        "33, 0, 2,\n",
        "33\t0\t2",
        "[33, 0, 2]",
        "['33', '0', '2']",
        "[np.int64(33), np.int64(0), np.int64(2)]",
        "[33  0\n  2]",
        "3.300000000000000000e+01\n0.000000000000000000e+00\n2.000000000000000000e+00\n",
        "\ufeffSeed\n33\n0\n2\n",
        ",0\n0,33\n1,0\n2,2\n",
        '"","x"\n"1",33\n"2",0\n"3",2\n',
        ",0\n0,0.5\n1,0.1\n2,0.25\n33,0.75\n",
        "Node;Score\n0;0,5\n33;10,5\n2;0,25\n7;0\n",
        "rank node\n2 0\n1 33\n10 2\n",
        "seed,node\n42,33\n42,0\n42,2\n",
        "k,seed,spread\n1,33,9.5\n2,0,17.1\n3,2,20.0\n",
        'dataset,model,seeds\ndolphins,IC,"[1, 2, 3]"\nKarate,LT,4 5 6\nKarate,IC,"[33, 0, 2]"\n',
        "karate,dolphins\n33,Grin\n0,SN4\n2,\n",
        '{"k": 3, "seeds": [33, 0, 2]}',
        '{"karate": {"LT": [1, 2, 3], "IC": [33, 0, 2]}}',
        '{"0": 0.5, "2": 0.25, "33": 0.9}',
        '[{"graph": "karate", "run": 2, "seeds": [4, 5, 6]}, {"graph": "karate", "run": 1, "seeds": [33, 0, 2]}]',
    ],
)
def test_the_same_seeds_come_from_any_text(text):
    Path("theirs.txt").write_bytes(text.encode())
    assert seeds_in("theirs.txt") == SEEDS


def test_the_same_seeds_come_from_binary_files():
    np.save("theirs.npy", SEEDS)
    pd.DataFrame({"node": SEEDS}).to_excel("theirs.xlsx")
    pd.DataFrame({"node": SEEDS}).to_parquet("theirs.parquet")
    assert [seeds_in(f"theirs.{suffix}") for suffix in ("npy", "xlsx", "parquet")] == [SEEDS] * 3


@pytest.mark.parametrize("seeds", [["Ann Lee"], ["Ann Lee", "Zoë"], ["Zoë", "Bo, Jr.", "007", "=x"]])
def test_names_stay_whole(seeds):
    Path("a.json").write_text(json.dumps(seeds))
    rb.save(pd.DataFrame({"seed": seeds}), "b.csv")
    Path("c.txt").write_text("\n".join(seeds), "utf-16")
    for file in ("a.json", "b.csv", "c.txt"):
        assert seeds_in(file, PEOPLE, len(seeds)) == seeds


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows"),
        ("33\n0\n34\n", "node '34' is not in the graph"),
        ("33\n0\n33\n", "'33' is listed twice"),
        ("33\n0\n", "has no 3 seeds"),
        ("33 17\n0 16\n2 10\n", "name the columns"),
        ("33,17\n0,16\n2,10\n", "does not say which holds the seeds"),
        (",0\n33,17\n0,16\n2,10\n", "either of its two columns"),
        ("{33, 0, 2}", "set, which has no order"),
        ("[[33, 0, 2], [1, 2, 3]]", "several lists"),
        ("k,seed\n3,33\n3,0\n", "2 seeds for k = 3"),
        ("node,score\n33,high\n", "'high' is not a number"),
        ("graph,seeds\nkarate,33,0,2\n", "put a list of seeds in quotes"),
        ("graph,seed\ndolphins,1\n", "for graph dolphins"),
    ],
)
def test_a_file_that_may_be_misread_is_refused_with_the_cause(text, message):
    Path("theirs.txt").write_text(text)
    with pytest.raises(rb.InputError, match=rf"theirs\.txt.*{message}"):
        seeds_in("theirs.txt")


def test_a_set_for_each_k_is_scored_as_it_was_saved():
    Path("theirs.csv").write_text("k,seeds\n1,5\n3,33 0 2\n")
    table = rb.compare(MODEL, [read_seeds("theirs.csv")], [1, 3], runs=100, ceiling=False)
    assert table["spread"].tolist() == [rb.spread(MODEL, seeds, 100).mean for seeds in ([5], SEEDS)]
    with pytest.raises(rb.InputError, match="read_seeds"):
        rb.select(MODEL, 3, "theirs.csv")


def study(methods, **options):
    return rb.study(["karate", "dolphins"], ["IC", "LT"], methods, [1, 3], runs=50, ceiling=False, **options)


def test_saved_seeds_by_graph_model_and_repeat_score_as_the_method_that_chose_them():
    first = study(["random"], repeats=2)
    Path("theirs").mkdir()
    for row in first.selections.itertuples():
        Path(f"theirs/{row.graph}_{row.model}_{row.repeat + 1}.txt").write_text("\n".join(map(str, row.seeds)))
    rb.save(first.selections.drop(columns="info"), "all.csv")
    again = study(["theirs/{graph}_{model}_{repeat}.txt", "all.csv"], repeats=2).table
    for name in ("theirs", "all"):
        assert again.loc[again["method"] == name, "spread"].tolist() == first.table["spread"].tolist()
    assert again[["seconds", "peak_mb"]].isna().all(axis=None)
    with pytest.raises(rb.InputError, match=r"methods\.all: all\.csv has 2 repeats, and the study 3"):
        study(["all.csv"], repeats=3)


def test_missing_seeds_keep_their_rows():
    Path("theirs.json").write_text('{"karate": {"IC": [33, 0]}}')
    statuses = study(["theirs.json"], repeats=1).table["status"].str.partition(":")[0].tolist()
    assert statuses == ["ok", "failed", *["unsuitable"] * 2, "failed", "failed", *["unsuitable"] * 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("33\n0\n2\n", "does not say which graph"),
        ('{"club": [33, 0, 2]}', "no seeds for this study's graphs.*for graph club"),
        ('{"karate": [34]}', "on the graph karate: theirs.txt: node 34 is not in the graph"),
    ],
)
def test_a_study_refuses_seeds_that_do_not_fit_its_graphs(text, message):
    Path("theirs.txt").write_text(text)
    with pytest.raises(rb.InputError, match=message):
        study(["theirs.txt"])
