"""Posts from any platform as a table with a header. It is read row by row, and a text may span lines."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import chain, islice

from ..errors import InputError, one_of
from . import posts as _posts
from . import sniff
from .posts import Posts

#: Each role's usual names, the likeliest first.
_ROLES = {
    "author": "author screenname username handle user authorname authorusername account from name",
    "author_id": "authorid userid",
    "time": "time createdat timestamp datetime date posted postedat",
    "text": "text fulltext content body message tweettext posttext",
    "mentions": "mentions mention usermentions mentionsscreenname",
    "hashtags": "hashtags hashtag tags",
    "id": "id tweetid postid statusid idstr",
    "retweet_of": "retweetof repostof retweetofid repostofid retweetstatusid retweetedid reblogof",
    "retweet_of_user": "retweetofuser repostofuser retweetofauthor repostofauthor retweetscreenname retweeteduser",
}
_EMPTY = {"", "NA", "N/A", "NaN", "nan", "None", "null", "NULL", "[]"}  # never applied to an author
_LONGEST_FIELD = 1 << 24


def _positions(header: list[str], given: Mapping[str, str]) -> dict[str, int]:
    names = [sniff.squeezed(name) for name in header]
    found = {role: names.index(sniff.squeezed(name)) for role, name in given.items() if sniff.squeezed(name) in names}
    for role, words in _ROLES.items():
        for word in words.split():
            if word in names and names.index(word) not in found.values():
                found.setdefault(role, names.index(word))
    return found


def _header(lines: Iterator[str], given: Mapping[str, str]) -> tuple[int, list[str], str]:
    """Return the line of the header, its names and the delimiter. Titles and comments above it are passed over."""
    for number, line in enumerate(islice(lines, 50), 1):
        for delimiter in sorted(",\t;|", key=line.count, reverse=True):
            header = sniff.split(line.rstrip("\n"), delimiter)
            found = _positions(header, given)
            if len(found) > 1 and not {"author", "author_id"}.isdisjoint(found):
                return number, header, delimiter
    raise InputError(
        "found neither JSON nor a header with author, and text or mentions; add one, or pass columns={'author': ...}"
    )


def _items(field: str) -> list[str]:
    """Split a list such as ``a b``, ``a, b`` or ``['a', 'b']``. Names may hold spaces if another sign parts them."""
    field = re.sub(r"^c?[\[(](.*)[\])]$", r"\1", field)
    items = re.split(r"[,;|]", field) if re.search(r"[,;|]", field) else field.split()
    return [item for item in (each.strip(" '\"") for each in items) if item.strip("@#")]


def _add(posts: Posts, row: Mapping[str, str]) -> None:
    if not row.get("author") and not row.get("author_id"):
        raise InputError("the author is missing; fill it in")
    text = row.get("text", "")
    value = {role: field for role, field in row.items() if field not in _EMPTY}.get
    for role in ("id", "author_id", "retweet_of"):
        if re.fullmatch(r"\d[.,]\d+[eE]\+\d+|\d{16,}\.0", value(role, "")):
            raise InputError(f"the {role} {row[role]} was rounded; save that column as text")
    time = _posts.instant(value("time", ""))
    author = posts.user(value("author_id"), row.get("author"), time)
    handles = _items(value("mentions", "")) if "mentions" in row else _posts.mentions_in(text)
    hashtags = _items(value("hashtags", "")) if "hashtags" in row else _posts.hashtags_in(text)
    retweeted = value("retweet_of_user") or _posts.retweeted_in(text)
    mentions, source = (
        [posts.user(None, handle) for handle in handles],
        posts.user(None, retweeted) if retweeted else -1,
    )
    posts.add(value("id"), time, author, text, mentions, hashtags, value("retweet_of"), source)


def read(posts: Posts, lines: Iterator[str], given: Mapping[str, str], broken: Callable[[int, str], None]) -> None:
    """Add the table's posts, and tell `broken` the number of each bad line and what is wrong with it."""
    offset, header, delimiter = _header(lines, {one_of("role", role, _ROLES): name for role, name in given.items()})
    for name in given.values():
        if sniff.squeezed(name) not in map(sniff.squeezed, header):
            one_of("column", name, header)
    found, width, sample = (
        _positions(header, given),
        max(i + 1 for i, name in enumerate(header) if name),
        list(islice(lines, 200)),
    )
    for i, name in enumerate(header):
        if sniff.squeezed(name) in ("tweet", "post", "status") and i not in found.values():  # an id, or the text
            wordy = any(" " in "".join(row[i : i + 1]).strip() for row in csv.reader(sample, delimiter=delimiter))
            found.setdefault("text" if wordy or "id" in found else "id", i)
    if {"text", "mentions", "retweet_of", "retweet_of_user"}.isdisjoint(found):
        raise InputError(f"line {offset} names no text, mentions or repost; pass columns={{'text': ...}}")
    # Where date and time of day are apart, they are joined.
    day = next((i for i, name in enumerate(header) if sniff.squeezed(name) == "date" and i not in found.values()), None)

    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_FIELD))
    rows = csv.reader(chain(sample, lines), delimiter=delimiter, strict=True, skipinitialspace=True)
    while True:
        line = offset + rows.line_num + 1
        try:
            row = next(rows, None)
            if row is None:
                break
            if not "".join(row).strip() or row == header:
                continue
            if len(row) < width or any(row[width:]):
                raise InputError(f"it has {len(row)} fields, but the header has {width}; mend it")
            fields = {role: row[i].strip() for role, i in found.items()}
            if day is not None and fields["time"][1:3].count(":"):
                fields["time"] = f"{row[day].strip()} {fields['time'].zfill(5)}"
            _add(posts, fields)
        except csv.Error as error:
            broken(line, f"the quotes up to line {offset + rows.line_num} do not pair up ({error}); mend them")
        except InputError as error:
            broken(line, str(error))
    posts.originals_may_be_users()
