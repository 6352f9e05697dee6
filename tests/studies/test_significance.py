"""The statistics, against Demšar's worked example, scipy and enumeration."""

from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from ripplebook.studies import significance

# Demšar (2006), Table 6: AUC in thousandths. The last two of "voting" are both printed as 975, but ranked 2 and 3.
AUC = pd.DataFrame(
    {
        "C4.5": [763, 599, 954, 628, 882, 936, 661, 583, 775, 1000, 940, 619, 972, 957],
        "+m": [768, 591, 971, 661, 888, 931, 668, 583, 838, 1000, 962, 666, 981, 978],
        "+cf": [771, 590, 968, 654, 886, 916, 609, 563, 866, 1000, 965, 614, 975.1, 946],
        "+m+cf": [798, 569, 967, 657, 898, 931, 685, 625, 875, 1000, 962, 669, 975, 970],
    }
)
RANKS = significance.ranked(AUC)


def test_ranks_and_friedmans_test_agree_with_demsar():
    assert RANKS.mean().round(3).tolist() == [3.143, 2.0, 2.893, 1.964]
    test = significance.friedman(RANKS)
    assert (round(test["chi2"], 2), round(test["F"], 2)) == (9.28, 3.69)
    assert test["p"] < 0.05


def test_critical_differences_agree_with_demsar():
    assert [round(significance.critical_difference(RANKS, alpha), 2) for alpha in (0.05, 0.1)] == [1.25, 1.12]
    ten_methods = pd.DataFrame(np.zeros((1, 10)))
    assert significance.critical_difference(ten_methods, 0.05) / (110 / 6) ** 0.5 == pytest.approx(3.164, abs=5e-4)


def test_holms_tests_against_a_control_agree_with_demsar():
    pairs = significance.pairwise(RANKS, control="C4.5")
    assert pairs["better"].tolist() == ["+m+cf", "+m", "+cf"]
    assert pairs["z"].tolist() == pytest.approx([2.416, 2.342, 0.512], abs=1e-3)
    assert pairs["p"].tolist() == pytest.approx([0.016, 0.019, 0.607], abs=2e-3)
    assert (pairs["p_holm"] < 0.05).tolist() == [True, True, False]
    assert len(significance.pairwise(RANKS)) == 6


def test_without_ties_friedmans_statistic_is_scipys():
    scores = np.random.default_rng(0).random((7, 5))
    test = significance.friedman(significance.ranked(pd.DataFrame(scores)))
    assert (test["chi2"], test["p_chi2"]) == pytest.approx(tuple(stats.friedmanchisquare(*scores.T)))


@pytest.mark.parametrize("scores", [[[3, 2, 1]] * 3, [[3, 2, 1], [2, 2, 1], [1, 3, 2], [5, 1, 1]], [[2, 1]] * 5])
def test_p_is_the_share_of_all_rankings_that_are_as_uneven(scores):
    ranks = significance.ranked(pd.DataFrame(scores))
    unevenness = [np.var(np.sum(rows, axis=0)) for rows in product(*map(permutations, ranks.to_numpy()))]
    exact = np.mean(np.array(unevenness) >= np.var(ranks.sum().to_numpy()) - 1e-9)
    assert significance.friedman(ranks)["p"] == pytest.approx(exact, abs=4 * (exact / 20_000) ** 0.5)


def test_methods_that_always_tie_do_not_differ():
    assert significance.friedman(significance.ranked(pd.DataFrame(np.ones((4, 3)))))["p"] == 1


@given(st.lists(st.floats(0, 1), max_size=8), st.floats(0.001, 0.5))
def test_holms_correction_rejects_what_his_procedure_does(p_values, alpha):
    rejected = []
    for done, p in enumerate(sorted(p_values)):
        if p * (len(p_values) - done) > alpha:
            break
        rejected.append(p)
    assert sorted(np.array(p_values)[significance.holm(p_values) <= alpha]) == rejected


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.1])
def test_the_fewest_blocks_are_those_of_the_sign_test(alpha):
    fewest = significance.fewest_blocks(alpha)
    assert stats.binomtest(fewest, fewest).pvalue < alpha <= stats.binomtest(fewest - 1, fewest - 1).pvalue


def test_intervals_and_ties_are_those_of_students_t():
    best = np.array([10, 12, 11, 14, 13.0])
    spreads = np.array([best - [0.1, 0.2, 0.1, 0.2, 0.1], best, best - [1, -1, 2, -1, 0], best - 3, best])
    low, high = stats.ttest_1samp(best, 0).confidence_interval()
    assert significance.margin(spreads, spreads)[1] == pytest.approx((high - low) / 2)
    assert stats.ttest_rel(best, spreads[0]).pvalue < 0.05 / 3 < 0.05 < stats.ttest_rel(best, spreads[2]).pvalue
    assert significance.tied_with_best(spreads, spreads, 0.05).tolist() == [False, False, True, False, False]


def test_a_single_repeat_rests_on_the_errors_of_scoring():
    spreads = np.array([[10], [9.9], [9.0]])
    stderrs = np.full((3, 1), 0.1)
    assert significance.margin(spreads, stderrs) == pytest.approx(0.196, abs=1e-3)
    assert significance.tied_with_best(spreads, stderrs, 0.05).tolist() == [False, True, False]
