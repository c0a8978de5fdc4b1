#!/usr/bin/env python3
"""Measure how far the sets for large graphs lie above sets that are known to be valid.

FOLDER holds a graph file NAME.csr for each row of its targets.tsv, which has the columns name,
max_component, memory, known and, if there is a size to meet, target_default or target_fast.
`copies` and `grid` add a graph and its row. `run` prints Markdown, and exits with status 1 after a
miss. Linux only.

    tools/known_sets.py FOLDER copies web-10 web-Stanford.txt.gz 10 -C 2819 --memory 256M
    tools/known_sets.py FOLDER grid grid-500 500 -C 2500 --memory 1G
    tools/known_sets.py FOLDER run --ballast
"""

import argparse
import csv
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path

from measure import measure
from program import timed
from scale import ballast

COLUMNS = ["name", "max_component", "memory", "known", "target_default"]
HEADER = """\
| Graph | Edges | C | `--memory` | Known | Found | Excess | Seconds | Peak MiB | Read GB |
|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"""

Edge = tuple[int, int]
Instance = tuple[Iterable[Edge], list[int]]


def copies(options: argparse.Namespace, scratch: Path) -> Instance:
    """Copies of a graph, each with the set that thorough effort finds for one of them. Every node
    of that set gets an edge into another copy, which joins the copies and keeps the set valid."""
    text, found = scratch / "one.txt", scratch / "one.set"
    timed(options.binary, "convert", options.graph, "-o", text)
    search = ["-C", str(options.max_component), "--effort", "thorough"]
    timed(options.binary, "run", text, *search, "-o", found)
    index: dict[str, int] = {}
    with text.open() as lines:
        rows = (line.split() for line in lines if line[0] not in "#%")
        pairs = [[index.setdefault(end, len(index)) for end in row[:2]] for row in rows]
    removed = [index[name] for name in found.read_text().split()]
    rng, size = random.Random(1), len(index)
    ids = list(range(options.copies * size))
    if options.shuffle:
        rng.shuffle(ids)
    firsts = range(0, len(ids), size)

    def edges() -> Iterator[Edge]:
        for first in firsts:
            yield from ((ids[first + a], ids[first + b]) for a, b in pairs)
            yield from ((ids[first + node], rng.choice(ids)) for node in removed)

    return edges(), [ids[first + node] for first in firsts for node in removed]


