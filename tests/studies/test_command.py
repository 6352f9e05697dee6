"""``ripplebook study``, and the spec that the manual shows."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import ripplebook as rb
from ripplebook import _paths
from ripplebook.cli import main
from tests.support.commands import until

PAGE = (_paths.CHECKOUT / "docs/study.md").read_text("utf-8")
SPEC, OTHER_FORMS = re.findall(r"(?s)```toml\n(.*?)```", PAGE)
(MINE,) = re.findall(r"(?s)```python\n(# mine\.py\n.*?)```", PAGE)
SMALL = 'graphs = ["karate"]\nmodels = ["IC"]\nk = 2\nruns = 20\nceiling = false\n'


@pytest.fixture
def ripplebook(monkeypatch, capsys):
    """Run the command in this process, and return its exit status and all that it printed."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ripplebook", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, "".join(capsys.readouterr())

    return run


def test_the_manuals_spec_is_short_and_runs_at_a_smaller_size(ripplebook):
    spec = tomllib.loads(SPEC)
    assert [len(spec["graphs"]), len(spec["models"]), len(spec["methods"]), spec["repeats"]] == [4, 3, 10, 5]
    assert len(SPEC.splitlines()) <= 25
    small = f"ceiling = false\n{SPEC}"
    for key, value in {"graphs": '["karate", "dolphins"]', "k": "[1, 2]", "repeats": 2, "runs": 50}.items():
        small, count = re.subn(rf"(?m)^{key} = .*", f"{key} = {value}", small)
        assert count == 1
    Path("paper").mkdir()
    Path("paper/study.toml").write_text(small, "utf-8-sig")  # as Notepad may save it
    Path("paper/mine.py").write_text(MINE)
    status, said = ripplebook("study", "paper/study.toml", "--out", "results")
    assert status == 0, said
    runs = pd.read_csv("results/results.csv")
    assert len(runs) == 2 * 3 * 10 * 2 * 2
    assert set(runs["status"]) == {"ok", "unsuitable"}
    named = re.findall(r"`((?:tables|figures)/[\w.-]+)`", PAGE.replace("k50", "k2"))
    assert [file for file in named if not Path("results", file).exists()] == ["figures/share.pdf"]  # needs the ceiling


def test_the_manuals_other_forms_run(ripplebook):
    for folder in ("data", "seeds"):
        Path(folder).mkdir()
    Path("data/friends.csv").write_text("source,target\n" + "".join(f"{n},{n // 2}\n" for n in range(1, 20)))
    for graph in ("karate", "friends"):
        Path(f"seeds/{graph}.txt").write_text("\n".join(map(str, range(10))))
    Path("mine.py").write_text(MINE)
    Path("s.toml").write_text(f"runs = 20\nrepeats = 1\nceiling = false\n{OTHER_FORMS}")
    status, said = ripplebook("study", "s.toml")
    assert status == 0, said
    assert set(pd.read_csv("s-results/results.csv")["status"]) == {"ok"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SMALL + 'methods = ["degree"]\nrepeat = 3', r"unknown key 'repeat' \(did you mean 'repeats'"),
        (SMALL, "the key methods is missing"),
        (SMALL + '[methods]\ndegree = "degree"\nrepeats = 3', "methods.repeats: .* move it above"),
        (SMALL + "methods = [“degree”]", r"not TOML .*line 6"),
        (SMALL + 'methods = ["degree"]\nformat = 2', "format is 2"),
        (SMALL + 'methods = ["degree"]\ntitle = 3', "title is of type int"),
        (SMALL + "[methods]\nimm = { epsilom = 0.3 }", "methods.imm: unknown imm option 'epsilom'"),
    ],
)
def test_a_mistake_in_the_spec_is_one_line_and_leaves_nothing(ripplebook, task_cache, text, message):
    Path("s.toml").write_text(text, "utf-8")
    status, said = ripplebook("study", "s.toml", "--out", "out")
    assert status == 2
    assert re.fullmatch(rf"ripplebook: s\.toml: .*{message}.*\n", said)
    assert not Path("out").exists()
    assert not task_cache.exists()


def test_a_strangers_folder_is_refused_before_any_run(ripplebook, task_cache):
    Path("s.toml").write_text(SMALL + 'methods = ["degree"]')
    Path("index.html").write_text("mine")
    assert ripplebook("study", "s.toml", "--out", ".")[0] == 2
    assert not task_cache.exists()


METHODS = """
import os, time

def logged(model, k, rng):
    with open("log", "a") as log:
        log.write(".")
    return rng.permutation(model.graph.labels)[:k]

def waits(model, k, rng):
    if not os.path.exists("go on"):
        os.makedirs(f"waiting/{os.getpid()}")
        time.sleep(600)
    return model.graph.labels[:k]

def dies(model, k, rng):
    os._exit(1)
"""


def test_jobs_give_the_local_numbers_and_resume_after_a_kill(ripplebook):
    Path("mine.py").write_text(METHODS)
    Path("s.toml").write_text(SMALL + 'repeats = 2\nmethods = ["mine.py:logged", "mine.py:waits"]')
    arguments = ["study", "s.toml", "--out", "out", "--jobs", "2"]
    with subprocess.Popen([sys.executable, "-m", "ripplebook", *arguments]) as first:
        try:
            until(lambda: len(list(Path().glob("waiting/*"))) == 2)
        finally:
            first.kill()
    Path("go on").touch()
    status, said = ripplebook(*arguments)
    assert status == 0, said
    assert Path("log").read_text() == ".."
    local = rb.study(["karate"], ["IC"], ["mine.py:logged", "mine.py:waits"], 2, 2, runs=20, ceiling=False)
    assert pd.read_csv("out/results.csv")["spread"].tolist() == pytest.approx(local.table["spread"].tolist(), rel=1e-12)


def test_a_method_that_ends_its_process_has_failed_and_the_rest_go_on(ripplebook):
    Path("mine.py").write_text(METHODS)
    Path("s.toml").write_text(SMALL + 'repeats = 1\nmethods = ["mine.py:dies", "degree"]')
    status, said = ripplebook("study", "s.toml", "--jobs", "2")
    assert status == 1, said
    assert pd.read_csv("s-results/results.csv")["status"].str[:6].tolist() == ["failed", "ok"]
