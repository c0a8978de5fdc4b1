"""What an argument that names nodes means: a list of labels, a mask or scores.

Python would take a mask of 0 and 1 for the nodes 0 and 1, and scores for their keys. Each is
understood here, or refused where it could mean two things.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from ._libraries import is_a, is_networkx_view

_SAY_WHICH = "give a list of the nodes themselves, {node: True}, or for an order {node: score}"


class Reader(NamedTuple):
    """Reads such arguments for one graph."""

    nodes: int
    are_nodes: Callable[[Sequence[Any]], bool]
    in_array_order: Callable[[], Sequence[Hashable] | None]
    """The labels that the places of an array stand for, if the nodes have an order."""
    takes_scores: bool

    def labels(self, nodes: Any) -> list[Hashable]:
        if isinstance(nodes, bytes) or getattr(nodes, "ndim", 1) > 1:
            raise TypeError(f"a {type(nodes).__name__} of this shape names no nodes; {_SAY_WHICH}")
        if is_networkx_view(nodes, "DegreeView", "NodeDataView"):
            nodes = dict(iter(nodes))
        if is_a(nodes, "pandas", "Series"):
            return self._of_series(nodes.index.tolist(), nodes.tolist())
        if isinstance(nodes, Mapping) and any(map(_is_number, nodes.values())):
            return self._by_value(list(nodes), list(nodes.values()))
        return self._of_list(list(nodes))

    def _by_value(self, labels: Sequence[Hashable], values: Sequence[Any]) -> list[Hashable]:
        for label, value in zip(labels, values, strict=True):
            # Only NaN differs from itself.
            if not _is_number(value) or value != value:
                raise ValueError(f"the node {label!r} has {value!r}, which is no number")
        if _are_bits(values):
            return [label for label, flag in zip(labels, values, strict=True) if flag]
        if not self.takes_scores:
            raise TypeError(f"these are scores, and a set of nodes is needed here; {_SAY_WHICH}")
        return [
            labels[at] for at in sorted(range(len(labels)), key=values.__getitem__, reverse=True)
        ]

    def _of_series(self, index: list[Any], values: list[Any]) -> list[Hashable]:
        if not values or not all(map(_is_number, values)):
            return values
        has_repeats = len(set(values)) < len(values)
        is_by_node = len(index) == self.nodes or index != list(range(len(index)))
        if all(map(is_flag, values)) or (_are_bits(values) and has_repeats):
            if index == list(range(len(index))) and not self.are_nodes(index):
                raise TypeError(
                    "this Series is not indexed by node; give it the nodes as its index"
                )
            return self._by_value(index, values)
        if is_by_node and self.are_nodes(index):
            if not self.are_nodes(values):
                return self._by_value(index, values)
            if has_repeats or _are_bits(values):
                raise TypeError(
                    "both the index and the values of this Series could be the nodes; "
                    "give .tolist() for the values, or .to_dict() for a mask or scores"
                )
        return values

    def _of_list(self, values: list[Any]) -> list[Hashable]:
        if not all(map(_is_number, values)):
            if any(map(is_flag, values)):
                raise TypeError(f"True and False stand among nodes here; {_SAY_WHICH}")
            return values
        has_repeats = len(set(values)) < len(values)
        is_mask = any(map(is_flag, values)) or (_are_bits(values) and has_repeats)
        if not is_mask and not (has_repeats and len(values) == self.nodes):
            return values
        if not is_mask or not _are_bits(values):
            raise TypeError(f"this looks like a value for each node; {_SAY_WHICH}")
        listed = self.in_array_order() if len(values) == self.nodes else None
        if listed is None:
            raise TypeError(
                "a Boolean mask needs one value for each node of a graph whose nodes have an "
                "order; give the nodes themselves, or {node: True}"
            )
        return self._by_value(listed, values)


def is_flag(value: object) -> bool:
    return isinstance(value, bool) or getattr(getattr(value, "dtype", None), "kind", "") == "b"


def _is_number(value: object) -> bool:
    return isinstance(value, Real) or is_flag(value)


def _are_bits(values: Iterable[Any]) -> bool:
    return all(value in (0, 1) for value in values)
