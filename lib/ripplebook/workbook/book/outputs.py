"""A notebook's figures, tables and exported files: each is shown, and saved if there is a results folder.

What is shown names the saved files in its metadata, from which the report makes links.
"""

from __future__ import annotations

import base64
from collections.abc import Callable, Collection
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from IPython.display import display

from ...errors import InputError
from ...io.export import render
from ...io.export.formats import as_csv
from ...plot import palette
from ...plot.images import SAVED_DPI, as_pdf, as_png
from ..basis import Setup
from .recorder import Recorder, writing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SCREEN_DPI = 100


def _show_caption(caption: str, stem: str, suffixes: list[str], text: str = "", html: str = "") -> None:
    """Show the caption of the files `stem`.`suffixes`, above any content in plain `text` and in `html`."""
    bundle = {
        "text/plain": f"{caption}\n{text}".strip(),
        "text/html": f'<p class="caption">{render.escape(caption)}</p>{html}',
    }
    files = [f"{stem}.{suffix}" for suffix in suffixes]
    display(bundle, raw=True, metadata={"ripplebook": {"files": files}})


class Outputs:
    """The part of `Workbook` that shows and saves results."""

    _setup: Setup
    _recorder: Recorder

    def figure(
        self,
        name: str,
        figure: Figure,
        data: pd.DataFrame,
        caption: str,
        *,
        on: Collection[str] = (),
        main: bool = False,
    ) -> None:
        """Show a figure, and save it as PNG and PDF, with its numbers as CSV.

        Parameters
        ----------
        name : str
            The name of its files: letters, digits and hyphens.
        figure : matplotlib.figure.Figure
        data : pandas.DataFrame
            The numbers that it draws.
        caption : str
            What it shows. Any stand-in or reduced setting is added.
        on : collection of str
            The datasets behind it.
        main : bool
            Whether it stands for its notebook in the report.

        Examples
        --------
        Outside a notebook, what Jupyter would draw is printed.

        >>> from matplotlib.figure import Figure
        >>> from ripplebook.workbook import Workbook
        >>> data = pd.DataFrame({"k": [1, 2], "spread": [3.0, 5.0]})
        >>> drawing = Figure()
        >>> lines = drawing.subplots().plot("k", "spread", data=data)
        >>> Workbook("quick", 0).figure("curve", drawing, data, "Spread by k.")  # doctest: +ELLIPSIS
        {'image/png': '...', 'text/plain': '<figure curve>'}
        {'text/plain': 'Spread by k.', ...}
        """
        caption = self._enter("figures", name, caption, on, main=main)
        stem = f"figures/{name}"
        if self._recorder.folder:
            png = palette.reduced(as_png(figure, SAVED_DPI))
            self._recorder.write(f"{stem}.png", png)
            self._recorder.write(f"{stem}.pdf", as_pdf(figure))
            self._recorder.write(f"{stem}.csv", as_csv(data))
        else:
            png = as_png(figure, SCREEN_DPI)
        image = {"image/png": base64.b64encode(png).decode(), "text/plain": f"<figure {name}>"}
        display(image, raw=True, metadata={"ripplebook": {"image": f"{stem}.png", "alt": caption}})
        _show_caption(caption, stem, ["png", "pdf", "csv"])

    def table(
        self,
        name: str,
        table: pd.DataFrame,
        caption: str,
        *,
        digits: render.Digits = 2,
        on: Collection[str] = (),
        shown: pd.Series | None = None,
    ) -> None:
        """Show a table, and save it as CSV and LaTeX.

        Parameters
        ----------
        name : str
            The name of its files: letters, digits and hyphens.
        table : pandas.DataFrame
        caption : str
            What it shows. Any stand-in or reduced setting is added.
        digits : int or mapping
            The decimals shown, for all columns or by column. The CSV file keeps more.
        on : collection of str
            The datasets behind it.
        shown : pandas.Series of bool, optional
            The rows to show; all of them by default. Every row is saved.

        Examples
        --------
        Outside a notebook, what Jupyter would draw is printed.

        >>> from ripplebook.workbook import Workbook
        >>> table = pd.DataFrame({"spread": [3.14159]})
        >>> Workbook("quick", 0).table("spread", table, "The spread.", digits=1)  # doctest: +ELLIPSIS
        {'text/plain': 'The spread...3.1', ...}
        """
        caption = self._enter("tables", name, caption, on)
        stem = f"tables/{name}"
        self._recorder.write(f"{stem}.csv", as_csv(table))
        self._recorder.write(f"{stem}.tex", render.as_latex(table, digits, caption))
        if shown is not None:
            table = table[shown.to_numpy()]
            caption = f"{caption} {shown.sum()} of {len(shown)} rows are shown."
        if len(table) == 0:
            _show_caption(f"{caption} Nothing to show: there are none.", stem, ["csv", "tex"])
            return
        _show_caption(caption, stem, ["csv", "tex"], render.as_text(table, digits), render.as_html(table, digits))

    def export(self, name: str, save: Callable[[Path], Any], suffixes: list[str], caption: str) -> None:
        """Save files for other programs, and link them from the notebook's page.

        Parameters
        ----------
        name : str
            The name of the files.
        save : callable
            Writes one file, given its path. It is called only if there is a results folder.
        suffixes : list of str
            A suffix for each file, such as "gexf".
        caption : str
            What the files hold.

        Examples
        --------
        >>> import ripplebook as rb
        >>> from ripplebook.workbook import Workbook
        >>> graph = rb.Graph.from_edges([("a", "b")])
        >>> Workbook("quick", 0).export("graph", lambda path: rb.save(graph, path), ["gexf"], "For Gephi.")
        ... # doctest: +ELLIPSIS
        {'text/plain': 'For Gephi. Nothing is written from here. To get graph.gexf, run this notebook ...}
        """
        if self._recorder.folder:
            for suffix in suffixes:
                with writing():
                    save(self._recorder.folder / "exports" / f"{name}.{suffix}")
        else:
            files = ", ".join(f"{name}.{suffix}" for suffix in suffixes)
            caption += (
                f" Nothing is written from here. To get {files}, run this notebook with “ripplebook run”"
                " in a terminal: they go to “exports” in its results folder."
            )
        _show_caption(caption, f"exports/{name}", suffixes)

    def _enter(self, kind: str, name: str, caption: str, on: Collection[str], **fields: Any) -> str:
        """Enter one of the "figures" or "tables" in the record, and return its caption with its basis."""
        if not name.replace("-", "").replace("_", "").replace(".", "").isalnum():
            raise InputError(f"{name!r} cannot name a file; use letters, digits and hyphens")
        datasets = list(on)
        caption = f"{caption} {self._setup.basis(datasets).note}".strip()
        self._recorder.record[kind][name] = {"caption": caption, "datasets": datasets, **fields}
        self._recorder.save()
        return caption
