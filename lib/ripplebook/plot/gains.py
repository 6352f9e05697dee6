"""Gains in spread over a baseline, beside the largest gain that any seeds could have."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from . import style

__all__ = ["against_ceiling"]

_CEILING = "ceiling"
_LOOKS: list[dict[str, Any]] = [
    {"marker": "o", "color": "black", "markerfacecolor": "none", "markersize": 9},
    {"marker": "h", "color": style.WINE, "markersize": 7},
    {"marker": "D", "color": style.TEAL, "markersize": 5},
]
_ROUND_RATIOS = [0.1, 0.25, 0.5, 1, 2, 5, 11, 31, 101]
_WIDE = 3.5  # an axis whose ends differ by more than this factor gets the `_ROUND_RATIOS` as ticks


def _as_gain(ratio: float, _position: int) -> str:
    """Word a ratio of spreads as a gain, such as "+50%"."""
    percent = round(100 * (ratio - 1), 6)
    return f"{percent:+,g}%".replace("-", "−") if percent else "0"


def _draw_panel(ax: Axes, gains: pd.DataFrame) -> None:
    """Draw one panel of `against_ceiling`."""
    ratios = 1 + gains / 100
    rows = np.arange(len(ratios))
    low = ratios.min().min()
    high = ratios.max().max()
    low = min(1, low)
    high = max(1, high)
    margin = max(high / low, 1.1) ** 0.08
    if _CEILING in ratios:
        widths = high * margin - ratios[_CEILING]
        ax.barh(rows, widths, 0.9, ratios[_CEILING], color=style.PALE_SLATE, label="beyond the reach of any seeds")
    for name, look in zip(ratios.columns.drop(_CEILING, errors="ignore"), cycle(_LOOKS)):
        if ratios[name].notna().any():
            ax.plot(ratios[name], rows, linestyle="", label=style.literal(name), **look)
    ax.axvline(1, color=style.SLATE, lw=0.9)

    ax.set_xscale("log")
    if high / low > _WIDE:
        ax.set_xticks(_ROUND_RATIOS)
    else:
        ax.xaxis.set_major_locator(MaxNLocator(nbins=5, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(FuncFormatter(_as_gain))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.tick_params(labelsize=9)
    ax.set_yticks(rows, map(style.literal, ratios.index))
    ax.set(xlim=(low / margin, high * margin), ylim=(len(rows) - 0.5, -0.5), xlabel="gain in spread")


def against_ceiling(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """Plot gains over a baseline as dots, one row for each case, and shade the gains that no seeds can have.

    The scale is logarithmic in the ratio of spreads, so that half the spread lies as far from 0 as twice the spread.

    Parameters
    ----------
    tables : mapping from panel titles to pandas.DataFrame
        Gains in percent, with the cases as the index and a column for each kind of dot. The first column is drawn as
        rings, which suits published values. A column named `ceiling` gives the shade. Missing values are left out.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> gains = pd.DataFrame({"printed": [80.0], "ours": [-10.0], "ceiling": [20.0]}, index=["karate"])
    >>> figure = against_ceiling({"over degree": gains})
    >>> [text.get_text() for text in figure.legends[0].get_texts()]
    ['printed', 'ours', 'beyond the reach of any seeds']
    """
    height = 1.2 + 0.27 * max(map(len, tables.values()))
    width = 7.2 if len(tables) == 1 else 5.2
    figure, axes = style.panels(len(tables), size=(width, height))
    for ax, (title, gains) in zip(axes, tables.items(), strict=True):
        _draw_panel(ax, gains)
        ax.set_title(style.literal(title), fontsize=11)
    style.legend(figure)
    return figure
