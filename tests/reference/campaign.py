"""A plan's value and the best plan by their definitions, over every world of a small model."""

from itertools import combinations

import numpy as np

from .worlds import all_worlds


def steps_apart(model):
    """Return each world's chance, and in it the fewest live arcs from each node to each other. Nodes are 0 to n − 1."""
    n = model.graph.n_nodes
    worlds = list(all_worlds(model))
    steps = np.full((len(worlds), n, n), np.inf)
    steps[:, range(n), range(n)] = 0
    for number, (live, _) in enumerate(worlds):
        for tail, head in live:
            steps[number, tail, head] = 1
    for middle in range(n):
        steps = np.minimum(steps, steps[:, :, [middle]] + steps[:, [middle], :])
    return np.array([chance for _, chance in worlds]), steps


def chances_by(chances, steps, sources, deadline):
    """Return each node's chance of being reached from the `sources`."""
    first_reached = steps[:, list(sources)].min(axis=1, initial=np.inf)
    return chances @ (first_reached <= (99 if deadline is None else deadline))


def all_plans(model, k=None, spend=None, cost=None, value=None, exclude=(), include=(), active=(), deadline=None):
    """Return the value that each plan within the limits adds, by its sorted seeds."""
    nodes = range(model.graph.n_nodes)
    cost = dict.fromkeys(nodes, 1) if cost is None else cost
    worth = np.array([1 if value is None else value.get(node, 0) for node in nodes])
    chances, steps = steps_apart(model)
    without = chances_by(chances, steps, active, deadline)
    allowed = [node for node in nodes if node in cost and node not in exclude]
    plans = {}
    for size in range(len(allowed) + 1 if k is None else k + 1):
        for seeds in combinations(allowed, size):
            if set(include) <= set(seeds) and (spend is None or sum(cost[seed] for seed in seeds) <= spend + 1e-9):
                plans[seeds] = (chances_by(chances, steps, [*seeds, *active], deadline) - without) @ worth
    return plans
