"""A file about nodes, with what the command's flags would say about it."""

import os
from dataclasses import KW_ONLY, dataclass

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class NodeFile:
    """The path of a set, protect, cost or size file, and how to read it.

    `columns` picks columns as `--cost-column` and its kin do, such as "bus,price". `default` is the
    cost or size of the nodes that the file leaves out. `skip_unknown` passes over the rows whose id
    is not in the graph.
    """

    path: FilePath
    _: KW_ONLY
    columns: str | None = None
    default: float | None = None
    skip_unknown: bool = False

    def __fspath__(self) -> str:
        return os.fspath(self.path)


def described(path: FilePath) -> NodeFile:
    return path if isinstance(path, NodeFile) else NodeFile(path)
