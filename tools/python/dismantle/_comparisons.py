"""What `compare` returns. Fields are named as in the command's JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from statistics import fmean, stdev
from typing import TYPE_CHECKING, Any

from . import _plots
from ._display import Grid, cell_text, frame, grid_html, grid_text, proper_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True)
class Trial:
    """What one run of a method achieved."""

    method: str
    removed: int
    """The size of the set."""
    fraction: float
    cost: float
    largest_component: float
    area: float
    robustness: float
    seconds: float
    reinsert: bool
    cut_short: bool
    first_removed: list[Any] = field(repr=False)
    """The labels of the first ten nodes of the set, or of all of a small set for a budget."""
    curve: list[tuple[int, float, float]] = field(repr=False)
    """Enough points to draw it: the step, the largest component and the second largest. Only a
    method's first seed has these and the labels."""
    curve_costs: list[float] | None = field(default=None, repr=False)
    """The cost of the removals up to each of those points, if the nodes have costs."""
    seed: int | None = None
    budget: float | None = None
    connected_pairs: float = 0
    auc_gdm: float | None = None
    auc_mind: float | None = None
    valid: bool = True
    """Whether the set meets the goal. Only an order of your own may not."""
    approximate: bool = False
    reorder: bool = False
    static: bool = False
    ci_radius: int | None = None


@dataclass(frozen=True, repr=False)
class Comparison:
    """Methods side by side on one graph. `comparison["minsum"]` is the first run of one."""

    nodes: int
    edges: int
    max_component: float | None
    """None with a budget."""
    methods: dict[str, Trial]
    total_size: float | None = None
    total_cost: float | None = None
    _later_runs: Sequence[Trial] = ()
    _bands: Sequence[Mapping[str, Any]] = ()
    _own: Sequence[str] = ()
    _minimise: str | None = None
    _grids: Sequence[Grid] = ()
    _caveats: Sequence[str] = ()
    _cuts_edges: bool = False

    @classmethod
    def _of(cls, summary: Mapping[str, Any], minimise: str | None, own: list[str]) -> Comparison:
        methods: dict[str, Trial] = {}
        later = []
        for run in summary["methods"]:
            keys = ("step", "largest_component", "second_largest_component")
            curve = [tuple(point[key] for key in keys) for point in run["curve"]]
            trial = Trial(**run | {"curve": curve})
            if methods.setdefault(trial.method, trial) is not trial:
                later.append(trial)
        has_bound = all(trial.budget is None for trial in methods.values())
        return cls(
            summary["nodes"],
            summary["edges"],
            summary["max_component"] if has_bound else None,
            methods,
            summary.get("total_size"),
            summary.get("total_cost"),
            later,
            summary.get("bands", ()),
            own,
            minimise,
            [summary["grid"]],
            summary["caveats"],
            summary["cuts_edges"],
        )

    @property
    def runs(self) -> list[Trial]:
        """A run for each seed, budget and method."""
        return [*self.methods.values(), *self._later_runs]

    def __getitem__(self, method: str) -> Trial:
        if method not in self.methods:
            raise KeyError(f"{method!r} is not among the methods {list(self.methods)}")
        return self.methods[method]

    # Python would otherwise iterate by calling __getitem__ with 0, 1 and so on.
    __iter__ = None

    def to_pandas(self) -> DataFrame:
        """A row for each run."""
        return frame(_columns(self.runs))

    def plot(self, ax: Axes | None = None, *, title: str | None = None, log: bool = False) -> Axes:
        """Draw each method's largest component against what is removed, or what it leaves against
        each budget, on `ax` or in a new figure. Several seeds give their mean in a band of one
        standard deviation. `log` makes the vertical axis logarithmic."""
        edges = self.edges if self._cuts_edges else None
        whole = _plots.Whole(self.nodes, self.total_size, self.total_cost, edges)
        if len({run.budget for run in self.runs}) > 1:
            lines = [self._by_budget(trial) for trial in self.methods.values()]
            return _plots.budgets(ax, lines, whole, self._minimise == "pairs", title, log)
        lines = [self._curve(trial) for trial in self.methods.values()]
        return _plots.curves(ax, lines, whole, self.max_component, title, log)

    def __repr__(self) -> str:
        return "\n".join([self._caption(), *map(grid_text, self._grids), *self._caveats])

    def _repr_html_(self) -> str:
        return "".join(grid_html(self._caption(), grid, *self._caveats) for grid in self._grids)

    def _caption(self) -> str:
        bound = self.max_component
        goal = "" if bound is None else f", no component above {cell_text(bound)}"
        return f"{self.nodes:,} nodes, {self.edges:,} edges{goal}"

    def _line(self, trial: Trial, points: Sequence[Sequence[float]]) -> _plots.Line:
        """`points` hold a cost, and there the lower edge, the mean and the upper edge."""
        places, low, means, high = zip(*points, strict=True)
        runs = [run for run in self.runs if run.method == trial.method]
        if trial.method in self._own:
            look: str | int = self._own.index(trial.method)
            name = trial.method + " (misses the bound)" * any(not run.valid for run in runs)
        else:
            look = trial.method
            cut_short = any(run.cut_short for run in runs)
            approximate = any(run.approximate for run in runs)
            name = proper_name(trial.method, cut_short, approximate, self._cuts_edges)
        return _plots.Line(name, places, means, look, places, None if low == high else (low, high))

    def _curve(self, trial: Trial) -> _plots.Line:
        for band in self._bands:
            if band["method"] == trial.method:
                return self._line(trial, band["points"])
        steps = [step for step, _, _ in trial.curve]
        costs = trial.curve_costs or steps
        points = [(cost, *[point[1]] * 3) for cost, point in zip(costs, trial.curve, strict=True)]
        return self._line(trial, points)._replace(steps=steps)

    def _by_budget(self, trial: Trial) -> _plots.Line:
        left: dict[float, list[float]] = {}
        for run in self.runs:
            if run.method == trial.method:
                value = run.connected_pairs if self._minimise == "pairs" else run.largest_component
                left.setdefault(run.budget or 0, []).append(value)
        points = []
        for budget, values in left.items():
            mean, deviation = fmean(values), stdev(values) if len(values) > 1 else 0
            edges = max(mean - deviation, min(values)), min(mean + deviation, max(values))
            points.append((budget, edges[0], mean, edges[1]))
        return self._line(trial, points)


