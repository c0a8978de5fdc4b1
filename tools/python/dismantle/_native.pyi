from collections.abc import Sequence
from os import PathLike
from typing import Any, TypeAlias, TypedDict, final, type_check_only

from ._files import NodeFile
from ._progress import Listener

_Path: TypeAlias = str | PathLike[str]
_Set: TypeAlias = list[int] | EdgeList

__all__ = [
    "EdgeCosts",
    "EdgeList",
    "Graph",
    "Session",
    "Study",
    "__version__",
    "command",
    "draw",
    "ensemble",
    "line_style",
    "predict",
    "proper_name",
    "report",
]
__version__: str

def command(arguments: Sequence[str]) -> int: ...

@type_check_only
class Found(TypedDict):
    removed: _Set
    largest_component: float
    max_component: float | None
    cost: float
    connected_pairs: float
    budget: float | None
    robustness: float | None
    cut_short: bool
    approximate: bool
    optimal: bool
    split: bool | None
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
    def facts(self) -> str: ...

@final
class EdgeList:
    def __new__(
        cls, session: Session, graph: Graph, edges: Sequence[tuple[int, int]]
    ) -> EdgeList: ...
    @staticmethod
    def read(session: Session, graph: Graph, file: NodeFile) -> EdgeList: ...
    def ends(self) -> list[int]: ...
    def __len__(self) -> int: ...

@final
class EdgeCosts:
    def __new__(
        cls, session: Session, graph: Graph, costs: Sequence[tuple[tuple[int, int], float]]
    ) -> EdgeCosts: ...
    @staticmethod
    def read(session: Session, graph: Graph, file: NodeFile) -> EdgeCosts: ...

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
    def read_set(self, graph: Graph, file: NodeFile) -> list[int]: ...
    def read_costs(self, graph: Graph, file: NodeFile) -> list[float]: ...
    def read_sizes(self, graph: Graph, file: NodeFile) -> list[float]: ...
    def require_memory(self, graph: Graph, keywords: dict[str, object]) -> None: ...
    def bound(self, graph: Graph, keywords: dict[str, object]) -> float: ...
    def run(self, graph: Graph, keywords: dict[str, object]) -> Found: ...
    def order(self, graph: Graph, keywords: dict[str, object]) -> Found: ...
    def decycle(self, graph: Graph, keywords: dict[str, object]) -> Found: ...
    def decycling_lower_bound(self, graph: Graph) -> int: ...
    def verify(
        self, graph: Graph, set: _Set, keywords: dict[str, object]
    ) -> tuple[float, int, int, float]: ...
    def cost(self, graph: Graph, set: _Set, keywords: dict[str, object]) -> tuple[float, bool]: ...
    def cost_of_each(self, graph: Graph, set: _Set, keywords: dict[str, object]) -> list[float]: ...
    def robustness(self, graph: Graph, order: _Set, keywords: dict[str, object]) -> float: ...
    def fragments(
        self, graph: Graph, set: _Set, keywords: dict[str, object]
    ) -> list[tuple[int, int, float]]: ...
    def component_sizes(
        self, graph: Graph, set: _Set, keywords: dict[str, object]
    ) -> list[tuple[float, int]]: ...
    def curve(self, graph: Graph, order: _Set, keywords: dict[str, object]) -> dict[str, Any]: ...

@final
class Study:
    def __new__(
        cls,
        session: Session,
        names: list[str],
        methods: list[str] | None,
        runs: int,
        budgets: list[str],
    ) -> Study: ...
    def add(
        self,
        session: Session,
        name: str,
        graph: Graph,
        orders: Sequence[tuple[str, _Set | _Path]],
        keywords: dict[str, object],
    ) -> None: ...
    def fail(self, name: str, reason: str) -> None: ...
    def latest(self) -> str: ...
    def overview(self) -> str: ...
    def write_table(self, path: _Path) -> None: ...
    def write_report(
        self, path: _Path, heading: str, first_removed: list[list[str]] | None
    ) -> None: ...
    def close(self) -> None: ...

@type_check_only
class Tally(TypedDict):
    ranking: list[int]
    counts: list[int]
    sizes: list[int]
    max_component: float | None
    budget: float | None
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

def proper_name(method: str, cuts_edges: bool) -> str | None: ...
def line_style(method: str | None, index: int) -> tuple[str, float, list[float]]: ...
def draw(
    session: Session,
    graph: Graph,
    removed: _Set,
    labels: list[str] | None,
    title: str,
    output: _Path | None,
) -> str: ...
def report(
    session: Session,
    graph: Graph,
    removed: _Set,
    labels: list[str] | None,
    heading: str,
    output: _Path,
    keywords: dict[str, object],
) -> None: ...
def ensemble(
    session: Session, graph: Graph, runs: int, decycle: bool, keywords: dict[str, object]
) -> Tally: ...
def predict(session: Session, graph: Graph | None, keywords: dict[str, object]) -> Estimates: ...
