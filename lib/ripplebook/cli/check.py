"""The command that tests single claims again."""

from __future__ import annotations

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .. import _paths
from ..errors import InputError
from .app import app, printable
from .options import as_typed

if TYPE_CHECKING:
    from ..workbook.checking import Checked

_WIDTH = 110
#: A wheel has the committed records inside the package, as it has the notebooks.
_COMMITTED = _paths.NOTEBOOKS.parent / "results" / "paper"


def _entry(label: str, text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=f"  {label + ':':11}", subsequent_indent=" " * 13)


def _result(record: dict[str, Any], id: str) -> str:
    """Word what a `record` says of one claim."""
    for finding in record["findings"]:
        if finding["id"] == id:
            outcome = finding["grade"] or finding["kind"]
            return f"{outcome}, {finding['held']} of {finding['cases']} hold. {finding['measured']}"
    rows = (f"{row['verdict']}. {row['measured']}" for row in record["claims"] if row["id"] == id)
    return next(rows, "no result")


def _cases_table(checked: Checked, id: str) -> str:
    """Return a line for each new case of a claim, with its published and committed value."""
    import pandas as pd

    from ..io.export import render

    stored = {(case["case"], case["reading"]): case for case in checked.stored["cases"] if case["id"] == id}
    rows = []
    for case in checked.new["cases"]:
        if case["id"] != id:
            continue
        before = stored.get((case["case"], case["reading"]))
        row = {
            "case": case["case"],
            "reading": case["reading"],
            "published": case["published"],
            "committed": f"{before['measured']} ({before['verdict']})" if before else "not there",
            "new": f"{case['measured']} ({case['verdict']})",
            "unit": case["unit"],
        }
        rows.append(row)
    table = pd.DataFrame(rows)
    filled = table.loc[:, (table != "").any()]
    return textwrap.indent(render.as_text(filled, 2), "  ") if rows else ""


def _claim_lines(checked: Checked, id: str) -> list[str]:
    """Return a claim's statement, its published, committed and new result, and its cases."""
    new = next((finding for finding in checked.new["findings"] if finding["id"] == id), None)
    if new is None:
        return [f"{id} has no new result.", ""]
    lines = [textwrap.fill(f"{id}  {new['statement']}", _WIDTH)]
    if new["published"]:
        source = f" ({new['source']})" if new["source"] else ""
        lines.append(_entry("Published", new["published"] + source))
    lines.append(_entry("Committed", _result(checked.stored, id)))
    lines.append(_entry("New", _result(checked.new, id)))
    return [*lines, "", _cases_table(checked, id), ""]


@app.command()
def check(
    claims: Annotated[list[str], typer.Argument(help="Ids from the report, such as MATI-6.")],
    parameter: Annotated[
        list[str] | None, typer.Option("--parameter", "-p", help="A notebook parameter, such as datasets=wiki-vote.")
    ] = None,
    against: Annotated[
        Path | None, typer.Option(help="The results to compare with, at their profile; the committed ones by default.")
    ] = None,
    jobs: Annotated[int, typer.Option(help="Local processes that share the tasks.")] = 1,
) -> None:
    """Test claims again, running only the cells that they need, and compare with the committed results.

    No results folder is changed. Exit status: 0 if the cases that both runs have agree, 1 if not, 2 for bad input.
    """
    from ..workbook import checking
    from ..workbook.diff import Kind

    folder = against.expanduser() if against else _COMMITTED
    differences: list[str] = []
    compared = 0
    failed = False
    for checked in checking.check(claims, as_typed(parameter), folder, jobs):
        lines = [line for id in checked.ids for line in _claim_lines(checked, id)]
        for kind in (Kind.CLOCK, Kind.CHANCE, Kind.DIFFERENCE):
            found = checked.comparison.findings[kind]
            changes = [f"  {place}: {change}" for place in found for change in found[place]]
            if changes:
                lines += [kind.value, *changes, ""]
            if kind is Kind.DIFFERENCE:
                differences += changes
        failed |= checked.new["status"] != "ok"
        compared += len(checked.comparison.cases)
        typer.echo(printable("\n".join(lines)))

    if not compared and not failed:
        raise InputError("the two runs have no case in common; keep the committed run's settings, and some of its data")
    if differences:
        typer.echo(f"The runs differ. Differences found: {len(differences):,}.")
        raise typer.Exit(1)
    typer.echo(f"The runs agree on the {compared:,} case{'' if compared == 1 else 's'} that both have.")
