"""The caller's costs and sizes, checked and lined up with the engine's nodes."""

import math
import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, Literal, NamedTuple

from . import _native
from ._files import FilePath, described
from ._graph import FILES_WITH_FILES, Graph
from ._libraries import is_a, property_values
from ._progress import warn

Costs = Mapping[Any, float] | Iterable[float] | Iterable[tuple[Any, float]] | FilePath

_LARGEST = 3.4e38  # The engine holds costs as 32-bit floats.


class Values(NamedTuple):
    """Reads the argument `costs` or `sizes` for one graph."""

    session: _native.Session
    graph: Graph
    kind: Literal["cost", "size"]

    def of(self, values: Any) -> list[float] | str:
        """The value of each node, or "degree"."""
        if isinstance(values, str | os.PathLike):
            return self._named(values)
        if (listed := property_values(values, self.graph._network)) is not None:
            return self._aligned(self.graph._listed or (), listed)
        if getattr(values, "ndim", 1) > 1:
            shape = values.shape
            raise ValueError(
                self._say(f"expected one number a node, not the shape {shape}; pick a column")
            )
        if hasattr(values, "items"):
            # A Series with gaps has usually lost them in a merge, and a dictionary is written so.
            tell = warn if is_a(values, "pandas", "Series") else None
            return self._aligned(*_unzipped(values.items()), tell_of_gaps=tell)
        items = list(values) if isinstance(values, Iterable) else []
        if items and all(isinstance(item, tuple) and len(item) == 2 for item in items):
            return self._aligned(*_unzipped(items))
        if isinstance(values, Set | bytes) or not isinstance(values, Iterable):
            raise TypeError(
                f"{self.kind}s: expected 'degree', the name of a node attribute, "
                f"{{node: {self.kind}}}, a Series or an array, not {type(values).__name__}"
            )
        return self._in_order(items)

    def _say(self, message: str) -> str:
        return f"{self.kind}s: {message}"

    @property
    def _by_label(self) -> str:
        return f"give them as {{node: {self.kind}}} or as a Series indexed by node"

    def _named(self, name: FilePath) -> list[float] | str:
        session, graph, kind = self
        if name == "degree":
            self._doubt_degree()
            return "degree"
        if graph._labels is None:
            read = session.read_costs if kind == "cost" else session.read_sizes
            try:
                return read(graph._native, described(name))
            except FileNotFoundError as error:
                if os.path.splitext(name)[1]:
                    raise
                advice = f"a graph from a file keeps no attributes, so {kind}s names a file"
                raise FileNotFoundError(f"{error} ({advice})") from None
        if not isinstance(name, str):
            raise TypeError(self._say(f"{FILES_WITH_FILES}; {self._by_label}"))
        if graph._network is None:
            fault = f"these nodes have no attributes such as {name!r}, and {FILES_WITH_FILES}"
            raise TypeError(self._say(f"{fault}; {self._by_label}"))
        return self._aligned(graph._listed or (), graph._network.required_attribute(name))

    def _doubt_degree(self) -> None:
        """The word always means the number of neighbours, even beside an attribute of that name."""
        session, graph, kind = self
        network = graph._network
        if network is None or network.has_changed() or not (values := network.attribute("degree")):
            return
        nodes = graph._find(session, graph._listed or ())
        if values != session.cost_of_each(graph._native, nodes, {"costs": "degree"}):
            warn(
                f"{kind}s='degree' counts each node's neighbours, and the graph's attribute "
                f"'degree' differs from that; to use the attribute's values, {self._by_label}"
            )

    def _in_order(self, values: list[Any]) -> list[float]:
        session, graph, kind = self
        network = graph._network
        if network is not None and len(values) == network.slots != graph.nodes:
            keys: Sequence[Any] = network.keys
            return self._aligned(graph._listed or (), [values[key] for key in keys])
        if len(values) != graph.nodes:
            counts = f"{len(values):,} {kind}s for {graph.nodes:,} nodes"
            raise ValueError(f"there are {counts}; {self._by_label}")
        listed = graph._in_array_order(f"{kind}s")
        if listed is None and None in graph._search(session, range(graph.nodes)):
            fault = "these nodes have no order and are not numbered from 0"
            raise TypeError(self._say(f"{fault}; {self._by_label}"))
        return self._aligned(listed or range(graph.nodes), values)

    def _aligned(
        self,
        labels: Sequence[Hashable],
        values: Sequence[Any],
        tell_of_gaps: Callable[[str], None] | None = None,
    ) -> list[float]:
        session, graph, kind = self
        aligned: list[float | None] = [None] * graph.nodes
        for node, label, value in zip(graph._search(session, labels), labels, values, strict=True):
            if node is None:
                known = graph._labels_of(session, [0] if graph.nodes else [])
                example = "".join(f", such as {it!r}," for it in known)
                advice = f"index the {kind}s by the graph's own labels{example} and no others"
                raise ValueError(self._say(f"the graph has no node {label!r}; {advice}"))
            if aligned[node] is not None:
                raise ValueError(self._say(f"the node {label!r} is listed twice; keep one"))
            aligned[node] = checked(kind, "node", label, value)
        if gaps := graph.nodes - len(labels):
            [label] = graph._labels_of(session, [aligned.index(None)])
            fault = self._say(f"{gaps:,} nodes are not listed, such as {label!r}")
            if kind == "size":
                raise ValueError(f"{fault}; give each node a size, which may be 0")
            (tell_of_gaps or session.listener.note)(f"{fault}, and cost 1 each")
        return [1.0 if value is None else value for value in aligned]


def checked(kind: str, owner: Literal["node", "edge"], label: Hashable, value: Any) -> float:
    """The cost or the size of one node or edge as a number."""
    if value is None or type(value).__name__ == "NAType":
        number = math.nan
    elif isinstance(value, str | bytes) or not hasattr(value, "__float__"):
        advice = f"convert the {kind}s to numbers"
        raise TypeError(f"{kind}s: the {owner} {label!r} has {value!r}; {advice}")
    else:
        number = float(value)
    if 0 <= number <= _LARGEST:
        return number
    if math.isnan(number):
        fault = "is missing or NaN; fill it in"
    elif number < 0:
        fault = f"is {number:g}; use 0 or more"
    else:
        fault = "is infinite or too large"
        fault += f"; to keep the {owner}, list it in protect" * (kind == "cost")
    raise ValueError(f"{kind}s: the {kind} of the {owner} {label!r} {fault}")


def _unzipped(pairs: Iterable[tuple[Hashable, Any]]) -> tuple[list[Hashable], list[Any]]:
    pairs = list(pairs)
    return [label for label, _ in pairs], [value for _, value in pairs]
