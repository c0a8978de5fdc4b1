"""A graph that the engine can scan, and the way between its nodes and the caller's labels."""

import csv
import os
import re
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any

from . import _native
from ._display import facts_html
from ._files import FilePath, described
from ._libraries import Network, property_values
from ._nodes import Reader, is_flag
from ._progress import warn
from ._sources import id_as_label

Nodes = Iterable[Hashable] | FilePath
Removals = list[int] | _native.EdgeList

FILES_WITH_FILES = "a file of nodes goes only with a graph from a file"


class Graph:
    """A converted graph, which any number of calls can share. `convert` makes one."""

    def __init__(
        self,
        native: _native.Graph,
        labels: Sequence[Hashable] | None = None,
        listed: Sequence[Hashable] | None = None,
        network: Network | None = None,
    ) -> None:
        self._native = native
        # A graph from a file has no labels here, as it keeps its ids on disk.
        self._labels = labels
        self._listed = listed
        self._network = network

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

    def _repr_html_(self) -> str:
        facts = {"nodes": self.nodes, "edges": self.edges, "largest degree": self.max_degree}
        return facts_html("Graph", facts, *self.conversion.splitlines())

    @cached_property
    def _node_of(self) -> dict[Hashable, int]:
        return {label: node for node, label in enumerate(self._labels or ())}

    def _labels_of(self, session: _native.Session, nodes: Removals) -> list[Any]:
        if isinstance(nodes, _native.EdgeList):
            ends = self._labels_of(session, nodes.ends())
            return list(zip(ends[::2], ends[1::2], strict=True))
        if self._labels is None:
            return [id_as_label(text) for text in session.ids(self._native, nodes)]
        return [self._labels[node] for node in nodes]

    def _labels_of_ids(self, session: _native.Session, ids: list[str]) -> list[Any]:
        """`ids` are the engine's own texts for nodes."""
        if self._labels is None:
            return [id_as_label(text) for text in ids]
        return [self._labels[node] for node in session.find(self._native, ids) if node is not None]

    def _edges_of_lines(self, session: _native.Session, lines: list[str]) -> list[Any]:
        """`lines` are those of the engine's own set of edges."""
        ids = [text for line in lines for text in _ends_on(line)]
        ends = self._labels_of_ids(session, ids)
        return list(zip(ends[::2], ends[1::2], strict=True))

    def _search(self, session: _native.Session, labels: Sequence[Hashable]) -> list[int | None]:
        if self._labels is None:
            return session.find(self._native, [str(label) for label in labels])
        return [self._node_of.get(label) for label in labels]

    def _find(self, session: _native.Session, labels: Sequence[Hashable]) -> list[int]:
        found = self._search(session, labels)
        if None in found:
            raise ValueError(f"the graph has no node {labels[found.index(None)]!r}")
        return [node for node in found if node is not None]

    def _set(self, session: _native.Session, nodes: Nodes, takes_scores: bool = False) -> list[int]:
        """The nodes in their order, each once."""
        if not isinstance(nodes, str | os.PathLike):
            labels = self._meant_by(session, nodes, takes_scores)
            return list(dict.fromkeys(self._find(session, labels)))
        if self._labels is not None:
            raise TypeError(f"expected a list of nodes, not {nodes!r}; {FILES_WITH_FILES}")
        return session.read_set(self._native, described(nodes))

    def _meant_by(
        self, session: _native.Session, nodes: Iterable[Hashable], takes_scores: bool
    ) -> list[Hashable]:
        if (values := property_values(nodes, self._network)) is not None:
            if not takes_scores and not all(map(is_flag, values)):
                raise TypeError("only a property map of the type bool can stand for a set of nodes")
            nodes = dict(zip(self._listed or (), values, strict=True))
        elif not hasattr(nodes, "items") and any(map(is_flag, self._labels or ())):
            return list(nodes)

        def are_nodes(labels: Sequence[Hashable]) -> bool:
            return None not in self._search(session, labels)

        return Reader(
            self.nodes, are_nodes, lambda: self._in_array_order("mask"), takes_scores
        ).labels(nodes)

    def _in_array_order(self, name: str) -> Sequence[Hashable] | None:
        """The labels that the places of the array `name` stand for, if the nodes have an order."""
        listed = self._listed
        is_numbered = all(
            isinstance(it, Integral) and 0 <= int(it) < self.nodes for it in listed or ()
        )
        if listed is not None and is_numbered and list(listed) != list(range(self.nodes)):
            place, label = next(pair for pair in enumerate(listed) if pair[0] != pair[1])
            warn(
                f"{name}[{place}] is taken as that of node {label}, as an array follows the order "
                "in which the graph lists its nodes; to be sure, give a dictionary by node"
            )
        return listed

    def _in_own_labels(self, message: str) -> str:
        """The engine knows only indices when it names an edge, or the nodes that bar the goal."""
        labels = self._labels
        if labels is not None:
            quoted = r'(?:(?<=edge between )|(?<=" and )|(?<=the node ))"(\d+)"'
            message = re.sub(quoted, lambda node: repr(labels[int(node[1])]), message)
        if labels is None or "protected node" not in message:
            return message
        if found := re.search(r"protected node (\d+)", message):
            return message[: found.start(1)] + repr(labels[int(found[1])]) + message[found.end() :]
        return re.sub(r"\d+(?=[\d, .]*\))", lambda node: repr(labels[int(node[0])]), message)


def _ends_on(line: str) -> list[str]:
    """An id stands in quotes only if it has a tab of its own."""
    ends = line.split("\t")
    return ends if len(ends) == 2 else next(csv.reader([line], delimiter="\t"))
