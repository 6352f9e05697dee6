"""Users' names in any script. Each is set in an installed font that has its letters, or a number stands in for it."""

from __future__ import annotations

import textwrap
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from matplotlib import font_manager, rcParams
from matplotlib.font_manager import FontProperties, fontManager

from ..errors import warn
from . import style

_MOST_LISTED = 80  #: names that the warning spells out


class Lettering(NamedTuple):
    """How to write some names in a figure."""

    texts: list[str]  #: for each name, what to hand to matplotlib
    families: list[str]  #: the fonts to set them in; each supplies the letters that those before it lack
    remark: str  #: what the figure should say of names that no font has, or ""


@cache
def _letters_in(path: str) -> frozenset[str]:
    """Return the letters of the font in the file at `path`."""
    return frozenset(map(chr, font_manager.get_font(path).get_charmap()))


def _letters_of(family: str) -> frozenset[str]:
    """Return the letters of the font that matplotlib takes for `family`."""
    return _letters_in(fontManager.findfont(FontProperties(family=[family])))


def _installed_families() -> list[str]:
    """Return the families that have a regular font, those without serifs first."""
    # matplotlib lists the fonts only once, and so misses the one that a user installs after our warning.
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in fontManager.ttflist}:
        with suppress(OSError, RuntimeError):  # a font of bitmaps, or a damaged one
            fontManager.addfont(path)
    regular = {font.name for font in fontManager.ttflist if font.style == "normal" and font.weight == 400}
    real = [name for name in regular if "lastresort" not in name.lower().replace(" ", "")]  # it has only boxes
    return sorted(real, key=lambda name: ("Sans" not in name, "Mono" in name, name))


def _families_for(letters: set[str]) -> tuple[list[str], set[str]]:
    """Return the usual fonts and any others that `letters` need, and the letters that no font has."""
    families = list(rcParams["font.family"])
    missing = letters.difference(*map(_letters_of, families))
    if not missing:
        return families, missing
    # The fullest first, so that one name is not pieced together from several fonts.
    for family in sorted(_installed_families(), key=lambda family: -len(missing & _letters_of(family))):
        if missing & _letters_of(family):
            families.append(family)
            missing -= _letters_of(family)
    return families, missing


def _printable(name: Any) -> str:
    """Return `name` on one line, with its control characters spelled out."""
    text = " ".join(unicodedata.normalize("NFC", str(name)).split())
    return "".join(ascii(letter)[1:-1] if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in text)


def _wrapped(text: str, width: int, lines: int) -> str:
    """Break `text` into at most so many `lines`, between words unless one is far over the `width`."""
    longest_word = max(map(len, text.split()), default=0)
    parts = textwrap.wrap(text, min(max(width, longest_word), 2 * width))
    return "\n".join(parts[:lines]) + ("…" if len(parts) > lines else "")


def letter(names: Iterable[Any], width: int, lines: int) -> Lettering:
    """Return how to write `names`, each in at most so many `lines` of about `width` letters. Warn of a missing font."""
    plain = list(map(_printable, names))
    texts = [_wrapped(name, width, lines) for name in plain]
    families, missing = _families_for(set("".join(texts)) - {"\n"})
    lacking = dict.fromkeys(name for name, text in zip(plain, texts, strict=True) if missing.intersection(text))
    if not lacking:
        return Lettering(list(map(style.literal, texts)), families, "")

    stand_ins = {name: f"[{number}]" for number, name in enumerate(lacking, 1)}
    scripts = sorted({unicodedata.name(each, "unknown").split()[0] for each in missing if each.isalpha()})
    script = ", ".join("Chinese" if each == "CJK" else each.title() for each in scripts[:3]) or "special"
    problem = f"no installed font has the {script} characters in {len(lacking):,} of the names"
    key = ", ".join(f"{stand_ins[name]} {name}" for name in list(lacking)[:_MOST_LISTED])
    warn(f"{problem}, so the figure numbers them: {key}; install a font that has them, such as one of the Noto family")
    texts = [stand_ins.get(name, style.literal(text)) for name, text in zip(plain, texts, strict=True)]
    return Lettering(texts, families, f"Numbers in brackets stand for names: {problem}.")
