#!/usr/bin/env python3
"""Set the program beside two graph partitioners, and print the results as Markdown.

`edges` compares `run --remove edges` with the quality preset of Mt-KaHyPar. TABLE has the columns
file and max_component, and the files lie beside it. `nodes` shows the size of a set against the
time, beside the cut of KaMinPar with a node for each cut edge.

A partitioner needs a number of parts, so it runs with 5%, 20% and 50% more than the least possible.
A row shows its best result and its shortest time, which leaves out reading the graph. Install the
peers with `pip install mtkahypar kaminpar numpy`.

    tools/partitioners.py edges graphs/edge_cuts.tsv --threads 2
    tools/partitioners.py nodes road-NY.txt.gz -C 2643 --seconds 1 3 10
"""

import argparse
import csv
import importlib
import math
import os
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from program import summary_of, timed

MORE_PARTS = (1.05, 1.2, 1.5)


class Instance:
    """A graph file, and its edges between the nodes from 0 to `nodes` - 1."""

    def __init__(self, options: argparse.Namespace, source: Path, folder: Path, bound: int) -> None:
        self.options, self.folder, self.bound = options, folder, bound
        self.graph, text = folder / "graph.csr", folder / "edges.txt"
        timed(options.binary, "convert", source, "-o", self.graph)
        timed(options.binary, "convert", self.graph, "-o", text)
        self.ids, ends = np.unique(np.loadtxt(text, dtype=np.int64), return_inverse=True)
        pairs = ends.reshape(-1, 2)
        self.nodes, self.edges = len(self.ids), pairs[pairs[:, 0] != pairs[:, 1]]

    def part_counts(self) -> list[int]:
        return [math.ceil(more * self.nodes / self.bound) for more in MORE_PARTS]

    def ours(self, *flags: object) -> tuple[int, float]:
        """The size of the set, and the seconds from the start of the program."""
        job = ["-C", self.bound, "--threads", self.options.threads, "-o", self.folder / "set.txt"]
        summary = summary_of(self.options.binary, "run", self.graph, *job, *flags)
        return summary["removed"], summary["seconds"]


def mtkahypar_cut(instance: Instance, peer: Any, parts: int) -> tuple[int, float]:
    names = importlib.import_module("mtkahypar")
    context = peer.context_from_preset(names.PresetType.QUALITY)
    slack = instance.bound / math.ceil(instance.nodes / parts) - 1
    context.set_partitioning_parameters(parts, slack + 1e-9, names.Objective.CUT)
    context.logging = False
    edges = list(map(tuple, instance.edges.tolist()))
    graph = peer.create_graph(context, instance.nodes, len(edges), edges)
    start = time.perf_counter()
    found = graph.partition(context)
    return found.cut(), time.perf_counter() - start


def edges(options: argparse.Namespace, folder: Path) -> None:
    peer = importlib.import_module("mtkahypar").initialize(options.threads)
    print("| Graph | C | Ours | Seconds | Mt-KaHyPar | Seconds |\n|---|--:|--:|--:|--:|--:|")
    with options.table.open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    for row in rows:
        source, bound = options.table.parent / row["file"], int(row["max_component"])
        instance = Instance(options, source, folder, bound)
        cuts, times = zip(
            *(mtkahypar_cut(instance, peer, parts) for parts in instance.part_counts()), strict=True
        )
        cut, seconds = instance.ours("--remove", "edges")
        cells = f"{bound:,} | {cut:,} | {seconds:.2f} | {min(cuts):,} | {min(times):.2f}"
        print(f"| {source.name.partition('.')[0]} | {cells} |", flush=True)


def write_metis(instance: Instance, path: Path) -> None:
    arcs = np.concatenate([instance.edges, instance.edges[:, ::-1]])
    arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
    rows = np.split(arcs[:, 1] + 1, np.searchsorted(arcs[:, 0], np.arange(1, instance.nodes)))
    with path.open("w") as file:
        print(instance.nodes, len(instance.edges), file=file)
        file.writelines(" ".join(map(str, row.tolist())) + "\n" for row in rows)


def covered_cut(instance: Instance, graph: Any, parts: int) -> tuple[int, float]:
    """Of each cut edge, the end with more cut edges goes. Nodes then return where they fit."""
    names = importlib.import_module("kaminpar")
    peer = names.KaMinPar(instance.options.threads, names.default_context())
    start = time.perf_counter()
    labels = np.array(peer.compute_partition(graph, max_block_weights=[instance.bound] * parts))
    seconds = time.perf_counter() - start
    cut = instance.edges[labels[instance.edges[:, 0]] != labels[instance.edges[:, 1]]]
    rank = np.bincount(cut.ravel(), minlength=instance.nodes) * parts + labels
    cover = np.unique(np.where(rank[cut[:, 0]] > rank[cut[:, 1]], cut[:, 0], cut[:, 1]))
    listing = instance.folder / "cover.txt"
    np.savetxt(listing, instance.ids[cover], fmt="%d")
    return instance.ours("--start", listing, "--time-limit", "0s")[0], seconds


def nodes(options: argparse.Namespace, folder: Path) -> None:
    names = importlib.import_module("kaminpar")
    instance = Instance(options, options.graph, folder, options.max_component)
    write_metis(instance, folder / "graph.metis")
    graph = names.load_graph(str(folder / "graph.metis"), names.GraphFileFormat.METIS)
    sizes, times = zip(
        *(covered_cut(instance, graph, parts) for parts in instance.part_counts()), strict=True
    )
    results = {"KaMinPar": (min(sizes), min(times))}
    for limit in options.seconds:
        results[f"`--time-limit {limit}s`"] = instance.ours("--time-limit", f"{limit}s")
    print("| Run | Nodes | Seconds |\n|---|--:|--:|")
    for name, (size, seconds) in results.items():
        print(f"| {name} | {size:,} | {seconds:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    verbs = parser.add_subparsers(required=True)
    cutting, removing = verbs.add_parser("edges"), verbs.add_parser("nodes")
    for verb, act in ((cutting, edges), (removing, nodes)):
        verb.set_defaults(act=act)
        verb.add_argument("--binary", type=os.path.abspath, default="target/release/dismantle")
        verb.add_argument("--threads", type=int, default=1)
    cutting.add_argument("table", type=Path, metavar="TABLE")
    removing.add_argument("graph", type=Path, help="its ids must be numbers")
    removing.add_argument("-C", "--max-component", type=int, required=True)
    removing.add_argument("--seconds", nargs="+", default=["1", "3", "10"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=".") as folder:
        options.act(options, Path(folder))


if __name__ == "__main__":
    main()
