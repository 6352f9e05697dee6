"""Running the commands for real, on small notebooks."""

import os
import subprocess
import sys
import time

import nbformat
import psutil
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ripplebook import _paths
from ripplebook.workbook import layout, report

EXPERIMENT = """
import ripplebook as rb
from ripplebook.workbook import Workbook
book = Workbook(profile, 0, paper="DEMO")
model = rb.IC(book.dataset("karate", stand_in=True), "wc")
table = book.compare(model, {"<i>mine</i>": "degree"}, k, runs=20, ceiling=False).drop(columns="seconds")
book.figure("curve", rb.plot.spread(table), table, "A curve.", on=["karate"])
book.table("numbers", table, "Numbers.")
claim = book.claim("DEMO-1", "Seeds <script>count</script>.", "Spread ≥ k.")
claim.case("karate", table.spread.iloc[-1], at_least=k, on="karate")
book.verdicts(claim)
"""


def write_notebook(path, code):
    """Write a notebook with a title, a formula, the parameters `profile` and `k`, and one cell of `code`."""
    cells = [
        new_markdown_cell(f"# Title of {path.stem}\n$$\\begin{{aligned}} a &= b \\end{{aligned}}$$"),
        new_code_cell('profile = "quick"\nk = 2', metadata={"tags": ["parameters"]}),
        new_code_cell(code),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def command(folder, *arguments, module="ripplebook", **environment):
    """Run ``python -m module arguments`` in `folder`, with more `environment` variables, and return what it did."""
    return subprocess.run(
        [sys.executable, "-m", module, *arguments],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )


def rebuild(out, profile):
    """Write the top files of the results folder `out` anew from its records."""
    for name, content in report.render(layout.records(out), profile, report.users_files(out)).items():
        _paths.write(out / name, content)


def gone(process):
    """Tell whether a `psutil` process has ended."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def until(condition, seconds=120):
    """Wait until ``condition()`` is true, and fail the test if that takes over so many `seconds`."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
