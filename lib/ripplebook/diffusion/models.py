"""`Model`: what all diffusion models share, and what each must supply.

The rest of the library never asks which model it has. It runs on the model's two *nets*, named tuples that kernels can
take: `_forward` for cascades and stored worlds, and `_backward` for reverse-reachable sets. By default both come from
the model's ``is_live``. `IC`, `LT` and `SIR` bring their own, which are faster.
"""

from __future__ import annotations

import copy
import hashlib
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from .._engine.arrays import Array, frozen, refrozen
from .._engine.streams import Rng
from ..errors import InputError
from ..graph import Graph, require_graph
from . import backward, forward, rules
from .probabilities import arc_name, by_topic, per_arc

_MINIATURE = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5)]
#: What a model works out on first use, and keeps.
_DERIVED = ("_forward", "_backward", "_hit_chances", "_fingerprint")


class Model:
    """A live-edge diffusion model. Subclass it to define your own.

    A subclass has a static method ``is_live(net, world, arc)`` that tells whether an arc is live in a world. Numba
    compiles it, so it may use numbers, `math` and the fields of `net`, and it draws only by `arc_draw` and `node_draw`.
    `net` has the `constants`, and the arrays `tails`, `heads` and `probabilities` by arc. Nodes are numbered in the
    order of ``graph.labels``, and arcs in that of `to_pandas`.

    Parameters
    ----------
    graph : Graph
        The network.
    probabilities : str, float, array or mapping
        A number from 0 to 1 for each arc, by any of the rules of `IC`.
    rng : int, numpy.random.Generator or None
        Used by ``"trivalency"`` alone.
    query : list of float, optional
        Makes the model topic-aware, as for `IC`.
    constants : mapping, optional
        What else ``is_live`` needs, by name: numbers or arrays. A Series or dict by label becomes an array by node.

    Attributes
    ----------
    graph : Graph
        The network.
    kind : str
        The name shown for the model; by default that of its class.
    rule : str
        The probability rule, in words.
    probabilities : numpy.ndarray
        One per arc, in the order of `to_pandas`.

    Examples
    --------
    A node that speaks is heard by all its out-neighbours, and one that does not by none:

    >>> import ripplebook as rb
    >>> from ripplebook.diffusion import node_draw
    >>> class Broadcast(Model):
    ...     @staticmethod
    ...     def is_live(net, world, arc):
    ...         return node_draw(world, net.tails[arc]) < net.probabilities[arc]
    >>> star = Broadcast(rb.Graph.from_edges([("hub", leaf) for leaf in "abc"]), 0.5)
    >>> sorted(set(rb.diffusion.cascade_sizes(star, ["hub"], runs=50).tolist()))
    [1, 4]
    """

    kind: ClassVar[str]
    is_live: ClassVar[Callable[..., Any]]
    #: Whether a path is live with the product of its arcs' probabilities. A rule may give them any meaning.
    _has_independent_paths: ClassVar[bool] = False
    #: Whether a live arc always takes one step of time, so that a deadline is a number of arcs.
    _arcs_take_one_step: ClassVar[bool] = True

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        is_variant = hasattr(cls, "kind") and not hasattr(cls, "is_live")  # of IC, LT or SIR, whose name it keeps
        if "kind" not in vars(cls) and not is_variant:
            cls.kind = cls.__name__

    def __init__(
        self,
        graph: Graph,
        probabilities: Any,
        *,
        rng: Rng = 0,
        query: Any = None,
        constants: Mapping[str, Any] | None = None,
    ) -> None:
        _require_one_definition(type(self))
        require_graph(graph)
        self.graph = graph
        if query is None:
            values, self.rule = per_arc(graph, probabilities, rng)
        else:
            values, self.rule = by_topic(graph, probabilities, query, rng)
        self.probabilities = frozen(self._checked(values), float)
        self._constants = {
            name: rules.checked_constant(graph, name, value) for name, value in (constants or {}).items()
        }

    def to_pandas(self) -> pd.DataFrame:
        """Return the arcs with their probabilities.

        Returns
        -------
        pandas.DataFrame
            One row per arc: `source`, `target`, `probability`. An undirected edge is two arcs.

        Examples
        --------
        >>> import ripplebook as rb
        >>> rb.IC(rb.Graph.from_edges([("a", "b")], directed=False), 0.1).to_pandas()
          source target  probability
        0      a      b          0.1
        1      b      a          0.1
        """
        arcs = self.graph._arcs
        labels = self.graph.labels
        columns = {"source": labels[arcs.tails], "target": labels[arcs.heads], "probability": self.probabilities}
        return pd.DataFrame(columns)

    def __setattr__(self, name: str, value: Any) -> None:
        """Refuse another graph or other probabilities once the nets are built, which would go on with the old ones."""
        if name in ("graph", "probabilities") and name in vars(self):
            if vars(self).keys() & _DERIVED:
                raise InputError(f"model.{name} cannot change once the model is in use; make a new {self.kind}")
            if name == "probabilities":
                value = frozen(self._checked(np.array(per_arc(self.graph, value, 0)[0])), float)
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"<{self.kind} with {self.rule} on {self.graph!r}>"

    # What a model of the library may supply for itself.

    def _checked(self, values: Array) -> Array:
        """Return the probabilities to use, or refuse the `values`."""
        wrong = ~((values >= 0) & (values <= 1))
        if wrong.any():
            arc = int(wrong.argmax())
            raise InputError(
                f"arc {arc_name(self.graph, arc)} has probability {values[arc]}; "
                "give numbers from 0 to 1 (rescale the weights, or use the rule 'wc')"
            )
        return values

    @cached_property
    def _forward(self) -> forward.Net:
        """The net for cascades and stored worlds."""
        return rules.net_for(type(self).is_live, self.graph, self.probabilities, self._constants)

    @cached_property
    def _backward(self) -> backward.Net:
        """The net for reverse-reachable sets."""
        in_arcs = self.graph._in_arcs
        return backward.Reversed(in_arcs.indptr, in_arcs.tails, in_arcs.arc, self._forward)

    @cached_property
    def _hit_chances(self) -> Array:
        """By node, the chance of an event without which no arc into it is live.

        The model's `backward.step_back` must be able to draw a root's step given that event. By default the event is
        only that the node has an in-arc.
        """
        return np.asarray(np.diff(self._backward.indptr) > 0, float)

    def _miss_terms(self, probabilities: Array) -> tuple[Array, Array]:
        """Return a `factor` and a `share` for arcs of these `probabilities`, which `exact_spread` needs.

        An active tail changes the chance q that the arc's head is missed to q · factor − share.
        """
        raise InputError(f"the model {self.kind} has no formula for exact results; use rb.spread for an estimate")

    def _delays(self, world: np.uint64, tail: int, heads: list[int]) -> list[int]:
        """Return the steps that it takes in `world` to pass each of the live arcs from `tail` to the `heads`."""
        return [1] * len(heads)

    # The same model on other arcs.

    def _on(self, graph: Graph, probabilities: Array) -> Self:
        """Return this model on another `graph`, with other `probabilities`."""
        other = copy.copy(self)
        vars(other).update(graph=graph, probabilities=frozen(probabilities, float))
        return other

    def _scaled(self, factor: float) -> Self:
        """Return this model with its probabilities multiplied by a `factor`, as far as it allows."""
        return self._on(self.graph, np.minimum(factor * self.probabilities, 1))

    def _miniature(self) -> Self:
        """Return this model on a tiny graph. Running a method on it compiles all that the real run needs."""
        # A rule's constants fit the real graph alone, so a rule is compiled but asked about no arc.
        edges = [] if hasattr(self, "is_live") else _MINIATURE
        graph = Graph.from_edges(edges, self.graph.directed, nodes=range(6))
        return self._on(graph, per_arc(graph, "wc", 0)[0])

    def _within(self, membership: Array) -> Self:
        """Return the model without the arcs that join different communities, given each node's community.

        Released notebooks call this.
        """
        arcs = self.graph._arcs
        inside = membership[arcs.tails] == membership[arcs.heads]
        if inside.all():
            return self
        graph = _graph_of_arcs(self.graph.labels, arcs.tails[inside], arcs.heads[inside])
        return self._on(graph, self.probabilities[inside])

    def _split(self, part: Array) -> list[Self]:
        """Return a model for each `part` 0, 1, ... of the nodes, which no arc may join. Nodes keep their order."""
        if not part.any():
            return [self]
        arcs = self.graph._arcs
        place_in_part = pd.Series(part).groupby(part).cumcount().to_numpy(np.uint32)
        part_of_arc = part.astype(np.uint16)[arcs.tails]  # numpy sorts 16 bits in linear time
        arc_counts = np.bincount(part_of_arc, minlength=part.max() + 1)
        arcs_by_part = np.split(np.argsort(part_of_arc, stable=True), np.cumsum(arc_counts)[:-1])
        models = []
        for size, own in zip(np.bincount(part), arcs_by_part, strict=True):
            graph = _graph_of_arcs(pd.RangeIndex(size), place_in_part[arcs.tails[own]], place_in_part[arcs.heads[own]])
            models.append(self._on(graph, self.probabilities[own]))
        return models

    # For clocks, caches and workers.

    def _prepare(self) -> None:
        """Build both nets now, so that they count in no method's time."""
        _ = self._forward
        _ = self._backward

    @cached_property
    def _fingerprint(self) -> str:
        digest = hashlib.sha256(f"{self.kind}/{self.rule}/{self.graph._fingerprint}".encode())
        digest.update(self.probabilities.data)
        for name, value in self._constants.items():
            array = np.asarray(value)
            digest.update(f"/{name}/{array.dtype}/{array.shape}/".encode())
            digest.update(array.tobytes())
        return digest.hexdigest()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in _DERIVED}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(refrozen(state))
        self._constants = refrozen(self._constants)


def _require_one_definition(model_class: type[Model]) -> None:
    """Refuse a class that says nowhere which arcs are live, or that has a rule which its nets would ignore."""
    name = model_class.__name__
    has_rule = hasattr(model_class, "is_live")
    has_own_nets = model_class._forward is not Model._forward
    if not has_rule and not has_own_nets:
        raise InputError(f"{name} does not say which arcs are live; give it a static method is_live(net, world, arc)")
    if has_rule and has_own_nets:
        raise InputError(f"{name} inherits samplers that ignore its is_live; subclass rb.diffusion.Model instead")


def _graph_of_arcs(labels: pd.Index, tails: Array, heads: Array) -> Graph:
    """Return the directed graph of arcs that are already sorted and distinct."""
    return Graph(labels, True, tails, heads, None, np.ones(len(tails), np.uint32))


def require_model(model: Any) -> None:
    """Refuse anything but a model."""
    if not isinstance(model, Model):
        raise InputError(f"model is a {type(model).__name__}; pass rb.IC(graph, rule), rb.LT(...) or rb.SIR(...)")
    if not hasattr(model, "_constants"):
        raise InputError(f"{model.kind} was not set up; call super().__init__(graph, probabilities) in its __init__")
