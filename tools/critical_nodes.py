#!/usr/bin/env python3
"""Compare the connected pairs that a budget leaves with the best known, and print Markdown.

FOLDER holds edge lists and a best_known.tsv with the columns file, budget, pairs and proven. The
pairs of every set are counted here, by code that the program does not share. PYTHON is an
interpreter that has cndetector, which gets the same time.

    tools/critical_nodes.py FOLDER --seconds 30 --cndetector PYTHON
"""

import argparse
import csv
import statistics
import sys
from collections import Counter
from pathlib import Path

from program import timed
from quality import read_edges

PEER = """
import sys, cndetector
model = cndetector.Model()
for line in sys.stdin:
    model.add_edge(*map(int, line.split()))
stop = cndetector.MaxRuntime(float(sys.argv[2]))
result = model.solve(budget=int(sys.argv[1]), stopping_criterion=stop, seed=1)
print("\\nset", *result.best_solution)
"""

Edges = set[tuple[str, str]]


def connected_pairs(edges: Edges, removed: list[str], budget: int) -> int:
    gone = set(removed)
    if len(gone) > budget:
        sys.exit(f"a set of {len(gone)} nodes is above the budget of {budget}")
    parents = {end: end for edge in edges for end in edge if end not in gone}

    def root(node: str) -> str:
        while parents[node] != node:
            parents[node] = parents[parents[node]]
            node = parents[node]
        return node

    for a, b in edges:
        if a in parents and b in parents:
            parents[root(a)] = root(b)
    return sum(size * (size - 1) // 2 for size in Counter(map(root, parents)).values())


def peer_set(python: Path, edges: Edges, budget: int, seconds: float) -> tuple[list[str], float]:
    ids = sorted({end for edge in edges for end in edge})
    index = {name: place for place, name in enumerate(ids)}
    text = "".join(f"{index[a]} {index[b]}\n" for a, b in sorted(edges))
    done = timed(python, "-c", PEER, budget, seconds, stdin=text)
    return [ids[int(node)] for node in done.stdout.rpartition("\nset")[2].split()], done.seconds


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--binary", type=Path, default=Path("target/release/dismantle"))
    parser.add_argument("--seconds", type=float, help="the time limit; the default is none")
    parser.add_argument("--cndetector", type=Path, metavar="PYTHON")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", default=[""], metavar="PREFIX", help="of file names")
    options = parser.parse_args()
    for path in (options.folder / "best_known.tsv", options.binary, options.cndetector):
        if path and not path.is_file():
            parser.error(f"{path}: no such file")
    return options


def main() -> None:
    options = parse_options()
    with (options.folder / "best_known.tsv").open() as table:
        rows = csv.DictReader(table, delimiter="\t")
        instances = [row for row in rows if row["file"].startswith(tuple(options.only))]
    if not instances:
        sys.exit("no row of best_known.tsv is chosen")
    solvers = ["Ours", "cndetector"] if options.cndetector else ["Ours"]
    print("| Instance | Budget | Best known |", *(f"{name} | Excess | s |" for name in solvers))
    print("|---|--:|--:|" + "--:|" * 3 * len(solvers))
    excesses: dict[str, list[float]] = {name: [] for name in solvers}
    limit = ["--time-limit", f"{options.seconds}s"] if options.seconds else []
    for row in instances:
        graph, budget, known = options.folder / row["file"], int(row["budget"]), int(row["pairs"])
        flags = ["--budget", budget, "--minimise", "pairs", "--seed", options.seed, *limit]
        edges, ours = read_edges(graph), timed(options.binary.resolve(), "run", graph, *flags)
        results = [(ours.stdout.split(), ours.seconds)]
        if options.cndetector:
            seconds = options.seconds or ours.seconds
            results.append(peer_set(options.cndetector, edges, budget, seconds))
        proven = ", proven" if row["proven"] == "yes" else ""
        cells = [row["file"].split(".")[0], f"{budget:,}", f"{known:,}{proven}"]
        for name, (removed, seconds) in zip(solvers, results, strict=True):
            pairs = connected_pairs(edges, removed, budget)
            excesses[name].append(pairs / known - 1)
            cells += [f"{pairs:,}", f"{excesses[name][-1]:+.2%}", f"{seconds:.1f}"]
        print("|", " | ".join(cells), "|", flush=True)
    for title, summary in (("Median", statistics.median), ("Worst", max)):
        print(f"| {title} | | |", *(f"| {summary(excesses[name]):+.2%} | |" for name in solvers))


if __name__ == "__main__":
    main()
