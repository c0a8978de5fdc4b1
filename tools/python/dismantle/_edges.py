"""The arguments that name edges or give their costs, as the engine knows those."""

import os
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from numbers import Real
from typing import Any

from . import _native
from ._costs import checked
from ._files import described
from ._graph import Graph
from ._libraries import is_a
from ._nodes import is_flag
from ._progress import warn

_FILES_WITH_FILES = "a file of edges goes only with a graph from a file"
_BY_ENDS = "give {(end, end): cost}, or a table with the two ends and the cost"


def edge_list(
    session: _native.Session, graph: Graph, edges: Any, takes_scores: bool = False
) -> _native.EdgeList:
    """The edges in their order, each once."""
    if isinstance(edges, str | os.PathLike):
        if graph._labels is not None:
            raise TypeError(f"expected a list of edges, not {edges!r}; {_FILES_WITH_FILES}")
        return _native.EdgeList.read(session, graph._native, described(edges))
    items = list(edges.items()) if _is_keyed(edges) else []
    if items and all(is_flag(value) for _, value in items):
        edges = [edge for edge, flag in items if flag]
    elif items and all(isinstance(value, Real) for _, value in items):
        if not takes_scores or any(value != value for _, value in items):
            raise TypeError("these are scores or hold a NaN; give a list of the edges themselves")
        edges = [edge for edge, _ in sorted(items, key=lambda item: item[1], reverse=True)]
    return _native.EdgeList(session, graph._native, _ends(session, graph, _rows(edges)))


def edge_costs(session: _native.Session, graph: Graph, costs: Any) -> _native.EdgeCosts:
    if isinstance(costs, str | os.PathLike) and graph._labels is None:
        return _native.EdgeCosts.read(session, graph._native, described(costs))
    rows = _priced_rows(graph, costs)
    # Parallel lines are one edge here, and cutting that takes them all.
    totals: dict[tuple[int, int], float] = defaultdict(float)
    for (a, b), row in zip(_ends(session, graph, rows), rows, strict=True):
        if a != b:
            totals[min(a, b), max(a, b)] += checked("cost", "edge", row[:2], row[-1])
    found = _native.EdgeCosts(session, graph._native, list(totals.items()))
    if gaps := graph.edges - len(totals):
        tell = session.listener.note if isinstance(costs, Mapping) else warn
        tell(f"costs: {gaps:,} edges are not listed, and cost 1 each")
    return found


def _priced_rows(graph: Graph, costs: Any) -> list[tuple[Any, ...]]:
    """The two ends and the cost of each line."""
    network = graph._network
    if isinstance(costs, str | os.PathLike):
        if network is None or not isinstance(costs, str):
            fault = f"these edges have no attribute {costs!r}, and {_FILES_WITH_FILES}"
            raise TypeError(f"costs: {fault}; {_BY_ENDS}")
        label = dict(zip(network.keys, graph._listed or (), strict=True))
        ends = [label[end] for end in network.ends()]
        return list(zip(ends[::2], ends[1::2], network.edge_attribute(costs), strict=True))
    if _is_keyed(costs):
        return [
            (*edge[:2], cost)
            for edge, (_, cost) in zip(_rows(costs.keys()), costs.items(), strict=True)
        ]
    rows = _rows(costs)
    if any(len(row) != 3 for row in rows):
        raise TypeError(f"costs: each row needs three values; {_BY_ENDS}")
    return rows


def _is_keyed(values: object) -> bool:
    return isinstance(values, Mapping) or is_a(values, "pandas", "Series")


def _rows(table: Any) -> list[tuple[Any, ...]]:
    """Rows that begin with the ends of an edge. A multigraph's key or attributes may follow."""
    if is_a(table, "pandas", "DataFrame"):
        if {"source", "target"} <= set(table.columns):
            table = table[["source", "target", *table.columns.drop(["source", "target"])]]
        return _rows(table.itertuples(index=False))
    rows = table.tolist() if hasattr(table, "tolist") else list(table)
    for row in rows:
        if (
            isinstance(row, str | bytes | Mapping)
            or not isinstance(row, Iterable)
            or len([*row]) < 2
        ):
            raise TypeError(f"{row!r} is no edge; name each edge by its two ends")
    return list(map(tuple, rows))


def _ends(
    session: _native.Session, graph: Graph, rows: Sequence[Sequence[Hashable]]
) -> list[tuple[int, int]]:
    nodes = graph._find(session, list(chain.from_iterable(row[:2] for row in rows)))
    return list(zip(nodes[::2], nodes[1::2], strict=True))
