"""A claim's *finding*: its grade with the count behind it, and the reason in words that a reviewer can use."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from . import grades
from .grades import DEFAULT, Case, Count, Terms
from .verdicts import word_number

Finding = dict[str, Any]

#: The columns of ``findings.csv``.
COLUMNS = [
    "id", "paper", "kind", "main", "statement", "source", "published", "measured", "held", "cases", "grade", "reason",
]  # fmt: skip

_HOW_IT_HOLDS = {
    "reproduced": "it holds",
    "mostly": "it mostly holds",
    "partly": "it partly holds",
    "not reproduced": "it does not hold",
}


def _distinct(words: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, words)))


def _share(counted: Count) -> str:
    """Word a count, as in "11 of 12 cases"."""
    return f"{counted.held} of {counted.cases} case{'' if counted.cases == 1 else 's'}"


def _left_out(counted: Count) -> str:
    """Word the inconclusive cases, to follow a count."""
    if not counted.inconclusive:
        return ""
    return f"; {counted.inconclusive} more {'is' if counted.inconclusive == 1 else 'are'} too close to call"


def _too_close(counted: Count) -> str:
    total = counted.cases + counted.inconclusive
    return f"{counted.inconclusive} of {total} cases lie within their error of the limit, too close to call"


def _outcome(counted: Count, quantifier: str) -> str:
    """Word a band with its count, as in "it mostly holds (9 of 10 cases)"."""
    if not counted.tells:
        return _too_close(counted)
    band = grades.band(counted, quantifier)
    as_asked = f" for {quantifier}, as claimed" if band == "reproduced" and counted.held < counted.cases else ""
    return f"{_HOW_IT_HOLDS[band]}{as_asked} ({_share(counted)}{_left_out(counted)})"


def _substitutes(cases: list[Case]) -> str:
    """Name what some `cases` use in place of the paper's own set-up."""
    data = ["stand-in data" for case in cases if case["scope"] == "stand-in"]
    return " and ".join(_distinct([*data, *(case["proxy"] for case in cases)]))


def number_with_unit(number: str, unit: str) -> str:
    """Write a `number` with its `unit`, if it has one."""
    return f"{number}{unit}" if unit.startswith("%") else f"{number} {unit}".strip()


def _distance_from_limit(case: Case) -> float:
    """Return how far a case's value is outside its limits, as a share of the limit unless that is 0."""
    is_too_low = case["least"] is not None and case["value"] <= case["least"]
    limit = case["least"] if is_too_low or case["most"] is None else case["most"]
    return math.fabs(case["value"] - limit) / (abs(limit) or 1)


def _widest_miss(cases: list[Case]) -> str:
    """Say how large the worst failure among the `cases` is."""
    failed = [case for case in cases if case["verdict"] == "fails"]
    if not failed:
        return ""
    lead = "The miss is" if len(failed) == 1 else "The widest miss is"
    measured = [case for case in failed if case["value"] is not None]
    if not measured:
        lead = "It fails for" if len(failed) == 1 else "It fails, among others, for"
        return f"{lead} {failed[0]['case']}: {failed[0]['measured']}."
    worst = max(measured, key=_distance_from_limit)
    is_interval = " to " in worst["measured"]
    number = word_number(float(f"{worst['value']:.3g}")) if is_interval else worst["measured"]
    value = number_with_unit(number, worst["unit"])
    return f"{lead} {worst['case']}: {value}, where the test asks for {worst['limit']}."


def _ruled_out(terms: Terms, cases: list[Case]) -> list[str]:
    """Give the reason why a claim is contradicted."""
    deciding = grades.strongest(grades.under(DEFAULT, cases))
    refuting = grades.refuting(deciding)
    sentence = f"It is ruled out in {len(refuting)} of {len(deciding)} case{'' if len(deciding) == 1 else 's'}"
    others = grades.readings_tried(terms, cases)
    if others:
        sentence += ", and no other reading that we tried saves it"
    grounds = "; ".join(_distinct(case["proof"] for case in refuting))
    return [f"{sentence}.", f"This rests on {grounds}.", _widest_miss(refuting)]


