#!/usr/bin/env python3
"""Prints the runtime's figures for docs/benchmarks.md. With no option, that is its speed against each rival.

There each cell is a ratio within one invocation of proust-bench, so lower is better: the median of the rounds, and
their range. An invocation has three runs, of 300,000 operations unless the workload says otherwise.
"""

import argparse
import json
import statistics
import subprocess
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby, product
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple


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
    Comparison(HALF, "proust", "predication", 1),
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


class Page:
    """Each public method returns one part of the page."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.program: Path = options.program.absolute()
        self.rounds = range(options.rounds)
        self.goals: bool = options.goals
        self.chosen = [each for each in COMPARISONS if options.only in each.workload]

    def _run(self, arguments: str) -> Any:
        run = subprocess.run([self.program, *arguments.split(), "--json"], capture_output=True, text=True, check=False)
        if run.returncode != 0:
            raise SystemExit(f"proust-bench {arguments} failed:\n{run.stderr}")
        return json.loads(run.stdout)

    def _cell(self, values: list[float], goal: float | None = None) -> str:
        median = statistics.median(values)
        missed = f" **missed {goal}**" if self.goals and goal is not None and median > goal else ""
        return f"{median:.2f} ({min(values):.2f}–{max(values):.2f}){missed}"

    def rivals(self) -> str:
        ratios: dict[tuple[Comparison, int], list[float]] = defaultdict(list)
        transfers: list[float] = []
        for workload in [*dict.fromkeys(each.workload for each in self.chosen)] * len(self.rounds):
            rows = [each for each in self.chosen if each.workload == workload]
            names, threads = zip(*(side for each in rows for side in each.sides()))
            report = self._run(f"{workload} --impl {listed(names)} --threads {listed(threads)} --runs 3 --warmup 0 "
                               f"--ops-per-txn {listed(OPS_PER_TXN)} {'' if '--ops' in workload else '--ops 300000'}")
            transfers += filter(None, [report["machine"]["line_transfer_ns"]])
            ms = {(each["impl"], each["threads"], each["ops_per_txn"]): each["median_ms"] for each in report["results"]}
            for each, length in product(rows, OPS_PER_TXN):
                ours, rival = each.sides()
                ratios[each, length].append(ms[(*ours, length)] / ms[(*rival, length)])
        text = table(["Workload", "Threads", "Time of", *(f"{n} per transaction" for n in OPS_PER_TXN)], (
            [f"`{each.workload}`", f"{each.threads} / {each.rival_threads}" if each.rival_threads else each.threads,
             f"`{each.ours}` / `{each.rival}`", *(self._cell(ratios[each, n], each.goal) for n in OPS_PER_TXN)]
            for each in self.chosen))
        return text + (f"\n\nA cache-line transfer took {self._cell(transfers)} ns." if transfers else "")

    def large_map(self) -> str:
        """a million keys and long transactions"""
        workload = f"{HALF} --keys 1000000 --ops-per-txn 256 --threads 2"
        runs = [self._run(f"{workload} --impl proust,mutex")["results"] for _ in self.rounds]
        time = self._cell([ours["median_ms"] / mutex["median_ms"] for ours, mutex in runs], 0.9)
        aborts = self._cell([100 * ours["aborts"] / (ours["aborts"] + ours["commits"]) for ours, _ in runs], 5)
        return f"`{workload}`: {time} of `mutex`, and {aborts} percent aborts."

    def idle(self) -> str:
        """what many sleeping consumers add to the CPU time of a job"""
        ratios: dict[str, list[float]] = defaultdict(list)
        for _ in self.rounds:
            results = self._run("idle --consumers 2,256")["results"]
            for few, many in zip(results[::2], results[1::2]):
                ratios[few["object"]].append(many["cpu_us_per_job"] / few["cpu_us_per_job"])
        return "\n".join(f"`{name}`: a job takes {self._cell(values, 4)} times the CPU time with 256 idle consumers "
                         "as with 2." for name, values in ratios.items())

    def orders(self) -> str:
        """the application, in seconds"""
        runs = [{(each["threads"], each["impl"]): each for each in
                 self._run("orders --threads 1,2 --runs 1 --warmup 0")["results"]} for _ in self.rounds]
        names = ["proust", "stm", "stm-rows", "mutex"]
        return table(["Threads", *(f"`{name}`" for name in names), "`proust` / `mutex`", "Aborts, %"], (
            [n, *(f"{statistics.median(run[n, name]['median_ms'] for run in runs) / 1000:.2f} s" for name in names),
             self._cell([run[n, "proust"]["median_ms"] / run[n, "mutex"]["median_ms"] for run in runs],
                        0.67 if n == 2 else None),
             self._cell([100 * run[n, "proust"]["abort_rate"] for run in runs])] for n in (1, 2)))

    def simulated(self) -> str:
        """many cores, as speed-up, aborts and ticks a transaction; this needs no quiet machine"""
        threads = (2, 16, 64)
        report = self._run(f"simulate --threads {listed(threads)} --M 64,1024")
        orders = self._run(f"orders --simulate --threads {listed(threads)}")["results"]
        rows = {f"Map, {each['table']}, M = {each['M']}": each["runs"] for each in report["results"]}
        rows |= {f"{each['object']}, `{each['impl']}`, {each['updates']:.0%} updates": each["runs"]
                 for each in report["objects"]}
        rows |= {f"orders, `{name}`": list(runs) for name, runs in groupby(orders, itemgetter("impl"))}
        cell = "{parallelism:.1f}, {abort_rate:.0%}, {ticks_per_txn:,.0f}"
        speed = table(["Simulated", *(f"{n} threads" for n in threads)],
                      ([name, *map(cell.format_map, runs)] for name, runs in rows.items()))
        return speed + "\n\n" + table(["Table", "M", "False conflicts", "Predicted"], (
            [each["table"], each["M"], *("" if share is None else f"{share:.3%}"
                                         for share in each["false_conflicts"].values())] for each in report["results"]))


def listed(values: Iterable[object]) -> str:
    return ",".join(map(str, dict.fromkeys(values)))


def table(heading: list[str], rows: Iterable[Iterable[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [heading, ["---"] * len(heading), *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for part in (Page.large_map, Page.idle, Page.orders, Page.simulated):
        parser.add_argument("--" + part.__name__.replace("_", "-"), dest="parts", action="append_const", const=part,
                            help=part.__doc__)
    parser.add_argument("--goals", action="store_true", help="mark each figure that misses its goal")
    parser.add_argument("--program", type=Path, default=Path(__file__).parents[2] / "build/bin/proust-bench")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", metavar="TEXT", help="only the workloads that contain this")
    options = parser.parse_args()
    page = Page(options)
    if not page.chosen:
        parser.error(f"no workload contains {options.only}")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    if not options.program.is_file():
        parser.error(f"there is no {options.program}; run ./dev build")
    for part in options.parts or [Page.rivals]:
        print(part(page), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