@dataclass(frozen=True, repr=False)
class Study:
    """Methods side by side on several graphs. `study["name"]` is the `Comparison` of one."""

    graphs: dict[str, Comparison]
    failures: list[str]
    """Each graph or order that was left out, with the reason."""
    _grids: Sequence[Grid] = ()
    _caveats: Sequence[str] = ()

    def __getitem__(self, graph: str) -> Comparison:
        return self.graphs[graph]

    __iter__ = None

    def to_pandas(self) -> DataFrame:
        """A row for each graph, method, seed and budget."""
        rows = [(name, run) for name, found in self.graphs.items() for run in found.runs]
        return frame({"graph": [name for name, _ in rows]} | _columns([run for _, run in rows]))

    def plot(self, *, log: bool = False) -> list[Axes]:
        """Draw each graph's comparison in a figure of its own."""
        return [found.plot(title=name, log=log) for name, found in self.graphs.items()]

    def __repr__(self) -> str:
        return "\n\n".join([*map(grid_text, self._grids), *self._caveats])

    def _repr_html_(self) -> str:
        *first, last = self._grids
        return "".join(grid_html("", grid) for grid in first) + grid_html("", last, *self._caveats)


def _columns(runs: Sequence[Trial]) -> dict[str, list[Any]]:
    return {it.name: [getattr(run, it.name) for run in runs] for it in fields(Trial) if it.repr}
