"""The functions that read a graph, find a set and measure one."""

from __future__ import annotations

import time
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from . import _native
from ._costs import Costs
from ._files import FilePath
from ._graph import Graph, Nodes, Removals
from ._loading import load
from ._node_settings import bound_of, cuts_edges, node_settings, own_labels_in_errors, removals
from ._options import (
    DecycleOptions,
    Effort,
    Method,
    Objective,
    OrderOptions,
    Remove,
    Resources,
    RunOptions,
    checked_seconds,
    goal_of,
    open_session,
    tuning,
)
from ._remainders import Components, Membership, Verdict
from ._results import Curve, LaterCurve, Result, Stage

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Up to this size a result's curve is measured at once, so that the result need not hold the graph.
# On a larger graph that can take as long as the search, and many results are never plotted.
QUICK_CURVE_EDGES = 1 << 22


def convert(
    graph: object,
    output: FilePath | None = None,
    *,
    format: str | None = None,
    columns: Sequence[Hashable] | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    node_attribute: str | None = None,
    sheet: str | None = None,
    missing: str | Sequence[str] | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    ignore_counts: bool = False,
    names: FilePath | None = None,
    **resources: Unpack[Resources],
) -> Graph:
    """Read a graph once for many calls, and keep it in the `.csr` file `output` if one is named.

    `columns` names the two columns of a file or pandas table that hold an edge's ends, and `format`
    overrides what is detected in either. `node_attribute` is the attribute that names the nodes, in
    a library's graph or in a file such as GraphML. The other keywords describe a file, as the
    command's flags of the same names do. `missing=[]` says that no word stands for a missing end.
    """
    if output is not None and Path(output).suffix.lower() != ".csr":
        raise ValueError(f"{output}: this writes a converted graph; end the name in .csr")
    reading = {
        "format": format,
        "delimiter": delimiter,
        "header": header,
        "node_attribute": node_attribute,
        "sheet": sheet,
        "missing": missing.split(",") if isinstance(missing, str) else missing,
        "comments": comments,
        "encoding": encoding,
        "ignore_counts": ignore_counts or None,
        "names": names,
    }
    with open_session(resources, Resources) as (session, _):
        return load(session, graph, output, columns, **reading)


def run(
    graph: object,
    max_component: float | str | None = None,
    *,
    remove: Remove = "nodes",
    budget: float | str | None = None,
    minimise: Objective | None = None,
    method: Method = "auto",
    effort: Effort = "default",
    seed: int = 1,
    time_limit: float | None = None,
    costs: Costs | None = None,
    sizes: Costs | None = None,
    protect: Nodes | None = None,
    start: Nodes | Result | None = None,
    **options: Unpack[RunOptions],
) -> Result:
    """Find few nodes whose removal leaves no component above `max_component`, or the best nodes
    within a `budget`.

    `max_component` is a number of nodes or a share, by default "1%". `budget` is a number of nodes,
    a cost or a share, and is spent to `minimise` the "largest" component or the connected "pairs".
    `time_limit` is in seconds. `costs` is "degree", the name of a node attribute, {node: cost}, a
    Series or an array. `sizes` is any of the same, and makes the size of a component their sum.
    The nodes in `protect` are never removed, and `start` is a set to improve.
    With `remove="edges"` it cuts edges, each named by a pair of nodes. `costs` is then the name of
    an edge attribute, {(end, end): cost}, or a table of the two ends and the cost.
    `options` are the command's other flags, such as `memory="2G"` and `threads`, and `progress`:
    False, or a function of (stage, done, total).
    """
    goal = goal_of(max_component, budget, minimise)
    return _solve(
        "run",
        graph,
        {**goal, "method": method, "effort": effort, "seed": seed},
        options,
        time_limit=time_limit,
        costs=costs,
        sizes=sizes,
        sets={"protect": protect, "start": start},
        edges=cuts_edges(remove),
    )


