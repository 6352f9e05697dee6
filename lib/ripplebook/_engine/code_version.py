"""Which algorithm code this is. Cached results and workers are trusted only if theirs is the same."""

from __future__ import annotations

import hashlib

from .. import _paths

#: The packages whose versions can change a number.
PACKAGES = ("numpy", "numba", "scipy", "pandas", "networkx", "igraph", "infomap", "leidenalg", "scikit-learn")

_PRESENTATION = ("workbook", "plot", "cli")


def _affects_results(parts: tuple[str, ...]) -> bool:
    """Tell whether the file with these `parts` to its path computes results. Running times are results too."""
    return parts[0] not in _PRESENTATION or parts[-1] == "stopwatch.py"


def digest() -> str:
    """Digest the source as it is on disk now, without the parts that only present results."""
    # The order of the files and their line ends must be the same on every platform.
    files = sorted(path.relative_to(_paths.PACKAGE).parts for path in _paths.PACKAGE.rglob("[!.]*.py"))
    checksum = hashlib.sha256()
    for parts in filter(_affects_results, files):
        source = _paths.PACKAGE.joinpath(*parts).read_bytes()
        checksum.update(source.replace(b"\r\n", b"\n"))
    return checksum.hexdigest()


#: The digest when the first algorithm was imported, which is that of the code that runs.
LOADED = digest()
