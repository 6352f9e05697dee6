"""``ripplebook diff``, on real runs and on copies of them that are changed on purpose."""

import json
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

from ripplebook import InputError, _paths, cli
from ripplebook.workbook.diff import compare
from tests.support.commands import command, rebuild, write_notebook

EXPERIMENT = """
import time
import pandas as pd
import ripplebook as rb
from ripplebook.workbook import Workbook
book = Workbook(profile, 0, paper="DEMO")
runs = book.setting("runs", None, quick=200, paper=1000)
model = rb.IC(book.dataset("karate"), "wc")
table = rb.compare(model, ["degree", "pagerank"], k, runs=runs, ceiling=False)
book.table("spread", table, "Spread.")
book.table("summary", table.pivot(index="k", columns="method", values="spread"), "Summary.")
book.table("sizes", pd.DataFrame({"node": [10_000_001, 10_000_002], "share": [0.25, 0.5]}), "Sizes.")
far, fast = book.claim("DEMO-1", "Far.", "Spread > k."), book.claim("DEMO-2", "Fast.", "An hour.", timed=True)
far.case("karate", table.spread.iloc[-1], table.stderr.iloc[-1], above=k, on="karate")
far.fact("nodes", True, "34 nodes")
fast.case("karate", table.seconds.iloc[-1], below=3600)
book.verdicts(far, fast)
"""
TIMED = 'book.table("clock", pd.DataFrame({"k": [1], "degree": [time.perf_counter() % 1]}), "Times.")'


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    write_notebook(folder / "demo.ipynb", EXPERIMENT)
    notebook = nbformat.read(folder / "demo.ipynb", 4)
    notebook.cells.append(nbformat.v4.new_code_cell(TIMED, metadata={"tags": ["nbval-ignore-output"]}))
    nbformat.write(notebook, folder / "demo.ipynb")
    for out in ("old", "new"):
        done = command(folder, "run", "demo.ipynb", "--out", out)
        assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture
def diff(runs, tmp_path, monkeypatch, capsys):
    """Work on copies of the two runs, and return a function that gives the command's status and output."""
    shutil.copytree(runs, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["ripplebook", "diff", *map(str, arguments or ("old", "new"))])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return stop.value.code, "".join(capsys.readouterr())

    return call


@contextmanager
def table(name, run="new"):
    path = f"{run}/demo/tables/{name}.csv"
    found = pd.read_csv(path)
    yield found
    found.to_csv(path, index=False)


@contextmanager
def record(run="new"):
    path = Path(run, "demo/record.json")
    found = json.loads(path.read_bytes())
    yield found
    path.write_text(json.dumps(found), "utf-8")
    rebuild(Path(run), found["profile"])


def test_two_runs_agree_and_their_times_are_listed(diff):
    status, said = diff()
    assert (status, said.splitlines()[-1]) == (0, "The runs agree.")
    assert "demo/tables/spread.csv: NEW ÷ OLD" in said
    assert "demo/tables/clock.csv: NEW ÷ OLD" in said


def test_the_committed_results_agree_with_themselves(diff):
    committed = _paths.CHECKOUT / "results/paper"
    status, said = diff(committed, committed)
    assert (status, f"{len(pd.read_csv(committed / 'claims.csv'))} claims" in said) == (0, True)


@pytest.mark.parametrize(("errors", "status"), [(3, 0), (4.5, 1)])  # the limit is 2.58 √2 = 3.6
def test_an_estimate_may_move_within_its_error(diff, errors, status):
    with table("spread") as changed:
        changed.loc[1, "spread"] += errors * changed.stderr[1]
    found, said = diff()
    assert (found, "spread.csv: degree, k = 2, spread" in said) == (status, bool(status))


def test_many_estimates_raise_no_false_alarm_and_hide_no_real_change(diff):
    noise = np.random.default_rng(0).normal(size=(2, 5000))
    for run, values in zip(("old", "new"), noise, strict=True):
        pd.DataFrame({"spread": values, "stderr": 1.0}).to_csv(f"{run}/demo/tables/spread.csv", index=False)
    assert diff()[0] == 0
    with table("spread") as changed:
        changed.loc[7, "spread"] += 15
    assert diff()[1].splitlines()[-1].endswith("found: 1.")


