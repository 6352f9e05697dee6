"""The figures of a study: spread against k for each graph and model, and the critical-difference diagram."""

from __future__ import annotations

import math
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import _status
from .._checks import flag, one_of
from .._intervals import Z_95
from ..errors import InputError
from . import curves, style

__all__ = ["critical_difference", "spread"]

_MOST_COLUMNS = 4
_INCHES_PER_LETTER = 0.078
_INCHES_PER_LINE = 0.24
_AXIS_INCHES = 4.2


def _require_study(study: Any) -> None:
    """Refuse anything but the result of `ripplebook.study`."""
    if not hasattr(study, "summary") or not hasattr(study, "tests"):
        raise InputError(f"study is a {type(study).__name__}; pass the result of rb.study")


def spread(study: Any, *, share: bool = False) -> Figure:
    """Plot spread against k under the ceiling, with a row of panels for each graph and a column for each model.

    Parameters
    ----------
    study : Study
        The result of `ripplebook.study`. A band is the 95% interval of the mean over its repeats.
    share : bool
        Divide by the ceiling, which tells close methods apart.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import ripplebook as rb
    >>> study = rb.study(["karate"], ["IC", "LT"], ["degree", "random"], k=[1, 3], repeats=2, runs=100)
    >>> [ax.get_title() for ax in spread(study).axes]
    ['karate, IC', 'karate, LT']
    """
    _require_study(study)
    summary = study.summary
    if flag("share", share) and summary["ceiling"].isna().any():
        raise InputError("share=True, but the study has no ceiling; run it with ceiling=True")
    panels = summary.groupby(["graph", "model"], sort=False)
    models = summary["model"].nunique()
    columns = models if 1 < models <= _MOST_COLUMNS else 3
    figure, axes = style.panels(len(panels), columns, size=(3.3, 2.7) if len(panels) > 2 else (4.6, 3.4))
    looks = style.looks(summary["method"].unique())
    for ax, ((graph, model), rows) in zip(axes, panels, strict=True):
        rows = rows[rows["status"] != _status.UNSUITABLE].assign(stderr=rows["margin"] / Z_95)
        if rows["ceiling"].isna().all():
            rows = rows.drop(columns="ceiling")
        curves._draw_spread(ax, rows, looks, share)
        ax.set_title(style.literal(f"{graph}, {model}"), fontsize=10)
        ax.tick_params(labelsize=8)
    style.legend(figure)
    return figure


def _groups(ranks: pd.Series, difference: float) -> list[tuple[float, float]]:
    """Return the first and last rank of each longest run of the sorted `ranks` that spans less than `difference`."""
    groups: list[tuple[float, float]] = []
    for first in ranks:
        close = ranks[(ranks >= first) & (ranks - first < difference)]
        is_new = not groups or close.iloc[-1] > groups[-1][1]
        if len(close) > 1 and is_new:
            groups.append((first, close.iloc[-1]))
    return groups


def _draw_scale(ax: Axes, count: int, difference: float) -> None:
    """Draw the ranks from 1 to `count` along height 0, and above them a ruler as long as the critical `difference`."""
    ax.plot([1, count], [0, 0], color="black", lw=1)
    for rank in range(1, count + 1, math.ceil(count / 15)):
        ax.plot([rank, rank], [0, 0.2], color="black", lw=1)
        ax.text(rank, 0.3, str(rank), ha="center", va="bottom", fontsize=9)
    words = f"critical difference = {difference:.2f}"
    if difference <= count - 1:
        ax.plot([1, 1 + difference], [1.4, 1.4], color=style.BLUE, lw=1.3, marker="|")
    else:
        words += ", which is more than the whole scale"
    ax.text(1, 1.65, words, ha="left", va="bottom", fontsize=9, color=style.BLUE)


def critical_difference(study: Any, model: str | None = None) -> Figure:
    """Draw the methods at their mean ranks, the best on the left, and join by a bar those that may be equally good.

    This is the diagram of Demšar (2006). Methods whose mean ranks are closer than the critical difference are not told
    apart by Nemenyi's test. If Friedman's test found no difference, one bar joins them all.

    Parameters
    ----------
    study : Study
        The result of `ripplebook.study`, with two graphs and two methods at least.
    model : str, optional
        A column of ``study.ranks``. By default the last, which is over all models.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import ripplebook as rb
    >>> study = rb.study(["karate", "dolphins"], ["IC"], ["imm", "random"], k=3, repeats=2, runs=200)
    >>> [text.get_text() for text in critical_difference(study).axes[0].texts[-2:]]
    ['imm (1.00)', 'random (2.00)']
    """
    _require_study(study)
    model = one_of("model", study.tests.index[-1] if model is None else model, list(study.tests.index))
    test = study.tests.loc[model]
    if math.isnan(test["critical_difference"]):
        raise InputError("there is no test to draw; it takes two graphs and two methods")
    ranks = study.ranks[model].dropna().sort_values(kind="stable")
    count = len(ranks)
    groups = _groups(ranks, test["critical_difference"] if test["differ"] else math.inf)
    names = [f"{method} ({rank:.2f})" for method, rank in ranks.items()]

    # Heights are in lines of text, down from the scale at 0. The better half is named on the left.
    on_the_left = math.ceil(count / 2)
    first_line = 0.9 + 0.35 * len(groups)
    bottom = first_line + on_the_left - 0.3
    margin_inches = 0.35 + _INCHES_PER_LETTER * max(map(len, names))
    ranks_per_inch = (count - 1) / _AXIS_INCHES
    figure, (ax,) = style.panels(size=(_AXIS_INCHES + 2 * margin_inches, _INCHES_PER_LINE * (bottom + 4)))
    ax.set(xlim=(1 - margin_inches * ranks_per_inch, count + margin_inches * ranks_per_inch), ylim=(-bottom, 2.5))
    ax.set_axis_off()
    ax.set_title(style.literal(f"Mean rank on {test['graphs']} graphs, {model}"), fontsize=10)

    _draw_scale(ax, count, test["critical_difference"])
    overhang = 0.04 * ranks_per_inch
    for number, (first, last) in enumerate(groups):
        height = -0.5 - 0.35 * number
        ax.plot([first - overhang, last + overhang], [height, height], color=style.BLUE, lw=3, zorder=3)
    for place, (name, rank) in enumerate(zip(names, ranks, strict=True)):
        is_left = place < on_the_left
        height = -first_line - (place if is_left else count - 1 - place)
        end = 1 - 4 * overhang if is_left else count + 4 * overhang
        ax.plot([rank, rank, end], [0, height, height], color=style.SLATE, lw=0.9)
        offset, side = (-4, "right") if is_left else (4, "left")
        ax.annotate(style.literal(name), (end, height), (offset, 0), textcoords="offset points", ha=side, va="center")
    return figure
