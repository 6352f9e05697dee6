"""Which cells of a notebook a claim needs.

The cell that shows a claim is tagged with its id. That cell needs the cells that define the names it reads, those
need others, and so on. So an experiment is written once, and no list of its cells can go out of date.
"""

from __future__ import annotations

import ast
import dis
import re
from collections.abc import Collection, Iterator
from types import CodeType
from typing import NamedTuple

from nbformat import NotebookNode

_CLAIM_ID = re.compile(r"[A-Z][A-Z0-9]*-\d+")
_SETTING_METHODS = ("setting", "datasets")  # of `Workbook`


class Names(NamedTuple):
    """The global names that a cell defines, and those that it takes from other cells or from Python."""

    defined: set[str]
    read: set[str]


def _read_by_functions(code: CodeType) -> Iterator[str]:
    """Yield the global names that the functions and classes inside `code` read."""
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from (
                step.argval for step in dis.get_instructions(inner) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")
            )
            yield from _read_by_functions(inner)


def names(source: str) -> Names:
    """Return the global names in the `source` of a cell. Its bytecode tells them from local ones."""
    code = compile(source, "<cell>", "exec")
    defined: set[str] = set()
    read: set[str] = set()
    for step in dis.get_instructions(code):
        if step.opname == "STORE_NAME":
            defined.add(step.argval)
        elif step.opname == "LOAD_NAME" and step.argval not in defined:
            read.add(step.argval)
    return Names(defined, read | (set(_read_by_functions(code)) - defined))


def claim_ids(cell: NotebookNode) -> list[str]:
    """Return those tags of a `cell` that are ids of claims."""
    return [tag for tag in cell.metadata.get("tags", ()) if _CLAIM_ID.fullmatch(tag)]


def _sets_up(cell: NotebookNode) -> bool:
    """Tell whether a `cell` has the parameters or chooses a setting, and so says which experiment this is."""
    calls = (node.func for node in ast.walk(ast.parse(cell.source)) if isinstance(node, ast.Call))
    chooses = any(isinstance(called, ast.Attribute) and called.attr in _SETTING_METHODS for called in calls)
    return chooses or "parameters" in cell.metadata.get("tags", ())


def needed_for(notebook: NotebookNode, ids: Collection[str]) -> list[NotebookNode]:
    """Return the code cells of a `notebook` that the claims with these `ids` need, in their order."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    names_of = [names(cell.source) for cell in cells]
    showing = [place for place, cell in enumerate(cells) if set(claim_ids(cell)) & set(ids)]
    # A claim that is settled before the datasets are chosen, as on a toy graph, needs none of them.
    earlier = cells[: max(showing, default=0)]
    waiting = showing + [place for place, cell in enumerate(earlier) if _sets_up(cell)]
    needed = set(waiting)
    while waiting:
        read = names_of[waiting.pop()].read
        defining = {place for place, other in enumerate(names_of) if other.defined & read}
        waiting += defining - needed
        needed |= defining
    return [cells[place] for place in sorted(needed)]
