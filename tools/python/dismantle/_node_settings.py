"""The arguments that name nodes or edges, as the engine knows those."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from . import _native
from ._costs import Costs, Values
from ._edges import edge_costs, edge_list
from ._graph import Graph, Nodes, Removals
from ._options import Remove
from ._results import Result


def nodes_of(removed: Nodes | Result) -> Nodes:
    return removed.removed if isinstance(removed, Result) else removed


def cuts_edges(remove: Remove | None, removed: object = None) -> bool:
    """Without `remove`, a `Result` says what it has removed."""
    if remove not in (None, "nodes", "edges"):
        raise ValueError(f"remove: expected 'nodes' or 'edges', not {remove!r}")
    own = removed.remove if isinstance(removed, Result) else None
    if own and remove and own != remove:
        raise ValueError(f"remove: this result has removed {own}")
    return (remove or own) == "edges"


def removals(
    session: _native.Session,
    graph: Graph,
    removed: Nodes | Result,
    remove: Remove | None,
    takes_scores: bool = False,
) -> Removals:
    if not cuts_edges(remove, removed):
        return graph._set(session, nodes_of(removed), takes_scores)
    with own_labels_in_errors(graph):
        return edge_list(session, graph, nodes_of(removed), takes_scores)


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
    *,
    edges: bool = False,
) -> dict[str, object]:
    """`ranked` names the one of `sets` that is an order, and so may be given by scores. With
    `edges`, the costs and the sets are those of edges."""
    settings: dict[str, object] = {
        "edges": edges or None,
        "costs": None if costs is None or edges else Values(session, graph, "cost").of(costs),
        "sizes": None if sizes is None else Values(session, graph, "size").of(sizes),
    }
    if edges and costs is not None:
        with own_labels_in_errors(graph):
            settings["edge_costs"] = edge_costs(session, graph, costs)
    for name, given in sets.items():
        if given is None:
            continue
        listed = removals(session, graph, given, "edges" if edges else "nodes", name == ranked)
        if name == "protect" and isinstance(given, str | os.PathLike) and not listed:
            fault = f"the file lists no {'edge' if edges else 'node'}"
            raise ValueError(f"{os.fspath(given)}: {fault}; check it, or leave it out")
        settings["edge_" * edges + name] = listed
    return settings


@contextmanager
def own_labels_in_errors(graph: Graph) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(graph._in_own_labels(str(error))) from None
