"""Checks of what users pass.

Each check returns the value, or raises an `InputError` with the remedy. Its first parameter is what the
message calls the value.
"""

from __future__ import annotations

import ast
import difflib
import math
import re
from collections.abc import Collection, Container, Hashable, Iterable
from contextlib import suppress
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from .errors import InputError

if TYPE_CHECKING:
    from numpy.random import Generator

# Python would also take 0x10 and 2024_01 for numbers, and "#" for the start of a comment.
_NUMBER = re.compile(r"[+-]?(?:(?:\d{1,3}(?:_\d{3})+|\d+)\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"")
_ITEM = re.compile(rf"\s*(?:{_QUOTED.pattern})\s*(?=,|$)|[^,]+")
_WORDS = {"true": True, "True": True, "false": False, "False": False, "None": None}


def did_you_mean(value: object, known: Iterable[str]) -> str:
    """Return `` (did you mean 'x'?)`` for the `known` name closest to `value`, or nothing."""
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(str(value).lower(), by_lower, n=1)
    return f" (did you mean {by_lower[close[0]]!r}?)" if close else ""


def free_name(wanted: str, taken: Container[str], numbered: str = "{} #{}") -> str:
    """Return the `wanted` name. If it is `taken`, fill `numbered` with it and the first number from 2 that frees it."""
    name = wanted
    copies = 1
    while name in taken:
        copies += 1
        name = numbered.format(wanted, copies)
    return name


def one_of(what: str, value: object, known: Collection[str]) -> str:
    """Return `value` if it is one of the `known` names."""
    if isinstance(value, str) and value in known:
        return value
    remedy = f"choose from {', '.join(known)}" if known else "there are none, so leave it out"
    raise InputError(f"unknown {what} {value!r}{did_you_mean(value, known)}; {remedy}")


def whole(name: str, value: object, least: int = 1) -> int:
    """Return `value` as an int of at least `least`. A float such as ``1e4`` passes if it is whole."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name}={value!r}; give a whole number of at least {least}")
    return int(value)


def number(name: str, value: object, low: float, high: float = math.inf, *, strict: bool = False) -> float:
    """Return `value` as a float from `low` to `high`; `strict` leaves out both ends."""
    if isinstance(value, Real) and not isinstance(value, bool):
        x = float(value)
        inside = low < x < high if strict else low <= x <= high
        if inside:
            return x
    if high == math.inf:
        span = f"above {low:g}" if strict else f"of at least {low:g}"
    else:
        span = f"above {low:g} and below {high:g}" if strict else f"from {low:g} to {high:g}"
    raise InputError(f"{name}={value!r}; give a number {span}")


def flag(name: str, value: object) -> bool:
    """Return `value` as a bool, so that text such as ``"no"`` is never taken as true."""
    if not isinstance(value, Hashable) or value not in (True, False):
        raise InputError(f"{name}={value!r}; give True or False")
    return bool(value)


def generator_of(rng: Any) -> Generator:
    """Return numpy's generator for `rng`."""
    from numpy.random import default_rng  # the commands' help must not wait for numpy

    try:
        return default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(f"rng={rng!r}; give a whole number of at least 0, or a numpy Generator") from None


def of_type(name: str, value: Any, kind: Any, wanted: str) -> Any:
    """Return `value` if it is an instance of `kind`. `wanted` says in words what to give."""
    if not isinstance(value, kind):
        raise InputError(f"{name} is of type {type(value).__name__}; give {wanted}")
    return value


def _typed_value(text: str) -> Any:
    """Return the number, truth value, None or quoted text that `text` plainly is, and else the text itself."""
    word = text.strip()
    if word in _WORDS:
        return _WORDS[word]
    if _NUMBER.fullmatch(word) or _QUOTED.fullmatch(word):
        with suppress(ValueError, SyntaxError):
            return ast.literal_eval(word)
    return text


def split_parameter(text: str) -> tuple[str, str]:
    """Split ``key=value``, and leave the value as it was typed."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise InputError(f"parameter {text!r} has no name and value; write it as key=value")
    return key.strip(), value


def parse_value(value: str, *, as_text: bool = False) -> Any:
    """Return a `value` as a number, a list, true, false or None if it plainly is one, else as it was typed.

    With `as_text`, what looks like a number stays text.

    >>> [parse_value(value) for value in ("10_000", "2024_01", "1,2", "2024,#energy", "[solar, wind]", "'7'")]
    [10000, '2024_01', [1, 2], '2024,#energy', ['solar', 'wind'], '7']
    >>> parse_value("2024.10", as_text=True)
    '2024.10'
    """

    def item_value(item: str) -> Any:
        return item if as_text and _NUMBER.fullmatch(item.strip()) else _typed_value(item)

    inner = value.strip()
    is_list = inner.startswith("[") and inner.endswith("]")
    is_enclosed = is_list or (inner.startswith("(") and inner.endswith(")"))
    if is_enclosed:
        inner = inner[1:-1]
        if "[" in inner:  # a list of lists is Python's own notation
            with suppress(ValueError, SyntaxError):
                return list(ast.literal_eval(value.strip()))
    items = [item.strip() for item in _ITEM.findall(inner) if item.strip()]
    values = [item_value(item) for item in items]
    has_bare_words = any(item == typed for item, typed in zip(items, values, strict=True))
    if is_list or ("," in inner and not _QUOTED.fullmatch(inner) and items and not has_bare_words):  # as in k=1,2,3
        return values
    return item_value(value)


def parse_parameter(text: str) -> tuple[str, Any]:
    """Split ``key=value``, and parse the value."""
    key, value = split_parameter(text)
    return key, parse_value(value)
