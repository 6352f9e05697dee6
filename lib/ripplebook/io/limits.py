"""Limits on what a file may ask for. They lie far above real files, and refuse a hostile one early."""

from __future__ import annotations

from ..errors import InputError

LONGEST_LINE = 1 << 26  #: characters
DEEPEST = 100  #: levels of XML or GML
#: Unpacked data may be this many times the packed, once it is past the first size. Tables pack about tenfold.
FREE_BYTES, MOST_RATIO = 1 << 26, 200
#: A file may declare this many nodes beyond the two that each of its edges can name.
FREE_NODES = 5_000_000


def require_unpacked(size: int, packed: int) -> None:
    if size > max(FREE_BYTES, MOST_RATIO * packed):
        raise InputError(f"it unpacks to over {MOST_RATIO} times its size; if that is meant, unpack it yourself")


def require_line(length: int, number: int) -> None:
    if length > LONGEST_LINE:
        raise InputError(f"line {number} has over {LONGEST_LINE:,} characters; check that this is the right file")


def require_depth(depth: int) -> None:
    if depth > DEEPEST:
        raise InputError(f"it nests over {DEEPEST} levels deep; check that this is the right file")


def require_nodes(declared: int, edges: int) -> None:
    if declared > FREE_NODES + 2 * edges:
        raise InputError(f"it declares {declared:,} nodes but has only {edges:,} edges; mend the count")
