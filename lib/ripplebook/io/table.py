"""Delimited text as rows of strings, each with its line number."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from ..errors import InputError, one_of
from . import sniff


@dataclass
class Table:
    rows: list[list[str]]
    lines: list[int]  #: the line of each row, counted from 1
    comments: list[str]
    delimiter: str | None
    header: list[str] | None = None

    def take_first(self) -> list[str]:
        self.lines.pop(0)
        return self.rows.pop(0)

    def require_rectangle(self) -> None:
        """Refuse rows of unequal width. Empty fields beyond the width are a spreadsheet's padding."""
        first = self.header or self.rows[0]
        width = max(i + 1 for i, field in enumerate(first) if field)
        for line, row in zip(self.lines, self.rows, strict=True):
            if len(row) != width and (len(row) < width or any(row[width:])):
                raise InputError(f"line {line} has {len(row)} fields, but the first row has {width}; mend or remove it")

    def position(self, column: str | int) -> int:
        """Return the position of a column given by name, in any letter case, or by number from 0."""
        width = len(self.header or self.rows[0])
        if isinstance(column, int):
            if not 0 <= column < width:
                raise InputError(f"there is no column {column}; give a number from 0 to {width - 1}")
            return column
        names = [name.lower() for name in self.header or ()]
        if str(column).lower() not in names:
            one_of("column", column, self.header or ())
        return names.index(column.lower())

    def texts(self, position: int) -> list[str]:
        values = [row[position] for row in self.rows]
        if not all(values):
            line = self.lines[values.index("")]
            raise InputError(f"line {line} has nothing in column {position + 1}; fill in or remove the row")
        return values

    def numbers(self, position: int) -> list[float]:
        texts = self.texts(position)
        commas = [text for text in texts if "," in text]
        if commas and all(re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text) for text in commas):
            raise InputError(
                f"line {self.lines[texts.index(commas[0])]}: the comma in {commas[0]!r} may mark decimals "
                "or thousands; save the numbers with a decimal point and no separator"
            )
        values = [float(text.replace(",", ".")) if sniff.is_number(text) else math.nan for text in texts]
        for line, text, value in zip(self.lines, texts, values, strict=True):
            if not math.isfinite(value):
                raise InputError(f"line {line}: {text!r} is not a number; mend or remove the row")
        return values


def parse(text: str) -> Table:
    """Split text into rows, leaving out comments and empty rows."""
    comments, numbered = [], []
    for number, line in enumerate(text.split("\n"), 1):
        if sniff.is_comment(line):
            comments.append(line)
        elif line.strip(' \t,;|"'):
            numbered.append((number, line))
    if not numbered:
        raise InputError("the file has no rows; give one edge on each line")
    lines = [line for _, line in numbered]
    delimiter = sniff.delimiter(lines)
    return Table([sniff.split(line, delimiter) for line in lines], [n for n, _ in numbered], comments, delimiter)
