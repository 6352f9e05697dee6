"""Workbooks and Parquet files as rows of text, so that they are read by the same rules as any table."""

from __future__ import annotations

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, time, timedelta
from typing import Any

from .._checks import one_of
from ..errors import InputError, Message, Option
from . import limits, money
from .table import NumberedRows, Table

#: By name, by number from 0, or None to let the reader choose.
Sheet = str | int | None

EDGE_SHEETS = ("edges", "links", "edge list", "edgelist", "connections")
_ESCAPED = re.compile("(?i)_(?-i:x)(00[01][0-9a-f]|005f|fff[ef])_")
_ALREADY_CHECKED = 1 << 40  #: a packed size so large that no limit applies


def as_text(value: Any) -> str:
    """Return a cell's `value` as it would stand in a CSV file."""
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        # A spreadsheet keeps 15 digits, so a longer whole number has lost some and must not pass for an id.
        if value.is_integer() and abs(value) < 1e15:
            return f"{value:.0f}"
        return repr(value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, list):
        return ", ".join(map(as_text, value))
    return "" if value is None else str(value).strip()


def _text_rows(rows: Iterable[Iterable[Any]], packed: int) -> NumberedRows:
    """Return the `rows` that hold anything as text, padded to one width. They come from `packed` bytes."""
    filled = []
    n_cells = 0
    for line, values in enumerate(rows, 1):
        row = list(map(as_text, values))
        n_cells += len(row) + 1
        limits.require_unpacked(16 * n_cells, packed)
        while row and not row[-1]:
            row.pop()
        if row:
            filled.append((line, row))
    width = max((len(row) for _, row in filled), default=0)
    limits.require_unpacked(8 * width * len(filled), packed)
    return [(line, row + [""] * (width - len(row))) for line, row in filled]


@contextmanager
def refusing_damage(what: str) -> Iterator[None]:
    """Turn a library's failure into a refusal, which calls the file `what`."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # these libraries raise many kinds for a damaged file
        raise InputError(
            f"the {what} is cut or damaged ({str(error)[:100]}); get it again, or save it as CSV"
        ) from None


def _require_harmless(workbook: bytes) -> None:
    """Refuse a `workbook` that would fill the memory, by its unpacked size or by XML entities."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        limits.require_unpacked(sum(entry.file_size for entry in archive.infolist()), len(workbook))
        for name in archive.namelist():
            with archive.open(name) as part:
                start = part.read(65536).replace(b"\0", b"")  # the XML may be in UTF-16
            if b"<!DOCTYPE" in start:
                raise InputError("the workbook declares XML entities, which no spreadsheet needs; save it again")


def refuse_sheet(sheet: Sheet) -> None:
    """Refuse any `sheet` that the user chose from a file that has none."""
    if sheet is not None:
        raise InputError(Message(Option("sheet", sheet), ", but this is no workbook; leave it out"))


def place_of(what: str, sheet: str | int, names: Sequence[str]) -> int:
    """Return the place among `names` of a `sheet`, which messages call `what`. Digits may be a name or a number."""
    numbers = [str(place) for place in range(len(names))]
    if str(sheet) in numbers and (isinstance(sheet, int) or sheet not in names):
        return int(sheet)
    return names.index(one_of(what, str(sheet), names))


def _unescaped(value: Any) -> Any:
    """Return a cell's `value` with the characters that a workbook spells like _x001B_, which openpyxl leaves so."""
    if isinstance(value, str):
        return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), value)
    return value


def _with_currency(cell: Any) -> Any:
    """Return the value of `cell`, with the currency after it if it is a number that is formatted as money."""
    if type(cell.value) in (int, float) and (currency := money.currency_of_format(cell.number_format)):
        return f"{as_text(cell.value)} {currency}"
    return cell.value


def _filled_sheets(data: bytes, sheet: Sheet, currencies: bool) -> dict[str, NumberedRows]:
    """Return the rows of every sheet that has any, or of the given `sheet` only, by its name."""
    import openpyxl

    workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    pages = {page.title: page for page in workbook.worksheets}
    names = list(pages)
    if sheet is not None:
        names = [names[place_of("sheet", sheet, names)]]
    filled = {}
    for name in names:
        pages[name].reset_dimensions()  # the stated size is often wrong
        values = (map(_with_currency, row) for row in pages[name].rows) if currencies else pages[name].values
        rows = _text_rows((map(_unescaped, row) for row in values), len(data))
        if rows:
            filled[name] = rows
    return filled


def _is_more_than_a_note(rows: NumberedRows) -> bool:
    """Tell whether a sheet has several `rows` and several columns."""
    _, first_row = rows[0]
    return len(rows) > 1 and len(first_row) > 1


def from_workbook(data: bytes, sheet: Sheet, usual: Sequence[str], currencies: bool) -> Table:
    """Return the table on a `sheet` of the workbook in `data`; by default the only one, or one with a `usual` name.

    With `currencies`, a number that is formatted as money keeps its currency.
    """
    with refusing_damage("workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        _require_harmless(data)
        filled = _filled_sheets(data, sheet, currencies)
    if not filled:
        raise InputError("the file has no rows; check that it is the right one")
    tables = [name for name, rows in filled.items() if _is_more_than_a_note(rows)] or list(filled)
    candidates = [name for name in tables if name.lower() in usual] or tables
    if len(candidates) > 1:
        listed = ", ".join(map(repr, tables))
        raise InputError(Message(f"the sheets {listed} all hold tables; pass ", Option("sheet"), " the one to read"))
    name = candidates[0]
    return Table.from_numbered(filled[name], notes=[f"sheet {name!r}"], stores_numbers=True)


def read_parquet(data: bytes) -> Any:
    """Return the Arrow table in `data`, without the row numbers that pandas may have saved."""
    import pyarrow.parquet

    with refusing_damage("Parquet file"):
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
        stated_size = sum(file.metadata.row_group(i).total_byte_size for i in range(file.num_row_groups))
        n_cells = file.metadata.num_rows * file.metadata.num_columns
        limits.require_unpacked(max(stated_size, 8 * n_cells), len(data))
        arrow = file.read([name for name in file.schema_arrow.names if not name.startswith("__index_level_")])
        arrow.validate(full=True)
        return arrow


def from_arrow(arrow: Any) -> Table:
    """Return an `arrow` table as text. Its names are the header."""
    with refusing_damage("Parquet file"):
        values = zip(*(column.to_pylist() for column in arrow.columns), strict=True)
        rows = _text_rows([arrow.column_names, *values], _ALREADY_CHECKED)
    table = Table.from_numbered(rows, notes=["Parquet"], stores_numbers=True)
    table.header = table.take_first()
    if not table.rows:
        raise InputError("the file has a header but no rows; check that it is the right one")
    return table
