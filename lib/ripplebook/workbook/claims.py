"""A paper's claim, and the cases by which it is tested.

A *case* is one measurement with a verdict, such as that on one graph. Where the paper can be read in several
ways, each *reading* has its own cases. The *ledger* has a row for each claim, whose verdict is that of the worst
case of its default reading. A claim that has a kind also has a *finding*, which weighs all cases: see `grades`.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from .._checks import one_of
from .._intervals import Z_95
from ..io.export.formats import as_csv
from . import findings, format1, grades, verdicts
from .basis import SCOPES, Basis, Setup, merged
from .grades import DEFAULT, Case, Terms
from .verdicts import VERDICTS

#: The columns of the two ledger files.
COLUMNS = ["id", "paper", "statement", "test", "published", "measured", "verdict", "scope"]
CASE_COLUMNS = ["id", "case", "reading", "measured", "value", "low", "high", "verdict", "scope", "basis", "timed"]
#: What else a record says of a case: that a time budget stopped or replaced it, and that its value was missing.
CASE_FLAGS = ["timed_out", "no_result"]

_LISTED_CASES = 4  # in a claim's row
_OUR_CLOCKS = "the clocks of our own programs"


def as_ledger(rows: list[dict[str, Any]], columns: list[str]) -> str:
    """Return the given `columns` of claims or cases as CSV."""
    return as_csv(pd.DataFrame(rows, columns=columns))


def _summary(cases: list[Case], verdict: str) -> str:
    """Word what was measured: the count of the `cases`, and the first few that led to the `verdict`."""
    deciding = [f"{case['case']}: {case['measured']}" for case in cases if case["verdict"] == verdict]
    summary = "; ".join(deciding[:_LISTED_CASES])
    if len(deciding) > _LISTED_CASES:
        summary += "; …"
    if len(cases) > 1:
        found = [case["verdict"] for case in cases]
        counts = {each: found.count(each) for each in VERDICTS}
        summary = f"{len(cases)} cases: {verdicts.word_counts(counts)}. {summary}"
    return summary or "no case"


@dataclass
class Claim:
    """One claim of a paper, as `Workbook.claim` opens it.

    Add its cases with `case`, `fact` and `skip`; `finding` and `row` sum them up. A case replaces an earlier one of
    the same name and reading, so a cell may be run twice.

    Attributes
    ----------
    id : str
        Such as "MATI-1".
    paper : str
        The paper's short name.
    statement : str
        What the paper says.
    test : str
        How the cases test it.
    published : str
        The paper's own number or result.
    timed : bool
        Whether the verdict rests on the clock.
    cases : list of dict
        The cases so far, with the columns of ``claim-cases.csv``.

    Examples
    --------
    >>> from ripplebook.workbook import Workbook
    >>> claim = Workbook("quick", 0).claim("EX-1", "Ours spreads further.", "Ours ÷ theirs > 1.")
    >>> claim.case("a small graph", 1.2, 0.05, above=1)
    >>> claim.case("a large graph", 1.0, 0.05, above=1)
    >>> claim.row()["verdict"]
    'inconclusive'
    """

    id: str
    paper: str
    statement: str
    test: str
    published: str
    timed: bool
    _setup: Setup = field(default_factory=Setup, repr=False)
    cases: list[Case] = field(default_factory=list, repr=False)
    _terms: Terms = field(default_factory=Terms, repr=False)
    _bases: dict[tuple[str, str], Basis] = field(default_factory=dict, init=False, repr=False)  # by name and reading

    def case(
        self,
        name: str,
        value: float,
        stderr: float = 0.0,
        *,
        at_least: float | None = None,
        above: float | None = None,
        at_most: float | None = None,
        below: float | None = None,
        span: tuple[float, float] | None = None,
        on: str | Collection[str] = (),
        reduced: str = "",
        reading: str = DEFAULT,
        timed_out: bool | None = None,
        unit: str | None = None,
        published: float | str | None = None,
        proof: str = "",
        proxy: str | None = None,
    ) -> None:
        """Judge a measured value against one or two limits.

        The case holds if its whole interval is within the limits, fails if it is wholly outside, and is
        inconclusive otherwise.

        Parameters
        ----------
        name : str
            What was measured, such as a graph's name.
        value : float
            The measurement. With NaN the case is "not run".
        stderr : float
            Its standard error. The interval reaches 1.96 of them each way.
        at_least, above, at_most, below : float, optional
            The limits; give at least one. `above` and `below` are strict.
        span : (float, float), optional
            The interval, in place of that from `stderr`. A run that timed out gives a one-sided one.
        on : str or collection of str
            The datasets that it was measured on.
        reduced : str
            Anything else that is less than the paper's, with commas between several things.
        reading : str
            The name of a `reading` or a `control`. Any other name stands for a variant of ours, which is only shown.
        timed_out : bool, optional
            Whether a time budget forced what is `reduced`, so that a faster machine may measure something else.
            Left out, it is true if `reduced` says "timed out".
        unit : str, optional
            The unit of `value`, if it is not the claim's.
        published : float or str, optional
            What the paper prints for this case, in that unit.
        proof : str
            Given if a failure would rule the claim out: the counterexample, bound or table of the paper on which that
            rests, with its assumptions. It completes the sentence "This rests on …".
        proxy : str, optional
            What of ours takes the place of the paper's, such as "our own rule for live arcs". Such a case is counted
            with the stand-ins. Left out, it is our clocks in a timed claim, and nothing in any other.

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> claim = Workbook("quick", 0).claim("EX-1", "It loses under 2%.", "Ours ÷ greedy ≥ 0.98.")
        >>> claim.case("k = 10", 0.95, 0.01, at_least=0.98)
        >>> claim.row()["measured"], claim.row()["verdict"]
        ('k = 10: 0.95 ± 0.02', 'fails')
        """
        if all(limit is None for limit in (at_least, above, at_most, below)):
            raise ValueError(f"{self.id}: a case needs a limit, or it could not fail")
        low, high = span or (value - Z_95 * stderr, value + Z_95 * stderr)
        if math.isnan(low) or math.isnan(high):
            self._add(name, reading, "a method gave no result", "not run", timed_out=bool(timed_out), no_result=True)
            return

        least, most = verdicts.allowed_range(at_least, above, at_most, below)
        verdict = verdicts.judge(low, high, least, most)
        if span and low != high:
            measured = verdicts.word_span(value, low, high)
        else:
            measured = verdicts.word_estimate(value, stderr)
        numbers = {"value": float(value), "low": float(low), "high": float(high)}
        finite = {key: number for key, number in numbers.items() if math.isfinite(number)}  # JSON has no infinity
        basis = self._basis(on, reduced)
        fields = {
            "timed_out": _blames_budget(timed_out, reduced),
            "unit": self._terms.unit if unit is None else unit,
            "limit": verdicts.word_limits(at_least, above, at_most, below),
            "least": _first_finite(above, at_least),
            "most": _first_finite(below, at_most),
        }
        evidence = self._evidence(published, proof, proxy)
        self._add(name, reading, measured, verdict, basis, **fields, **finite, **evidence)

    def fact(
        self,
        name: str,
        true: bool,
        measured: str,
        *,
        on: str | Collection[str] = (),
        reduced: str = "",
        reading: str = DEFAULT,
        timed_out: bool | None = None,
        published: float | str | None = None,
        proof: str = "",
        proxy: str | None = None,
    ) -> None:
        """Add a case that involves no sampling error.

        Parameters
        ----------
        name : str
            What was looked at.
        true : bool
            Whether the claim holds there.
        measured : str
            What was found, in words.
        on, reduced, reading, timed_out, published, proof, proxy
            As for `case`.

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> claim = Workbook("quick", 0).claim("EX-1", "The example has two communities.", "Count them.")
        >>> claim.fact("Fig. 1", True, "2 communities")
        >>> claim.row()["verdict"]
        'holds'
        """
        verdict = "holds" if true else "fails"
        basis = self._basis(on, reduced)
        evidence = self._evidence(published, proof, proxy)
        self._add(name, reading, measured, verdict, basis, timed_out=_blames_budget(timed_out, reduced), **evidence)

    def skip(self, name: str, reason: str, *, reading: str = DEFAULT, timed_out: bool | None = None) -> None:
        """Add a case that was not run.

        Parameters
        ----------
        name : str
            What was to be measured.
        reason : str
            Why it was not.
        reading : str
            As for `case`.
        timed_out : bool, optional
            Whether a time budget stopped it, so that a faster machine may run it.
            Left out, it is true if `reason` says "timed out".

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> claim = Workbook("quick", 0).claim("EX-1", "It loses under 2%.", "Ours ÷ greedy ≥ 0.98.")
        >>> claim.skip("a large graph", "greedy needs over an hour", timed_out=True)
        >>> claim.row()["verdict"]
        'not run'
        """
        self._add(name, reading, reason, "not run", timed_out=_blames_budget(timed_out, reason))

    def reading(self, name: str, meaning: str, *, chosen_on: Collection[str] = ()) -> str:
        """Declare another way to read the paper, which its text allows, and which may therefore lift the grade.

        Parameters
        ----------
        name : str
            A word or two.
        meaning : str
            How it reads the paper, as a phrase.
        chosen_on : collection of str
            The names of the cases whose numbers led us to it; none if it was chosen beforehand. It then lifts the
            grade only if its other cases bear it out, or it has none.

        Returns
        -------
        str
            The `name`, to give to its cases as their `reading`.

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> claim = Workbook("quick", 0).claim("EX-1", "It loses little.", "Under 2%.", source="Fig. 1", published="2%")
        >>> last = claim.reading("last k", "the loss is that at the largest k")
        >>> claim.case("k = 1", 20, below=2)
        >>> claim.case("k = 50", 1, below=2, reading=last)
        >>> claim.finding()["grade"]
        'depends on a reading'
        """
        names = [chosen_on] if isinstance(chosen_on, str) else chosen_on
        self._terms.readings[name] = grades.Reading(meaning, tuple(names))
        return name

    def control(self, role: str, name: str) -> str:
        """Declare a control: cases that put the test itself to the test, and never count towards the grade.

        Parameters
        ----------
        role : {"printed", "null"}
            The paper's own numbers, which must pass; or a null method or shuffled data, which must fail.
        name : str
            Such as "random seeds".

        Returns
        -------
        str
            The `name`, to give to its cases as their `reading`.

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> claim = Workbook("quick", 0).claim("EX-1", "It loses little.", "Under 2%.", source="Fig. 1", published="2%")
        >>> claim.case("k = 50", 60, below=2, reading=claim.control("null", "random seeds"))
        >>> claim.finding()["controls"][0]["works"]
        True
        """
        self._terms.controls[name] = one_of("control", role, grades.CONTROLS)
        return name

    def found(self, words: str) -> None:
        """Say what was measured. Left unsaid, it is the range of the cases' values.

        Parameters
        ----------
        words : str
            A sentence or two, made from the run's numbers, that are true whichever way those come out.

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> claim = Workbook("quick", 0).claim("EX-1", "How much does it lose?", "Measure it.", kind="question")
        >>> claim.found(f"It loses {0.031:.1%}.")
        >>> claim.finding()["measured"]
        'It loses 3.1%.'
        """
        self._terms.found = words

    def finding(self) -> dict[str, Any]:
        """Weigh the cases of all readings. Only a stated claim gets a grade.

        Returns
        -------
        dict
            Its row of ``findings.csv``, and how each reading and control came out.

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> claim = Workbook("quick", 0).claim("EX-1", "It loses little.", "Under 2%.", source="Fig. 1", published="2%")
        >>> for k, loss in {10: 3, 20: 1, 30: 1, 40: 1}.items():
        ...     claim.case(f"k = {k}", loss, below=2, unit="%")
        >>> claim.finding()["grade"], claim.finding()["reason"]
        ('mostly', 'It holds in 3 of 4 cases. The miss is k = 10: 3%, where the test asks for below 2.')
        """
        return findings.finding(self.row(), self._terms, self.cases)

    def basis(self, on: Collection[str], reduced: str = "") -> tuple[str, str]:
        """Tell what a case would rest on.

        Parameters
        ----------
        on, reduced
            As for `case`.

        Returns
        -------
        scope : {"paper", "reduced", "stand-in"}
        note : str
            The sentences that explain it.

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> Workbook("quick", 0).claim("EX-1", "It holds.", "A test.").basis([], "3 repeats")
        ('reduced', 'Reduced: 3 repeats.')
        """
        basis = self._basis(on, reduced)
        return basis.scope, basis.note

    def row(self) -> dict[str, Any]:
        """Sum up the claim: the worst verdict and the weakest scope among the default cases that ran.

        Returns
        -------
        dict
            Its row of ``claims.csv``.

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> claim = Workbook("quick", 0).claim("EX-1", "It is positive.", "x > 0.")
        >>> claim.case("a", 1, above=0)
        >>> claim.case("b", 0, above=0)
        >>> claim.row()["measured"]
        '2 cases: 1 holds, 1 fails. b: 0'
        """
        cases = [case for case in self.cases if case["reading"] == DEFAULT]
        ran = [case for case in cases if case["verdict"] != "not run"]
        verdict = max((case["verdict"] for case in ran), key=VERDICTS.index, default="not run")
        scope = max((case["scope"] for case in ran), key=SCOPES.index, default="")
        return {
            "id": self.id,
            "paper": self.paper,
            "statement": self.statement,
            "test": self.test,
            "published": self.published,
            "measured": _summary(cases, verdict),
            "verdict": verdict,
            "scope": scope,
        }

    def _basis(self, on: str | Collection[str], reduced: str) -> Basis:
        """Return the basis of a case `on` one dataset or several."""
        return self._setup.basis([on] if isinstance(on, str) else on, reduced)

    def _evidence(self, published: float | str | None, proof: str, proxy: str | None) -> dict[str, str]:
        """Return the fields of a case that tell how much it weighs, and what the paper prints for it."""
        if proxy is None:
            proxy = _OUR_CLOCKS if self.timed else ""
        if published is None:
            published = ""
        if not isinstance(published, str):
            published = verdicts.word_number(published)
        return {"published": published, "proof": proof, "proxy": proxy}

    def _whole_basis(self) -> Basis:
        """Return what the cases rest on, all readings together."""
        return merged(list(self._bases.values()))

    def _add(
        self, name: str, reading: str, measured: str, verdict: str, basis: Basis | None = None, **fields: Any
    ) -> None:
        """Add a case in place of any with that `name` and `reading`. One that was not run has no `basis`."""
        self.cases = [case for case in self.cases if (case["case"], case["reading"]) != (name, reading)]
        self._bases.pop((name, reading), None)
        case = {
            "id": self.id,
            "case": name,
            "reading": reading,
            "measured": measured,
            "value": None,
            "low": None,
            "high": None,
            "verdict": verdict,
            "scope": basis.scope if basis else "",
            "basis": basis.note if basis else "",
            "timed": self.timed,
            "timed_out": False,
            "no_result": False,
            "datasets": list(basis.datasets) if basis else [],
            "published": "",
            "unit": "",
            "limit": "",
            "least": None,
            "most": None,
            "proof": "",
            "proxy": "",
        }
        self.cases.append(case | fields)
        if basis:
            self._bases[name, reading] = basis


def _first_finite(*limits: float | None) -> float | None:
    """Return the first of the `limits` that sets a bound."""
    return next((float(limit) for limit in limits if limit is not None and math.isfinite(limit)), None)


def _blames_budget(timed_out: bool | None, words: str) -> bool:
    """Return `timed_out`, or what the `words` say if a notebook leaves it out, as those of format 1 do."""
    if timed_out is None:
        return format1.says_timed_out(str(words))
    return bool(timed_out)
