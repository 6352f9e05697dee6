"""Choosing tweets by topic and date, and telling users' interests from their hashtags."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any

import numpy as np
import pandas as pd

from .._checks import did_you_mean
from .._engine.arrays import Array
from ..errors import InputError
from ..io.posts.collecting import folded
from ..io.posts.reading import as_posts

#: Hashtags or keywords: a list, or one text with commas between them.
Words = str | Iterable[str] | None
#: The hashtags of each topic or interest, by its name.
Categories = Mapping[str, Words]
#: A table's own names for the columns of `ripplebook.read_tweets`.
Columns = Mapping[str, str] | None

_INTEREST_SHARE = 0.25
_MOST_INTERESTS = 3

# A character that continues a word. Thai, Japanese and Chinese have no spaces, so there a word may end anywhere.
_LETTER = r"[^\W\u0e00-\u0e7f\u3040-\u9fff]"


def as_tweets(given: Any, columns: Columns = None) -> pd.DataFrame:
    """Return the table `given` in the form of `ripplebook.read_tweets`. Refuse one without a row."""
    if not isinstance(given, pd.DataFrame):
        raise InputError(f"tweets is a {type(given).__name__}; give a DataFrame of posts, or use rb.read_tweets")
    if given.empty:
        raise InputError("there are no tweets; choose a wider topic or more days")
    return as_posts(given, columns)


def about(
    tweets: pd.DataFrame,
    hashtags: Words = None,
    keywords: Words = None,
    *,
    start: Any = None,
    end: Any = None,
    columns: Columns = None,
) -> pd.DataFrame:
    """Choose the tweets on a topic, from a span of time.

    Parameters
    ----------
    tweets : pandas.DataFrame
        As from `ripplebook.read_tweets`, or your own table of posts.
    hashtags, keywords : str or list of str, optional
        A tweet is kept if it has any of them; with neither, all topics are kept. A text may list several,
        with commas. Letter case is ignored, and a keyword matches only whole words of the text.
    start, end : str, date or datetime, optional
        Both count, so ``end="2024-03-31"`` includes that day. Times without a zone are UTC.
    columns : mapping, optional
        For a table of your own with unusual names, as in `ripplebook.read_tweets`.

    Returns
    -------
    pandas.DataFrame
        The chosen rows, in the form of `ripplebook.read_tweets`. If there are none, an error says what there is.

    Examples
    --------
    >>> import ripplebook as rb
    >>> corpus = rb.datasets.synthetic_tweets()
    >>> chosen = about(corpus.tweets, "#Solar, wind", end="2016-02-02")
    >>> sorted(set(chosen["hashtags"])), chosen["time"].max().day
    ([('solar', 'energy'), ('wind', 'energy')], 2)
    """
    tweets = as_tweets(tweets, columns)
    on_topic = _on_topic(tweets, _tags(hashtags), _words(keywords))
    keep = on_topic & _in_span(tweets["time"], start, end)
    if not keep.any():
        times = tweets["time"][on_topic]
        span = f"from {start or 'the beginning'} to {end or 'the end'}"
        raise InputError(f"no tweet is {span}; those on the topic run from {times.min()} to {times.max()}")
    return tweets[keep]


def _words(given: Words) -> list[str]:
    """Return the words or phrases `given`, without spaces around them."""
    if given is None:
        return []
    if isinstance(given, str):
        given = given.split(",")
    items = given if isinstance(given, Iterable) else [given]  # the command line reads 2024 as a number
    words = [str(item).strip() for item in items]
    return [word for word in words if word]


def _tags(given: Words) -> set[str]:
    """Return the hashtags `given` as the table of tweets spells them: in lower case, without the sign."""
    return {folded(tag.removeprefix("#")) for word in _words(given) for tag in word.split()}


def _on_topic(tweets: pd.DataFrame, tags: set[str], words: list[str]) -> Array:
    """Tell for each tweet whether it has any of the `tags` or `words`. Refuse a topic that no tweet has."""
    if not tags and not words:
        return np.ones(len(tweets), bool)
    found = np.zeros(len(tweets), bool)
    if tags:
        found |= [not tags.isdisjoint(own_tags) for own_tags in tweets["hashtags"]]
    if words:
        any_word = "|".join(map(re.escape, words))
        pattern = re.compile(f"(?<!{_LETTER})(?:{any_word})(?!{_LETTER})", re.IGNORECASE)
        found |= [bool(pattern.search(text)) for text in tweets["text"].fillna("")]
    if not found.any():
        wanted = " or ".join(map(repr, [*sorted(tags), *words]))
        common = tweets["hashtags"].explode().value_counts().index
        hint = did_you_mean(min(tags), common) if tags else ""
        remedy = f"the commonest hashtags are {', '.join(common[:5])}" if len(common) else "the tweets have no hashtags"
        raise InputError(f"no tweet has {wanted}{hint}; {remedy}")
    return found


def _in_span(times: pd.Series, start: Any, end: Any) -> Array:
    """Tell for each of `times` whether it is from `start` to `end`. Either may be None."""
    inside = np.ones(len(times), bool)
    if start is not None:
        inside &= (times >= _moment("start", start)).to_numpy()
    if end is not None:
        last = _moment("end", end)
        if _is_whole_day(end):
            inside &= (times < last + pd.Timedelta(days=1)).to_numpy()
        else:
            inside &= (times <= last).to_numpy()
    return inside


def _moment(name: str, given: Any) -> pd.Timestamp:
    """Return the time `given` for the argument `name`, in UTC. Text must start with the year, to be unambiguous."""
    if isinstance(given, date | np.datetime64) or re.match(r"\d{4}-\d\d-\d\d", str(given)):
        moment = pd.to_datetime(given, utc=True, errors="coerce")
        if not pd.isna(moment):
            return moment
    raise InputError(f"{name}={given!r}; write it like 2024-03-31 or 2024-03-31 14:05")


def _is_whole_day(given: Any) -> bool:
    """Tell whether the time `given` is a date without a time of day."""
    if isinstance(given, str):
        return len(given.strip()) == len("2024-03-31")
    return isinstance(given, date) and not isinstance(given, datetime)


def tags_by_category(categories: Categories | None) -> dict[str, list[str]]:
    """Return the hashtags of each of the user's `categories`, as the table of tweets spells them."""
    if categories is None:
        return {}
    if not isinstance(categories, Mapping):
        raise InputError(f"categories is a {type(categories).__name__}; give a dict from name to hashtags")
    return {str(name): sorted(_tags(tags)) for name, tags in categories.items()}


def interests(tweets: pd.DataFrame, categories: Categories | None) -> pd.Series:
    """Return, by user, up to three categories that each occur in a quarter of the user's tagged posts.

    Without `categories`, each hashtag is one.
    """
    # One row for each use of a hashtag, with the number of its post.
    uses = tweets[["author", "hashtags"]].assign(post=np.arange(len(tweets))).explode("hashtags", ignore_index=True)
    uses = uses.dropna()
    tagged_posts = uses.groupby("author")["post"].nunique()
    if categories is None:
        uses["category"] = uses["hashtags"]
    else:
        pairs = [(tag, name) for name, tags in tags_by_category(categories).items() for tag in tags]
        uses = uses.merge(pd.DataFrame(pairs, columns=["hashtags", "category"], dtype=object))

    counts = uses.groupby(["author", "category"])["post"].nunique().rename("posts").reset_index()
    frequent = counts[counts["posts"] >= _INTEREST_SHARE * tagged_posts[counts["author"]].to_numpy()]
    leading = frequent.sort_values("posts", ascending=False, kind="stable").groupby("author").head(_MOST_INTERESTS)
    return leading.groupby("author")["category"].agg(tuple)
