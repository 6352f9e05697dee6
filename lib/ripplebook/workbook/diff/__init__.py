"""Whether two results folders agree. ``docs/results.md`` gives the rules.

If a notebook's two runs chose other datasets, `shared` first cuts both down to what they have in common. Then `runs`
pairs them and compares their set-ups. If they made the same experiment, `ledgers` compares the verdicts, `grading` the
grades and `tables` the numbers. All of them enter what they find in one `changes.Comparison`.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from ...errors import InputError
from .. import stored
from .changes import Comparison, Kind
from .grading import check_findings_file, compare_grades
from .ledgers import compare_ledgers
from .runs import Runs, compare_setups
from .shared import on_shared_datasets
from .tables import compare_tables

__all__ = ["Comparison", "Kind", "compare"]


def _with_setup_of(whole: stored.Stored, part: stored.Stored) -> stored.Stored:
    """Return the `whole` run without the graphs and settings that a run of `part` of its cells had no need of."""
    record = dict(whole.record)
    for entry in ("datasets", "settings"):
        record[entry] = {name: value for name, value in whole.record[entry].items() if name in part.record[entry]}
    return replace(whole, record=record)


def compare(old: Path, new: Path, claims: Collection[str] | None = None) -> Comparison:
    """Compare the notebooks that the results folders `old` and `new`, of one profile, have in common.

    Given the ids of some `claims`, compare only those, and no figure or table.
    """
    before = stored.read(old)
    after = stored.read(new)
    shared = [name for name in before if name in after]
    if not shared:
        raise InputError(f"{old} and {new} have no notebook in common")

    result = Comparison(shared)
    for side, folder, notebooks in (("OLD", old, before), ("NEW", new, after)):
        check_findings_file(side, folder, notebooks, claims, result)
        alone = [name for name in notebooks if name not in shared]
        if alone:
            result.add(Kind.NOTE, f"only in {side}, so not compared", ", ".join(alone))

    for name in shared:
        old_profile = before[name].record["profile"]
        new_profile = after[name].record["profile"]
        if old_profile != new_profile:
            raise InputError(
                f"{old} has the {old_profile} profile, but {new} the {new_profile}; compare like with like"
            )
        old_run = before[name]
        new_run = after[name]
        if claims is not None:
            old_run = old_run.only(set(claims))
            new_run = new_run.only(set(claims))
        old_run, new_run = on_shared_datasets(name, old_run, new_run, result)
        if claims is not None:
            old_run = _with_setup_of(old_run, new_run)
        runs = Runs(name, old_run, new_run)
        same_experiment = compare_setups(runs, result)
        if same_experiment:
            excuses = compare_ledgers(runs, result)
            compare_grades(runs, excuses, result)
            compare_tables(runs, result)
    result.judge_estimates()
    return result
