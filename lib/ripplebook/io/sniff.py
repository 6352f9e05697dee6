"""Deciding what a file is. Nothing here builds a graph."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError

_SAMPLE_LINES, MOST_TITLE_ROWS = 200, 6
_DELIMITERS = ("\t", ";", "|", ",")  # a comma last: beside any other, it is likelier a decimal sign

# Formats that would pass for a table of edges, and be misread as one.
_UNSUPPORTED = {
    "Matrix Market": r"\A%%MatrixMarket",
    "Pajek": r"(?im)^\*vertices\s",
    "XML or HTML": r"\A\s*<(\?xml|!(?i:doctype)|html|graphml|gexf)",
    "JSON": r'\A\s*(\[\s*)?(\{\s*"|\[\s*["\d])',
}

_ROLES = {
    "source": "source src from fromnodeid fromnode sourceid sourcenode node1 sender caller tail",
    "target": "target dst dest destination to tonodeid tonode targetid targetnode node2 receiver recipient callee head",
    "weight": "weight weights probability prob value strength",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}


def graph_format(path: Path, text: str) -> str:
    head = text[:65536]
    for name, pattern in _UNSUPPORTED.items():
        if re.search(pattern, head):
            raise InputError(f"this looks like {name}, which cannot be read; save it as an edge list or GML")
    if re.search(r"(?m)^\s*graph\s*\[", head):
        return "gml"
    if re.search(r"(?m)\A(\s*c\b.*\n)*\s*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$", head):
        return "dimacs"
    return "metis" if {".graph", ".metis"} & set(path.suffixes) else "table"


def is_json(text: str) -> bool:
    return bool(re.search(_UNSUPPORTED["JSON"], text[:65536]))


def is_comment(line: str) -> bool:
    """Tell a comment from a row whose first name starts like one, such as ``#energy,solar``."""
    line = line.lstrip()
    return line[:1] in ("#", "%") and not re.match(r".\w[^\s,;|]*[\t,;|]\S", line)


def split(line: str, delimiter: str | None) -> list[str]:
    """Return the fields of one line; None stands for runs of white space."""
    if '"' not in line:
        return [field.strip() for field in line.split(delimiter)]
    if delimiter is None:
        line = line.strip().replace("\t", " ")
    rows = csv.reader([line], delimiter=delimiter or " ", skipinitialspace=True)
    return [field.strip() for field in next(rows)]


def delimiter(lines: Sequence[str]) -> str | None:
    """Return the delimiter that splits most lines into equally many fields, at least two."""

    def agreement(candidate: str | None) -> int:
        widths = Counter(len(split(line, candidate)) for line in lines[:_SAMPLE_LINES])
        return max((count for width, count in widths.items() if width > 1), default=0)

    if all(re.fullmatch(r"\s*\w+ +\w+ +-?\d+(,\d+)?\s*", line) for line in lines[1:_SAMPLE_LINES] or [""]):
        return None  # "a b 0,5": the comma is a decimal sign
    # One ragged row must be reported as such, not tip the choice towards white space.
    best = max(_DELIMITERS, key=agreement)
    return best if 2 * agreement(best) > agreement(None) else None


def stated_direction(comments: Sequence[str]) -> bool | None:
    """Return whether the SNAP or KONECT header says that the graph is directed, if it says."""
    for comment in comments:
        if re.match(r"\s*(#\s*undirected\b|%\s*(sym|bip)\b)", comment, re.IGNORECASE):
            return False
        if re.match(r"\s*(#\s*directed\b|%\s*asym\b)", comment, re.IGNORECASE):
            return True
    return None


def squeezed(name: str) -> str:
    """Return a column's name without letter case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", name).lower()


def role(name: str) -> str | None:
    """Return "source", "target" or "weight" if a column of this name usually holds that."""
    return _ROLE_OF.get(squeezed(name))


def is_number(field: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", field))


def names_both_ends(row: Sequence[str]) -> bool:
    return {"source", "target"} <= set(map(role, row))


def title_rows(rows: Sequence[Sequence[str]]) -> int:
    """Return how many rows stand above a header that names both ends."""
    for i, row in enumerate(rows[:MOST_TITLE_ROWS]):
        # In a network of words, "from" and "to" are nodes, and turn up in other rows too.
        if names_both_ends(row) and not {*row[:2]} & {name for other in rows[i + 1 : _SAMPLE_LINES] for name in other}:
            return i
    return 0


def is_header(rows: Sequence[Sequence[str]]) -> bool:
    """The first row is a header if it names both ends, or is all words above a column of numbers."""
    first, below = rows[0], rows[1:_SAMPLE_LINES]
    if names_both_ends(first):
        return True
    if not below or any(map(is_number, first)):
        return False
    return any(all(is_number(row[i]) for row in below if i < len(row)) for i in range(len(first)))


def declared_counts(rows: Sequence[Sequence[str]]) -> tuple[int, int] | None:
    """Return ``(n, m)`` if the first row counts nodes and edges, instead of being an edge."""
    first, rest = rows[0], rows[1:]
    if len(first) != 2 or not rest or not all(re.fullmatch(r"[0-9]{1,18}", field) for field in first):
        return None
    n, m = map(int, first)
    if len(rest[0]) > 2:
        return n, m
    names = {name for row in rest for name in row[:2]}
    if m == len(rest) and n == len(names):
        return n, m
    if not all(re.fullmatch(r"[0-9]{1,18}", name) and int(name) <= n for name in names):
        return None
    # Isolated nodes, or a cut file. In a few rows the same pattern arises by chance.
    plausible = m == len(rest) or (m > max(n, len(rest)) and first[1] not in names)
    return (n, m) if plausible and len(rest) >= 20 else None
