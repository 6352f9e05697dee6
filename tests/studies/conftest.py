"""Each test has an empty task cache, and works in a folder of its own."""

import shutil

import pytest

from ripplebook import _paths


@pytest.fixture(autouse=True)
def task_cache(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.rmtree(_paths.cache("tasks"), ignore_errors=True)  # the top conftest.py made it for this session
    return _paths.cache("tasks")
