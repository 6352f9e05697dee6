"""A `Report` as one page without code or outside files, in words that need no knowledge of the field."""

from __future__ import annotations

import base64
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
import numpy as np

from .. import __version__
from ..diffusion.reaching import reach
from ..errors import Doubt, InputWarning, warn
from ..plot import palette
from ..plot.images import as_png
from . import comparisons, wording
from .wording import count, few, plain

if TYPE_CHECKING:
    from ..diffusion import Model
    from .report import Report

_UNLIKELY = 0.05  # a chance of being reached
_NAMED = 5  # of the people who are unlikely to be
_DPI = 130
_RUNS = 2000  # cascades of the active people alone

_HOW_IT_SPREADS = {
    "IC": "Whoever is reached gets one try at winning over each of their ties. The chance that a try succeeds is {}.",
    "LT": "People are won over once enough of their ties are; how much is enough differs from person to person, and is "
    "unknown. The chance that one tie alone is enough is {}.",
    "SIR": "Whoever is reached keeps trying to win over their ties for a while, and then stops. The chance that they "
    "succeed with one tie is {}.",
}
_ANY_MODEL = "Word passes along the ties by a model of your own. The probability that it gives a tie is {}."

_templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters |= {"about": wording.about, "at_least": wording.at_least, "few": few, "count": count}
_templates.filters["percent"] = wording.percent


def _chances_in_words(model: Model) -> str:
    """Return the range of a `model`'s probabilities, and their rule if it is the usual one."""
    probabilities = model.probabilities
    if not len(probabilities):
        return "0%"
    low, usual, high = (wording.percent(p) for p in np.quantile(probabilities, [0, 0.5, 1]))
    if low == high:
        return low
    heads = model.graph._arcs.heads
    is_shared_out = np.allclose(probabilities * np.bincount(heads)[heads], 1)
    rule = "one divided by the number of ties that the listener has: " if is_shared_out else ""
    return f"{rule}between {low} and {high}, and typically {usual}"


def assumptions(report: Report) -> list[str]:
    """Return, in sentences, what the plan takes for granted."""
    brief = report._brief
    model = brief.model
    graph = model.graph
    direction = "one way only, from the first person of a tie to the second" if graph.directed else "both ways"
    found = [
        f"Word travels only along the {count(graph.n_edges, 'tie', 'ties')} in the network, and {direction}.",
        _HOW_IT_SPREADS.get(model.kind, _ANY_MODEL).format(_chances_in_words(model))
        + " Unless those chances were measured, they are a guess, and every number here rests on it.",
        "Everyone who is contacted agrees to take part, and counts as reached. Nobody drops out later.",
    ]
    if brief.deadline is None:
        found.append("There is no deadline: people count however long the word takes to get to them.")
    else:
        steps = count(brief.deadline, "step", "steps")
        found.append(f"Only people reached within {steps} count. In one step, word passes from a person to their ties.")
    if not brief.has_costs:
        found.append("No costs were given, so contacting anyone costs 1.")
    if brief.has_values:
        worthless = int(np.count_nonzero(brief.value == 0))
        found.append(
            "People count by the value given for each; the plan seeks the most value, and not the most people."
            + (f" {count(worthless, 'person has', 'people have')} none." if worthless else "")
        )
    else:
        found.append("Everyone who is reached counts the same.")
    for nodes, words in [
        (brief.exclude, "Not to be contacted, though they may still hear and pass it on"),
        (brief.include, "To be contacted in any case"),
        (brief.active, "Already on board, and spreading the word at no cost"),
    ]:
        if len(nodes):
            found.append(f"{words}: {few(brief.names(nodes), most=12)}.")
    return found


def data_notes(report: Report) -> list[str]:
    """Return, in sentences, what was guessed in reading the files, and where they do not match."""
    brief = report._brief
    read_network = [f"the network: {note}" for note in brief.model.graph.notes if isinstance(note, Doubt)]
    read_people = [f"the list of people: {note}" for note in report._people.attrs.get("notes", [])]
    return [f"{note[0].upper()}{note[1:]}." for note in [*brief.notes, *read_network, *read_people]]


def _picture(report: Report) -> dict[str, Any]:
    """Return the `address` of the network's picture, which holds the image itself, and `remarks` for its caption."""
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        figure = report.picture()
    remarks = [str(warning.message) for warning in caught if warning.category is InputWarning]  # on missing fonts
    for remark in remarks:
        warn(remark)
    image = base64.b64encode(palette.reduced(as_png(figure, _DPI))).decode()
    return {"address": f"data:image/png;base64,{image}", "remarks": remarks}


def render(report: Report) -> str:
    """Return the page."""
    plan = report._plan
    brief = report._brief
    currency = report._people.attrs.get("currency", "")
    chances = report.reach.by_node.to_numpy()
    unlikely = np.flatnonzero(chances < _UNLIKELY)
    most_missed = unlikely[np.argsort(-brief.value[unlikely], kind="stable")][:_NAMED]
    by_step = report.reach.by_step
    active_alone = reach(plan.model, brief.names(brief.active), _RUNS, brief.deadline, plan._rng)
    contacts = report.contacts
    groups = contacts.iloc[:, : len(report._by)]
    rows = contacts.iloc[:, len(report._by) :].to_dict("records")
    return _templates.get_template("plan.html").render(
        report=report,
        plan=plan,
        brief=brief,
        version=__version__,
        money=lambda amount: plain(amount, currency),
        remarks=report._notes,
        contacts=[
            row | {"name": name, "groups": groups.iloc[place].to_dict()}
            for place, (name, row) in enumerate(zip(contacts.index, rows, strict=True))
        ],
        reached_anyway=active_alone.spread.mean,
        everyone=len(chances),
        unlikely=len(unlikely),
        most_missed=brief.names(most_missed) if brief.has_values or len(unlikely) <= _NAMED else [],
        most_by_step=int((by_step >= 0.9 * by_step.iloc[-1]).idxmax()) if brief.model._arcs_take_one_step else None,
        best_connected=report.rivals.loc[comparisons.BEST_CONNECTED],
        picture=_picture(report),
        assumptions=assumptions(report),
        data_notes=data_notes(report),
    )
