"""Proving what share of the best possible spread some seeds reach. ``docs/guarantee.md`` has the argument.

`survey` samples reverse-reachable sets and keeps little more than counts. `coverage_bound` says how many of them any k
nodes can cover, and `binomial` how far a count can be from its expectation. `evidence` turns one survey into seeds and
bounds, and `rounds` decides how large the surveys must be. For a plan, `limited` and `knapsack` put money in the
place of k.
"""
