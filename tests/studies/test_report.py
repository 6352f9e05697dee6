"""A study's tables, figures and folder."""

import html
import json
import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import ripplebook as rb
from ripplebook.io.export import render
from ripplebook.io.export.render import Marked
from ripplebook.plot import studies
from ripplebook.workbook import layout, publishing

AWKWARD = ['R&D_1 "it\'s"', "$5 to $9", "<script>#%{\\x}", "=1+1"]


@pytest.fixture(scope="module")
def awkward():
    graphs = dict(zip(AWKWARD, ["karate", "dolphins"], strict=False))
    methods = dict(zip(AWKWARD, ["degree", "degree", "random", "k-shell"], strict=True))
    return rb.study(graphs, {"../$I_C$ & <b>": "IC"}, methods, [1, 3], 2, runs=50, kendall=20)


@pytest.fixture(scope="module")
def saved(awkward, tmp_path_factory):
    return awkward.save(tmp_path_factory.mktemp("saved"), "<i>Title</i> & co").parent


def plain(k=2):
    return rb.study(["karate"], ["IC"], ["degree"], k, 1, runs=20, ceiling=False)


def test_names_stay_text_in_the_page_and_its_links_lead_somewhere(saved):
    page = (saved / "index.html").read_text("utf-8")
    assert not re.search("<script|<i>|<b>[^<]*</th>", page)
    text = html.unescape(re.sub("<[^>]*>", "", page))
    assert all(name in text for name in [*AWKWARD, "<i>Title</i> & co"])
    links = set(re.findall(r'(?:href|src)="(?!#|data:)([^"]+)"', page))
    record = json.loads((saved / "study.json").read_text("utf-8"))
    assert links | {"index.html"} >= set(record["files"])
    assert layout.files_in(saved) - {".lock"} == links | {"index.html"}
    assert record["format"] == 1


def test_the_saved_numbers_are_the_studys_and_no_name_is_a_formula(awkward, saved):
    runs = pd.read_csv(saved / "results.csv")
    assert runs["spread"].tolist() == pytest.approx(awkward.table["spread"].tolist(), rel=1e-12)
    assert set(runs["method"]) == {*AWKWARD[:3], "'=1+1"}


def test_names_stay_text_in_the_figures(awkward):
    for figure in (studies.spread(awkward), studies.critical_difference(awkward)):
        texts = [each.get_text() for each in figure.findobj(lambda each: hasattr(each, "get_text"))]
        assert not any(re.search(r"(?<!\\)\$", text) for text in texts)
        assert all(any(name in text.replace(r"\$", "$") for text in texts) for name in AWKWARD)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_table_compiles_with_booktabs_alone_and_fits_the_page(saved):
    wide = pd.DataFrame({f"graph {n}": [Marked("12,345.6 ± 123.4", n % 2 == 0, n % 2 == 1)] * 3 for n in range(9)})
    tables = [path.read_text("utf-8") for path in saved.glob("tables/*.tex")]
    tables.append(render.as_latex(wide.set_axis(pd.Index(AWKWARD[:3], name="method")), 2, "Wide."))
    body = "\\clearpage\n".join(tables)
    Path("a.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}", "utf-8"
    )
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "a.tex"], capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    assert "[U+" not in body
    assert [tables[-1].count(f"graph {n}") for n in range(9)] == [1] * 9


def test_the_best_is_bold_and_those_tied_with_it_have_a_dagger():
    table = pd.DataFrame({"g": [Marked("3.0", is_best=True), Marked("2.9", is_tied=True), Marked("1.0"), "failed"]})
    assert render.as_text(table, 2).splitlines() == ["     g", "  3.0*", "  2.9†", "  1.0", "failed"]
    assert re.findall("<td>(.*?)</td>", render.as_html(table, 2)) == ["<b>3.0</b>", "2.9†", "1.0", "failed"]
    assert "\\textbf{3.0} \\\\\n2.9\\rlap{$^\\dagger$} \\\\\n1.0 \\\\" in render.as_latex(table, 2, "")


def test_the_marks_are_those_of_the_summary(awkward):
    rows = awkward.summary[(awkward.summary["k"] == 3) & (awkward.summary["graph"] == AWKWARD[0])]
    cells = awkward.printed()[AWKWARD[0]]
    assert [(cell.is_best, cell.is_tied) for cell in cells] == list(zip(rows["best"], rows["tied"], strict=True))
    assert rows["best"].tolist() == [True, True, False, False]
    assert float(cells.iloc[0].text.split()[0]) == pytest.approx(rows["spread"].max(), abs=0.005)


def test_a_bar_joins_each_longest_run_of_close_ranks():
    ranks = pd.Series([1, 1.5, 2.2, 2.3, 4, 6, 6])
    assert studies._groups(ranks, 1) == [(1, 1.5), (1.5, 2.3), (6, 6)]
    assert studies._groups(ranks, 9) == [(1, 6)]


@pytest.mark.parametrize("methods", [["ldag"], [lambda model, k, rng: 1 / 0, "ldag"]])
def test_a_study_without_any_result_still_has_its_report(methods):
    found = rb.study(["karate", "dolphins"], ["IC"], methods, 2, 1, ceiling=False, kendall=True)
    assert "ldag is not for IC" in found.save("out").read_text("utf-8")
    assert not found.tests["differ"].any()


def test_saving_again_removes_only_what_we_wrote():
    plain(2).save("out")
    for name in ("notes.txt", "tables/mine.tex"):
        Path("out", name).write_text("mine")
    record = json.loads(Path("out/study.json").read_text("utf-8"))
    Path("outside").write_text("mine")
    Path("out/study.json").write_text(json.dumps(record | {"files": [*record["files"], "../outside"]}))
    plain(3).save("out")
    assert {path.name for path in Path("out/tables").glob("spread*.tex")} == {"spread-ic-k3.tex"}
    assert [Path(name).read_text() for name in ("out/notes.txt", "out/tables/mine.tex", "outside")] == ["mine"] * 3


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("index.html", "mine", "is not from a study"),
        ("tables/ranks.tex", "mine", "is not from a study"),
        ("study.json", '{"mine": 1}', "damaged or not ripplebook's"),
        ("study.json", '{"format": 2}', "has format 2"),
    ],
)
def test_a_file_of_somebody_else_is_never_replaced(file, text, message):
    Path("out", file).parent.mkdir(parents=True)
    Path("out", file).write_text(text)
    with pytest.raises(rb.InputError, match=message):
        plain().save("out")
    assert layout.files_in(Path("out")) - {".lock"} == {file}
    assert Path("out", file).read_text() == text


def test_a_study_does_not_replace_its_own_input():
    plain().save("out")
    with pytest.raises(rb.InputError, match=r"seeds\.csv is an input"):
        rb.study(["karate"], ["IC"], ["out/seeds.csv"], 2, 1, runs=20, ceiling=False).save("out")


def test_a_failed_write_leaves_the_earlier_study_whole(monkeypatch):
    plain(2).save("out")
    before = {file: Path("out", file).read_bytes() for file in layout.files_in(Path("out"))}
    rename = publishing._rename_all_or_none
    monkeypatch.setattr(publishing, "_rename_all_or_none", lambda moves: rename([*moves, (Path("no"), Path("where"))]))
    with pytest.raises(FileNotFoundError):
        plain(3).save("out")
    assert {file: Path("out", file).read_bytes() for file in layout.files_in(Path("out"))} == before
