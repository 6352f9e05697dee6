"""`read_people`: what each person costs and is worth, and who cannot be asked, as a spreadsheet has it."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import free_name, of_type
from ...errors import Doubt, InputError, Message, Option, warn_of_doubts
from ...graph import Graph
from ...graph.labels import PLAIN_INTEGER, find, find_all, is_whole_float
from .. import money, opening, table_files
from ..cells import MISSING, as_typed, typed_labels
from ..header import Column, Given
from ..sheets import Sheet
from ..table import Table, count_filled
from . import people_columns

#: What each role's column says, in the words of the notes.
_MEANINGS = {
    "cost": "what each person costs",
    "value": "what reaching each person is worth",
    "exclude": "who cannot be asked",
    "include": "who must be asked",
    "active": "who is on board already, and passes it on for free",
}
_AMOUNTS = ("cost", "value")
_USUAL_SHEETS = ("people", "persons", "contacts", "households", "costs", "nodes", "vertices")

_YES = {"yes", "y", "true", "x", "✓", "✔", "☑", "✅", "ja", "oui", "si", "sí", "sì", "sim", "wahr", "vrai", "да", "是"}
_NO = {"no", "n", "false", "✗", "✘", "☐", "❌", "nein", "nee", "non", "não", "falsch", "faux", "нет", "否"}
_WORDS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
#: These answer a question too, but only in a column that is known to ask one.
_SHORT_ANSWERS = {"1": True, "1.0": True, "t": True, "j": True, "0": False, "0.0": False, "f": False}
_TOTAL = re.compile(
    r"(?i)\W*((grand |sub-? ?)?totals?( (costs?|budget|amount|value))?|sum|summe|gesamt|average|итого|合计|总计|合計)"
    r"\W*(\(.*\)|:.*)?"
)


def _cells(table: Table, position: int) -> list[str]:
    """Return the column at `position`, with "" for its gaps."""
    return list(map(as_typed, table.sample(position, len(table.rows))))


def _plain(text: str) -> str:
    """Return `text` without the differences that are hard to see: in spaces, letter widths and how accents are kept."""
    return " ".join(unicodedata.normalize("NFKC", text).split())


def _answer(text: str) -> str:
    """Return `text` as the lists of answers have it."""
    return _plain(text).lower().rstrip(".!\ufe0f")  # the last makes an emoji of a tick


def _find_columns(table: Table, given: Given, graph: Graph | None) -> tuple[dict[str, int], set[str]]:
    """Return the position of each role, with a note on each guess; and the roles whose column says the opposite."""
    found, negated = people_columns.given_columns(table, given)
    for role in _MEANINGS:
        if role in found or given[role] is False:
            continue
        position = people_columns.usual_column(table, role, found)
        if position is None and role == "cost" and not table.header and len(table.top_row) == 2:
            position = None if 1 in found.values() else 1
        if position is not None:
            found[role] = position
    if table.header and "exclude" in found and people_columns.role_of(table.header[found["exclude"]]) == "available":
        negated.add("exclude")

    for role, position in found.items():
        if role in negated:
            table.notes.append(f"a no in the column {table.column_name(position)} was taken to say {_MEANINGS[role]}")
        elif given[role] is None:
            table.notes.append(f"the column {table.column_name(position)} was taken to say {_MEANINGS[role]}")
    if "name" not in found:
        found["name"] = people_columns.name_column(table, found, graph)
        table.notes.append(f"people are named by the column {table.column_name(found['name'])}")
    return found, negated


def _spell_as_in(graph: Graph, table: Table, position: int) -> None:
    """Respell the names at `position` that differ from one label of `graph` only in looks, as 1,001 does from 1001."""

    def bare(name: str) -> str:
        is_grouped = re.fullmatch(r"[1-9]\d{0,2}([,. ]\d{3})+", _plain(name))
        return re.sub(r"\D", "", _plain(name)) if is_grouped else _plain(name)

    names = _cells(table, position)
    unknown = [row for row in np.flatnonzero(find_all(graph.labels, names) < 0) if names[row]]
    if not unknown:
        return
    labels = pd.Series(list(map(str, graph.labels)), [bare(str(label)) for label in graph.labels])
    label_of = labels[~labels.index.duplicated(keep=False)].to_dict()
    respelled = [row for row in unknown if bare(names[row]) in label_of]
    for row in respelled:
        table.rows[row][position] = label_of[bare(names[row])]
    if respelled:
        example = names[respelled[0]]
        table.notes.append(f"names were matched to the graph's spelling: {len(respelled):,}, such as {example!r}")


def _drop_other_rows(table: Table, columns: dict[str, int], graph: Graph | None) -> None:
    """Remove totals, and remarks below the table. Refuse any other row that has a cost or the like, but no name."""
    names = _cells(table, columns["name"])
    last_full_row = max((i for i, row in enumerate(table.rows) if names[i] and count_filled(row) > 1), default=0)
    is_person = []
    for i, (name, row) in enumerate(zip(names, table.rows, strict=True)):
        if name and graph is not None and find(graph.labels, name) is not None:
            is_person.append(True)
        elif name:
            is_remark = i > last_full_row and (": " in name or len(name.split()) > 5 or len(row) == 1)
            is_total = _TOTAL.fullmatch(name) or (i == last_full_row and _TOTAL.fullmatch(row[0]))
            is_person.append(not is_remark and not is_total)
        else:
            is_total_row = any(_TOTAL.fullmatch(word) for cell in row for word in cell.split())
            has_data = any(row[position] for position in columns.values() if position < len(row))
            if has_data and i < last_full_row and not is_total_row:
                column = table.column_name(columns["name"])
                raise InputError(f"line {table.lines[i]} has no name in the column {column}; fill in or remove the row")
            is_person.append(False)

    dropped = [i for i, keep in enumerate(is_person) if not keep]
    if dropped:
        listed = ", ".join(
            f"line {table.lines[i]} ({next(filter(None, table.rows[i]), '')[:30]!r})" for i in dropped[:5]
        )
        more = f" and {len(dropped) - 5:,} more" if len(dropped) > 5 else ""
        table.notes.append(f"totals and rows that name nobody were left out: {listed}{more}")
    table.keep(is_person)


def _amounts(table: Table, position: int, places: Sequence[str], signed: bool) -> tuple[list[float], str, list[str]]:
    """Return what `money.amounts` makes of the column at `position`."""
    texts = _cells(table, position)
    if table.stores_numbers:  # there 1.125 is no thousand, whatever the cells of text say; a fourth place shows that
        texts = [re.sub(r"^-?\d+\.\d\d[1-9](?![^ ])", r"\g<0>0", text) for text in texts]
    return money.amounts(texts, places, expect_point=table.delimiter == ",", signed=signed)


def _marked(table: Table, position: int, role: str, places: Sequence[str], is_negated: bool) -> list[bool]:
    """Return who has the `role`: those with a yes in the column at `position`, or if it `is_negated` with a no."""
    known = _WORDS | _SHORT_ANSWERS
    if not is_negated:
        known |= {role: True, role.removesuffix("e") + "ed": True, f"in{role}": False}  # "excluded", "inactive"
    answers: list[bool | None] = []
    for place, text in zip(places, _cells(table, position), strict=True):
        if text not in MISSING and _answer(text) not in known:
            problem = f"{place} {text[:80]!r} is neither yes nor no; mend it, or to ignore the column pass "
            raise InputError(Message(problem, Option(role, False)))
        answers.append(known.get(_answer(text)))
    if not is_negated:
        return [answer is True for answer in answers]

    only_ticks = True in answers and False not in answers
    if None in answers:
        meaning = "no, since it has only yeses" if only_ticks else "yes"
        table.notes.append(f"blanks in the column {table.column_name(position)} were taken for {meaning}")
    return [only_ticks if answer is None else not answer for answer in answers]


def _other_column(table: Table, position: int) -> Any:
    """Return a column without a role as yes and no, whole numbers or amounts if all of it is that, else as text."""
    texts = _cells(table, position)
    filled = set(texts) - MISSING
    if filled and all(_answer(text) in _WORDS for text in filled):
        return [_WORDS.get(_answer(text), False) for text in texts]
    are_codes = any(re.match(r"0\d|\+\d|\d{16}", text) for text in filled)  # such as postcodes and telephone numbers
    if filled and not are_codes:
        if all(PLAIN_INTEGER.fullmatch(text) or (is_whole_float(text) and text[-3:] != "000") for text in filled):
            whole = [None if text in MISSING else int(float(text)) for text in texts]
            return pd.array(whole, "Int64") if None in whole else whole
        if not any(re.search(r"[^\W\deE]", text) for text in filled):  # "ABC 1" is no amount of money here
            with suppress(InputError):
                return _amounts(table, position, texts, signed=True)[0]
    first_spelling: dict[str, str] = {}  # so that one village does not become two
    return [first_spelling.setdefault(_plain(text), text) or None for text in texts]


def _merge_repeats(people: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Return `people` with one row for each. Refuse somebody whose rows differ."""
    is_repeat = people.index.duplicated()
    if not is_repeat.any():
        return people
    differs = is_repeat & ~people.assign(**{"": people.index}).duplicated().to_numpy()
    if differs.any():
        labels = people.index.tolist()
        second = int(differs.argmax())
        first = labels.index(labels[second])
        is_different = people.iloc[[first, second]].nunique(dropna=False) > 1
        raise InputError(
            f"{labels[second]!r} is listed twice, on lines {table.lines[first]} and {table.lines[second]}, "
            f"with a different {is_different.idxmax()!r}; keep one row, or tell the two apart"
        )
    example = people.index[is_repeat].tolist()[0]
    table.notes.append(f"repeated rows were counted once: {is_repeat.sum():,}, such as that of {example!r}")
    return people[~is_repeat]


