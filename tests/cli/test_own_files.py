"""A user's own graph and method: the commands that answer, and the report."""

import csv
import json
import shutil
import subprocess
import threading
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import ripplebook as rb
from ripplebook import _paths
from ripplebook.diffusion.proof import rounds
from tests.support.awkward import AWKWARD
from tests.support.files import INPUTS


def test_seeds_needs_no_other_option_and_agrees_with_the_library(run):
    found = run("seeds", "g.csv", "-k", 3, "--json")
    model = rb.IC(AWKWARD, "wc")
    assert (found["seeds"], found["spread"]) == (rb.select(model, 3).seeds, rb.spread(model, found["seeds"]).mean)
    assert (found["model"], found["rule"], found["rng"]) == ("IC", "1/in-degree", 0)
    assert found["certified"] == rb.certify(model, found["seeds"]).ratio
    text = run("seeds", "g.csv", "-k", 3)
    assert all(
        words in text for words in ["IC with 1/in-degree, rng 0", "weights are not used", "95% interval", "Certified"]
    )


def test_seeds_solves_the_ceiling_once(run, monkeypatch):
    solved = []
    solve = rounds._for_any_seeds
    monkeypatch.setattr(
        rounds, "_for_any_seeds", lambda surveyor, *rest: solved.append(surveyor) or solve(surveyor, *rest)
    )
    for method in ("imm", "certified"):
        solved.clear()
        found = run("seeds", "g.csv", "-k", 3, "-m", method, "--json", "--out", f"{method}.csv")
        assert sum(surveyor.model.graph.n_arcs == AWKWARD.n_arcs for surveyor in solved) == 1
        assert pd.read_csv(f"{method}.csv")["ceiling"].iloc[-1] == pytest.approx(found["ceiling"])
    assert found["certified"] == rb.select(rb.IC(AWKWARD, "wc"), 3, "certified").certificate.ratio


def test_seeds_goes_on_with_certified_where_imm_would_not_fit(run, monkeypatch):
    nx.write_edgelist(nx.barabasi_albert_graph(3000, 4, seed=0), "dense.txt", data=False)
    monkeypatch.setenv("RIPPLEBOOK_MEMORY", "0.03")
    text = run("seeds", "dense.txt", "--undirected", "-p", 0.2, "--runs", 200)
    assert "imm would not fit in memory" in text and "Method: certified" in text and "Certified: at least 9" in text


