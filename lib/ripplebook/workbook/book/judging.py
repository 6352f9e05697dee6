"""Opening a notebook's claims, and showing their verdicts."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd
from IPython.display import display

from ..._checks import one_of
from ...errors import InputError
from ...io.export import render
from .. import grades
from ..basis import Setup
from ..claims import Claim
from ..report.templating import fill
from .recorder import Recorder

_DIGITS = 2
_CASE_COLUMNS = ["case", "reading", "measured", "verdict", "scope"]


def _show_finding(claim: Claim) -> None:
    """Show a claim's grade, reason and cases."""
    finding = claim.finding()
    cases = pd.DataFrame(claim.cases, columns=_CASE_COLUMNS)
    lines = [
        f"{claim.id}: {finding['grade'] or finding['kind']}. {claim.statement}",
        finding["measured"],
        finding["reason"],
        render.as_text(cases, _DIGITS),
    ]
    bundle = {"text/plain": "\n".join(lines), "text/html": fill("finding.html", finding=finding, cases=claim.cases)}
    display(bundle, raw=True, metadata={"ripplebook": {"claim": claim.id}})


def _show_verdict(claim: Claim) -> None:
    """Show the verdict, test and cases of a claim that has no kind."""
    row = claim.row()
    heading = f"{claim.id} {row['verdict']}"
    if row["scope"]:
        heading += f" (scope: {row['scope']})"
    cases = pd.DataFrame(claim.cases, columns=_CASE_COLUMNS)
    small_print = f"{claim.test} {claim._whole_basis().note}"
    style = row["verdict"].replace(" ", "-")
    html = (
        f'<div class="claim {style}" id="{render.escape(claim.id)}">'
        f"<p><b>{render.escape(heading)}.</b> {render.escape(claim.statement)}</p>"
        f"<p><small>{render.escape(small_print)}</small></p>{render.as_html(cases, _DIGITS)}</div>"
    )
    text = f"{heading}. {claim.statement}\n{render.as_text(cases, _DIGITS)}"
    display({"text/plain": text, "text/html": html}, raw=True)


def _ledger_line(claim: Claim) -> dict[str, str]:
    """Return a claim's grade, or else its kind, with its count."""
    finding = claim.finding()
    return {
        "id": claim.id,
        "statement": claim.statement,
        "grade": finding["grade"] or f"({finding['kind'] or 'not graded'})",
        "holds in": f"{finding['held']} of {finding['cases']}",
    }


class Judging:
    """The part of `Workbook` that keeps the ledger."""

    paper: str
    _setup: Setup
    _recorder: Recorder

    def claim(
        self,
        id: str,
        statement: str,
        test: str,
        *,
        published: str = "",
        ours: str = "",
        timed: bool = False,
        kind: str | None = None,
        main: bool = False,
        source: str = "",
        unit: str = "",
        quantifier: str = "all",
        shown_in: Sequence[str] = (),
    ) -> Claim:
        """Open a claim, in place of any earlier one with that id.

        A claim that has a kind takes that place only when `verdicts` shows it, so the cell that opens it can be run
        again without emptying the ledger.

        Parameters
        ----------
        id : str
            Such as "MATI-1".
        statement : str
            What the paper says, in our words.
        test : str
            How its cases test that.
        published : str
            The paper's own number or result.
        ours : str
            What the test takes from us and not from the paper, such as a threshold.
        timed : bool
            Whether the verdict rests on the clock, and so may differ between runs.
        kind : {"stated", "question", "check"}, optional
            The paper says it, we ask it, or it tests our own work. Only a stated claim is graded. Left out, a claim
            with a `source` is stated, and any other has only a verdict.
        main : bool
            Whether it is a claim of the paper's abstract or conclusion, with which the report opens.
        source : str
            The section, figure or table that states it.
        unit : str
            The unit of its cases' values, such as "% lost".
        quantifier : {"all", "most", "some"}
            In how many cases the paper says that it holds.
        shown_in : sequence of str
            The names of the figures and tables that show it, the best first.

        Returns
        -------
        Claim
            Add its cases, then pass it to `verdicts`.

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> claim = Workbook("quick", 0).claim("EX-1", "It is close to greedy.", "Within 5%.", ours="the 5%")
        >>> print(claim.test)
        Within 5%. Ours, not the paper's: the 5%.
        """
        if ours:
            test += f" Ours, not the paper's: {ours}."
        if kind is None and source:
            kind = "stated"
        if kind == "stated" and not (source and published):
            raise InputError(f"{id} is stated, so give its source and what is published, in words if it has no number")
        if main and kind != "stated":
            raise InputError(f"{id} cannot be a main claim unless it is stated; give its source")
        terms = grades.Terms(
            kind="" if kind is None else one_of("kind", kind, grades.KINDS),
            main=main,
            source=source,
            unit=unit,
            quantifier=one_of("quantifier", quantifier, grades.QUANTIFIERS),
            shown_in=(shown_in,) if isinstance(shown_in, str) else tuple(shown_in),
        )
        claim = Claim(id, self.paper, statement, test, published, timed, self._setup, _terms=terms)
        if kind is None or id not in self._recorder.claims:
            self._recorder.claims[id] = claim
        return claim

    def verdicts(self, *shown: Claim) -> None:
        """Show claims with all their cases, and save the ledger.

        Parameters
        ----------
        *shown : Claim

        Examples
        --------
        Outside a notebook, what Jupyter would draw is printed.

        >>> from ripplebook.workbook import Workbook
        >>> book = Workbook("quick", 0)
        >>> claim = book.claim("EX-1", "It is positive.", "x > 0.")
        >>> claim.case("x", 1, above=0)
        >>> book.verdicts(claim)  # doctest: +ELLIPSIS
        {'text/plain': 'EX-1 holds (scope: paper). It is positive...}
        """
        for claim in shown:
            if claim._terms.kind:
                self._recorder.claims[claim.id] = claim
                _show_finding(claim)
            else:
                _show_verdict(claim)
        self._recorder.save()

    def ledger(self, *, timed: bool) -> None:
        """Show one line for each claim, and save the ledger.

        Parameters
        ----------
        timed : bool
            Whether to show the claims that rest on the clock, or the others. Only the others are the same in every
            run, so each kind needs a cell of its own.

        Examples
        --------
        Outside a notebook, what Jupyter would draw is printed.

        >>> from ripplebook.workbook import Workbook
        >>> book = Workbook("quick", 0)
        >>> book.claim("EX-1", "It is positive.", "x > 0.").case("x", 1, above=0)
        >>> book.ledger(timed=False)  # doctest: +ELLIPSIS
        {'text/plain': '...EX-1...It is positive...holds...paper...}
        """
        claims = [claim for claim in self._recorder.claims_in_order() if claim.timed == timed]
        if any(claim._terms.kind for claim in claims):
            table = pd.DataFrame(map(_ledger_line, claims))
        else:
            table = pd.DataFrame([claim.row() for claim in claims], columns=["id", "statement", "verdict", "scope"])
        display({"text/plain": render.as_text(table, _DIGITS), "text/html": render.as_html(table, _DIGITS)}, raw=True)
        self._recorder.save()
