"""`rb.study`: its rows, what it refuses, how it treats methods without a result, and resuming."""

import platform
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ripplebook as rb
from ripplebook._engine import threads

KARATE = rb.datasets.load("karate")
SMALL = {"k": [1, 3], "repeats": 2, "runs": 50, "ceiling": False}


def study(methods, graphs=("karate", "dolphins"), models=("IC",), **options):
    return rb.study(graphs, models, methods, **SMALL | options)


def logged(name):
    """Return a method that notes each call in the file `name`."""

    def method(model, k, rng):
        with open(name, "a") as log:  # noqa: PTH123
            log.write(".")
        return rng.permutation(model.graph.labels)[:k]

    return method


def calls(name):
    return len(Path(name).read_text())


def test_each_repeat_is_a_comparison_with_an_rng_of_its_own():
    methods = ["imm", "random"]
    found = rb.study({"club": KARATE}, {"weak": lambda g: rb.IC(g, 0.1)}, methods, k=[1, 3], repeats=3, rng=7, runs=100)
    assert list(found.table)[:9] == "graph model method k repeat spread stderr seconds status".split()  # noqa: SIM905
    rngs = found.selections.groupby("repeat")["rng"].first()
    assert rngs.is_unique
    for repeat, rng in rngs.items():
        alone = rb.compare(rb.IC(KARATE, 0.1), methods, [1, 3], rng, runs=100, ceiling=False)
        rows = found.table[found.table["repeat"] == repeat]
        assert rows[["spread", "stderr"]].to_numpy().tolist() == alone[["spread", "stderr"]].to_numpy().tolist()
    assert len({tuple(seeds) for seeds in found.selections.query("method == 'random'")["seeds"]}) == 3
    means = found.table.groupby(["method", "k"])["spread"].mean()
    assert found.summary.set_index(["method", "k"])["spread"].to_dict() == pytest.approx(means.to_dict())
    assert (
        found.table["ceiling"].tolist()[:2] == rb.compare(rb.IC(KARATE, 0.1), "degree", [1, 3], 7)["ceiling"].tolist()
    )


def test_a_graph_is_one_block_whatever_its_models_ks_repeats_and_names():
    found = study(["degree", "random"], {"a": "karate", "b": KARATE, "c": "dolphins"}, ["IC", "LT"])
    assert found.tests["graphs"].to_dict() == {"IC": 2, "LT": 2, "all models": 2}
    assert not found.tests["enough_graphs"].any()
    assert any("too few graphs" in note for note in found.notes)


def test_a_method_that_wins_on_six_graphs_differs_and_on_five_does_not():
    stars = {f"star {n}": rb.Graph.from_edges([(0, leaf) for leaf in range(1, n)]) for n in range(3, 9)}
    methods = {"leaf": lambda model, k, rng: [1], "hub": "degree"}
    six = study(methods, stars, k=1)
    assert six.ranks["IC"].to_dict() == {"hub": 1, "leaf": 2}
    assert six.tests.loc["IC", ["differ", "enough_graphs"]].all()
    assert six.pairs[["better", "worse", "differ"]].to_numpy().tolist() == [["hub", "leaf", True]]
    five = study(methods, dict(list(stars.items())[:5]), k=1)
    assert not five.tests.loc["IC", ["differ", "enough_graphs"]].any()
    assert not five.pairs["differ"].any()


def test_methods_without_a_result_keep_their_rows_and_the_notes_say_how_they_count():
    def fails_now_and_then(model, k, rng):
        if rng.random() < 0.5:
            raise ValueError("no luck")
        return rb.select(model, k, "degree")

    def slow(model, k, rng):
        for _ in range(6000):
            time.sleep(0.01)

    methods = {"degree": "degree", "shaky": fails_now_and_then, "ldag": "ldag"}
    found = study(methods, ["karate"], ["IC", "LT"], repeats=6)
    assert len(found.table) == 2 * 3 * 2 * 6
    statuses = found.table.groupby(["method", "model"])["status"].agg(lambda own: {each[:10] for each in own})
    assert (statuses["shaky", "IC"], statuses["ldag", "IC"]) == ({"ok", "failed: Va"}, {"unsuitable"})
    assert found.summary.query("method == 'shaky'")["spread"].isna().all()
    assert found.ranks.loc["shaky"].tolist() == [2, 3, 2]
    assert found.ranks.loc["ldag"].isna().tolist() == [True, False, True]
    assert found.printed("IC")["karate"].tolist()[1:] == ["failed", "unsuitable"]
    assert {"shaky failed", "ldag is"} <= {" ".join(note.split()[:2]) for note in found.notes}

    late = study([slow], ["karate"], budget=0.05, repeats=1)
    assert late.table["status"].tolist() == ["timed out"] * 2
    assert any(note.startswith("slow timed out in 1 of its runs") for note in late.notes)


