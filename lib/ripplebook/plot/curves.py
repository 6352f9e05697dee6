"""Spread and running time of seeding methods, with a line or marker for each method and a panel for each table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from .. import _status
from .._checks import flag
from .._intervals import Z_95
from ..errors import InputError
from . import style

__all__ = ["against", "seconds"]

Tables: TypeAlias = pd.DataFrame | Mapping[str, pd.DataFrame]
Looks: TypeAlias = Mapping[str, dict[str, Any]]

_BAR_GROUP_WIDTH = 0.86  # datasets are 1 apart


def _by_title(tables: Tables) -> dict[str, pd.DataFrame]:
    """Check what a user passed to `spread`, and return the table of each panel by its title."""
    if isinstance(tables, pd.DataFrame):
        about = tables.attrs
        title = f"{about['model']} with {about['rule']}" if "model" in about and "rule" in about else ""
        tables = {title: tables}
    if not isinstance(tables, Mapping) or not tables:
        raise InputError(f"table is a {type(tables).__name__} or empty; pass the result of rb.compare")
    for table in tables.values():
        columns = getattr(table, "columns", ())
        missing = [name for name in ("method", "k", "spread") if name not in columns]
        if missing:
            raise InputError(f"the table has no column {', '.join(missing)}; pass the result of rb.compare")
        if table.empty:
            raise InputError("the table has no rows; pass the result of rb.compare")
    return dict(tables)


def _looks(tables: Mapping[str, pd.DataFrame]) -> Looks:
    """Return the look of each method in any of `tables`, so that it is the same in all panels."""
    methods = [str(method) for table in tables.values() for method in table["method"]]
    return style.looks(dict.fromkeys(methods))


def _why_it_stopped(method: str, rows: pd.DataFrame, scored: pd.DataFrame) -> str:
    """Return a remark such as "celf timed out after k = 20". Of the method's `rows`, only `scored` have a spread."""
    status = str(rows["status"].iloc[-1]) if "status" in rows else "missing"
    remark = f"{method} {_status.without_reason(status)}"  # the details of a failure would not fit
    if len(scored):
        remark += f" after k = {scored['k'].max()}"
    return remark


def _shade_above_ceiling(ax: Axes, table: pd.DataFrame, ceiling: pd.Series, share: bool) -> None:
    """Shade the spreads that no seeds reach. `ceiling` is by k; with `share` it is drawn at 1."""
    edge = ceiling / ceiling if share else ceiling
    if len(edge) == 1:  # a single k needs some width to be seen
        edge = pd.Series(edge.iloc[0], edge.index[0] + np.array([-0.5, 0.5]))
    top = 1.015 if share else max(edge.max(), table["spread"].fillna(0).max()) * 1.06
    label = "above the ceiling"
    if "confidence" in table.attrs:
        label += f" ({table.attrs['confidence']:.0%})"
    ax.plot(edge.index, edge, color=style.SLATE, lw=0.9)
    ax.fill_between(edge.index, edge, top, color=style.PALE_SLATE, lw=0, zorder=0, label=label)
    ax.set_ylim(top=top)


def _draw_spread(ax: Axes, table: pd.DataFrame, looks: Looks, share: bool) -> None:
    """Draw one panel of `spread`."""
    ceiling = table.groupby("k")["ceiling"].min() if "ceiling" in table else None
    remarks = []
    for i, (method, rows) in enumerate(table.groupby("method", sort=False)):
        scored = rows.dropna(subset="spread").sort_values("k")
        if len(scored) < len(rows):
            remarks.append(_why_it_stopped(str(method), rows, scored))
        if scored.empty:
            continue
        if method == "random" and method in table.attrs.get("selections", ()):  # as from `compare`, and not a mean
            remarks.append("random is one draw; its band leaves out the choice of seeds")
        k = scored["k"]
        unit = ceiling[k].to_numpy() if share and ceiling is not None else 1
        mean = scored["spread"] / unit
        margin = Z_95 * scored.get("stderr", 0) / unit
        # Markers are staggered, so that lines that coincide still show theirs.
        every = max(1, len(scored) // 6)
        look = looks[str(method)]
        ax.plot(k, mean, label=style.literal(method), markevery=(i % every, every), ms=4.5, lw=1.3, **look)
        low = np.maximum(mean - margin, np.minimum(mean, k / unit))  # seeds reach at least themselves
        ax.fill_between(k, low, mean + margin, color=look["color"], alpha=0.06 if share else 0.15, lw=0)
    if ceiling is not None:
        _shade_above_ceiling(ax, table, ceiling, share)
    if not share:
        _, top = ax.set_ylim(bottom=0)
        if top > 1000:
            ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10], nbins=6))
    ax.set_xlabel(style.literal("\n".join(["seeds, k", *remarks])), fontsize=9)
    ax.set_ylabel("spread ÷ ceiling (95% band)" if share else "spread (nodes, 95% band)", fontsize=9)


def spread(table: Tables, *, share: bool = False) -> Figure:
    """Plot spread against k, with 95% bands, and shade what no seeds can reach.

    Parameters
    ----------
    table : pandas.DataFrame, or a mapping from panel titles to several
        The result of `ripplebook.compare`. A method that stopped early is named under its panel.
    share : bool
        Divide by the ceiling, which tells close methods apart.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import ripplebook as rb
    >>> model = rb.IC(rb.datasets.load("karate"), "wc")
    >>> table = rb.compare(model, ["degree", "random"], 3, runs=100, ceiling=False)
    >>> figure = rb.plot.spread(table)
    >>> figure.axes[0].get_title()
    'IC with 1/in-degree'
    """
    tables = _by_title(table)
    if flag("share", share) and not all("ceiling" in each for each in tables.values()):
        raise InputError("share=True, but the table has no ceiling; call rb.compare with ceiling=True")
    figure, axes = style.panels(len(tables), size=(4.6, 3.6) if len(tables) > 1 else (6.4, 4.2))
    looks = _looks(tables)
    for ax, (title, each) in zip(axes, tables.items(), strict=True):
        _draw_spread(ax, each, looks, share)
        ax.set_title(style.literal(title), fontsize=11)
    style.legend(figure)
    return figure


