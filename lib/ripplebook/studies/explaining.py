"""A study's statistics in words: what they found, how they were made, and what a table shows."""

from __future__ import annotations

from typing import Any

from .. import _status
from . import significance
from .design import ALL_MODELS


def p_in_words(p: float) -> str:
    """Write a p-value as journals do."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def under(model: str) -> str:
    """Return the words that lead into a statement about a `model`."""
    return f"over {model}" if model == ALL_MODELS else f"under {model}"


def verdicts(study: Any) -> list[str]:
    """Return what Friedman's test and the tests of pairs found, under each model of a `study`."""
    lines = []
    for test in study.tests.itertuples():
        model = test.Index
        lead = under(model)
        lead = lead[0].upper() + lead[1:]
        if test.graphs < 2 or test.methods < 2:
            lines.append(f"{lead} there is no test, since it takes two graphs and two methods.")
            continue
        ranks = study.ranks[model]
        leaders = " and ".join(ranks.index[ranks == ranks.min()])
        pairs = study.pairs[study.pairs["model"] == model]
        line = f"{lead} the best mean rank is {ranks.min():.2f}, of {leaders}. "
        line += "The methods differ" if test.differ else "No difference between the methods is shown"
        line += f" (Friedman's χ² = {test.chi2:.2f}, {p_in_words(test.p)}, on {test.graphs} graphs)."
        if test.differ and len(pairs):
            line += f" Pairs that differ after Holm's correction: {pairs['differ'].sum()} of {len(pairs)}."
        lines.append(line)
    return lines


def _on_blocks(study: Any) -> list[str]:
    """Say what the tests count as independent, and whether there is enough of it."""
    blocks = int(study.tests["graphs"].iloc[0])
    fewest = significance.fewest_blocks(study.settings["alpha"])
    notes = [
        "Each graph is one independent block of the tests. Its repeats, values of k and models share the graph, so "
        "they are averaged within it, and add no blocks."
    ]
    if blocks < study.table["graph"].nunique():
        notes.append("Graphs with the same nodes and edges count as one block, whatever their names.")
    if blocks < fewest:
        notes.append(
            f"There are too few graphs to generalize from: {blocks}, where it takes {fewest}. With fewer, even beating "
            "a rival on every graph can be luck. Take the tests as a hint, and read the tables graph by graph."
        )
    return notes


def _on_statuses(study: Any) -> list[str]:
    """Say how the statistics treated each method that has rows without a result."""
    notes = []
    troubled = study.table[study.table["status"] != _status.OK]
    for (method, status), rows in troubled.groupby(
        ["method", troubled["status"].map(_status.without_reason)], sort=False
    ):
        if status == _status.UNSUITABLE:
            models = " or ".join(rows["model"].unique())
            notes.append(f"{method} is not for {models}, so it is left out of the ranks there and over all models.")
            continue
        runs = len(rows[["graph", "model", "repeat"]].drop_duplicates())
        _, _, reason = rows["status"].iloc[0].partition(":")
        note = (
            f"{method} {status} in {runs} of its runs, on {', '.join(rows['graph'].unique())}. Wherever a repeat did "
            "not reach k seeds, it has no mean and shares the last rank."
        )
        notes.append(f"{note} The first cause:{reason}" if reason else note)
    return notes


def _on_selections(study: Any) -> list[str]:
    """Pass on what the methods and the estimates had to say."""
    selections = study.selections
    # The repeats make up for the one draw of which "random" warns.
    is_noted = (selections["note"] != "") & (selections["method"] != "random")
    noted = selections[is_noted].drop_duplicates("method")
    notes = [f"{row.method}: {row.note}." for row in noted.itertuples()]
    doubted = selections[selections["doubt"] != ""]
    if len(doubted):
        first = doubted.iloc[0]
        notes.append(
            f"In {len(doubted)} of {len(selections)} runs, rare large cascades make the spread less sure than its "
            f"error says. For {first['method']} on {first['graph']} under {first['model']}, {first['doubt']}."
        )
    return notes


def notes(study: Any) -> list[str]:
    """Return the `notes` of a `study`."""
    found = _on_blocks(study)
    if study.settings["repeats"] == 1:
        found.append("With one repeat, the intervals cover the scoring alone, and not the luck of choosing the seeds.")
    return [*found, *_on_statuses(study), *_on_selections(study)]


def caption(study: Any, model: str, k: int, of: str) -> str:
    """Return the caption for the table of `Study.printed` with these arguments."""
    repeats, runs, alpha, budget = (study.settings[name] for name in ("repeats", "runs", "alpha", "budget"))
    if of == "tau":
        retests = study.taus.loc[study.taus["model"] == model, "retest"]
        return (
            f"Kendall's τ between each method's scores and the nodes' own spreads under {model}, estimated from "
            f"{study.settings['kendall']:,} worlds. The highest is in bold. A second estimate of the spreads reaches "
            f"τ = {retests.min():.2f} to {retests.max():.2f}, by graph."
        )
    if of == "seconds":
        text = f"Seconds to choose {k} seeds under {model}, on one thread: the mean of the repeats."
    elif of == "peak_mb":
        text = f"Peak memory in MB to choose the seeds under {model}, beyond the graph: the largest of the repeats."
    else:
        sample = f"{repeats} repeats, each with its own seeds and" if repeats > 1 else "one set of seeds and"
        test = "paired t-test" if repeats > 1 else "z-test"
        text = (
            f"Spread in nodes of {k} seeds under {model}: the mean and its 95% interval, from {sample} {runs:,} "
            f"cascades. The best is in bold; † marks those not shown to be worse ({test} with Holm's correction, "
            f"α = {alpha:g})."
        )
    return f"{text} A run may take {budget:g} seconds." if budget else text
