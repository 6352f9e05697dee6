"""The cases that two runs measured on the same datasets, and the claims that have no others."""

from __future__ import annotations

from dataclasses import replace

from ...grades import DEFAULT
from ...stored import Ledger, Row, Stored
from .. import rows
from ..changes import Comparison, Kind
from ..rows import CASE_KEY, RowPair
from .overlap import Overlap, extras

Key = tuple[str, ...]
#: The chosen datasets that each case rests on; None where a record of format 1 does not tell.
Grounds = dict[Key, frozenset[str] | None]


def _key(case: Row) -> Key:
    return tuple(case[column] for column in CASE_KEY)


def _grounds(run: Stored, overlap: Overlap) -> Grounds:
    """Return the chosen datasets that each case was measured on or, like one that was skipped, is named after."""
    grounds: Grounds = {}
    for row, case in zip(run.recorded.cases, run.record["cases"], strict=True):
        if case.get("datasets") is None:
            grounds[_key(row)] = None
        else:
            datasets = overlap.named([case["case"]]).union(case["datasets"])
            grounds[_key(row)] = datasets & overlap.chosen
    return grounds


def _rest_on_the_same(before: frozenset[str] | None, after: frozenset[str] | None) -> bool:
    """Tell whether a case has the same grounds in both runs. If one does not tell, the other must need no dataset."""
    if before is None or after is None:
        return frozenset() in (before, after)
    return before == after


def _incomparable(pairs: list[RowPair], before: Grounds, after: Grounds, overlap: Overlap) -> set[Key]:
    """Return the cases that rest on other datasets in the two runs, or may, and those that one run has on top."""
    either = before | after
    keys = set()
    candidates = []
    for pair in pairs:
        key = _key(pair.either)
        datasets = either[key]
        if pair.in_both:
            if not _rest_on_the_same(before[key], after[key]):
                keys.add(key)
        elif datasets is None or datasets & overlap.unshared:
            keys.add(key)
        else:
            candidates.append(pair)

    def group_of(pair: RowPair) -> tuple[str, str, frozenset[str] | None]:
        return pair.either["id"], pair.either["reading"], either[_key(pair.either)]

    return keys | {_key(pair.either) for pair in extras(candidates, group_of)}


def _without(ledger: Ledger, claims: set[str], cases: set[Key]) -> Ledger:
    """Return a `ledger` without the rows of these `claims` and `cases`."""
    return Ledger(
        [row for row in ledger.claims if row["id"] not in claims],
        [row for row in ledger.cases if _key(row) not in cases],
    )


def _grades_left_out(old: Stored, new: Stored, left_out: list[Row]) -> list[str]:
    """Return the graded claims that have a case among those `left_out`, under a reading that the grade weighs."""
    weighed: set[tuple[str, str]] = set()
    for finding in old.record["findings"] + new.record["findings"]:
        if finding["grade"]:
            allowed = [reading["name"] for reading in finding["readings"] if reading["allowed"]]
            weighed.update((finding["id"], reading) for reading in [DEFAULT, *allowed])
    return list(dict.fromkeys(case["id"] for case in left_out if (case["id"], case["reading"]) in weighed))


def shared_ledgers(name: str, old: Stored, new: Stored, overlap: Overlap, result: Comparison) -> tuple[Stored, Stored]:
    """Return both runs of the notebook `name` with only the verdicts that can be compared, and name the others."""
    pairs = rows.match(old.recorded.cases, new.recorded.cases, CASE_KEY)
    cases = _incomparable(pairs, _grounds(old, overlap), _grounds(new, overlap), overlap)
    left_out = [pair.either for pair in pairs if _key(pair.either) in cases]

    # A claim's verdict sums up its default cases, so it can be compared only if all of them can.
    claims = list(dict.fromkeys(case["id"] for case in left_out if case["reading"] == DEFAULT))
    if claims:
        result.add(Kind.LEFT_OUT, name, f"the overall verdicts of {', '.join(claims)}")
    # Its grade weighs its other readings too.
    ungraded = _grades_left_out(old, new, left_out)
    if ungraded:
        result.add(Kind.LEFT_OUT, name, f"the grades of {', '.join(ungraded)}")
    for case in left_out:
        if not overlap.named([case["case"]]) & overlap.unshared:
            result.add(Kind.LEFT_OUT, f"{name} {case['id']}", rows.case_label(case))

    def cut_down(run: Stored) -> Stored:
        recorded = _without(run.recorded, set(claims), cases)
        findings = [row for row in run.findings if row["id"] not in ungraded]
        return replace(run, recorded=recorded, filed=_without(run.filed, set(claims), cases), findings=findings)

    return cut_down(old), cut_down(new)