@pytest.mark.parametrize(
    ("name", "column", "value", "status"),
    [
        ("sizes", "share", 0.25 + 1e-9, 0),
        ("sizes", "share", 0.2501, 1),
        ("sizes", "share", np.nan, 1),
        ("sizes", "node", 10_000_000, 1),
        ("sizes", "added", 1, 1),
        ("spread", "spread", np.nan, 1),
        ("spread", "stderr", 1000.0, 1),
        ("spread", "method", "other", 1),
        ("spread", "status", "failed: no", 1),
        ("spread", "seconds", 1000.0, 0),
    ],
)
def test_one_changed_cell(diff, name, column, value, status):
    with table(name) as changed:
        changed.loc[0, column] = value
    assert diff()[0] == status


def test_a_missing_row_or_file_differs_but_the_order_of_rows_does_not(diff):
    path = Path("new/demo/tables/spread.csv")
    pd.read_csv(path)[::-1].to_csv(path, index=False)
    assert diff()[0] == 0
    pd.read_csv(path)[1:].to_csv(path, index=False)
    assert "pagerank, k = 2 is only in OLD" in diff()[1].partition("Differences")[2]
    path.unlink()
    assert "spread.csv: only in OLD" in diff()[1].partition("Differences")[2]


@pytest.mark.parametrize(
    ("part", "row", "change", "status"),
    [
        ("claims", 0, {"verdict": "fails"}, 1),
        ("claims", 0, {"verdict": "inconclusive"}, 1),
        ("claims", 0, {"scope": "stand-in"}, 1),
        ("cases", 0, {"verdict": "fails"}, 1),
        ("cases", 0, {"value": 99.0}, 1),
        ("cases", 1, {"measured": "35 nodes"}, 1),
        ("cases", 0, {"verdict": "not run", "timed_out": True}, 0),
        ("cases", 0, {"verdict": "not run", "measured": "timed out"}, 1),  # the field counts, not the words
        ("cases", 0, {"verdict": "fails", "timed_out": True}, 0),
        ("cases", 0, {"verdict": "not run", "no_result": True}, 1),  # there is no budget to blame
        ("claims", 1, {"verdict": "fails"}, 0),
        ("cases", 2, {"verdict": "fails"}, 0),
    ],
)
def test_a_changed_verdict_is_listed_and_fails_unless_it_rests_on_the_clock(diff, part, row, change, status):
    with record() as changed:
        changed[part][row] |= change
    found, said = diff()
    assert found == status
    assert changed[part][row]["id"] in said.partition("Differences" if status else "rest on the clock")[2]


def test_the_words_of_a_format_1_record_still_count(diff):
    with record() as changed:
        changed["format"] = 1
        changed["cases"][0] |= {"verdict": "not run", "measured": "timed out"}
    assert (diff()[0], diff("new", "old")[0]) == (0, 0)


def test_a_budget_excuses_a_case_without_a_result(diff):
    with record() as changed:
        changed["settings"]["budget"] = 5
        changed["cases"][0] |= {"verdict": "not run", "no_result": True}
    assert diff()[0] == 0


def test_the_record_says_which_tables_are_timed_and_the_page_is_not_read(diff):
    with record() as found:
        timed = [name for name, about in found["tables"].items() if about["timed"]]
        assert (found["format"], timed) == (3, ["clock"])
    for run in ("old", "new"):
        Path(run, "demo/index.html").unlink()
    assert diff()[0] == 0


def test_a_verdict_that_changed_only_in_the_ledger_file(diff):
    path = Path("new/claims.csv")
    path.write_text(path.read_text("utf-8").replace(",holds,", ",fails,", 1), "utf-8")
    assert "DEMO-1: claim: holds → fails" in diff()[1].partition("Differences")[2]


@pytest.mark.parametrize(
    ("commit", "ceiling", "status"), [({}, 9.5, 1), ({"commit": "f"}, 9.5, 0), ({"commit": "f"}, 5, 1)]
)
def test_other_code_may_have_a_tighter_ceiling(diff, commit, ceiling, status):
    for run, value in (("old", 10), ("new", ceiling)):
        with table("sizes", run) as changed:
            changed["ceiling"] = value
    with record() as changed:
        changed |= commit
    found, said = diff()
    assert (found, f"ceiling: 10 → {ceiling}" in said) == (status, True)


