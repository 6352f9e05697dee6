"""Finding, downloading and checking the file of a dataset."""

from __future__ import annotations

import gzip
import hashlib
import os
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from .. import places
from ..errors import InputError
from ..graph import Graph
from ..io import read_graph, unpack
from .entries import Entry

_TIMEOUT_SECONDS = 30


def _copies(entry: Entry) -> Iterator[tuple[str, Path]]:
    """Yield the files at hand, best first. Browsers unpack downloads, so plain names count too."""
    folders = {
        "embedded": places.DATA / "embedded",
        "RIPPLEBOOK_DATA": os.environ.get("RIPPLEBOOK_DATA"),
        "cache": places.cache("datasets"),
    }
    names = [entry.file, *(url.rsplit("/", 1)[1] for url in entry.urls)]
    for where, folder in folders.items():
        for name in dict.fromkeys(spelt for each in names for spelt in (each, each.removesuffix(".gz"))):
            if folder and (path := Path(folder).expanduser() / name).is_file():
                yield where, path


def whereabouts(entry: Entry) -> str:
    return next((where for where, _ in _copies(entry)), "download")


def _checked(entry: Entry, path: Path) -> tuple[Graph, bytes]:
    """Return the graph in a file, and its unpacked bytes, if it has the catalogue's counts."""
    plain_name = entry.file.removesuffix(".gz")
    content = unpack.read_bytes(path, member=plain_name)
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, plain_name)
        plain.write_bytes(content)
        try:
            graph = read_graph(plain, directed=entry.directed, weight=False)
        except InputError as error:
            raise InputError(str(error).removeprefix(f"{plain}: ")) from None
    if entry.drop_isolated and graph.n_edges:
        graph = Graph.from_pandas(graph.to_pandas(), directed=entry.directed)
    if (graph.n_nodes, graph.n_edges) != (entry.nodes, entry.edges):
        raise InputError(
            f"it has {graph.n_nodes:,} nodes and {graph.n_edges:,} edges, not {entry.nodes:,} and {entry.edges:,}"
        )
    if entry.sha256 and hashlib.sha256(content).hexdigest() != entry.sha256:
        warnings.warn(f"{path.name} has the counts of {entry.name}, but not the known bytes", stacklevel=4)
    return replace(graph, name=entry.name, notes=()), content


def _download(entry: Entry, url: str) -> Graph:
    """Fetch into a temporary folder; only a file that passes the checks reaches the cache."""
    import pooch

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, url.rsplit("/", 1)[1])
        pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(url, str(path), None)
        graph, content = _checked(entry, path)
    try:
        places.write(places.cache("datasets") / entry.file, gzip.compress(content, 6, mtime=0))
    except OSError as error:
        warnings.warn(f"{entry.name} was not cached ({error}); set RIPPLEBOOK_CACHE", stacklevel=3)
    return graph


def obtain(entry: Entry) -> Graph:
    problems = []
    for where, path in _copies(entry):
        try:
            return _checked(entry, path)[0]
        except InputError as error:
            if where != "cache":  # the user's own copy is never passed over in silence
                raise InputError(f"{path} is not {entry.name}: {error}; replace or remove it") from None
            problems.append(f"{path}: {error}")
    if os.environ.get("RIPPLEBOOK_OFFLINE", "0") not in ("", "0"):
        problems.append("RIPPLEBOOK_OFFLINE is set")
    else:
        for url in entry.urls:
            try:
                return _download(entry, url)
            except InputError as error:
                problems.append(f"{url}: {error}")
            except OSError as error:  # the errors of requests are OSErrors, and their text is long
                status = getattr(getattr(error, "response", None), "status_code", None)
                problems.append(f"{url}: {f'HTTP {status}' if status else type(error).__name__}")
    raise InputError(
        f"dataset {entry.name} is not available ({'; '.join(problems)}). Get it from {entry.source} and save "
        f"it as {entry.file} in {places.cache('datasets')}, or in a folder named by RIPPLEBOOK_DATA"
    )
