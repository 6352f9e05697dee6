"""Money as people type it: $1,200.50, 12,50 €, Rs. 1,20,000/- or "free".

Most amounts can be read in only one way. Those like 1,200 have two readings, and the rest of their column decides.
"""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..errors import InputError
from .cells import MISSING

_FREE = {"free", "for free", "free of charge", "no charge", "no cost", "nil", "zero", "gratis", "gratuit", "kostenlos"}
_FACTORS = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "%": 0.01}

#: Other ways to write a sign, in lower case. Two of them are different currencies if they stand in different groups.
_SPELLINGS = {
    "$": ["usd us$", "cad c$ ca$", "aud a$ au$", "nzd nz$", "sgd s$", "hkd hk$", "mxn mx$", "dollar dollars"],
    "€": ["eur euro euros"],
    "£": ["gbp", "pound pounds"],
    "¥": ["jpy yen 円", "cny rmb yuan 元"],
    "rs": ["inr ₹", "pkr", "lkr", "npr", "rupee rupees"],
    "kr": ["sek", "nok", "dkk"],
    "fr": ["chf"],
    "r$": ["brl"],
    "rp": ["idr"],
    "zł": ["pln"],
    "kč": ["czk"],
    "ksh": ["kes"],
    "₽": ["rub руб"],
}
_SIGN_AND_GROUP = {
    name: (sign, group) for sign, groups in _SPELLINGS.items() for group in groups for name in group.split()
}
_GENERAL_WORDS = {"dollar dollars", "pound pounds", "rupee rupees"}  #: these say no more than the sign
_SHORT_NAMES = {"r", "rm", "tk", "tl", "ft", "lei"}
_SYMBOL = re.compile("[A-Za-z]{0,3}[$¢£¥֏৳฿៛₠-₿﷼]")
_CODE = re.compile("(?!MIO|MIL|MRD|TBD|TBC)[A-Z]{3}")
_THREE_DECIMALS = {"bhd", "iqd", "jod", "kwd", "lyd", "omr", "tnd"}
_POINT_FOR_THOUSANDS = {"€", "r$", "rp", "kr"}

_PARTS = re.compile(
    r"(?P<before>(?:[^\d.,]|(?<=[^\W\d])\.)*)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?(?:[eE][-+]?\d{1,3})?)"
    r"(?: ?(?P<factor>[kKM%])(?![^\W\d]))?"
    r"(?:[.,/]-+|\.$)?"  # 12,- and 500/- say that there are no cents
    r"(?P<after>\D*)"
)
_PLAIN_MARKS = str.maketrans("−–—’", "---'")
_LONGEST = 100  #: characters of an amount


@dataclass(frozen=True)
class _Amount:
    """One cell of money."""

    place: str  #: whose it is, as messages say it
    text: str
    digits: str
    currency: str
    readings: dict[str, float]  #: its value by decimal mark, for each mark that it allows

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1


def is_currency(text: str) -> bool:
    """Tell whether `text` is the sign, code or name of a currency."""
    name = text.lower().rstrip(".")
    is_known = name in _SPELLINGS or name in _SIGN_AND_GROUP or name in _SHORT_NAMES
    return is_known or bool(_SYMBOL.fullmatch(text) or _CODE.fullmatch(text))


def currency_of_format(number_format: str) -> str:
    """Return the currency that a spreadsheet's `number_format` shows, as in "$"#,##0 or 0.00 [$€-407], or ""."""
    shown = re.sub(
        r"\[\$([^-\]]*)[^\]]*\]|\[.*?\]|[_*].", r" \1 ", number_format
    )  # brackets and padding show nothing else
    return next(filter(is_currency, re.findall(r'[^\s"#0?,.;()@%+-]+', shown.replace("\\", ""))), "")


def _sign_and_group(currency: str) -> tuple[str, str]:
    """Return the sign of a `currency`, and which of those with that sign it is, or "" if it does not say."""
    name = currency.lower().rstrip(".")
    sign, group = _SIGN_AND_GROUP.get(name, (name, ""))
    return sign, "" if group in _GENERAL_WORDS else group


def _value(digits: str, decimal: str) -> float | None:
    """Return the number in `digits` if `decimal` is the decimal mark, or None if it cannot be."""
    separator = "[ '.]" if decimal == "," else "[ ',]"
    grouped = rf"[1-9]\d{{0,2}}(?:{separator}\d{{3}})+|[1-9]\d?(?:{separator}\d\d)+{separator}\d{{3}}"  # or as in India
    found = re.fullmatch(rf"(\d*|{grouped})(?:[{decimal}](\d+))?([eE][-+]?\d+)?", digits)
    if not found:
        return None
    whole, fraction, exponent = found.groups(default="")
    return float(f"0{re.sub(separator, '', whole)}.{fraction}{exponent}")