def _mark_timed_out(ax: Axes, x: Any, y: Any) -> None:
    """Draw an arrow up at each (`x`, `y`): the true time is longer than the one drawn."""
    ax.plot(x, y, marker=r"$\uparrow$", ls="", color="black", ms=9, label=style.TIMED_OUT)


def _draw_means(ax: Axes, table: pd.DataFrame, x: str, y: str, looks: Looks) -> None:
    """Draw each method's mean of the column `y` at each value of the column `x`, in a band from least to most."""
    for method, rows in table.groupby("method", sort=False):
        line = rows.groupby(x)[y].agg(["mean", "min", "max"])
        look = looks[str(method)]
        ax.plot(line["mean"], label=style.literal(method), ms=4.5, lw=1.3, **look)
        ax.fill_between(line.index, line["min"], line["max"], color=look["color"], alpha=0.12, lw=0)


def against(
    tables: Mapping[str, pd.DataFrame],
    x: str | list[str],
    y: str | list[str],
    *,
    xlabel: str | None = None,
    ylabel: str | None = None,
    log: bool = False,
) -> Figure:
    """Plot one column against another, with a line for each method.

    Parameters
    ----------
    tables : mapping from panel titles to pandas.DataFrame
        Each has the columns `method`, `x` and `y`. Rows that repeat a method and an x give a mean and a range.
        A `status` of "timed out" gets an arrow if `y` is "seconds", and else a remark under the panel.
    x, y : str or list of str
        The names of the columns: one for all panels, or one for each.
    xlabel, ylabel : str, optional
        The labels of the axes; by default the names of the columns.
    log : bool
        Make the vertical scale logarithmic. Otherwise it starts at 0.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> times = pd.DataFrame({"method": "celf", "k": [10, 10, 20], "seconds": [1.0, 2.0, 4.0]})
    >>> figure = against({"karate": times}, "k", "seconds", log=True)
    >>> figure.axes[0].lines[0].get_ydata().tolist()
    [1.5, 4.0]
    """
    columns = 3 if len(tables) % 3 == 0 else 2
    figure, axes = style.panels(len(tables), columns, size=(9.6 / columns, 3.0))
    looks = _looks(tables)
    x_names = [x] * len(tables) if isinstance(x, str) else x
    y_names = [y] * len(tables) if isinstance(y, str) else y
    for ax, (title, table), x_name, y_name in zip(axes, tables.items(), x_names, y_names, strict=True):
        _draw_means(ax, table, x_name, y_name, looks)
        below = xlabel or x_name
        late = table[table["status"] == _status.TIMED_OUT] if "status" in table else table.head(0)
        if len(late) and y_name == "seconds":
            _mark_timed_out(ax, late[x_name], late[y_name] * 2)
        elif len(late):
            below += f"\n{', '.join(late['method'].unique())} timed out"
        ax.set(xlabel=below, ylabel=ylabel or y_name, yscale="log" if log else "linear")
        if not log:
            ax.set_ylim(0, 1.05 * ax.get_ylim()[1])
        ax.locator_params(axis="x", nbins=4, steps=[1, 2, 5, 10])
        ax.set_title(style.literal(title), fontsize=11)
    style.legend(figure)
    return figure


def seconds(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """Plot running times on a log scale, with the methods side by side for each dataset.

    Parameters
    ----------
    tables : mapping from panel titles to pandas.DataFrame
        Each has the columns `dataset`, `method`, `seconds` and `status`. A status of "timed out" gets an arrow.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> times = pd.DataFrame(
    ...     {"dataset": "karate", "method": ["celf", "imm"], "seconds": [60, 0.1], "status": ["timed out", "ok"]}
    ... )
    >>> figure = seconds({"IC": times})
    >>> [text.get_text() for text in figure.legends[0].get_texts()]
    ['celf', 'imm', 'timed out']
    """
    figure, axes = style.panels(len(tables), columns=1, size=(9.2, 3.0))
    looks = _looks(tables)
    for ax, (title, table) in zip(axes, tables.items(), strict=True):
        datasets = list(table["dataset"].unique())
        methods = list(table["method"].unique())
        bar_width = _BAR_GROUP_WIDTH / len(methods)
        for row in table.itertuples():
            within_group = (methods.index(row.method) + 0.5) * bar_width
            x = datasets.index(row.dataset) + within_group - _BAR_GROUP_WIDTH / 2
            look: dict[str, Any] = looks[row.method] | {"linestyle": ""}
            ax.vlines(x, 1e-9, row.seconds, color=look["color"], lw=1.6)  # a log scale has no 0 to start from
            ax.plot(x, row.seconds, **look, ms=6.5, label=style.literal(row.method))
            if row.status == _status.TIMED_OUT:
                _mark_timed_out(ax, x, row.seconds * 2.6)
        ax.set(yscale="log", ylim=(table["seconds"].min() / 4, table["seconds"].max() * 7), ylabel="seconds")
        ax.set_xticks(range(len(datasets)), map(style.literal, datasets))
        ax.set_title(style.literal(title), fontsize=11)
        ax.grid(False, axis="x")
    style.legend(figure)
    return figure
