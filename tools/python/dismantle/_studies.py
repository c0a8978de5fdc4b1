"""The functions that judge sets rather than find one."""

from __future__ import annotations

import os
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING

from . import _native
from ._costs import Costs
from ._findings import Comparison, Ensemble, Prediction, Trial
from ._graph import FilePath, Graph, Nodes
from ._loading import load
from ._node_settings import node_settings, own_labels_in_errors
from ._options import DismantleOptions, Effort, Method, Resources, open_session, tuning
from ._progress import warn

if TYPE_CHECKING:
    from typing_extensions import Unpack

_USUAL_METHODS = ("auto", "order", "minsum", "corehd", "ci", "degree", "random")


def compare(
    graph: object,
    max_component: int | str | None = None,
    *,
    methods: Iterable[str] | None = None,
    effort: Effort = "default",
    seed: int = 1,
    time_limit: float | None = None,
    costs: Costs | None = None,
    protect: Nodes | None = None,
    report: FilePath | None = None,
    **options: Unpack[DismantleOptions],
) -> Comparison:
    """Run several methods on one graph, and set their results side by side.

    `methods` lists names that `run` takes, each alone or with "+reinsert" or "+no-reinsert". The
    default is all but the slow "eigenvector" and "paper-annealing". `report` names an `.html` file
    for the command's report. The other arguments are those of `run`, and hold for each method.
    """
    names = None if methods is None else _names(methods)
    if report is not None:
        _check_report(Path(report))
    with open_session(options, DismantleOptions) as (session, listener):
        loaded = load(session, graph)
        settings: dict[str, object] = {
            "max_component": max_component,
            "effort": effort,
            "seed": seed,
            "time_limit": time_limit,
        }
        settings |= tuning(options) | node_settings(session, loaded, costs, {"protect": protect})
        names = names or _usual_methods_that_fit(session, loaded, settings)
        listener.begin_search()
        with own_labels_in_errors(loaded):
            found = _native.compare(session, loaded._native, names, settings)
        trials = found.trials()
        for trial in trials:
            trial["first_removed"] = loaded._labels_of_ids(session, trial["first_removed"])
    if report is not None:
        # A page gets passed on, so it names the file but not the folders above it.
        title = Path(graph).name if isinstance(graph, str | os.PathLike) else Path(report).stem
        page = found.report(title, [list(map(str, trial["first_removed"])) for trial in trials])
        Path(report).write_text(page, encoding="utf-8")
    by_name = {trial["method"]: Trial(**trial) for trial in trials}
    return Comparison(loaded.nodes, loaded.edges, found.max_component, by_name)


def ensemble(
    graph: object,
    max_component: int | str | None = None,
    *,
    runs: int = 10,
    method: Method = "auto",
    decycle: bool = False,
    effort: Effort = "default",
    seed: int = 1,
    time_limit: float | None = None,
    costs: Costs | None = None,
    protect: Nodes | None = None,
    **options: Unpack[DismantleOptions],
) -> Ensemble:
    """Solve with `runs` seeds, counted up from `seed`, and count how often each node is removed.

    With `decycle`, the sets are decycling sets. The other arguments are those of `run`, and hold
    for each run.
    """
    if not isinstance(runs, Integral) or not 1 <= runs < 2**32:
        raise ValueError("runs: expected a whole number of at least 1")
    if decycle and (method != "auto" or options.get("reinsert") is not None):
        raise TypeError("decycle=True has one method; leave method and reinsert out")
    with open_session(options, DismantleOptions) as (session, listener):
        loaded = load(session, graph)
        choice: dict[str, object] = {"method": method, **tuning(options)}
        name = "decycle" if decycle else session.method_name(choice)
        settings = choice | {
            "max_component": max_component,
            "effort": effort,
            "seed": seed,
            "time_limit": time_limit,
        }
        settings |= node_settings(session, loaded, costs, {"protect": protect})
        listener.begin_search()
        with own_labels_in_errors(loaded):
            found = _native.ensemble(session, loaded._native, runs, decycle, settings)
        ranking = loaded._labels_of(session, found["ranking"])
    return Ensemble(
        count=dict(zip(ranking, found["counts"], strict=True)),
        sizes=found["sizes"],
        mean_overlap=found["mean_overlap"],
        most_frequent_needed=found["most_frequent_needed"],
        max_component=found["max_component"],
        method=name,
        nodes=loaded.nodes,
        edges=loaded.edges,
    )


def predict(
    graph: object = None,
    *,
    mean_degree: float | None = None,
    regular: int | None = None,
    depth: int = 30,
    effort: Effort = "default",
    seed: int = 1,
    **resources: Unpack[Resources],
) -> Prediction:
    """Estimate the smallest decycling set of a large random graph by the cavity method.

    Its degrees are those of `graph`, those of an Erdős–Rényi graph of `mean_degree`, or all equal
    to `regular`. `depth` is the number of rounds of leaf removal allowed, and the estimates fall
    towards their limit as it grows. More `effort` gives a smaller error bar.
    """
    if sum(source is not None for source in (graph, mean_degree, regular)) != 1:
        raise TypeError("give exactly one of graph, mean_degree and regular")
    if isinstance(graph, int | float):
        raise TypeError(f"a number is no graph; write mean_degree={graph} or regular={graph}")
    degrees = {"mean_degree": mean_degree, "regular": regular}
    settings: dict[str, object] = {**degrees, "depth": depth, "effort": effort, "seed": seed}
    with open_session(resources, Resources) as (session, _):
        native = None if graph is None else load(session, graph)._native
        return Prediction(**_native.predict(session, native, settings))


def _names(methods: Iterable[str]) -> list[str]:
    names = methods.split(",") if isinstance(methods, str) else list(methods)
    if not names or not all(isinstance(name, str) for name in names):
        raise ValueError("methods: expected names, such as ['minsum', 'ci+reinsert']")
    return [name.strip() for name in names]


def _check_report(path: Path) -> None:
    """A slip must show before the methods run, and must not overwrite data."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"{path}: the report is a web page; end the name in .html")
    if not path.parent.is_dir():
        raise FileNotFoundError(f"{path.parent}: there is no such folder; check the path")


def _usual_methods_that_fit(
    session: _native.Session, graph: Graph, settings: dict[str, object]
) -> list[str]:
    fitting: list[str] = []
    for method in _USUAL_METHODS:
        try:
            _native.plan(session, graph._native, settings | {"method": method})
        except MemoryError as refusal:
            if not fitting:
                raise
            warn(f"leaving out {method}: {refusal}")
        else:
            fitting.append(method)
    return fitting
