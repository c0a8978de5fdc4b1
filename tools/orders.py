#!/usr/bin/env python3
"""Check the robustness of removal orders against a table of targets, and print it as Markdown.

FOLDER holds edge lists and an orders.tsv with the columns file, target_default and
target_thorough. `dismantle curve` measures every order, the peers' too. The exit status is 1 if an
order misses its target, or if default effort takes more than ten times as long as `run`.

    tools/orders.py FOLDER --effort fast default thorough --corehd PATH --ei PATH --gnd PATH
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from program import summary_of, timed
from quality import read_edges

MOST_RUNS = 10
EI_CANDIDATES = 1000
GND_UNWEIGHTED = 3


class Bench:
    def __init__(self, options: argparse.Namespace, graph: Path, scratch: Path) -> None:
        self.options, self.graph, self.scratch = options, graph, scratch
        self.binary: Path = options.binary.resolve()
        self.order = scratch / "order.txt"
        edges = sorted(read_edges(graph), key=lambda edge: [(len(end), end) for end in edge])
        self.ids = list(dict.fromkeys(end for edge in edges for end in edge))
        index = {name: place for place, name in enumerate(self.ids)}
        self.edges = [(index[a], index[b]) for a, b in edges]

    def robustness(self) -> float:
        return float(summary_of(self.binary, "curve", self.graph, self.order)["robustness"])

    def ours(self, verb: str, effort: str) -> tuple[float, float]:
        """The robustness, and the seconds from the text file to the order."""
        flags = ["--effort", effort, "--seed", self.options.seed, "-o", self.order]
        seconds = timed(self.binary, verb, self.graph, *flags).seconds
        return self.robustness(), seconds

    def peer(self, name: str) -> tuple[float, float] | None:
        """The same for another program, unless it fails or runs out of time."""
        network, found = self.scratch / "network.txt", self.scratch / "found.txt"
        nodes, first = len(self.ids), 0 if name == "ei" else 1
        header = {"corehd": f"{nodes} {len(self.edges)}\n", "ei": f"{nodes}\n", "gnd": ""}[name]
        network.write_text(header + "".join(f"{a + first} {b + first}\n" for a, b in self.edges))
        arguments = {
            "corehd": f"-F {network} -N {nodes} -E {len(self.edges)} -C {nodes // 100} -A {found} "
            "-O unused.txt -T time.txt",
            "ei": f"{EI_CANDIDATES} {network} {found} {nodes} 1 unused.txt",
            "gnd": f"--NetworkFile {network} --IDFile {found} --NodeNum {nodes} "
            f"--TargetSize {nodes // 100} --RemoveStrategy {GND_UNWEIGHTED}",
        }[name]
        command, started = [getattr(self.options, name).resolve(), *arguments.split()], time.time()
        try:
            limit = self.options.peer_seconds
            subprocess.run(
                command, cwd=self.scratch, capture_output=True, check=True, timeout=limit
            )
        except subprocess.SubprocessError as failure:
            print(f"{self.graph.name}: {failure}", file=sys.stderr)
            return None
        seconds, lines = time.time() - started, found.read_text().splitlines()
        # CoreHD begins with a count and a blank line, and EI lists the nodes as they return.
        listed = {"corehd": lines[2:], "ei": lines[::-1], "gnd": lines}[name]
        self.order.write_text("".join(f"{self.ids[int(line) - first]}\n" for line in listed))
        return self.robustness(), seconds


def cell(result: tuple[float, float] | None) -> str:
    return "" if result is None else f"{result[0]:#.4g} ({result[1]:.1f})"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--binary", type=Path, default=Path("target/release/dismantle"))
    parser.add_argument("--corehd", type=Path, help="CoreHD's program")
    parser.add_argument("--ei", type=Path, help="the program of Explosive Immunization")
    parser.add_argument("--gnd", type=Path, help="the program of Generalized Network Dismantling")
    parser.add_argument("--peer-seconds", type=float, default=60, help="the time for each peer")
    efforts = ["fast", "default", "thorough"]
    parser.add_argument("--effort", nargs="*", choices=efforts, default=["default"])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", default=[""], metavar="PREFIX", help="of file names")
    options = parser.parse_args()
    peers = [options.corehd, options.ei, options.gnd]
    for path in (options.folder / "orders.tsv", options.binary, *peers):
        if path and not path.is_file():
            parser.error(f"{path}: no such file")
    return options


def main() -> int:
    options = parse_options()
    with (options.folder / "orders.tsv").open() as table:
        rows = csv.DictReader(table, delimiter="\t")
        targets = [row for row in rows if row["file"].startswith(tuple(options.only))]
    peers = [name for name in ("corehd", "ei", "gnd") if getattr(options, name)]
    columns = [*peers, "run", *options.effort]
    print("| Graph |", " | ".join(columns), "| Verdict |")
    print("|---|" + "--:|" * len(columns) + "---|")
    misses = 0
    for target in targets:
        with tempfile.TemporaryDirectory() as scratch:
            bench = Bench(options, options.folder / target["file"], Path(scratch))
            theirs, run = [bench.peer(name) for name in peers], bench.ours("run", "default")
            ours = {effort: bench.ours("order", effort) for effort in options.effort}
        is_met = all(
            r <= float(target.get(f"target_{effort}", 1)) for effort, (r, _) in ours.items()
        )
        is_met &= ours.get("default", run)[1] <= MOST_RUNS * run[1]
        cells = [target["file"].split(".")[0], *map(cell, [*theirs, run, *ours.values()])]
        print("|", " | ".join([*cells, "met" if is_met else "MISSED"]), "|", flush=True)
        misses += not is_met
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
