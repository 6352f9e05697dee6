"""The leaderboard: its front, and the names beside its points."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import ripplebook as rb
from ripplebook import _paths
from ripplebook.plot import leaderboard, style
from ripplebook.seeding import DEFAULT


def test_the_front_keeps_twins_and_drops_the_beaten_and_the_unscored():
    seconds = pd.Series([1, 1, 1, 2, 3, 0.1])
    share = pd.Series([0.8, 0.8, 0.7, 0.8, 0.9, np.nan])
    assert leaderboard.on_front(seconds, share).tolist() == [True, True, False, False, True, False]


@pytest.mark.parametrize("seed", range(3))
def test_the_leaderboard_names_every_method_and_covers_nothing(seed):
    generator = np.random.default_rng(seed)
    names = [*rb.methods().index, "your $a$"]
    table = pd.DataFrame({"method": names, "status": "ok"})
    table["seconds"] = 10 ** generator.uniform(-2, 1, len(names))
    table["share"] = generator.uniform(0.93, 0.98, len(names))
    table.loc[:2, ["status", "share"]] = [["timed out", np.nan], ["not for LT", np.nan], ["failed: why", np.nan]]
    figure = leaderboard.share_against_seconds({"crowded": table, "nobody": table[:3]})
    figure.draw_without_rendering()
    ax = figure.axes[0]
    assert {text.get_text() for text in ax.texts} == set(map(style.literal, names[3:]))
    remarks = {f"timed out: {names[0]}", f"not for LT: {names[1]}", f"failed: {names[2]}"}
    assert remarks <= set(ax.get_xlabel().splitlines())
    boxes = [text.get_window_extent() for text in ax.texts]
    points = ax.transData.transform(table[["seconds", "share"]][3:])
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert not any(box.count_contains(points) for box in boxes)
    assert not any(figure.legends[0].get_window_extent().overlaps(each.get_tightbbox()) for each in figure.axes)


def test_the_default_method_is_within_a_point_of_the_best_in_every_case():
    folder = _paths.CHECKOUT / "results/paper/09_leaderboard"
    if not folder.exists():
        pytest.skip("the leaderboard has no results at the paper profile")
    table = pd.read_csv(folder / "tables/default.csv")
    assert table.set_index("method")["largest gap"][DEFAULT] <= 1


def test_a_round_of_covering_counts_only_the_sets_that_are_left():
    first, second = leaderboard.cover([{"a", "b"}, {"a", "b"}, {"a"}, {"c"}], "abc", ["a", "c"]).axes
    assert [label.get_text() for label in first.get_yticklabels()] == ["a (3)", "b (2)", "c (1)"]
    assert [label.get_text() for label in second.get_yticklabels()] == ["a (0)", "b (0)", "c (1)"]
