"""A generated corpus of tweets, with everything that the pipeline should find planted in it. No user is real.

Six groups talk about a topic each. Members mention one another, and retweet their group's *influencer*. *Brokers*
mention other groups too. Nobody mentions the *hidden leader*, but three influencers retweet it. One account,
the *riser*, draws attention from a certain day on. Meanwhile groups appear, grow, vanish, merge and split.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._checks import flag, generator_of
from ...io.posts.collecting import Posts, hashtags_in, mentions_in
from ...io.posts.users import NOBODY

START = pd.Timestamp("2016-02-01", tz="UTC")
DAYS = 8

_SIZES = {"solar": 90, "wind": 50, "grid": 50, "heating": 90, "storage": 40, "hydrogen": 50}
#: The day on which something happens to a topic's group, and what.
_EVENTS = {
    "hydrogen": (2, "born"),
    "solar": (3, "grown"),
    "storage": (4, "gone"),
    "wind": (5, "merged"),  # with grid
    "heating": (6, "split"),
}
_RISE_DAY = 5
_BROKERS = 10
_LUCKY = "demo_lucky"

# Posts a day.
_POSTS = 3
_LEADER_POSTS = 4

# The chance that a mention is of anyone, and not of a member of the group.
_STRAY = 0.01
_BROKER_STRAY = 0.5

# The chance that one who sees a post retweets it, by its author.
_RETWEET_INFLUENCER = 0.25
_RETWEET_HIDDEN_LEADER = 0.8
_RETWEET_PEER = 0.15

_MENTION_RISER = 0.4  # the chance for each post in its group, once it rises

_SECOND = 10**6  # times are in microseconds since 1970
_HOUR = 3600  # seconds


@dataclass(frozen=True)
class Corpus:
    """The tweets and what is planted in them. `synthetic_tweets` describes the fields."""

    tweets: pd.DataFrame
    communities: pd.Series
    influencers: dict[str, str]
    brokers: list[str]
    hidden_leader: str
    rising: tuple[str, pd.Timestamp]
    events: list[tuple[pd.Timestamp, str, str]]
    lucky: str | None = None


def synthetic_tweets(rng: int | np.random.Generator | None = 0, *, lucky: bool = False) -> Corpus:
    """Generate eight days of tweets by six groups who talk about energy.

    Parameters
    ----------
    rng : int, numpy.random.Generator or None
        The seed.
    lucky : bool
        Add an account that writes a single post, on the first day, which four influencers happen to retweet.

    Returns
    -------
    Corpus
        Its `tweets` are a table as from `ripplebook.read_tweets`. Its other attributes are what
        `ripplebook.social` should find in them:

        - `communities`: each user's topic, which is their community until the groups merge and split;
        - `influencers`: by topic, the user whom its group retweets most;
        - `brokers`: the users who often mention other groups;
        - `hidden_leader`: the user whom nobody mentions, but whom three influencers retweet;
        - `rising`: a user, and the day from which they draw attention;
        - `events`: ``(day, topic, event)`` for the groups that are born, grown, gone, merged or split;
        - `lucky`: the account with one lucky post, if it was asked for.

    Examples
    --------
    >>> corpus = synthetic_tweets()
    >>> len(corpus.communities), list(corpus.influencers)
    (370, ['solar', 'wind', 'grid', 'heating', 'storage', 'hydrogen'])
    """
    crowd = _Crowd(generator_of(rng))
    for day in range(DAYS):
        crowd.talk(day)
    if flag("lucky", lucky):
        crowd.strike_lucky()
    return Corpus(
        tweets=crowd.posts.table(),
        communities=pd.Series(crowd.topic_of, name="community").sort_index(),
        influencers=crowd.influencers,
        brokers=crowd.brokers,
        hidden_leader=crowd.hidden_leader,
        rising=(crowd.riser, _date(_RISE_DAY)),
        events=[(_date(day), topic, event) for topic, (day, event) in _EVENTS.items()],
        lucky=_LUCKY if lucky else None,
    )


def _date(day: int) -> pd.Timestamp:
    """Return the start of `day`, which counts from 0."""
    return START + pd.Timedelta(days=day)


def _groups(members: dict[str, list[str]], day: int) -> list[list[str]]:
    """Return who talks with whom on `day`, given the `members` by topic."""
    happened = {event for when, event in _EVENTS.values() if day >= when}
    solar, wind, grid, heating, storage, hydrogen = members.values()
    groups = [solar if "grown" in happened else solar[:55]]
    groups += [wind + grid] if "merged" in happened else [wind, grid]
    groups += [heating[:50], heating[50:]] if "split" in happened else [heating]
    if "gone" not in happened:
        groups.append(storage)
    if "born" in happened:
        groups.append(hydrogen)
    return groups


class _Crowd:
    """The users, their roles, and the posts that they have written so far. All chance comes from `generator`."""

    def __init__(self, generator: np.random.Generator) -> None:
        self.generator = generator
        names = (f"demo_{number:03}" for number in generator.permutation(sum(_SIZES.values())))
        self.members = {topic: [next(names) for _ in range(size)] for topic, size in _SIZES.items()}
        self.topic_of = {user: topic for topic, users in self.members.items() for user in users}

        # Roles go to the first members of each group.
        self.influencers = {topic: users[0] for topic, users in self.members.items()}
        self.hidden_leader = self.members["solar"][1]
        self.riser = self.members["heating"][1]
        self.brokers = [users[place] for place in (2, 3) for users in self.members.values()][:_BROKERS]
        self.posts = Posts()

    def talk(self, day: int) -> None:
        """Write all the posts and retweets of `day`."""
        midnight = int(_date(day).timestamp())
        groups = _groups(self.members, day)
        everyone = [user for group in groups for user in group if user != self.hidden_leader]
        for group in groups:
            peers = [user for user in group if user != self.hidden_leader]
            for author in group:
                for _ in range(_LEADER_POSTS if self._leads(author) else _POSTS):
                    second = int(self.generator.integers(23 * _HOUR))  # leaves an hour for the retweets
                    time = (midnight + second) * _SECOND
                    text = self._compose(author, day, peers, everyone)
                    post_id = self._post(author, time, text)
                    self._pass_on(post_id, author, time, text, peers)

    def strike_lucky(self) -> None:
        """Write the one post of the lucky account, and its retweets by four influencers."""
        self.topic_of[_LUCKY] = "solar"
        noon = (int(START.timestamp()) + 12 * _HOUR) * _SECOND
        text = "Hello #solar #energy"
        post_id = self._post(_LUCKY, noon, text)
        for user in list(self.influencers.values())[:4]:
            self._post(user, noon + _HOUR * _SECOND, text, post_id, _LUCKY)

    def _leads(self, user: str) -> bool:
        """Tell whether `user` is an influencer or the hidden leader."""
        return user == self.hidden_leader or user in self.influencers.values()

    def _any_of(self, users: list[str]) -> str:
        """Draw one of `users`."""
        return users[self.generator.integers(len(users))]

    def _compose(self, author: str, day: int, peers: list[str], everyone: list[str]) -> str:
        """Return the text of a post. It mentions `peers` of its `author`, or now and then any of `everyone`."""
        stray = _BROKER_STRAY if author in self.brokers else _STRAY
        mentioned = []
        for _ in range(2):
            strays = self.generator.random() < stray
            mentioned.append(self._any_of(everyone if strays else peers))
        if day >= _RISE_DAY and self.riser in peers and self.generator.random() < _MENTION_RISER:
            mentioned.append(self.riser)

        hashtags = f"#{self.topic_of[author]} #energy"
        if self._leads(author):  # leaders mention nobody
            return f"News {hashtags}"
        mentions = " ".join(f"@{name}" for name in mentioned)
        return f"Hello {mentions} {hashtags}"

    def _pass_on(self, post_id: str, author: str, time: int, text: str, peers: list[str]) -> None:
        """Let each user who sees a post retweet it within the hour, or not."""
        one_peer = self._any_of(peers)
        if author == self.hidden_leader:
            audience = list(self.influencers.values())[:3]
            chance = _RETWEET_HIDDEN_LEADER
        elif self._leads(author):
            audience = peers
            chance = _RETWEET_INFLUENCER
        else:
            audience = [one_peer]
            chance = _RETWEET_PEER
        for user in audience:
            if user != author and self.generator.random() < chance:
                delay = int(self.generator.integers(1, _HOUR)) * _SECOND
                self._post(user, time + delay, text, post_id, author)

    def _post(
        self, author: str, time: int, text: str, original_id: str | None = None, original_author: str | None = None
    ) -> str:
        """Add a post, or a retweet if an original is given. Return its id."""
        posts = self.posts
        post_id = str(2**60 + len(posts))  # as long as real ids, which a float would round
        mentions = [posts.user(None, name) for name in mentions_in(text)]
        retweeted = NOBODY
        if original_author:
            text = f"RT @{original_author}: {text}"
            retweeted = posts.user(None, original_author)
        posts.add(post_id, time, posts.user(None, author), text, mentions, hashtags_in(text), original_id, retweeted)
        return post_id
