"""Network dismantling: find few nodes whose removal leaves no large component.

Every function takes a path, a NumPy edge array, a SciPy sparse matrix, a pandas table, or a graph
of networkx, igraph, graph-tool or NetworKit, and speaks of nodes by the labels that they have
there. Every result has `to_pandas()` and `plot()`.
"""

from ._comparing import compare
from ._comparisons import Comparison, Study, Trial
from ._files import NodeFile
from ._findings import Ensemble, Info, Prediction
from ._graph import Graph
from ._native import __version__
from ._pictures import Drawing, draw, report
from ._remainders import Components, Membership, Verdict
from ._results import Curve, Result, Stage
from ._studies import ensemble, info, predict
from ._verbs import components, convert, curve, decycle, order, run, verify

__all__ = [
    "Comparison",
    "Components",
    "Curve",
    "Drawing",
    "Ensemble",
    "Graph",
    "Info",
    "Membership",
    "NodeFile",
    "Prediction",
    "Result",
    "Stage",
    "Study",
    "Trial",
    "Verdict",
    "__version__",
    "compare",
    "components",
    "convert",
    "curve",
    "decycle",
    "draw",
    "ensemble",
    "info",
    "order",
    "predict",
    "report",
    "run",
    "verify",
]
