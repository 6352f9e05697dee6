"""One look for all figures, and one colour and marker for each method.

To draw a figure of your own, get axes from `panels`, draw each method with its `looks`, and end with `legend`.
The colours `BLUE`, `FOREST`, `GREY`, `ORANGE`, `PINK`, `RED`, `SKY`, `TEAL` and `WINE` are for everything else.
"""

from __future__ import annotations

import io
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

__all__ = [
    "BLUE",
    "FOREST",
    "GREY",
    "ORANGE",
    "PINK",
    "RED",
    "SKY",
    "TEAL",
    "WINE",
    "legend",
    "literal",
    "looks",
    "panels",
]

# Okabe and Ito's colours, made for colour-blind readers.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
SKY = "#56B4E9"
PINK = "#CC79A7"
GREY = "#8C8C8C"

# Paul Tol's colours, made for the same readers.
INDIGO = "#332288"
WINE = "#882255"
OLIVE = "#999933"
TEAL = "#44AA99"
PURPLE = "#AA4499"
FOREST = "#117733"

# Greys for what is not data: edges, outlines and remarks.
DARK_SLATE = "#39424E"
SLATE = "#5B6673"
LIGHT_SLATE = "#AAB2BD"
PALE_SLATE = "#DDE2E8"
OFF_WHITE = "#F1F3F6"

_PALE = "#BBBBBB"
_BROWN = "#7F4F24"
_VIOLET = "#9900FF"

# Methods that share a figure or a marker must differ for colour-blind readers too; tests/plot/test_style.py checks it.
_METHODS = {
    "random": (_PALE, "x"),
    "degree": (ORANGE, "v"),
    "harmonic": (OLIVE, "^"),
    "pagerank": (SKY, "<"),
    "greedy": ("black", "s"),
    "celf": (INDIGO, "+"),
    "rr-greedy": (_BROWN, "d"),
    "imm": (BLUE, "D"),
    "certified": ("black", "*"),
    "skim": (WINE, "p"),
    "ldag": (GREEN, "P"),
    "simpath": (PINK, "X"),
    "mati": (RED, "o"),
    "infmax-tc": (PURPLE, "H"),
    "mia": (GREEN, "d"),
    "cim": (BLUE, "P"),
    "c2im": (WINE, "h"),
    "c2im-wc": (PINK, ">"),
    "degree-discount": (WINE, "^"),
    "newgreedy": (SKY, "p"),
    "mixedgreedy": (INDIGO, "s"),
    "cga": (FOREST, "o"),
    "spcga": (OLIVE, "<"),
    "voterank": (_BROWN, "s"),
    "k-shell": (INDIGO, "X"),
    "h-index": (SLATE, ">"),
    "betweenness": (PINK, "o"),
    "closeness": (WINE, "d"),
    "eigenvector": (GREEN, "p"),
    "celf++": (RED, "^"),
    "opim-c": (OLIVE, "P"),
    "edge-betweenness": (OLIVE, "^"),
    "fast-greedy": (ORANGE, "v"),
    "label-propagation": (GREEN, "P"),
    "louvain": (BLUE, "D"),
    "walktrap": (PINK, "X"),
    "infomap": (RED, "o"),
    "leiden": (SKY, "s"),
    "ctree-e": (SKY, "v"),
    "ctree-s": (BLUE, "^"),
    "cpeel-r": (OLIVE, "<"),
    "cpeel-s": (ORANGE, "s"),
    "cpeel-m": (RED, "o"),
    "cocktail": (_PALE, "x"),
    "best": (GREEN, "*"),
    "exact": ("black", "+"),
}
_SPARE_LOOKS = [(_VIOLET, "*"), *((colour, marker) for marker in "hd>8" for colour in (TEAL, _BROWN, FOREST))]
_DASHES = ["--", ":", "-."]

#: The legend's entry for the arrow over a time that was cut at its budget.
TIMED_OUT = "timed out"
#: The labels that matplotlib gives to artists without one.
_UNLABELLED = re.compile(r"_child\d+|_container\d+|_nolegend_")


