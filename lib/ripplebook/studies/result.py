"""`Study`: the runs of a study summed up, ranked and tested, and as tables to print."""

from __future__ import annotations

import math
import os
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import _status
from .._checks import one_of, whole
from ..errors import InputError
from ..io.export import render
from ..io.export.render import Marked
from . import explaining, significance
from .design import ALL_MODELS, Design

_SETTING = ["graph", "model", "k"]
_PAIR_COLUMNS = ["model", "better", "worse", "gap", "z", "p", "p_holm", "differ"]
_TEST_COLUMNS = ["graphs", "methods", "chi2", "p_chi2", "F", "p", "critical_difference", "differ", "enough_graphs"]


class Study:
    """What `study` returns.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each `graph`, `model`, `method`, `k` and `repeat` (from 0): the `spread` and the `stderr` of scoring
        it; the `seconds` until seed k was chosen; the `status` ("ok", "timed out", "unsuitable" or "failed: ..."); the
        `peak_mb` by which the process's memory rose while choosing; and the `ceiling`.
    summary : pandas.DataFrame
        The same without `repeat`: the mean `spread`, the `margin` of its 95% interval, the mean `seconds`, the largest
        `peak_mb`, and whether it is the `best` for its graph, model and k, or `tied` with the best. A method has a
        spread only if all its repeats are "ok".
    ranks : pandas.DataFrame
        Each method's mean rank over the graphs, 1 being best, with a column for each model. With several models the
        last column, "all models", ranks the methods that suit them all.
    tests : pandas.DataFrame
        Friedman's test for each column of `ranks`: the numbers of `graphs` and `methods`, `chi2` and its `p_chi2`,
        Iman and Davenport's `F`, the `p` from shuffling the ranks, Nemenyi's `critical_difference`, whether the
        methods `differ` by that `p`, and whether there are `enough_graphs`.
    pairs : pandas.DataFrame
        For each `model`, the pairs of a `better` and a `worse` method: the `gap` in mean rank, `z`, `p`, `p_holm` after
        Holm's correction, and whether they `differ`, for which Friedman's test must have found a difference too.
    taus : pandas.DataFrame or None
        With `kendall`, each scoring method's `tau` and the `retest`, as from `seeding.judge_rankings`.
    selections : pandas.DataFrame
        Each run's `seeds` for the largest k, with the `rng` that gives them again, the work counts as `info`, and any
        `note` or `doubt`.
    settings : dict
        The arguments of `study`, and the `machines` and `jobs` on which the times were measured.
    notes : list of str
        How the statistics were made, and what they leave out.

    Examples
    --------
    >>> import ripplebook as rb
    >>> found = rb.study(["karate", "dolphins"], ["IC"], ["imm", "random"], k=3, repeats=2, runs=200)
    >>> found.tests[["graphs", "differ", "enough_graphs"]].to_dict("index")
    {'IC': {'graphs': 2, 'differ': False, 'enough_graphs': False}}
    """

    def __init__(
        self,
        table: pd.DataFrame,
        selections: pd.DataFrame,
        taus: pd.DataFrame | None,
        settings: dict[str, Any],
        _design: Design,
        notes: list[str],
    ) -> None:
        self.table = table
        self.selections = selections
        self.taus = taus
        self.settings = settings
        self._design = _design
        self.summary = _summary(table, settings["alpha"])

        # The same graph under two names is one piece of evidence.
        blocks = {name: graph._fingerprint for name, graph in _design.graphs.items()}
        by_model = dict(list(self.summary.groupby("model", sort=False)))
        if len(by_model) > 1:
            by_model[ALL_MODELS] = self.summary
        ranks = {model: _ranks_by_block(rows, blocks) for model, rows in by_model.items()}
        means = pd.DataFrame({model: each.mean() for model, each in ranks.items()}).reindex(list(_design.methods))
        order = means.mean(axis="columns").sort_values(kind="stable").index
        self.ranks = means.loc[order].rename_axis("method")
        self.tests, self.pairs = _tests(ranks, settings["alpha"], settings["control"])
        self.notes = [*explaining.notes(self), *notes]

    def __repr__(self) -> str:
        ranks = render.as_text(self.ranks, 2)
        remarks = [*explaining.verdicts(self), *self.notes]
        points = [textwrap.fill(remark, 100, initial_indent="- ", subsequent_indent="  ") for remark in remarks]
        return "\n".join(["Mean ranks, 1 being best:", ranks, "", *points])

    def printed(self, model: str | None = None, k: int | None = None, of: str = "spread") -> pd.DataFrame:
        """Return a table of methods by graphs, with the best of each column marked.

        Parameters
        ----------
        model : str, optional
            By default the first.
        k : int, optional
            By default the largest.
        of : {"spread", "seconds", "peak_mb", "tau"}
            What the cells hold.

        Returns
        -------
        pandas.DataFrame
            The cells are for reading; `summary` has the numbers. The best has a star, or is bold in LaTeX and HTML, and
            a spread that is tied with it has a dagger. ``attrs["caption"]`` explains the table.

        Examples
        --------
        >>> import ripplebook as rb
        >>> star = rb.Graph.from_edges([("hub", leaf) for leaf in "abc"])
        >>> methods = {"degree": "degree", "leaf": lambda model, k, rng: ["a"]}
        >>> print(rb.study({"star": star}, ["IC"], methods, k=1).printed())  # doctest: +NORMALIZE_WHITESPACE
                        star
        method
        degree  4.00 ± 0.00*
        leaf     1.00 ± 0.00
        """
        models = self.summary["model"].unique().tolist()
        model = one_of("model", models[0] if model is None else model, models)
        k = self.settings["k"][-1] if k is None else whole("k", k)
        one_of("k", str(k), list(map(str, self.settings["k"])))
        one_of("of", of, ["spread", "seconds", "peak_mb", "tau"])
        rows = self.summary[(self.summary["model"] == model) & (self.summary["k"] == k)]
        if of == "tau":
            if self.taus is None:
                raise InputError('of="tau", but the study has no Kendall\'s τ; run it with kendall=True')
            rows = rows.merge(self.taus)

        columns = {}
        for graph, own in rows.groupby("graph", sort=False):
            columns[graph] = pd.Series(_cells(own, of), own["method"], dtype=object)
        methods = [method for method in self._design.methods if method in set(rows["method"])]
        table = pd.DataFrame(columns, pd.Index(methods, name="method")).fillna("–")
        table.attrs["caption"] = explaining.caption(self, model, k, of)
        return table

    def latex(self, model: str | None = None, k: int | None = None, of: str = "spread") -> str:
        r"""Return the table of `printed` as a LaTeX float, which needs only the package ``booktabs``.

        Parameters
        ----------
        model, k, of
            As for `printed`.

        Returns
        -------
        str

        Examples
        --------
        >>> import ripplebook as rb
        >>> star = rb.Graph.from_edges([("hub", leaf) for leaf in "abc"])
        >>> print(rb.study({"star": star}, ["IC"], {"R&D": "degree"}, k=1).latex().splitlines()[-4])
        R\&D & \textbf{4.00 $\pm$ 0.00} \\
        """
        table = self.printed(model, k, of)
        return render.as_latex(table, 2, table.attrs["caption"])

    def save(self, folder: str | os.PathLike[str], title: str = "A study of seeding methods") -> Path:
        """Write a report, with all tables as CSV and LaTeX and all figures as PDF and PNG.

        Parameters
        ----------
        folder : str or path
            An earlier study in it is replaced. Files that ripplebook did not write are never replaced or removed.
        title : str
            The heading of the report.

        Returns
        -------
        pathlib.Path
            The report's page.

        Examples
        --------
        >>> import tempfile
        >>> import ripplebook as rb
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     rb.study(["karate"], ["IC"], ["degree"], k=2, runs=100).save(folder).name
        'index.html'
        """
        from . import report  # which draws, and a worker need not wait for matplotlib

        return report.write(self, Path(folder).expanduser().absolute(), title)


