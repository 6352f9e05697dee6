"""`Report`: the questions that follow a plan, each answered by a table when it is first asked."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .. import _paths
from .._checks import did_you_mean, of_type, one_of
from .._engine.streams import key_for
from .._engine.threads import supervise
from ..diffusion.reaching import Reach, added_values, mean_of, reach
from ..errors import InputError
from ..graph import labels
from . import comparisons, contacts
from .planning import Plan
from .wording import few

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NOT_LISTED = "(not given)"
_ROLES = ("cost", "value", "exclude", "include", "active")
_PLACES = ("village", "town", "city", "district", "region", "ward", "area", "community", "group", "team", "department")
_MOST_GROUPS = 60  # in a column that is chosen unasked
_MOST_RUNS = 10_000
_FEWEST_RUNS = 1000
_MOST_WORK = 100_000_000  # runs times nodes, above which there are fewer runs


def _usual_grouping(people: pd.DataFrame) -> list[Any]:
    """Return the column that best divides the `people` into groups, as a list; it is empty if none does."""
    dividing = [
        name
        for name in people.columns
        if name not in _ROLES and 2 <= people[name].nunique() <= min(_MOST_GROUPS, len(people) / 2)
    ]
    places = [name for name in dividing if str(name).casefold() in _PLACES]
    return (places or dividing)[:1]


def _column_of(people: pd.DataFrame, name: Any) -> Any:
    """Return the column of the `people` that has this `name`, in any letter case."""
    if name in people.columns:
        return name
    by_folded_name = {str(column).casefold(): column for column in people.columns}
    if str(name).casefold() not in by_folded_name:
        known = [str(column) for column in people.columns]
        raise InputError(f"the people have no column {name!r}{did_you_mean(name, known)}; they have {', '.join(known)}")
    return by_folded_name[str(name).casefold()]


def grouping_columns(people: pd.DataFrame | None, by: Any) -> list[Any]:
    """Return the columns of the `people` that a user's `by` means."""
    if people is None:
        if by is not None:
            raise InputError(f"by={by!r} names a column, but there is no table of people; give one")
        return []
    of_type("people", people, pd.DataFrame, "a table by name, as from rb.read_people")
    if by is None:
        return _usual_grouping(people)
    names = by if isinstance(by, list | tuple) else [by]
    return list(dict.fromkeys(_column_of(people, name) for name in names))


