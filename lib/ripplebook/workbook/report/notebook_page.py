"""A notebook as it ran, as one HTML page that needs no script and no network."""

from __future__ import annotations

import copy
import re
from typing import Any

import jinja2
from math_core import LatexToMathML
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from ..layout import Record
from . import page_cells
from .overview import Chapter
from .templating import fill

#: nbconvert's plain page, with each cell's code folded under the label that `page_cells` gives it.
_FOLDING = """
{% extends "classic/base.html.j2" %}
{% block input_group %}
<details class="code"{{ " open" if cell.metadata.fold.open }}><summary>{{ cell.metadata.fold.label | escape }}</summary>
{{ super() }}
</details>
{% endblock input_group %}
"""

#: Pygments wraps every name and bracket, though they stay black. That is a tenth of a page's bytes.
_UNCOLOURED = re.compile(r'<span class="[np]">([^<]*)</span>')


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
    """nbconvert's exporter, with `_MathRenderer` for the text cells."""

    @jinja2.pass_context
    def markdown2html(self, context: Any, source: str) -> str:
        attachments = context.get("cell", {}).get("attachments", {})
        renderer = _MathRenderer(escape=False, attachments=attachments, exclude_anchor_links=True)
        return MarkdownWithMath(renderer=renderer).render(source)


def _with_anchors(body: str) -> tuple[str, list[tuple[str, str]]]:
    """Return the page's `body` with its sections numbered, and the tag and HTML of each heading for the contents."""
    sections: list[tuple[str, str]] = []

    def anchor(heading: re.Match[str]) -> str:
        tag, title = heading.groups()
        without_links = re.sub(r"</?a\b[^>]*>", "", title)  # in the contents it is itself within a link
        sections.append((tag, without_links))
        return f'<{tag} id="section-{len(sections)}">{title}</{tag}>'

    return re.sub(r"<(h[123])>(.*?)</\1>", anchor, body), sections


def render(name: str, notebook: NotebookNode, record: Record) -> str:
    """Return the page of the executed `notebook`, whose results are in the folder `name`."""
    chapter = Chapter(name, record)
    notebook = copy.deepcopy(notebook)
    in_force = page_cells.values_in_force(notebook, record)
    page_cells.prepare(notebook, chapter, in_force)
    exporter = _Exporter(  # type: ignore[no-untyped-call]
        template_name="basic", raw_template=_FOLDING, exclude_input_prompt=True, exclude_output_prompt=True
    )
    body, _resources = exporter.from_notebook_node(notebook)
    body = _UNCOLOURED.sub(r"\1", body)
    # The notebook's own heading moves to the top, above the findings.
    heading = re.search("<h1>(.*?)</h1>", body)
    if heading:
        body = body.replace(heading[0], "", 1)
    body, sections = _with_anchors(body)
    return fill(
        "notebook.html",
        chapter=chapter,
        heading=heading[1] if heading else "",
        in_force=in_force,
        body=body,
        sections=sections,
        colours="\n".join(HtmlFormatter(style="xcode").get_token_style_defs(".highlight")),
    )
