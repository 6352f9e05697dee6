"""Comparing the verdicts of two runs, claim by claim and case by case."""

from __future__ import annotations

import math

from ..._intervals import Z_95
from ..grades import DEFAULT
from ..stored import Ledger, Row
from . import rows
from .changes import Comparison, Kind, word_change
from .rows import CASE_KEY, RowPair
from .runs import Runs


def _is_set(case: Row, flag: str) -> bool:
    """Read a boolean column of a case, which is text like the rest."""
    return case[flag] == "True"


def _cut_cases(cases: list[Row], has_budget: bool) -> set[tuple[str, str, str]]:
    """Return the claim, the reading and a mark of each case that a time budget stopped or replaced."""
    cut = set()
    for case in cases:
        if case["verdict"] == "not run":
            if _is_set(case, "timed_out") or (has_budget and _is_set(case, "no_result")):
                cut.add((case["id"], case["reading"], case["case"]))
        elif _is_set(case, "timed_out"):
            # Such a case may be named after the rival that won, so it is known by what it rests on.
            cut.add((case["id"], case["reading"], case["basis"]))
    return cut


def _cut_readings(runs: Runs) -> set[tuple[str, str]]:
    """Return each claim and reading that a time budget cut differently in the two runs."""
    before = _cut_cases(runs.old.recorded.cases, runs.has_budget)
    after = _cut_cases(runs.new.recorded.cases, runs.has_budget)
    return {(claim, reading) for claim, reading, _mark in before ^ after}


def _stderr(case: Row) -> float:
    """Return the standard error that a case's interval stands for; NaN if it is open."""
    return (rows.as_number(case["high"]) - rows.as_number(case["low"])) / 2 / Z_95


def _verdict_change(runs: Runs, what: str, pair: RowPair, if_absent: Kind) -> tuple[Kind, str] | None:
    """Return the kind and text of a change of verdict or scope, if there is one, leaving the clock aside.

    `if_absent` is the kind for a claim or case that only one run has.
    """
    verdicts = (pair.old.get("verdict"), pair.new.get("verdict"))
    text = word_change(what, *verdicts)
    if not pair.in_both:
        return if_absent, text
    if pair.old["verdict"] != pair.new["verdict"]:
        is_narrow = "inconclusive" in verdicts and "not run" not in verdicts
        kind = runs.changed_in(pair.old["id"]) if is_narrow else Kind.DIFFERENCE
        return kind, text
    if pair.old["scope"] != pair.new["scope"]:
        return Kind.DIFFERENCE, word_change(f"{what}, scope", pair.old["scope"], pair.new["scope"])
    return None


class _Ledgers:
    """Compares an `old` ledger with a `new` one, and enters what it finds in `result`."""

    def __init__(self, runs: Runs, old: Ledger, new: Ledger, result: Comparison) -> None:
        self.runs = runs
        self.old = old
        self.new = new
        self.result = result
        self.cut_readings = _cut_readings(runs)
        self.timed_claims = {case["id"] for case in old.cases + new.cases if _is_set(case, "timed")}
        #: For each claim whose cases may come out otherwise without a disagreement, the kind of change that this is.
        self.excuses = dict.fromkeys(self.timed_claims | {claim for claim, _reading in self.cut_readings}, Kind.CLOCK)

    def compare(self) -> None:
        """Compare every claim, then every case."""
        for pair in rows.match(self.old.claims, self.new.claims, ["id"]):
            self._compare_claim(pair)
        for pair in rows.match(self.old.cases, self.new.cases, CASE_KEY):
            self._compare_case(pair)

    def _rests_on_clock(self, claim: str, reading: str) -> bool:
        return claim in self.timed_claims or (claim, reading) in self.cut_readings

    def _compare_claim(self, pair: RowPair) -> None:
        claim = pair.either["id"]
        change = _verdict_change(self.runs, "claim", pair, if_absent=Kind.DIFFERENCE)
        if change:
            kind, text = change
            on_clock = pair.in_both and self._rests_on_clock(claim, DEFAULT)
            self.result.add(Kind.CLOCK if on_clock else kind, f"{self.runs.name} {claim}", text)

    def _compare_case(self, pair: RowPair) -> None:
        claim = pair.either["id"]
        reading = pair.either["reading"]
        place = f"{self.runs.name} {claim}"
        what = rows.case_label(pair.either)
        on_clock = self._rests_on_clock(claim, reading) or self.runs.names_cut_method(reading)

        change = _verdict_change(self.runs, what, pair, if_absent=self.runs.changed)
        if change:
            kind, text = change
            if on_clock:
                kind = Kind.CLOCK
            self.result.add(kind, place, text)
            if kind is not Kind.DIFFERENCE:
                self.excuses.setdefault(claim, kind)
        if pair.in_both and claim not in self.timed_claims:
            self._compare_measured(on_clock, place, what, pair.old, pair.new)

    def _compare_measured(self, on_clock: bool, place: str, what: str, old: Row, new: Row) -> None:
        """Compare a case's values, or its words if it has no value and its verdict does not tell of the change."""
        stderr = math.hypot(_stderr(old), _stderr(new))
        if on_clock:
            kind = Kind.CLOCK
        elif 0 < stderr < math.inf:
            kind = self.runs.changed  # other draws by Infomap are within this error, and excuse nothing beyond it
        else:
            kind = self.runs.changed_in(old["id"])

        if old["value"] and new["value"]:
            self.result.add_estimate(kind, place, what, old["value"], new["value"], stderr)
        elif old["measured"] != new["measured"] and old["verdict"] == new["verdict"] != "not run":
            self.result.add(kind, place, word_change(what, old["measured"], new["measured"]))


def compare_ledgers(runs: Runs, result: Comparison) -> dict[str, Kind]:
    """Compare the verdicts in the two records, and those in the two folders' ledger files.

    Return, by claim, what excuses a change of its grade.
    """
    recorded = _Ledgers(runs, runs.old.recorded, runs.new.recorded, result)
    recorded.compare()
    _Ledgers(runs, runs.old.filed, runs.new.filed, result).compare()
    result.cases += rows.match(runs.old.recorded.cases, runs.new.recorded.cases, CASE_KEY)
    result.counts.update(claims=len(runs.new.recorded.claims), cases=len(runs.new.recorded.cases))
    return recorded.excuses
