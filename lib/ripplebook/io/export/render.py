"""Tables as text, HTML and LaTeX, for people to read. All three round alike, and a user's text stays text in each."""

from __future__ import annotations

import html
import re
import unicodedata
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple

import pandas as pd

from .formats import flat

#: The decimal places of all columns, or of each by its name. A column that is not named gets 2.
Digits = int | Mapping[str, int]
_LABEL_COLUMNS = ("node", "seed", "user", "source", "target", "key player")  # their numbers are names: 1234, not 1,234

_LATEX = {sign: "\\" + sign for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a line break, it would open an optional argument
    "*": "{*}",
    '"': r'{\ttfamily"}',  # the usual font has only a closing quote in its place
    "`": r"\textasciigrave{}",
    "\n": " ",
    "²": "$^2$",
    "−": "$-$",
}
_SYMBOLS = {
    "±": "pm", "×": "times", "≥": "geq", "≤": "leq", "→": "rightarrow", "σ": "sigma", "θ": "theta",
    "ε": "varepsilon", "η": "eta", "ρ": "rho", "Ω": "Omega", "ℓ": "ell", "μ": "mu", "τ": "tau",
    "α": "alpha", "β": "beta", "γ": "gamma", "λ": "lambda", "χ": "chi", "†": "dagger",
}  # fmt: skip
#: Any character that pdfLaTeX cannot set with its default fonts.
_BEYOND_PDFLATEX = re.compile("[^ -~°µ×÷–—‘’“”…€À-ÏÑ-Ýß-ïñ-ýÿĀ-ăĆ-ďĒ-ėĚ-ģĤĥĨ-ĭİ-ķĹ-ľŁ-ňŌ-ťŨ-űŴ-ž]")
_TO_LATEX = str.maketrans(_LATEX | {sign: f"$\\{name}$" for sign, name in _SYMBOLS.items()})
_COLUMN_GAP = 3  # in letters
_PAGE_WIDTH = 88  # letters of small type in a line of LaTeX's class "article"


@dataclass(frozen=True)
class Marked:
    """A cell of a table of results: a number as `text`, which may be the best of its column or tied with the best."""

    text: str
    is_best: bool = False  #: bold in HTML and LaTeX, and with a star in plain text
    is_tied: bool = False  #: with a dagger

    def __str__(self) -> str:
        if self.is_best:
            return f"{self.text}*"
        return f"{self.text}†" if self.is_tied else self.text


#: A value as it will be shown.
_Cell = str | Marked


class _Cells(NamedTuple):
    """A table whose values are rounded and written as text."""

    header: list[str]
    rows: list[list[_Cell]]
    numeric: list[bool]  #: for each column, whether it holds numbers, which are aligned to the right


def _cell(value: Any, digits: int, is_label: bool) -> _Cell:
    """Write `value` with `digits` decimal places. A whole number gets commas, unless it `is_label`."""
    if isinstance(value, Marked):
        return value
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "–"
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
    if isinstance(value, tuple | list | Set):
        return ", ".join(map(str, value))
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value)
    if isinstance(value, Integral):
        return str(value) if is_label else f"{value:,}"
    return f"{float(value):z,.{digits}f}"  # the z turns -0.00 into 0.00


def _cells(table: pd.DataFrame, digits: Digits) -> _Cells:
    """Write each value of `table`, rounded to `digits`."""
    table = flat(table)
    header = list(table.columns)
    places = [digits if isinstance(digits, int) else digits.get(name, 2) for name in header]
    is_label = [name in _LABEL_COLUMNS for name in header]
    rows = [list(map(_cell, row, places, is_label)) for row in table.astype(object).itertuples(index=False)]
    numeric = [
        dtype.kind in "iuf" or any(isinstance(row[column], Marked) for row in rows)
        for column, dtype in enumerate(table.dtypes)
    ]
    return _Cells(header, rows, numeric)


def _widths(rows: Sequence[Sequence[_Cell]]) -> list[int]:
    """Return the width of each column of these `rows`, in letters."""
    return [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True)]


def _plain(cell: _Cell) -> str:
    """Return `cell` as plain text. A result without a sign leaves room for one, so that the digits line up."""
    has_room = isinstance(cell, Marked) and not (cell.is_best or cell.is_tied)
    return f"{cell} " if has_room else str(cell)


def as_text(table: pd.DataFrame, digits: Digits) -> str:
    """Return `table` in aligned columns. Unlike pandas' own display, this leaves out no row, so nbval sees them all."""
    header, rows, numeric = _cells(table, digits)
    texts = [header, *([_plain(cell) for cell in row] for row in rows)]
    widths = _widths(texts)
    lines = []
    for row in texts:
        padded = [
            cell.rjust(width) if is_number else cell.ljust(width)
            for cell, width, is_number in zip(row, widths, numeric, strict=True)
        ]
        lines.append("  ".join(padded).rstrip())
    return "\n".join(lines)


