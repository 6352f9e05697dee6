"""Any file of a table, be it text, a workbook or Parquet, as a `Table`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from . import decoding, delimited, opening, sheets, sniff
from .sheets import Sheet
from .table import Table


def read(
    path: Path, sheet: Sheet, encoding: str | None, usual: Sequence[str] = sheets.EDGE_SHEETS, currencies: bool = False
) -> Table:
    """Return the table in the file at `path`. `sheet` and `encoding` are as the user gave them.

    `usual` and `currencies` are as for `sheets.from_workbook`.
    """
    encoding = decoding.checked(encoding)
    return from_bytes(opening.read_bytes(path), sheet, encoding, usual, currencies)


def from_bytes(
    data: bytes, sheet: Sheet, encoding: str | None, usual: Sequence[str] = sheets.EDGE_SHEETS, currencies: bool = False
) -> Table:
    """Return the table in unpacked `data`. A `sheet` is for a workbook, and a checked `encoding` for text."""
    kind = sniff.binary_table(data)
    if kind == "xlsx":
        return sheets.from_workbook(data, sheet, usual, currencies)
    sheets.refuse_sheet(sheet)
    if kind == "parquet":
        return sheets.from_arrow(sheets.read_parquet(data))
    encoding = encoding or decoding.guess(data)
    return from_text(decoding.decode(data, encoding), encoding)


def from_text(text: str, encoding: str, comments: bool | None = None) -> Table:
    """Return the table in `text`, with a note of the `encoding` that it came in if that is unusual.

    `comments` is as for `delimited.parse`.
    """
    table = delimited.parse(text, comments)
    if not encoding.startswith(("ascii", "utf-8")):
        table.notes.append(f"text in {encoding}")
    return table
