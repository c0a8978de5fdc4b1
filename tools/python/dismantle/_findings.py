"""What `compare`, `ensemble` and `predict` return. Fields are named as in the command's JSON."""

from __future__ import annotations

import statistics
from dataclasses import dataclass, field, fields
from itertools import islice
from typing import TYPE_CHECKING, Any

from . import _plots
from ._display import (
    SHOWN,
    facts_html,
    frame,
    label_text,
    labels_column,
    proper_name,
    table_html,
    table_text,
)
from ._results import CUT_SHORT

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True)
class Trial:
    """What one method of a comparison achieved."""

    method: str
    removed: int
    """The size of the set."""
    fraction: float
    cost: float
    largest_component: int
    area: float
    robustness: float
    seconds: float
    reinsert: bool
    reorder: bool
    ci_radius: int | None
    cut_short: bool
    first_removed: list[Any] = field(repr=False)
    """The labels of the first ten nodes of the set."""
    curve: list[tuple[int, int, int]] = field(repr=False)
    """Enough points to draw it: the step, the largest component and the second largest."""


@dataclass(frozen=True, repr=False)
class Comparison:
    """Methods side by side. `comparison["minsum"]` is the `Trial` of one."""

    nodes: int
    edges: int
    max_component: int
    methods: dict[str, Trial]

    def __getitem__(self, method: str) -> Trial:
        if method not in self.methods:
            raise KeyError(f"{method!r} is not among the methods {list(self.methods)}")
        return self.methods[method]

    # Python would otherwise iterate by calling __getitem__ with 0, 1 and so on.
    __iter__ = None

    def to_pandas(self) -> DataFrame:
        """A row for each method."""
        names = [it.name for it in fields(Trial) if it.repr]
        trials = self.methods.values()
        return frame({name: [getattr(trial, name) for trial in trials] for name in names})

    def plot(self, ax: Axes | None = None, *, title: str | None = None, log: bool = False) -> Axes:
        """Draw each method's largest component against the nodes removed, on `ax` or in a new
        figure. `log` makes the vertical axis logarithmic."""
        lines = [
            _plots.Line(
                proper_name(trial.method, trial.cut_short),
                [point[0] for point in trial.curve],
                [point[1] for point in trial.curve],
            )
            for trial in self.methods.values()
        ]
        return _plots.curves(ax, lines, self.nodes, self.max_component, title, log)

    def __repr__(self) -> str:
        return "\n".join(filter(None, [self._caption(), table_text(self._rows()), self._caveat()]))

    def _repr_html_(self) -> str:
        return table_html(self._caption(), self._rows(), self._caveat())

    def _caption(self) -> str:
        return (
            f"{self.nodes:,} nodes, {self.edges:,} edges, no component above {self.max_component:,}"
        )

    def _caveat(self) -> str:
        return CUT_SHORT * any(trial.cut_short for trial in self.methods.values())

    def _rows(self) -> list[list[object]]:
        trials = self.methods.values()
        best = min(trial.cost for trial in trials)
        shows_cost = any(trial.cost != trial.removed for trial in trials)

        def over_best(cost: float) -> str:
            return "best" if cost == best else f"{cost / best - 1:+.2%}" if best else "more"

        rows = [
            {
                "method": proper_name(trial.method, trial.cut_short),
                "removed": trial.removed,
                "share": f"{trial.fraction:.2%}",
                **({"cost": trial.cost} if shows_cost else {}),
                "over best": over_best(trial.cost),
                "largest left": trial.largest_component,
                "area": f"{trial.area:.5f}",
                "R": f"{trial.robustness:#.4g}",
                "seconds": f"{trial.seconds:.2f}",
            }
            for trial in trials
        ]
        return [list(rows[0]), *(list(row.values()) for row in rows)]


