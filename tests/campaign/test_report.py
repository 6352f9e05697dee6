import pandas as pd
import pytest
from bs4 import BeautifulSoup

import ripplebook as rb
from ripplebook.campaign import Report
from tests.reference.campaign import all_plans, chances_by, steps_apart
from tests.support import browser
from tests.support.graphs import BOTH, random_model
from tests.support.models import KARATE

COST = dict(enumerate([1, 2, 1.5, 1, 0.5, 1, 3, 0.7]))
LIMITS = {"spend": 3.2, "cost": COST, "value": dict(enumerate([1, 0, 2, 1, 3, 1, 1, 2])), "active": [6], "deadline": 2}


@BOTH
@pytest.mark.parametrize("number", range(3))
def test_each_seeds_part_and_replacement_agree_with_all_worlds(Model, number):
    model = random_model(Model, number, n=8, m=10, most=0.7)
    plan = rb.plan(model, include=[3], **LIMITS)
    exact = all_plans(model, **LIMITS)
    whole = exact[tuple(sorted(plan.seeds))]
    for seed, row in Report(plan).contacts.iterrows():
        others = set(plan.seeds) - {seed}
        replaced = exact[tuple(sorted(others | set(row.replacement)))]  # so it keeps the limits
        best = max(value for seeds, value in exact.items() if others <= set(seeds) and seed not in seeds)
        assert row.alone == pytest.approx(exact[seed,], abs=0.05)
        assert row.adds == pytest.approx(whole - exact[tuple(sorted(others))], abs=4 * row.adds_stderr + 1e-6)
        assert row.loss == pytest.approx(whole - replaced, abs=4 * row.loss_stderr + 1e-6)
        assert replaced >= 0.95 * best and seed not in row.replacement
        assert row.included == (seed == 3)


@BOTH
def test_other_money_probabilities_and_groups_agree_with_all_worlds(Model):
    model = random_model(Model, 4, n=8, m=10, most=0.7)
    plan = rb.plan(model, include=[3], **LIMITS)
    report = Report(plan, pd.DataFrame({"Village": ["north"] * 3 + ["south"] * 4}), "village")

    assert report.money.index.tolist() == pytest.approx([1.6, 2.4, 3.2, 4.8, 6.4])  # a quarter does not pay for 3
    for spend, row in report.money.iterrows():
        best = max(all_plans(model, include=[3], **LIMITS | {"spend": spend}).values())
        assert 0.95 * best <= row.value <= 1.01 * best and row.ceiling >= best - 1e-6

    for name, factor in {"halved": 0.5, "doubled": 2}.items():
        arcs = model.to_pandas()
        scaled = factor * arcs.probability
        limit = scaled.groupby(arcs.target).transform("sum") if Model is rb.LT else scaled
        exact = all_plans(Model(model.graph, (scaled / limit.clip(lower=1)).to_numpy()), include=[3], **LIMITS)
        row = report.probabilities.loc[name]
        assert row.value == pytest.approx(exact[tuple(sorted(plan.seeds))], abs=5 * row.stderr + 1e-6)
        assert row.replanned == pytest.approx(max(exact.values()), rel=0.04)

    chances = chances_by(*steps_apart(model), [*plan.seeds, 6], 2)
    shares = {"north": chances[:3].mean(), "south": chances[3:7].mean(), "(not given)": chances[7]}
    assert report.left_out.set_index("group").share.to_dict() == pytest.approx(shares, abs=0.02)
    assert report.left_out.contacted.sum() == len(plan.seeds)


def test_the_best_connected_skip_whom_they_cannot_afford_or_ask():
    cost = dict.fromkeys(KARATE.labels, 1) | {0: 9, 32: 2}
    model = rb.IC(KARATE, "wc")
    rival = Report(rb.plan(model, spend=4, cost=cost, exclude=[33], include=[11])).rivals.iloc[1]
    assert (rival.people, rival.cost) == (3, 4)
    assert rival.value == pytest.approx(rb.spread(model, [11, 32, 2]).mean, rel=0.02)


