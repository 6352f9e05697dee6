"""The command that compares two results folders."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

from .app import app, printable

_CHANGES_SHOWN = 3  # for each file or claim
_NOTES_SHOWN = 20  # enough for all packages and parameters, but not for every row of a table


def _listed(place: str, changes: Collection[str], most: int | None) -> list[str]:
    """Return a line for each of the first `most` of the `changes` in a file or claim; for all if that is None."""
    shown = list(changes)[:most]
    lines = [f"  {place}: {' '.join(change.splitlines())}" for change in shown]
    if len(shown) < len(changes):
        lines.append(f"  {place}: {len(changes) - len(shown):,} more; see --all")
    return lines


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(help="A results folder, such as results/paper.")],
    new: Annotated[Path, typer.Argument(help="Another, of the same profile.")],
    everything: Annotated[bool, typer.Option("--all", help="List every change, not the first few of each.")] = False,
) -> None:
    """Tell whether two runs agree in their verdicts and, within their error, their numbers.

    Runs on other datasets are compared on what both have. Times, and what rests on them, are listed but not judged.
    Exit status: 0 agree, 1 differ, 2 bad input.
    """
    from ..workbook.diff import Kind, compare

    result = compare(old, new)
    lines = []
    for kind, by_place in result.findings.items():
        if not by_place:
            continue
        lines.append(kind.value)
        most = _NOTES_SHOWN if kind is Kind.NOTE else _CHANGES_SHOWN
        for place, changes in by_place.items():
            lines += _listed(place, changes, None if everything else most)
        lines.append("")

    counts = ", ".join(f"{result.counts[what]:,} {what}" for what in ("claims", "cases", "values"))
    lines.append(f"Compared {', '.join(result.notebooks)}: {counts}.")
    if result.agrees:
        lines.append("The runs agree.")
    else:
        differences = sum(len(changes) for changes in result.findings[Kind.DIFFERENCE].values())
        lines.append(f"The runs differ. Differences found: {differences:,}.")
    typer.echo(printable("\n".join(lines)))
    raise typer.Exit(0 if result.agrees else 1)
