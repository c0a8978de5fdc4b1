"""Network dismantling: find few nodes whose removal leaves no large component.

Every function takes a path, a NumPy edge array, a SciPy sparse matrix, a pandas edge table, or a
networkx or igraph graph, and speaks of nodes by the labels that they have there.
"""

from ._graph import Graph
from ._native import __version__
from ._results import Curve, Membership, Result, Stage, Verdict
from ._verbs import components, convert, curve, decycle, order, run, verify

__all__ = [
    "Curve",
    "Graph",
    "Membership",
    "Result",
    "Stage",
    "Verdict",
    "__version__",
    "components",
    "convert",
    "curve",
    "decycle",
    "order",
    "run",
    "verify",
]
