"""Every example in the manual is tried, and its links and lists are complete.

A command is *run* on sample files if it takes seconds. One that takes long, or needs a network or another machine, is
only *checked* as far as the real program checks it before it starts to work. The name of each test says which.
``slow_examples.py`` runs those that take minutes, before a release.
"""

import ast
import re
import runpy
import shutil
import sys
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import nbformat
import pandas as pd
import pytest
import typer
from nbformat.v4 import new_code_cell, new_notebook

import ripplebook as rb
from ripplebook import _paths, cli
from ripplebook.communities.detection import METHODS
from ripplebook.seeding import registry
from ripplebook.studies import report as study_report
from ripplebook.workbook import checking, layout, notebooks, runner, tasks
from tests.support import manual
from tests.support.commands import command, rebuild
from tests.support.files import INPUTS
from tests.support.manual import PAGES, README, ROOT, text

RUN_ALL = runpy.run_path(str(ROOT / "run_all.py"))
#: A word that the reader is to replace, such as FILE or tcp://HOST:8786.
PLACEHOLDER = re.compile(r"\b(FILE|DIR|NAME|CLAIM|OLD|NEW|SPEC|AMOUNT|HOST|URL|ADDRESS|N)\b")
#: These take long or start another program. Only the examples in `QUICK_ENOUGH` are run.
SLOW = ("run", "check", "study", "test", "lab", "refresh", "data fetch")
QUICK_ENOUGH = ("run your_graph -p graph=edges.xlsx",)


def our_arguments(words):
    """Return what the `ripplebook` command gets from a command line, or None if it is another program's."""
    if words[0] == "ripplebook":
        return words[1:]
    if words[:2] != ["python", "run_all.py"] or words[2:] == ["docs"]:
        return None
    return words[2:] if RUN_ALL["is_command"](words[2:]) else ["run", *words[2:]]


def treatment(example):
    """Return how a command is tested, as the name that `examples` takes."""
    arguments = our_arguments(example.words)
    if arguments is None:
        return "other program"
    line = " ".join(arguments)
    if PLACEHOLDER.search(line):
        return "pattern"
    if line.startswith(SLOW) and not line.startswith(QUICK_ENOUGH):
        return "slow"
    return "run"


def examples(kind):
    """Repeat a test for each command in the manual that has this `kind` of treatment."""
    found = [each for page in PAGES for each in manual.commands(page) if treatment(each) == kind]
    return pytest.mark.parametrize("example", found, ids=str)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    """The sample files, and of the committed results those of one paper."""
    folder = tmp_path_factory.mktemp("samples")
    manual.write_samples(folder)
    shutil.copytree(ROOT / "results/paper/02_mati", folder / "results/paper/02_mati")
    rebuild(folder / "results/paper", "paper")
    return folder


