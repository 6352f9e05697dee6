"""Whether differences between methods are more than luck.

Across graphs the tests are those of Demšar (2006), "Statistical Comparisons of Classifiers over Multiple Data Sets",
Section 3.2.2. They take `ranks`: a table with a row for each independent *block* and a column for each method.
"""

from __future__ import annotations

import math
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
import scipy

from .._engine.arrays import Array

_SHUFFLES = 19_999
_ROUNDING = 1e-9


def ranked(scores: pd.DataFrame) -> pd.DataFrame:
    """Rank each row of `scores`, with 1 for the highest. Ties share their places, and missing scores the last ones."""
    return scores.rank(axis="columns", ascending=False, na_option="bottom")


def fewest_blocks(alpha: float) -> int:
    """Return the fewest blocks on which winning them all against a rival is more than luck at the level `alpha`.

    One of two equal methods wins all of N blocks with chance 2 / 2^N.

    >>> fewest_blocks(0.05)
    6
    """
    return math.floor(math.log2(2 / alpha)) + 1


def _standard_error(ranks: pd.DataFrame) -> float:
    """Return the standard error of the difference of two mean ranks, if all methods are equally good."""
    blocks, methods = ranks.shape
    return math.sqrt(methods * (methods + 1) / (6 * blocks))


def critical_difference(ranks: pd.DataFrame, alpha: float) -> float:
    """Return how far apart two mean ranks must be to differ by Nemenyi's test, which allows for all the pairs."""
    studentized_range = scipy.stats.studentized_range.ppf(1 - alpha, ranks.shape[1], np.inf)
    return float(studentized_range / math.sqrt(2) * _standard_error(ranks))


def _chi_square(mean_ranks: Array, blocks: int) -> Any:
    """Return Friedman's statistic, which grows as the `mean_ranks` (along the last axis) move away from the middle."""
    methods = mean_ranks.shape[-1]
    squares = ((mean_ranks - (methods + 1) / 2) ** 2).sum(axis=-1)
    return 12 * blocks / (methods * (methods + 1)) * squares


def friedman(ranks: pd.DataFrame) -> dict[str, float]:
    """Test whether all methods are equally good. There must be two blocks and two methods at least.

    Return Friedman's `chi2`, its `p_chi2` by the χ² distribution, Iman and Davenport's `F`, and `p`. The distributions
    need more than ten blocks, which few studies have. So `p` is the share of random rankings with as large a `chi2`,
    which is right for any number of blocks, and with ties.
    """
    blocks, methods = ranks.shape
    chi2 = float(_chi_square(ranks.mean().to_numpy(), blocks))
    short_of_most = blocks * (methods - 1) - chi2  # 0 if all blocks agree
    f = (blocks - 1) * chi2 / short_of_most if short_of_most > _ROUNDING else math.inf

    generator = np.random.default_rng(0)
    rank_sums = np.zeros((_SHUFFLES, methods))
    for block in np.sort(ranks.to_numpy(), axis=1):  # sorted, so that the order of the methods changes nothing
        rank_sums += generator.permuted(np.tile(block, (_SHUFFLES, 1)), axis=1)
    as_large = np.count_nonzero(_chi_square(rank_sums / blocks, blocks) >= chi2 - _ROUNDING)

    p_chi2 = float(scipy.stats.chi2.sf(chi2, methods - 1))
    return {"chi2": chi2, "p_chi2": p_chi2, "F": f, "p": (as_large + 1) / (_SHUFFLES + 1)}


def holm(p_values: Any) -> Array:
    """Correct `p_values` for their number, so that the chance of any false finding among them stays at the level.

    The smallest of m is multiplied by m, the next by m − 1, and so on, and none may end up below an earlier one.

    >>> holm([0.04, 0.01, 0.03]).tolist()
    [0.06, 0.03, 0.06]
    """
    p_values = np.asarray(p_values, float)
    order = np.argsort(p_values)
    multiplied = p_values[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(1, np.maximum.accumulate(multiplied))
    return corrected


def pairwise(ranks: pd.DataFrame, control: str | None = None) -> pd.DataFrame:
    """Test the difference in mean rank of all pairs of methods, or only of those with the `control`.

    Return a row for each pair: the `better` and the `worse` method, their `gap`, its `z` and `p`, and `p_holm`.
    """
    mean_ranks = ranks.mean().sort_values(kind="stable")
    pairs = [pair for pair in combinations(mean_ranks.index, 2) if control is None or control in pair]
    table = pd.DataFrame(pairs, columns=["better", "worse"])
    table["gap"] = table["worse"].map(mean_ranks) - table["better"].map(mean_ranks)
    table["z"] = table["gap"] / _standard_error(ranks)
    table["p"] = 2 * scipy.stats.norm.sf(table["z"])
    table["p_holm"] = holm(table["p"])
    return table.sort_values("p", kind="stable", ignore_index=True)


def margin(spreads: Array, stderrs: Array) -> Array:
    """Return half the width of the 95% interval of each row's mean. A row has a method's `spreads` in its repeats.

    The scatter of repeats holds both the luck of choosing and that of scoring. A single repeat has only its `stderrs`.
    """
    repeats = spreads.shape[1]
    if repeats == 1:
        return np.asarray(scipy.stats.norm.ppf(0.975) * stderrs[:, 0])
    return np.asarray(scipy.stats.t.ppf(0.975, repeats - 1) * spreads.std(axis=1, ddof=1) / math.sqrt(repeats))


def tied_with_best(spreads: Array, stderrs: Array, alpha: float) -> Array:
    """Tell for each row, as for `margin`, whether its mean is below the best one by no more than luck can explain.

    In a repeat all methods are scored on the same worlds, so the test is the paired t-test, with Holm's correction.
    A single repeat allows only a z-test on the errors of scoring.
    """
    repeats = spreads.shape[1]
    best = spreads.mean(axis=1).argmax()
    gaps = spreads[best] - spreads
    is_below = gaps.mean(axis=1) > _ROUNDING
    gaps = gaps[is_below]
    if repeats == 1:
        errors = np.hypot(stderrs[best, 0], stderrs[is_below, 0])
        distribution = scipy.stats.norm()
    else:
        errors = gaps.std(axis=1, ddof=1) / math.sqrt(repeats)
        distribution = scipy.stats.t(repeats - 1)
    with np.errstate(divide="ignore"):  # a gap that is the same in every repeat is no luck
        p_values = 2 * distribution.sf(gaps.mean(axis=1) / errors)
    is_tied = np.zeros(len(spreads), bool)
    is_tied[is_below] = ~(holm(p_values) < alpha)
    return is_tied