def test_a_stopped_study_resumes_and_adding_a_method_or_a_repeat_runs_only_that():
    def interrupts(model, k, rng):
        if model.graph.name == "dolphins" and not Path("go on").exists():
            raise KeyboardInterrupt
        return model.graph.labels[:k]

    methods = {"old": logged("old"), "other": interrupts}
    with pytest.raises(KeyboardInterrupt):
        study(methods)
    assert calls("old") == 4
    Path("go on").touch()
    first = study(methods)
    more = study(methods | {"new": logged("new")})
    assert (calls("old"), calls("new")) == (4, 4)
    pd.testing.assert_frame_equal(more.table[more.table["method"] != "new"].reset_index(drop=True), first.table)
    study(methods, repeats=3)
    assert calls("old") == 6
    study(methods, cache=False)
    assert calls("old") == 10


def test_a_failure_is_tried_again():
    def needs_a_file(model, k, rng):
        return Path("later").read_text().split()[:k]

    assert set(study([needs_a_file]).table["status"].str[:6]) == {"failed"}
    Path("later").write_text("1 2 3")
    assert set(study([needs_a_file], ["karate"]).table["status"]) == {"ok"}


def test_a_method_from_a_file_is_run_again_when_it_or_what_it_imports_changes(task_cache):
    Path("mine.py").write_text("def pick(model, k, rng):\n    from study_helper import FIRST\n    return range(k)\n")
    counts = []
    for file, text in [("study_helper.py", "FIRST = 1"), ("other.py", ""), ("study_helper.py", "FIRST = 2")]:
        Path(file).write_text(text)
        assert set(study(["mine.py:pick"], ["karate"]).table["status"]) == {"ok"}
        counts.append(len(list(task_cache.iterdir())))
    assert counts == [2, 2, 4]


def test_a_method_that_the_cache_cannot_know_is_run_each_time_and_named():
    class Trained:
        def __call__(self, model, k, rng):
            return logged("log")(model, k, rng)

    for _ in range(2):
        found = study([Trained()], ["karate"])
    assert calls("log") == 4
    assert any(note.startswith("Trained is computed anew") for note in found.notes)


def test_a_method_may_keep_things_between_its_calls():
    networks = {}

    def remembers(graph):
        return dict(networks.setdefault(graph.name, graph.to_networkx()).degree)

    spreads = study([remembers, "degree"]).table.groupby("method")["spread"].agg(list)
    assert spreads["remembers"] == spreads["degree"]


def test_a_users_function_gets_one_thread_like_the_others():
    found = study([lambda model, k, rng: [threads.thread_count()]], ["karate"], k=1)
    assert found.selections["seeds"].tolist() == [[1], [1]]


def test_peak_memory_is_that_of_each_run_alone():
    def hungry(model, k, rng, megabytes):
        kept = np.ones(megabytes * 125_000)
        time.sleep(0.1)
        return model.graph.labels[: k * int(kept[0])]

    sizes = [80, 30, 20] if platform.libc_ver()[0] == "glibc" else [80]  # it would reuse what the second run freed
    methods = [(hungry, {"megabytes": size}) for size in sizes]
    peaks = study([*methods, "degree"], ["karate"], k=1).table["peak_mb"].tolist()
    assert peaks == pytest.approx(np.repeat([*sizes, 0], 2), abs=8)


