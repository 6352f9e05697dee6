"""The claims ledger: a verdict for each case, and one row for each claim."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

COLUMNS = ["id", "paper", "statement", "test", "published", "measured", "verdict", "scope"]
CASE_COLUMNS = [
    "id",
    "case",
    "reading",
    "measured",
    "value",
    "low",
    "high",
    "verdict",
    "scope",
    "basis",
    "timed",
]
VERDICTS = ("holds", "inconclusive", "fails", "not run")  # the first three from best to worst
SCOPES = ("paper", "reduced", "stand-in")  # from strongest to weakest
DEFAULT = "default"
NO_RESULT = "a method gave no result"
Z = 1.96  # intervals are 95%

_LISTED_CASES = 4

#: Maps datasets, and what else was reduced, to a scope and a sentence that explains it.
Basis = Callable[[Collection[str], str], tuple[str, str]]


def _text(x: float) -> str:
    return (f"{x:,.0f}" if abs(x) >= 1000 else f"{x + 0.0:.4g}").replace("-", "−")


def phrase(counts: Mapping[str, int]) -> str:
    """Word a count of verdicts, as in "2 hold, 1 fails"."""
    return ", ".join(f"{n} {verdict.removesuffix('s') if n > 1 else verdict}" for verdict, n in counts.items() if n)


def interval(values: Any) -> dict[str, Any]:
    """Return the mean of independent `values` and its 95% interval by Student's t, as arguments of `Claim.case`."""
    from scipy.stats import t

    values = np.asarray(values, float)
    mean, count = values.mean(), len(values)
    margin = t.ppf(0.975, count - 1) * values.std(ddof=1) / count**0.5 if count > 1 else math.inf
    return {"value": mean, "span": (mean - margin, mean + margin)}


def verdict(low: float, high: float, least: float, most: float) -> str:
    """Judge the interval from `low` to `high` against the allowed range from `least` to `most`."""
    if least <= low and high <= most:
        return "holds"
    return "fails" if high < least or low > most else "inconclusive"


@dataclass
class Claim:
    """One claim of a paper. Add its cases with `case`, `fact` and `skip`; `row` sums them up."""

    id: str
    paper: str
    statement: str
    test: str
    published: str
    timed: bool
    basis: Basis = field(repr=False)
    cases: list[dict[str, Any]] = field(default_factory=list, repr=False)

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
    ) -> None:
        """Judge a measured `value` against one or two limits.

        Its interval is `span` if given (a run that timed out gives a one-sided one), else 1.96
        standard errors each way. `on` names the datasets, and `reduced` anything else that is
        less than the paper's. Only the default `reading` counts towards the claim's verdict.
        """
        if at_least is above is at_most is below is None:
            raise ValueError(f"{self.id}: a case needs a limit, or it could not fail")
        low, high = span or (value - Z * stderr, value + Z * stderr)
        if math.isnan(low) or math.isnan(high):
            self.skip(name, NO_RESULT, reading=reading)
            return
        least = math.nextafter(above, math.inf) if above is not None else -math.inf if at_least is None else at_least
        most = math.nextafter(below, -math.inf) if below is not None else math.inf if at_most is None else at_most
        measured = _text(value) + (f" ± {_text(float(f'{Z * stderr:.2g}'))}" if stderr else "")
        if span and low != high:
            measured = f"{_text(low)} to {_text(high)}"
            if low == -math.inf:
                measured = f"{_text(value)}, from one run"
            elif high == math.inf or (low == 0 and value == high):
                measured = f"at {'most' if value == high else 'least'} {_text(value)}"
        numbers = {"value": float(value), "low": float(low), "high": float(high)}
        finite = {key: x for key, x in numbers.items() if math.isfinite(x)}
        self._add(name, reading, measured, verdict(low, high, least, most), on, reduced, finite)

    def fact(
        self,
        name: str,
        true: bool,
        measured: str,
        *,
        on: str | Collection[str] = (),
        reduced: str = "",
        reading: str = DEFAULT,
    ) -> None:
        """Add a case that involves no sampling error."""
        self._add(name, reading, measured, "holds" if true else "fails", on, reduced, {})

    def skip(self, name: str, reason: str, *, reading: str = DEFAULT) -> None:
        self._add(name, reading, reason, "not run", (), "", {})

    def _add(
        self,
        name: str,
        reading: str,
        measured: str,
        found: str,
        on: str | Collection[str],
        reduced: str,
        numbers: Any,
    ) -> None:
        scope, basis = ("", "") if found == "not run" else self.basis([on] if isinstance(on, str) else on, reduced)
        values = [self.id, name, reading, measured, None, None, None, found, scope, basis, self.timed]
        # Running a cell twice must not count its cases twice.
        self.cases = [c for c in self.cases if (c["case"], c["reading"]) != (name, reading)]
        self.cases.append(dict(zip(CASE_COLUMNS, values, strict=True)) | numbers)

    def row(self) -> dict[str, Any]:
        """Take the worst verdict and the weakest scope among the default cases that ran."""
        cases = [case for case in self.cases if case["reading"] == DEFAULT]
        ran = [case for case in cases if case["verdict"] != "not run"]
        found = max((case["verdict"] for case in ran), key=VERDICTS.index, default="not run")
        deciding = [case for case in cases if case["verdict"] == found]
        measured = "; ".join(f"{case['case']}: {case['measured']}" for case in deciding[:_LISTED_CASES])
        if len(deciding) > _LISTED_CASES:
            measured += "; …"
        if len(cases) > 1:
            counts = {v: sum(case["verdict"] == v for case in cases) for v in VERDICTS}
            measured = f"{len(cases)} cases: {phrase(counts)}. {measured}"
        scope = max((case["scope"] for case in ran), key=SCOPES.index, default="")
        values = [
            self.id,
            self.paper,
            self.statement,
            self.test,
            self.published,
            measured or "no case",
            found,
            scope,
        ]
        return dict(zip(COLUMNS, values, strict=True))