def order(
    graph: object,
    *,
    effort: Effort = "default",
    seed: int = 1,
    time_limit: float | None = None,
    costs: Costs | None = None,
    sizes: Costs | None = None,
    protect: Nodes | None = None,
    start: Nodes | Result | None = None,
    **options: Unpack[OrderOptions],
) -> Result:
    """Find the order of all removable nodes that shrinks the largest component fastest.

    The result has it as `removed`, and its `robustness`. `start` is an order to improve, whole or
    partial. The other arguments are those of `run`.
    """
    return _solve(
        "order",
        graph,
        {"effort": effort, "seed": seed},
        options,
        time_limit=time_limit,
        costs=costs,
        sizes=sizes,
        sets={"protect": protect, "start": start},
    )


def decycle(
    graph: object,
    *,
    effort: Effort = "default",
    seed: int = 1,
    time_limit: float | None = None,
    costs: Costs | None = None,
    protect: Nodes | None = None,
    **options: Unpack[DecycleOptions],
) -> Result:
    """Find few nodes whose removal leaves no cycle. The arguments are those of `run`."""
    settings: dict[str, object] = {"effort": effort, "seed": seed}
    return _solve(
        "decycle",
        graph,
        settings,
        options,
        time_limit=time_limit,
        costs=costs,
        sets={"protect": protect},
    )


def verify(
    graph: object,
    removed: Nodes | Result,
    max_component: float | str | None = None,
    *,
    remove: Remove | None = None,
    acyclic: bool = False,
    budget: float | str | None = None,
    costs: Costs | None = None,
    sizes: Costs | None = None,
    **resources: Unpack[Resources],
) -> Verdict:
    """Check a set against each goal that is named: no component above `max_component`, no cycle,
    and a total of the `costs` within `budget`. A `Result` says itself what it has removed."""
    if max_component is None and not acyclic and budget is None:
        raise TypeError("name the goal: max_component, acyclic=True or budget")
    with open_session(resources, Resources) as (session, _):
        loaded = load(session, graph)
        nodes, edges = removals(session, loaded, removed, remove), cuts_edges(remove, removed)
        settings = node_settings(session, loaded, costs, sizes, {}, edges=edges) | {
            "budget": budget
        }
        largest, count, cycles, pairs = session.verify(loaded._native, nodes, settings)
        bound = _resolved(session, loaded, max_component, settings)
        cost, is_affordable = session.cost(loaded._native, nodes, settings)
        counts = None
        # Only the plot needs these, and they take more memory than the check.
        with suppress(MemoryError):
            counts = dict(session.component_sizes(loaded._native, nodes, settings))
    valid = (bound is None or largest <= bound) and not (acyclic and cycles) and is_affordable
    return Verdict(valid, largest, bound, count, cycles, pairs, cost, counts, sizes is not None)


def curve(
    graph: object,
    removed: Nodes | Result,
    max_component: float | str | None = None,
    *,
    remove: Remove | None = None,
    costs: Costs | None = None,
    sizes: Costs | None = None,
    protect: Nodes | None = None,
    **resources: Unpack[Resources],
) -> Curve:
    """Measure the two largest components after each removal, in the order of `removed`, or by
    falling score if that is {node: score}, and find the step that reaches `max_component`.

    For the robustness, each step is weighted by its cost, and the nodes that are neither listed nor
    protected follow in reverse greedy order.
    """
    with open_session(resources, Resources) as (session, _):
        loaded = load(session, graph)
        nodes, edges = removals(session, loaded, removed, remove, True), cuts_edges(remove, removed)
        settings = node_settings(session, loaded, costs, sizes, {"protect": protect}, edges=edges)
        with own_labels_in_errors(loaded):
            robustness = session.robustness(loaded._native, nodes, settings)
        bound = _resolved(session, loaded, bound_of(removed, sizes, max_component), settings)
        return _replay(session, loaded, nodes, settings, bound, robustness)


