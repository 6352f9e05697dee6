"""Figures for a campaign: what money buys, and how its reach comes about."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from . import style

if TYPE_CHECKING:
    from ..diffusion.reaching import Reach

__all__ = ["money", "reach"]

_MOST_BINS = 40


def money(table: pd.DataFrame) -> Figure:
    """Plot what plans achieve against their limit, under the ceiling and beside the best connected.

    Parameters
    ----------
    table : pandas.DataFrame
        The `money` of a `ripplebook.campaign.Report`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> table = pd.DataFrame({"value": [5, 8], "ceiling": [6, 9], "best_connected": [3, 7]}, [10, 20])
    >>> [text.get_text() for text in money(table).legends[0].get_texts()]
    ['plan', 'best connected', 'beyond any plan']
    """
    figure, (ax,) = style.panels(size=(5.6, 3.4))
    top = 1.1 * table["ceiling"].max() or 1
    ax.plot(table.index, table["value"], "o-", color=style.BLUE, label="plan")
    ax.plot(table.index, table["best_connected"], label="best connected", **style.looks(["degree"])["degree"])
    ax.fill_between(table.index, table["ceiling"], top, color=style.PALE_SLATE, label="beyond any plan")
    limit = "people to contact" if table.index.name == "k" else "money"
    ax.set(xlabel=limit, ylabel="value added", xlim=(0, None), ylim=(0, top))
    style.legend(figure)
    return figure


def reach(found: Reach) -> Figure:
    """Plot the mean reach step by step, and how the final reach varies from one cascade to another.

    Parameters
    ----------
    found : Reach
        From `ripplebook.reach`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import ripplebook as rb
    >>> found = rb.reach(rb.IC(rb.Graph.from_edges([("a", "b")]), 0.5), ["a"])
    >>> [ax.get_xlabel() for ax in reach(found).axes]
    ['step', 'people reached in the end']
    """
    figure, (left, right) = style.panels(2, size=(4.2, 3.0))
    left.plot(found.by_step.index, found.by_step, "o-", color=style.BLUE, markersize=4)
    left.set(xlabel="step", ylabel="people reached so far, on average", ylim=(0, None))

    # Each bar holds equally many whole sizes, or some would be taller for that alone.
    smallest = found.sizes.min()
    width = 1 + np.ptp(found.sizes) // _MOST_BINS
    counts = np.bincount((found.sizes - smallest) // width)
    left_ends = smallest - 0.5 + width * np.arange(len(counts))
    right.bar(left_ends, 100 * counts / len(found.sizes), width, align="edge", color=style.SKY, edgecolor="white")
    right.set(xlabel="people reached in the end", ylabel="cascades (%)")
    for ax in (left, right):
        ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    return figure
