"""Two runs of one notebook: whether they made the same experiment, and what may excuse a change in its results."""

from __future__ import annotations

import re
from typing import Any

from ..._status import TIMED_OUT
from .. import format1
from ..layout import Record
from ..stored import Stored
from . import rows
from .changes import Comparison, Kind, word_change


def _words(name: str) -> set[str]:
    return set(re.findall(r"[\w-]+", name))


def _structure(dataset: dict[str, Any]) -> str | None:
    """Return the fingerprint without labels of a record's `dataset`, if it is known."""
    return dataset.get("structure") or format1.structure_of(dataset["fingerprint"])


def _renumbered(old: Record, new: Record) -> list[str]:
    """Return the datasets that are the same graph in both runs, but under other labels."""
    names = []
    for name, before in old["datasets"].items():
        after = new["datasets"].get(name)
        if after is None or before["fingerprint"] == after["fingerprint"]:
            continue
        if _structure(before) is not None and _structure(before) == _structure(after):
            names.append(name)
    return names


def _redrawn(old: Record, new: Record) -> set[str]:
    """Return the claims and files that rest on Infomap's random choices, unless both runs made the same ones.

    A record of an earlier release does not say which it made.
    """
    marks = [record["infomap"] for record in (old, new) if record.get("infomap")]
    if len(marks) == 2 and marks[0]["draws"] == marks[1]["draws"]:
        return set()
    return {name for mark in marks for name in mark["claims"] + mark["files"]}


class Runs:
    """The `old` and the `new` run of the notebook `name`."""

    def __init__(self, name: str, old: Stored, new: Stored) -> None:
        self.name = name
        self.old = old
        self.new = new
        self.reseeded = old.record["rng"] != new.record["rng"]
        #: Random draws and ties go by the order of the nodes, so other labels act like another rng.
        self.renumbered = _renumbered(old.record, new.record)
        #: What a changed number means, if the clock does not explain it.
        self.changed = Kind.CHANCE if self.reseeded or self.renumbered else Kind.DIFFERENCE
        #: The claims and files for which Infomap drew other numbers, as it does on another platform.
        self.redrawn = _redrawn(old.record, new.record)
        self.has_other_code = old.record["commit"] != new.record["commit"]
        self.has_budget = any(run.record["settings"].get("budget") for run in (old, new))
        self.timed_files = old.timed_files | new.timed_files
        #: The matched rows of each file that both runs have.
        self.tables = {
            file: rows.match_table(old.tables[file], new.tables[file]) for file in old.tables if file in new.tables
        }
        self.cut_methods = self._find_cut_methods()
        self._cut_words = _words(" ".join(self.cut_methods))

    def changed_in(self, claim_or_file: str) -> Kind:
        """Return what a changed number in a claim or file means, if the clock does not explain it."""
        return Kind.CHANCE if claim_or_file in self.redrawn else self.changed

    def _find_cut_methods(self) -> list[str]:
        """Return the methods that a budget stopped at different points."""
        methods = set()
        for file in self.tables.keys() - self.timed_files:
            for pair in self.tables[file]:
                cut_before = pair.old.get("status") == TIMED_OUT
                cut_after = pair.new.get("status") == TIMED_OUT
                if cut_before != cut_after:
                    methods.add(pair.either.get("method", ""))
        return sorted(filter(None, methods))

    def names_cut_method(self, name: str) -> bool:
        """Tell whether a row, column or reading is named after a method that got further in one run."""
        return bool(self._cut_words & _words(name))


def _changes(old: dict[str, Any], new: dict[str, Any]) -> dict[str, str]:
    """Word the change of each key whose value differs."""
    return {key: word_change(key, old.get(key), new.get(key)) for key in old | new if old.get(key) != new.get(key)}


def _is_budget(setting: str) -> bool:
    """Tell whether a setting is a time budget, which says how far an experiment gets and not which it is."""
    return setting.endswith("budget")


def _fingerprints(record: Record) -> dict[str, str]:
    """Return the start of each dataset's fingerprint."""
    return {name: about["fingerprint"][:12] for name, about in record["datasets"].items()}


def _note_circumstances(runs: Runs, result: Comparison) -> None:
    """Enter the changes that are worth knowing, but do not make another experiment."""
    old = runs.old.record
    new = runs.new.record
    for part in ("packages", "machine"):
        for text in _changes(old[part], new[part]).values():
            result.add(Kind.NOTE, part, text)
    if old["commit"] != new["commit"]:
        result.add(Kind.NOTE, "code", word_change("commit", old["commit"], new["commit"]))
    result.add(Kind.TIME, runs.name, word_change("seconds in all", old["seconds"], new["seconds"]))
    if runs.reseeded:
        text = word_change("rng", old["rng"], new["rng"])
        result.add(Kind.NOTE, runs.name, f"{text}, so only its verdicts are judged")
    for name in runs.renumbered:
        result.add(Kind.NOTE, runs.name, f"{name} is the same graph renumbered, so only verdicts are judged")
    if runs.redrawn:
        text = "Infomap may have drawn other random numbers, as on another platform"
        result.add(Kind.NOTE, runs.name, f"{text}, so it is judged by its verdicts and estimates alone")
    if runs.cut_methods:
        text = f"the time budget stopped {', '.join(runs.cut_methods)} sooner in one run"
        advice = "what is measured against that may differ too, so try a larger budget"
        result.add(Kind.NOTE, runs.name, f"{text}; {advice}")

    parameters = _changes(old["parameters"], new["parameters"])
    settings = _changes(old["settings"], new["settings"])
    for key, text in (parameters | settings).items():
        is_obstacle = key in settings and not _is_budget(key)
        if key != "rng" and not is_obstacle:
            result.add(Kind.NOTE, runs.name, text)


def _obstacles(old: Record, new: Record) -> list[str]:
    """Return the reasons why two runs' results cannot be compared: a failure, or else other settings."""
    sides = {"OLD": old, "NEW": new}
    failures = [f"{side} failed: {record['error']}" for side, record in sides.items() if record["status"] != "ok"]
    if failures:
        return failures
    settings = _changes(old["settings"], new["settings"])
    return [text for key, text in settings.items() if not _is_budget(key)]


def compare_setups(runs: Runs, result: Comparison) -> bool:
    """Enter the changes of set-up in `result`, and tell whether the two runs made the same experiment."""
    _note_circumstances(runs, result)
    obstacles = _obstacles(runs.old.record, runs.new.record)
    for text in obstacles:
        result.add(Kind.DIFFERENCE, runs.name, f"{text}; its results were not compared")
    if obstacles:
        return False
    kind = Kind.CHANCE if runs.reseeded else Kind.DIFFERENCE  # another rng generates other graphs
    for name, text in _changes(_fingerprints(runs.old.record), _fingerprints(runs.new.record)).items():
        if name not in runs.renumbered:
            result.add(kind, runs.name, f"dataset {text}")
    return True
