"""A graph that the engine can scan, and the way between its nodes and the caller's labels."""

import csv
import os
import re
import tempfile
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _native
from ._sources import Edges, edges_of, id_as_label

FilePath = str | os.PathLike[str]
Nodes = Iterable[Hashable] | FilePath
Costs = Mapping[Any, float] | Iterable[float] | FilePath


class Graph:
    """A converted graph, which any number of calls can share. `convert` makes one."""

    def __init__(self, native: _native.Graph, edges: Edges | None = None) -> None:
        self._native = native
        # A graph from a file keeps its ids on disk.
        self._labels = None if edges is None else edges.labels
        self._listed = None if edges is None else edges.listed

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return self._native.nodes

    @property
    def edges(self) -> int:
        """The number of edges, without repeats and self-loops."""
        return self._native.edges

    @property
    def max_degree(self) -> int:
        """The largest number of neighbours of any node."""
        return self._native.max_degree

    @property
    def conversion(self) -> str:
        """How the input was read, and what was dropped."""
        return self._native.conversion()

    def __repr__(self) -> str:
        return f"<Graph: {self.nodes:,} nodes, {self.edges:,} edges>"

    @cached_property
    def _node_of(self) -> dict[Hashable, int]:
        return {label: node for node, label in enumerate(self._labels or ())}

    def _labels_of(self, session: _native.Session, nodes: list[int]) -> list[Any]:
        if self._labels is None:
            return [id_as_label(text) for text in session.ids(self._native, nodes)]
        return [self._labels[node] for node in nodes]

    def _find(self, session: _native.Session, labels: list[Hashable]) -> list[int]:
        if self._labels is None:
            found = session.find(self._native, [str(label) for label in labels])
        else:
            found = [self._node_of.get(label) for label in labels]
        if None in found:
            raise ValueError(f"the graph has no node {labels[found.index(None)]!r}")
        return [node for node in found if node is not None]

    def _set(self, session: _native.Session, nodes: Nodes) -> list[int]:
        """The nodes in their order, each once."""
        if not isinstance(nodes, str | os.PathLike):
            return list(dict.fromkeys(self._find(session, self._unmasked(nodes))))
        if self._labels is not None:
            raise TypeError(f"expected a list of nodes, not {nodes!r}; {_FILES_WITH_FILES}")
        return session.read_set(self._native, nodes)

    def _unmasked(self, nodes: Iterable[Hashable]) -> list[Hashable]:
        """Python takes False and True for 0 and 1, so a mask must not pass for a list of nodes."""
        items = nodes.items() if hasattr(nodes, "items") else None
        flags = None if items is None else dict(items)
        if flags and all(map(_is_flag, flags.values())):
            return [label for label, flag in flags.items() if flag]
        labels = list(nodes)
        if not any(map(_is_flag, labels)) or any(map(_is_flag, self._labels or ())):
            return labels
        if self._listed is None or len(labels) != self.nodes or not all(map(_is_flag, labels)):
            raise TypeError(
                "a Boolean mask needs one value for each node of a graph whose nodes have an "
                "order; give the nodes themselves, or {node: True}"
            )
        return [label for label, flag in zip(self._listed, labels, strict=True) if flag]

    def _costs(self, session: _native.Session, costs: Costs) -> list[float] | str:
        if isinstance(costs, str | os.PathLike):
            if costs == "degree":
                return "degree"
            if self._labels is not None:
                raise TypeError(
                    f"costs is a mapping or 'degree', not {costs!r}; {_FILES_WITH_FILES}"
                )
            return session.read_costs(self._native, costs)
        if hasattr(costs, "items"):
            by_label = dict(costs.items())
        elif self._listed is None:
            raise TypeError("these nodes have no order; give the costs as {node: cost}")
        elif len(in_order := list(costs)) != self.nodes:
            raise ValueError(f"there are {len(in_order)} costs for {self.nodes} nodes")
        else:
            by_label = dict(zip(self._listed, in_order, strict=True))
        values = [1.0] * self.nodes
        for node, cost in zip(self._find(session, list(by_label)), by_label.values(), strict=True):
            values[node] = cost
        return values

    def _in_own_labels(self, message: str) -> str:
        """The engine knows only indices when it lists the protected nodes that bar the goal."""
        labels = self._labels
        if labels is None or "protected nodes" not in message:
            return message
        return re.sub(r"\d+(?=[\d, .]*\))", lambda node: repr(labels[int(node[0])]), message)


def _is_flag(value: object) -> bool:
    return isinstance(value, bool) or getattr(getattr(value, "dtype", None), "kind", "") == "b"


_FILES_WITH_FILES = "a file of nodes goes only with a graph from a file"


def load(
    session: _native.Session,
    source: object,
    output: FilePath | None = None,
    columns: Sequence[Hashable] | None = None,
    **reading: object,
) -> Graph:
    if isinstance(columns, str):
        columns = columns.split(",")
    paths: Sequence[Any] = source if isinstance(source, list | tuple) and source else [source]
    if all(isinstance(path, str | os.PathLike) for path in paths):
        reading["columns"] = None if columns is None else ",".join(map(str, columns))
        return Graph(session.load(paths, reading, output))
    if any(value is not None for value in reading.values()):
        raise TypeError("format, delimiter, header, node_attribute and sheet apply only to files")
    if isinstance(source, Graph):
        if output is not None or columns is not None:
            raise TypeError("this graph is converted already; convert its source instead")
        return source
    edges = edges_of(source, columns)
    if output is not None:
        _save(session, edges, Path(output))
    return Graph(session.graph_from_edges(len(edges.labels), edges.ends), edges)


def _save(session: _native.Session, edges: Edges, output: Path) -> None:
    """Goes by way of a table, as only the readers give nodes their ids."""
    ids = [str(label) for label in edges.labels]
    if len(set(ids)) < len(ids):
        raise ValueError("two labels are the same as text, which a file cannot hold; relabel them")
    if wrong := [text for text in ids if text != text.strip() or len(text.splitlines()) != 1]:
        raise ValueError(
            f"{wrong[0]!r} cannot be an id in a file, which is one line with no blank at either "
            "end; relabel the node"
        )
    ends = memoryview(edges.ends).cast("I")
    with tempfile.TemporaryDirectory(dir=output.parent) as folder:
        table = Path(folder, "edges.csv")
        with table.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_ALL)
            writer.writerow(["source", "target"])
            writer.writerows((ids[a], ids[b]) for a, b in zip(ends[::2], ends[1::2], strict=True))
            writer.writerows([ids[node]] * 2 for node in set(range(len(ids))).difference(ends))
        options = {"format": "edgelist", "delimiter": ",", "header": True, "columns": "1,2"}
        session.load([table], options, output)
