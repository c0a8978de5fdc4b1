#!/usr/bin/env python3
"""Time the program beside the peers that it is given, and print the ratios as Markdown.

    tools/peers.py FOLDER --decycler PATH --corehd PATH --igraph PYTHON

FOLDER holds er-78125.txt.gz, and for --corehd what tools/quality.py reads. PYTHON is an
interpreter that has igraph. One thread against two is always measured. The current folder needs
3 GB free.
"""

import argparse
import gzip
import json
import math
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from program import timed

REPEATS = 15
PAPER_DEPTH = "35"
IGRAPH = """
import sys, time, igraph
start = time.perf_counter()
igraph.Graph.Read_Edgelist(sys.argv[1], directed=False).simplify()
print(time.perf_counter() - start)
"""


def least_of_each(*measures: Callable[[], float], repeats: int = REPEATS) -> list[float]:
    """The measures take turns, so that a busy spell of the machine slows all of them alike."""
    least = [math.inf] * len(measures)
    for _ in range(repeats):
        least = [min(best, measure()) for best, measure in zip(least, measures, strict=True)]
    return least


class Ours:
    def __init__(self, binary: Path, folder: Path) -> None:
        self.binary, self.folder = binary.resolve(), folder

    def run(self, arguments: str) -> tuple[float, dict[str, Any]]:
        """The seconds and the summary. `@` stands for the scratch folder; the output comes last."""
        words = [word.replace("@", f"{self.folder}/") for word in arguments.split()]
        # Otherwise the time includes that of deleting the last run's output.
        Path(words[-1]).unlink(missing_ok=True)
        done = timed(self.binary, *words, "--json", "--quiet")
        return done.seconds, json.loads(done.stdout)

    def seconds(self, arguments: str) -> float:
        return self.run(arguments)[0]

    def nanoseconds_a_message(self, arguments: str) -> float:
        sweeps = self.run(f"decycle {arguments} -o @set.txt")[1]["minsum"]
        return float(1e9 * sweeps["seconds"] / sweeps["messages"])

    def can_use(self, simd: str) -> bool:
        command = [str(self.binary), "decycle", "-", "--simd", simd]
        done = subprocess.run(command, input=b"0 1\n", capture_output=True, check=False)
        return done.returncode == 0


def row(name: str, theirs: float, ours: float, unit: str) -> None:
    cells = [name, f"{theirs:.4g} {unit}", f"{ours:.3g} {unit}", f"{theirs / ours:.2f}"]
    print("| " + " | ".join(cells) + " |", flush=True)


def beside_decycler(ours: Ours, decycler: Path, graph: Path) -> None:
    text = gzip.decompress(graph.read_bytes()).decode()
    (ours.folder / "er.txt").write_text(text)
    edges = "".join(f"D {line}\n" for line in text.splitlines())
    theirs = partial(timed, decycler, "--depth", PAPER_DEPTH, stdin=edges)

    simds = [simd for simd in ("avx512", "avx2", "portable") if ours.can_use(simd)]
    flags = "@er.txt --threads 1 --gamma 0.001 --simd"
    short, long, *our_times = least_of_each(
        lambda: theirs("--maxit", 5).seconds,
        lambda: theirs("--maxit", 25).seconds,
        *(partial(ours.nanoseconds_a_message, f"{flags} {simd}") for simd in simds),
    )
    # The difference of two sweep counts leaves reading and checking out.
    their_each = 1e9 * (long - short) / 20 / (2 * edges.count("\n"))
    for simd, each in zip(simds, our_times, strict=True):
        row(f"A message, one thread: decycler, `--simd {simd}`", their_each, each, "ns")

    whole = theirs("-o")
    their_size = len(re.findall(r"^S ", whole.stdout + whole.stderr, re.MULTILINE))
    job = "decycle @er.txt --threads 1 -o @set.txt"
    sizes = f"decycler ({their_size:,} nodes), `decycle` ({ours.run(job)[1]['removed']:,})"
    [seconds] = least_of_each(partial(ours.seconds, job))
    row(f"Text to set, one thread: {sizes}", whole.seconds, seconds, "s")


def sweep(ours: Ours) -> None:
    ours.run("generate er --nodes 1e6 --mean-degree 3.5 -o @er.csr")
    jobs = (f"@er.csr --threads {threads}" for threads in (1, 2))
    one, two = least_of_each(*(partial(ours.nanoseconds_a_message, job) for job in jobs))
    row("A message at 10^6 nodes: one thread, two", one, two, "ns")


def conversion(ours: Ours, power: int, repeats: int, igraph: str | None = None) -> None:
    ours.run(f"generate er --nodes 2e{power - 1} --mean-degree 10 -o @edges.txt")
    jobs = (f"convert @edges.txt --threads {threads} -o @g.csr" for threads in (1, 2))
    one, two = least_of_each(*(partial(ours.seconds, job) for job in jobs), repeats=repeats)
    row(f"`convert` of 10^{power} edges: one thread, two", one, two, "s")
    if igraph:
        # igraph reads no comments.
        with open(ours.folder / "edges.txt") as lines, open(ours.folder / "bare.txt", "w") as bare:
            bare.writelines(line for line in lines if not line.startswith("#"))
        theirs = float(timed(igraph, "-c", IGRAPH, ours.folder / "bare.txt").stdout)
        name = f"10^{power} edges: igraph's `Read_Edgelist` and `simplify`, `convert`"
        row(name, theirs, two, "s")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--binary", type=Path, default=Path("target/release/dismantle"))
    parser.add_argument("--decycler", type=Path, help="the binary of abraunst/decycler")
    parser.add_argument("--corehd", type=Path, help="the binary of CoreHD")
    parser.add_argument("--igraph", metavar="PYTHON")
    args = parser.parse_args()

    print("| Comparison | First | Second | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory(dir=".") as folder:
        ours = Ours(args.binary, Path(folder))
        if args.decycler:
            beside_decycler(ours, args.decycler.resolve(), args.folder / "er-78125.txt.gz")
        sweep(ours)
        conversion(ours, 7, REPEATS, args.igraph)
        conversion(ours, 8, REPEATS // 3)
    if args.corehd:
        print(flush=True)
        quality = [sys.executable, Path(__file__).with_name("quality.py"), args.folder]
        flags = ["--binary", args.binary, "--corehd", args.corehd, "--effort", "fast", "default"]
        sys.exit(subprocess.run([*map(str, quality + flags)], check=False).returncode)


if __name__ == "__main__":
    main()
