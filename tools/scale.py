#!/usr/bin/env python3
"""Run the large benchmarks, and print time, memory, scratch and disk traffic as Markdown.

    tools/scale.py FOLDER growth
    tools/scale.py FOLDER er-decycle er-run rmat rmat-minsum crawl small-world --ballast
    tools/scale.py FOLDER er-run rmat crawl --threads 2 1 --beside OTHER_BUILD --ballast

FOLDER needs up to 30 GB. A graph that is already there is used again. `crawl` needs the
crawl-100.csr of tools/known_sets.py. Linux only.
"""

import argparse
import hashlib
import mmap
import multiprocessing
import os
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from multiprocessing.synchronize import Event
from pathlib import Path
from typing import IO

from measure import Measurement, measure

GIB = 1 << 30
LEFT_FREE = 4 * GIB
COLUMNS = ["Job", "Result", "Seconds", "Cores used", "A core idle", "Peak MiB", "Peak scratch GB"]
COLUMNS += ["Read GB", "Read for each edge", "Written GB", "ns a message"]
HEADER = f"\n| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|"


class Bench:
    def __init__(self, binary: Path, folder: Path, threads: list[int], beside: Path | None) -> None:
        self.binary, self.folder = str(binary.resolve()), folder.resolve()
        self.threads, self.beside = threads, beside and str(beside.resolve())
        self.details: list[str] = []

    def run(
        self, arguments: str, stdin: IO[bytes] | None = None, other: str | None = None
    ) -> Measurement:
        """Runs in the folder, with this build or an `other`, and prints a row."""
        done = measure([other or self.binary, *arguments.split()], self.folder / "scratch", stdin)
        summary = done.summary
        if "removed" in summary:
            result = f"{summary['removed']:,} ({summary['removed'] / summary['nodes']:.5f})"
        else:
            result = f"{summary['nodes']:,} nodes, {summary['edges']:,} edges"
        job = f"`{arguments}`" + (", the other build" if other else "")
        cells = [job, result, f"{done.seconds:.2f}", f"{done.processor_seconds / done.seconds:.2f}"]
        cells += [f"{done.idle_seconds / done.seconds:.1%}", f"{done.peak_memory >> 20}"]
        cells += [f"{size / 1e9:.2f}" for size in (done.peak_scratch, done.bytes_read)]
        cells += [f"{done.bytes_read / summary['edges']:.1f}", f"{done.bytes_written / 1e9:.2f}"]
        cells.append(f"{done.nanoseconds_a_message():.1f}" if "minsum" in summary else "")
        print("| " + " | ".join(cells) + " |", flush=True)
        if "stages" in summary:
            self.details.append(f"{job}: {describe_stages(done)}")
        return done

    def generate(self, name: str, model: str, memory: str) -> None:
        if not Path(name).exists():
            self.run(f"generate {model} -o {name} --memory {memory}")

    def solve(self, verb: str, graph: str, goal: str, flags: str, memory: str) -> None:
        bound = "" if goal == "--acyclic" else f" {goal}"
        job, sets = f"{verb} {graph}{bound} {flags}-o set.txt --memory {memory}", set()
        for threads in self.threads:
            drop_from_cache(graph)
            self.run(f"{job} --threads {threads}")
            with Path("set.txt").open("rb") as file:
                sets.add(hashlib.file_digest(file, "sha256").digest())
        if len(sets) > 1:
            raise SystemExit("the set depends on the number of threads")
        self.run(f"verify {graph} set.txt {goal} --memory {memory}")
        if self.beside:
            drop_from_cache(graph)
            self.run(f"{job} --threads {self.threads[0]}", other=self.beside)


def drop_from_cache(graph: str) -> None:
    """Otherwise one run would read the file from disk, and the next would find it cached."""
    os.sync()
    with Path(graph).open("rb") as file:
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def describe_stages(done: Measurement) -> str:
    """Stages of one name count together."""
    stages = done.summary["stages"]
    start = 0.0
    seconds: defaultdict[str, float] = defaultdict(float)
    idle: defaultdict[str, float] = defaultdict(float)
    for stage in stages:
        seconds[stage["name"]] += stage["seconds"]
        if cores := done.busy_cores(start, start + stage["seconds"]):
            idle[stage["name"]] += max(2 - cores, 0) * stage["seconds"]
        start += stage["seconds"]
    parts = [
        f"{name} {spent:.1f} s (a second core idle for {idle[name] / done.seconds:.0%} of the run)"
        for name, spent in seconds.items()
    ]
    parts.append("sets of " + ", ".join(dict.fromkeys(f"{s['removed']:,}" for s in stages)))
    sweeps = done.summary["minsum"]
    if on_disk := sweeps["messages_on_disk"]:
        each = 1e9 * sweeps["seconds_on_disk"] / on_disk
        rate = sweeps["bytes_moved"] / sweeps["seconds_on_disk"] / 1e9
        share = on_disk / sweeps["messages"]
        parts.append(f"{share:.0%} of messages on disk, at {each:.1f} ns and {rate:.2f} GB/s")
        if in_memory := sweeps["messages"] - on_disk:
            each = 1e9 * (sweeps["seconds"] - sweeps["seconds_on_disk"]) / in_memory
            parts.append(f"the others at {each:.1f} ns")
    return "; ".join(parts)


