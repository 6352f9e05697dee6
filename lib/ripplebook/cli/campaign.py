"""The command `plan`: from a network and a table of people to a campaign."""

from __future__ import annotations

import warnings
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import ripplebook as rb

from ..errors import Doubt, InputError, InputWarning, Option, spelled, warn
from .answers import EVERYTHING, Answer
from .app import progress
from .cascades import Gamma, ModelName, Normalize, Rule, model_and_answer
from .commands import command
from .options import GraphFile, Rng, column_meant, names_in

if TYPE_CHECKING:
    import pandas as pd

    from ..campaign import Plan, Report

_COLUMNS = "Columns of the people, if they have no usual name: a name, a number from 0, or 'none'"


def _column_option(role: str, meaning: str, *short: str) -> Any:
    """Return the option that names the column of one `role`."""
    return typer.Option(f"--{role}-column", *short, help=meaning, rich_help_panel=_COLUMNS, show_default=False)


def _names_option(meaning: str) -> Any:
    """Return an option that lists people."""
    return typer.Option(help=f"{meaning} Names, parted by commas; may be repeated.", show_default=False)


def _flag_of_people(option: Option) -> str:
    """Return the flag of this command for an `option` of `read_people`."""
    flag = {"sheet": "--people-sheet", "encoding": "--encoding"}.get(option.name, f"--{option.name}-column")
    if option.value is None:
        return flag
    return f"{flag} none" if option.value is False else f"{flag} {option.value!r}"


def _read_people(file: Path, columns: dict[str, str | None], **options: Any) -> pd.DataFrame:
    """Return the people in a `file`. The reader's advice is put in terms of this command's flags."""
    progress(f"Reading {file}")
    given: dict[str, Any] = {role: False if text == "none" else column_meant(text) for role, text in columns.items()}
    try:
        with warnings.catch_warnings(record=True, action="always", category=InputWarning) as doubts:
            people = rb.read_people(file, **given, **options)
    except InputError as error:
        raise InputError(spelled(error.message, _flag_of_people)) from None
    for doubt in doubts:
        if isinstance(doubt.message, InputWarning):
            warn(spelled(doubt.message.message, _flag_of_people))
    return people


def _amount(typed: str | None) -> float | None:
    """Return the money that was `typed` after --spend."""
    from ..io import money

    try:
        return None if typed is None else money.amount(typed)
    except InputError as error:
        raise InputError(f"--spend: {error}") from None


def _marked(people: pd.DataFrame, role: str, typed: list[str] | None, nodes: pd.Index) -> list[Any]:
    """Return those whom the `people`'s column or the command line give a `role`. They may also be other `nodes`."""
    in_column = people.index[people[role]].tolist() if role in people else []
    return [*in_column, *names_in(typed, nodes, people.index)]


def _add_plan(answer: Answer, found: Plan, report: Report, currency: str) -> None:
    """Add to `answer` what a plan costs and achieves, by its `report`."""
    from ..campaign.comparisons import BEST_CONNECTED
    from ..campaign.wording import about, at_least, count, plain

    line = f"Plan: contact {count(len(found.seeds), 'person', 'people')}, for {plain(found.cost, currency)}."
    answer.add(line, seeds=found.seeds, cost=found.cost, value=found.value.mean, stderr=found.value.stderr)
    measures = {"people": "People reached"} | ({"value": "Their value"} if found._brief.has_values else {})
    beyond = ", beyond what the active people reach alone" if len(found._brief.active) else ""
    for measure, title in measures.items():
        mean, _, low, high = report.outcomes.loc[measure]
        answer.add(f"{title}{beyond}: {about(mean)} on average; {about(low)} to {about(high)} in nine runs of ten.")
    proof = found.certificate
    line = (
        f"Certified: at least {at_least(proof.ratio)} of the best plan, with {at_least(proof.confidence)} confidence."
    )
    answer.add(line, certified=proof.ratio, certificate=asdict(proof), outcomes=report.outcomes)
    rival = report.rivals.loc[BEST_CONNECTED, "value"]
    answer.add(f"Beside it, {BEST_CONNECTED}: {about(rival)}, against {about(found.value.mean)}.", rivals=report.rivals)
    for note in found.notes:
        if not isinstance(note, Doubt):  # those come as warnings
            answer.note(note)


