"""What a run ran on: code, packages and machine, without names or paths."""

from __future__ import annotations

import hashlib
import json
import platform
import re
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from .. import __version__, _paths
from .._engine import code_version
from .._engine.threads import cores

_PACKAGES = (*code_version.PACKAGES, "matplotlib", "seaborn", "papermill")
_RING_NODES = 200


@cache
def packages() -> dict[str, str]:
    """Return the versions of Python, ripplebook and the packages that could change a result."""
    versions = {"python": platform.python_version(), "ripplebook": __version__}
    return versions | {name: metadata.version(name) for name in _PACKAGES}


def _processor() -> str:
    """Return the processor's name. On Linux `platform` gives only its architecture, or nothing."""
    with suppress(OSError):
        named = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        if named:
            return named[1]
    return platform.processor()


@cache
def machine() -> dict[str, Any]:
    """Return what running times depend on."""
    return {
        "system": platform.system(),
        "architecture": platform.machine(),
        "processor": _processor(),
        "cores": cores(),
    }


@cache
def infomap_draws() -> str:
    """Return a fingerprint of the random choices that Infomap makes here.

    They come from the system's C++ library, so one seed gives other partitions on another platform. A ring shows
    that, since it can be cut anywhere.
    """
    from ..communities import detect
    from ..graph import Graph

    ring = Graph.from_edges([(node, (node + 1) % _RING_NODES) for node in range(_RING_NODES)])
    partition = detect(ring, "infomap", rng=0, trials=1).tolist()
    return hashlib.sha256(json.dumps(partition).encode()).hexdigest()[:12]


def _git(*arguments: str) -> str:
    """Run git in the checkout, and return what it prints."""
    done = subprocess.run(["git", *arguments], cwd=_paths.CHECKOUT, capture_output=True, text=True, check=True)
    return done.stdout.strip()


def commit() -> str | None:
    """Return the commit of the code, with "+changes" if it was edited; None if that is not known."""
    with suppress(OSError, subprocess.CalledProcessError, KeyError, metadata.PackageNotFoundError):
        if _paths.CHECKOUT is None:  # installed; pip notes the commit of a package that it took from git
            origin = json.loads(metadata.distribution("ripplebook").read_text("direct_url.json") or "{}")
            return str(origin["vcs_info"]["commit_id"])
        if (_paths.CHECKOUT / ".git").exists():
            head = _git("rev-parse", "HEAD")
            edited = _git("status", "--porcelain", "--", "lib", "notebooks", "data")
            return f"{head}+changes" if edited else head
    return None
