from pathlib import Path

import pandas as pd
import pytest

PEOPLE = {
    "Name": ["ann", "bob", "Lee, Kim", "dee", "loner"],
    "Fee": ["$1,200.50", "$300", "$300", "free", "$100"],
    "Available": ["yes", "Y", "yes", "no", "yes"],
    "Village": ["north", "north", "south", "south", "south"],
}
START = "plan", "ties.xlsx", "--people", "people.xlsx", "-p", 1


@pytest.fixture(autouse=True)
def spreadsheets(run):
    ties = [("ann", "bob"), ("ann", "x"), ("bob", "y"), ("Lee, Kim", "z"), ("dee", "ann")]
    pd.DataFrame(ties, columns=["from", "to"]).to_excel("ties.xlsx", index=False)
    pd.DataFrame(PEOPLE).to_excel("people.xlsx", index=False)


def test_two_spreadsheets_give_the_page_and_the_other_files(run):
    outs = [word for suffix in ("html", "xlsx", "csv", "gexf", "png", "tex") for word in ("--out", f"plan.{suffix}")]
    answer = run(*START, "--spend", "$1,501", "--json", *outs)
    assert (sorted(answer["seeds"]), answer["cost"], answer["value"]) == (["Lee, Kim", "ann"], 1500.5, 6)
    assert {note[:20] for note in answer["notes"]} >= {"1 person has no ties", "3 people have no cos"}
    page = Path("plan.html").read_text("utf-8")
    assert "contact 2 people for $1,500.50" in page and "Village" in page
    sheets = pd.read_excel("plan.xlsx", sheet_name=None)
    assert sheets["Whom to contact"]["person"].tolist() == pd.read_csv("plan.csv")["person"].tolist()
    assert len(sheets["Everyone"]) == 8


def test_limits_on_the_command_line_join_those_of_the_table(run):
    answer = run(*START, "-k", 2, "--include", "loner", "--exclude", "Lee, Kim", "--active", "x,y", "--json")
    assert (answer["seeds"], answer["value"]) == (["loner", "ann"], 3)
    assert run(*START, "-k", 1, "--exclude-column", "none", "--json")["seeds"] == ["dee"]
    assert run(*START, "-k", 1, "--cost", "none", "--deadline", 0, "--include", "loner", "--json")["value"] == 1
    assert run("plan", "ties.xlsx", "-k", 1, "--model", "sir", "--beta", 1, "--gamma", 0.3, "--json")["value"] == 5


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "give the money as --spend or the number of people as --k"),
        (["--spend", "lots"], "--spend: "),
        (["--spend", 100, "--include", "ann"], "cost 1,200.50, but the money is 100"),
        (["-k", 1, "--include", "dee"], "both included and excluded: dee"),
        (["-k", 1, "--active", "bobb"], "did you mean 'bob'"),
        (["-k", 1, "--by", "town"], "no column 'town'"),
        (["-k", 1, "--gamma", 0.5], "--gamma is for --model SIR"),
        (["-k", 1, "--out", "people.xlsx"], "is a folder or an input"),
    ],
)
def test_slips(run, arguments, words):
    assert words in run(*START, *arguments, status=2)


def test_costs_are_never_made_up_and_advice_names_this_commands_flags(run):
    pd.DataFrame(PEOPLE).drop(columns="Fee").to_excel("people.xlsx", index=False)
    assert "--cost-column" in run(*START, "--spend", 5000, status=2)
    pd.DataFrame(PEOPLE).assign(Price=1).to_excel("people.xlsx", index=False)
    assert "pass --cost-column" in run(*START, "--spend", 5000, status=2)
