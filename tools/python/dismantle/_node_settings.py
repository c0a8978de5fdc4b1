"""The arguments that name nodes, as the engine knows those."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from . import _native
from ._costs import Costs, Values
from ._graph import Graph, Nodes
from ._results import Result


def nodes_of(removed: Nodes | Result) -> Nodes:
    return removed.removed if isinstance(removed, Result) else removed


def bound_of(
    removed: Nodes | Result, sizes: Costs | None, max_component: float | str | None = None
) -> float | str | None:
    """`max_component`, or else the bound of a `Result` if that is in the same units."""
    if (
        max_component is None
        and isinstance(removed, Result)
        and removed._has_sizes == (sizes is not None)
    ):
        return removed.max_component
    return max_component


def node_settings(
    session: _native.Session,
    graph: Graph,
    costs: Costs | None,
    sizes: Costs | None,
    sets: Mapping[str, Nodes | Result | None],
    ranked: str = "",
) -> dict[str, object]:
    """`ranked` names the one of `sets` that is an order, and so may be given by scores."""
    settings: dict[str, object] = {
        "costs": None if costs is None else Values(session, graph, "cost").of(costs),
        "sizes": None if sizes is None else Values(session, graph, "size").of(sizes),
    }
    for name, nodes in sets.items():
        if nodes is not None:
            settings[name] = graph._set(session, nodes_of(nodes), takes_scores=name == ranked)
    if isinstance(path := sets.get("protect"), str | os.PathLike) and not settings["protect"]:
        raise ValueError(f"{os.fspath(path)}: the file lists no node; check it, or leave it out")
    return settings


@contextmanager
def own_labels_in_errors(graph: Graph) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(graph._in_own_labels(str(error))) from None
