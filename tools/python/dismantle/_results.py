"""A set or an order, and its curve."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _plots
from ._display import facts_html, first_labels, frame, labels_column, proper_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

CUT_SHORT = "A method that was cut short ran out of time, and a quicker one finished its set."


class Stage(NamedTuple):
    """One stage of a job, with the size and cost of the set that it left."""

    name: str
    seconds: float
    removed: int
    cost: float


@dataclass(frozen=True)
class Curve:
    """The two largest components by the number of removals, from 0 to all of `removed`."""

    removed: list[Any] = field(repr=False)
    largest_component: list[float] = field(repr=False)
    second_largest_component: list[float] = field(repr=False)
    area: float
    """The largest component summed over the removals, over the square of the number of nodes."""
    robustness: float = 0.0
    """The same for the order completed to all nodes, with each step weighted by its cost."""
    nodes: int = field(default=0, repr=False)
    """The nodes of the graph."""
    max_component: float | None = field(default=None, repr=False, compare=False)
    """The bound, if one was given or the curve is that of a `Result` with one."""
    cost: list[float] | None = field(default=None, repr=False)
    """The cost of the removals so far, if costs were given."""
    steps_to_bound: int | None = field(default=None, compare=False)
    """The removals that reach that bound, or else 1%. None if all of them do not."""
    auc_gdm: float | None = None
    """The AUC of the paper on GDM. None if the removals stop too soon for it."""
    auc_mind: float | None = None
    """The same for the paper on MIND."""
    total_size: float | None = field(default=None, repr=False)
    total_cost: float | None = field(default=None, repr=False)
    _edges: int | None = field(default=None, repr=False)

    def to_pandas(self) -> DataFrame:
        """A row for each step from 0, which is the whole graph, as in the command's CSV."""
        return self._rows_from(0)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        title: str | None = None,
        log: bool = False,
        label: str = "largest component",
        second: bool = False,
    ) -> Axes:
        """Draw the largest component against the nodes removed, on `ax` or in a new figure.

        `log` makes the vertical axis logarithmic, `label` names the curve in the legend, and
        `second` adds the second-largest component.
        """
        return _plots.curves(
            ax, self._lines(label, None, second), self._whole(), self.max_component, title, log
        )

    def _repr_html_(self) -> str:
        first, last = self.largest_component[0], self.largest_component[-1]
        facts = {
            "removals": len(self.removed),
            "cost": None if self.cost is None else self.cost[-1],
            "largest component": f"{first:,} at first, {last:,} in the end",
            "area": self.area,
            "robustness R": self.robustness,
            "AUC as in GDM": self.auc_gdm,
            "removals to the bound": self.steps_to_bound,
            "first removed": first_labels(self.removed) or None,
        }
        return facts_html("Dismantling curve", facts)

    def _whole(self) -> _plots.Whole:
        return _plots.Whole(self.nodes, self.total_size, self.total_cost, self._edges)

    def _lines(self, label: str, method: str | None, second: bool) -> list[_plots.Line]:
        steps = range(len(self.largest_component))
        lines = [
            _plots.Line(label, steps, self.largest_component, method, self.cost),
            _plots.Line(
                "second-largest component", steps, self.second_largest_component, None, self.cost
            ),
        ]
        return lines if second else lines[:1]

    def _rows_from(self, first: int) -> DataFrame:
        names = ["node"] if self._edges is None else ["source", "target"]
        rows = self.removed if self._edges is not None else [[node] for node in self.removed]
        columns = {
            "step": range(first, len(self.removed) + 1),
            **{
                name: labels_column([None, *(row[place] for row in rows)][first:])
                for place, name in enumerate(names)
            },
            "largest_component": self.largest_component[first:],
            "second_largest_component": self.second_largest_component[first:],
        }
        return frame(columns if self.cost is None else columns | {"cost": self.cost[first:]})


class LaterCurve:
    """A curve that is measured when first needed or pickled. It holds its graph until then."""

    def __init__(self, measure: Callable[[], Curve]) -> None:
        self._state: Callable[[], Curve] | Curve = measure

    def get(self) -> Curve:
        if not isinstance(self._state, Curve):
            self._state = self._state()
        return self._state

    def __reduce__(self) -> tuple[Callable[[Curve], Curve], tuple[Curve]]:
        return copy, (self.get(),)


