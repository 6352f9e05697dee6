"""Set-up shared by the tests, the doctests and nbval."""

import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from hypothesis import HealthCheck, settings

from ripplebook import _paths

pytest_plugins = ["tests.support.second_pass", "tests.support.other_platforms"]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Use no network, and an empty task cache so that nbval really computes. Keep kernels and datasets."""
    folder = Path(tempfile.mkdtemp(prefix="ripplebook-test-"))
    config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))
    for part in ("kernels", "datasets"):
        with suppress(OSError):
            _paths.cache(part).mkdir(parents=True, exist_ok=True)
            (folder / part).symlink_to(_paths.cache(part), target_is_directory=True)
    os.environ |= {"RIPPLEBOOK_CACHE": str(folder), "RIPPLEBOOK_OFFLINE": "1"}
