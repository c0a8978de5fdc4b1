"""What a set leaves: the verdict on it, and its components."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _plots
from ._display import SHOWN, facts_html, first_labels, frame, labels_column, table_html

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True)
class Verdict:
    """What a set leaves. It is true if the set meets the goal."""

    valid: bool
    largest_component: float
    max_component: float | None
    components: int
    cycles: int
    """The number of independent cycles: 0 for a forest."""
    connected_pairs: float = 0
    """The pairs of nodes that a path still joins."""
    cost: float = 0.0
    """The total cost of the set."""
    _sizes: dict[float, int] | None = field(default=None, repr=False, compare=False)
    _has_sizes: bool = field(default=False, repr=False)

    def __bool__(self) -> bool:
        return self.valid

    def to_pandas(self) -> DataFrame:
        """One row with the fields of the verdict."""
        return frame({it.name: [getattr(self, it.name)] for it in fields(self) if it.repr})

    def plot(
        self,
        ax: Axes | None = None,
        *,
        title: str | None = None,
        log: bool = False,
        label: str | None = None,
    ) -> Axes:
        """Draw how many components there are of each size. `log` applies to both axes."""
        if self._sizes is None:
            raise ValueError("the components were not counted; give verify() more memory")
        return _plots.component_sizes(
            ax, self._sizes, self._has_sizes, self.max_component, title, log, label
        )

    def _repr_html_(self) -> str:
        facts = {
            "bound": self.max_component,
            "largest component": self.largest_component,
            "components": self.components,
            "independent cycles": self.cycles,
            "connected pairs": self.connected_pairs,
            "cost": self.cost,
        }
        return facts_html(f"The set {'meets' if self.valid else 'does not meet'} the goal", facts)


class Membership(NamedTuple):
    """A node that is left, with its component. Components are numbered from 1 by falling size."""

    node: Any
    component: int
    size: float


class Components(list[Membership]):
    """A list with a `Membership` for each node that is left."""

    _has_sizes = False

    def __init__(
        self,
        rows: Iterable[Membership] = (),
        max_component: float | None = None,
        has_sizes: bool = False,
    ) -> None:
        super().__init__(rows)
        self._bound, self._has_sizes = max_component, has_sizes

    def to_pandas(self) -> DataFrame:
        """A row for each node, as in the command's CSV."""
        return frame(
            {
                "node": labels_column([row.node for row in self]),
                "component": [row.component for row in self],
                "size": [row.size for row in self],
            }
        )

    def plot(
        self,
        ax: Axes | None = None,
        *,
        title: str | None = None,
        log: bool = False,
        label: str | None = None,
    ) -> Axes:
        """Draw how many components there are of each size. `log` applies to both axes."""
        counts = Counter({row.component: row.size for row in self}.values())
        return _plots.component_sizes(ax, counts, self._has_sizes, self._bound, title, log, label)

    def _repr_html_(self) -> str:
        sizes = {row.component: row.size for row in self}
        numbers = sorted(sizes)
        members: dict[int, list[Any]] = {number: [] for number in numbers[:SHOWN]}
        for row in self:
            if row.component in members:
                members[row.component].append(row.node)
        rows = [(first_labels(nodes), number, sizes[number]) for number, nodes in members.items()]
        return table_html(
            f"{len(self):,} nodes in {len(numbers):,} components",
            [("nodes", "component", "size"), *rows],
            f"These are the {SHOWN} largest." * (len(numbers) > SHOWN),
        )
