"""Large, regular edge lists, read in blocks by Arrow.

The layout comes from the first lines, by the same code as for any table. If the rest holds anything that the plain
reader might treat otherwise, this one gives up and leaves the file to it. So the result never differs.
"""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ..._engine.arrays import Array
from ...errors import InputError
from .. import cells, delimited, opening, sheets, sniff
from ..header import Given, gives_a_name
from ..table import SAMPLE_ROWS, Table
from . import edgelists, konect, lists, matrix
from .counts import COUNTS_NOTE, Counts, as_counts, counts_fit, doubt_near_counts
from .edges import Edges
from .layout import EARLIEST_TIME, Layout, lay_out

_HEAD_BYTES = 1 << 16  #: the part of a text that decides the layout; a shorter text is left to the plain reader
_HEAD_ROWS = 1000  #: the same for Parquet
_BLOCK_BYTES = 1 << 20
_BLOCK_ROWS = 1 << 18
_MOST_COLUMNS = 64  #: a wider table may be a matrix, which its head cannot show
_MOST_DIGITS = 18  #: that always fit 64 bits
#: By its number of digits, the least integer that is written without a leading zero.
_LEAST_WITH_DIGITS = np.array([0, 0, *(10**power for power in range(1, _MOST_DIGITS))])


class _Irregular(Exception):
    """The file needs the plain reader."""


def _is_integer_type(column: Any) -> bool:
    """Tell whether an Arrow `column` holds integers that fit int64."""
    return pa.types.is_integer(column.type) and column.type != pa.uint64()


def _plain_integers(column: Any) -> Array | None:
    """Return an Arrow `column` of integers or text as numbers, if each prints as it was typed."""
    if _is_integer_type(column):
        values = column.to_numpy()
    else:
        lengths = pc.binary_length(column).to_numpy()
        if lengths.max() > _MOST_DIGITS or not pc.all(pc.ascii_is_decimal(column)).as_py():
            return None
        values = column.cast(pa.int64()).to_numpy()
        if (values < _LEAST_WITH_DIGITS[lengths]).any():
            return None
    fit_32_bits = -(2**31) <= values.min() <= values.max() < 2**31
    return values.astype(np.int32 if fit_32_bits else np.int64)


class _LabelColumn:
    """Blocks of labels. Small integers grow in one buffer, since freed blocks would stay with the process."""

    def __init__(self) -> None:
        self._small_integers = bytearray()
        self._later_blocks: list[Any] = []

    def append(self, block: Any) -> None:
        """Add a `block`, which is an Arrow array."""
        if not _is_integer_type(block):
            block = block.cast(pa.string())
        integers = _plain_integers(block)
        if integers is None:
            self._later_blocks.append(block)
        elif integers.dtype == np.int32 and not self._later_blocks:
            self._small_integers += integers.tobytes()
        else:
            self._later_blocks.append(integers)

    def blocks(self) -> list[Any]:
        """Return the labels in order, as NumPy arrays of integers and Arrow arrays of text."""
        return [np.frombuffer(self._small_integers, np.int32), *self._later_blocks]


def _joined(blocks: list[Array]) -> Array:
    """Return the `blocks` as one array, without a copy if there is only one."""
    return blocks[0] if len(blocks) == 1 else np.concatenate(blocks)


def _is_plain_name(name: str, space_separated: bool) -> bool:
    """Tell whether the plain reader would take `name` as it stands: not as a comment, a quote or two fields."""
    if not name or name.startswith(("#", "%")) or '"' in name or (space_separated and " " in name):
        return False
    return name == name.strip() and name.isprintable()


def _labels(sources: list[Any], targets: list[Any], space_separated: bool) -> Any:
    """Return the labels of two columns, given as blocks of integers and of text, as `typed_labels` would."""
    blocks = sources + targets
    if all(isinstance(block, np.ndarray) for block in blocks):
        return _joined(sources), _joined(targets)
    coded = pa.chunked_array([pa.array(block).cast(pa.string()) for block in blocks]).dictionary_encode()
    names = coded.chunks[-1].dictionary.to_pylist()
    if not all(_is_plain_name(name, space_separated) for name in names):
        raise _Irregular
    codes = np.concatenate([chunk.indices.to_numpy() for chunk in coded.chunks])
    labels = cells.typed_labels(list(map(cells.as_typed, names)))
    return labels[codes].reshape(2, -1)


def _require_like_head(batch: Any, layout: Layout) -> None:
    """Give up if a `batch` of rows has gaps, or contradicts what the `layout` took from the first rows."""
    if any(batch[position].null_count for position in layout.columns.values()):
        raise _Irregular
    if layout.time_column is not None:
        earliest = pc.min(batch[layout.time_column].cast(pa.int64())).as_py()
        if earliest < EARLIEST_TIME:
            raise _Irregular
    for position in layout.direction_columns:
        stated = layout.table.rows[0][position]
        if pc.unique(batch[position]).to_pylist() != [stated]:
            raise _Irregular


def _require_only_edges(edges: Edges, layout: Layout) -> None:
    """Give up if some rows may be no edges: repeats of the header, or the pairs without a tie in a list of all."""
    table = layout.table
    if table.header and edges.sources.dtype == object and table.header[layout.columns["source"]] in edges.sources:
        raise _Irregular
    spare = set(range(len(table.top_row))) - {layout.columns["source"], layout.columns["target"]}
    has_zeros = any(not cell.strip("0.") for position in spare for cell in table.sample(position, len(table.rows)))
    if has_zeros and edgelists.lists_all_pairs(edges):
        raise _Irregular


