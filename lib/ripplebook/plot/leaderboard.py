"""Quality against running time: a labelled point for each method, and the front of those that none beats."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from . import captions, style

_TICKS = np.array([0, 0.5, 0.7, 0.8, 0.85, 0.9, 0.95, 0.97, 0.98, 0.99, 0.995, 0.999])
_LEAST_GAP = 1e-4  # keeps a share of 1 on the scale


def on_front(seconds: pd.Series, share: pd.Series) -> pd.Series:
    """Mark the Pareto front: the rows that no other matches in both and beats in one. A missing share is never on it.

    Examples
    --------
    >>> on_front(pd.Series([1, 2, 3]), pd.Series([0.8, 0.9, 0.85])).tolist()
    [True, True, False]
    """
    t, s = seconds.to_numpy(float), share.to_numpy(float)
    matched = (t <= t[:, None]) & (s >= s[:, None])
    beaten = matched & ((t < t[:, None]) | (s > s[:, None]))
    return share.notna() & ~beaten.any(axis=1)


def _stretch(share: Any) -> Any:
    return -np.log(np.maximum(1 - share, _LEAST_GAP))


def _unstretch(height: Any) -> Any:
    return 1 - np.exp(-height)


def _limits(shares: pd.Series) -> Any:
    """Leave room for names above the best, where the points crowd."""
    low, high = _stretch(np.array([min(shares, default=0), max(shares, default=0.9)]))
    return tuple(_unstretch(np.array([low, high]) + max(high - low, 0.8) * np.array([-0.08, 0.22])))


def _absentees(table: pd.DataFrame) -> str:
    absent = table[table["status"] != "ok"]
    by_reason = absent.groupby(absent["status"].str.split(":").str[0])["method"]
    notes = (f"{reason}: {', '.join(methods)}" for reason, methods in by_reason)
    return "".join(f"\n{textwrap.fill(note, 72, break_on_hyphens=False)}" for note in notes)


def share_against_seconds(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """Plot a panel per title, from rows of `method`, `share`, `seconds` and `status`.

    The vertical scale is logarithmic in what is missing to 100%, which parts the best methods. One whose
    status is not "ok" is named under its panel.
    """
    figure, axes = style.panels(len(tables), size=(5.3, 4.3) if len(tables) > 1 else (7.2, 5.2))
    everything = pd.concat(tables.values())
    looks, scored = style.looks(everything["method"].unique()), everything[everything["status"] == "ok"]
    times = scored["seconds"].tolist() or [1.0]
    labelled: dict[Axes, list[captions.Point]] = {}
    for ax, (title, table) in zip(axes, tables.items(), strict=True):
        done = table[table["status"] == "ok"].sort_values("seconds")
        leading = on_front(done["seconds"], done["share"])
        front = done[leading]
        edge = [*front["seconds"], max(times) * 5], [*front["share"], front["share"].max()]
        ax.step(*edge, where="post", color="#C3CAD3", lw=2.5, zorder=1, label="Pareto front (its methods in bold)")
        labelled[ax] = []
        for row, bold in zip(done.itertuples(), leading, strict=True):
            ax.plot(row.seconds, row.share, **looks[row.method], ms=6.5)
            labelled[ax].append(captions.Point(row.seconds, row.share, style.literal(row.method), bold))
        ax.set_yscale("function", functions=(_stretch, _unstretch))
        ax.set(xscale="log", xlim=(min(times) / 4, max(times) * 5), yticks=_TICKS, ylim=_limits(done["share"]))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))
        ax.xaxis.set_minor_locator(NullLocator())
        ax.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{100 * y:g}%"))
        ax.tick_params(labelsize=9)
        ax.set_xlabel(f"seconds on one thread{style.literal(_absentees(table))}", fontsize=9)
        ax.set_ylabel("certified share of the optimum", fontsize=9)
        ax.set_title(style.literal(title), fontsize=11)
    style.legend(figure)
    captions.place(figure, labelled)
    return figure
