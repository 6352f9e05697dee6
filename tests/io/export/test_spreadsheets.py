import math
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

import ripplebook as rb

NAMES = [
    "=cmd|' /C calc'!A0",
    "007",
    "1234567890123456789",
    "a\x1b\x00b",
    "a\rb",
    "_x001B_",
    "#N/A",
    "+1",
    "王芳",
    "@x",
]


def test_text_stays_text_and_reads_back(tmp_path):
    costs = pd.Series(np.arange(len(NAMES)) / 8, pd.Index(NAMES, name="name"), name="cost")
    rb.save(costs, tmp_path / "t.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert {cell.data_type for cell in sheet["B"][1:]} == {"n"}
    assert sheet["A1"].font.bold
    assert sheet.column_dimensions["A"].width > 19 > sheet.column_dimensions["B"].width
    assert rb.read_people(tmp_path / "t.xlsx")["cost"].to_dict() == costs.to_dict()


def test_each_kind_of_value(tmp_path):
    day = datetime(2024, 1, 2, 3, 4)
    pairs = [
        (np.int64(2**62), str(2**62)), (10**15 - 1, 10**15 - 1), (np.float32(0.5), 0.5), (np.True_, True),
        (math.nan, None), (pd.NA, None), (pd.NaT, None), (-math.inf, "-inf"), (["a", 1], "a | 1"),
        (pd.Timestamp(day), day), (pd.Timestamp(day, tz="UTC"), "2024-01-02T03:04:00+00:00"),
    ]  # fmt: skip
    table = pd.DataFrame({"=x": pd.Series([given for given, _ in pairs], dtype=object), "row": 1})
    rb.save({"First": table, "Empty": pd.DataFrame()}, tmp_path / "t.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "t.xlsx", data_only=True)
    assert workbook.sheetnames == ["First", "Empty"]
    assert [cell.value for cell in workbook["First"]["A"]] == ["=x", *(stored for _, stored in pairs)]


ONE = pd.DataFrame({"a": [1]})


@pytest.mark.parametrize(
    ("thing", "message"),
    [
        (pd.DataFrame({"a": np.zeros(2**20)}), "at most 1,048,575"),
        (pd.DataFrame(np.zeros((1, 2**14 + 1))), "16,384"),
        (pd.DataFrame({"a": ["x" * 2**15]}), "row 2 has 32,768 characters"),
        ({"a/b": ONE}, "cannot be called 'a/b'"),
        ({"x" * 32: ONE}, "1 to 31 characters"),
        ({"plan": ONE, "Plan": ONE}, "two sheets"),
        ({"plan": [1]}, "'plan' is a list"),
        ({}, "no sheets"),
    ],
)
def test_what_the_format_cannot_hold_is_refused(tmp_path, thing, message):
    with pytest.raises(rb.InputError, match=message):
        rb.save(thing, tmp_path / "t.xlsx")
    assert not list(tmp_path.iterdir())


def test_a_graph_reads_back(tmp_path):
    edges = pd.DataFrame({"source": [2**62, 1], "target": [1, 2**62 + 1], "weight": [0.25, 3]})
    edges.to_csv(tmp_path / "g.csv", index=False)
    rb.save(rb.read_graph(tmp_path / "g.csv", directed=True), tmp_path / "g.xlsx")
    again = rb.read_graph(tmp_path / "g.xlsx").to_pandas()
    assert sorted(again.itertuples(index=False)) == sorted(edges.itertuples(index=False))
