#!/usr/bin/env python3
"""Measures proust-verify against its three speed targets, each as a ratio within one run.

usage: verify_bench.py [PATH-TO-proust-verify]
Exits with 1 if a target is missed.
"""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROUNDS = 5
Command = list[str]


@dataclass
class Cost:
    """Seconds on the clock, and of processor time in all the processes."""

    wall: float
    cpu: float

    def __str__(self) -> str:
        return f"{self.wall:.3f} s ({self.cpu:.3f} s CPU)"


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_all(commands: list[Command]) -> Cost:
    wall, cpu = time.perf_counter(), children_cpu()
    for command in commands:
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return Cost(time.perf_counter() - wall, children_cpu() - cpu)


def compare(first: list[Command], second: list[Command]) -> tuple[Cost, Cost]:
    """Medians of alternating runs, so that a change in the machine's load hits both sides alike."""

    def median(costs: tuple[Cost, ...]) -> Cost:
        return Cost(statistics.median(c.wall for c in costs), statistics.median(c.cpu for c in costs))

    firsts, seconds = zip(*[(run_all(first), run_all(second)) for _ in range(ROUNDS)])
    return median(firsts), median(seconds)


def resident_kilobytes(pid: int) -> int:
    """Of a process and its descendants, with shared pages counted in each."""
    try:
        status = Path(f"/proc/{pid}/status").read_text()
        children = [c for task in Path(f"/proc/{pid}/task").iterdir() for c in (task / "children").read_text().split()]
    except OSError:  # It has just ended.
        return 0
    own = sum(int(line.split()[1]) for line in status.splitlines() if line.startswith("VmHWM"))
    return own + sum(resident_kilobytes(int(child)) for child in children)


def peak_megabytes(command: Command) -> float:
    peak = 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, resident_kilobytes(process.pid))
            time.sleep(0.02)
    return peak / 1024


def wide_model(methods: int) -> str:
    """Reads, writes, additions and swaps on one array, each method at its own offset from its key."""
    lines = ['(set-info :proust-locations "64")', "(declare-const M Int)", "(define-sort A () (Array Int Int))"]
    for number in range(methods):
        key = f"(+ k {number})"
        old = f"(select a0 {key})"
        after, result, mode = [
            ("a0", old, "rd"),
            (f"(store a0 {key} v)", "0", "wr"),
            (f"(store a0 {key} (+ {old} v))", "0", "up"),
            (f"(store a0 {key} v)", old, "wr"),
            ("a0", f"(ite (< {old} v) 1 0)", "rd"),
        ][number % 5]
        lines.append(
            f"(define-fun m{number} ((a0 A) (k Int) (v Int) (a1 A) (r Int)) Bool (and (= a1 {after}) (= r {result})))"
        )
        lines.append(f"(define-fun m{number}.{mode} ((i Int) (k Int)) Bool (= i (mod {key} M)))")
    return "\n".join(lines)


def report(what: str, value: float, relation: str, target: float) -> bool:
    met = value <= target if relation == "at most" else value >= target
    print(f"  {what}: {value:.2f} (target: {relation} {target}) {'met' if met else 'MISSED'}", flush=True)
    return met


def measure_locations(verify: str) -> bool:
    small, large = compare([[verify, "map", "--M", "64"]], [[verify, "map", "--M", str(2**20)]])
    print(f"map at M = 64: {small}; at M = 2^20: {large}")
    return report("large over small", large.wall / small.wall, "at most", 1.5)


def measure_against_z3(verify: str, folder: Path) -> bool:
    run_all([[verify, "map", "--dump-smt", str(folder / "dump")]])
    # What the verifier settles without a solver is left out, which only makes the target harder.
    files = [f for f in sorted((folder / "dump").rglob("*.smt2")) if "(assert false)" not in f.read_text()]
    own, stock = compare([[verify, "map", "--jobs", "1"]], [["z3", str(file)] for file in files])
    print(f"map with one job: {own}; z3 on each of {len(files)} obligations: {stock}")
    return report("z3 over proust-verify", stock.wall / own.wall, "at least", 3)


def measure_methods(verify: str, folder: Path) -> bool:
    commands = {}
    for methods in (25, 50):
        model = folder / f"wide-{methods}.smt2"
        model.write_text(wide_model(methods))
        commands[methods] = [verify, str(model), "--jobs", "2", "--timeout", "600"]
    half, full = compare([commands[25]], [commands[50]])
    print(f"25 methods: {half}; 50 methods: {full}")
    growth = report("50 over 25 methods, for 4 times the pairs", full.wall / half.wall, "at most", 4)
    memory = report("MB at 50 methods, with both solver processes", peak_megabytes(commands[50]), "at most", 500)
    return memory and growth


def main() -> int:
    verify = sys.argv[1] if len(sys.argv) > 1 else str(Path(__file__).parents[2] / "build/bin/proust-verify")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        met = [measure_locations(verify), measure_against_z3(verify, folder), measure_methods(verify, folder)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
