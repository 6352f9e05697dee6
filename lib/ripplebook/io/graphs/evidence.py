"""What the values in a table's columns tell: which may be an edge's ends, and whether those chosen look wrong.

The ends of edges name the same nodes, so their columns share labels. Times, row numbers and kinds of edge share none.
All is judged on the first rows, so that the reader of large files, which sees only those, decides alike.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from ..cells import is_count, is_number
from ..table import SAMPLE_ROWS

Values = Sequence[str]

_ENOUGH = 5  #: rows or values; in fewer, any pattern may be chance
_CLOCK_TIME = re.compile(r"1[0-9]{9}([0-9]{3})?(\.[0-9]+)?|[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2,4}([ T].*)?")
_STARS = re.compile(r"[0-5](\.[05])?")
_SIF_KINDS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"}


def overlap(one: Values, other: Values) -> float:
    """Return the share of the labels in the column with fewer that are in the other too."""
    return len(set(one) & set(other)) / min(len(set(one)), len(set(other)))


def _rises(values: Values) -> bool:
    """Tell whole numbers that never fall."""
    return all(map(is_count, values)) and all(int(a) <= int(b) for a, b in pairwise(values))


def counts_rows(values: Values) -> bool:
    """Tell the numbers 0, 1, 2, … or 1, 2, 3, …"""
    return values[0] in ("0", "1") and list(values) == [str(int(values[0]) + i) for i in range(len(values))]


def is_clock_time(values: Values) -> bool:
    """Tell dates, or Unix times from 2001 to 2033."""
    return all(map(_CLOCK_TIME.fullmatch, values))


def is_time_from_zero(values: Values) -> bool:
    """Tell whole numbers that start at 0, never fall, and are mostly different."""
    distinct = len(set(values))
    return (
        values[0] == "0"
        and _rises(values)
        and distinct >= min(_ENOUGH, max(3, len(values)))
        and 3 * distinct > len(values)
    )


def may_be_time(values: Values) -> bool:
    """Tell many different whole numbers that never fall."""
    return _rises(values) and len(set(values)) >= 4 * _ENOUGH


def _ticks(values: Values) -> bool:
    """Tell whole numbers that rise in steps of ten or more, as a sensor's clock does."""
    return _rises(values) and math.gcd(*map(int, values)) >= 10


def leading_column(first: Values, second: Values, third: Values) -> str | None:
    """Return what the `first` of three columns plainly holds, such as "times", if the others hold the ends."""
    if is_clock_time(first) and not is_clock_time(second) and (overlap(second, third) or not is_number(first[0])):
        return "times"
    are_nodes = all(map(is_count, [*second, *third])) and math.gcd(*map(int, second)) < 10
    if _ticks(first) and len(first) >= _ENOUGH and are_nodes and overlap(second, third) > overlap(first, second):
        return "times"
    if len(first) > 1 and counts_rows(first) and not any(map(is_number, [*second, *third])) and overlap(second, third):
        return "row numbers"
    is_star = len(set(second)) == len(second)  # around a node that happens to be called so
    if set(first) in ({"e"}, {"a"}) and are_nodes and overlap(second, third) and not is_star:
        return "the marks of DIMACS"
    return None


def may_lead(first: Values, second: Values, third: Values) -> bool:
    """Tell whether the `first` of three columns may well be times or row numbers, and the others the ends."""
    if len(first) < _ENOUGH or not _rises(first) or not all(map(is_count, third)):
        return False
    if counts_rows(first):  # or a tree, with a row for each child
        return overlap(second, third) >= 0.5 and len(set(third)) >= len(set(second)) / 2 and len(set(third)) > 3
    return overlap(first, second) == 0 and overlap(second, third) >= 0.5 and len(set(third)) > 2 * _ENOUGH


def is_kind_between(first: Values, second: Values, third: Values) -> bool:
    """Tell whether the `second` of three columns holds a kind of edge between the other two, as in "ann likes bob"."""
    if set(second) <= _SIF_KINDS:
        return True
    is_few_words = not any(map(is_number, second)) and 2 * len(set(second)) <= len(second)
    is_apart = overlap(first, second) == 0 and overlap(second, third) == 0
    return is_few_words and is_apart and overlap(first, third) > 0 and not any(map(is_number, third))


def unlike_nodes(values: Values, other_end: Values) -> str | None:
    """Return what `values` look like, if that is not like the nodes at the `other_end`."""
    if overlap(values, other_end):
        return None
    if is_clock_time(values) and not is_clock_time(other_end) and (_rises(values) or not is_number(values[0])):
        return "times"
    has_fractions = any(re.search(r"[.,][0-9]*[1-9]", value) for value in values)
    if has_fractions and all(map(is_number, values)):
        return "measurements"
    return None


def are_stars(values: Values) -> bool:
    """Tell many ratings of up to five stars. Most of those are high, where most weights of edges are low."""
    if len(values) < SAMPLE_ROWS // 2 or not all(map(_STARS.fullmatch, values)):
        return False
    return len(set(values)) >= 4 and 2 * sum(float(value) >= 3 for value in values) > len(values)


def may_be_other_end(values: Values, sources: Values, targets: Values) -> bool:
    """Tell whether a spare column holds words or, where the `targets` are words, numbers like the `sources`."""
    if not any(map(is_number, values)):
        return not is_clock_time(values)
    return not any(map(is_number, targets)) and overlap(values, sources) >= 0.5
