"""``--out`` destroys nothing of the user's."""

import os
import stat

import pandas as pd
import pytest

from ripplebook.cli.answers import Answer
from tests.support.commands import command

EDGES = "source,target\nb,a\nb,a\n"
CONVERTED = '"source","target","type"\n"b","a","Directed"\n'


@pytest.fixture
def info(tmp_path):
    (tmp_path / "e.csv").write_text(EDGES)
    return lambda *arguments: command(tmp_path, "info", *arguments, HOME=str(tmp_path))


@pytest.mark.parametrize(("file", "out"), [("e.csv", "~/e.csv"), ("~/e.csv", "e.csv"), ("e.csv", "link.csv")])
def test_an_input_is_refused_under_any_name(info, tmp_path, file, out):
    (tmp_path / "link.csv").symlink_to("e.csv")
    done = info(file, f"--out={out}")
    assert (done.returncode, "an input" in done.stderr) == (2, True)
    assert (tmp_path / "e.csv").read_text() == EDGES


def test_links_and_permissions_are_kept(info, tmp_path):
    for name in ("private.csv", "first.csv"):
        (tmp_path / name).write_text("old")
    (tmp_path / "private.csv").chmod(0o600)
    private = stat.S_IMODE((tmp_path / "private.csv").stat().st_mode)  # Windows keeps only the bit for writing
    (tmp_path / "soft.csv").symlink_to("private.csv")
    (tmp_path / "dangling.csv").symlink_to("new.csv")
    os.link(tmp_path / "first.csv", tmp_path / "hard.csv")
    done = info("e.csv", "--out=soft.csv", "--out=dangling.csv", "--out=hard.csv", "--out=~/home.json")
    assert done.returncode == 0, done.stderr
    assert {(tmp_path / name).read_text() for name in ("private.csv", "new.csv", "first.csv")} == {CONVERTED}
    assert (tmp_path / "soft.csv").is_symlink() and (tmp_path / "dangling.csv").is_symlink()
    assert stat.S_IMODE((tmp_path / "private.csv").stat().st_mode) == private
    assert (tmp_path / "home.json").exists()


def test_a_spreadsheet_is_written(info, tmp_path):
    assert info("e.csv", "--out=e.xlsx").returncode == 0
    assert pd.read_excel(tmp_path / "e.xlsx").to_numpy().tolist() == [["b", "a", "Directed"]]


def test_a_command_s_own_writer_comes_first(tmp_path):
    answer = Answer({}, [], None, pd.DataFrame({"a": [1]}), writers={".csv": lambda path: path.write_text("mine")})
    answer.save(tmp_path / "t.CSV")
    assert (tmp_path / "t.CSV").read_text() == "mine"
