"""The report's words and signs for grades, counts and data. Every sentence is made from a record's fields."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..findings import Finding, datasets_of, number_with_unit
from ..grades import DEFAULT, GRADES, Case, under


class Mark(NamedTuple):
    """How an outcome is shown: never by colour alone."""

    sign: str
    label: str
    meaning: str = ""


#: The grades of stated claims, and then the kinds that have none. A claim without a kind is "not graded".
OUTCOMES = {
    "reproduced": Mark("✓", "reproduced", "It holds in every case, or in as many as the paper claims."),
    "mostly": Mark("◕", "mostly reproduced", "It holds in at least three quarters of the cases."),
    "depends on a reading": Mark(
        "⇄", "depends on a reading", "The paper can be read in several ways, and it does better under another."
    ),
    "partly": Mark("◑", "partly reproduced", "It holds in at least a quarter of the cases."),
    "not reproduced": Mark("✗", "not reproduced", "It holds in under a quarter of the cases."),
    "contradicted": Mark(
        "≠", "contradicted", "A counterexample, a proven bound or the paper’s own table rules it out."
    ),
    "inconclusive": Mark("?", "inconclusive", "Half or more of the cases are too close to call."),
    "not testable": Mark(
        "○", "not testable", "Only other data, rules of ours or our own clocks speak to it. That refutes nothing."
    ),
    "question": Mark("", "our question", "The paper does not say it; we ask. It is not graded or counted."),
    "check": Mark("", "our check", "It tests our code or our inputs. It is not graded or counted."),
    "not graded": Mark("", "not graded", "It has no kind, or an earlier version ran it, so it has only a verdict."),
}
#: The verdicts of cases, in the order shown.
SIGNS = {"holds": "✓", "fails": "✗", "inconclusive": "?", "not run": "–"}

_LISTED_DATASETS = 6


def outcome(finding: Finding) -> str:
    """Return the one of the `OUTCOMES` that a claim has."""
    return str(finding["grade"] or finding["kind"] or "not graded")


def plural(count: int, noun: str) -> str:
    """Word a count, as in "1 case" or "2 cases"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def share(counted: dict[str, Any]) -> str:
    """Word the count of a finding, a reading or a control, as in "holds in 3 of 4 cases, 1 more too close to call"."""
    if not counted["cases"]:
        close = counted["inconclusive"]
        return f"{plural(close, 'case')} too close to call" if close else "no case ran"
    words = f"holds in {counted['held']} of {plural(counted['cases'], 'case')}"
    if counted["inconclusive"]:
        words += f", {counted['inconclusive']} more too close to call"
    return words


def count_behind(finding: Finding) -> str:
    """Word the count that goes with a grade. The answer to a question is no count, so it has none."""
    if finding["kind"] == "question":
        return ""
    words = share(finding)
    if finding["grade"] == "not testable" and finding["cases"]:
        on_stand_ins = finding["datasets"] and not finding["on_papers_data"]
        words = f"{'on stand-ins' if on_stand_ins else 'with a substitute of ours'} it {words}"
    for reading in finding["readings"]:
        if reading["lifts"] and finding["grade"] != "contradicted":
            words += f"; {reading['held']} of {reading['cases']} under another reading"
    return words


def grade_counts(findings: Iterable[Finding]) -> dict[str, int]:
    """Count the stated claims that have each grade. No other kind is ever counted."""
    counts = Counter(finding["grade"] for finding in findings)
    return {grade: counts[grade] for grade in GRADES}


def word_grades(findings: Iterable[Finding]) -> str:
    """Word how often each grade occurs, as in "2 reproduced, 1 not testable"."""
    parts = []
    for grade, count in grade_counts(findings).items():
        label = OUTCOMES[grade].label
        if count > 1 and grade == "depends on a reading":
            label = "depend on a reading"
        if count:
            parts.append(f"{count} {label}")
    return ", ".join(parts)


def _listed(names: Sequence[str]) -> str:
    if len(names) > _LISTED_DATASETS:
        shown = names[: _LISTED_DATASETS - 1]
        return f"{', '.join(shown)} and {len(names) - len(shown)} more"
    return ", ".join(names)


def data_behind(cases: list[Case]) -> str:
    """Say in a sentence what a claim's `cases` ran on. It is empty if none ran."""
    ran = under(DEFAULT, cases)
    own = datasets_of(case for case in ran if case["scope"] != "stand-in")
    others = [name for name in datasets_of(ran) if name not in own]
    if own and others:
        return f"It ran on the paper’s own data ({_listed(own)}), and on stand-ins ({_listed(others)})."
    if own:
        return f"It ran on the paper’s own data ({_listed(own)})."
    if others:
        return f"It ran on stand-ins for the paper’s data ({_listed(others)})."
    return "It needs no dataset." if ran else ""


def sentence(text: str) -> str:
    """Return `text` with a full stop, unless it is empty or ends a sentence already."""
    text = text.strip()
    if not text or text.rstrip("”\"')").endswith((".", "?", "!", "…")):
        return text
    return f"{text}."


def with_unit(case: Case, field: str) -> str:
    """Return the "measured" or "published" value of a `case`, with its unit if that value is a number."""
    text: str = case[field]
    return number_with_unit(text, case["unit"]) if text[-1:].isdigit() else text


def departures(case: Case) -> str:
    """Say how a `case` departs from the paper's set-up. It is empty if it does not."""
    proxy = f"By a substitute: {case['proxy']}." if case["proxy"] else ""
    return f"{case['basis']} {proxy}".strip()


def reading_status(reading: dict[str, Any]) -> str:
    """Say what a reading other than the first may do to the grade, and how it was chosen."""
    if not reading["allowed"]:
        return "A variant of ours, which cannot change the grade."
    words = "The paper allows this reading"
    if reading["chosen_on"]:
        words += ", but we chose it after seeing the numbers"
    return f"{words}. It lifts the claim." if reading["lifts"] else f"{words}."


def control_status(control: dict[str, Any]) -> str:
    """Say what a control must do, and whether it does."""
    if control["role"] == "null":
        return "It should fail the test, and " + ("it does." if control["works"] else "it does not.")
    return "The paper’s own numbers should pass the test, and " + ("they do." if control["works"] else "they do not.")
