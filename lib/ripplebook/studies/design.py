"""What a study will run. All that the user gave is checked here, before any long work, and refused by its key."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from .. import datasets, diffusion
from .._checks import did_you_mean, free_name, number, one_of, whole
from ..diffusion import Model
from ..errors import InputError, Message
from ..graph import Graph, require_graph
from ..io import read_graph
from ..seeding import comparison, user_methods
from ..seeding.entrant import Entrant, resolve
from ..seeding.selection import checked_k
from .saved_seeds import Lists, SavedSeeds, read_seeds

#: What the statistics over all models are called.
ALL_MODELS = "all models"
_MODEL_KEYS = {
    "IC": ("probabilities", "rng"),
    "LT": ("probabilities", "normalize", "rng"),
    "SIR": ("beta", "times_threshold", "gamma", "rng"),
}


@dataclass(frozen=True)
class Design:
    """The checked graphs, models and methods of a study, each by its name."""

    graphs: dict[str, Graph]
    models: dict[tuple[str, str], Model]  #: by the names of the graph and of the model
    methods: dict[str, Entrant | SavedSeeds]
    ks: list[int]
    saved: dict[tuple[str, str, str, int], Lists] = field(default_factory=dict)  #: by graph, model, method and repeat
    inputs: list[Path] = field(default_factory=list)  #: the user's files that were read

    def descriptions(self) -> dict[str, str]:
        """Say what each method is, with all its options."""
        said = {}
        for name, each in self.methods.items():
            if isinstance(each, SavedSeeds):
                said[name] = f"seeds from {each.path.name}"
                continue
            method = each.method
            what = f"the function {method.name}" if method.from_user else f"{method.name} ({method.paper})"
            options = {**method.options, **each.options}
            said[name] = ", ".join([what, *(f"{option} = {value}" for option, value in options.items())])
        return said


@contextmanager
def under(key: str) -> Iterator[None]:
    """Put `key` in front of any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(Message(f"{key}: ", error.message)) from None


def _named(key: str, given: Any, name_of: Callable[[Any], str]) -> dict[str, Any]:
    """Return the entries that were `given` under `key` by name: a mapping has its own, and others get `name_of`."""
    if isinstance(given, Mapping):
        entries = [(str(name), entry) for name, entry in given.items()]
    else:
        is_list = isinstance(given, Iterable) and not isinstance(given, str) and not hasattr(given, "nodes")
        with under(key):
            entries = [(name_of(entry), entry) for entry in (given if is_list else [given])]
    names = [name for name, _ in entries]
    if not names:
        raise InputError(f"{key} is empty; give at least one")
    for name in names:
        if name in ("method", ALL_MODELS):
            raise InputError(f"{key}: the tables have a column {name!r} of their own; choose another name")
        if names.count(name) > 1:
            raise InputError(f"{key}: two are called {name!r}; list each once, or give them names of your own")
    return dict(entries)


# Graphs


def _file_of(entry: Any) -> Path | None:
    """Return the file that a graph's `entry` names, if it does. A name in the catalogue is no file."""
    if isinstance(entry, Mapping):
        if not isinstance(entry.get("file"), str | os.PathLike):
            raise InputError('it needs the key "file", with the path of the graph')
        return Path(entry["file"])
    if isinstance(entry, str) and entry.lower() in datasets.entries.read():
        return None
    return Path(entry) if isinstance(entry, str | os.PathLike) else None


def _graph_name(entry: Any) -> str:
    """Return the name of a graph in a list."""
    file = _file_of(entry)
    if file:
        return file.name.partition(".")[0] or file.name
    return entry if isinstance(entry, str) else getattr(entry, "name", "") or "graph"


def _graph_loader(entry: Any) -> Callable[[], Graph]:
    """Check a graph's `entry` as far as that is quick, and return what loads it."""
    file = _file_of(entry)
    if file is None:
        if isinstance(entry, str):
            return partial(datasets.load, entry)
        require_graph(entry)
        return lambda: entry
    options = dict(entry) if isinstance(entry, Mapping) else {}
    for key in options:
        one_of("key", key, ["file", *list(inspect.signature(read_graph).parameters)[1:]])
    options.pop("file", None)
    if not file.expanduser().exists():
        hint = did_you_mean(file, datasets.entries.read())
        raise InputError(f"{str(file)!r} is no file, and no name from 'ripplebook data list'{hint}")
    return partial(read_graph, file, **options)


# Models


def _model_name(entry: Any) -> str:
    """Return the name of a model in a list."""
    if isinstance(entry, Mapping):
        return str(entry.get("kind"))
    return entry if isinstance(entry, str) else user_methods.name_of(entry)


def _sir(graph: Graph, gamma: Any = 0.5, times_threshold: Any = None, **options: Any) -> Model:
    """Return the SIR model on `graph`, whose β may be given as so many `times_threshold`."""
    if times_threshold is not None:
        threshold = diffusion.epidemic_threshold(graph, gamma)
        options["beta"] = number("times_threshold", times_threshold, 0, strict=True) * threshold
        if options["beta"] > 1:
            raise InputError(f"times_threshold={times_threshold} makes beta above 1; give at most {1 / threshold:.3g}")
    return diffusion.SIR(graph, gamma=gamma, **options)


