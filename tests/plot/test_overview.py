"""The picture of a whole network, checked on the geometry of what is drawn."""

import io
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import font_manager
from matplotlib.path import Path
from matplotlib.transforms import Bbox

import ripplebook as rb
from ripplebook.plot.overview import boxes

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

SMALL = {
    "dense": nx.relabel_nodes(
        nx.gnp_random_graph(16, 0.5, 1, directed=True), lambda i: "Mr " + "na" * (i % 5) + str(i)
    ),
    "parts": nx.disjoint_union_all([nx.star_graph(12), nx.path_graph(5), nx.complete_graph(5), nx.empty_graph(6)]),
    "alone": nx.empty_graph(1, nx.DiGraph),
}


def drawn(ax, gid):
    return next(collection for collection in ax.collections if collection.get_gid() == gid)


def png(figure):
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=40)
    return file.getvalue()


@pytest.mark.parametrize("name", SMALL)
def test_a_small_graph_shows_every_name_and_edge_and_nothing_is_covered(name):
    network = SMALL[name]
    graph = rb.Graph.from_networkx(network)
    ax = rb.plot.network(graph, graph.labels[-2:]).axes[0]
    assert [text.get_text().replace("\n", " ") for text in ax.texts] == list(map(str, graph.labels))
    frames = {label: patch.get_bbox() for label, patch in zip(graph.labels, ax.patches, strict=True)}
    assert not any(one.overlaps(other) for one, other in combinations(frames.values(), 2))
    for text, patch in zip(ax.texts, ax.patches, strict=True):
        for corner in text.get_window_extent().corners():
            assert patch.get_window_extent().contains(*corner) and ax.figure.bbox.contains(*corner)

    def node_at(point):
        (label,) = [label for label, frame in frames.items() if frame.padded(2).contains(*point)]
        return label

    assert list(map(node_at, drawn(ax, "seeds").get_offsets())) == list(graph.labels[-2:])
    routes = drawn(ax, "edges").get_segments()
    assert not any(Path(route).intersects_bbox(frame, filled=False) for route in routes for frame in frames.values())
    assert {frozenset(map(node_at, route[[0, -1]])) for route in routes} == set(map(frozenset, network.edges))
    if graph.directed:
        tails = {tuple(route[end]): node_at(route[-1 - end]) for route in routes for end in (0, -1)}
        tips = [head.vertices[0] for head in drawn(ax, "arrows").get_paths()]
        assert sorted(map(node_at, tips)) == sorted(head for _, head in network.edges)
        assert all(network.has_edge(tails[tuple(tip)], node_at(tip)) for tip in tips if is_one_end(tip, routes))


def is_one_end(point, routes):
    """Edges that come round the same corner end at one point."""
    return sum((route[[0, -1]] == point).all(axis=1).sum() for route in routes) == 1


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(2, 24), st.floats(0, 1), st.integers(0, 1000))
def test_no_route_touches_a_box(n, density, seed):
    half = np.random.default_rng(seed).uniform(8, [80, 30], (n, 2))
    edges = np.array(nx.gnp_random_graph(n, density, seed).edges, int).reshape(-1, 2)
    centres = boxes.arrange(edges, np.ones(len(edges)), half)
    frames = [Bbox([centre - size, centre + size]) for centre, size in zip(centres, half, strict=True)]
    assert not any(one.overlaps(other) for one, other in combinations(frames, 2))
    router = boxes.Router(centres, half)
    for source, target in edges:
        assert not any(Path(router.route(source, target)).intersects_bbox(frame, filled=False) for frame in frames)


@pytest.mark.parametrize("n", [12, 200])
def test_the_order_of_the_rows_does_not_change_the_picture(n):
    edges = list(nx.gnm_random_graph(n, 2 * n, 0).edges)
    first, second = (rb.plot.network(rb.Graph.from_edges(rows), edges[0]) for rows in (edges, edges[::-1]))
    assert png(first) == png(second)


