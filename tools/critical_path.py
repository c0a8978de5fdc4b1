#!/usr/bin/env python3
"""Estimate what more cores would gain, on a machine that has few. Linux only.

It runs a job with many threads, which the system serves in turn, and reads each thread's processor
time four times a second. The busiest thread of each such interval stands for the work that had to
be done in sequence. Their sum estimates the longest chain of dependent work. It misses waits for
the disk and for memory, and sequential work that moves between threads within an interval.

    tools/critical_path.py run crawl-100.csr -C 3255 --memory 2G -o set.txt
"""

import argparse
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

INTERVAL_SECONDS = 0.25


def seconds_by_thread(pid: int) -> dict[str, float]:
    seconds = {}
    # A thread, or the program, may end in the meantime.
    with suppress(OSError):
        for task in Path(f"/proc/{pid}/task").iterdir():
            with suppress(OSError):
                seconds[task.name] = int((task / "schedstat").read_text().split()[0]) / 1e9
    return seconds


def intervals(command: list[str]) -> list[tuple[float, float]]:
    """For each interval, the time of the busiest thread and of all together."""
    found: list[tuple[float, float]] = []
    before: dict[str, float] = {}
    with subprocess.Popen(command) as child:
        while child.poll() is None:
            time.sleep(INTERVAL_SECONDS)
            now = seconds_by_thread(child.pid)
            spent = [seconds - before.get(thread, 0) for thread, seconds in now.items()]
            found.append((max(spent, default=0), sum(spent)))
            before |= now
    if child.returncode != 0:
        sys.exit(child.returncode)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--binary", type=os.path.abspath, default="target/release/dismantle")
    parser.add_argument("--threads", default="32")
    parser.add_argument("--cores", type=int, default=16, help="the machine to estimate for")
    parser.add_argument("job", nargs=argparse.REMAINDER, help="the program's own arguments")
    options = parser.parse_args()
    found = intervals([str(options.binary), *options.job, "--threads", options.threads])
    chain, work = map(sum, zip(*found, strict=True))
    seconds = sum(max(busiest, total / options.cores) for busiest, total in found)
    print(f"All the work: {work:.0f} s. The longest chain: {chain:.0f} s, or {chain / work:.1%}.")
    print(f"Estimated gain from {options.cores} cores: {work / seconds:.1f} times.")


if __name__ == "__main__":
    main()
