"""A study's folder: a page, with each table and figure in files of its own, and a record of what was written."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from .. import _paths
from .._checks import free_name
from ..errors import InputError
from ..io.export import formats, render, saving
from ..plot import palette, studies
from ..plot.images import SAVED_DPI, as_pdf, as_png
from ..workbook import layout, provenance, publishing
from ..workbook.report.templating import fill
from . import explaining
from .result import Study

FORMAT = 1
RECORD = "study.json"
_RUNS = "results.csv"
_SUMMARY = "summary.csv"
_SEEDS = "seeds.csv"
_ALWAYS_WRITTEN = (layout.PAGE, _RUNS, _SUMMARY, _SEEDS)
_MOST_TABLES_OF_SPREAD = 5  # for a model; with more values of k, only the largest gets one


def earlier_files(out: Path) -> list[str]:
    """Return the files that an earlier study wrote into the folder `out`, with its record last."""
    if not (out / RECORD).exists():
        return []
    files = layout.read_versioned(out / RECORD, [FORMAT]).get("files")
    if not isinstance(files, list) or not set(map(str, files)) >= set(_ALWAYS_WRITTEN):
        raise layout.damaged(out / RECORD)
    return [*(file for file in sorted(layout.files_in(out) - {RECORD}) if file in files), RECORD]


def check(out: Path, inputs: Sequence[Path], files: Iterable[str] = _ALWAYS_WRITTEN) -> None:
    """Refuse `out` if writing these `files` would replace one of the `inputs`, or anything that is not a study's."""
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file; give --out a folder")
    ours = earlier_files(out)
    for file in ours:
        if _paths.is_among(out / file, inputs):
            raise InputError(f"{out / file} is an input, and this study would replace it; copy it elsewhere")
    for file in files:
        if file not in ours and ((out / file).exists() or (out / file).is_symlink()):
            raise InputError(f"{out / file} is not from a study of ripplebook; move it away, or choose another --out")


class _Files:
    """Collects the content of the folder. Each table or figure that is added returns what the page needs to show it."""

    def __init__(self) -> None:
        self.content: dict[str, str | bytes] = {}

    def _stem(self, folder: str, name: str) -> str:
        """Return a path without a suffix that no other file has, and that any system and LaTeX take."""
        wanted = f"{folder}/{re.sub('[^a-z0-9]+', '-', name.lower()).strip('-')[:80]}"
        return free_name(wanted, {file.removesuffix(".csv") for file in self.content}, "{}-{}")

    def csv(self, file: str, table: pd.DataFrame) -> None:
        """Add a `table` as a CSV `file`, with all its digits."""
        self.content[file] = saving._for_spreadsheets(formats.as_csv(table, exact=True))

    def table(self, name: str, table: pd.DataFrame, caption: str = "", numbers: Any = None) -> dict[str, str]:
        """Add a `table` as LaTeX, and it or its `numbers` as CSV. By default the `caption` is the one it carries."""
        caption = caption or table.attrs["caption"]
        stem = self._stem("tables", name)
        self.csv(f"{stem}.csv", table if numbers is None else numbers)
        self.content[f"{stem}.tex"] = render.as_latex(table, 2, caption)
        return {"stem": stem, "caption": caption, "html": render.as_html(table, 2)}

    def figure(self, name: str, figure: Figure, numbers: pd.DataFrame, caption: str) -> dict[str, str]:
        """Add a `figure` as PNG and PDF, with its `numbers` as CSV."""
        stem = self._stem("figures", name)
        self.csv(f"{stem}.csv", numbers)
        self.content[f"{stem}.png"] = palette.reduced(as_png(figure, SAVED_DPI))
        self.content[f"{stem}.pdf"] = as_pdf(figure)
        return {"stem": stem, "caption": caption}


def _in_words(table: pd.DataFrame) -> pd.DataFrame:
    """Return a `table` of tests with yes and no for its truth values, and the names that a reader expects."""
    answers = {name: table[name].map({True: "yes", False: "no"}) for name in table.select_dtypes(bool)}
    p_values = {name: table[name].map(_p_value, na_action="ignore") for name in ("p", "p_holm") if name in table}
    names = {"chi2": "χ²", "p_holm": "p (Holm)", "critical_difference": "CD"}
    shown = table.assign(**answers, **p_values).drop(columns=["p_chi2", "enough_graphs"], errors="ignore")
    return shown.rename(columns=names)


def _p_value(p: float) -> render.Marked:
    """Return the cell for `p`."""
    return render.Marked("< 0.001" if p < 0.001 else f"{p:.3f}")


