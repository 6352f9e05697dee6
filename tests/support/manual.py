"""The examples in the manual's pages, and the files that they speak of."""

import re
import shlex
import shutil
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import ripplebook as rb
from ripplebook import _paths
from tests.support.files import INPUTS

ROOT = _paths.CHECKOUT
README = ROOT / "README.md"
PAGES = [README, ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]

_FENCED = re.compile(r"(?ms)^```(\w*)\n(.*?)^```$")
_PROGRAMS = ("python run_all.py", "ripplebook ", ".venv/", ".ci/", "pip ", "conda ")


class Block(NamedTuple):
    language: str
    code: str
    output: str | None  # what the page says that it prints


class Command(NamedTuple):
    page: Path
    words: list[str]
    output: str | None

    def __str__(self):
        return f"{self.page.name}: {shlex.join(self.words)}"


def text(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def blocks(source):
    """Return the blocks of code in Markdown, each with the "output" block that follows it."""
    found = []
    for language, code in _FENCED.findall(source):
        if language == "output":
            found[-1] = found[-1]._replace(output=code)
        else:
            found.append(Block(language, code, None))
    return found


def prose(source):
    return _FENCED.sub("", source)


def commands(page):
    """Yield each line of a page's shell blocks, and each command in its text."""
    source = page.read_text("utf-8")
    lines = []
    for block in blocks(source):
        if block.language == "sh":
            lines += [(line, block.output) for line in block.code.replace("\\\n", " ").splitlines()]
    lines += [(code, None) for code in re.findall(r"`([^`]+)`", prose(source)) if code.startswith(_PROGRAMS)]
    for line, output in dict.fromkeys(lines):
        words = shlex.split(line, comments=True)
        while words and re.match(r"[A-Z_]+=", words[0]):  # an environment variable
            words.pop(0)
        if words:
            yield Command(page, words, output)


def write_samples(folder):
    """Write the files that a reader would bring."""
    rb.datasets.load("dolphins").to_pandas().to_excel(folder / "edges.xlsx", index=False)
    people = ["ann", "bob", "cy", "dee"]
    tables = {
        "follows.csv": {"source": ["ann", "bob", "cy", "ann"], "target": ["bob", "cy", "dee", "cy"]},
        "actions.csv": {"user": people, "item": "x", "time": [1, 2, 3, 4]},
        "opinions.csv": {"name": people, "opinion": [0.1, 0.9, 0.2, 0.3]},
        "skills.csv": {"name": ["ann", "dee"], "skill": ["design", "code"]},
    }
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(folder / name, index=False)
    fees = pd.DataFrame({"Name": range(62), "Fee": 1000})  # of the dolphins
    fees.to_excel(folder / "people.xlsx", index=False)
    shutil.copy(INPUTS / "tweets_v1.jsonl", folder / "posts.jsonl")


def save_named_blocks(page):
    """Save each block that starts with a comment such as ``# mine.py`` under that name, as the page asks."""
    for block in blocks(page.read_text("utf-8")):
        if named := re.match(r"# (\w+\.(?:py|toml))\n", block.code):
            Path(named[1]).write_text(block.code, "utf-8")
