from collections.abc import Sequence
from os import PathLike
from typing import Any, TypeAlias, TypedDict, final, type_check_only

from ._progress import Listener

_Path: TypeAlias = str | PathLike[str]

__all__ = [
    "Comparison",
    "Graph",
    "Session",
    "__version__",
    "command",
    "compare",
    "ensemble",
    "plan",
    "predict",
]
__version__: str

def command(arguments: Sequence[str]) -> int: ...

@type_check_only
class Found(TypedDict):
    removed: list[int]
    largest_component: int
    max_component: int | None
    cost: float
    connected_pairs: int
    budget: float | None
    robustness: float | None
    cut_short: bool
    stages: list[tuple[str, float, int, float]]

@final
class Graph:
    @property
    def nodes(self) -> int: ...
    @property
    def edges(self) -> int: ...
    @property
    def max_degree(self) -> int: ...
    def conversion(self) -> str: ...
    def layout(self) -> tuple[str, str | None]: ...
    def resolve(self, bound: int | str) -> int: ...

@final
class Session:
    def __new__(
        cls, listener: Listener, memory: int | None, threads: int | None, work_dir: _Path | None
    ) -> Session: ...
    @property
    def listener(self) -> Listener: ...
    @staticmethod
    def method_name(keywords: dict[str, object]) -> str: ...
    def load(
        self, inputs: Sequence[_Path], options: dict[str, object], output: _Path | None
    ) -> Graph: ...
    def graph_from_edges(self, nodes: int, ends: bytes) -> Graph: ...
    def ids(self, graph: Graph, nodes: list[int]) -> list[str]: ...
    def find(self, graph: Graph, ids: list[str]) -> list[int | None]: ...
    def read_set(self, graph: Graph, path: _Path) -> list[int]: ...
    def read_costs(self, graph: Graph, path: _Path) -> list[float]: ...
    def run(self, graph: Graph, keywords: dict[str, object]) -> Found: ...
    def order(self, graph: Graph, keywords: dict[str, object]) -> Found: ...
    def decycle(self, graph: Graph, keywords: dict[str, object]) -> Found: ...
    def decycling_lower_bound(self, graph: Graph) -> int: ...
    def verify(self, graph: Graph, set: list[int]) -> tuple[int, int, int, int]: ...
    def cost(
        self, graph: Graph, set: list[int], keywords: dict[str, object]
    ) -> tuple[float, bool]: ...
    def cost_of_each(
        self, graph: Graph, nodes: list[int], keywords: dict[str, object]
    ) -> list[float]: ...
    def robustness(self, graph: Graph, order: list[int], keywords: dict[str, object]) -> float: ...
    def fragments(self, graph: Graph, set: list[int]) -> list[tuple[int, int, int]]: ...
    def component_sizes(self, graph: Graph, set: list[int]) -> dict[int, int]: ...
    def curve(self, graph: Graph, order: list[int]) -> tuple[list[int], list[int], float]: ...

@final
class Comparison:
    @property
    def max_component(self) -> int: ...
    def trials(self) -> list[dict[str, Any]]: ...
    def report(self, title: str, first_removed: list[list[str]]) -> str: ...

@type_check_only
class Tally(TypedDict):
    ranking: list[int]
    counts: list[int]
    sizes: list[int]
    max_component: int
    mean_overlap: float | None
    most_frequent_needed: int | None

@type_check_only
class Estimates(TypedDict):
    mean_degree: float
    depth: int
    core_fraction: float
    rs: float
    rs_error: float
    one_rsb: float
    one_rsb_error: float

def plan(session: Session, graph: Graph, keywords: dict[str, object]) -> None: ...
def compare(
    session: Session, graph: Graph, methods: list[str], keywords: dict[str, object]
) -> Comparison: ...
def ensemble(
    session: Session, graph: Graph, runs: int, decycle: bool, keywords: dict[str, object]
) -> Tally: ...
def predict(session: Session, graph: Graph | None, keywords: dict[str, object]) -> Estimates: ...
