"""Deciding what a file is. Nothing here builds a graph."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence, Set
from pathlib import Path

from ..errors import InputError

_SAMPLE_LINES, MOST_TITLE_ROWS = 200, 6
_DELIMITERS = ("\t", ";", "|", ",")  # a comma last: beside any other, it is likelier a decimal sign

_NUMBER = re.compile(r"[-+−]?([0-9]++[.,]?[0-9]*+|[.,][0-9]+)([eE][-+]?[0-9]+)?( ?%)?")
_JSON = r'\A\s*(\[\s*)?(\{\s*"|\[\s*["\d])'
_FORMATS = {
    "mtx": r"(?i)\A\s*%%?MatrixMarket",
    "pajek": r"(?im)^[ \t]*\*vertices[ \t]",
    "graphml": r"\A\s*<(\?xml|!--|!(?i:doctype)\s+g|(\w+:)?(graphml|gexf))",
    "gml": r"(?m)^[ \t]*(Creator .*)?graph\s*\[",
    "dimacs": r"(?m)\A(?>[ \t]*(c\b.*)?\n)*+[ \t]*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$",
}
_ROLES = {
    "source": "source src from fromnodeid fromnode fromid fromuser sourceid sourcenode node1 "
    "sender caller tail von quelle",
    "target": "target dst dest destination to tonodeid tonode toid touser targetid targetnode node2 receiver recipient "
    "callee head nach ziel",
    "weight": "weight weights probability prob value strength gewicht",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
#: Columns that stand beside an edge's ends. An unnamed one holds the row numbers that pandas and R write.
NEVER_ENDS = {"", "id", "index", "unnamed0", "edgeid", "no", "row", "date", "time", "timestamp", "year", "type"}
_HEADER_WORD = re.compile(
    r"(node|user|person|people|name|id|vertex|actor|author|account|member|character|friend|follow|ego|alter|contact"
    r"|protein|gene|origin|trust|citing|cited|parent|child|employee|manager|student|asker|advis)\w{0,12}"
)


def binary_table(data: bytes) -> str | None:
    return "xlsx" if data.startswith(b"PK\x03\x04") else "parquet" if data.startswith(b"PAR1\x15") else None


def graph_format(path: Path, text: str) -> str:
    head = text[:65536]
    # These would pass for a table of edges, and be misread as one.
    for name, pattern in {
        "HTML": r"(?i)\A\s*<(!doctype\s+html|html)",
        "JSON": _JSON,
        "DOT": r"\A\s*(strict )?(di)?graph\b[^\n]*\{",
    }.items():
        if re.search(pattern, head):
            raise InputError(f"this looks like {name}, which cannot be read; save it as an edge list or GraphML")
    found = next((name for name, pattern in _FORMATS.items() if re.search(pattern, head)), None)
    return found or ("metis" if {".graph", ".metis"} & set(path.suffixes) else "table")


def is_json(text: str) -> bool:
    return bool(re.search(_JSON, text[:65536]))


def is_formula(text: str) -> bool:
    """Tell whether a spreadsheet would run this, once any leading apostrophes are off."""
    return bool(re.match(r"'*\s*[=+\-@]", text)) and not re.fullmatch(r"[-+][0-9.]+", text)


def as_typed(field: str) -> str:
    """Drop the apostrophe that keeps a spreadsheet from running a name as a formula."""
    return field[1:] if field[:1] == "'" and is_formula(field) else field


def opens_quote(line: str) -> bool:
    """Tell a quoted field that goes on past the line from a stray quote inside a name, as in 5"."""
    before = line.replace('""', "").rpartition('"')[0]
    return not before or before[-1] in ",;|\t"


def is_comment(line: str) -> bool:
    """Tell a comment from a row whose first name starts like one, such as ``#energy,solar``."""
    line = line.lstrip()
    return line[:1] in ("#", "%") and not re.match(r".\w[^\s,;|]*[\t,;|]\S", line)


def split(line: str, delimiter: str | None) -> list[str]:
    """Return the fields of one line; None stands for runs of white space."""
    if '"' not in line:
        return [field.strip() for field in line.split(delimiter)]
    if delimiter is None:
        line = line.strip().replace("\t", " ").replace("\n", " ")
    rows = csv.reader([line], delimiter=delimiter or " ", skipinitialspace=True)
    return [field.strip() for field in next(rows)]


