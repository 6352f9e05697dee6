import math
import random
from contextlib import suppress

import openpyxl
import pandas as pd
import pytest

import ripplebook as rb


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "people.csv").write_text(text, "utf-8")
        return rb.read_people(tmp_path / "people.csv", **options)

    return read


def test_a_list_as_a_planner_keeps_it(read):
    people = read(
        "Spring campaign;;;;;;;;\nName:;Outreach;;;;;;;\n\n"
        "Village;Full name;Fee (EUR);Worth;Do not contact?;Must ask;On board;Rooms;Phone\n"
        "Aa;Zoë;1.200,50;2;;x;no;3;0171\nAa;Bob;free;;Yes;;no;;0172\nAa Total;;1.200,50;;;;;;\n"
        "Bb;Cy;;0,5;n;;✓;2;\n;Total;1.200,50;;;;;;\nSource: our own survey;;;;;;;;\n"
    )
    expected = {
        "cost": [1200.5, 0, math.nan],
        "value": [2, math.nan, 0.5],
        "exclude": [False, True, False],
        "include": [True, False, False],
        "active": [False, False, True],
        "Village": ["Aa", "Aa", "Bb"],
        "Rooms": pd.array([3, None, 2], "Int64"),
        "Phone": ["0171", "0172", None],
    }
    pd.testing.assert_frame_equal(people, pd.DataFrame(expected, pd.Index(["Zoë", "Bob", "Cy"], object, name="node")))
    assert people.attrs["currency"] == "EUR"
    assert people.attrs["columns"]["name"] == "Full name"
    notes = " ".join(people.attrs["notes"])
    assert all(word in notes for word in ("'Worth'", "'On board'", "line 7", "line 9", "line 10"))


@pytest.mark.parametrize("names", [["007", "7"], ["12.0", "13.0"], [str(2**64), "1"], ["NA", "'=x"]])
def test_labels_are_typed_as_in_a_graph(read, tmp_path, names):
    (tmp_path / "edges.csv").write_text(f"source,target\n{names[0]},{names[1]}\n")
    people = read(f"id,cost\n{names[0]},1\n{names[1]},2\n")
    assert set(people.index) == set(rb.read_graph(tmp_path / "edges.csv").labels)


@pytest.mark.parametrize(
    ("heading", "cells", "option", "excluded"),
    [
        ("Can be asked", ["yes", "no", ""], None, [False, True, False]),
        ("Available", ["x", "", "x"], None, [False, True, False]),
        ("Available", ["", "", ""], None, [False, False, False]),
        ("Available", ["1", "0", "1"], "available", [False, True, False]),
        ("Not available", ["1", "0", ""], "not available", [True, False, False]),
        ("Friendly", ["TRUE", "FALSE", "TRUE"], "not friendly", [False, True, False]),
    ],
)
def test_a_column_may_say_the_opposite(read, heading, cells, option, excluded):
    rows = "".join(f"{name},1,{cell}\n" for name, cell in zip("abc", cells, strict=True))
    assert read(f"name,cost,{heading}\n{rows}", exclude=option)["exclude"].tolist() == excluded


def test_false_friends(read):
    text = "name,cost centre,house value,priority,active,member\na,7,9,1,yes,yes\nb,8,9,2,yes,\n"
    with pytest.warns(rb.InputWarning, match="'active' marks 2 of 2 people.*active=False"):
        assert set(read(text).attrs["columns"]) == {"name", "active"}
    people = read(text, active=False, value="Priority")
    assert list(people) == ["value", "cost centre", "house value", "active (2)", "member"]
    assert people["member"].tolist() == [True, False]


def test_the_column_of_names(read):
    assert read("loan,code,village\n0,1001,1\n0,1002,1\n1,2001,2\n").index.tolist() == [1001, 1002, 2001]
    assert read(",who,fee\n0,a,1\n1,b,2\n").to_dict() == {"cost": {"a": 1, "b": 2}}
    assert read("a,$5\nb,$6\n").to_dict() == {"cost": {"a": 5, "b": 6}}
    both = "id,name,cost\n1,Ann,5\n2,Total,6\n3,Cy,7\n"
    assert read(both).index.tolist() == ["Ann", "Cy"]
    assert read(both, graph=rb.Graph.from_edges([(1, 2), (2, 3)])).index.tolist() == [1, 2, 3]
    assert read(both, graph=rb.Graph.from_edges([("Ann", "Total")])).index.tolist() == ["Ann", "Total", "Cy"]


