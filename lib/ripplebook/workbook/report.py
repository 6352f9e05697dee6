"""The report: pages that work from a folder with no network, the ledger and the manifest."""

from __future__ import annotations

import copy
import html
import json
from collections import Counter
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from math_core import LatexToMathML
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from .. import places
from ..io.export import as_csv
from . import claims, layout

FILES = [layout.PAGE, "claims.csv", "claim-cases.csv", layout.MANIFEST]

_templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
)


class _MathRenderer(IPythonRenderer):
    """Writes TeX as MathML, which browsers draw without a script."""

    _converter = LatexToMathML(continue_on_error=True)

    def block_math(self, body: str) -> str:
        return f'<span class="equation">{self._converter.convert_with_local_state(body, displaystyle=True)}</span>'

    def inline_math(self, body: str) -> str:
        return self._converter.convert_with_local_state(body, displaystyle=False)

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(f"\\begin{{{name}}}{body}\\end{{{name}}}")


class _Exporter(HTMLExporter):
    @jinja2.pass_context
    def markdown2html(self, context: Any, source: str) -> str:
        attachments = context.get("cell", {}).get("attachments", {})
        renderer = _MathRenderer(escape=False, attachments=attachments, exclude_anchor_links=True)
        return MarkdownWithMath(renderer=renderer).render(source)


def _link_files(output: NotebookNode) -> None:
    """Point a figure or table at its saved files, so that the page holds no second copy."""
    ours = output.get("metadata", {}).get("ripplebook", {})
    if "image" in ours:
        image = f'<img src="{html.escape(ours["image"])}" alt="{html.escape(ours["alt"])}">'
        output.data = {"text/html": f'<a href="{html.escape(ours["image"])}">{image}</a>'}
    elif "files" in ours:
        links = " ".join(f'<a href="{html.escape(f)}">{Path(f).suffix[1:].upper()}</a>' for f in ours["files"])
        output.data["text/html"] = output.data["text/html"].replace(
            "</p>", f' <span class="files">{links}</span></p>', 1
        )


def notebook_page(name: str, notebook: NotebookNode, record: dict[str, Any]) -> str:
    notebook = copy.deepcopy(notebook)
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            _link_files(output)
    exporter = _Exporter(template_name="basic", exclude_input_prompt=True, exclude_output_prompt=True)  # type: ignore[no-untyped-call]
    body, _ = exporter.from_notebook_node(notebook)
    colours = "\n".join(HtmlFormatter(style="xcode").get_token_style_defs(".highlight"))
    return _templates.get_template("notebook.html").render(name=name, record=record, body=body, colours=colours)


def render(records: dict[str, dict[str, Any]], profile: str) -> dict[str, str]:
    """Return the top files of a results folder, by name, from its notebooks' records, whichever runs made them."""
    records = dict(sorted(records.items()))
    latest = max(records.values(), key=lambda record: record["started"])
    summaries = {
        name: {key: value for key, value in record.items() if key not in ("claims", "cases", "figures", "tables")}
        for name, record in records.items()
    }
    manifest = {key: latest[key] for key in ("format", "profile", "commit", "packages", "machine")} | {
        "seeds": {name: record["rng"] for name, record in records.items()},
        "datasets": {name: found for record in records.values() for name, found in record["datasets"].items()},
        "notebooks": summaries,
    }
    tallies = {name: Counter(row["verdict"] for row in record["claims"]) for name, record in records.items()}
    page = _templates.get_template("index.html").render(
        profile=profile, records=records, manifest=manifest, tallies=tallies, verdicts=claims.VERDICTS
    )

    def ledger(part: str, columns: list[str]) -> str:
        return as_csv(pd.DataFrame([row for r in records.values() for row in r[part]], columns=columns))

    contents = [
        page,
        ledger("claims", claims.COLUMNS),
        ledger("cases", claims.CASE_COLUMNS),
        json.dumps(manifest, indent=1, ensure_ascii=False) + "\n",
    ]
    return dict(zip(FILES, contents, strict=True))


def write(out: Path, profile: str) -> None:
    """Rebuild the top of a results folder."""
    for name, content in render(layout.records(out), profile).items():
        places.write(out / name, content)
