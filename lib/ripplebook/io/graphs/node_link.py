"""JSON with a list of nodes and one of links, as D3, networkx, Cytoscape and graphology write it.

networkx's reader takes a link's ends for ids even where they count places in the list of nodes, as in D3's older files.
"""

from __future__ import annotations

import json
from typing import Any

from ..._column_words import EDGES, squeezed
from ...errors import InputError
from ..cells import is_count
from .attributes import Attributes, Edge, Network

_NO_GRAPH = 'this JSON holds no graph; give it "nodes", and "links" that each have a "source" and a "target"'


def _attributes(item: Any) -> Attributes:
    """Return the plain values of a node or link, with those that Cytoscape and graphology keep one level down."""
    if isinstance(item, str):
        return {"id": item}
    if isinstance(item, list):
        item = dict(zip(("source", "target", "weight"), item, strict=False))
    if not isinstance(item, dict):
        raise InputError(_NO_GRAPH)
    for key in ("attributes", "data"):
        if isinstance(item.get(key), dict):
            item = item[key] | item
    return {name: value for name, value in item.items() if isinstance(value, str) and value}


def _end(link: Attributes, role: str) -> str:
    """Take the "source" or the "target" out of a `link`."""
    names = [name for name in link if squeezed(name) in EDGES[role]]
    if not names:
        raise InputError(_NO_GRAPH)
    return link.pop(role if role in names else names[0])


def _ids(nodes: list[Attributes], ends: set[str]) -> list[str]:
    """Return how the links, with these `ends`, refer to each of the `nodes`."""
    for key in ("id", "key", "name", "label"):
        ids = [node[key] for node in nodes if key in node]
        if len(ids) == len(nodes) and ends <= set(ids):
            return ids
    if all(is_count(end) and int(end) < len(nodes) for end in ends):
        return [str(place) for place in range(len(nodes))]
    return [node.get("id", node.get("name", str(place))) for place, node in enumerate(nodes)]


def _directed(content: dict[str, Any]) -> bool | None:
    """Return the direction that networkx or graphology has written, if either has."""
    if isinstance(content.get("directed"), bool):
        return bool(content["directed"])
    stated = _attributes(content["options"]).get("type") if isinstance(content.get("options"), dict) else None
    return {"directed": True, "undirected": False}.get(stated or "")


def json_as_typed(text: str) -> Any:
    """Return the JSON value in `text`. Its numbers stay text, since they may be names."""
    try:
        return json.loads(text, parse_int=str, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the JSON is damaged ({error}); mend it") from None


def parse(text: str) -> Network:
    """Return the network in `text`, which may also be a bare list of links."""
    content = json_as_typed(text)
    if not isinstance(content, dict):
        content = {"links": content}
    for key in ("elements", "graph"):
        if isinstance(content.get(key), dict) and "edges" in content[key]:
            content = content | content[key]
    links = content.get("links", content.get("edges"))
    listed_nodes = content.get("nodes", [])
    if isinstance(listed_nodes, dict):
        listed_nodes = [_attributes(about) | {"id": id} for id, about in listed_nodes.items()]
    if not isinstance(links, list) or not isinstance(listed_nodes, list):
        raise InputError(_NO_GRAPH)

    network = Network(["JSON"], directed=_directed(content))
    for link in map(_attributes, links):
        network.edges.append(Edge(_end(link, "source"), _end(link, "target"), network.directed is not False, link))
    nodes = list(map(_attributes, listed_nodes))
    ids = _ids(nodes, {end for edge in network.edges for end in edge[:2]})
    network.nodes = dict(zip(ids, nodes, strict=True))
    if any(node.get("id", node.get("key")) != id for id, node in network.nodes.items()):
        network.label = next((key for key in ("id", "name") if all(key in node for node in nodes)), None)
    return network
