"""A table of numbers as a dot plot: a row for each dataset, and in it a dot for each method."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from . import style

__all__ = ["by_row"]

_FILLS = ["full", "left", "none"]
_ROW_HEIGHT = 0.5  # that the dots take up; rows are 1 apart


def by_row(table: pd.DataFrame, xlabel: str, *, marks: Mapping[str, float] | None = None, log: bool = False) -> Figure:
    """Draw each row of a table as dots on one scale, so that methods can be compared within and across datasets.

    Parameters
    ----------
    table : pandas.DataFrame
        A row for each dataset, and a column for each method. Variants such as "cga (K = 5)" and "cga (K = 20)" have
        their method's colour and marker, and are filled differently. A missing value gets no dot.
    xlabel : str
        What the numbers are, with their unit.
    marks : mapping from labels to numbers, optional
        Values to draw as lines across all rows, such as a published one.
    log : bool
        Make the scale logarithmic.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> shares = pd.DataFrame({"degree": [91, 78], "random": [40, 22]}, index=["karate", "nethept"])
    >>> figure = by_row(shares, "% of greedy's spread", marks={"our limit": 85})
    >>> [text.get_text() for text in figure.legends[0].get_texts()]
    ['degree', 'random', 'our limit']
    """
    figure, (ax,) = style.panels(size=(7.2, 1.0 + 0.5 * len(table)))
    rows = np.arange(len(table))
    fills: dict[str, Iterator[str]] = defaultdict(lambda: cycle(_FILLS))  # by method
    for i, (label, look) in enumerate(style.looks(table.columns).items()):
        shift = _ROW_HEIGHT * ((i + 0.5) / len(table.columns) - 0.5)  # so that equal values do not hide each other
        method = label.partition(" (")[0]
        dot: dict[str, Any] = look | {"linestyle": "", "fillstyle": next(fills[method]), "ms": 7, "mew": 1.3}
        ax.plot(table[label], rows + shift, label=style.literal(label), **dot)
    for (label, value), line in zip((marks or {}).items(), cycle(["--", ":"])):
        ax.axvline(value, color=style.DARK_SLATE, linestyle=line, lw=1, zorder=1, label=style.literal(label))

    for row in rows[::2]:
        ax.axhspan(row - 0.5, row + 0.5, color=style.OFF_WHITE, zorder=0)
    ax.set_yticks(rows, map(style.literal, table.index))
    ax.set(xlabel=style.literal(xlabel), ylim=(len(table) - 0.5, -0.5))
    ax.grid(False, axis="y")
    if log:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        ax.xaxis.set_minor_formatter(NullFormatter())
    style.legend(figure)
    return figure
