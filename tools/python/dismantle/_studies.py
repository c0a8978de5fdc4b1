"""The functions that say more of a graph than one set does."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

from . import _native
from ._costs import Costs
from ._findings import Ensemble, Info, Prediction
from ._graph import Nodes
from ._loading import load
from ._node_settings import node_settings, own_labels_in_errors
from ._options import (
    DismantleOptions,
    Effort,
    Method,
    Objective,
    Resources,
    checked_runs,
    goal_of,
    open_session,
    tuning,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack


def info(graph: object, **resources: Unpack[Resources]) -> Info:
    """Give the size of a graph, and say how it was read."""
    with open_session(resources, Resources) as (session, _):
        loaded = load(session, graph)
        lower_bound = session.decycling_lower_bound(loaded._native)
    facts = json.loads(loaded._native.facts())
    counts = loaded.nodes, loaded.edges, loaded.max_degree, facts["duplicates"], facts["self_loops"]
    return Info(*counts, lower_bound, facts["input"])


def ensemble(
    graph: object,
    max_component: float | str | None = None,
    *,
    budget: float | str | None = None,
    minimise: Objective | None = None,
    runs: int = 10,
    method: Method = "auto",
    decycle: bool = False,
    effort: Effort = "default",
    seed: int = 1,
    time_limit: float | None = None,
    costs: Costs | None = None,
    sizes: Costs | None = None,
    protect: Nodes | None = None,
    **options: Unpack[DismantleOptions],
) -> Ensemble:
    """Solve with `runs` seeds, counted up from `seed`, and count how often each node is removed.

    With `decycle`, the sets are decycling sets. The other arguments are those of `run`, and hold
    for each run.
    """
    checked_runs(runs)
    goal = goal_of(max_component, budget, minimise)
    if decycle and budget is not None:
        raise TypeError("decycle=True takes no budget")
    if decycle and (method != "auto" or options.get("reinsert") is not None):
        raise TypeError("decycle=True has one method; leave method and reinsert out")
    with open_session(options, DismantleOptions) as (session, listener):
        loaded = load(session, graph)
        choice: dict[str, object] = {"method": method, **tuning(options)}
        name = "decycle" if decycle else session.method_name(choice)
        settings = (
            choice
            | goal
            | {
                "effort": effort,
                "seed": seed,
                "time_limit": time_limit,
            }
        )
        settings |= node_settings(session, loaded, costs, sizes, {"protect": protect})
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
        budget=found["budget"],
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