class Report:
    """The questions that come after a plan. Each attribute is computed when it is first read.

    A *value* is what is added to the reach of the active people. It is a number of people unless the plan has values.

    Parameters
    ----------
    plan : Plan
        From `ripplebook.plan`.
    people : pandas.DataFrame, optional
        By label, as from `ripplebook.read_people`. It gives the groups and the currency.
    by : str or list of str, optional
        The columns by which to say who is left out. By default one that divides the people into a few groups.
    notes : list of str
        Remarks of your own for the top of the page, such as where the costs come from.

    Examples
    --------
    >>> import ripplebook as rb
    >>> ties = [("ann", "a"), ("ann", "b"), ("bob", "b"), ("cy", "c")]
    >>> plan = rb.plan(rb.IC(rb.Graph.from_edges(ties), 1.0), k=1, exclude=["cy"])
    >>> contacts = Report(plan).contacts
    >>> contacts[["adds", "replacement", "loss"]].round().to_dict("index")
    {'ann': {'adds': 3.0, 'replacement': ('bob',), 'loss': 1.0}}
    """

    def __init__(
        self, plan: Plan, people: pd.DataFrame | None = None, by: Any = None, *, notes: Iterable[str] = ()
    ) -> None:
        self._plan: Plan = of_type("plan", plan, Plan, "what rb.plan returns")
        self._brief = plan._brief
        self._runs = int(np.clip(_MOST_WORK // len(self._brief.cost), _FEWEST_RUNS, _MOST_RUNS))
        self._by = grouping_columns(people, by)
        self._people = pd.DataFrame() if people is None else people
        nodes = plan.model.graph.labels
        if self._by and (labels.find_all(nodes, self._people.index) < 0).all():
            raise InputError(
                f"the people's index ({few(self._people.index.tolist())}) has no name of the network "
                f"({few(nodes.tolist())}); put the names there with set_index, or use rb.read_people"
            )
        self._notes = [notes] if isinstance(notes, str) else list(notes)

    def _groups(self, column: Hashable) -> pd.Series:
        """Return each node's entry in one `column` of the people."""
        nodes = self._plan.model.graph.labels
        entries = self._people[column].dropna().convert_dtypes()
        if pd.api.types.is_bool_dtype(entries):
            entries = entries.map({True: "yes", False: "no"})
        positions = labels.find_all(nodes, entries.index)
        groups = np.full(len(nodes), NOT_LISTED, object)
        groups[positions[positions >= 0]] = entries.to_numpy(object)[positions >= 0]
        return pd.Series(groups, nodes)

    @cached_property
    def contacts(self) -> pd.DataFrame:
        """Whom to contact and why, most needed first.

        For each seed: the groups, `cost`, `ties` (arcs out), and whether `included`; the value if only they were
        contacted (`alone`); what they add to all the others (`adds`); and if they decline, the `replacement` that their
        money and place buy, and the `loss` that remains. `adds_stderr` and `loss_stderr` are standard errors.
        """
        plan = self._plan
        table = supervise(lambda: contacts.contacts(self._brief, plan._positions, plan.value.mean, plan._rng))
        for place, column in enumerate(self._by):
            heading = f"{column} (listed)" if column in [*table.columns, table.index.name] else column
            table.insert(place, heading, self._groups(column)[table.index].to_numpy())
        return table

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        """What the plan adds, in "people" and in "value": the `mean` and its `stderr`.

        One campaign in twenty stays below `low`, and one in twenty passes `high`.
        """
        plan = self._plan
        goal = self._brief.goal
        key = key_for(plan._rng, "score")
        values = added_values(plan.model, plan._positions, goal, self._runs, key)
        measures = dict.fromkeys(["people", "value"], (values, plan.value))
        if self._brief.has_values:
            heads = goal._replace(value=np.ones(len(goal.value)))
            people = added_values(plan.model, plan._positions, heads, self._runs, key)
            measures["people"] = people, mean_of(people)
        rows = {}
        for measure, (added, estimate) in measures.items():
            low, high = np.quantile(added, [0.05, 0.95], method="inverted_cdf")
            rows[measure] = {"mean": estimate.mean, "stderr": estimate.stderr, "low": low, "high": high}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("added")

    @cached_property
    def reach(self) -> Reach:
        """Whom the seeds and the active people together reach by the deadline, as `ripplebook.reach` gives it."""
        plan = self._plan
        starters = plan.seeds + self._brief.names(self._brief.active)
        return reach(plan.model, starters, self._runs, self._brief.deadline, plan._rng)

    @cached_property
    def rivals(self) -> pd.DataFrame:
        """The plan beside simple rules under the same limits: the `people`, `cost`, `value` and `stderr` of each."""
        return supervise(lambda: comparisons.rivals(self._plan))

    @cached_property
    def money(self) -> pd.DataFrame:
        """What less or more buys: a new plan for a quarter to twice of `spend`, or of `k` if there is no `spend`.

        Beside the columns of `rivals` are the `ceiling` that no plan passes, and the value of the `best_connected`.
        """
        return supervise(lambda: comparisons.other_limits(self._plan))

    @cached_property
    def probabilities(self) -> pd.DataFrame:
        """How the plan fares if all probabilities are halved or doubled, as far as the model allows.

        `factor` is how much their sum really changes. `value` is this plan's then, and `replanned` that of a plan made
        for those probabilities; each has its standard error. `share` is the first over the second, and `people_kept`
        counts the seeds that both plans have.
        """
        return supervise(lambda: comparisons.other_probabilities(self._plan))

    @cached_property
    def left_out(self) -> pd.DataFrame:
        """Who is left out: a row for each group in each column of `by`, the least reached first.

        It has the `column` and the `group`; its `people`, and how many are `contacted`; how many the seeds and active
        people are expected to have `reached`, with an upper bound on its `stderr`; and that as a `share`.
        """
        by_node = {
            "people": 1,
            "contacted": np.isin(np.arange(len(self._brief.cost)), self._plan._positions),
            "reached": self.reach.by_node.to_numpy(),
            "stderr": self.reach.by_node_stderr.to_numpy(),  # errors add up at worst, if all in a group go together
        }
        groupings = {column: self._groups(column).to_numpy() for column in self._by}
        tables = []
        for column, groups in (groupings or {"": "everyone"}).items():
            table = pd.DataFrame({"group": groups} | by_node).groupby("group", sort=False, as_index=False).sum()
            table.insert(0, "column", column)
            table["share"] = table["reached"] / table["people"]
            tables.append(table.sort_values("share", kind="stable"))
        return pd.concat(tables, ignore_index=True)

    def picture(self) -> Figure:
        """Draw the network with the people to contact, each person's chance of being reached, and the first grouping.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import ripplebook as rb
        >>> plan = rb.plan(rb.IC(rb.Graph.from_edges([("ann", "bob")]), 0.5), k=1)
        >>> [text.get_text() for text in Report(plan).picture().axes[0].texts]
        ['ann', 'bob']
        """
        from ..plot import network

        plan = self._plan
        groups = self._groups(self._by[0]) if self._by else None
        if groups is not None:
            groups = groups[groups != NOT_LISTED]
        return network(plan.model.graph, plan.seeds, groups, shade=self.reach.by_node, seed_label="to contact")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole report to one file.

        Parameters
        ----------
        path : str or path
            ``.html`` gives a page for someone who will never open a notebook, and ``.xlsx`` a sheet for each table.

        Examples
        --------
        >>> import tempfile
        >>> import ripplebook as rb
        >>> plan = rb.plan(rb.IC(rb.Graph.from_edges([("ann", "bob")]), 0.5), k=1)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Report(plan).save(Path(folder, "plan.xlsx"))
        ...     pd.read_excel(Path(folder, "plan.xlsx"))["person"].tolist()
        ['ann']
        """
        from ..io import save
        from . import page

        file = Path(path).expanduser()
        if one_of("extension for a report", file.suffix.lower(), (".html", ".xlsx")) == ".html":
            _paths.write(file, page.render(self))
            return
        sheets = {
            "Whom to contact": self.contacts,
            "What to expect": self.outcomes,
            "Simple rules": self.rivals,
            "More or less": self.money,
            "Left out": self.left_out,
            "Other probabilities": self.probabilities,
            "Everyone": self.reach.by_node.rename_axis("person").to_frame("chance of being reached"),
            "Assumptions": pd.DataFrame({"assumption": self._notes + page.assumptions(self) + page.data_notes(self)}),
        }
        save(sheets, file)
