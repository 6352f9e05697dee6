"""A table as rows of strings with their line numbers, and its columns as text, numbers or times."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np
import pandas as pd

from .._column_words import squeezed
from ..errors import InputError, Message
from . import cells
from .dates import Dates

#: Rows of a file, each with the number of its line.
NumberedRows = list[tuple[int, list[str]]]

SAMPLE_ROWS = 200  #: the first so many rows tell what a table's rows and columns hold

_DECIMAL_OR_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")  # 1,200
_GROUPED_DIGITS = re.compile(r"-?[0-9]{1,3}([., '’\xa0\u202f][0-9]{3})+([.,][0-9]+)?")  # 1 200 000.5
_INTEGER = re.compile(r"-?[0-9]{1,19}")


@dataclass
class Table:
    """What a file holds. Titles and the header are among the `rows` until a reader takes them off."""

    rows: list[list[str]]
    lines: list[int]  #: the line of each row, counted from 1
    comments: list[str] = field(default_factory=list)
    delimiter: str | None = None
    header: list[str] | None = None
    notes: list[str] = field(default_factory=list)  #: how it was read
    stores_numbers: bool = False  #: as a workbook does; they became text with a decimal point

    @classmethod
    def from_numbered(cls, numbered: NumberedRows, notes: list[str], stores_numbers: bool = False) -> Table:
        """Return the table of these rows, of which there must be some."""
        if not numbered:
            raise InputError("the file has no rows; check that it is the right one")
        rows = [row for _, row in numbered]
        return cls(rows, [line for line, _ in numbered], notes=notes, stores_numbers=stores_numbers)

    @property
    def top_row(self) -> list[str]:
        """The header, or without one the first row."""
        return self.header or self.rows[0]

    def column_name(self, position: int) -> str:
        """Return what notes call the column at `position`: its name, or its number from 0, as the options do."""
        return repr(self.header[position]) if self.header else str(position)

    def take_first(self) -> list[str]:
        """Remove the first row, and return it."""
        del self.lines[0]
        return self.rows.pop(0)

    def drop_first(self, count: int) -> list[int]:
        """Remove the first `count` rows, and return their lines."""
        dropped = self.lines[:count]
        del self.rows[:count]
        del self.lines[:count]
        return dropped

    def keep(self, wanted: Sequence[bool]) -> None:
        """Remove the rows for which `wanted` is false."""
        self.rows = list(compress(self.rows, wanted))
        self.lines = list(compress(self.lines, wanted))

    def has_values(self, position: int) -> bool:
        """Tell whether any row has something in the column at `position`."""
        return any(row[position] for row in self.rows if position < len(row))

    def sample(self, position: int, count: int = SAMPLE_ROWS) -> list[str]:
        """Return the column at `position` in the first `count` rows."""
        return [row[position] if position < len(row) else "" for row in self.rows[:count]]

    def has_row_numbers(self) -> bool:
        """Tell whether the first column holds the numbers that pandas and R give to rows, under no name of its own."""
        is_unnamed = self.header is not None and squeezed(self.header[0]) in ("", "unnamed0", "index", "x")
        return is_unnamed and all(map(cells.is_count, self.sample(0)))

    def require_rectangle(self, advice: str = "") -> None:
        """Refuse rows of unequal width, with any further `advice`. Empty fields beyond the width are padding."""
        width = filled_width(self.top_row)
        for line, row in zip(self.lines, self.rows, strict=True):
            if len(row) != width and (len(row) < width or any(row[width:])):
                problem = f"line {line} has {len(row)} fields, but the first row has {width}; mend or remove it"
                raise InputError(Message(problem, advice))

    def texts(self, position: int) -> list[str]:
        """Return the column at `position`, which must have no gaps."""
        values = self.sample(position, len(self.rows))
        if not all(values):
            line = self.lines[values.index("")]
            raise InputError(
                f"line {line} has nothing in column {position} (counted from 0); fill in or remove the row"
            )
        return list(map(cells.as_typed, values))

    def numbers(self, position: int) -> list[float]:
        """Return the column at `position` as numbers."""
        texts = self.texts(position)
        self._refuse_thousands_separators(texts)
        return list(map(cells.number, texts, self.lines))

    def _refuse_thousands_separators(self, texts: list[str]) -> None:
        """Refuse a column that has them, or may have. One number such as 0,5 shows that commas mark decimals."""
        with_comma = [text for text in texts if "," in text]
        if with_comma and all(map(_DECIMAL_OR_THOUSANDS.fullmatch, with_comma)):
            line = self.lines[texts.index(with_comma[0])]
            raise InputError(
                f"line {line}: the comma in {with_comma[0]!r} may mark decimals "
                "or thousands; save the numbers with a decimal point and no separator"
            )
        for line, text in zip(self.lines, texts, strict=True):
            if _GROUPED_DIGITS.fullmatch(text) and not cells.is_number(text):
                raise InputError(f"line {line}: {text!r} has a thousands separator; save it without")

    def times(self, position: int, dayfirst: bool | None = None) -> pd.Series:
        """Return the column at `position` as numbers if most of it is numbers, else as UTC dates."""
        texts = self.texts(position)
        if all(_INTEGER.fullmatch(text) and abs(int(text)) < 2**63 for text in texts):
            return pd.Series(list(map(int, texts)))
        if 2 * sum(map(cells.is_number, texts)) >= len(texts):
            return pd.Series(self.numbers(position))
        dates = Dates(dayfirst)
        microseconds = np.empty(len(texts), np.int64)
        for row, (line, text) in enumerate(zip(self.lines, texts, strict=True)):
            try:
                microseconds[row] = dates.read(text, line, row)
            except InputError as error:
                raise InputError(Message(f"line {line}: ", error.message)) from None
        for row, corrected in dates.corrections().items():
            microseconds[row] = corrected
        return pd.Series(pd.DatetimeIndex(microseconds.astype("datetime64[us]"), tz="UTC"))


def filled_width(row: Sequence[str]) -> int:
    """Return the length of `row` without the empty fields at its end."""
    return max((i + 1 for i, text in enumerate(row) if text), default=0)


def count_filled(row: Sequence[str]) -> int:
    """Return how many fields of `row` hold anything."""
    return sum(map(bool, row))