def delimiter(lines: Sequence[str]) -> str | None:
    """Return the delimiter that splits most lines into equally many fields, at least two."""

    def agreement(candidate: str | None) -> int:
        widths = Counter(len(split(line.replace("\n", " "), candidate)) for line in lines[:_SAMPLE_LINES])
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
    return bool(_NUMBER.fullmatch(field))


def names_both_ends(row: Sequence[str]) -> bool:
    return {"source", "target"} <= set(map(role, row))


def title_rows(rows: Sequence[Sequence[str]]) -> int:
    """Count the rows above the header, which names both ends or is the first full row below lone titles."""
    for i, row in enumerate(rows[:MOST_TITLE_ROWS]):
        # In a network of words, "from" and "to" are nodes, and turn up in other rows too.
        if names_both_ends(row) and not {*row[:2]} & {
            name for other in rows[i + 1 : _SAMPLE_LINES] for name in other
        } - {""}:
            return i
    lone = next((i for i, row in enumerate(rows[:MOST_TITLE_ROWS]) if sum(map(bool, row)) > 1), 0)
    return lone if lone and is_header(rows[lone:_SAMPLE_LINES]) else 0


def is_header(rows: Sequence[Sequence[str]]) -> bool:
    """The first row is a header if it names both ends, is all words above a column of numbers, or has usual words."""
    first, below = rows[0], rows[1:_SAMPLE_LINES]
    if names_both_ends(first):
        return True
    if not below or any(map(is_number, first)):
        return False
    if any(name and all(i < len(row) and is_number(row[i]) for row in below) for i, name in enumerate(first)):
        return True

    def usual(row: Sequence[str]) -> int:
        return sum(bool(role(name) or _HEADER_WORD.fullmatch(squeezed(name))) for name in row)

    # Names such as user1 and user2 are nodes if the rows below have their like.
    return usual(first) > 1 and 10 * sum(usual(row) > 0 for row in below) < len(below)


def is_labelled_matrix(rows: Sequence[Sequence[str]]) -> bool:
    """Tell whether the first row names columns of numbers as the first column names the rows."""
    names = [name for name in rows[0][1:] if name]
    cells = (field for row in rows[1:3] for field in row[1:] if field)
    square = len(names) > 1 and {row[0] for row in rows[1:]} == set(names) and len(rows) == len(names) + 1
    return square and all(map(is_number, cells)) and (not is_number(rows[0][0]) and (len(names) > 2 or not rows[0][0]))


def is_square_of_numbers(rows: Sequence[Sequence[str]]) -> bool:
    """Tell an unlabelled adjacency matrix. Up to four columns are more often source, target, weight and time."""
    if len(rows) < 3 or not all(len(row) == len(rows) and all(map(is_number, row)) for row in rows):
        return False
    return len(rows) > 4 or {field for row in rows for field in row} <= {"0", "1"}


def two_counts(row: Sequence[str]) -> bool:
    return len(row) == 2 and all(re.fullmatch(r"[0-9]{1,18}", field) for field in row)


def declared_counts(rows: Sequence[Sequence[str]]) -> tuple[int, int] | None:
    """Return ``(n, m)`` if the first row counts nodes and edges, instead of being an edge."""
    if len(rows) < 2 or not two_counts(rows[0]):
        return None
    n, m = map(int, rows[0])
    fits = len(rows[1]) > 2 or counts_fit(n, m, len(rows) - 1, {name for row in rows[1:] for name in row[:2]})
    return (n, m) if fits else None


def counts_fit(n: int, m: int, edges: int, names: Set[str]) -> bool:
    """Tell whether n and m count the `edges` below them and their nodes, whose `names` these are."""
    if m == edges and n == len(names):
        return True
    if not all(re.fullmatch(r"[0-9]{1,18}", name) and int(name) <= n for name in names):
        return False
    # Isolated nodes, or a cut file. In a few rows the same pattern arises by chance.
    return (m == edges or (m > max(n, edges) and str(m) not in names)) and edges >= 20
