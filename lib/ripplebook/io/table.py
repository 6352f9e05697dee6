"""Delimited text as rows of strings, each with its line number."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..errors import InputError, one_of
from ..graph import Array
from ..labels import PLAIN_INTEGER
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

    def times(self, position: int) -> pd.Series:
        """Return numbers if most times are numbers, else UTC dates. Day-first or month-first is never guessed."""
        texts = self.texts(position)
        if all(re.fullmatch(r"-?[0-9]{1,19}", text) and abs(int(text)) < 2**63 for text in texts):
            return pd.Series(list(map(int, texts)))
        if 2 * sum(map(sniff.is_number, texts)) >= len(texts):
            return pd.Series(self.numbers(position))
        dated = [text.removesuffix(" UTC") if re.match(r"\d{4}[-/.]\d", text) else "" for text in texts]
        dates = pd.to_datetime(pd.Series(dated), format="ISO8601", utc=True, errors="coerce")
        for row in np.flatnonzero(dates.isna())[:1]:
            raise InputError(
                f"line {self.lines[row]}: cannot read the time {texts[row]!r}; "
                "write all times as numbers, or all like 2024-03-31 14:05"
            )
        return dates


def typed_labels(names: list[str]) -> Array:
    """Return integers if every name is a plain integer, else the text as it was typed."""
    codes, distinct = pd.factorize(np.array(names, object))
    if all(map(PLAIN_INTEGER.fullmatch, distinct)):
        numbers = list(map(int, distinct))
        distinct = np.array(numbers, np.int64 if all(abs(x) < 2**63 for x in numbers) else object)
    return np.asarray(distinct[codes])


def parse(text: str) -> Table:
    """Split text into rows, leaving out comments and empty rows."""
    comments, numbered = [], []
    for number, line in enumerate(text.split("\n"), 1):
        if sniff.is_comment(line):
            comments.append(line)
        elif line.strip(' \t,;|"'):
            numbered.append((number, line))
    if not numbered:
        raise InputError("the file has no rows; check that it is the right one")
    lines = [line for _, line in numbered]
    delimiter = sniff.delimiter(lines)
    return Table([sniff.split(line, delimiter) for line in lines], [n for n, _ in numbered], comments, delimiter)
