"""Graphs in memory as numbered edges."""

import sys
from array import array
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from numbers import Integral
from typing import Any, NamedTuple

from ._libraries import Network, is_a, is_networkx_view


class Edges(NamedTuple):
    labels: Sequence[Hashable]
    """The label of each node."""
    ends: bytes
    """Two 32-bit nodes for each edge."""
    listed: Sequence[Hashable] | None = None
    """The labels in the order of the source, if it has one."""


def id_as_label(text: str) -> int | str:
    """An id in a file is a number only in its plain spelling, so `007` stays text."""
    is_plain = text.isascii() and text.isdigit() and (text == "0" or text[0] != "0")
    return int(text) if is_plain and len(text) <= 20 and int(text) < 2**64 else text


def edges_of(source: Any) -> Edges:
    """For a source whose nodes have no attributes."""
    if is_a(source, "numpy", "ndarray"):
        return _of_array(sys.modules["numpy"].asarray(source))
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(source):
        return _of_matrix(source)
    # The other views, and any mapping, may yield pairs that are no edges.
    is_no_list = isinstance(source, bytes | Mapping) or is_networkx_view(source, "View")
    if is_networkx_view(source, "EdgeView", "EdgeDataView") or (
        isinstance(source, Iterable) and not is_no_list
    ):
        return _of_list(list(source))
    raise TypeError(
        f"cannot read a graph from {type(source).__name__}; give a path, pairs of nodes, a NumPy "
        "edge array, a SciPy sparse matrix, a pandas table, or a graph of networkx, igraph, "
        "graph-tool or NetworKit"
    )


def edges_of_network(network: Network, node_attribute: str | None) -> Edges:
    names, attribute = None, node_attribute or network.naming_attribute
    if attribute is not None:
        read = network.required_attribute if node_attribute else network.attribute
        names = read(attribute)
    if names is None:
        return _numbered(network.ends(), network.keys, network.keys)
    if len(set(names)) < len(names):
        [(name, count)] = Counter(names).most_common(1)
        raise ValueError(
            f"{count} nodes have the same {attribute}, {name!r}; make the values distinct, choose "
            "another attribute with convert(graph, node_attribute=...), or delete this one to use "
            "indices"
        )
    return _numbered(network.ends(), network.keys, names)


def edges_of_columns(first: Any, second: Any) -> Edges:
    """For two columns of a pandas table."""
    missing = first.index[first.isna().to_numpy() | second.isna().to_numpy()]
    if len(missing):
        raise ValueError(f"row {missing[0]}: an end of the edge is missing; drop such rows")
    if first.dtype == second.dtype and first.dtype.kind in "iuf":
        return _of_array(sys.modules["numpy"].column_stack([first.to_numpy(), second.to_numpy()]))
    return _of_list(list(zip(first.tolist(), second.tolist(), strict=True)))


def _in_file_order(labels: Sequence[Hashable]) -> Sequence[Hashable]:
    """Sorts as a conversion does, so that a graph gives the same set in any form."""
    if not all(issubclass(kind, Integral | str) for kind in set(map(type, labels))):
        return labels

    def key(label: Hashable) -> tuple[bool, int | str]:
        in_file = id_as_label(str(label))
        return isinstance(in_file, str), in_file

    return sorted(labels, key=key)


def _numbered(ends: Iterable[Any], keys: Sequence[Hashable], listed: Sequence[Hashable]) -> Edges:
    """`ends` holds `keys`, and `listed` has the label of each key."""
    if isinstance(listed, range):
        return Edges(listed, array("I", ends).tobytes(), listed)
    labels = _in_file_order(listed)
    node_of = {label: node for node, label in enumerate(labels)}
    if keys is not listed:
        node_of = {key: node_of[label] for key, label in zip(keys, listed, strict=True)}
    return Edges(labels, array("I", map(node_of.__getitem__, ends)).tobytes(), listed)


def _of_list(pairs: list[Any]) -> Edges:
    for row, pair in enumerate(pairs):
        if (
            isinstance(pair, str | bytes | Mapping)
            or not hasattr(pair, "__len__")
            or len(pair) != 2
        ):
            raise ValueError(f"row {row}: {pair!r} is not a pair of nodes")
        # Only NaN differs from itself.
        if any(end is None or end != end for end in pair):
            raise ValueError(f"row {row}: an end of the edge is missing; drop such rows")
    labels = list(dict.fromkeys(chain.from_iterable(pairs)))
    return _numbered(chain.from_iterable(pairs), labels, labels)._replace(listed=None)


def _of_array(edges: Any) -> Edges:
    numpy = sys.modules["numpy"]
    if edges.size and (edges.ndim != 2 or edges.shape[1] != 2):
        raise ValueError(
            f"an edge array has the shape (edges, 2), not {edges.shape}; transpose it or select "
            "two columns, or pass an adjacency matrix as scipy.sparse.csr_array(matrix)"
        )
    if edges.dtype.kind == "f" and not numpy.isnan(edges).any():
        # numpy.loadtxt reads ids as floats, which hold only so many whole numbers.
        exact = 2.0 ** (numpy.finfo(edges.dtype).nmant + 1)
        if ((edges != edges.round()) | (abs(edges) >= exact)).any():
            raise ValueError("these floats are not exact whole numbers; read the ids as integers")
        edges = edges.astype("int64")
    if edges.dtype.kind not in "iu" or (edges < 0).any():
        return _of_list(edges.tolist())
    labels, ends = numpy.unique(edges.ravel(), return_inverse=True)
    return Edges(labels.tolist(), ends.astype("uint32").tobytes())


def _of_matrix(matrix: Any) -> Edges:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix is square, and this one is {matrix.shape}")
    ends = sys.modules["numpy"].column_stack(matrix.nonzero())
    labels = range(matrix.shape[0])
    return Edges(labels, ends.astype("uint32").tobytes(), labels)