def test_equal_rows_count_once(read):
    people = read("name,cost\na,5\nb,5\na,5.00\n")
    assert people["cost"].to_dict() == {"a": 5, "b": 5}
    assert "'a'" in people.attrs["notes"][-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,cost\nann,5\nbob,(6)\n", r"line 3 \('bob'\), column 'cost': '\(6\)' is negative"),
        ("name,cost\nann,ask her\n", "'ann'.*'ask her' is no amount"),
        ("name;cost\nann;1,250\nbob;2,125\n", "'ann'.*'1,250' may be 1250 or 1.25"),
        ("name,cost\nann,$5\nbob,6 €\n", "'bob'.*another currency.*'ann'"),
        ("name,cost\nann,5\nbob,6\nann,7\n", "'ann' is listed twice, on lines 2 and 4, with a different 'cost'"),
        ("name,exclude\nann,maybe\n", "'ann'.*'maybe' is neither yes nor no"),
        ("name,cost\n,5\nbob,6\n", "line 2 has no name"),
        ("name,cost\nann,$1,200\nbob,5\n", "line 2 has 3 fields.*needs quotes"),
        ("name,cost 2023,cost 2024\nann,1,2\n", "'cost 2023' and 'cost 2024'.*cost="),
        ("name,cost,joined\n,5,May\n,6,June\n", "'name' is empty"),
        ("name,cost\n", "no table of people"),
    ],
)
def test_bad_input_is_refused_by_its_person(read, text, message):
    with pytest.raises(rb.InputError, match=message):
        read(text)


def test_a_workbook_with_numbers_and_text_in_one_column(tmp_path):
    people = pd.DataFrame({"ID": [12.0, 13.0], "Cost": [1.125, "12,50 €"], "Exclude": [True, False]})
    rb.save({"Edges": pd.DataFrame({"from": [12], "to": [13]}), "People": people}, tmp_path / "both.xlsx")
    read = rb.read_people(tmp_path / "both.xlsx")
    assert read.to_dict() == {"cost": {12: 1.125, 13: 12.5}, "exclude": {12: True, 13: False}}
    assert rb.read_graph(tmp_path / "both.xlsx").labels.tolist() == [12, 13]


def test_cells_that_are_formatted_as_money_keep_their_currency(tmp_path):
    workbook = openpyxl.Workbook()
    for row in [("name", "cost"), ("ann", 1.125), ("bob", 1200)]:
        workbook.active.append(row)
    workbook.active["B2"].number_format = "#,##0.00\\ [$€-407]"
    workbook.save(tmp_path / "t.xlsx")
    people = rb.read_people(tmp_path / "t.xlsx")
    assert (people["cost"].tolist(), people.attrs["currency"]) == ([1.125, 1200], "€")
    workbook.active["B3"].number_format = '"$"0'
    workbook.save(tmp_path / "t.xlsx")
    with pytest.raises(rb.InputError, match="another currency"):
        rb.read_people(tmp_path / "t.xlsx")


def test_a_row_of_units(read):
    people = read("name,cost\n-,$\nann,5\n")
    assert (people["cost"].to_dict(), people.attrs["currency"]) == ({"ann": 5}, "$")


def test_names_that_look_alike_take_the_graph_s_spelling(read):
    graph = rb.Graph.from_edges([("Zoë Adler", "1001"), ("1001", "bob")])
    people = read("name;cost;village\nZoe\u0308\xa0Adler;1;Sé\n1,001;2;Se\u0301\nBob;3;\n", graph=graph)
    assert people.index.tolist() == ["Zoë Adler", "1001", "Bob"]
    assert people["village"].nunique() == 1


HEADINGS = ["name", "id", "cost", "Fee (€)", "value", "available", "active", "village", "", "Total"]
CELLS = ["ann", "bob", "7", "007", "1,200", "$5", "-1", "yes", "x", "", "", "Total", "n/a", "€", "a: b", "9" * 400]


@pytest.mark.filterwarnings("ignore::ripplebook.InputWarning")
def test_any_table_gives_people_or_an_input_error(read):
    chance = random.Random(0)
    graph = rb.Graph.from_edges([("ann", 7)])
    n_read = 0
    for _ in range(300):
        width = chance.randint(1, 4)
        rows = [chance.choices(HEADINGS, k=width)] * chance.randint(0, 1)
        rows += [chance.choices(CELLS, k=width + chance.choice([0] * 8 + [-1, 1])) for _ in range(chance.randint(0, 4))]
        options = chance.choice([{}, {"graph": graph}, {"name": 1}, {"cost": "value"}, {"exclude": "not active"}])
        with suppress(rb.InputError):
            people = read("\n".join(map(";".join, rows)), **options)
            assert people.index.is_unique and people.columns.is_unique
            assert not (people.filter(["cost", "value"]) < 0).any(axis=None)
            n_read += 1
    assert n_read > 10