def test_each_of_the_columns_with_one_heading_is_compared(diff):
    for run, value in (("old", 1), ("new", 2)):
        Path(run, "demo/tables/sizes.csv").write_text(f"x,x,x #2\n0,{value},0\n")
    status, said = diff()
    assert (status, "x #2: 1 → 2" in said) == (1, True)


def test_a_budget_excuses_only_the_method_that_it_stopped(diff):
    with table("spread") as changed:
        changed.loc[3, ["spread", "stderr", "status"]] = [np.nan, np.nan, "timed out"]
    with table("summary") as summary:
        summary.loc[1, "pagerank"] = np.nan
    status, said = diff()
    assert (status, "pagerank, k = 2: ok → timed out" in said) == (0, True)
    assert "the time budget stopped pagerank sooner in one run" in said
    with table("summary") as summary:
        summary.loc[1, "degree"] += 1
    assert diff()[0] == 1


@pytest.mark.parametrize(("verdict", "status"), [("inconclusive", 0), ("fails", 1)])
def test_with_another_rng_only_opposite_verdicts_differ(diff, verdict, status):
    with table("sizes") as sizes:
        sizes["share"] /= 2
    with record() as changed:
        changed["rng"] = 1
        changed["claims"][0]["verdict"] = verdict
    found, said = diff()
    assert (found, "only its verdicts are judged" in said, "0.25 → 0.125" in said) == (status, True, True)


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        ({"settings": {"runs": 5}}, 1, "runs: 200 → 5"),
        ({"settings": {"runs": 200, "budget": 5}}, 0, "budget: nothing → 5"),
        ({"datasets": {"karate": {"fingerprint": "other"}}}, 1, "dataset karate"),
        ({"status": "failed", "error": "Oops"}, 1, "NEW failed: Oops"),
        ({"profile": "paper"}, 2, "the quick profile"),
    ],
)
def test_another_set_up(diff, change, status, message):
    with record() as changed:
        changed |= change
    found, said = diff()
    assert (found, message in said) == (status, True), said


def test_a_notebook_that_only_one_run_has_is_named(diff):
    shutil.copytree("old/demo", "old/more")
    status, said = diff()
    assert (status, "only in OLD, so not compared: more" in said) == (0, True)


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("manifest.json", None, "not a results folder"),
        ("manifest.json", '{"format": 2}', "has format 2"),
        ("demo/record.json", None, "the manifest lists it"),
        ("demo/record.json", '{"format": 1}', "damaged"),
        ("claims.csv", "a\n1\n", "lacks some of the columns"),
        ("demo/tables/sizes.csv", "a,b\n1\n", "damaged"),
    ],
)
def test_bad_input_is_one_line_and_status_2(diff, file, content, message):
    Path("new", file).unlink()
    if content:
        Path("new", file).write_text(content)
    status, said = diff()
    assert (status, len(said.splitlines()), message in said) == (2, 1, True), said


def damaged(content):
    """Yield the JSON `content` with one part, at any depth, left out or of another type."""
    yield from (None, 7, "text", [[]], {"a": 1})
    if isinstance(content, list) and content:
        yield from ([first, *content[1:]] for first in damaged(content[0]))
    if isinstance(content, dict):
        for key, value in content.items():
            yield {other: content[other] for other in content if other != key}
            if key not in ("packages", "machine", "notebooks"):
                yield from (content | {key: part} for part in damaged(value))
            else:
                yield content | {key: 7}


@pytest.mark.parametrize("file", ["manifest.json", "demo/record.json"])
def test_json_that_is_damaged_anywhere_is_compared_or_refused(diff, file):
    path = Path("new", file)
    refused = 0
    for content in damaged(json.loads(path.read_bytes())):
        path.write_text(json.dumps(content))
        try:
            compare(Path("old"), Path("new"))
        except InputError:
            refused += 1
    assert refused >= 10
