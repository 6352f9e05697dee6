"""Tables as the sheets of an .xlsx workbook. Numbers stay numbers, and a user's text stays text."""

from __future__ import annotations

import io
import math
import re
import unicodedata
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from . import formats

# The limits of the format.
_MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767
_SHEET_NAME = re.compile(r"(?!')[^\\/?*:\[\]\x00-\x1f\ud800-\udfff\ufffe\uffff]{1,31}(?<!')")
_FIRST_INEXACT = 10**15  #: a spreadsheet keeps 15 digits
_FIRST_YEAR = 1900

#: The format writes as _x001B_ what XML cannot hold or would change, and so the _ of any text that looks like that.
_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_WIDEST = 60  #: characters of a column; longer text wraps
_MEASURED_ROWS = 1000


def _value(value: Any) -> Any:
    """Return `value` as a number, boolean, date, text or None: whichever a spreadsheet holds without loss."""
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if isinstance(value, date) and not pd.isna(value):
        has_zone = isinstance(value, datetime) and value.tzinfo is not None
        return value.isoformat() if has_zone or value.year < _FIRST_YEAR else value
    if isinstance(value, float) and math.isinf(value):
        return str(value)
    if isinstance(value, int) and abs(value) >= _FIRST_INEXACT:
        return str(value)
    value = formats.json_value(formats.joined(value))
    return str(value) if isinstance(value, dict | list) else value


def _rows(name: str, table: Any) -> list[list[Any]]:
    """Return the header and the rows of `table`, or refuse what the sheet `name` cannot hold."""
    if not isinstance(table, pd.DataFrame | pd.Series):
        raise InputError(f"the sheet {name!r} is a {type(table).__name__}; give a DataFrame or Series")
    table = formats.flat(pd.DataFrame(table))
    if len(table) >= _MOST_ROWS or table.shape[1] > _MOST_COLUMNS:
        raise InputError(
            f"the table has {len(table):,} rows and {table.shape[1]:,} columns, but a sheet holds at most "
            f"{_MOST_ROWS - 1:,} and {_MOST_COLUMNS:,}; save it as .csv"
        )
    rows = [list(table.columns), *(list(map(_value, row)) for row in table.itertuples(index=False, name=None))]
    for number, row in enumerate(rows, 1):
        for i, value in enumerate(row):
            if isinstance(value, str):
                row[i] = _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
                if len(row[i].encode("utf-16-le")) > 2 * _LONGEST_TEXT:
                    raise InputError(
                        f"row {number:,} has {len(value):,} characters in the column {table.columns[i][:80]!r}, "
                        f"but a cell holds at most {_LONGEST_TEXT:,}; save the table as .csv"
                    )
    return rows


def _width(value: Any) -> int:
    """Return about how many digits wide a spreadsheet shows `value`."""
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text[: _WIDEST + 1])


def _add_sheet(workbook: Any, name: str, rows: list[list[Any]]) -> None:
    """Add a sheet of `rows` to `workbook`. The first is a header, which stays in view."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    sheet = workbook.create_sheet(name)
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(*rows[:_MEASURED_ROWS], strict=True), 1):
        sheet.column_dimensions[get_column_letter(number)].width = min(max(map(_width, column)), _WIDEST) + 3

    def text_cell(text: str, is_heading: bool) -> Any:
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"  # or openpyxl takes "=1" for a formula and "#N/A" for an error
        cell.number_format = "@"  # so that it stays text when somebody edits it
        if is_heading:
            cell.font = Font(name="Calibri", size=11, bold=True)
        if len(text) > _WIDEST:
            cell.number_format = "General"  # Excel shows long text as ### in the format for text
            cell.alignment = Alignment(wrap_text=True, vertical="top")
        return cell

    for number, row in enumerate(rows):
        sheet.append([text_cell(value, number == 0) if isinstance(value, str) else value for value in row])


def as_xlsx(tables: Mapping[Any, Any]) -> bytes:
    """Return a workbook with a sheet for each of the `tables`, which are by name."""
    import openpyxl  # slow to import

    names = list(map(str, tables))
    if not names:
        raise InputError("there are no sheets to save; give a table for each sheet's name")
    for name in names:
        if not _SHEET_NAME.fullmatch(name):
            raise InputError(
                f"a sheet cannot be called {name!r}; use 1 to 31 characters, none of \\ / ? * : [ ], and no ' at an end"
            )
        if [other.lower() for other in names].count(name.lower()) > 1:
            raise InputError(f"two sheets are called {name!r}, apart from letter case; rename one")
    sheets = {name: _rows(name, table) for name, table in zip(names, tables.values(), strict=True)}

    workbook = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        _add_sheet(workbook, name, rows)
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()
