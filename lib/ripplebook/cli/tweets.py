"""The command `tweets`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import ripplebook as rb

from .answers import EVERYTHING, Answer, command, progress
from .options import Seed


@command(EVERYTHING)
def tweets(
    file: Annotated[
        Path, typer.Argument(help="JSON lines of Twitter's API v1.1 or v2, or a table of posts.", show_default=False)
    ],
    hashtag: Annotated[
        list[str] | None, typer.Option("--hashtag", "--hashtags", help="Keep the tweets with any of these.")
    ] = None,
    keyword: Annotated[
        list[str] | None, typer.Option("--keyword", "--keywords", help="Or with any of these words.")
    ] = None,
    start: Annotated[str | None, typer.Option(help="The first day, such as 2024-03-01.")] = None,
    end: Annotated[str | None, typer.Option(help="The last day.")] = None,
    by: Annotated[str, typer.Option(help="Rank by influence, pagerank, global, local or meb.")] = "influence",
    user: Annotated[str | None, typer.Option(help="Sum up this one user.")] = None,
    skip_broken: Annotated[bool, typer.Option("--skip-broken", help="Read on past broken lines.")] = False,
    dayfirst: Annotated[
        bool | None, typer.Option("--dayfirst/--no-dayfirst", help="For dates such as 01/02/2024.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook, by name.")] = None,
    worlds: Annotated[int, typer.Option(help="Cascades per user.")] = 1000,
    rng: Seed = 0,
) -> Answer:
    """Rank the users in a set of tweets by influence, and find their communities."""
    import warnings

    progress(f"Reading {file}")
    with warnings.catch_warnings(action="ignore"):  # skipped lines are among the notes
        everything = rb.read_tweets(file, errors="skip" if skip_broken else "raise", sheet=sheet, dayfirst=dayfirst)
    chosen = rb.social.about(everything, ",".join(hashtag or ()), keyword, start=start, end=end)
    progress(f"Analysing {len(chosen):,} tweets")
    found = rb.social.analyse(chosen, worlds=worlds, rng=rng)
    notes = [*found.notes, *(f"skipped {line}" for line in everything.attrs["skipped"])]
    facts = {"tweets": len(chosen), "nodes": found.graph.n_nodes, "edges": found.graph.n_edges, "notes": notes}
    facts |= {"model": "IC", "rule": "retweet probabilities", "rng": rng} | found.network()
    counts = f"{found.graph.n_nodes:,} users, {found.graph.n_edges:,} arcs, {len(found.communities):,} communities"
    lines = [f"{len(chosen):,} of {len(everything):,} tweets: {counts}."]
    lines += [f"Model: IC with retweet probabilities, rng {rng}.", *(f"Note: {note}." for note in notes[:10])]
    users = found.ranking(by).drop(columns="sphere")
    table = users if user is None else found.user(user).drop("sphere").rename("value").rename_axis("field").to_frame()
    few = (
        ["pagerank", "spread", "global_influence", "csi", "community", "role", "hidden_leader"]
        if user is None
        else None
    )
    return Answer(
        facts,
        lines,
        table,
        found.graph,
        users,
        lambda: rb.plot.communities(found.graph, users["community"], users["meb"]),
        columns=few,
        digits=3,
    )