def test_one_command_makes_a_plot_a_table_and_a_gephi_file(run):
    outs = [f"--out=out/t.{suffix}" for suffix in ("png", "pdf", "tex", "csv", "gexf", "json")]
    run("seeds", "g.csv", "-k", 10, "-p", "weight", *outs)
    assert Path("out/t.png").read_bytes()[1:4] == b"PNG" and Path("out/t.pdf").read_bytes()[:4] == b"%PDF"
    seeds = json.loads(Path("out/t.json").read_text("utf-8"))["seeds"]
    assert nx.read_gexf("out/t.gexf").nodes[seeds[2]]["rank by imm"] == 3
    cells = [cell for row in csv.reader(Path("out/t.csv").read_text("utf-8-sig").splitlines()) for cell in row]
    assert "'=1+1" in cells and not any(cell.startswith(("=", "@")) for cell in cells)
    latex = Path("out/t.tex").read_text("utf-8")
    assert r"Zoë \& Co\_1" in latex and r"$\pm$" in latex
    if not shutil.which("pdflatex"):
        pytest.skip("the rest needs pdflatex")
    Path("all.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{out/t}\end{document}"
    )
    done = subprocess.run(["pdflatex", "-halt-on-error", "all.tex"], capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout


def test_the_other_commands(run):
    about = run("info", INPUTS / "self_loops.txt", "--undirected", "--json")
    assert (about["nodes"], about["directed"], about["self_loops"] > 0) == (4, False, True)
    spread = run("spread", "g.csv", 'a"b,c', "-s", "007,$a$", "--model", "lt", "-p", "0.5", "--rng", 4, "--json")
    assert spread["spread"] == rb.spread(rb.LT(AWKWARD, 0.5), ['a"b,c', "007", "$a$"], rng=4).mean
    spheres = run("spheres", "g.csv", "--node", "007", "--json", "--out", "s.png")
    assert spheres["rows"][0]["members"] == ["007", 'a"b,c']
    football = _paths.DATA / "embedded" / "football"
    found = run("communities", f"{football}.txt.gz", "--truth", f"{football}-conferences.txt.gz", "--json")
    assert found["scores"]["nmi"] > 0.85 and len(found["rows"]) == 115
    tweets = run("tweets", INPUTS / "tweets_v1.jsonl", "--by", "pagerank", "--json", "--out", "t.graphml")
    assert (tweets["nodes"], len(tweets["links"]), tweets["rows"][0]["user"]) == (6, 7, "demo_alder")
    people = ["team", INPUTS / "header.csv", "--profiles", INPUTS / "node_profiles.csv", "--json"]
    assert run(*people, "--seeds", "ash,elm")["team"] == ["ash", "bay", "elm"]
    Path("skills.csv").write_text('name,skills\nash,sql\ndill,"web; art"\nelm,web\n')
    assert run(*people, "--skills", "skills.csv", "--require", "sql,web")["team"] == ["ash", "dill"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("seeds g.csv -k 99", "choose k <= 10"),
        ("seeds g.csv -m mati -o thetta=1", "did you mean 'theta'"),
        ("seeds g.csv -m nowhere.py:f", "cannot be opened"),
        ("seeds g.csv --out g.csv", "an input"),
        ("seeds g.csv --out t.docx", "extension"),
        ("spread g.csv", "no seeds"),
        ("spread g.csv 008", "did you mean '007'"),
        ("info g.csv --weight wieght", "did you mean 'weight'"),
        ("team g.csv --profiles g.csv", "either --seeds"),
        ("info", "Missing argument"),
    ],
)
def test_bad_input_is_one_line(run, arguments, message):
    assert message in run(*arguments.split(), status=2).splitlines()[-1]


def test_a_method_that_fails_hangs_or_returns_bad_seeds_gets_its_row(run):
    methods = [f"-mmine.py:{name}" for name in ("raises", "exits", "short", "hangs", "absent", "good")]
    found = run("seeds", "g.csv", "-k", 2, *methods, "--budget", 2, "--json", status=1)
    expected = ["ZeroDivisionError", "SystemExit", "1 distinct", "timed out", "unknown function", "ok"]
    assert [words in row["status"] for words, row in zip(expected, found["rows"], strict=True)] == [True] * 6
    assert found["seeds"] == AWKWARD.labels[-2:].tolist()
    for thread in threading.enumerate():
        if thread.name == "ripplebook":
            thread.join(5)
            assert not thread.is_alive()


def test_the_report_on_a_users_graph_and_method(run):
    run("run", "your_graph", "-p", "graph=g.csv", "-p", "method=mine.py:good", "-p", "runs=100", "--out", "mine")
    folder = Path("mine/10_your_graph")
    page = (folder / "index.html").read_text("utf-8")
    assert "&lt;b&gt;x&lt;/b&gt;" in page and "<b>x</b>" not in page
    assert pd.read_csv(folder / "tables/methods.csv").set_index("method")["status"]["your good"] == "ok"
    assert rb.read_graph(folder / "exports/graph.gexf")._fingerprint == AWKWARD._fingerprint


def test_seeds_from_another_program_are_scored_and_never_overwritten(run):
    Path("ties.csv").write_text("source,target\nann,bob\nbob,cy\n")
    Path("theirs.csv").write_text("seed\nbob\n")
    start = "seeds", "ties.csv", "-k", 1, "-p", 1, "--method", "theirs.csv"
    answer = run(*start, "--json")
    assert (answer["seeds"], answer["spread"]) == (["bob"], 2)
    assert "an input" in run(*start, "--out", "theirs.csv", status=2)
