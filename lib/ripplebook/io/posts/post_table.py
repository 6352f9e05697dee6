"""Posts from any platform as a table with a header. It is read row by row, and a text may span lines."""

from __future__ import annotations

import csv
from collections.abc import Iterator, Mapping
from itertools import chain, islice

from ...errors import InputError
from .. import delimited, limits
from ..decoding import OnBrokenLine
from ..header import names_roles
from ..table import SAMPLE_ROWS, filled_width
from .collecting import Posts
from .post_rows import SCHEMA, Rows

#: Rows as they are read, each with the number of its first line.
RowStream = Iterator[tuple[int, list[str]]]

_SEARCHED_ROWS = 50  #: the header is among the first so many


def _header_delimiter(line: str, given: Mapping[str, str]) -> str | None:
    """Return the most frequent delimiter that makes a header of `line`, if any does."""
    for delimiter in sorted(",\t;|", key=line.count, reverse=True):
        if names_roles(delimited.split(line.rstrip("\n"), delimiter), SCHEMA, given):
            return delimiter
    return None


def _split_rows(lines: Iterator[str], delimiter: str, lines_above: int, on_broken: OnBrokenLine) -> RowStream:
    """Yield the rows in `lines`, which start below `lines_above` others in their file."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.LONGEST_LINE))
    reader = csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True)
    while True:
        first_line = lines_above + reader.line_num + 1
        try:
            row = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            last_line = lines_above + reader.line_num
            on_broken(first_line, f"the quotes up to line {last_line} do not pair up ({error}); mend them")
        else:
            yield first_line, [field.strip() for field in row]


def text_rows(lines: Iterator[str], given: Mapping[str, str], on_broken: OnBrokenLine) -> RowStream:
    """Yield the rows of delimited text from its header on. Titles and comments above that are passed over."""
    for lines_above, line in enumerate(islice(lines, _SEARCHED_ROWS)):
        delimiter = _header_delimiter(line, given)
        if delimiter:
            yield from _split_rows(chain([line], lines), delimiter, lines_above, on_broken)
            return


def _take_header(rows: RowStream, given: Mapping[str, str]) -> list[str]:
    """Read `rows` up to the header, and return its names."""
    for _, row in islice(rows, _SEARCHED_ROWS):
        if names_roles(row, SCHEMA, given):
            return row
    raise InputError("found neither JSON nor a header with an author; add one, or pass columns={'author': ...}")


def read(posts: Posts, rows: RowStream, given: Mapping[str, str], on_broken: OnBrokenLine) -> None:
    """Add the posts in `rows`, and tell `on_broken` of each bad one. `given` is the user's name for some roles."""
    header = _take_header(rows, given)
    sample = list(islice(rows, SAMPLE_ROWS))
    reader = Rows(posts, header, [row for _, row in sample], given)
    width = filled_width(header)
    for line, row in chain(sample, rows):
        if not any(row) or row == header:  # files that were joined repeat the header
            continue
        try:
            if len(row) < width or any(row[width:]):
                raise InputError(f"it has {len(row)} fields, but the header has {width}; mend it")
            reader.add(row, line)
        except InputError as error:
            on_broken(line, error.message)
