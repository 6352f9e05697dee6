"""Comparing the numbers of two runs' figures and tables, cell by cell."""

from __future__ import annotations

import math
import statistics

from ..._status import TIMED_OUT
from ..stored import Row
from . import rows
from .changes import Comparison, Kind, word_change
from .rows import RowPair, as_number
from .runs import Runs

_POSITION = ("x", "y")  # where a node is drawn, which is no result
_BOUNDS_APART = 0.25  # how much tighter one release's ceiling may be than another's, both being true


class _Table:
    """Compares the CSV `file` of two `runs`, and enters what it finds in `result`."""

    def __init__(self, runs: Runs, file: str, result: Comparison) -> None:
        self.runs = runs
        self.result = result
        self.file = file
        self.place = f"{runs.name}/{file}"
        self.pairs = runs.tables[file]
        self.is_timed = file in runs.timed_files
        self.old_columns = rows.columns_of(runs.old.tables[file])
        self.new_columns = rows.columns_of(runs.new.tables[file])

        #: The columns that are compared.
        self.columns = [name for name in self.old_columns if name in self.new_columns]
        if set(_POSITION) <= set(self.columns):
            self.columns = [name for name in self.columns if name not in _POSITION]
        #: Without a status, a summary does not say which of its numbers a budget cut short.
        self.is_summary = "status" not in self.columns
        #: The column whose standard errors are in "stderr", which is the one before it.
        self.estimate = None
        if "stderr" in self.columns:
            self.estimate = self.old_columns[self.old_columns.index("stderr") - 1]
        self.time_columns = [name for name in self.columns if rows.is_time_column(name)]
        if self.is_timed and not self.time_columns:
            self.time_columns = [name for name in self.columns if name not in (self.estimate, "stderr")]
        #: NEW ÷ OLD for each time that changed.
        self.time_ratios: list[float] = []

    def compare(self) -> None:
        """Compare the columns and the rows, and sum up the times in one line."""
        if self.old_columns and self.new_columns:
            self._compare_columns()
        for pair in self.pairs:
            self._compare_row(pair)
        if self.time_ratios:
            median = statistics.median(self.time_ratios)
            extremes = f"{min(self.time_ratios):.2f} to {max(self.time_ratios):.2f}"
            self.result.add(Kind.TIME, self.place, f"NEW ÷ OLD is {median:.2f} at the median, and {extremes}")

    def _kind(self, row: Row, on_clock: bool) -> Kind:
        """Return what a change in a `row` means. Infomap's draws do not excuse one in another method's row."""
        if on_clock:
            return Kind.CLOCK
        is_other_method = "method" in row and "infomap" not in row["method"].lower()
        return self.runs.changed if is_other_method else self.runs.changed_in(self.file)

    def _compare_columns(self) -> None:
        for name in sorted(set(self.old_columns) ^ set(self.new_columns)):
            side = "OLD" if name in self.old_columns else "NEW"
            kind = Kind.CLOCK if self.runs.names_cut_method(name) else self.runs.changed
            self.result.add(kind, self.place, f"column {name} is only in {side}")

    def _compare_row(self, pair: RowPair) -> None:
        old_status = pair.old.get("status")
        new_status = pair.new.get("status")
        if TIMED_OUT in (old_status, new_status):
            if old_status != new_status:
                self.result.add(Kind.CLOCK, self.place, word_change(pair.label, old_status, new_status))
        elif not pair.in_both:
            side = "OLD" if pair.old else "NEW"
            was_cut = self.is_summary and self.runs.names_cut_method(pair.label)
            kind = self._kind(pair.either, on_clock=self.is_timed or was_cut)
            self.result.add(kind, self.place, f"{pair.label} is only in {side}")
        else:
            self.result.counts["values"] += len(self.columns) - len(self.time_columns)
            for column in self.columns:
                if pair.old[column] != pair.new[column]:
                    self._judge_changed_cell(pair, column)

    def _judge_changed_cell(self, pair: RowPair, column: str) -> None:
        old = pair.old[column]
        new = pair.new[column]
        what = f"{pair.label}, {column}"
        is_time = column in self.time_columns
        if is_time and as_number(old) > 0 and as_number(new) > 0:
            self.time_ratios.append(as_number(new) / as_number(old))
            return

        emptied_by_budget = self.runs.has_budget and "" in (old, new)
        was_cut = self.is_summary and (emptied_by_budget or self.runs.names_cut_method(what))
        kind = self._kind(pair.old, on_clock=is_time or was_cut)
        if column == self.estimate:
            stderr = math.hypot(as_number(pair.old["stderr"]), as_number(pair.new["stderr"]))
            self.result.add_estimate(kind, self.place, what, old, new, stderr)
            return

        similar_error = column == "stderr" and as_number(old) / 2 <= as_number(new) <= 2 * as_number(old)
        if similar_error or rows.same_value(old, new):
            return
        is_other_bound = "ceiling" in column and math.isclose(as_number(old), as_number(new), rel_tol=_BOUNDS_APART)
        if is_other_bound and self.runs.has_other_code:
            kind = Kind.NOTE
        if column == "status":  # neither the clock nor the rng excuses a method that fails
            kind = Kind.DIFFERENCE
        self.result.add(kind, self.place, word_change(what, old, new))


def compare_tables(runs: Runs, result: Comparison) -> None:
    """Name the files that only one run has, and compare the others."""
    for file in sorted(runs.old.tables.keys() ^ runs.new.tables.keys()):
        side = "OLD" if file in runs.old.tables else "NEW"
        result.add(Kind.DIFFERENCE, f"{runs.name}/{file}", f"only in {side}")
    for file in runs.tables:
        _Table(runs, file, result).compare()
