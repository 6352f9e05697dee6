"""The manual's commands that take minutes are run as typed. Only `.ci/release` runs this file, by its name."""

from pathlib import Path

import pytest

from tests.support import manual
from tests.support.commands import command
from tests.support.graphs import skip_without
from tests.test_docs import our_arguments, parameters_in, parse_ours, save_files_of, treatment

COMMITTED = manual.ROOT / "results/paper"


def slow_examples():
    """Return each distinct slow command that computes something."""
    slow = [example for page in manual.PAGES for example in manual.commands(page) if treatment(example) == "slow"]
    by_arguments = {tuple(our_arguments(example.words)): example for example in slow}
    del by_arguments[("run",)]  # most other checks of a release make the quick run
    return [example for arguments, example in by_arguments.items() if arguments[0] in ("run", "check", "study")]


@pytest.mark.parametrize("example", slow_examples(), ids=str)
def test_a_slow_command_is_run(example, tmp_path, monkeypatch):
    arguments = our_arguments(example.words)
    given = parse_ours(arguments)
    parameters = parameters_in(given)
    at_paper_profile = arguments[0] == "check" or "paper" in arguments
    if at_paper_profile:
        if "datasets" not in parameters:
            pytest.skip("this is the full run of the paper profile, or a large part of it")
        for name in parameters["datasets"].split(","):
            skip_without(name)

    monkeypatch.chdir(tmp_path)
    manual.write_samples(tmp_path)
    save_files_of(example)
    done = command(tmp_path, *arguments)
    assert done.returncode == 0, done.stdout + done.stderr

    if arguments[0] != "check":
        out = Path(given["out"] or "results/quick")
        assert (out / "index.html").is_file()
    if arguments[0] == "run" and at_paper_profile and "budget" not in parameters:  # a budget can change the rivals
        compared = command(tmp_path, "diff", str(COMMITTED), str(out))
        assert compared.returncode == 0, compared.stdout + compared.stderr
