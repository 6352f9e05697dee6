"""`read_tweets`: tell JSON from a table, and read either a line at a time."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Callable, Iterator, Mapping
from itertools import chain, islice

import pandas as pd

from ..errors import InputError, one_of
from . import post_table, twitter, unpack
from .posts import Posts


def _read_json(posts: Posts, lines: Iterator[str], broken: Callable[[int, str], None]) -> None:
    for number, line in enumerate(lines, 1):
        if line.isspace():
            continue
        try:
            if line.rstrip() in ("[", "{", "[{") and not len(posts):  # one value, spread over the whole file
                line += "".join(lines)
            twitter.take(posts, json.loads(line))
        except InputError as error:
            broken(number, str(error))
        except json.JSONDecodeError as error:
            where = number + min(error.lineno, len(line.splitlines())) - 1
            broken(where, f"the JSON is cut or damaged ({error.msg.removesuffix(' at')}); mend it")
        except (LookupError, TypeError, AttributeError, ValueError, RecursionError) as error:
            broken(number, f"a field of the tweet is missing or of the wrong kind ({error}); mend it")


def _until_damaged(lines: Iterator[str], broken: Callable[[int, str], None]) -> Iterator[str]:
    """Treat the end of a cut download as one broken line, so that what came before it can be had."""
    count = 0
    try:
        for count, line in enumerate(lines, 1):  # noqa: B007 (the handler reads it)
            yield line
    except InputError as error:
        if not count:
            raise
        broken(count + 1, str(error))


def read_tweets(
    path: str | os.PathLike[str], *, errors: str = "raise", columns: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """Read JSON lines of Twitter's v1.1 or v2 API, or a table of posts; plain or compressed.

    Parameters
    ----------
    path : str or path
    errors : {"raise", "skip"}
        "skip" reads on past broken lines, with one warning.
    columns : mapping, optional
        For a table with unusual names: from a column of the result to the table's name for it.

    Returns
    -------
    pandas.DataFrame
        A row for each tweet, by time: `id`, `time` (UTC), `author`, `author_id`, `text`,
        `mentions`, `hashtags`, and for a retweet `retweet_of` (an id) and `retweet_of_user`. Ids
        are text, and handles and hashtags are in lower case.
        ``attrs`` counts `repeats` and `deleted` tweets, and lists the `skipped` lines.
    """
    skip, skipped = one_of("errors", errors, ("raise", "skip")) == "skip", []

    def broken(line: int, problem: str) -> None:
        skipped.append(f"line {line}: {problem}")
        if not skip:
            raise InputError(f'{skipped[0]}, or pass errors="skip"')

    with unpack.naming(path) as file:
        posts, rest = Posts(), _until_damaged(unpack.lines(file), broken)
        head = list(islice(rest, 20))
        # The first line of a stream may be the end of a cut one, so the second gets a say.
        starts = [line.lstrip()[:2] for line in head if not line.isspace()]
        if starts and (starts[0][0] in "[{" or starts[1:2] == ['{"']):
            if columns:
                raise InputError("a JSON file has no columns; leave them out")
            _read_json(posts, chain(head, rest), broken)
        elif starts:
            post_table.read(posts, chain(head, rest), columns or {}, broken)
        if not len(posts):
            raise InputError("; ".join(["the file holds no tweet", *skipped[:1]]) + "; check that it is the right one")
    if skipped:
        warnings.warn(f"{file.name}: skipped {len(skipped):,} broken lines, first {skipped[0]}", stacklevel=2)
    table = posts.table()
    table.attrs["skipped"] = skipped
    return table
