"""Another platform is imitated by changing Infomap's seed alone. `diff` and nbval excuse that, and nothing else."""

import json

import infomap
import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from ripplebook import InputError
from ripplebook.workbook import layout, notebooks, provenance
from ripplebook.workbook.diff import compare
from tests.support.other_platforms import disagreements
from tests.support.results import save_notebook


def test_the_fingerprint_changes_with_infomaps_draws(monkeypatch):
    run = infomap.run
    fingerprints = {provenance.infomap_draws(), provenance.infomap_draws.__wrapped__()}
    assert len(fingerprints) == 1
    for other in range(1, 10):
        monkeypatch.setattr(infomap, "run", lambda graph, seed, other=other, **rest: run(graph, seed=other, **rest))
        fingerprints.add(provenance.infomap_draws.__wrapped__())
    assert len(fingerprints) == 10


def test_a_record_names_what_the_tagged_cells_showed():
    def cell(tags, stem):
        saved = {"ripplebook": {"files": [f"{stem}.csv", f"{stem}.tex"]}}
        return new_code_cell(metadata={"tags": tags}) | {"outputs": [{"metadata": saved}]}

    notebook = new_notebook()
    notebook.cells.append(nbformat.from_dict(cell(["COM-2"], "tables/plain")))
    assert notebooks.on_infomap(notebook) is None
    notebook.cells.append(nbformat.from_dict(cell(["COM-1", "infomap-seed"], "tables/scores")))
    expected = {"draws": provenance.infomap_draws(), "files": ["tables/scores.csv"], "claims": ["COM-1"]}
    assert notebooks.on_infomap(notebook) == expected


def results(out, draws, infomap=0.8, louvain=0.7, lead=3.0, best=0.9, nodes=34, unmarked=3.0):
    def experiment(book):
        book.table("scores", pd.DataFrame({"method": ["infomap", "louvain"], "nmi": [infomap, louvain]}), "Scores.")
        book.table("sizes", pd.DataFrame({"nodes": [nodes]}), "Sizes.")
        claim = book.claim("COM-1", "Infomap leads.", "Above 0.")
        claim.case("lead", lead, 1.0, above=0)
        claim.case("best run", best, above=0.5)
        other = book.claim("COM-2", "Louvain leads.", "Above 0.")
        other.case("lead", unmarked, 1.0, above=0)
        book.verdicts(claim, other)

    path = save_notebook(out, "com", experiment) / "com" / layout.RECORD
    marks = draws and {"draws": draws, "files": ["tables/scores.csv"], "claims": ["COM-1"]}
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {"infomap": marks}))
    return out


@pytest.mark.parametrize(
    ("change", "is_excused"),
    [({"infomap": 0.81}, True), ({"best": 0.89}, True), ({"lead": 1.5}, True),
     ({"louvain": 0.71}, False), ({"nodes": 35}, False), ({"lead": 9.0}, False), ({"best": 0.4}, False),
     ({"unmarked": 1.5}, False)],
    ids=str,
)  # fmt: skip
def test_diff_excuses_only_what_other_draws_explain(tmp_path, change, is_excused):
    old = results(tmp_path / "old", "linux")
    assert compare(old, results(tmp_path / "elsewhere", "macos", **change)).agrees == is_excused
    assert not compare(old, results(tmp_path / "here", "linux", **change)).agrees


def test_an_earlier_record_may_have_any_draws(tmp_path):
    assert compare(results(tmp_path / "old", None), results(tmp_path / "new", "macos", infomap=0.81)).agrees


def test_damaged_marks_are_refused(tmp_path):
    with pytest.raises(InputError, match="damaged"):
        compare(results(tmp_path / "old", 7), results(tmp_path / "new", "macos"))


def shown(grade="reproduced", lead="+3.1", infomap="0.80  12", louvain="0.70  6"):
    claim = f"COM-1: {grade}. Infomap leads.\nIts lead is {lead}."
    return [
        {"data": {"text/plain": f"method  nmi  groups\ninfomap  {infomap}\nlouvain  {louvain}"}},
        {"data": {"text/plain": claim}, "metadata": {"ripplebook": {"claim": "COM-1"}}},
    ]


@pytest.mark.parametrize(
    ("change", "is_excused"),
    [({"lead": "+2.9"}, True), ({"infomap": "0.82   9"}, True), ({"infomap": "0.70  12"}, False),
     ({"infomap": "0.80"}, False), ({"louvain": "0.71  6"}, False), ({"grade": "not reproduced"}, False)],
    ids=str,
)  # fmt: skip
def test_nbval_excuses_only_what_other_draws_explain(change, is_excused):
    assert (disagreements(shown(**change), shown()) == []) == is_excused
