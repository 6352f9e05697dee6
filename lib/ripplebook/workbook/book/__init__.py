"""`Workbook`: a notebook's link to its profile, the task cache, the ledger and the results folder.

Its methods are in five parts, in the order in which a notebook needs them: `inputs`, `teaching`, `computing`, `outputs`
and `judging`. They share the `recorder`, which writes the results folder.
"""

from __future__ import annotations

from ..._checks import one_of, whole
from ..basis import Setup
from ..layout import PROFILES
from ..tasks.dispatch import chosen_workers
from .computing import Computing
from .inputs import Inputs
from .judging import Judging
from .outputs import Outputs
from .recorder import Recorder
from .teaching import Teaching

#: The state of the workbooks that can be resumed, by profile, rng and paper.
_resumable: dict[tuple[str, int, str], tuple[Setup, Recorder]] = {}


class Workbook(Inputs, Teaching, Computing, Outputs, Judging):
    """A notebook's settings, tasks, figures and claims. Make one in the cell after the parameters.

    Under ``ripplebook run`` it saves figures, tables and claims. In JupyterLab or under nbval it only shows them.

    Parameters
    ----------
    profile : {"quick", "paper"}
        Small graphs and reduced settings, or the paper's own.
    rng : int
        The seed of all that is random in the notebook.
    paper : str
        The paper's short name, for the ledger.
    resume : bool
        Whether to keep the graphs and claims of an earlier workbook with the same arguments, so that the cell which
        makes it can be run again.

    Examples
    --------
    >>> book = Workbook("quick", rng=0, paper="DEMO")
    >>> graph = book.dataset("karate")
    >>> claim = book.claim("DEMO-1", "The club has 34 members.", "Count the nodes.")
    >>> claim.fact("karate", graph.n_nodes == 34, f"{graph.n_nodes} nodes", on="karate")
    >>> claim.row()["verdict"], claim.row()["scope"]
    ('holds', 'paper')
    """

    def __init__(self, profile: str, rng: int, paper: str = "", *, resume: bool = False) -> None:
        self.profile = one_of("profile", profile, PROFILES)
        self.rng = whole("rng", rng, 0)
        self.paper = paper
        self._workers = chosen_workers()
        self._setup = Setup()
        self._recorder = Recorder(self.rng)
        if resume:
            key = (self.profile, self.rng, paper)
            self._setup, self._recorder = _resumable.setdefault(key, (self._setup, self._recorder))
        self._recorder.save()
