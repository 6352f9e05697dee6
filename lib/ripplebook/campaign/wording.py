"""Numbers and lists of names, as they stand in a sentence."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any


def few(names: Sequence[Any], separator: str = ", ", most: int = 3) -> str:
    """Return the first few `names`, and how many more there are.

    >>> few("abcde"), few("abcd")
    ('a, b, c and 2 more', 'a, b, c, d')
    """
    if len(names) <= most + 1:
        return separator.join(map(str, names))
    return f"{separator.join(map(str, names[:most]))} and {len(names) - most:,} more"


def count(number: int, one: str, several: str) -> str:
    """Return a `number` with the words for `one` or for `several`."""
    return f"{number:,} {one if number == 1 else several}"


def plain(amount: Any, currency: str = "") -> str:
    """Return an `amount` of money in some `currency`, with cents only if it has any.

    >>> plain(1200.5, "$"), plain(5000, "INR"), plain(0.004)
    ('$1,200.50', '5,000 INR', '0.004')
    """
    is_tiny = 0 < amount < 0.01
    digits = f"{amount:.2g}" if is_tiny else f"{amount:,.2f}".removesuffix(".00")
    if not currency:
        return digits
    return f"{digits} {currency}" if currency[0].isalpha() and currency[-1] != "$" else f"{currency}{digits}"


def about(estimate: float) -> str:
    """Return an `estimate` with no more digits than it deserves.

    >>> about(1511.4), about(12.34), about(0.0432), about(0)
    ('1,511', '12.3', '0.043', '0')
    """
    if abs(estimate) >= 99.95 or float(estimate).is_integer():
        return f"{estimate:,.0f}"
    return f"{estimate:.1f}" if abs(estimate) >= 0.95 else f"{estimate:.2g}"


def at_least(share: float) -> str:
    """Return a proven `share` in per cent, never rounded up.

    >>> at_least(0.9599), at_least(1)
    ('95.9%', '100%')
    """
    return f"{math.floor(1000 * share + 1e-9) / 10:g}%"


def percent(share: float) -> str:
    """Return a `share` in whole per cent, unless that would turn it into none or all.

    >>> percent(0.256), percent(0.0031), percent(0.998), percent(1)
    ('26%', '0.31%', '99%', '100%')
    """
    if 0 < share < 0.01:
        return f"{100 * share:.2g}%" if share >= 1e-4 else "under 0.01%"
    return "99%" if 0.99 < share < 1 - 1e-9 else f"{share:,.0%}"
