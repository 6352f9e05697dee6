"""Notebook files: finding them, reading what they declare, copying them, and storing their outputs."""

from __future__ import annotations

import re
import shutil
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from .. import _paths
from .._checks import one_of, parse_value
from ..errors import InputError
from . import cells, provenance
from .execution import Failure, execute

#: The tag of a cell whose output changes with the clock.
_TIMED_TAG = "nbval-ignore-output"
#: The tag of a cell whose output changes with Infomap's random choices, and so with the platform.
INFOMAP_TAG = "infomap-seed"

_ASSIGNMENT = re.compile(
    r"""
    ^([A-Za-z_]\w*) \s*  # a name at the start of a line
    (?: :([^=\n]+) )?    # perhaps with a type
    =(?!=)
    """,
    re.MULTILINE | re.VERBOSE,
)


def _find_one(name: str, own: list[Path]) -> Path:
    """Return the notebook that `name` means: a file, or one of the workbook's `own`."""
    if name.endswith(".ipynb") and Path(name).is_file():
        return Path(name).resolve()
    for path in own:
        number = path.stem[:2]
        if name in (path.name, path.stem, number, number.lstrip("0")):
            return path
    by_topic = {path.stem.partition("_")[2]: path for path in own}
    return by_topic[one_of("notebook", name.replace("-", "_"), by_topic)]


def find(names: Sequence[str]) -> list[Path]:
    """Return the notebooks meant by "mati", "02_mati", "02" or a path; all of the workbook's for no name."""
    own = sorted(_paths.NOTEBOOKS.glob("[0-9]*.ipynb"))
    if not names:
        return own
    found = list(dict.fromkeys(_find_one(name, own) for name in names))
    stems = [path.stem for path in found]
    for path in found:
        if path.stem.startswith(".") or stems.count(path.stem) > 1:
            raise InputError(f"{path.name} cannot have a results folder of its own; rename it")
    return found


def read(path: Path) -> NotebookNode:
    """Return the notebook in the file `path`."""
    try:
        notebook: NotebookNode = nbformat.read(path, as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError):
        raise InputError(f"{path} is not a readable notebook; mend it in JupyterLab") from None
    return notebook


def _tagged(notebook: NotebookNode, tag: str) -> list[NotebookNode]:
    """Return the cells that have a `tag`."""
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def title(notebook: NotebookNode, otherwise: str) -> str:
    """Return the notebook's first top-level heading, or `otherwise` if it has none."""
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^# (.+)", text, re.MULTILINE)
    return heading[1].strip() if heading else otherwise


def parameters(notebook: NotebookNode) -> dict[str, str]:
    """Return the names that the cell tagged "parameters" assigns, each with its type if it states one."""
    source = "\n".join(cell.source for cell in _tagged(notebook, "parameters"))
    return dict(_ASSIGNMENT.findall(source))


def values_for(notebook: NotebookNode, typed: Mapping[str, str]) -> dict[str, Any]:
    """Return the values of those of the `typed` parameters that a `notebook` has. One of type ``str`` is no number."""
    types = parameters(notebook)
    return {key: parse_value(text, as_text="str" in types[key]) for key, text in typed.items() if key in types}


def _files_saved(executed: NotebookNode, tag: str) -> set[str]:
    """Return the files that an `executed` notebook saved from the cells that have a `tag`."""
    files = set()
    for cell in _tagged(executed, tag):
        for output in cell.get("outputs", ()):
            saved = output.get("metadata", {}).get("ripplebook", {})
            files.update(saved.get("files", ()))
    return files


def timed_files(executed: NotebookNode) -> set[str]:
    """Return the files that an `executed` notebook saved from cells whose output changes with the clock."""
    return _files_saved(executed, _TIMED_TAG)


def on_infomap(executed: NotebookNode) -> dict[str, Any] | None:
    """Return how Infomap draws here, and the tables and claims of an `executed` notebook that rest on that, if any."""
    tagged = _tagged(executed, INFOMAP_TAG)
    if not tagged:
        return None
    return {
        "draws": provenance.infomap_draws(),
        "files": sorted(file for file in _files_saved(executed, INFOMAP_TAG) if file.endswith(".csv")),
        "claims": [claim for cell in tagged for claim in cells.claim_ids(cell)],
    }


def copy_to(folder: Path) -> list[Path]:
    """Copy the workbook's notebooks into `folder`, keeping any that are there; return the new ones."""
    folder.mkdir(parents=True, exist_ok=True)
    missing = [path for path in find([]) if not (folder / path.name).exists()]
    return [shutil.copyfile(path, folder / path.name) for path in missing]


def refresh(path: Path) -> Failure | None:
    """Store a notebook's outputs under its default parameters, as nbval expects them, or return why it failed."""
    notebook = read(path)
    executed, failure = execute(path.stem, notebook, values={}, folder=None, variables={}, stop=threading.Event())
    if failure:
        return failure
    # Only the outputs are taken over, since papermill also notes its times in every cell.
    for cell, executed_cell in zip(notebook.cells, executed.cells, strict=True):
        if cell.cell_type == "code":
            cell.outputs = executed_cell.outputs
            cell.execution_count = executed_cell.execution_count
    if _tagged(notebook, INFOMAP_TAG):
        notebook.metadata["infomap_draws"] = provenance.infomap_draws()
    _paths.write(path, nbformat.writes(notebook) + "\n")
    return None