def _collect(batches: Iterable[Any], layout: Layout, space_separated: bool) -> Edges:
    """Return the edges in Arrow's `batches` of rows."""
    source_column = _LabelColumn()
    target_column = _LabelColumn()
    weight_blocks = []
    for batch in batches:
        if not len(batch):
            continue
        _require_like_head(batch, layout)
        source_column.append(batch[layout.columns["source"]])
        target_column.append(batch[layout.columns["target"]])
        if "weight" in layout.columns:
            weight_blocks.append(batch[layout.columns["weight"]].cast(pa.float64()).to_numpy())
    weights = np.concatenate(weight_blocks) if weight_blocks else None
    if weights is not None and not np.isfinite(weights).all():
        raise _Irregular
    sources, targets = _labels(source_column.blocks(), target_column.blocks(), space_separated)
    edges = Edges(sources, targets, weights, layout.directed, notes=layout.notes)
    _require_only_edges(edges, layout)
    return edges


def _lay_out_head(head: Table, given: Given, has_header: bool | None) -> tuple[Layout, Counts | None]:
    """Return the layout of the first rows, and the first row if only the whole file can tell that it is counts."""
    if len(head.rows[0]) > _MOST_COLUMNS or len(head.rows) < SAMPLE_ROWS + 10:
        raise _Irregular
    if matrix.is_labelled(head.rows) or matrix.may_be_unlabelled(head.rows) or lists.heads_nominations(head.rows[0]):
        raise _Irregular
    possible_counts = None
    if has_header is None and not head.header and len(head.rows[-1]) == 2 and not konect.is_konect(head.comments):
        possible_counts = as_counts(head.rows[0])
    if possible_counts and not gives_a_name(given):
        has_header = False  # read it as an edge for now
    return lay_out(head, given, has_header), possible_counts


def _take_counts(edges: Edges, layout: Layout, counts: Counts) -> None:
    """Drop the first of the `edges` and put it in the `layout`, if it turns out to be the `counts` of the others."""
    n_others = len(edges.sources) - 1
    if counts.edges < n_others - 1 and 2 * counts.edges != n_others:
        return
    names = set(map(str, np.union1d(edges.sources[1:], edges.targets[1:]).tolist()))
    place = len(layout.table.notes)  # where the plain reader has its note
    if counts_fit(counts, n_others, names):
        edges.sources = edges.sources[1:]
        edges.targets = edges.targets[1:]
        edges.notes.insert(place, COUNTS_NOTE)
        layout.counts = counts
    else:
        edges.notes[place:place] = doubt_near_counts(counts, n_others, names)


def _head_text(path: Path) -> str:
    """Return the first lines of a large table in UTF-8, which is all that Arrow reads."""
    with opening.opened(path) as stream:
        start = stream.read(_HEAD_BYTES)
    if len(start) < _HEAD_BYTES:
        raise _Irregular
    whole_lines = start[: start.rfind(b"\n") + 1]
    text = whole_lines.decode("utf-8-sig").replace("\r\n", "\n")
    if "\r" in text or "\0" in text or sniff.graph_format(path, text) != "table":
        raise _Irregular
    return text


def _text_batches(stream: Any, delimiter: str, width: int) -> Iterable[Any]:
    """Return the rest of a `stream` as batches of rows, with `width` columns of text."""
    names = [str(i) for i in range(width)]
    return pyarrow.csv.open_csv(
        stream,
        pyarrow.csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES, use_threads=False),
        pyarrow.csv.ParseOptions(delimiter=delimiter),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        pa.system_memory_pool(),
    )


def _read_text(path: Path, given: Given, has_header: bool | None) -> Edges:
    """Do the work of `from_text`, and raise where that returns None."""
    text = _head_text(path)
    head = delimited.parse(text)
    if len({len(row) for row in head.rows[-SAMPLE_ROWS:]}) > 1:
        raise _Irregular
    layout, possible_counts = _lay_out_head(head, given, has_header)
    first_edge = head.rows[0]
    if not all(first_edge) or len(head.top_row) != len(first_edge):
        raise _Irregular
    lines_above = head.lines[0] - 1
    delimiter = head.delimiter
    if delimiter is None:
        delimiter = "\t" if "\t" in text.split("\n")[lines_above] else " "

    with opening.opened(path) as stream:
        for _ in range(lines_above):
            stream.readline()
        batches = _text_batches(stream, delimiter, len(first_edge))
        edges = _collect(batches, layout, space_separated=head.delimiter is None)
    if possible_counts:
        _take_counts(edges, layout, possible_counts)
    return edgelists.complete(edges, layout)


def from_text(path: Path, given: Given, has_header: bool | None) -> Edges | None:
    """Return the edges in a text file, or None if the plain reader must decide, or say what is wrong."""
    try:
        return _read_text(path, given, has_header)
    except (_Irregular, pa.ArrowException, InputError, UnicodeError):
        return None


def from_parquet(data: bytes, given: Given) -> Edges | None:
    """Return the edges in Parquet `data`, or None as `from_text` does."""
    arrow = sheets.read_parquet(data)
    try:
        layout, _ = _lay_out_head(sheets.from_arrow(arrow.slice(0, _HEAD_ROWS)), given, None)
        for end in ("source", "target"):
            label_type = arrow[layout.columns[end]].type
            if not pa.types.is_integer(label_type) and "string" not in str(label_type):
                return None
        return _collect(arrow.to_batches(_BLOCK_ROWS), layout, space_separated=False)
    except (_Irregular, pa.ArrowException, InputError):
        return None
