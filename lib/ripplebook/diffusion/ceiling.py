"""A proven ceiling on the spread of any k seeds, and the share of it that given seeds reach. `proof` does the work."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from .._checks import number, whole
from .._engine.arrays import Array
from .._engine.streams import Rng, key_for
from .._engine.threads import supervise
from ..errors import InputError
from .models import Model, require_model
from .proof import rounds
from .proof.evidence import Certificate as Certificate
from .proof.survey import Surveyor

CONFIDENCE = 0.99
_REMEDY = "give compare ceiling=False, or lower sets in certify"
_MOST_SETS = 4_000_000_000  # a node's sets are counted in 32 bits


def certify(
    model: Model,
    seeds: Iterable[Hashable],
    rng: Rng = 0,
    *,
    confidence: float = CONFIDENCE,
    sets: int | None = None,
    threads: int | None = None,
) -> Certificate:
    """Prove what share of the best possible spread the seeds reach, however they were chosen.

    One sample of reverse-reachable sets bounds the best spread, and another that of the seeds.
    ``docs/guarantee.md`` has the argument.

    Parameters
    ----------
    model : Model
        Such as `IC` or `LT`.
    seeds : iterable of labels
        They are measured against the best set of as many distinct seeds.
    rng : int, numpy.random.Generator or None
        Draws the sets, none of which `select` uses.
    confidence : float
        The probability that both bounds hold.
    sets : int, optional
        Reverse-reachable sets per bound; more give a tighter ratio. By default enough to lose about 2% to sampling,
        within a cap on work and about 100 MB.
    threads : int, optional
        All cores by default. The result does not depend on it.

    Returns
    -------
    Certificate
        The true share is at least its `ratio`. Its `lower` and `ceiling` are in nodes.

    Examples
    --------
    >>> import ripplebook as rb
    >>> star = rb.IC(rb.Graph.from_edges([("hub", leaf) for leaf in "abcd"]), 0.5)
    >>> rb.certify(star, ["hub"]).ratio > 0.97
    True
    """
    require_model(model)
    positions = model.graph._positions(seeds)
    if not len(positions):
        raise InputError("seeds is empty; give at least one seed to certify")
    confidence = number("confidence", confidence, 0, 1, strict=True)
    if sets is not None:
        sets = whole("sets", sets)
        if sets > _MOST_SETS:
            raise InputError(f"sets={sets:,} is over the limit of {_MOST_SETS:,}; lower sets")
    surveyor = Surveyor(model, key_for(rng, "certify"), _REMEDY)
    return supervise(lambda: rounds.certificate_of(surveyor, positions, confidence, sets), threads)


def ceiling_curve(model: Model, k: int, rng: Rng) -> Array:
    """Return the ceilings for 1 to `k` seeds. Each holds with probability `CONFIDENCE` on its own."""
    surveyor = Surveyor(model, key_for(rng, "ceiling"), _REMEDY)
    return supervise(lambda: rounds.ceilings_up_to(surveyor, k, CONFIDENCE))