@dataclass(frozen=True, repr=False)
class Result:
    """A set or an order that has passed its check."""

    removed: list[Any]
    """The labels of the set in removal order, or a pair of them for each edge."""
    cost: float
    largest_component: float
    max_component: float | None
    """The bound as a number of nodes, or a size. None for any other goal."""
    lower_bound: int | None
    """No decycling set has fewer nodes. None unless from `decycle`."""
    nodes: int
    edges: int
    seconds: float
    stages: list[Stage]
    connected_pairs: float = 0
    """The pairs of nodes that a path still joins."""
    budget: float | None = None
    """The budget as a cost, if there was one."""
    robustness: float | None = None
    """After a search for an order, the robustness R of all of it."""
    method: str = "auto"
    """The method as `compare` takes it, or "decycle"."""
    cut_short: bool = False
    """Whether the time limit ran out, so that a quicker method finished the set."""
    approximate: bool = False
    """Whether a baseline estimated its scores, or removed several nodes by the same scores."""
    optimal: bool = False
    """Whether it is proven that no answer is better."""
    split: bool | None = None
    """Whether a budget has split the graph, rather than only taken its own nodes from it."""
    remove: str = "nodes"
    """Whether the set is of "nodes" or of "edges"."""
    _has_sizes: bool = False
    _curve: Curve | LaterCurve | None = field(default=None, compare=False)

    @property
    def fraction(self) -> float:
        """The share of all nodes, or of all edges, that is removed."""
        return len(self.removed) / max(self._candidates(), 1)

    def to_pandas(self) -> DataFrame:
        """A row for each removal, in order, with the two largest components that it leaves."""
        return self._measured()._rows_from(1)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        title: str | None = None,
        log: bool = False,
        label: str | None = None,
        second: bool = False,
    ) -> Axes:
        """Draw the largest component against the nodes removed, on `ax` or in a new figure.

        `log` makes the vertical axis logarithmic, `label` replaces the method's name in the legend,
        and `second` adds the second-largest component.
        """
        name = self._name() if label is None else label
        curve = self._measured()
        lines = curve._lines(name, self.method, second)
        return _plots.curves(
            ax, lines, curve._whole(), self.max_component, title, log, self.lower_bound
        )

    def __repr__(self) -> str:
        if self.robustness is not None and self.max_component is None:
            return f"<Result: an order of {len(self.removed):,} nodes, R = {self.robustness:.5g}>"
        return (
            f"<Result: removed {len(self.removed):,} of {self._candidates():,} {self.remove} "
            f"({self.fraction:.2%}), largest component {self.largest_component:,}"
            + "; the budget did not split the graph" * (self.split is False)
            + ">"
        )

    def _repr_html_(self) -> str:
        facts = {
            "graph": f"{self.nodes:,} nodes, {self.edges:,} edges",
            "bound": self.max_component,
            "budget": self.budget,
            "removed": f"{len(self.removed):,} {self.remove} ({self.fraction:.2%})",
            "cost": None if self.cost == len(self.removed) else self.cost,
            "lower bound": self.lower_bound,
            "optimal": "proven" if self.optimal else None,
            "robustness R": self.robustness,
            "largest component": self.largest_component,
            "connected pairs": self.connected_pairs,
            "seconds": f"{self.seconds:.2f}",
            "first removed": first_labels(self.removed) or None,
        }
        remarks = (
            CUT_SHORT * self.cut_short,
            "The budget did not split the graph." * (self.split is False),
        )
        return facts_html(f"Result: {self._name()}", facts, *remarks)

    def _candidates(self) -> int:
        return self.edges if self.remove == "edges" else self.nodes

    def _name(self) -> str:
        return proper_name(self.method, self.cut_short, self.approximate, self.remove == "edges")

    def _measured(self) -> Curve:
        curve = self._curve.get() if isinstance(self._curve, LaterCurve) else self._curve
        if curve is None or curve.removed != self.removed:
            raise ValueError("this set was changed or made by hand; use curve(graph, removed)")
        return curve
