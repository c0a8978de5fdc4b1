"""`compare`: methods, seeds and budgets on one graph or many."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._comparisons import Comparison, Study
from ._costs import Costs
from ._files import FilePath, described
from ._graph import Graph, Nodes, Removals
from ._libraries import network_of
from ._loading import load
from ._node_settings import cuts_edges, node_settings, own_labels_in_errors, removals
from ._options import (
    DismantleOptions,
    Effort,
    Objective,
    Remove,
    check_output,
    checked_runs,
    goal_of,
    open_session,
    tuning,
)
from ._progress import warn
from ._results import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

Order = Nodes | Result | Callable[[Any], Nodes | Result]
Budget = float | str


def compare(
    graph: object,
    max_component: float | str | None = None,
    *,
    remove: Remove = "nodes",
    methods: Iterable[str | Order] | Mapping[str, Order] | None = None,
    orders: Mapping[str, Order] | None = None,
    runs: int = 1,
    budget: Budget | Iterable[Budget] | None = None,
    minimise: Objective | None = None,
    effort: Effort = "default",
    seed: int = 1,
    time_limit: float | None = None,
    costs: Costs | None = None,
    sizes: Costs | None = None,
    protect: Nodes | None = None,
    output: FilePath | None = None,
    report: FilePath | None = None,
    **options: Unpack[DismantleOptions],
) -> Comparison | Study:
    """Run several methods on a graph, or on each of {name: graph}, with `runs` seeds and each
    `budget` of a list, and set their results side by side.

    `methods` lists names that `run` takes, each alone or with "+static", "+reinsert",
    "+no-reinsert" or "+reorder". `orders` names methods of your own: each is a list of nodes,
    {node: score} with the highest to go first, a path, or a function of the graph that returns one
    of those. They may also stand in `methods`. `output` names a `.csv` file with a row for each
    run, and `report` an `.html` file. The other arguments are those of `run`, for each run.
    """
    (names, own), edges = _methods(methods, orders or {}), cuts_edges(remove)
    goal = goal_of(max_component, budget, minimise) | {"budget": None}
    budgets = budget if isinstance(budget, Iterable) and not isinstance(budget, str) else [budget]
    texts = [] if budget is None else list(map(str, budgets))
    if budget is not None and not texts:
        raise ValueError("budget: the list is empty")
    check_output(output, "the table", ".csv", ".tsv")
    check_output(report, "the report", ".html", ".htm")
    many = _named_graphs(graph)
    sources = many or {_title(graph): graph}
    shared = goal | tuning(options) | {"effort": effort, "seed": seed, "time_limit": time_limit}
    found: dict[str, Comparison] = {}
    with (
        open_session(options, DismantleOptions) as (session, listener),
        closing(_native.Study(session, list(sources), names, checked_runs(runs), texts)) as study,
    ):

        def add(name: str, source: object) -> Comparison:
            loaded = load(session, source)
            its_costs, its_sizes, its_protect = (
                _filled(it, name) for it in (costs, sizes, protect)
            )
            settings = node_settings(
                session, loaded, its_costs, its_sizes, {"protect": its_protect}, edges=edges
            )
            given = [
                (key, _order(session, loaded, source, _filled(own[key], name), remove))
                for key in own
            ]
            listener.begin_search()
            with own_labels_in_errors(loaded):
                study.add(session, name, loaded._native, given, shared | settings)
            summary = json.loads(study.latest())
            for run in summary["methods"]:
                labels_of = loaded._edges_of_lines if edges else loaded._labels_of_ids
                run["first_removed"] = labels_of(session, run["first_removed"])
            return Comparison._of(summary, minimise, list(own))

        for number, (name, source) in enumerate(sources.items(), 1):
            try:
                found[name] = add(name, source)
            except (ValueError, TypeError, OSError, MemoryError) as error:
                if not found and number == len(sources):
                    raise
                study.fail(name, str(error))
            finally:
                # An interrupt too leaves the rows that are finished.
                if output is not None:
                    study.write_table(output)
        grids, caveats, failures = json.loads(study.overview())
        if report is not None and many:
            study.write_report(report, f"Dismantling {len(many)} graphs", None)
        elif report is not None:
            [(name, only)] = found.items()
            text = (lambda ends: "\t".join(map(str, ends))) if edges else str
            labels = [list(map(text, run.first_removed)) for run in only.runs]
            study.write_report(report, f"Dismantling {name}", labels)
    for failure in failures:
        warn(f"left out {failure}")
    return Study(found, failures, grids, caveats) if many else next(iter(found.values()))


def _methods(
    methods: Iterable[str | Order] | Mapping[str, Order] | None, orders: Mapping[str, Order]
) -> tuple[list[str] | None, dict[str, Order]]:
    """The names of the engine's methods, and the caller's own by their names."""
    own = dict(orders)
    if methods is None:
        return None, own
    named: Iterable[tuple[str | None, Any]]
    if isinstance(methods, Mapping):
        named = methods.items()
    else:
        listed = methods.split(",") if isinstance(methods, str) else methods
        named = [(None, method) for method in listed]
    names = []
    for key, method in named:
        if isinstance(method, str) and key in (None, method):
            names.append(method.strip())
            continue
        name = getattr(method, "__name__", "") if key is None else key
        if key is None and (not name.isidentifier() or name in own):
            name = f"own {len(own) + 1}"
        if name in own or not (callable(method) or isinstance(method, Iterable | Result)):
            raise ValueError(f"methods: {name!r} is named twice, or is no list, scores or function")
        own[name] = method
    if not names and not own:
        raise ValueError("methods: expected names, such as ['minsum', 'ci+reinsert']")
    return names, own


def _named_graphs(graph: object) -> dict[str, object] | None:
    """None for one graph, which a list of paths or of pairs is too."""
    if isinstance(graph, dict) and graph:
        return {str(name): source for name, source in graph.items()}
    items = graph if isinstance(graph, list | tuple) else ()
    if items and all(isinstance(item, Graph) or network_of(item) for item in items):
        return {f"graph {number}": source for number, source in enumerate(items, 1)}
    return None


def _title(graph: object) -> str:
    """A page gets passed on, so it names the file but not the folders above it."""
    return Path(graph).name if isinstance(graph, str | os.PathLike) else "a graph"


def _filled(value: Any, name: str) -> Any:
    if isinstance(value, str | os.PathLike) and "{graph}" in os.fspath(value):
        return replace(described(value), path=os.fspath(value).replace("{graph}", name))
    return value


def _order(
    session: _native.Session, graph: Graph, source: object, order: Any, remove: Remove
) -> Removals | FilePath:
    # The views of networkx can be called too, but are meant as they are.
    if callable(order) and not isinstance(order, Iterable):
        order = order(source)
    if isinstance(order, str | os.PathLike) and graph._labels is None:
        return described(order)
    return removals(session, graph, order, remove, takes_scores=True)