@pytest.fixture
def readers_folder(samples, tmp_path, monkeypatch):
    """Work in a copy of the samples."""
    shutil.copytree(samples, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.png", "*.pdf"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run_here(arguments, monkeypatch):
    """Run the `ripplebook` command in this process, and return its exit status."""
    monkeypatch.setattr(sys, "argv", ["ripplebook", *arguments])
    with pytest.raises(SystemExit) as stop:
        cli.main()
    return stop.value.code or 0


def parse(program, arguments):
    """Return the values that a `program` made with click or typer takes from its `arguments`, or raise its error."""
    while hasattr(program, "commands") and not arguments[0].startswith("-"):
        program, arguments = program.commands[arguments[0]], arguments[1:]
    return program.make_context("example", list(arguments)).params


def parse_ours(arguments):
    return parse(typer.main.get_command(cli.app), arguments)


def parameters_in(given):
    """Return what ``-p name=value`` sets among the values `given` to a command."""
    return dict(each.split("=", 1) for each in given.get("parameter") or ())


def save_files_of(example):
    """Save the files that a command's page asks for. Every page means by study.toml the one of study.md."""
    manual.save_named_blocks(example.page)
    if "study.toml" in example.words:
        manual.save_named_blocks(ROOT / "docs/study.md")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_python_is_run_and_prints_what_the_page_shows(page, readers_folder, monkeypatch, capsys):
    monkeypatch.setattr(registry, "METHODS", dict(registry.METHODS))  # an example adds one
    manual.save_named_blocks(page)
    names = {"__name__": "__main__"}
    for block in manual.blocks(page.read_text("utf-8")):
        assert block.language, "name the block's language, or it is not tested"
        if block.language == "py":  # it needs another machine
            compile(block.code, page.name, "exec")
        if block.language == "python":
            exec(block.code, names)
            printed = capsys.readouterr().out
            if block.output is not None:
                assert printed.split() == block.output.split()


@examples("run")
def test_a_command_is_run(example, readers_folder, monkeypatch, capsys):
    manual.save_named_blocks(example.page)
    arguments = our_arguments(example.words)
    if arguments[0] == "diff":  # the run before it takes too long, so the committed one stands in for that
        shutil.copytree(arguments[1], arguments[2])
    status = run_here(arguments, monkeypatch)
    printed, complaints = capsys.readouterr()
    assert status == 0, complaints
    assert printed
    if example.output is not None:
        assert printed.split() == example.output.split()
    for option, value in pairwise(arguments):
        if option == "--out":
            assert Path(value).exists()


@examples("slow")
def test_a_slow_command_is_not_run_but_has_its_arguments_checked(example, readers_folder, monkeypatch):
    save_files_of(example)
    arguments = our_arguments(example.words)
    given = parse_ours(arguments)
    parameters = parameters_in(given)
    if "datasets" in parameters:
        assert set(parameters["datasets"].split(",")) <= set(rb.datasets.catalogue().index)

    if arguments[0] == "run":  # all but the execution of the notebooks
        monkeypatch.setattr(runner, "_run_notebook", lambda _run, name, _notebook: runner.Outcome(name, "ok"))
        assert run_here(arguments, monkeypatch) == 0
    elif arguments[0] == "check":
        for path in checking._by_notebook(given["claims"]):
            assert parameters.keys() <= notebooks.parameters(notebooks.read(path)).keys()
    elif arguments[0] == "study":  # tests/studies runs this file at a smaller size
        assert Path(arguments[1]).is_file()
    elif arguments[0] == "refresh":
        assert notebooks.find(given["names"] or [])
    elif arguments[0] == "test" and "-k" in arguments:
        wanted = arguments[arguments.index("-k") + 1]
        assert any(wanted in name for name in names_of_tests())


@examples("pattern")
def test_a_command_with_placeholders_is_not_run_but_parsed(example):
    required = [word for word in our_arguments(example.words) if not word.startswith("[")]
    assert parse_ours(["1" if word in ("N", "AMOUNT") else word for word in required])


@examples("other program")
def test_another_programs_command_is_not_run_but_what_it_names_exists(example):
    program, *arguments = example.words
    for word in example.words:
        is_our_file = re.fullmatch(r"\.ci/\w+|[\w/]+\.(py|txt|yml|toml|lock)", word)
        assert not is_our_file or (ROOT / word).is_file()
    if program.startswith(".venv/bin/"):
        assert program == ".venv/bin/pip" or shutil.which(Path(program).name, path=Path(sys.executable).parent)
    if arguments[:1] == ["benchmarks/run.py"]:
        assert set(arguments[1:]) <= benchmark_parts()
    if program == ".ci/release":
        ways = re.findall(r"(?m)^check_(\w+)\(", (ROOT / program).read_text("utf-8"))
        assert set(arguments) <= set(ways)
    if Path(program).name == "dask":
        assert parse(pytest.importorskip(f"distributed.cli.dask_{arguments[0]}").main, arguments[1:])


def benchmark_parts():
    """Return the functions that ``benchmarks/run.py`` takes from its neighbours. Importing it would need the peers."""
    neighbours = {path.stem for path in (ROOT / "benchmarks").glob("*.py")}
    imports = ast.parse((ROOT / "benchmarks/run.py").read_text("utf-8")).body
    return {part.name for each in imports if getattr(each, "module", "") in neighbours for part in each.names}


def names_of_tests():
    sources = (path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    return [name for source in sources for name in re.findall(r"(?m)^def (test_\w+)", source)]


def anchors(page):
    """Return the names by which a link can point at the headings of a `page`."""
    headings = re.findall(r"(?m)^#+ (.+)", manual.prose(page.read_text("utf-8")))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", manual.prose(page.read_text("utf-8"))):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"(?m)^\| \[[^]]+\]\(docs/([\w.-]+)\)", README.read_text("utf-8")))
    assert listed == {page.name for page in (ROOT / "docs").glob("*.md")}


def test_the_readmes_job_takes_at_most_twelve_lines(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(INPUTS / "spreadsheet.xlsx", "edges.xlsx")
    (example,) = [block.code for block in manual.blocks(README.read_text("utf-8")) if block.language == "python"]
    exec(example, {})
    assert len(example.splitlines()) <= 12
    assert {path.suffix for path in tmp_path.iterdir()} == {".xlsx", ".png", ".tex", ".gexf"}


def test_the_pages_list_all_methods_notebooks_datasets_and_benchmarks():
    wanted = {
        "methods.md": [*rb.methods().index, *METHODS, *rb.tension.METHODS],
        "running.md": [path.stem for path in notebooks.find([])],
        "data.md": rb.datasets.catalogue().index,
        "performance.md": benchmark_parts(),
    }
    assert [name for page, names in wanted.items() for name in names if f"`{name}`" not in text(page)] == []
    assert [name for name in rb.social.__all__ if name not in text("social.md")] == []


def test_each_second_route_names_a_claim_and_a_test():
    claims = set(pd.read_csv(ROOT / "results/paper/claims.csv")["id"])
    assert set(re.findall(r"\b[A-Z][A-Z\d]+-\d+\b", text("findings.md"))) <= claims
    tests = names_of_tests()
    named = re.findall(r"`(test_\w+)`", text("findings.md"))
    assert named
    assert [start for start in named if not any(test.startswith(start) for test in tests)] == []


def test_the_format_versions_are_those_of_the_code():
    written = re.findall(r"(?m)^\|[^|]+\| (\d)", text("results.md").partition("## Format versions")[2])
    network = rb.social.analyse(rb.read_tweets(INPUTS / "tweets_v1.jsonl")).network()
    records = layout.RECORD_FORMAT
    in_code = [layout.MANIFEST_FORMAT, records, records, tasks.FORMAT, network["format"], study_report.FORMAT]
    assert list(map(int, written)) == in_code


def test_the_example_of_a_paper_runs_as_a_notebook(tmp_path):
    parameters, body = manual.blocks(text("architecture.md").partition("## Adding a paper")[2])
    cells = [new_code_cell(parameters.code, metadata={"tags": ["parameters"]}), new_code_cell(body.code)]
    nbformat.write(new_notebook(cells=cells), tmp_path / "example.ipynb")
    done = command(tmp_path, "run", "example.ipynb")
    assert done.returncode == 0, done.stderr
    claims = pd.read_csv(tmp_path / "results/quick/claims.csv")
    assert claims[["id", "verdict"]].to_numpy().tolist() == [["EX-1", "holds"]]


@pytest.mark.parametrize("path", sorted(_paths.NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_use_public_names_only(path):
    code = "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code")
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("ripplebook"):
            assert node.module.removeprefix("ripplebook.") in [*rb.__all__, "workbook"]
            assert {each.name for each in node.names} <= set(import_module(node.module).__all__)
        if isinstance(node, ast.Attribute):
            assert not re.match("_[a-z]", node.attr)