def _lifted(terms: Terms, cases: list[Case]) -> list[str]:
    """Name the reading that lifts a claim, with its count, and how it was chosen."""
    name = grades.lifting_reading(terms, cases)
    if name is None:
        return []
    reading = terms.readings[name]
    own = grades.under(name, cases)
    counted = grades.count(grades.strongest(own))
    sentences = [f"Under the reading “{name}” ({reading.meaning}) it holds in {_share(counted)}{_left_out(counted)}."]
    first_data = datasets_of(grades.strongest(grades.under(DEFAULT, cases)))
    untried = [dataset for dataset in first_data if dataset not in datasets_of(own)]
    if untried:
        sentences.append(f"That reading was not tried on {', '.join(untried)}.")
    if reading.chosen_on:
        others = grades.confirming(reading, own)
        where = "" if any(map(grades.decides, others)) or not any(map(grades.decides, own)) else ", on stand-ins"
        confirmation = "no other case confirms it"
        if others:
            confirmation = f"it holds in {_share(grades.count(others))} that did not choose it{where}"
        sentences.append(f"We chose it after seeing the numbers, and {confirmation}.")
    reduced = sum(case["scope"] == "reduced" for case in own)
    if reduced and not any(case["scope"] == "reduced" for case in grades.under(DEFAULT, cases)):
        sentences.append(f"In {reduced} of its cases the set-up is reduced from the paper's.")
    return sentences


def _untested(terms: Terms, cases: list[Case]) -> list[str]:
    """Give the reason why a claim is not testable."""
    ran = grades.under(DEFAULT, cases)
    if not ran:
        causes = _distinct(case["measured"] for case in cases if case["reading"] == DEFAULT)
        return [f"No case could be run: {'; '.join(causes) or 'it has none'}."]
    outcome = _outcome(grades.count(ran), terms.quantifier)
    return [f"We could test it only with {_substitutes(ran)}, where {outcome}.", *_lifted(terms, cases)]


def _tested(terms: Terms, cases: list[Case], grade: str) -> list[str]:
    """Give the reason for a grade that the deciding cases give."""
    deciding = grades.strongest(grades.under(DEFAULT, cases))
    counted = grades.count(deciding)
    if grade == "inconclusive":
        rest = f"; it holds in {counted.held} of the other {counted.cases}" if counted.cases else ""
        return [f"{_too_close(counted)}{rest}."]
    if grade == "depends on a reading":
        return [
            f"As we first read the paper it holds in {_share(counted)}{_left_out(counted)}.",
            *_lifted(terms, cases),
        ]
    asked = "" if terms.quantifier == "all" else f", and the paper claims it for {terms.quantifier}"
    miss = "" if grade == "reproduced" else _widest_miss(deciding)
    return [f"It holds in {_share(counted)}{asked}{_left_out(counted)}.", miss]


def _cautions(terms: Terms, cases: list[Case]) -> list[str]:
    """Say what else a reader should weigh: reduced cases, those beside the count, and a control that went wrong."""
    ran = grades.under(DEFAULT, cases)
    deciding = [case for case in ran if grades.decides(case)]
    sentences = []
    reduced = sum(case["scope"] == "reduced" for case in deciding)
    if reduced:
        sentences.append(f"The set-up is reduced from the paper's in {reduced} of the {len(deciding)} that ran.")
    beside = [case for case in ran if not grades.decides(case)]
    if deciding and beside:
        sentences.append(f"With {_substitutes(beside)}, {_outcome(grades.count(beside), terms.quantifier)}.")
    for control in _controls(terms, cases):
        if control["works"]:
            continue
        if control["role"] == "null":
            sentences.append(f"The null control ({control['name']}) does not fail this test, so it tells little.")
        else:
            sentences.append(f"The paper's own numbers ({control['name']}) do not pass this test.")
    return sentences