@dataclass(frozen=True, repr=False)
class Ensemble:
    """What the sets from many seeds have in common."""

    count: dict[Any, int]
    """For every node, the number of sets that hold it. The most frequent come first."""
    sizes: list[int]
    """The size of each set, in the order of the seeds."""
    mean_overlap: float | None
    """The nodes that two sets share, on average, over the mean size. None without two sets."""
    most_frequent_needed: int | None
    """How many nodes from the start of `count` meet the bound. None if all the sets do not."""
    max_component: int
    method: str
    nodes: int
    edges: int

    @property
    def runs(self) -> int:
        """The number of sets."""
        return len(self.sizes)

    @property
    def frequency(self) -> dict[Any, float]:
        """For every node, the share of the sets that hold it."""
        return {node: count / self.runs for node, count in self.count.items()}

    @property
    def mean_size(self) -> float:
        """The mean of `sizes`."""
        return statistics.fmean(self.sizes)

    @property
    def size_deviation(self) -> float:
        """The sample standard deviation of `sizes`."""
        return statistics.stdev(self.sizes) if self.runs > 1 else 0.0

    @property
    def always_removed(self) -> int:
        """The number of nodes in every set."""
        return list(self.count.values()).count(self.runs)

    @property
    def never_removed(self) -> int:
        """The number of nodes in no set."""
        return list(self.count.values()).count(0)

    def to_pandas(self) -> DataFrame:
        """A row for each node, most frequent first, as in the command's CSV."""
        return frame(
            {
                "node": labels_column(list(self.count)),
                "count": list(self.count.values()),
                "frequency": list(self.frequency.values()),
            }
        )

    def plot(
        self,
        ax: Axes | None = None,
        *,
        title: str | None = None,
        log: bool = False,
        label: str | None = None,
    ) -> Axes:
        """Draw how often each node is removed, most frequent first, on `ax` or in a new figure.
        `log` makes the vertical axis logarithmic."""
        shares = [count / self.runs for count in self.count.values() if count]
        name = self._name() if label is None else label
        return _plots.frequencies(ax, shares, self.mean_size, name, title, log)

    def __repr__(self) -> str:
        return (
            f"<Ensemble: {self.runs:,} sets of {min(self.sizes):,} to {max(self.sizes):,} nodes, "
            f"{self.always_removed:,} nodes in every set>"
        )

    def _repr_html_(self) -> str:
        first = islice(self.count.items(), SHOWN)
        frequent = [
            f"{label_text(node)} ({count / self.runs:.0%})" for node, count in first if count
        ]
        facts = {
            "sizes": f"{min(self.sizes):,} to {max(self.sizes):,}",
            "mean size": f"{self.mean_size:,.1f}, standard deviation {self.size_deviation:,.1f}",
            "mean overlap": None if self.mean_overlap is None else f"{self.mean_overlap:.1%}",
            "nodes in every set": self.always_removed,
            "nodes in no set": self.never_removed,
            "most frequent": ", ".join(frequent) or None,
        }
        return facts_html(f"Ensemble: {self._name()}", facts)

    def _name(self) -> str:
        return f"{proper_name(self.method)}, {self.runs:,} run" + "s" * (self.runs != 1)


@dataclass(frozen=True)
class Prediction:
    """The share of the nodes in a smallest decycling set of a large random graph."""

    rs: float
    """The replica-symmetric estimate."""
    rs_error: float
    """One standard error of the sampling. It is 0 where the equations are solved exactly."""
    one_rsb: float
    """The estimate with one step of replica symmetry breaking, which is the tighter one."""
    one_rsb_error: float
    core_fraction: float
    """The share of the nodes in the 2-core."""
    mean_degree: float
    depth: int

    def to_pandas(self) -> DataFrame:
        """One row with the fields of the prediction."""
        return frame({it.name: [getattr(self, it.name)] for it in fields(self)})

    def plot(self, ax: Axes | None = None, *, title: str | None = None, log: bool = False) -> Axes:
        """Draw the estimates as bars, or as vertical lines if `ax` holds dismantling curves."""
        found = [
            _plots.Estimate("RS estimate", self.rs, self.rs_error),
            _plots.Estimate("1RSB estimate", self.one_rsb, self.one_rsb_error),
        ]
        return _plots.estimates(ax, found, self.core_fraction, title, log)

    def _repr_html_(self) -> str:
        facts = {
            "RS": f"{self.rs:.5f} ± {self.rs_error:.5f}",
            "1RSB": f"{self.one_rsb:.5f} ± {self.one_rsb_error:.5f}",
            "2-core": f"{self.core_fraction:.5f}",
        }
        caption = f"Decycling fraction at mean degree {self.mean_degree:.2f} and depth {self.depth}"
        return facts_html(caption, facts)
