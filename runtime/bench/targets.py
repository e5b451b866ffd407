#!/usr/bin/env python3
"""Prints the runtime's speed against each rival, as a Markdown table of time ratios.

Each cell is a ratio within one invocation of proust-bench, so lower is better: the median of the rounds, and their
range. An invocation has three runs, of 300,000 operations unless the workload says otherwise.
"""

import argparse
import json
import statistics
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple


class Comparison(NamedTuple):
    workload: str
    ours: str
    rival: str
    goal: float | None = None  # the highest ratio aimed for
    threads: int = 2
    rival_threads: int | None = None  # if not the same

    def sides(self) -> tuple[tuple[str, int], tuple[str, int]]:
        return (self.ours, self.threads), (self.rival, self.rival_threads or self.threads)


HALF = "map --updates 0.5"
COUNTER = "counter --keys 100000 --shrinks 0.5"
QUEUE = "pqueue --ops 100000"
ORDERED = "ordered --keys 100000 --updates 0.5"
FIFO = "queue"
COMPARISONS = [
    Comparison(HALF, "proust", "mutex", 1),
    Comparison(HALF, "proust", "mutex", threads=1),
    Comparison("map --updates 1", "proust", "mutex", threads=1),
    Comparison(HALF, "proust", "gnu-tm", 1),
    Comparison(HALF, "proust", "predication", 1.25),
    Comparison(HALF, "proust", "proust-handwritten", 1.05),
    Comparison(HALF, "proust-tbb", "bare-tbb", 2),
    Comparison(HALF, "proust-cuckoo", "bare-cuckoo", 2),
    Comparison(f"{HALF} --sizes 0.001", "proust", "stm", 0.5),
    Comparison(f"{HALF} --sizes 0.01", "proust", "stm", 0.5),
    Comparison(f"{HALF} --sizes 0.1", "proust", "stm", 0.5),
    Comparison("counter --updates 1", "proust", "stm", 0.5),
    Comparison("counter --updates 0.5", "proust", "stm", 1.3),
    Comparison(f"{COUNTER} --updates 1", "proust", "stm", 0.65),
    Comparison(f"{COUNTER} --updates 1", "proust", "stm", 1.3, threads=1),
    Comparison(f"{COUNTER} --updates 0.5", "proust", "stm", 1.3),
    *(Comparison(f"{QUEUE} --updates {share}", "proust", "stm", 0.8, threads)
      for share in (0.5, 1) for threads in (1, 2)),
    Comparison("pqueue --ops 32000 --pipeline --work 5", "proust", "proust", 0.7, rival_threads=1),
    *(Comparison(workload, "proust", rival, goal)
      for workload in (ORDERED, f"{ORDERED} --scans 0.1") for rival, goal in (("stm", 0.5), ("mutex", 0.7))),
    Comparison(FIFO, "proust", "stm", 0.7),
    Comparison(FIFO, "proust", "stm-slots"),
    Comparison(FIFO, "proust", "bare-tbb"),
    Comparison(HALF, "proust", "stm"),
    Comparison(f"{HALF} --sizes 0.01", "proust", "predication"),
    Comparison(f"{HALF} --keys 1000000", "proust", "predication"),
    Comparison(f"{HALF} --skew 0.99", "proust", "predication"),
]
OPS_PER_TXN = (1, 16)


def measure(program: Path, workload: str) -> tuple[dict[tuple[str, int, int], float], float | None]:
    """Median milliseconds by implementation, threads and length, and the cost of a cache-line transfer."""
    sides = {side for each in COMPARISONS if each.workload == workload for side in each.sides()}
    command = [str(program), *workload.split(), "--json", "--impl", ",".join(sorted({name for name, _ in sides}))]
    command += ["--threads", ",".join(sorted({str(threads) for _, threads in sides}))]
    command += ["--runs", "3", "--warmup", "0", *([] if "--ops" in command else ["--ops", "300000"])]
    command += ["--ops-per-txn", ",".join(map(str, OPS_PER_TXN))]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        raise SystemExit(f"{' '.join(command)} failed:\n{run.stderr}")
    report = json.loads(run.stdout)
    times = {(each["impl"], each["threads"], each["ops_per_txn"]): each["median_ms"] for each in report["results"]}
    return times, report["machine"]["line_transfer_ns"]


