"""Spread and running time, from the tables of `compare`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from ..errors import InputError
from . import style

Tables: TypeAlias = pd.DataFrame | Mapping[str, pd.DataFrame]


def _by_title(tables: Tables) -> dict[str, pd.DataFrame]:
    if isinstance(tables, pd.DataFrame):
        known = {"model", "rule"} <= set(tables.attrs)
        tables = {f"{tables.attrs['model']} with {tables.attrs['rule']}" if known else "": tables}
    if not isinstance(tables, Mapping) or not tables:
        raise InputError(f"table is a {type(tables).__name__} or empty; pass the result of rb.compare")
    for table in tables.values():
        missing = [name for name in ("method", "k", "spread") if name not in getattr(table, "columns", ())]
        if missing or table.empty:
            lack = f"column {', '.join(missing)}" if missing else "rows"
            raise InputError(f"the table has no {lack}; pass the result of rb.compare")
    return dict(tables)


def _draw(ax: Axes, table: pd.DataFrame, looks: Mapping[str, Any], share: bool) -> None:
    ceiling = table.groupby("k")["ceiling"].min() if "ceiling" in table else None
    short = []
    for i, (method, rows) in enumerate(table.groupby("method", sort=False)):
        done = rows.dropna(subset="spread").sort_values("k")
        if len(done) < len(rows):
            status = str(rows["status"].iloc[-1]).split(":")[0] if "status" in rows else "missing"
            short.append(f"{method} {status}" + (f" after k = {done['k'].max()}" if len(done) else ""))
        if done.empty:
            continue
        unit = ceiling[done["k"]].to_numpy() if share and ceiling is not None else 1
        y, error = done["spread"] / unit, 1.96 * done.get("stderr", 0) / unit
        every = max(1, len(done) // 6)  # staggered, so that lines that coincide still show their markers
        look = looks[str(method)]
        ax.plot(done["k"], y, label=style.literal(method), markevery=(i % every, every), ms=4.5, lw=1.3, **look)
        ax.fill_between(done["k"], y - error, y + error, color=look["color"], alpha=0.06 if share else 0.15, lw=0)
    if ceiling is not None:
        edge = ceiling / ceiling if share else ceiling
        if len(edge) == 1:
            edge = pd.Series(edge.iloc[0], edge.index[0] + np.array([-0.5, 0.5]))
        top = 1.015 if share else max(edge.max(), table["spread"].fillna(0).max()) * 1.06
        confidence = f" ({table.attrs['confidence']:.0%})" if "confidence" in table.attrs else ""
        ax.plot(edge.index, edge, color="#5B6673", lw=0.9)
        ax.fill_between(edge.index, edge, top, color="#DDE2E8", lw=0, zorder=0, label=f"above the ceiling{confidence}")
        ax.set_ylim(top=top)
    if not share:
        ax.set_ylim(bottom=0)
        if ax.get_ylim()[1] > 1000:
            ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10], nbins=6))
    ax.set_xlabel("seeds, k" + "".join(f"\n{style.literal(note)}" for note in short), fontsize=9)
    ax.set_ylabel("spread ÷ ceiling (95% band)" if share else "spread (nodes, 95% band)", fontsize=9)


def spread(table: Tables, *, share: bool = False) -> Figure:
    """Plot spread against k, with 95% bands, and shade what no seeds can reach.

    Parameters
    ----------
    table : pandas.DataFrame, or a mapping from panel titles to several
        The result of `ripplebook.compare`. A method that stopped early is named under its panel.
    share : bool
        Divide by the ceiling, which tells close methods apart.
    """
    tables = _by_title(table)
    if share and not all("ceiling" in each for each in tables.values()):
        raise InputError("share=True, but the table has no ceiling; call rb.compare with ceiling=True")
    figure, axes = style.panels(len(tables), size=(4.6, 3.6) if len(tables) > 1 else (6.4, 4.2))
    looks = style.looks(dict.fromkeys(str(method) for each in tables.values() for method in each["method"]))
    for ax, (title, each) in zip(axes, tables.items(), strict=True):
        _draw(ax, each, looks, share)
        ax.set_title(style.literal(title), fontsize=11)
    style.legend(figure)
    return figure


def against(
    tables: Mapping[str, pd.DataFrame],
    x: str | list[str],
    y: str | list[str],
    *,
    xlabel: str | None = None,
    ylabel: str | None = None,
    log: bool = False,
) -> Figure:
    """Plot one column against another, a line per method and a panel per title; `x` and `y` may differ by panel.

    Repeated rows give a mean and a range. An arrow marks a time that was cut at its budget.
    """
    columns = 3 if len(tables) % 3 == 0 else 2
    figure, axes = style.panels(len(tables), columns, size=(9.6 / columns, 3.0))
    looks = style.looks(dict.fromkeys(method for table in tables.values() for method in table["method"]))
    xs, ys = ([name] * len(tables) if isinstance(name, str) else name for name in (x, y))
    for ax, (title, table), across, up in zip(axes, tables.items(), xs, ys, strict=True):
        for method, rows in table.groupby("method", sort=False):
            line, look = rows.groupby(across)[up].agg(["mean", "min", "max"]), looks[method]
            ax.plot(line["mean"], label=style.literal(method), ms=4.5, lw=1.3, **look)
            ax.fill_between(line.index, line["min"], line["max"], color=look["color"], alpha=0.12, lw=0)
        late = table[table["status"] == "timed out"] if "status" in table else table[:0]
        if len(late) and up == "seconds":
            ax.plot(late[across], late[up] * 2, marker=r"$\uparrow$", ls="", color="black", ms=9, label="timed out")
        note = f"\n{', '.join(late['method'].unique())} timed out" if len(late) and up != "seconds" else ""
        ax.set(xlabel=(xlabel or across) + note, ylabel=ylabel or up, yscale="log" if log else "linear")
        if not log:
            ax.set_ylim(0, 1.05 * ax.get_ylim()[1])
        ax.locator_params(axis="x", nbins=4, steps=[1, 2, 5, 10])
        ax.set_title(style.literal(title), fontsize=11)
    style.legend(figure)
    return figure


def seconds(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """Plot running times on a log scale: a panel per title, from rows of dataset, method, seconds, status."""
    figure, axes = style.panels(len(tables), columns=1, size=(9.2, 3.0))
    looks = style.looks(dict.fromkeys(method for table in tables.values() for method in table["method"]))
    for ax, (title, table) in zip(axes, tables.items(), strict=True):
        datasets, methods = list(table["dataset"].unique()), list(table["method"].unique())
        width = 0.86 / len(methods)
        for row in table.itertuples():
            x = datasets.index(row.dataset) + (methods.index(row.method) + 0.5) * width - 0.43
            look: dict[str, Any] = looks[row.method] | {"linestyle": ""}
            ax.vlines(x, 1e-9, row.seconds, color=look["color"], lw=1.6)
            ax.plot(x, row.seconds, **look, ms=6.5, label=style.literal(row.method))
            if row.status == "timed out":
                ax.plot(x, row.seconds * 2.6, marker=r"$\uparrow$", ls="", color="black", ms=9, label="timed out")
        ax.set(yscale="log", ylim=(table["seconds"].min() / 4, table["seconds"].max() * 7), ylabel="seconds")
        ax.set_xticks(range(len(datasets)), map(style.literal, datasets))
        ax.set_title(style.literal(title), fontsize=11)
        ax.grid(False, axis="x")
    style.legend(figure)
    return figure