def components(
    graph: object,
    removed: Nodes | Result,
    *,
    remove: Remove | None = None,
    sizes: Costs | None = None,
    **resources: Unpack[Resources],
) -> Components:
    """List each node that `removed` leaves, with the number and the size of its component."""
    with open_session(resources, Resources) as (session, _):
        loaded = load(session, graph)
        settings = node_settings(session, loaded, None, sizes, {})
        rows = session.fragments(
            loaded._native, removals(session, loaded, removed, remove), settings
        )
        labels = loaded._labels_of(session, [node for node, _, _ in rows])
        bound = _resolved(session, loaded, bound_of(removed, sizes), settings)
    members = (Membership(label, *row[1:]) for label, row in zip(labels, rows, strict=True))
    return Components(members, bound, sizes is not None)


def _resolved(
    session: _native.Session, graph: Graph, bound: float | str | None, settings: dict[str, object]
) -> float | None:
    keywords = {"max_component": bound, "sizes": settings["sizes"]}
    return None if bound is None else session.bound(graph._native, keywords)


def _replay(
    session: _native.Session,
    graph: Graph,
    nodes: Removals,
    settings: dict[str, object],
    max_component: float | None,
    robustness: float = 0.0,
) -> Curve:
    spent = None
    if settings["costs"] is not None or "edge_costs" in settings:
        costs = session.cost_of_each(graph._native, nodes, settings)
        spent = list(accumulate(costs, initial=0.0))
    return Curve(
        graph._labels_of(session, nodes),
        robustness=robustness,
        nodes=graph.nodes,
        max_component=max_component,
        cost=spent,
        _edges=graph.edges if settings["edges"] else None,
        **session.curve(graph._native, nodes, settings | {"max_component": max_component}),
    )


def _solve(
    verb: Literal["run", "order", "decycle"],
    graph: object,
    settings: dict[str, object],
    options: Mapping[str, object],
    *,
    time_limit: float | None,
    costs: Costs | None,
    sizes: Costs | None = None,
    sets: Mapping[str, Nodes | Result | None],
    edges: bool = False,
) -> Result:
    began = time.monotonic()
    allowed = {"run": RunOptions, "order": OrderOptions, "decycle": DecycleOptions}[verb]
    with open_session(options, allowed) as (session, listener):
        loaded = load(session, graph)
        ranked = "start" if verb == "order" else ""
        settings |= tuning(options)
        settings |= node_settings(session, loaded, costs, sizes, sets, ranked, edges=edges)
        if loaded.edges <= QUICK_CURVE_EDGES:
            session.require_memory(loaded._native, {"method": None} | settings)
        if time_limit is not None:
            settings["time_limit"] = max(
                checked_seconds(time_limit) - (time.monotonic() - began), 0
            )
        listener.begin_search()
        solve = {"run": session.run, "order": session.order, "decycle": session.decycle}[verb]
        with own_labels_in_errors(loaded):
            found = solve(loaded._native, settings)
        nodes, bound = found["removed"], found["max_component"]

        def measure_later() -> Curve:
            with open_session({**options, "progress": False}, allowed) as (later, _):
                return _replay(later, loaded, nodes, settings, bound)

        steps: Curve | LaterCurve
        if loaded.edges <= QUICK_CURVE_EDGES:
            steps = _replay(session, loaded, nodes, settings, bound)
        else:
            steps = LaterCurve(measure_later)
        choice = {name: settings.get(name) for name in ("method", "reinsert", "reorder", "static")}
        return Result(
            removed=loaded._labels_of(session, nodes),
            cost=found["cost"],
            largest_component=found["largest_component"],
            max_component=bound,
            lower_bound=session.decycling_lower_bound(loaded._native)
            if verb == "decycle"
            else None,
            nodes=loaded.nodes,
            edges=loaded.edges,
            seconds=time.monotonic() - began,
            stages=[Stage(*stage) for stage in found["stages"]],
            connected_pairs=found["connected_pairs"],
            budget=found["budget"],
            robustness=found["robustness"],
            method=session.method_name(choice) if verb == "run" else verb,
            cut_short=found["cut_short"],
            approximate=found["approximate"],
            optimal=found["optimal"],
            split=found["split"],
            remove="edges" if edges else "nodes",
            _has_sizes=sizes is not None,
            _curve=steps,
        )
