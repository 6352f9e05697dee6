"""`rank`: all nodes in the order of a method's scores, and how well that order foretells each node's own spread."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from .._checks import whole
from .._engine.arrays import Array
from .._engine.streams import Rng, key_for, seed_of
from .._engine.threads import supervise
from ..diffusion import IC, Model
from ..diffusion.fixed_worlds import FixedWorlds
from ..diffusion.models import require_model
from ..errors import InputError, warn
from ..graph import Graph, require_graph
from . import ranking, registry, user_methods
from .comparison import labelled, with_options
from .entrant import resolve


def rank(graph: Graph | Model, method: str | Callable[..., Any], rng: Rng = 0, **options: Any) -> pd.Series:
    """Score every node by one method, and return the scores with the best first.

    Parameters
    ----------
    graph : Graph or Model
        Of the library's methods only "pagerank" reads a model's probabilities; with a graph it counts all arcs alike.
    method : str or function
        "betweenness", "closeness", "degree", "eigenvector", "h-index", "harmonic", "k-shell", "pagerank" or "random".
        Or your own ``function(graph)`` that returns a dict or Series with a score for each label, higher being better.
        It may also be a ``function(model, k, rng)`` as for `select`, with k the number of nodes, or be named as
        ``"file.py:function"``.
    rng : int, numpy.random.Generator or None
        For the methods that draw.
    **options
        The method's own; `methods` lists them.

    Returns
    -------
    pandas.Series
        The scores by label. Ties go to the lowest label, and the first k labels are the k seeds of `select`.

    Examples
    --------
    >>> import ripplebook as rb
    >>> karate = rb.datasets.load("karate")
    >>> rb.rank(karate, "degree").head(3).to_dict()
    {33: 17, 0: 16, 32: 12}
    >>> rb.rank(karate, lambda graph: {label: label % 10 for label in graph.labels}).index[:3].tolist()
    [9, 19, 29]
    """
    if isinstance(graph, Model):
        model = graph
    else:
        require_graph(graph)
        model = IC(graph, 1)
    key = key_for(rng, "select")
    if user_methods.is_address(method):
        method = user_methods.FromFile(str(method))
    if callable(method):
        name = user_methods.name_of(method)
        scores = user_scores(method, model, model.graph.n_nodes, key, options)
    else:
        name = registry.lookup(method).name
        scores = _library_scores(name, model, key, options)
    by_label = pd.Series(scores, model.graph.labels.rename("node"), name=name)
    return by_label.sort_values(ascending=False, kind="stable")


def _library_scores(name: str, model: Model, key: np.uint64, options: dict[str, Any]) -> Array:
    """Return by position the scores of the method of this `name`. Those that tie are made equal."""
    score = resolve(name, options).method.score
    if score is None:
        scoring = ", ".join(sorted(each.name for each in registry.METHODS.values() if each.score))
        raise InputError(
            f"method {name!r} chooses seeds that go well together, and has no score for a node by itself; "
            f"use rb.select, or rank by one of {scoring}"
        )
    info: registry.Info = {}
    scores = supervise(lambda: score(model, model.graph.n_nodes, key, info, **options))
    if registry.NOTE in info and name != "random":  # whose note is about the spread of its seeds
        warn(info[registry.NOTE])
    return pd.Series(scores).groupby(ranking.levels(scores)).transform("max").to_numpy()


def user_scores(function: Callable[..., Any], model: Model, k: int, key: np.uint64, options: dict[str, Any]) -> Array:
    """Return by position the scores of a user's `function`, which takes a graph, or a model, `k` and a generator."""
    result = user_methods.call(function, model, k, np.random.default_rng(key), **options)
    if isinstance(result, user_methods.Scores):
        result = result.by_label
    try:
        return ranking.scores_by_node(model.graph, result)
    except InputError as error:
        raise InputError(f"{user_methods.name_of(function)} returned bad scores: {error}") from None


def node_spreads(model: Model, runs: int = 1000, rng: Rng = 0) -> pd.Series:
    """Estimate each node's own spread: how many nodes it activates as the only seed, itself included.

    All nodes are tried in the same worlds, each of which is laid out once.

    Parameters
    ----------
    model : Model
        Such as `IC`, `LT` or `SIR`.
    runs : int
        The number of worlds.
    rng : int, numpy.random.Generator or None
        A node's value is the mean of ``spread(model, [node], runs, rng)``, which also gives its standard error.

    Returns
    -------
    pandas.Series
        The spread in nodes, by label, the largest first.

    Examples
    --------
    >>> import ripplebook as rb
    >>> node_spreads(rb.IC(rb.Graph.from_edges([("c", "b"), ("b", "a")]), 1.0)).to_dict()
    {'c': 3.0, 'b': 2.0, 'a': 1.0}
    """
    require_model(model)
    spreads = FixedWorlds(model, whole("runs", runs), key_for(rng, "score"), {"estimates": 0}).all_gains()
    by_label = pd.Series(spreads, model.graph.labels.rename("node"), name="spread")
    return by_label.sort_values(ascending=False, kind="stable")


def judge_rankings(model: Model, methods: Any, runs: int = 1000, rng: Rng = 0) -> pd.DataFrame:
    """Measure how well each method's scores order the nodes by their own spread, by Kendall's τ.

    τ is 1 if the scores order all pairs of nodes as the spreads do, about 0 if they are unrelated, and −1 if they are
    reversed. This is τ-b, which allows for ties; a method that ties pairs of different spread stays below 1.

    The spreads are estimates, and their noise swaps nodes of like spread. That lowers every τ, so that even the true
    order would not get 1. To show by how much, the spreads are estimated again on other worlds, and judged like a
    method. The true order would get somewhat more than that `retest`. If a method comes near it, raise `runs`.

    Parameters
    ----------
    model : Model
        Such as `IC`, `LT` or `SIR`.
    methods : list or dict
        Methods as for `rank`, or pairs of one and a dict of its options. A dict's keys name the rows.
    runs : int
        The number of worlds behind the `node_spreads`.
    rng : int, numpy.random.Generator or None
        For the worlds, and for the methods that draw.

    Returns
    -------
    pandas.DataFrame
        A row for each `method` in the order given, with its `tau`, and the `retest`, which is the same in all rows.
        `tau` is NaN if all nodes have the same score, or the same spread.

    Examples
    --------
    >>> import ripplebook as rb
    >>> path = rb.IC(rb.Graph.from_edges([("a", "b"), ("b", "c")]), 0.5)
    >>> judge_rankings(path, ["closeness", "degree"]).round(2)
          method   tau  retest
    0  closeness  1.00     1.0
    1     degree  0.82     1.0
    """
    require_model(model)
    runs = whole("runs", runs)
    rng = seed_of(rng)
    scores = {}
    for label, spec in labelled(methods).items():
        method, options = with_options(spec)
        scores[label] = rank(model, method, rng, **options)

    spreads = node_spreads(model, runs, rng)
    again = node_spreads(model, runs, int(key_for(rng, "retest")))
    taus = [spreads.corr(own, method="kendall") for own in scores.values()]
    return pd.DataFrame({"method": list(scores), "tau": taus, "retest": spreads.corr(again, method="kendall")})
