"""The command's own drawing and report, which need no other library."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import _native
from ._costs import Costs
from ._files import FilePath
from ._graph import Graph, Nodes
from ._loading import load
from ._node_settings import bound_of, cuts_edges, node_settings, own_labels_in_errors, removals
from ._options import Remove, Resources, check_output, open_session
from ._results import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Drawing:
    """A graph with its removed nodes marked. A notebook shows it."""

    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


def draw(
    graph: object,
    removed: Nodes | Result,
    output: FilePath | None = None,
    *,
    remove: Remove | None = None,
    title: str = "",
    **resources: Unpack[Resources],
) -> Drawing:
    """Draw a graph of up to 10,000 nodes with the `removed` nodes or edges marked. `output` names
    an `.svg`, `.png` or `.pdf` file for it."""
    check_output(output, "the drawing", ".svg", ".png", ".pdf")
    with open_session(resources, Resources) as (session, _):
        loaded = load(session, graph)
        nodes = removals(session, loaded, removed, remove)
        return Drawing(_native.draw(session, loaded._native, nodes, _texts(loaded), title, output))


def report(
    graph: object,
    removed: Nodes | Result,
    output: FilePath,
    max_component: float | str | None = None,
    *,
    remove: Remove | None = None,
    title: str = "Dismantling a graph",
    costs: Costs | None = None,
    sizes: Costs | None = None,
    protect: Nodes | None = None,
    **resources: Unpack[Resources],
) -> None:
    """Write one `.html` page with the measures and the figures of a set or an order. They show
    `max_component`, or else the bound of a `Result`."""
    check_output(output, "the report", ".html", ".htm")
    with open_session(resources, Resources) as (session, _):
        loaded = load(session, graph)
        nodes, edges = removals(session, loaded, removed, remove, True), cuts_edges(remove, removed)
        settings = node_settings(session, loaded, costs, sizes, {"protect": protect}, edges=edges)
        settings["max_component"] = bound_of(removed, sizes, max_component)
        with own_labels_in_errors(loaded):
            _native.report(session, loaded._native, nodes, _texts(loaded), title, output, settings)


def _texts(graph: Graph) -> list[str] | None:
    return None if graph._labels is None else list(map(str, graph._labels))