def _people(table: Table, columns: dict[str, int], negated: set[str]) -> tuple[pd.DataFrame, str]:
    """Return the people in the rows of `table`, and the currency of their costs."""
    labels = typed_labels(table.texts(columns["name"]))
    rows = list(zip(table.lines, labels.tolist(), strict=True))
    values: dict[str, Any] = {}
    currency = ""
    for role in _MEANINGS:
        if role not in columns:
            continue
        position = columns[role]
        places = [f"line {line} ({label!r}), column {table.column_name(position)}:" for line, label in rows]
        if role in _AMOUNTS:
            values[role], sign, notes = _amounts(table, position, places, signed=False)
            table.notes += notes
            if role == "cost":
                currency = sign or people_columns.currency_in(table.header[position] if table.header else "")
        else:
            values[role] = _marked(table, position, role, places, role in negated)

    for position in range(len(table.top_row)):
        heading = table.header[position] if table.header else ""
        is_row_numbers = position == 0 and not heading and table.has_row_numbers()
        if position not in columns.values() and not is_row_numbers and (heading or table.has_values(position)):
            name = free_name(heading or f"column {position}", {*values, *_MEANINGS}, "{} ({})")
            values[name] = _other_column(table, position)
    people = pd.DataFrame(values, pd.Index(labels, labels.dtype, name="node"))
    return _merge_repeats(people, table), currency


