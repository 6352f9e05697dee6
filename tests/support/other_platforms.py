"""A pytest plugin with which nbval compares only what holds on every platform.

Infomap makes other random choices on another platform. Where they are not those of a notebook's stored outputs, a cell
that is tagged "infomap-seed" must still give each claim's grade, each other method's row, and Infomap's scores nearly.
"""

import re
from functools import partial
from itertools import zip_longest

from nbval.plugin import IPyNbCell

from ripplebook.workbook import notebooks, provenance

#: How far a score from 0 to 1 may move. Four other seeds moved none by more than 0.02.
SCORES_APART = 0.06
SCORE = re.compile(r"-?\d\.\d+")
COUNT = re.compile(r"[\d,]+")


def lines(outputs):
    """Return the lines of plain text in a cell's outputs. Of a claim that is the first, which has its grade."""
    found = []
    for output in outputs:
        text = output.get("text") or output.get("data", {}).get("text/plain", "")
        is_claim = "claim" in output.get("metadata", {}).get("ripplebook", {})
        found += text.splitlines()[:1] if is_claim else text.splitlines()
    return found


def word_agrees(new, stored):
    if SCORE.fullmatch(new) and SCORE.fullmatch(stored):
        return abs(float(new) - float(stored)) <= SCORES_APART
    return new == stored or bool(COUNT.fullmatch(new) and COUNT.fullmatch(stored))


def line_agrees(new, stored):
    if "infomap" not in stored.lower():
        return new.split() == stored.split()
    return all(word_agrees(*words) for words in zip_longest(new.split(), stored.split(), fillvalue=""))


def disagreements(new_outputs, stored_outputs):
    pairs = zip_longest(lines(new_outputs), lines(stored_outputs), fillvalue="")
    return [f"stored: {stored}\nnew:    {new}" for new, stored in pairs if not line_agrees(new, stored)]


def compare_outputs(cell, new_outputs, stored_outputs):
    cell.comparison_traceback = disagreements(new_outputs, stored_outputs)
    return not cell.comparison_traceback


def pytest_collection_modifyitems(items):
    for item in items:
        is_tagged = isinstance(item, IPyNbCell) and notebooks.INFOMAP_TAG in item.cell.metadata.get("tags", ())
        if is_tagged and item.parent.nb.metadata["infomap_draws"] != provenance.infomap_draws():
            item.compare_outputs = partial(compare_outputs, item)
