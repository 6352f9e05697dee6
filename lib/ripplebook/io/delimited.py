"""Text as a table: which lines are rows, and what separates their fields."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence

from ..errors import InputError
from . import limits, marked_lines
from .table import SAMPLE_ROWS, Table

NumberedLines = list[tuple[int, str]]

_MOST_QUOTED_LINES = 100  #: lines that one quoted field may span
_DELIMITERS = ("\t", ";", "|", ",")  # a comma last: beside any other, it is likelier a decimal sign
_DELIMITER_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", None: "white space"}
_CONTENT = re.compile(r'[^\s,;|"]')
_NAME_THEN_FIELD = re.compile(r"\s*[#%]\w[^\s,;|]*[\t,;|]\S")  # such as #energy,solar
_EDGE_WITH_DECIMAL_COMMA = re.compile(r"\s*\w+ +\w+ +-?\d+(,\d+)?\s*")  # a b 0,5


def split(line: str, delimiter: str | None) -> list[str]:
    """Return the fields of one `line`. A `delimiter` of None stands for runs of white space."""
    if '"' not in line:
        return [field.strip() for field in line.split(delimiter)]
    if delimiter is None:
        line = line.strip().replace("\t", " ").replace("\n", " ")
    rows = csv.reader([line], delimiter=delimiter or " ", skipinitialspace=True)
    return [field.strip() for field in next(rows)]


def _find_delimiter(sample: Sequence[str]) -> str | None:
    """Return the delimiter that splits most lines of the `sample` into equally many fields, at least two."""

    def lines_that_agree(delimiter: str | None) -> int:
        widths = Counter(len(split(line.replace("\n", " "), delimiter)) for line in sample)
        return max((count for width, count in widths.items() if width > 1), default=0)

    below_header = sample[1:]
    if below_header and all(map(_EDGE_WITH_DECIMAL_COMMA.fullmatch, below_header)):
        return None
    best = max(_DELIMITERS, key=lines_that_agree)
    # The factor: one ragged row must be reported as such, not tip the choice towards white space.
    return best if 2 * lines_that_agree(best) > lines_that_agree(None) else None


def _opens_quote(line: str) -> bool:
    """Tell a quoted field that goes on past the `line` from a stray quote inside a name, as in 5"."""
    before_last_quote = line.replace('""', "").rpartition('"')[0]
    return not before_last_quote or before_last_quote[-1] in ",;|\t"


def _end_of_quote(lines: list[str], start: int) -> int:
    """Return the index after the line that closes the quote which ``lines[start]`` opens."""
    for i in range(start + 1, min(start + _MOST_QUOTED_LINES, len(lines))):
        if lines[i].count('"') % 2:
            return i + 1
    raise InputError(f"line {start + 1} opens a quote that is never closed; mend it, or get a whole copy")


def _marked_and_records(text: str, comments: bool | None) -> tuple[NumberedLines, NumberedLines]:
    """Return the lines that may be comments, and the text of each other row. A quoted field may span a few lines."""
    lines = text.split("\n")
    marked = []
    records = []
    resume_at = 0
    if re.fullmatch("sep=.", lines[0]):  # Excel's hint
        resume_at = 1
    for i, line in enumerate(lines):
        limits.require_line(len(line), i + 1)
        if i < resume_at:
            continue
        line = line.removeprefix("\ufeff")  # where files were joined
        is_marked = line.lstrip().startswith(("#", "%"))
        if is_marked and (comments or (comments is None and not _NAME_THEN_FIELD.match(line))):
            marked.append((i + 1, line))
        elif _CONTENT.search(line):
            if line.count('"') % 2 and _opens_quote(line):
                resume_at = _end_of_quote(lines, i)
                line = "\n".join(lines[i:resume_at])
            records.append((i + 1, line))
    return marked, records


def parse(text: str, comments: bool | None = None) -> Table:
    """Split `text` into rows, leaving out comments and empty rows.

    `comments` says whether a line that starts with # or % is one. With None, the other rows decide: see `marked_lines`.
    """
    marked, records = _marked_and_records(text, comments)
    if not records and comments is None:  # as in a list of hashtags
        records = [(line, content) for line, content in marked if marked_lines.starts_with_name(content)]
        marked = sorted(set(marked) - set(records))
    delimiter = _find_delimiter([record for _, record in records[:SAMPLE_ROWS]])
    rows = [(line, split(record, delimiter)) for line, record in records]
    notes: list[str] = [f"separated by {_DELIMITER_NAMES[delimiter]}"]
    if comments is None and rows:
        candidates = [(line, content, split(content.replace('"', ""), delimiter)) for line, content in marked]
        taken, doubts = marked_lines.rows_among(candidates, rows)
        if taken:
            rows = sorted(rows + list(taken.items()))
            marked = [(line, content) for line, content in marked if line not in taken]
        notes += doubts
    table = Table.from_numbered(rows, notes)
    table.comments = [content for _, content in marked]
    table.delimiter = delimiter
    return table