class Picture(Figure):
    """A figure that shows itself in a notebook even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        png = io.BytesIO()
        self.savefig(png, format="png")
        return png.getvalue()


def literal(text: Any) -> str:
    r"""Keep matplotlib from reading dollar signs as a formula, or a name as one of its own for "no label".

    Parameters
    ----------
    text : object
        A label or title that may come from a user's data.

    Returns
    -------
    str
        Text that matplotlib draws as it was given.

    Examples
    --------
    >>> print(literal("from $5 to $9"))
    from \$5 to \$9
    """
    text = str(text).replace("$", r"\$")
    return f" {text}" if _UNLABELLED.fullmatch(text) else text


def looks(labels: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Give each method the colour and marker that it has in every figure.

    Parameters
    ----------
    labels : iterable of str
        Distinct names of methods. A variant such as "mati (frontier)" looks like its method, but is dashed.
        The first unknown name, usually your own method, is a violet star.

    Returns
    -------
    dict
        For each label, the `color`, `marker` and `linestyle` to pass to ``ax.plot``.

    Examples
    --------
    >>> look = looks(["mati", "mati (frontier)", "mine"])
    >>> look["mati (frontier)"]
    {'color': '#D55E00', 'marker': 'o', 'linestyle': '--'}
    >>> look["mine"]["marker"]
    '*'
    """
    spare_looks = cycle(_SPARE_LOOKS)
    dashes: dict[str, Iterator[str]] = defaultdict(lambda: cycle(_DASHES))
    found = {}
    for label in labels:
        method = label.partition(" (")[0]
        is_known = method in _METHODS
        colour, marker = _METHODS[method] if is_known else next(spare_looks)
        is_variant = is_known and label != method
        line = next(dashes[method]) if is_variant else "-"
        found[label] = {"color": colour, "marker": marker, "linestyle": line}
    return found


def panels(
    count: int = 1, columns: int = 2, size: tuple[float, float] = (4.4, 3.3), widths: list[float] | None = None
) -> tuple[Figure, list[Axes]]:
    """Make a figure with a grid of empty panels.

    Parameters
    ----------
    count : int
        The number of panels.
    columns : int
        The most panels in a row.
    size : (float, float)
        The width and height of an average panel, in inches.
    widths : list of float, optional
        The relative widths of the columns. They are equal by default.

    Returns
    -------
    figure : matplotlib.figure.Figure
    axes : list of matplotlib.axes.Axes
        The panels, row by row.

    Examples
    --------
    >>> figure, axes = panels(3, size=(4, 3))
    >>> len(axes), figure.get_size_inches().tolist()
    (3, [8.0, 6.0])
    """
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    width, height = size
    figure = Picture(figsize=(width * columns, height * rows), layout="constrained")
    grid = figure.add_gridspec(rows, columns, width_ratios=widths)
    axes = [figure.add_subplot(grid[i]) for i in range(count)]
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(color="#E6E9ED", linewidth=0.7)
        ax.set_axisbelow(True)
    return figure, axes


def _legend_entries(figure: Figure) -> dict[str, Any]:
    """Return the first artist with each label, from all panels of `figure`."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        artists: list[Any] = [*ax.lines, *ax.collections, *ax.patches, *ax.containers]
        for artist in artists:
            label = str(artist.get_label())
            if label and not _UNLABELLED.fullmatch(label):
                entries.setdefault(label, artist)
    if TIMED_OUT in entries:
        entries[TIMED_OUT] = entries.pop(TIMED_OUT)  # it goes last, after the methods
    return entries


def legend(figure: Figure, columns: int | None = None) -> None:
    """Put one legend for all panels below them, where it covers no data. The figure grows to make room.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        From `panels`, with everything drawn. A label that several panels share is listed once.
    columns : int, optional
        The entries in a row of the legend; by default as many as fit.

    Examples
    --------
    >>> figure, axes = panels(2)
    >>> for ax in axes:
    ...     lines = ax.plot([1, 2], [3, 5], label="imm")
    >>> legend(figure)
    >>> [text.get_text() for text in figure.legends[0].get_texts()]
    ['imm']
    """
    entries = _legend_entries(figure)
    if not columns:
        longest = max(map(len, entries), default=1)
        entry_inches = 0.65 + 0.068 * longest  # a sample of the line, and the letters
        fitting = int(figure.get_figwidth() / entry_inches)
        columns = max(1, min(len(entries), fitting))
    rows = math.ceil(len(entries) / columns)
    figure.set_figheight(figure.get_figheight() + 0.22 * rows + 0.1)
    # matplotlib would drop a label that starts with an underscore.
    labels = [f" {label}" if label.startswith("_") else label for label in entries]
    figure.legend(list(entries.values()), labels, loc="outside lower center", ncols=columns, frameon=False, fontsize=9)
