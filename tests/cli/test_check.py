"""`ripplebook check`, on a small notebook that takes the place of the workbook's own."""

import json
import shutil
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from ripplebook import _paths, cli
from ripplebook.workbook import cells
from tests.support.commands import command, rebuild

CELLS = [
    ('profile = "quick"\ndatasets = None', ["parameters"]),
    (
        "from ripplebook.workbook import Workbook\nbook = Workbook(profile, 0, paper='EX')\n"
        "graphs = book.datasets(datasets, quick=['karate'], paper=['karate', 'dolphins'])",
        [],
    ),
    ("def size(name):\n    return graphs[name].n_nodes + OFFSET", []),
    ("OFFSET = 0", []),
    ("slow = book.dataset('football')\nopen('slow-cell-ran', 'w').close()", []),
    (
        "large = book.claim('EX-1', 'Graphs are large.', 'Over 30.', source='Table 1', published='over 30 nodes')\n"
        "for name in graphs:\n    large.case(name, size(name), above=30, on=name, published=33)\n"
        "book.verdicts(large)",
        ["EX-1"],
    ),
    (
        "other = book.claim('EX-2', 'Teams?', 'Count.', kind='question')\n"
        "other.case('teams', slow.n_nodes, above=0)\nbook.verdicts(other)",
        ["EX-2"],
    ),
]
NOTEBOOK = new_notebook(cells=[new_code_cell(source, metadata={"tags": tags}) for source, tags in CELLS])


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    nbformat.write(NOTEBOOK, folder / "02_example.ipynb")
    done = command(folder, "run", "02_example.ipynb", "--profile", "paper")
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture
def check(project, tmp_path, monkeypatch, capsys):
    shutil.copytree(project / "results/paper", tmp_path / "stored")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_paths, "NOTEBOOKS", project)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ripplebook", "check", *arguments, "--against", "stored"])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        printed = capsys.readouterr()
        return ended.value.code or 0, printed.out + printed.err

    return run


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_claim_needs_the_cells_whose_names_it_reads():
    assert [NOTEBOOK.cells.index(cell) for cell in cells.needed_for(NOTEBOOK, ["EX-1"])] == [0, 1, 2, 3, 5]
    assert [NOTEBOOK.cells.index(cell) for cell in cells.needed_for(NOTEBOOK, ["EX-2"])] == [0, 1, 4, 6]


def test_a_claim_on_a_toy_graph_needs_no_dataset(tmp_path):
    no_data = {"RIPPLEBOOK_DATA": str(tmp_path), "RIPPLEBOOK_OFFLINE": "1"}
    done = command(tmp_path, "check", "MATI-13", **no_data)
    assert done.returncode == 0, done.stderr
    assert "agree on the 3 cases" in done.stdout


def test_local_names_are_not_taken_for_global_ones():
    found = cells.names("import a.b\ndef f(x):\n    y = x\n    return [g(y, z) for z in h]\nn = n + f(1)")
    assert found == ({"a", "f", "n"}, {"g", "h", "n"})


def test_one_dataset_agrees_and_nothing_else_runs_or_changes(check, tmp_path):
    before = contents(tmp_path)
    status, text = check("ex-1", "-p", "datasets=karate")
    assert status == 0, text
    assert "over 30 nodes (Table 1)" in text
    assert ["karate", "default", "33", "34", "(holds)", "34", "(holds)"] in [line.split() for line in text.splitlines()]
    assert "agree on the 1 case that" in text
    assert contents(tmp_path) == before


def test_another_value_disagrees(check, tmp_path):
    path = tmp_path / "stored/02_example/record.json"
    record = json.loads(path.read_bytes())
    record["cases"][0] |= {"measured": "35", "value": 35.0, "low": 35.0, "high": 35.0}
    path.write_text(json.dumps(record))
    rebuild(tmp_path / "stored", "paper")
    status, text = check("EX-1")
    assert status == 1
    assert "35 (holds)" in text


def test_no_case_in_common_is_no_agreement(check):
    status, text = check("EX-1", "-p", "datasets=football")
    assert status == 2
    assert "115 (holds)" in text
    assert "no case in common" in text


@pytest.mark.parametrize(
    ("arguments", "message"), [(["EX-11"], "the nearest ids are EX-1, EX-2"), (["EX-1", "-p", "data=x"], "'datasets'")]
)
def test_bad_input_is_refused_with_the_nearest(check, arguments, message):
    status, text = check(*arguments)
    assert status == 2
    assert message in text