def _summary(table: pd.DataFrame, alpha: float) -> pd.DataFrame:
    """Return the `summary` of a study's `table`."""
    parts = []
    for setting, rows in table.groupby(_SETTING, sort=False):
        by_method = rows.groupby("method", sort=False)
        part = by_method.agg(seconds=("seconds", "mean"), peak_mb=("peak_mb", "max"), ceiling=("ceiling", "first"))
        troubles = rows[rows["status"] != _status.OK].groupby("method")["status"].first()
        part["status"] = troubles.reindex(part.index).fillna(_status.OK)

        # A mean of only the repeats that finished would flatter a method.
        finished = part.index[part["status"] == _status.OK]
        part = part.assign(spread=math.nan, margin=math.nan, best=False, tied=False)
        if len(finished):
            spreads = rows.pivot(index="method", columns="repeat", values="spread").loc[finished].to_numpy()
            stderrs = rows.pivot(index="method", columns="repeat", values="stderr").loc[finished].to_numpy()
            means = spreads.mean(axis=1).round(9)  # equal means must tie, in whichever order they were added up
            part.loc[finished, "spread"] = means
            part.loc[finished, "margin"] = significance.margin(spreads, stderrs)
            part.loc[finished, "best"] = means == means.max()
            part.loc[finished, "tied"] = significance.tied_with_best(spreads, stderrs, alpha)
        parts.append(part.reset_index().assign(**dict(zip(_SETTING, setting, strict=True))))
    columns = ["graph", "model", "method", "k", "spread", "margin", "seconds", "status", "peak_mb", "ceiling"]
    return pd.concat(parts, ignore_index=True)[[*columns, "best", "tied"]]