def _model_maker(name: str, entry: Any) -> Callable[[Graph], Any]:
    """Return the function that makes the model of this `name` and `entry` for a graph."""
    if callable(entry):
        return entry
    if not isinstance(entry, str | Mapping):
        raise InputError(
            f'it is of type {type(entry).__name__}; give "IC", "LT", a table of keys, or a function of the graph'
        )
    options: dict[str, Any] = {"kind": entry} if isinstance(entry, str) else dict(entry)
    kind = one_of("kind", str(options.pop("kind", name)).upper(), _MODEL_KEYS)
    for key in options:
        one_of("key", key, ["kind", *_MODEL_KEYS[kind]])
    if kind != "SIR":
        return partial(getattr(diffusion, kind), **({"probabilities": "wc"} | options))
    if ("beta" in options) == ("times_threshold" in options):
        raise InputError("give either beta, or times_threshold for a multiple of each graph's epidemic threshold")
    return partial(_sir, **options)


def _model(make: Callable[[Graph], Any], graph: Graph) -> Model:
    """Return the model that `make` gives for `graph`."""
    try:
        inspect.signature(make).bind(graph)
    except TypeError as error:
        raise InputError(f'it cannot be called with a graph alone ({error}); write lambda g: rb.IC(g, "wc")') from None
    model = make(graph)
    diffusion.models.require_model(model)
    if not model.graph.labels.equals(graph.labels):
        raise InputError("the function returns a model on other nodes; build it on the graph that it is given")
    return model


# Methods


def _method(entry: Any, own_name: Any) -> tuple[str, Entrant | SavedSeeds]:
    """Return the usual name for a method's `entry`, and the method. In a dict, that is by default its `own_name`."""
    name = None
    if isinstance(entry, Mapping):
        options = dict(entry)
        if "method" not in options and own_name is None:
            raise InputError('it needs the key "method", as in { method = "imm", epsilon = 0.3 }')
        method = options.pop("method", own_name)
        name = options.pop("name", None)
    else:
        method, options = comparison.with_options(entry)
    if user_methods.is_file_of_seeds(method):
        method = read_seeds(method)
    if isinstance(method, SavedSeeds):
        for option in options:
            one_of("option", option, [])
        return str(name or method.__name__), method

    entrant = resolve(method, options)
    if entrant.method.from_user:
        user_methods.require_callable(*entrant.given)
    return str(name or comparison.default_label(entrant)), entrant


def _methods(given: Any) -> dict[str, Entrant | SavedSeeds]:
    """Return the methods that were `given`, by name."""
    methods: dict[str, Entrant | SavedSeeds] = {}
    for own_name, entry in comparison.labelled_specs(given):
        with under("methods" if own_name is None else f"methods.{own_name}"):
            usual_name, method = _method(entry, own_name)
        methods[free_name(usual_name if own_name is None else str(own_name), methods)] = method
    if not methods:
        raise InputError("methods is empty; give at least one")
    return methods


def _enter_saved(design: Design, name: str, saved: SavedSeeds, repeats: int) -> None:
    """Enter into `design` the lists of the method `name`, which are the `saved` seeds."""
    if len(design.graphs) > 1 and not saved.names("graph"):
        raise InputError(
            f"{saved.path} does not say which graph its seeds are for; "
            "give it a column graph, or name a file for each as in seeds/{graph}.txt"
        )
    their_repeats = saved.names("repeat") or [None] * repeats
    if len(their_repeats) < repeats:
        raise InputError(f"{saved.path} has {len(their_repeats)} repeats, and the study {repeats}; lower repeats")
    their_method = saved.names("method") if len(saved.names("method")) == 1 else [name]

    found = {}
    for (graph, model_name), model in design.models.items():
        for repeat in range(repeats):
            wanted = {"graph": [graph], "model": [model_name, model.kind], "repeat": [their_repeats[repeat]]}
            with under(f"on the graph {graph}"):
                found[graph, model_name, name, repeat] = saved.lists(model.graph, {**wanted, "method": their_method})
    if not any(lists.has(k) for lists in found.values() for k in design.ks):
        raise InputError(f"{saved.path} has no seeds for this study's graphs, models and k; {saved.contents()}")
    design.saved.update(found)
    design.inputs.extend(file.absolute() for file in saved.files)


def checked(graphs: Any, models: Any, methods: Any, k: Any, repeats: int, control: Any) -> Design:
    """Return the design for these arguments of `study`. What is quick to check comes before loading the graphs."""
    ks = sorted({whole("k", each) for each in (k if isinstance(k, Iterable) and not isinstance(k, str) else [k])})
    if not ks:
        raise InputError("k is empty; give a number of seeds, or several")
    makers = {}
    for name, entry in _named("models", models, _model_name).items():
        with under(f"models.{name}"):
            makers[name] = _model_maker(name, entry)
    design = Design({}, {}, _methods(methods), ks)
    if control is not None:
        one_of("control", control, design.methods)
    loaders = {}
    for name, entry in _named("graphs", graphs, _graph_name).items():
        with under(f"graphs.{name}"):
            loaders[name] = _graph_loader(entry)
            if file := _file_of(entry):
                design.inputs.append(file.expanduser().absolute())

    for graph_name, load in loaders.items():
        with under(f"graphs.{graph_name}"):
            graph = design.graphs[graph_name] = load()
        for model_name, make in makers.items():
            with under(f"models.{model_name}, on the graph {graph_name}"):
                model = design.models[graph_name, model_name] = _model(make, graph)
            with under(f"k, on the graph {graph_name}"):
                checked_k(model, ks[-1])

    for name, method in design.methods.items():
        with under(f"methods.{name}"):
            if isinstance(method, SavedSeeds):
                _enter_saved(design, name, method, repeats)
            else:
                suited = (model for model in design.models.values() if isinstance(model, method.method.models))
                if first := next(suited, None):
                    method.warm_up(first)  # which refuses bad values of its options
    return design
