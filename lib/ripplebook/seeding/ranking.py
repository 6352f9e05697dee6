"""Picking by score. Scores that differ only by rounding tie, and ties go to the lowest label.

Nodes are numbered in the order of their labels, so the lowest label is the lowest position.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .._engine.arrays import Array
from ..errors import InputError
from ..graph import Graph
from ..graph.labels import locate

#: Scores this close count as equal, so that the order in which a sum was taken decides nothing.
TIE = 1e-9


def best(scores: Array) -> int:
    """Return the position of the highest of the `scores`."""
    is_highest = scores >= scores.max() - TIE
    return int(is_highest.argmax())


def levels(scores: Array) -> Array:
    """Return numbers that are in the order of the `scores`, and equal where those tie."""
    return np.asarray(np.round(scores / TIE))


def top(scores: Array, k: int) -> list[int]:
    """Return the positions of the `k` highest `scores`, the highest first."""
    rounded = levels(scores)
    kth_highest = np.partition(rounded, -k)[-k]
    candidates = np.flatnonzero(rounded >= kth_highest)  # only these need sorting
    order = np.argsort(-rounded[candidates], kind="stable")
    return candidates[order[:k]].tolist()


def scores_by_node(graph: Graph, scores: Any) -> Array:
    """Return a user's `scores`, a dict or Series by label, by position. Each node needs exactly one number."""
    if not isinstance(scores, Mapping | pd.Series):
        raise InputError(f"the scores are of type {type(scores).__name__}; give a dict or a Series, by label")
    by_node = np.full(graph.n_nodes, np.nan)
    for label, score in scores.items():
        node = locate(graph.labels, label)
        if not isinstance(score, Real | np.bool_) or math.isnan(score):
            raise InputError(f"node {label!r} has the score {score!r}; give a number")
        if not np.isnan(by_node[node]):
            raise InputError(f"node {label!r} has two scores; give one")
        by_node[node] = score
    missing = graph.labels[np.isnan(by_node)].tolist()
    if missing:
        raise InputError(
            f"there is no score for {len(missing):,} of the {graph.n_nodes:,} nodes, such as {missing[0]!r}; "
            "give one for every node"
        )
    return by_node


def order_of_scores(graph: Graph, scores: Any) -> list[int]:
    """Return all positions, the highest of a user's `scores` first. Their scale is unknown, so only equal ones tie."""
    order: list[int] = np.argsort(-scores_by_node(graph, scores), kind="stable").tolist()
    return order


def apportion(total: int, sizes: Array) -> Array:
    """Share `total` in proportion to `sizes`. What rounding down leaves goes to the largest remainders."""
    shares, remainders = np.divmod(total * sizes, sizes.sum())
    left_over = total - shares.sum()
    by_remainder = np.argsort(-remainders, kind="stable")
    shares[by_remainder[:left_over]] += 1
    return shares