def cell(ratios: list[float], goal: float | None) -> str:
    median = statistics.median(ratios)
    missed = f" **missed {goal}**" if goal is not None and median > goal else ""
    return f"{median:.2f} ({min(ratios):.2f}–{max(ratios):.2f}){missed}"


def large_map(program: Path, rounds: int, goals: bool) -> str:
    """The one goal for long transactions, which also limits the aborts."""
    workload = f"{HALF} --keys 1000000 --ops-per-txn 256 --threads 2"
    ratios: list[float] = []
    percents: list[float] = []
    for _ in range(rounds):
        output = subprocess.check_output([str(program), *workload.split(), "--json", "--impl", "proust,mutex"])
        results = {each["impl"]: each for each in json.loads(output)["results"]}
        ours = results["proust"]
        ratios.append(ours["median_ms"] / results["mutex"]["median_ms"])
        percents.append(100 * ours["aborts"] / (ours["aborts"] + ours["commits"]))
    time, aborts = cell(ratios, 0.9 if goals else None), cell(percents, 5 if goals else None)
    return f"`{workload}`: {time} of `mutex`, and {aborts} percent aborts."


def idle_consumers(program: Path, rounds: int, goals: bool) -> str:
    """How much more CPU time a job takes with many sleeping consumers than with few."""
    ratios: dict[str, list[float]] = defaultdict(list)
    for _ in range(rounds):
        output = subprocess.check_output([str(program), "idle", "--consumers", "2,256", "--json"])
        costs = {(each["object"], each["consumers"]): each["cpu_us_per_job"] for each in json.loads(output)["results"]}
        for name in dict.fromkeys(name for name, _ in costs):
            ratios[name].append(costs[name, 256] / costs[name, 2])
    return "\n".join(f"`{name}`: a job takes {cell(values, 4 if goals else None)} times the CPU time with 256 idle "
                     "consumers as with 2." for name, values in ratios.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large-map", action="store_true", help="only the goal for a million keys")
    parser.add_argument("--idle", action="store_true", help="only the goal for idle consumers")
    parser.add_argument("--goals", action="store_true", help="mark each figure that misses its goal")
    parser.add_argument("--program", type=Path, default=Path(__file__).parents[2] / "build/bin/proust-bench")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", metavar="TEXT", help="only the workloads that contain this")
    options = parser.parse_args()
    chosen = [each for each in COMPARISONS if options.only in each.workload]
    if not chosen:
        parser.error(f"no workload contains {options.only}")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    if not options.program.is_file():
        parser.error(f"there is no {options.program}; run ./dev build")
    if options.large_map or options.idle:
        print((large_map if options.large_map else idle_consumers)(options.program, options.rounds, options.goals))
        return

    ratios: dict[tuple[Comparison, int], list[float]] = defaultdict(list)
    transfers: list[float] = []
    for _ in range(options.rounds):
        for workload in dict.fromkeys(each.workload for each in chosen):
            times, transfer = measure(options.program, workload)
            if transfer is not None:
                transfers.append(transfer)
            for each in (each for each in chosen if each.workload == workload):
                ours, rival = each.sides()
                for length in OPS_PER_TXN:
                    ratios[each, length].append(times[(*ours, length)] / times[(*rival, length)])

    print("| Workload | Threads | Time of | " + " | ".join(f"{n} per transaction" for n in OPS_PER_TXN) + " |")
    print("| --- " * (3 + len(OPS_PER_TXN)) + "|")
    for each in chosen:
        goal = each.goal if options.goals else None
        cells = " | ".join(cell(ratios[each, length], goal) for length in OPS_PER_TXN)
        threads = f"{each.threads} / {each.rival_threads}" if each.rival_threads else each.threads
        print(f"| `{each.workload}` | {threads} | `{each.ours}` / `{each.rival}` | {cells} |")
    if transfers:
        print(f"\nA cache-line transfer took {statistics.median(transfers):.0f} ns "
              f"({min(transfers):.0f}–{max(transfers):.0f}).")


if __name__ == "__main__":
    main()
