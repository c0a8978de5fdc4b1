"""What the functions return."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Stage(NamedTuple):
    """One stage of a job, with the size and cost of the set that it left."""

    name: str
    seconds: float
    removed: int
    cost: float


@dataclass(frozen=True, repr=False)
class Result:
    """A set or an order that has passed its check."""

    removed: list[Any]
    """The labels of the set, in removal order."""
    cost: float
    largest_component: int
    max_component: int | None
    """The bound as a number of nodes. None for any other goal."""
    lower_bound: int | None
    """No decycling set has fewer nodes. None unless from `decycle`."""
    nodes: int
    edges: int
    seconds: float
    stages: list[Stage]
    connected_pairs: int = 0
    """The pairs of nodes that a path still joins."""
    budget: float | None = None
    """The budget as a cost, if there was one."""
    robustness: float | None = None
    """After a search for an order, the robustness R of all of it."""

    @property
    def fraction(self) -> float:
        """The share of all nodes that is removed."""
        return len(self.removed) / max(self.nodes, 1)

    def __repr__(self) -> str:
        if self.robustness is not None and self.max_component is None:
            return f"<Result: an order of {len(self.removed):,} nodes, R = {self.robustness:.5g}>"
        return (
            f"<Result: removed {len(self.removed):,} of {self.nodes:,} nodes "
            f"({self.fraction:.2%}), largest component {self.largest_component:,}>"
        )


@dataclass(frozen=True)
class Verdict:
    """What a set leaves. It is true if the set meets the goal."""

    valid: bool
    largest_component: int
    max_component: int | None
    components: int
    cycles: int
    """The number of independent cycles: 0 for a forest."""
    connected_pairs: int = 0
    """The pairs of nodes that a path still joins."""
    cost: float = 0.0
    """The total cost of the set."""

    def __bool__(self) -> bool:
        return self.valid


@dataclass(frozen=True)
class Curve:
    """The two largest components by the number of removals, from 0 to all of `removed`."""

    removed: list[Any] = field(repr=False)
    largest_component: list[int] = field(repr=False)
    second_largest_component: list[int] = field(repr=False)
    area: float
    """The largest component summed over the removals, over the square of the number of nodes."""
    robustness: float = 0.0
    """The same for the order completed to all nodes, with each step weighted by its cost."""


class Membership(NamedTuple):
    """A node that is left, with its component. Components are numbered from 1 by falling size."""

    node: Any
    component: int
    size: int
