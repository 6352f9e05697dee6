"""Delimited text as rows of strings, each with its line number."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from ..errors import InputError, one_of
from ..graph import Array
from ..labels import PLAIN_INTEGER
from . import sniff

#: For each role that a column may play, its usual names as `sniff.squeezed` gives them.
Roles = Mapping[str, Set[str]]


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

    def keep(self, wanted: Sequence[bool]) -> None:
        self.rows, self.lines = list(compress(self.rows, wanted)), list(compress(self.lines, wanted))

    def find_header(self, roles: Roles, least: int) -> None:
        """Take as header an early row that names `least` of the roles, dropping the titles above it."""
        for i, row in enumerate(self.rows[: sniff.MOST_TITLE_ROWS]):
            if sum(not words.isdisjoint(map(sniff.squeezed, row)) for words in roles.values()) >= least:
                self.header, self.rows, self.lines = row, self.rows[i + 1 :], self.lines[i + 1 :]
                return

    def columns(self, roles: Roles, given: Mapping[str, str | int | None]) -> dict[str, int]:
        """Return each role's position: as given, else by the header, else by order if no choice is left."""
        first = self.header or self.rows[0]
        found = {role: self.position(column) for role, column in given.items() if column is not None}
        for role, words in roles.items() if self.header else ():
            matches = [i for i, name in enumerate(first) if sniff.squeezed(name) in words and i not in found.values()]
            if role not in found and len(matches) == 1:
                found[role] = matches[0]
        missing = [role for role in roles if role not in found]
        free = [i for i, name in enumerate(first) if name and i not in found.values()]
        if missing and len(free) != len(missing):
            raise InputError(
                f"cannot tell the {' and '.join(missing)} among {len(first)} columns; "
                f"pass {missing[0]}= a column's name, or its number from 0"
            )
        return found | dict(zip(missing, free, strict=False))

    def by_role(self, roles: Roles, given: Mapping[str, str | int | None], what: str) -> dict[str, int]:
        """Take the header of a log, if it has one, and return `columns`. Each of a log's rows holds a number."""
        self.find_header(roles, least=2)
        if self.header is None:
            first = self.rows[0]
            known = any(sniff.squeezed(name) in words for name in first for words in roles.values())
            wordy = not any(re.match(r"[-+.]?\d", field) for field in first)
            if any(isinstance(column, str) for column in given.values()) or (wordy and (known or len(first) > 3)):
                self.header = self.take_first()
        if not self.rows:
            raise InputError(f"the file has a header but no {what}; give {', '.join(roles)} on each line")
        self.require_rectangle()
        return self.columns(roles, given)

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
        elif line.strip(' \t,;|"') and not (number == 1 and re.fullmatch("sep=.", line)):  # Excel's hint
            numbered.append((number, line))
    if not numbered:
        raise InputError("the file has no rows; check that it is the right one")
    lines = [line for _, line in numbered]
    delimiter = sniff.delimiter(lines)
    return Table([sniff.split(line, delimiter) for line in lines], [n for n, _ in numbered], comments, delimiter)
