"""The keyword arguments that several functions share."""

import re
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from numbers import Integral
from pathlib import Path
from typing import Any, Literal, TypedDict

from . import _native
from ._files import FilePath
from ._progress import Callback, Listener, listener_for

Effort = Literal["fast", "default", "thorough"]
Method = Literal[
    "auto",
    "minsum",
    "corehd",
    "degree",
    "ci",
    "betweenness",
    "pagerank",
    "kcore",
    "eigenvector",
    "random",
    "paper-annealing",
    "order",
]
Objective = Literal["largest", "pairs"]
Remove = Literal["nodes", "edges"]


class Resources(TypedDict, total=False):
    memory: int | str | None
    threads: int | None
    work_dir: FilePath | None
    progress: bool | Callback | None


class DecycleOptions(Resources, total=False):
    checkpoint_interval: float
    gamma: float
    depth: int
    max_sweeps: int
    hub_degree: int
    simd: Literal["portable", "avx2", "avx512"]


class OrderOptions(DecycleOptions, total=False):
    finish: bool


class DismantleOptions(DecycleOptions, total=False):
    reinsert: bool
    tree_breaker: Literal["optimal", "greedy"]
    reorder: bool
    static: bool
    ci_radius: int
    nu: float
    beta_min: float
    beta_max: float
    beta_step: float


class RunOptions(DismantleOptions, OrderOptions, total=False):
    pass


def checked_seconds(time_limit: float) -> float:
    if isinstance(time_limit, str) or not time_limit >= 0:
        raise ValueError("time_limit: expected a number of seconds of at least 0")
    return time_limit


def checked_runs(runs: int) -> int:
    if not isinstance(runs, Integral) or not 1 <= runs < 2**32:
        raise ValueError("runs: expected a whole number of at least 1")
    return runs


def goal_of(max_component: object, budget: object, minimise: Objective | None) -> dict[str, object]:
    if budget is not None and max_component is not None:
        raise TypeError("give max_component or budget, not both")
    if budget is None and minimise is not None:
        raise TypeError("minimise needs a budget")
    return {"max_component": max_component, "budget": budget, "minimise": minimise}


def check_output(output: FilePath | None, what: str, *endings: str) -> None:
    """A slip must show before the work is done, and must not overwrite data."""
    if output is None:
        return
    path = Path(output)
    if path.suffix.lower() not in endings:
        raise ValueError(f"{path}: end the name of {what} in {' or '.join(endings)}")
    if not path.parent.is_dir():
        raise FileNotFoundError(f"{path.parent}: there is no such folder; check the path")


def tuning(options: Mapping[str, object]) -> dict[str, object]:
    """The options that are not resources."""
    return {name: value for name, value in options.items() if name not in Resources.__annotations__}


@contextmanager
def open_session(
    options: Mapping[str, Any], allowed: type
) -> Iterator[tuple[_native.Session, Listener]]:
    if unknown := options.keys() - allowed.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    threads = options.get("threads")
    if threads is not None and threads < 1:
        raise ValueError("threads: expected a number of at least 1")
    memory = _bytes(options.get("memory"))
    with closing(listener_for(options.get("progress", True))) as listener:
        yield _native.Session(listener, memory, threads, options.get("work_dir")), listener


def _bytes(size: object) -> int | None:
    if size is None:
        return None
    parts = re.fullmatch(r"(\d+\.?\d*) *([kmgt]?)(i?b)?", str(size).strip().lower())
    if parts is None:
        raise ValueError("memory: expected a size such as 512M or 2G")
    return int(float(parts[1]) * 1024 ** ["", "k", "m", "g", "t"].index(parts[2]))