@command((".html", *EVERYTHING))
def plan(
    graph_file: GraphFile,
    people: Annotated[
        Path | None, typer.Option(help="A table with a row for each person: name, cost, value, …")
    ] = None,
    spend: Annotated[str | None, typer.Option(help="The most money to spend, such as 5000 or '$5,000'.")] = None,
    k: Annotated[int | None, typer.Option("-k", "--k", help="The most people to contact.")] = None,
    deadline: Annotated[int | None, typer.Option(help="Count only people reached within so many steps.")] = None,
    exclude: Annotated[list[str] | None, _names_option("Who may not be asked.")] = None,
    include: Annotated[list[str] | None, _names_option("Who must be asked.")] = None,
    active: Annotated[list[str] | None, _names_option("Who is on board already.")] = None,
    by: Annotated[
        list[str] | None, typer.Option(help="A column, such as village, by which to say who is left out; repeatable.")
    ] = None,
    note: Annotated[list[str] | None, typer.Option(help="A remark for the top of the page; repeatable.")] = None,
    model: ModelName = "IC",
    probabilities: Rule = "wc",
    normalize: Normalize = False,
    gamma: Gamma = None,
    prove: Annotated[float, typer.Option(help="The share of the best plan to prove.")] = 0.95,
    confidence: Annotated[float, typer.Option(help="The probability that the proof is true.")] = 0.99,
    rng: Rng = 0,
    people_sheet: Annotated[str | None, typer.Option(help="The sheet with the people, by name.")] = None,
    name_column: Annotated[str | None, _column_option("name", "The names that the network uses.", "--name")] = None,
    cost_column: Annotated[str | None, _column_option("cost", "What asking each costs.", "--cost")] = None,
    value_column: Annotated[str | None, _column_option("value", "What reaching each is worth.", "--value")] = None,
    exclude_column: Annotated[str | None, _column_option("exclude", "Yes for those who may not be asked.")] = None,
    include_column: Annotated[str | None, _column_option("include", "Yes for those who must be asked.")] = None,
    active_column: Annotated[str | None, _column_option("active", "Yes for those on board already.")] = None,
) -> Answer:
    """Plan a campaign: whom to contact for the money. --out plan.html gives a page to hand on."""
    import pandas as pd

    from .._checks import number
    from .._engine.threads import supervise
    from ..campaign.brief import checked_brief
    from ..campaign.planning import solve
    from ..campaign.report import grouping_columns
    from ..campaign.wording import plain

    money = _amount(spend)
    number("--prove", prove, 0, 1, strict=True)
    number("--confidence", confidence, 0, 1, strict=True)
    columns = {"name": name_column, "cost": cost_column, "value": value_column}
    columns |= {"exclude": exclude_column, "include": include_column, "active": active_column}
    if people is None and any(columns.values()):
        raise InputError("a column was named, but there is no table of people; give it with --people")
    graph = graph_file.read()
    diffusion, answer = model_and_answer(graph, model, probabilities, normalize, gamma, rng)

    table = None
    if people:
        table = _read_people(people, columns, graph=graph, sheet=people_sheet, encoding=graph_file.encoding)
        roles = ", ".join(f"{role} from {heading!r}" for role, heading in table.attrs["columns"].items())
        answer.add(f"People: {len(table):,}; {roles}.", columns=table.attrs["columns"])
        if money is not None and "cost" not in table and cost_column != "none":
            raise InputError(
                f"--spend {plain(money)} needs costs, and no column of {people.name} is named like one; "
                "name it with --cost-column, or limit the number of people with -k"
            )
    elif money is not None:
        answer.note("without --people everyone costs 1, so --spend is a number of people")
    grouping_columns(table, by)  # before the work, not after it
    listed = pd.DataFrame() if table is None else table
    groups = {
        "exclude": _marked(listed, "exclude", exclude, graph.labels),
        "include": _marked(listed, "include", include, graph.labels),
        "active": _marked(listed, "active", active, graph.labels),
    }
    rows = None if table is None else pd.Series(1, listed.index)  # people count even if the table has no amounts
    amounts = {"cost": listed.get("cost"), "value": listed.get("value"), "row": rows}
    brief = checked_brief(diffusion, k, money, amounts, groups, deadline)

    progress("Planning")
    found = supervise(lambda: solve(brief, prove, confidence, rng))
    report = rb.campaign.Report(found, table, by, notes=note or [])
    _add_plan(answer, found, report, listed.attrs.get("currency", ""))

    answer.graph = found.model.graph
    answer.table = report.contacts.reset_index().astype({"person": object})  # a label is no quantity
    answer.columns_shown = [name for name in answer.table if name not in ("included", "adds_stderr", "loss_stderr")]
    answer.attributes = {"seed rank": found.seeds, "chance of being reached": report.reach.by_node}
    answer.figure = report.picture
    answer.writers = dict.fromkeys([".html", ".xlsx"], report.save)
    return answer
