"""SIR by its definition, step by step, and all the worlds of its live-edge form."""

from collections import Counter
from functools import cache
from itertools import compress, product
from math import prod


def subsets(chances):
    for picks in product([False, True], repeat=len(chances)):
        chosen = frozenset(node for node, picked in zip(chances, picks, strict=True) if picked)
        yield chosen, prod(p if node in chosen else 1 - p for node, p in chances.items())


def epidemic_spread(arcs, seeds, beta, gamma):
    """Return the exact mean number of nodes ever infected, from the Markov chain over who is infectious."""

    @cache
    def mean(infectious, ever):
        tries = [v for u, v in arcs if u in infectious and v not in ever]
        if not tries:
            return len(ever)
        total = unchanged = 0
        for infected, p in subsets({v: 1 - (1 - beta) ** tries.count(v) for v in set(tries)}):
            for recovered, q in subsets(dict.fromkeys(infectious, gamma)):
                if infected or recovered:
                    total += p * q * mean(infectious - recovered | infected, ever | infected)
                else:
                    unchanged = p * q
        return total / (1 - unchanged)

    return mean(frozenset(seeds), frozenset(seeds))


def epidemic_worlds(betas, gamma):
    """Return every world's live arcs and chance, given each arc's β. A node's arcs share its period."""
    choices = []
    for tail in {u for u, _ in betas}:
        own = [arc for arc in betas if arc[0] == tail]
        options = []
        for picks in product([False, True], repeat=len(own)):
            chance = 0
            for period in range(1, 400):
                misses = [(1 - betas[arc]) ** period for arc in own]
                given_period = prod(1 - miss if live else miss for miss, live in zip(misses, picks, strict=True))
                chance += gamma * (1 - gamma) ** (period - 1) * given_period
            options.append((list(compress(own, picks)), chance))
        choices.append(options)
    return [([arc for arcs, _ in world for arc in arcs], prod(p for _, p in world)) for world in product(*choices)]


def infection_steps(arcs, seed, node, beta, gamma, steps):
    """Yield the chance that `node` is infected in step 1, 2, ..., by following the chance of every state."""
    states = {(frozenset([seed]), frozenset([seed])): 1}
    for _ in range(steps):
        after = Counter()
        for (infectious, ever), chance in states.items():
            tries = [v for u, v in arcs if u in infectious and v not in ever]
            for infected, p in subsets({v: 1 - (1 - beta) ** tries.count(v) for v in set(tries)}):
                for recovered, q in subsets(dict.fromkeys(infectious, gamma)):
                    after[infectious - recovered | infected, ever | infected] += chance * p * q
        yield sum(chance for (_, ever), chance in after.items() if node in ever)
        states = {state: chance for state, chance in after.items() if node not in state[1]}