def erdos_renyi(bench: Bench, power: int) -> str:
    bench.generate(f"er{power}.csr", f"er --nodes 1e{power} --mean-degree 3.5", "2G")
    return f"er{power}.csr"


def growth(bench: Bench) -> None:
    for power in (6, 7):
        bench.solve("decycle", erdos_renyi(bench, power), "--acyclic", "", "256M")


def er_decycle(bench: Bench) -> None:
    bench.details.append(f"The disk reads and writes {disk_rate() / 1e9:.2f} GB/s in all at once.")
    bench.solve("decycle", erdos_renyi(bench, 8), "--acyclic", "", "2G")


def er_run(bench: Bench) -> None:
    for power, memory in ((7, "256M"), (8, "2G")):
        bench.solve("run", erdos_renyi(bench, power), "-C 1000", "", memory)


def rmat_graph(bench: Bench) -> str:
    if not Path("rmat26.csr").exists():
        command = [bench.binary, "generate", "rmat", "--scale", "26", "--quiet"]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as text:
            bench.run("convert - -o rmat26.csr --memory 4G", text.stdout)
    return "rmat26.csr"


def rmat(bench: Bench) -> None:
    bench.solve("run", rmat_graph(bench), "-C 1%", "", "4G")


def rmat_minsum(bench: Bench) -> None:
    bench.solve("run", rmat_graph(bench), "-C 1%", "--method minsum ", "4G")


def crawl(bench: Bench) -> None:
    bench.solve("run", "crawl-100.csr", "-C 3255", "", "1G")


def small_world(bench: Bench) -> None:
    bench.generate("ws8.csr", "small-world --nodes 2e7 --mean-degree 10 --rewire 0.05", "1G")
    bench.solve("run", "ws8.csr", "-C 1%", "", "1G")


CASES: dict[str, Callable[[Bench], None]] = {
    "growth": growth,
    "er-decycle": er_decycle,
    "er-run": er_run,
    "rmat": rmat,
    "rmat-minsum": rmat_minsum,
    "crawl": crawl,
    "small-world": small_world,
}


def disk_rate() -> float:
    """Bytes a second of one sequential reader and one writer together, past the page cache."""
    size, piece = 2 * GIB, 8 << 20
    file = os.open(".", os.O_RDWR | os.O_TMPFILE | os.O_DIRECT)

    def transfer(call: Callable[[int, list[mmap.mmap], int], int], start: int) -> None:
        with mmap.mmap(-1, piece) as buffer:
            buffer.write(os.urandom(piece))
            for position in range(start, start + size, piece):
                call(file, [buffer], position)

    transfer(os.pwritev, 0)
    transfer(os.pwritev, size)
    started = time.perf_counter()
    with ThreadPoolExecutor() as pool:
        for side in [pool.submit(transfer, os.preadv, 0), pool.submit(transfer, os.pwritev, size)]:
            side.result()
    seconds = time.perf_counter() - started
    os.close(file)
    return 2 * size / seconds


def hold_memory(is_held: Event) -> None:
    lines = Path("/proc/meminfo").read_text().splitlines()
    available = next(1024 * int(line.split()[1]) for line in lines if "MemAvailable" in line)
    pages = mmap.mmap(-1, max(available - LEFT_FREE, 1), flags=mmap.MAP_PRIVATE)
    pages.madvise(mmap.MADV_HUGEPAGE)
    for position in range(0, len(pages), mmap.PAGESIZE):
        pages[position] = 1
    is_held.set()
    if parent := multiprocessing.parent_process():
        parent.join()


@contextmanager
def ballast() -> Iterator[None]:
    """In a process of its own, since a child's peak memory starts from its parent's."""
    is_held = multiprocessing.Event()
    holder = multiprocessing.Process(target=hold_memory, args=(is_held,), daemon=True)
    holder.start()
    while holder.is_alive() and not is_held.wait(1):
        pass
    yield
    if not holder.is_alive():
        raise SystemExit("the ballast was killed, so these figures do not count")
    holder.kill()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("cases", nargs="+", choices=CASES)
    parser.add_argument("--binary", type=Path, default=Path("target/release/dismantle"))
    parser.add_argument("--ballast", action="store_true", help="hold all but 4 GiB of the RAM")
    parser.add_argument("--threads", type=int, nargs="+", default=[2], help="a run for each count")
    parser.add_argument("--beside", type=Path, help="another build, which runs each job too")
    args = parser.parse_args()
    bench = Bench(args.binary, args.folder, args.threads, args.beside)
    bench.folder.mkdir(parents=True, exist_ok=True)
    os.chdir(bench.folder)
    with ballast() if args.ballast else nullcontext():
        for case in args.cases:
            print(HEADER)
            CASES[case](bench)
            print("", *(f"- {line}" for line in bench.details), sep="\n", flush=True)
            bench.details.clear()


if __name__ == "__main__":
    main()