def escape(text: str) -> str:
    """Escape `text` for a notebook's HTML, where a lone dollar sign in its own element starts no formula."""
    return html.escape(text).replace("$", "<span>$</span>")


def _html_cell(cell: _Cell) -> str:
    """Return what stands in the element for `cell`."""
    if isinstance(cell, Marked) and cell.is_best:
        return f"<b>{escape(cell.text)}</b>"
    return escape(str(cell))


def _html_row(tag: str, row: Sequence[_Cell], numeric: list[bool]) -> str:
    """Return `row` with each cell in the element `tag`. Jupyter aligns to the right, which suits only the `numeric`."""
    cells = []
    for cell, is_number in zip(row, numeric, strict=True):
        style = "" if is_number else ' style="text-align:left"'
        cells.append(f"<{tag}{style}>{_html_cell(cell)}</{tag}>")
    return f"<tr>{''.join(cells)}</tr>"


def as_html(table: pd.DataFrame, digits: Digits) -> str:
    """Return `table` as an HTML element, rounded to `digits`."""
    header, rows, numeric = _cells(table, digits)
    head = _html_row("th", header, numeric)
    body = "".join(_html_row("td", row, numeric) for row in rows)
    return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"


def _by_engine(found: re.Match[str]) -> str:
    """Return LaTeX that sets the character `found` under XeLaTeX or LuaLaTeX, and its code point under pdfLaTeX."""
    character = found[0]
    shown = character if character.isprintable() else ""
    return rf"{{\ifdefined\Umathcode {shown}\else [U+{ord(character):04X}]\fi}}"


def _latex(text: str) -> str:
    """Escape `text` for LaTeX. pdfLaTeX knows few scripts, and would stop at the rest."""
    escaped = unicodedata.normalize("NFC", text).translate(_TO_LATEX)
    return _BEYOND_PDFLATEX.sub(_by_engine, escaped)


def _latex_cell(cell: _Cell) -> str:
    """Return `cell` in LaTeX. A dagger hangs into the gap beside its column, so that the digits line up."""
    if not isinstance(cell, Marked):
        return _latex(cell)
    if cell.is_best:
        return rf"\textbf{{{_latex(cell.text)}}}"
    return _latex(cell.text) + (r"\rlap{$^\dagger$}" if cell.is_tied else "")


def _latex_row(row: Sequence[_Cell]) -> str:
    """Return `row` as a line of a tabular."""
    return " & ".join(map(_latex_cell, row)) + r" \\"


def _bands(widths: list[int], most: int) -> list[list[int]]:
    """Share columns of these `widths` among bands of at `most` so many letters. The first column starts each band."""
    bands = [[0]]
    for column in range(1, len(widths)):
        width = sum(widths[each] + _COLUMN_GAP for each in [*bands[-1], column])
        if width > most and len(bands[-1]) > 1:
            bands.append([0])
        bands[-1].append(column)
    return bands


def _even_bands(widths: list[int]) -> list[list[int]]:
    """Return the fewest `_bands` that fit the page, as equally wide as can be."""
    fewest = len(_bands(widths, _PAGE_WIDTH))
    candidates = (_bands(widths, most) for most in range(_PAGE_WIDTH + 1))
    return next(bands for bands in candidates if len(bands) == fewest)


def _tabular(cells: _Cells, columns: Sequence[int]) -> list[str]:
    """Return the lines of a tabular with these `columns` of `cells`."""
    alignment = "".join("r" if cells.numeric[column] else "l" for column in columns)
    header = [cells.header[column] for column in columns]
    rows = [[row[column] for column in columns] for row in cells.rows]
    return [
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        _latex_row(header),
        r"\midrule",
        *map(_latex_row, rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]


def as_latex(table: pd.DataFrame, digits: Digits, caption: str) -> str:
    """Return `table` as a LaTeX float with this `caption`, rounded to `digits`.

    A table of `Marked` results is fitted to the page: it is set small, and columns that pass the margin go below.
    """
    cells = _cells(table, digits)
    lines = [r"% Needs \usepackage{booktabs}", r"\begin{table}", r"\centering", rf"\caption{{{_latex(caption)}}}"]
    if any(isinstance(cell, Marked) for row in cells.rows for cell in row):
        lines.append(r"\footnotesize")
        for band in _even_bands(_widths([cells.header, *cells.rows])):
            lines += [r"\par\smallskip", *_tabular(cells, band)]
    else:
        lines += _tabular(cells, range(len(cells.header)))
    return "\n".join([*lines, r"\end{table}"]) + "\n"