def test_weights_that_sum_to_one_cannot_double_under_lt():
    table = Report(rb.plan(rb.LT(KARATE, "wc"), k=2)).probabilities
    assert table.factor.tolist() == pytest.approx([0.5, 1, 1]) and table.people_kept["doubled"] == 2


def test_bad_input(tmp_path):
    plan = rb.plan(rb.IC(KARATE, 0.1), k=1)
    with pytest.raises(rb.InputError, match="did you mean 'village'"):
        Report(plan, pd.DataFrame({"village": [1]}), "vilage")
    with pytest.raises(rb.InputError, match=r"index \(x, y\) has no name of the network"):
        Report(plan, pd.DataFrame({"village": [1, 2]}, ["x", "y"]), "village")
    with pytest.raises(rb.InputError, match="no table of people"):
        Report(plan, by="village")
    with pytest.raises(rb.InputError, match=r"\.html"):
        Report(plan).save(tmp_path / "plan.docx")


@pytest.mark.parametrize("limits", [{"k": 0}, {"spend": 0}, {"k": 99}, {"k": 1, "value": {"a": 0}, "include": ["a"]}])
def test_extreme_plans_have_a_page_and_a_workbook(tmp_path, limits):
    report = Report(rb.plan(rb.IC(rb.Graph.from_edges([("a", "b")]), 0.5), **limits))
    report.save(tmp_path / "plan.html")
    report.save(tmp_path / "plan.xlsx")
    words = BeautifulSoup((tmp_path / "plan.html").read_text("utf-8"), "html.parser").body.get_text().split()
    assert "assumes" in words and not {"nan", "nan%", "inf", "None"} & set(words)
    assert len(pd.read_excel(tmp_path / "plan.xlsx")) == len(report.contacts)


def test_the_page_measures_what_the_active_reach_apart_from_the_luck_of_the_plan(tmp_path):
    model = rb.IC(rb.Graph.from_edges([("hub", fan) for fan in range(40)]), 0.5)
    plan = rb.plan(model, k=1, cost={"hub": 1, "loner": 1}, active=["loner"])
    Report(plan).save(tmp_path / "plan.html")
    assert "on top of the 1 whom" in (tmp_path / "plan.html").read_text("utf-8")


@pytest.mark.skipif(not browser.PROGRAM, reason="needs chromium on the PATH")
def test_the_page_stands_alone_keeps_names_as_text_and_fits_a_phone_and_paper(tmp_path):
    names = ["<script>alert(1)</script>", "R&D \"x\" 'y'", "{{ 7*7 }}", "w" * 90, "=1+1"]
    graph = rb.Graph.from_edges([(name, f"friend {i} of {j}") for j, name in enumerate(names) for i in range(3)])
    people = pd.DataFrame({"cost": 1_234_567.89, "<i>team</i>": ["<b>" + "g" * 60, "b", "b", "c", "c"]}, names)
    plan = rb.plan(rb.IC(graph, 0.5), spend=5e6, cost=people["cost"], include=names[:4])
    Report(plan, people, "<i>team</i>", notes=["<u>made up</u>"]).save(tmp_path / "plan.html")
    with browser.opened(tmp_path / "profile") as tab:
        tab.open(tmp_path / "plan.html")
        text = tab.evaluate("document.body.innerText")
        assert all(words in text for words in [*names[:4], "<i>team</i>", "<u>made up</u>"])
        assert tab.evaluate("document.querySelectorAll('script, i, u, link, code').length") == 0
        assert tab.evaluate("document.images[0].naturalWidth") > 0 and tab.outside == []
        assert tab.evaluate("[...document.links].every(link => document.querySelector(link.hash))")
        for width, media in [(360, "screen"), (690, "print")]:
            tab.resize(width, media=media)
            assert tab.evaluate("document.documentElement.scrollWidth") <= width
