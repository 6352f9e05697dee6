"""Lines that start with # or %. Most are comments, but a hashtag or a name such as "#1 Fan" starts so too.

Such a line can be a row only if it has as many fields as the rows, and those are not all numbers. A label that another
row has too then speaks for a row, and prose speaks for a comment.
"""

from __future__ import annotations

import re
from collections.abc import Set

from ..errors import Doubt, Option
from .cells import is_number
from .table import SAMPLE_ROWS, NumberedRows, filled_width


def starts_with_name(line: str) -> bool:
    """Tell whether a letter or digit follows the mark at once."""
    return bool(re.match(r"\s*[#%]\w", line))


def _judge(line: str, fields: list[str], labels: Set[str]) -> tuple[bool, bool]:
    """Return whether a `line` among the rows, with these `fields`, is a row; and whether that is sure."""
    is_known = not labels.isdisjoint(fields[:2])
    if starts_with_name(line):
        return is_known or not re.search(r"[,;] |^\S+ \S+$", line.strip()), is_known
    unmarked = fields[0].lstrip("#% \t")
    if not unmarked:
        return False, True
    if unmarked in labels:  # a row that was switched off, or another node
        return False, False
    return is_known or not re.search("[,;] ", line), is_known


def rows_among(
    marked: list[tuple[int, str, list[str]]], rows: NumberedRows
) -> tuple[dict[int, list[str]], list[Doubt]]:
    """Return those `marked` lines that are rows, by their number, and any doubt. Each comes with its fields."""
    width = filled_width(rows[-1][1])
    fitting = [(number, line, fields) for number, line, fields in marked if filled_width(fields) == width]
    sample = [row for _, row in rows[1:SAMPLE_ROWS]] or [rows[0][1]]
    if not fitting or all(is_number(field) for row in sample for field in row[:2]):
        return {}, []

    first_row = rows[0][0]
    first_labels = {label for _, row in rows[:SAMPLE_ROWS] for label in row[:2]}
    labels = {label for _, row in rows for label in row[:2]}
    labels.update(fields[1] for number, _, fields in fitting if width > 1 and fields[1].startswith(("#", "%")))
    taken = {}
    unsure = []
    for number, line, fields in fitting:
        if number < first_row:  # where comments usually are
            is_row = starts_with_name(line) and not first_labels.isdisjoint(fields[:2])
        else:
            is_row, is_sure = _judge(line, fields, labels)
            if not is_sure:
                unsure.append(number)
        if is_row:
            taken[number] = fields
    if not unsure:
        return taken, []
    others = f" (as do {len(unsure) - 1:,} more)" if len(unsure) > 1 else ""
    reading = "a row" if unsure[0] in taken else "a comment"
    problem = f"line {unsure[0]} starts like a comment but fits the rows{others}, and was read as {reading}"
    advice = ("quote the name or remove the line, or for a graph pass ", Option("comments", unsure[0] in taken))
    return taken, [Doubt(f"{problem}; if it is not, ", *advice)]
