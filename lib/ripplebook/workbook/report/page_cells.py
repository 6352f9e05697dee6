"""Changing an executed notebook's cells for its page, whose reader has the saved files at hand but no kernel."""

from __future__ import annotations

import ast
import base64
import html
import json
from pathlib import PurePosixPath
from typing import Any

from nbformat import NotebookNode

from ...plot import palette
from ..layout import Record
from .overview import Chapter
from .templating import fill
from .wording import plural

_DEFAULTS_TAG = "parameters"
_GIVEN_TAG = "injected-parameters"  # papermill's cell, which overrides the defaults


def _tags(cell: NotebookNode) -> list[str]:
    return list(cell.metadata.get("tags", ()))


def _statements(source: str) -> list[ast.stmt]:
    """Return the statements of a cell's `source`; none if it is not plain Python."""
    try:
        return ast.parse(source).body
    except (SyntaxError, ValueError):
        return []


def _assignments(source: str) -> dict[str, ast.expr]:
    """Return the expression that a cell's `source` assigns to each name."""
    found = {}
    for statement in _statements(source):
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                found[name] = value
    return found


def _as_code(value: Any) -> str:
    """Write a `value` as the notebooks do, with double quotes."""
    if isinstance(value, list):
        return f"[{', '.join(map(_as_code, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)


def values_in_force(notebook: NotebookNode, record: Record) -> dict[str, str]:
    """Return the code for each parameter and setting: as the notebook chose it, as it was given, or its default."""
    values = {}
    for cell in notebook.cells:
        if _DEFAULTS_TAG in _tags(cell):
            for name, value in _assignments(cell.source).items():
                values[name] = ast.get_source_segment(cell.source, value) or ""
    chosen = record["parameters"] | record["settings"]
    return values | {name: _as_code(value) for name, value in chosen.items()}


def _with_values(source: str, in_force: dict[str, str]) -> str:
    """Return the `source` of the parameters' cell with the values `in_force` in place of its defaults."""
    lines = source.encode().splitlines(keepends=True)  # ast counts columns in bytes
    last_first = sorted(_assignments(source).items(), key=lambda item: (-item[1].lineno, -item[1].col_offset))
    for name, value in last_first:
        first = value.lineno - 1
        last = (value.end_lineno or value.lineno) - 1
        before = lines[first][: value.col_offset]
        after = lines[last][value.end_col_offset :]
        lines[first : last + 1] = [before + in_force[name].encode() + after]
    return b"".join(lines).decode()


def _fold(cell: NotebookNode) -> dict[str, Any]:
    """Return the label under which a cell's code is folded, and whether it is open at first."""
    tags = _tags(cell)
    if any(output.output_type == "error" for output in cell.outputs):
        return {"label": "The code that failed", "open": True}
    if "exercise" in tags:
        return {"label": "To fill in. In JupyterLab, the next cell checks your answer", "open": True}
    if "exercise-check" in tags:
        return {"label": "The code of the check", "open": False}
    if "exercise-solution" in tags:
        return {"label": "Solution", "open": False}
    if _DEFAULTS_TAG in tags:
        return {"label": "The parameters, with their values in this run", "open": False}
    label = f"Code, {plural(len(cell.source.splitlines()), 'line')}"
    functions = [each.name for each in _statements(cell.source) if isinstance(each, ast.FunctionDef)]
    if functions:
        label += f": {', '.join(functions)}"
    return {"label": label, "open": False}


def _captioned(shown: str, files: list[str]) -> str:
    """Return the HTML of a caption and any table below it, with links to the `files`, and a frame that scrolls."""
    links = []
    for file in files:
        label = PurePosixPath(file).suffix.removeprefix(".").upper()
        links.append(f'<a href="{html.escape(file)}">{html.escape(label)}</a>')
    caption, end_of_caption, table = shown.partition("</p>")
    return f'{caption} <span class="files">{" ".join(links)}</span>{end_of_caption}{_framed(table)}'


def _framed(table: str) -> str:
    return f'<div class="frame" tabindex="0">{table}</div>' if table else ""


def _as_html(output: NotebookNode, chapter: Chapter) -> str | None:
    """Return what the page shows for an `output` of `Workbook`, or None if it shows that as it is."""
    about = output.get("metadata", {}).get("ripplebook", {})
    if "image" in about:  # the saved file, so that the page holds no second copy
        return fill("picture.html", source=about["image"], alt=about["alt"], still=False)
    if about.get("still"):
        source = f"data:image/png;base64,{output.data['image/png']}"
        return fill("picture.html", source=source, alt=about["alt"], still=True)
    if "files" in about:
        return _captioned(output.data["text/html"], about["files"])
    if about.get("exercise") == "untried":  # it asks for a cell to be run
        return ""
    for claim in chapter.claims:
        if claim["id"] == about.get("claim"):
            return fill("claim.html", claim=claim)
    shown = output.get("data", {}).get("text/html", "")
    return _framed(shown) if shown.startswith("<table") else None


def _shrink_picture(output: NotebookNode) -> None:
    """Put the picture of an `output` into 256 colours, if the page itself is to hold it."""
    is_saved = "image" in output.get("metadata", {}).get("ripplebook", {})
    if "image/png" in output.get("data", {}) and not is_saved:
        png = palette.reduced(base64.b64decode(output.data["image/png"]))
        output.data["image/png"] = base64.b64encode(png).decode()


def prepare(notebook: NotebookNode, chapter: Chapter, in_force: dict[str, str]) -> None:
    """Change the `notebook` in place: show the parameters `in_force`, label its code, and link the saved files."""
    notebook.cells = [cell for cell in notebook.cells if _GIVEN_TAG not in _tags(cell)]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            if _DEFAULTS_TAG in _tags(cell):
                cell.source = _with_values(cell.source, in_force)
            cell.metadata["fold"] = _fold(cell)
            for output in cell.outputs:
                _shrink_picture(output)
                shown = _as_html(output, chapter)
                if shown is not None:
                    output.data = {"text/html": shown}
        elif "exercise-solution" in _tags(cell) and "<details" not in cell.source:
            cell.source = f"<details><summary>Solution</summary>\n\n{cell.source}\n\n</details>"