def _doubts(people: pd.DataFrame, table: Table, columns: dict[str, int], given: Given) -> list[Doubt]:
    """Doubt a guessed column that marks most people. "Active" often means a member, and "Include" a candidate."""
    doubts = []
    for role in ("include", "active"):
        if role in columns and given[role] is None and people[role].mean() > 0.5:
            problem = (
                f"the column {table.column_name(columns[role])} marks {people[role].sum():,} of {len(people):,} "
                f"people; if it does not say {_MEANINGS[role]}, pass "
            )
            doubts.append(Doubt(problem, Option(role, False)))
    return doubts


def read_people(
    path: str | os.PathLike[str],
    *,
    name: Column = None,
    cost: Column | bool = None,
    value: Column | bool = None,
    exclude: Column | bool = None,
    include: Column | bool = None,
    active: Column | bool = None,
    graph: Graph | None = None,
    sheet: Sheet = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    r"""Read a table of people for `ripplebook.plan`, with money and yes or no as they are typed.

    A column is given by its name or its number from 0, and is otherwise found by its usual names. False says that
    there is none. Totals are left out, and somebody who is listed twice must have the same row both times.

    Parameters
    ----------
    path : str or path
        A table as text, a workbook or Parquet; plain or compressed.
    name : str or int, optional
        The column with the labels that the people have in the graph.
    cost, value : str, int or False, optional
        The columns of what it costs to ask each person, and of what reaching them is worth. An amount is like
        ``$1,200.50``, ``12,50 €`` or ``free``. One that is negative, ambiguous or in another currency is refused.
    exclude, include, active : str, int or False, optional
        The columns that say who cannot be asked, who must be, and who is on board already. ``"not NAME"`` takes those
        with a no in the column NAME. For `exclude`, a column such as "available" or "can be asked" is read so anyway.
    graph : Graph, optional
        The graph that the people belong to. Without `name`, the column that matches its labels is taken. A name that
        differs from a label only in spaces, thousands separators or how accents are stored gets the label's spelling.
    sheet : str or int, optional
        The sheet of a workbook with several tables, by name or by number from 0.
    encoding : str, optional
        The encoding of a text file, such as "cp1250". By default UTF-8, UTF-16 or Windows-1252, by the content.

    Returns
    -------
    pandas.DataFrame
        By label. Where the file has them, `cost` and `value` are floats with NaN for a blank, and `exclude`, `include`
        and `active` are booleans. Other columns keep their names. ``attrs["notes"]`` says what was guessed or left
        out, ``attrs["columns"]`` has the heading of each role, and ``attrs["currency"]`` that of the costs, or "".

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import ripplebook as rb
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "people.csv")
    ...     _ = path.write_text("Name;Fee;Available\nann;$1,200.50;yes\nbob;free;no\nTotal;$1,200.50;\n")
    ...     people = rb.read_people(path)
    >>> people.to_dict("index")
    {'ann': {'cost': 1200.5, 'exclude': False}, 'bob': {'cost': 0.0, 'exclude': True}}
    >>> people.attrs["currency"], people.attrs["columns"]["cost"]
    ('$', 'Fee')
    """
    given = {"name": name, "cost": cost, "value": value, "exclude": exclude, "include": include, "active": active}
    if graph is not None:
        of_type("graph", graph, Graph, "a Graph")
    with opening.naming(path) as file:
        table = table_files.read(file, sheet, encoding, _USUAL_SHEETS, currencies=True)
        table.notes = [note for note in table.notes if isinstance(note, Doubt)]
        people_columns.take_header(table, given)
        if not table.rows or count_filled(table.top_row) < 2:
            raise InputError("the file has no table of people; give a name and a cost or the like on each line")
        columns, negated = _find_columns(table, given, graph)
        for role, column in given.items():
            if column is True and role not in columns:
                raise InputError(Message(f"no column is named like {role!r}; pass ", Option(role), " its name"))
        if graph is not None:
            _spell_as_in(graph, table, columns["name"])
        _drop_other_rows(table, columns, graph)
        if not table.rows:
            raise InputError("the file has a header but no people; check that it is the right one")
        table.require_rectangle("; an amount with a comma needs quotes" if table.delimiter == "," else "")
        people, currency = _people(table, columns, negated)

    table.notes += _doubts(people, table, columns, given)
    warn_of_doubts(file.name, table.notes)
    people.attrs = {
        "notes": [str(note) for note in table.notes],
        "columns": {role: table.header[i] if table.header else i for role, i in columns.items()},
        "currency": currency,
    }
    return people