def _ranks_by_block(summary: pd.DataFrame, blocks: dict[str, str]) -> pd.DataFrame:
    """Return one ranking for each of the `blocks`, of the methods that suit all models in `summary`.

    The methods are ranked for each graph, model and k. Within a block, they are then ranked by the mean of those ranks.
    """
    unsuitable = summary.loc[summary["status"] == _status.UNSUITABLE, "method"].unique()
    spreads = summary.pivot(index=_SETTING, columns="method", values="spread")
    spreads = spreads[summary["method"].unique()].drop(columns=unsuitable)
    within_blocks = significance.ranked(spreads).groupby(spreads.index.get_level_values("graph").map(blocks)).mean()
    return significance.ranked(-within_blocks)


def _tests(ranks: dict[str, pd.DataFrame], alpha: float, control: str | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the `tests` and the `pairs` of a study, from the `ranks` under each model."""
    tests = {}
    pairs = []
    for model, own in ranks.items():
        graphs, methods = own.shape
        test: dict[str, Any] = {"graphs": graphs, "methods": methods, "differ": False}
        test["enough_graphs"] = graphs >= significance.fewest_blocks(alpha)
        if graphs > 1 and methods > 1:
            test |= significance.friedman(own)
            test["critical_difference"] = significance.critical_difference(own, alpha)
            test["differ"] = test["p"] < alpha
            if control is None or control in own:
                found = significance.pairwise(own, control)
                pairs.append(found.assign(model=model, differ=test["differ"] & (found["p_holm"] < alpha)))
        tests[model] = test
    all_pairs = pd.concat(pairs, ignore_index=True) if pairs else pd.DataFrame()
    all_tests = pd.DataFrame(list(tests.values()), pd.Index(list(tests), name="model"), _TEST_COLUMNS)
    return all_tests, all_pairs.reindex(columns=_PAIR_COLUMNS)


def _decimals(values: pd.Series, digits: int) -> int:
    """Return the decimal places with which the largest of the `values` shows so many `digits`, but at most two."""
    return int(np.clip(digits - len(f"{values.fillna(0).max():.0f}"), 0, 2))


def _cells(rows: pd.DataFrame, of: str) -> list[Marked | str]:
    """Return one column of `Study.printed`, for the `rows` of one graph."""
    values = rows[of].where(rows["status"] == _status.OK)
    if of == "spread":
        places = _decimals(values, 4)
        texts = [f"{row.spread:,.{places}f} ± {row.margin:,.{places}f}" for row in rows.itertuples()]
        marks = list(zip(rows["best"], rows["tied"], strict=True))
    elif of == "tau":
        texts = [f"{value:.3f}".replace("-", "−") for value in values]
        marks = [(value == values.max(), False) for value in values]
    else:  # neither has a best, since choosing badly costs nothing
        texts = [f"{value:,.1f}" if of == "peak_mb" else _seconds(value) for value in values]
        marks = [(False, False)] * len(values)

    cells: list[Marked | str] = []
    for value, status, text, (is_best, is_tied) in zip(values, rows["status"], texts, marks, strict=True):
        if status != _status.OK:
            cells.append(_status.without_reason(status))
        else:
            cells.append("–" if math.isnan(value) else Marked(text, bool(is_best), bool(is_tied)))
    return cells


def _seconds(value: float) -> str:
    """Write a time with about three digits, down to a tenth of a millisecond."""
    places = 1 + sum(value < limit for limit in (10, 1, 0.1))
    return f"{value:,.{places}f}"
