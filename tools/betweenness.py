#!/usr/bin/env python3
"""Time exact betweenness beside igraph's, on one thread, and print processor seconds as Markdown.

    tools/betweenness.py GRAPH... --igraph PYTHON

PYTHON is an interpreter that has igraph. The static attack scores the graph once. The adaptive one
goes on until no component is above 1%, and igraph too rescores only the component that changed.
Our times include reading the graph, and igraph's do not.
"""

import argparse
import json
import tempfile
from pathlib import Path

from program import summary_of, timed

IGRAPH = """
import sys, time, igraph
with open(sys.argv[1]) as lines:
    graph = igraph.Graph.TupleList(line.split() for line in lines if line[0] != "#")
bound, began = int(sys.argv[3]), time.process_time()

def scored(whole):
    large = whole.connected_components().subgraphs()
    return [(part.betweenness(), part) for part in large if part.vcount() > bound]

parts, removed = scored(graph), 0
while parts and sys.argv[2] == "adaptive":
    scores, part = parts.pop(max(range(len(parts)), key=lambda at: max(parts[at][0])))
    part.delete_vertices(scores.index(max(scores)))
    parts, removed = parts + scored(part), removed + 1
print(time.process_time() - began, removed)
"""


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("graphs", type=Path, nargs="+")
    parser.add_argument("--igraph", metavar="PYTHON", required=True)
    parser.add_argument("--binary", type=Path, default=Path("target/release/dismantle"))
    args = parser.parse_args()
    binary = args.binary.resolve()

    print("| Graph | Attack | igraph | Ours | Ratio |\n|---|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        edges = Path(folder, "edges.txt")
        for graph in args.graphs:
            summary_of(binary, "convert", graph, "-o", edges)
            job = ["run", graph, "--method", "betweenness", "--effort", "thorough", "--threads", 1]
            for attack, flags in (("static", ["--static"]), ("adaptive", [])):
                ours = timed(binary, *job, *flags, "--json", "--quiet")
                found = json.loads(ours.stdout)
                peer = timed(args.igraph, "-c", IGRAPH, edges, attack, found["max_component"])
                seconds, removed = peer.stdout.split()
                times = float(seconds), ours.processor_seconds
                sets = ("", "") if flags else (f", {removed} nodes", f", {found['removed']} nodes")
                cells = [f"{time:.3g} s{size}" for time, size in zip(times, sets, strict=True)]
                ratio = f"{times[0] / max(times[1], 0.01):.1f}"
                print("| " + " | ".join([graph.name, attack, *cells, ratio]) + " |", flush=True)


if __name__ == "__main__":
    main()
