"""One view of the graphs of networkx, igraph, graph-tool and NetworKit. None is imported here."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import Any


def is_a(source: object, module: str, name: str) -> bool:
    # An object of a library that nobody has imported cannot exist.
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def is_networkx_view(source: object, *endings: str) -> bool:
    """Whether it is a view of a networkx graph, of a class whose name has one of the `endings`."""
    kind = type(source)
    return kind.__module__.startswith("networkx.") and kind.__name__.endswith(endings)


class Network(ABC):
    """A graph whose nodes have an order and attributes. A *key* is the library's own for a node."""

    naming_attribute: str | None = "name"
    """The attribute that gives the labels, if the graph has it."""

    def __init__(self, graph: Any) -> None:
        self._graph = graph
        self.keys = self._keys()
        self.slots = self._slots()
        """The length of the library's own arrays, which keep a place for absent nodes."""

    def has_changed(self) -> bool:
        return self._keys() != self.keys

    def attribute(self, name: str) -> list[Any] | None:
        """The value for each key, with None for a gap. None if there is no such attribute."""
        if self.has_changed():
            raise ValueError("the graph's nodes have changed since convert(); convert it again")
        return self._values(name)

    def required_attribute(self, name: str) -> list[Any]:
        values = self.attribute(name)
        if values is None:
            others = sorted(map(repr, self._attribute_names()))[:20]
            known = f"; the attributes are {', '.join(others)}" if others else ""
            raise ValueError(f"the graph has no node attribute {name!r}{known}")
        return values

    def edge_attribute(self, name: str) -> list[Any]:
        """The value for each edge of `ends`, with None for a gap."""
        if self.has_changed():
            raise ValueError("the graph's nodes have changed since convert(); convert it again")
        values = self._edge_values(name)
        if values is None or (values and all(value is None for value in values)):
            raise ValueError(f"the graph has no edge attribute {name!r}")
        return values

    @abstractmethod
    def _edge_values(self, name: str) -> list[Any] | None: ...

    @abstractmethod
    def ends(self) -> Iterable[Any]:
        """Two keys for each edge."""

    @abstractmethod
    def _keys(self) -> Sequence[Hashable]: ...

    @abstractmethod
    def _values(self, name: str) -> list[Any] | None: ...

    def _attribute_names(self) -> Iterable[object]:
        return ()

    def _slots(self) -> int:
        return len(self.keys)


class _NetworkX(Network):
    naming_attribute = None

    def ends(self) -> Iterable[Any]:
        return chain.from_iterable(self._graph.edges())

    def _edge_values(self, name: str) -> list[Any] | None:
        return [value for _, _, value in self._graph.edges(data=name)]

    def _keys(self) -> Sequence[Hashable]:
        return list(self._graph)

    def _values(self, name: str) -> list[Any] | None:
        values = [value for _, value in self._graph.nodes(data=name)]
        return None if values and all(value is None for value in values) else values

    def _attribute_names(self) -> Iterable[object]:
        return set(chain.from_iterable(self._graph.nodes.values()))


class _IGraph(Network):
    def ends(self) -> Iterable[Any]:
        return chain.from_iterable(self._graph.get_edgelist())

    def _edge_values(self, name: str) -> list[Any] | None:
        return list(self._graph.es[name]) if name in self._graph.es.attributes() else None

    def _keys(self) -> Sequence[Hashable]:
        return range(self._graph.vcount())

    def _values(self, name: str) -> list[Any] | None:
        return list(self._graph.vs[name]) if name in self._attribute_names() else None

    def _attribute_names(self) -> Iterable[object]:
        return list(self._graph.vs.attributes())


class _GraphTool(Network):
    def ends(self) -> Iterable[Any]:
        return memoryview(self._graph.get_edges().ravel())

    def _edge_values(self, name: str) -> list[Any] | None:
        if name not in self._graph.edge_properties:
            return None
        return list(self._graph.get_edges([self._graph.edge_properties[name]])[:, 2].tolist())

    def _keys(self) -> Sequence[Hashable]:
        return list(self._graph.get_vertices().tolist())

    def _values(self, name: str) -> list[Any] | None:
        if name not in self._attribute_names():
            return None
        values = self._graph.vertex_properties[name]
        if (array := values.get_array()) is not None:
            return list(array[self.keys].tolist())
        return [values[vertex] for vertex in self._graph.vertices()]

    def _attribute_names(self) -> Iterable[object]:
        return list(self._graph.vertex_properties.keys())

    def _slots(self) -> int:
        return int(self._graph.num_vertices(ignore_filter=True))


class _NetworKit(Network):
    def ends(self) -> Iterable[Any]:
        return chain.from_iterable(self._graph.iterEdges())

    def _edge_values(self, name: str) -> list[Any] | None:
        if name != "weight" or not self._graph.isWeighted():
            return None
        return [weight for _, _, weight in self._graph.iterEdgesWeights()]

    def _keys(self) -> Sequence[Hashable]:
        return list(self._graph.iterNodes())

    def _values(self, name: str) -> list[Any] | None:
        # NetworKit neither lists its attributes nor tells their types.
        for kind in (float, int, str):
            try:
                values = dict(iter(self._graph.getNodeAttribute(name, kind)))
            except (RuntimeError, ValueError):
                continue
            return [values.get(key) for key in self.keys]
        return None

    def _slots(self) -> int:
        return int(self._graph.upperNodeIdBound())


def network_of(source: object) -> Network | None:
    views: dict[str, type[Network]] = {
        "networkx": _NetworkX,
        "igraph": _IGraph,
        "graph_tool": _GraphTool,
        "networkit": _NetworKit,
    }
    for module, view in views.items():
        if is_a(source, module, "Graph"):
            return view(source)
    return None


def property_values(values: Any, network: Network | None) -> list[Any] | None:
    """The value for each key, if `values` is a property map of graph-tool."""
    if not is_a(values, "graph_tool", "PropertyMap"):
        return None
    # Iteration would follow the filter of the map's own graph, which may be another view.
    array = values.get_array() if values.key_type() == "v" else None
    if array is None or network is None or len(array) != network.slots:
        raise TypeError("a property map must hold one number for each vertex of this same graph")
    array = array.astype(bool) if values.value_type() == "bool" else array
    return list(array[list(network.keys)].tolist())
