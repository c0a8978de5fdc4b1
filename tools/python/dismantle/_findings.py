"""What `info`, `ensemble` and `predict` return. Fields are named as in the command's JSON."""

from __future__ import annotations

import statistics
from dataclasses import dataclass, field, fields
from itertools import islice
from typing import TYPE_CHECKING, Any

from . import _plots
from ._comparisons import Comparison, Trial
from ._display import SHOWN, facts_html, frame, label_text, labels_column, proper_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


# Stored pickles look for Comparison and Trial here.
__all__ = ["Comparison", "Ensemble", "Info", "Prediction", "Trial"]


@dataclass(frozen=True)
class Info:
    """The size of a graph, and how it was read."""

    nodes: int
    edges: int
    max_degree: int
    duplicates: int
    """The repeated edges that were dropped."""
    self_loops: int
    lower_bound: int
    """No decycling set has fewer nodes."""
    input: dict[str, Any] = field(repr=False)
    """What was understood of a file, such as its format and its columns."""

    def to_pandas(self) -> DataFrame:
        """One row with the counts."""
        return frame({name: [value] for name, value in self._counts().items()})

    def _repr_html_(self) -> str:
        return facts_html("Graph", self._counts())

    def _counts(self) -> dict[str, int]:
        return {it.name: getattr(self, it.name) for it in fields(self) if it.repr}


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
    max_component: float | None
    method: str
    nodes: int
    edges: int
    budget: float | None = None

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
        return _plots.frequencies(ax, shares, self.mean_size, (name, self.method), title, log)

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