@pytest.mark.parametrize("n_seeds", [0, 8, 130])
def test_a_large_graph_has_each_seed_in_the_disc_of_its_community(n_seeds):
    graph = rb.Graph.from_networkx(nx.disjoint_union(nx.connected_caveman_graph(70, 9), nx.empty_graph(20)))
    villages = {node: f"v{node // 9}" for node in range(630)} | {"not a node": "v0"}
    seeds = np.random.default_rng(0).choice(650, n_seeds, replace=False)
    ax = rb.plot.network(graph, seeds, villages, shade=dict.fromkeys(seeds, 1)).axes[0]
    discs = ax.patches
    assert len(discs) == 61
    for one, other in combinations(discs, 2):
        assert np.hypot(*np.subtract(one.center, other.center)) > one.radius + other.radius
    for seed, star in zip(seeds, drawn(ax, "seeds").get_offsets(), strict=True):
        disc = discs[min(seed // 9, 60)]
        assert np.hypot(*(star - disc.center)) < disc.radius
    texts = [text.get_text() for text in ax.texts]
    assert {"v0", "Others"} <= set(texts)
    assert (set(map(str, seeds)) <= set(texts)) == (n_seeds <= 15)
    assert not any(
        one.get_window_extent().overlaps(other.get_window_extent()) for one, other in combinations(ax.texts, 2)
    )


def test_names_stay_text():
    graph = rb.Graph.from_edges([(r"$\bad{$", "_child0"), ("a\x1bb", "_child0")])
    figure = rb.plot.network(graph, ["_child0"], dict.fromkeys(graph.labels, r"_$\bad$"))
    png(figure)  # as formulas they would not parse
    assert [text.get_text().strip() for text in figure.axes[0].texts] == [r"\$\bad{\$", "_child0", r"a\x1bb"]
    assert [text.get_text().strip() for text in figure.axes[0].get_legend().get_texts()] == ["seed", r"_\$\bad\$"]


RARE = "\U0010fffd"  # a letter for private use, which no real font has


@pytest.mark.parametrize("draw", [rb.plot.network, lambda graph: rb.plot.communities(graph, [graph.labels], {RARE: 1})])
def test_a_name_that_no_font_has_is_numbered_and_reported(draw):
    with pytest.warns(rb.InputWarning, match=rf"no installed font.*\[1\] {RARE}"):
        figure = draw(rb.Graph.from_edges([("ann", RARE)]))
    *names, remark = (text.get_text() for text in figure.axes[0].texts)
    assert "[1]" in names and "font" in remark
    png(figure)  # a missing glyph would warn


def test_a_font_that_was_just_installed_is_used(tmp_path, monkeypatch):
    font = FontBuilder(1000, isTTF=True)
    font.setupGlyphOrder([".notdef", "rare"])
    font.setupCharacterMap({ord(RARE): "rare"})
    font.setupGlyf({name: TTGlyphPen(None).glyph() for name in (".notdef", "rare")})
    font.setupHorizontalMetrics({".notdef": (500, 0), "rare": (900, 0)})
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Rare", "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save(tmp_path / "rare.ttf")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "rare.ttf")])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    figure = rb.plot.network(rb.Graph.from_edges([("ann", RARE)]))
    assert [text.get_text() for text in figure.axes[0].texts] == ["ann", RARE]
    png(figure)


def test_a_higher_shade_is_darker():
    graph = rb.Graph.from_edges([(1, 2), (2, 3)])
    figure = rb.plot.network(graph, shade=pd.Series({"3": 0.9, "2": 0.1}))
    lightness = [sum(patch.get_facecolor()) for patch in figure.axes[0].patches]
    assert lightness[0] > lightness[1] > lightness[2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seeds": ["anne"]}, "did you mean 'ann'"),
        ({"shade": {"bob": 40}}, "shade is 40 for 'bob'"),
        ({"shade": [0.1, 0.2]}, "Series or dict"),
        ({"communities": pd.Series([0, 0])}, "names no node"),
        ({"shade": pd.Series([0, 1], ["ann", "ann"])}, "'ann' twice"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(rb.InputError, match=message):
        rb.plot.network(rb.Graph.from_edges([("ann", "bob")]), **options)