def _statistics(study: Study, files: _Files) -> dict[str, Any]:
    """Add the ranks and the tests of a `study` to the `files`, and return them for the page."""
    alpha = study.settings["alpha"]
    ranks = files.table("ranks", study.ranks, "Mean rank over the graphs, 1 being best. A dash: not for that model.")
    caption = (
        "Friedman's test, with the graphs as blocks. p comes from shuffling the ranks, F is Iman and Davenport's "
        f"statistic, and CD is Nemenyi's critical difference in mean rank (α = {alpha:g})."
    )
    if not study.tests["enough_graphs"].all():
        caption += " There are too few graphs to generalize from."
    tests = files.table("friedman", _in_words(study.tests), caption, study.tests)
    by_model = []
    for model, test in study.tests.dropna(subset="critical_difference").iterrows():
        under = explaining.under(str(model))
        caption = (
            f"Mean ranks {under}, on {test['graphs']} graphs. A bar joins methods whose ranks are closer than the "
            f"critical difference, so that Nemenyi's test does not tell them apart (α = {alpha:g})."
        )
        drawing = studies.critical_difference(study, str(model))
        figure = files.figure(f"ranks {model}", drawing, study.ranks[[model]].dropna(), caption)
        pairs = study.pairs[study.pairs["model"] == model].drop(columns="model")
        caption = f"Pairs of methods {under}: the gap in mean rank, and its p before and after Holm's correction."
        shown = files.table(f"pairs {model}", _in_words(pairs), caption, pairs) if len(pairs) else None
        by_model.append({"figure": figure, "pairs": shown})
    return {"ranks": ranks, "tests": tests, "by_model": by_model}


def _results(study: Study, files: _Files) -> dict[str, Any]:
    """Add the spreads, costs and τ of a `study` to the `files`, and return them for the page."""
    models = study.table["model"].unique()
    ks = study.settings["k"]
    if len(ks) > _MOST_TABLES_OF_SPREAD:
        ks = ks[-1:]
    spreads = {k: [files.table(f"spread {model} k{k}", study.printed(model, k)) for model in models] for k in ks[::-1]}
    costs = [
        files.table(f"{name} {model}", study.printed(model, of=of))
        for name, of in {"seconds": "seconds", "memory": "peak_mb"}.items()
        for model in models
    ]
    taus = []
    if study.taus is not None and len(study.taus):
        taus = [files.table(f"kendall {model}", study.printed(model, of="tau")) for model in models]

    caption = "Spread against k, with the 95% interval of each mean."
    grids = [files.figure("spread", studies.spread(study), study.summary, caption)]
    if study.summary["ceiling"].notna().all():
        caption = "Spread as a share of the ceiling, which no k seeds can exceed. This tells close methods apart."
        grids.append(files.figure("share", studies.spread(study, share=True), study.summary, caption))
    return {"spreads": spreads, "costs": costs, "taus": taus, "grids": grids}


def _graphs(study: Study) -> pd.DataFrame:
    """Return the size of each graph of a `study`."""
    rows = {}
    for name, graph in study._design.graphs.items():
        rows[name] = {"nodes": graph.n_nodes, "edges": graph.n_edges, "directed": "yes" if graph.directed else "no"}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("graph")


def _models(study: Study) -> pd.DataFrame:
    """Return each model's kind and probabilities, with a row for each graph if they differ between graphs."""
    rules = [(name, graph, f"{model.kind}, {model.rule}") for (graph, name), model in study._design.models.items()]
    table = pd.DataFrame(rules, columns=["model", "on", "kind and probabilities"])
    is_uniform = table.groupby("model")["kind and probabilities"].transform("nunique") == 1
    table.loc[is_uniform, "on"] = "every graph"
    return table.drop_duplicates()


def _content(study: Study, title: str) -> dict[str, str | bytes]:
    """Return all files of the folder by their paths, with the record first."""
    design = study._design
    record = {
        "format": FORMAT,
        "title": title,
        "written": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": provenance.commit(),
        "packages": provenance.packages(),
        "settings": study.settings,
        "graphs": {name: graph._fingerprint for name, graph in design.graphs.items()},
        "methods": design.descriptions(),
        "notes": study.notes,
    }
    files = _Files()
    files.csv(_RUNS, study.table)
    files.csv(_SUMMARY, study.summary)
    work_counts = study.selections["info"].map(lambda info: json.dumps(formats.json_value(info)))
    files.csv(_SEEDS, study.selections.assign(info=work_counts))
    files.content[layout.PAGE] = fill(
        "study.html",
        record=record,
        verdicts=explaining.verdicts(study),
        enough_graphs=study.tests["enough_graphs"].all(),
        graphs=files.table("graphs", _graphs(study), "The graphs."),
        models=files.table("models", _models(study), "The models."),
        as_read={name: graph._summary(graph.notes) for name, graph in design.graphs.items()},
        **_statistics(study, files),
        **_results(study, files),
    )
    return {RECORD: formats.as_json(record | {"files": sorted(files.content)}), **files.content}


def write(study: Study, out: Path, title: str) -> Path:
    """Write a `study` into the folder `out`, all of it or nothing, and return the path of its page."""
    check(out, study._design.inputs)
    content = _content(study, title)

    def replaceable() -> list[str]:
        check(out, study._design.inputs, content.keys() - {RECORD})
        return earlier_files(out)

    publishing.replace_files(out, content, replaceable)
    return out / layout.PAGE