def grid(options: argparse.Namespace, _scratch: Path) -> Instance:
    """A square grid, cut along diagonals into diamonds, which enclose the most for their border."""
    side, cells = options.side, range(options.side**2)
    period = max(2 * math.isqrt(options.max_component // 2), 2)
    across = ((cell, cell - 1) for cell in cells if cell % side)
    down = ((cell, cell - side) for cell in cells[side:])
    places = ((cell, *divmod(cell, side)) for cell in cells)
    removed = [cell for cell, y, x in places if (x + y) % period == 0 or (x - y) % period == 0]
    return (edge for edges in (across, down) for edge in edges), removed


def read_targets(folder: Path) -> list[dict[str, str]]:
    if not (folder / "targets.tsv").exists():
        return []
    with (folder / "targets.tsv").open() as table:
        return list(csv.DictReader(table, delimiter="\t"))


def add(options: argparse.Namespace) -> int:
    """Writes a graph file, has its known set verified, and adds its row."""
    options.folder.mkdir(parents=True, exist_ok=True)
    graph, bound = options.folder / f"{options.name}.csr", str(options.max_component)
    with tempfile.TemporaryDirectory(dir=options.folder) as scratch:
        edges, known = options.build(options, Path(scratch))
        command = [options.binary, "convert", "-", "-o", graph, "--quiet"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, text=True) as converter:
            assert converter.stdin
            converter.stdin.writelines(f"{a} {b}\n" for a, b in edges)
        listing = Path(scratch) / "known.set"
        listing.write_text("".join(f"{node}\n" for node in known))
        timed(options.binary, "verify", graph, listing, "-C", bound)
    rows = [row for row in read_targets(options.folder) if row["name"] != options.name]
    cells = [options.name, bound, options.memory, str(len(known)), ""]
    rows.append(dict(zip(COLUMNS, cells, strict=True)))
    with (options.folder / "targets.tsv").open("w") as table:
        writer = csv.DictWriter(table, {**rows[0], **rows[-1]}, delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    return 0


def run_one(options: argparse.Namespace, target: dict[str, str]) -> int:
    """Prints a row, and returns the size of the set."""
    graph, known = options.folder / f"{target['name']}.csr", int(target["known"])
    limits = ["-C", target["max_component"], "--memory", target["memory"]]
    search = ["--effort", options.effort]
    search += ["--time-limit", options.time_limit] if options.time_limit else []
    search += ["--threads", options.threads] if options.threads else []
    with tempfile.TemporaryDirectory(dir=options.folder.resolve()) as scratch:
        found = Path(scratch) / "found.set"
        command = [options.binary, "run", graph, *limits, *search, "-o", found]
        done = measure([str(word) for word in command], Path(scratch) / "work")
        timed(options.binary, "verify", graph, found, *limits)
    removed = int(done.summary["removed"])
    cells = [target["name"], f"{done.summary['edges']:,}", f"{int(target['max_component']):,}"]
    cells += [target["memory"], f"{known:,}", f"{removed:,}", f"{removed / known - 1:.1%}"]
    cells += [f"{done.seconds:.0f}", f"{done.peak_memory >> 20:,}", f"{done.bytes_read / 1e9:.1f}"]
    print("|", " | ".join(cells), "|", flush=True)
    for stage in done.summary["stages"] if options.stages else []:
        print(f"{stage['name']}: {stage['removed']:,}, {stage['seconds']:.1f} s", file=sys.stderr)
    return removed


def run(options: argparse.Namespace) -> int:
    rows = read_targets(options.folder)
    targets = [row for row in rows if not options.names or row["name"] in options.names]
    if len(targets) < max(len(options.names), 1):
        sys.exit(f"{options.folder / 'targets.tsv'} lacks a row; add one with `copies` or `grid`")
    print(HEADER)
    with ballast() if options.ballast else nullcontext():
        sizes = [run_one(options, target) for target in targets]
    known, found = sum(int(target["known"]) for target in targets), sum(sizes)
    print(f"| Total | | | | {known:,} | {found:,} | {found / known - 1:.1%} | | | |")
    column = f"target_{options.effort}"
    goals = [(target["name"], int(target.get(column) or 0)) for target in targets]
    misses = [goal for goal, size in zip(goals, sizes, strict=True) if 0 < goal[1] < size]
    for name, goal in misses:
        print(f"{name} missed its target of {goal:,}", file=sys.stderr)
    return 1 if misses else 0


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--binary", type=Path, default=Path("target/release/dismantle"))
    verbs = parser.add_subparsers(required=True)
    tiled, square = (verbs.add_parser(b.__name__, help=b.__doc__) for b in (copies, grid))
    for adder, build in ((tiled, copies), (square, grid)):
        adder.set_defaults(act=add, build=build)
        adder.add_argument("name")
        adder.add_argument("-C", "--max-component", type=int, required=True)
        adder.add_argument("--memory", required=True, help="what `run` will be given")
    tiled.add_argument("graph", type=Path)
    tiled.add_argument("copies", type=int)
    tiled.add_argument("--shuffle", action="store_true", help="number the nodes at random")
    square.add_argument("side", type=int)
    runner = verbs.add_parser("run", help="Dismantle the graphs.")
    runner.set_defaults(act=run)
    runner.add_argument("names", nargs="*", help="by default, every row")
    runner.add_argument("--effort", choices=["fast", "default", "thorough"], default="default")
    runner.add_argument("--time-limit")
    runner.add_argument("--threads")
    runner.add_argument("--ballast", action="store_true", help="hold all but 4 GiB of the RAM")
    runner.add_argument("--stages", action="store_true", help="show each stage on standard error")
    options = parser.parse_args()
    if not options.binary.is_file():
        parser.error(f"{options.binary}: no such file")
    options.binary = options.binary.resolve()
    return options


if __name__ == "__main__":
    chosen = parse_options()
    sys.exit(chosen.act(chosen))