def _parse(text: str, place: str) -> _Amount:
    """Return the amount in `text`, or refuse it by its `place`."""
    unreadable = InputError(f"{place} {text[:80]!r} is no amount; write a number such as 1200.50, or 0 for free")
    plain = " ".join(unicodedata.normalize("NFKC", text).translate(_PLAIN_MARKS).split())
    if plain.lower() in _FREE:
        plain = "0"
    elif "-" in plain and is_currency(plain.strip("- ")):  # a spreadsheet's accounting format writes 0 as "$ -"
        plain = plain.replace("-", "0", 1)
    parts = _PARTS.fullmatch(plain) if len(plain) <= _LONGEST else None
    if not parts:
        raise unreadable

    around = parts["before"] + " " + parts["after"]
    is_negative = "-" in around or ("(" in parts["before"] and ")" in parts["after"])
    currencies = re.findall(r"[^-+() ]+", around)
    if not all(map(is_currency, currencies)) or len({_sign_and_group(each)[0] for each in currencies}) > 1:
        raise unreadable

    factor = _FACTORS[parts["factor"] or ""] * (-1 if is_negative else 1)
    values = {decimal: _value(parts["digits"], decimal) for decimal in ".,"}
    readings = {decimal: value * factor + 0.0 for decimal, value in values.items() if value is not None}
    if not readings or not all(map(math.isfinite, readings.values())):
        raise unreadable
    return _Amount(place, text, parts["digits"], currencies[0] if currencies else "", readings)


def _one_currency(cells: Iterable[_Amount]) -> str:
    """Return the first currency among `cells` as it was typed, and refuse any that differs."""
    examples: dict[tuple[str, str], _Amount] = {}
    for cell in cells:
        if cell.currency:
            examples.setdefault(_sign_and_group(cell.currency), cell)
    for (sign, group), cell in examples.items():
        for (other_sign, other_group), other in examples.items():
            if sign != other_sign or (group and other_group and group != other_group):
                raise InputError(
                    f"{other.place} {other.text!r} is in another currency than {cell.place} {cell.text!r}; "
                    "convert all to one"
                )
    return next((cell.currency for cell in examples.values()), "")


def _decimal_mark(cells: Sequence[_Amount], currency: str, expect_point: bool) -> str:
    """Return the decimal mark of a column in which some `cells` are like 1,200 or 1.200, or refuse the first such."""
    unclear = [cell for cell in cells if cell.is_ambiguous]
    proven = {mark for cell in cells if len(cell.readings) == 1 for mark in cell.readings}
    if len(proven) == 1:
        return proven.pop()

    marks = {cell.digits[-4] for cell in unclear}
    sign, _ = _sign_and_group(currency)
    if not proven and len(marks) == 1 and sign not in _THREE_DECIMALS:
        # Whoever writes 500 without decimals does not pad 1.2 to 1.200.
        ends_in_zero = any(cell.digits.endswith("0") for cell in unclear)
        has_thousands = ends_in_zero and any(cell.digits.isdecimal() for cell in cells)
        if marks == {","} and (has_thousands or currency or expect_point):
            return "."
        if marks == {"."} and (has_thousands or sign in _POINT_FOR_THOUSANDS):
            return ","
        if marks == {"."} and expect_point and not ends_in_zero:
            return "."

    first = unclear[0]
    small, large = sorted(first.readings.values(), key=abs)
    raise InputError(f"{first.place} {first.text!r} may be {large:.0f} or {small:g}; write {large:.0f} or {small:.4f}")


def amounts(
    texts: Sequence[str], places: Sequence[str], *, expect_point: bool = False, signed: bool = False
) -> tuple[list[float], str, list[str]]:
    """Read a column of money. Return its values with NaN for blanks, its currency as typed, and notes on any guess.

    `places` are the words that stand before each of the `texts` in a message, such as "line 3: ann's cost".
    `expect_point` says that the source usually has a decimal point, and `signed` that values may be negative.
    """
    cells = {row: _parse(text, places[row]) for row, text in enumerate(texts) if text not in MISSING}
    currency = _one_currency(cells.values())
    unclear = next((cell for cell in cells.values() if cell.is_ambiguous), None)
    mark = _decimal_mark(list(cells.values()), currency, expect_point) if unclear else "."

    values = [math.nan] * len(texts)
    for row, cell in cells.items():
        values[row] = cell.readings[mark] if cell.is_ambiguous else next(iter(cell.readings.values()))
        if values[row] < 0 and not signed:
            raise InputError(f"{cell.place} {cell.text!r} is negative; give 0 or more")

    notes = []
    if unclear and all(len(cell.readings) > 1 for cell in cells.values()):
        notes.append(f"amounts such as {unclear.text!r} were read as {unclear.readings[mark]:.10g}")
    return values, currency, notes


def amount(text: str) -> float:
    """Return the one amount in `text`, such as a budget.

    Examples
    --------
    >>> amount("$5,000"), amount("1.200,50 €"), amount("2.5k")
    (5000.0, 1200.5, 2500.0)
    """
    (value,), _, _ = amounts([text.strip()], ["the amount"], expect_point=True)
    if math.isnan(value):
        raise InputError(f"the amount {text!r} is blank; write a number such as 1200.50")
    return value