def test_beta_may_be_a_multiple_of_each_graphs_threshold():
    def by_hand(graph):
        degrees = rb.rank(graph, "degree")
        return rb.SIR(graph, beta=1.5 * degrees.mean() / ((degrees**2).mean() - degrees.mean()), gamma=1)

    found = study(["degree"], models={"SIR": {"times_threshold": 1.5, "gamma": 1}, "by hand": by_hand})
    spreads = found.table.groupby("model")["spread"].agg(list)
    assert spreads["SIR"] == spreads["by hand"]


def test_kendalls_tau_is_that_of_judge_rankings_for_the_methods_that_score():
    def by_label(graph):
        return {label: label % 7 for label in graph.labels}

    rb.rank(KARATE, "k-shell").rename("score").to_csv("shells.csv")
    found = study(["k-shell", by_label, "voterank", "shells.csv"], ["karate"], kendall=100, rng=3)
    judged = rb.seeding.judge_rankings(rb.IC(KARATE, "wc"), ["k-shell", by_label, "k-shell"], 100, rng=3)
    assert found.taus["method"].tolist() == ["k-shell", "by_label", "shells"]
    assert found.taus[["tau", "retest"]].to_numpy() == pytest.approx(judged[["tau", "retest"]].to_numpy())
    assert [cell.is_best for cell in found.printed(of="tau")["karate"]] == [True, False, True]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"methods": ["degre"]}, r"methods: unknown method 'degre' \(did you mean 'degree'"),
        ({"methods": {"fast": ("imm", {"epsilom": 1})}}, "methods.fast: unknown imm option 'epsilom'"),
        ({"methods": {"imm": {"epsilon": -1}}}, "methods.imm: epsilon=-1"),
        ({"methods": {"mine": "mine.py:pik"}}, "methods.mine: unknown function in mine.py 'pik'"),
        ({"methods": {"mine": "broken.py:pick"}}, "methods.mine: its file cannot be run: ModuleNotFoundError"),
        ({"methods": {"mine": lambda graph, k: []}}, r"methods.mine: .* takes neither \(model, k, rng\)"),
        ({"methods": {"theirs": "absent.csv"}}, "methods.theirs: absent.csv: cannot be opened"),
        ({"graphs": ["karate", "dolphin"]}, r"graphs.dolphin: .*did you mean 'dolphins'"),
        ({"graphs": {"own": {"file": "mine.py", "direct": True}}}, "graphs.own: unknown key 'direct'"),
        ({"graphs": ["karate", "karate"]}, "graphs: two are called 'karate'"),
        ({"graphs": {"method": "karate"}}, "graphs: the tables have a column 'method'"),
        ({"graphs": []}, "graphs is empty"),
        ({"models": ["SIS"]}, "models.SIS: unknown kind 'SIS'"),
        ({"models": {"SIR": {"gamma": 1}}}, "models.SIR: give either beta, or times_threshold"),
        ({"models": {"SIR": {"times_threshold": 50}}}, "models.SIR, on the graph karate: .*beta above 1"),
        ({"models": {"IC": {"probabilities": 2}}}, "models.IC, on the graph karate: "),
        ({"models": {"IC": {"beta": 0.1}}}, "models.IC: unknown key 'beta'"),
        ({"models": {"IC": rb.IC}}, "models.IC, on the graph karate: it cannot be called with a graph alone"),
        ({"models": {"IC": rb.IC(KARATE, 0.1)}}, "models.IC: it is of type IC"),
        ({"models": {"IC": lambda g: rb.IC(KARATE, 0.1)}}, "on the graph dolphins: .*other nodes"),
        ({"k": [5, 40]}, "k, on the graph karate: k=40, but the graph has 34 nodes"),
        ({"k": "10"}, "k='10'"),
        ({"repeats": 0}, "repeats=0"),
        ({"control": "mine"}, "unknown control 'mine'"),
        ({"alpha": 5}, "alpha=5"),
        ({"kendall": "yes"}, "kendall='yes'"),
    ],
)
def test_a_mistake_is_refused_by_its_key_before_any_run(mistake, message, task_cache):
    Path("mine.py").write_text("def pick(model, k, rng): ...")
    Path("broken.py").write_text("import no_such_module")
    with pytest.raises(rb.InputError, match=message):
        study(**{"methods": ["degree"]} | mistake)
    assert not task_cache.exists()
