"""From whatever the caller holds to a converted graph."""

import csv
import os
import tempfile
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any

from . import _native, _tables
from ._files import FilePath
from ._graph import Graph
from ._libraries import is_a, network_of
from ._sources import Edges, edges_of, edges_of_network

_APPLIES_TO = {
    "format": "a file or a pandas table",
    "columns": "a file or a pandas table",
    "node_attribute": "a file or a graph whose nodes have attributes",
}


def load(
    session: _native.Session,
    source: object,
    output: FilePath | None = None,
    columns: Sequence[Hashable] | None = None,
    **reading: Any,
) -> Graph:
    if isinstance(columns, str):
        columns = columns.split(",")
    reading["columns"] = None if columns is None else ",".join(map(str, columns))
    paths: Sequence[Any] = source if isinstance(source, list | tuple) and source else [source]
    if all(isinstance(path, str | os.PathLike) for path in paths):
        return Graph(session.load(paths, reading, output))
    if isinstance(source, Graph):
        if output is not None or any(value is not None for value in reading.values()):
            raise TypeError("this graph is converted already; convert its source instead")
        return source
    network = network_of(source)
    if network is not None:
        _allow_only(reading, "node_attribute")
        edges = edges_of_network(network, reading.get("node_attribute"))
    elif is_a(source, "pandas", "DataFrame"):
        _allow_only(reading, "columns", "format")
        read = _tables.read(session, source, columns, reading.get("format"), output)
        if isinstance(read, Graph):
            return read
        edges = read
    else:
        _allow_only(reading)
        edges = edges_of(source)
    if output is not None:
        _save(session, edges, Path(output))
    native = session.graph_from_edges(len(edges.labels), edges.ends)
    return Graph(native, edges.labels, edges.listed, network)


def _allow_only(reading: Mapping[str, object], *allowed: str) -> None:
    for name, value in reading.items():
        if value is not None and name not in allowed:
            raise TypeError(f"{name} applies only to {_APPLIES_TO.get(name, 'a file')}")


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
        session.load([table], {**options, "missing": [], "encoding": "utf-8"}, output)