def _reason(terms: Terms, cases: list[Case], grade: str) -> str:
    """Return the reason for a stated claim's `grade`, or what the count of a question or check means."""
    ran = grades.strongest(grades.under(DEFAULT, cases))
    counted = grades.count(ran)
    if terms.kind == "question":
        sentences = ["We ask this, so the answer is no mark for or against the paper."]
    elif terms.kind == "check":
        sentences = [
            f"This checks our own work, which passes in {_share(counted)}{_left_out(counted)}.",
            _widest_miss(ran),
        ]
    elif grade == "contradicted":
        sentences = _ruled_out(terms, cases) + _cautions(terms, cases)
    elif grade == "not testable":
        sentences = _untested(terms, cases) + _cautions(terms, cases)
    else:
        sentences = _tested(terms, cases, grade) + _cautions(terms, cases)
    return " ".join(filter(None, sentences))


def _range_of_values(cases: list[Case], unit: str) -> str:
    """Word what the `cases` measured, for a claim that does not say so itself."""
    values = [case["value"] for case in cases if case["value"] is not None and case["unit"] == unit]
    if len(values) > 1:
        return number_with_unit(f"{word_number(min(values))} to {word_number(max(values))}", unit)
    return "; ".join(_distinct(number_with_unit(case["measured"], case["unit"]) for case in cases))


def datasets_of(cases: Iterable[Case]) -> list[str]:
    """Return the datasets that the `cases` ran on. A record of format 1 may not tell."""
    return _distinct(name for case in cases for name in case["datasets"] or ())


def _counts(cases: list[Case], quantifier: str) -> dict[str, Any]:
    counted = grades.count(cases)
    return counted._asdict() | {"band": grades.band(counted, quantifier) if cases else ""}


def _controls(terms: Terms, cases: list[Case]) -> list[dict[str, Any]]:
    """Return how each control that ran came out."""
    controls = []
    for name, role in terms.controls.items():
        own = grades.under(name, cases)
        if own:
            works = grades.control_works(role, own, terms.quantifier)
            counts = _counts(grades.strongest(own), terms.quantifier)
            controls.append({"name": name, "role": role, "works": works, **counts})
    return controls


def _readings(terms: Terms, cases: list[Case]) -> list[dict[str, Any]]:
    """Return how each reading came out. One that is not `allowed` by the paper's text is a variant of ours."""
    lifting = grades.lifting_reading(terms, cases)
    readings = []
    for name in _distinct(case["reading"] for case in cases):
        if name == DEFAULT or name in terms.controls:
            continue
        declared = terms.readings.get(name)
        about = {
            "name": name,
            "allowed": declared is not None,
            "meaning": declared.meaning if declared else "",
            "chosen_on": list(declared.chosen_on) if declared else [],
            "lifts": name == lifting,
        }
        readings.append(about | _counts(grades.strongest(grades.under(name, cases)), terms.quantifier))
    return readings


def finding(row: dict[str, Any], terms: Terms, cases: list[Case]) -> Finding:
    """Return the finding of the claim that has this `row` in ``claims.csv``: the `COLUMNS`, and more for the report."""
    ran = grades.under(DEFAULT, cases)
    counted = grades.strongest(ran)
    beside = [case for case in ran if case not in counted]
    grade = grades.grade(terms, cases) if terms.kind == "stated" else ""
    return {
        "id": row["id"],
        "paper": row["paper"],
        "kind": terms.kind,
        "main": terms.main,
        "statement": row["statement"],
        "source": terms.source,
        "published": row["published"],
        "measured": terms.found or _range_of_values(counted, terms.unit),
        **_counts(counted, terms.quantifier),
        "grade": grade,
        "reason": _reason(terms, cases, grade),
        "test": row["test"],
        "unit": terms.unit,
        "quantifier": terms.quantifier,
        "shown_in": list(terms.shown_in),
        "datasets": datasets_of(counted),
        "on_papers_data": any(case["datasets"] and case["scope"] != "stand-in" for case in ran),
        "beside": _counts(beside, terms.quantifier) | {"datasets": datasets_of(beside)},
        "readings": _readings(terms, cases),
        "controls": _controls(terms, cases),
    }
