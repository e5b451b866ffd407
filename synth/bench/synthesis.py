#!/usr/bin/env python3
"""Measures proust-synth: its time, its memory and the false conflicts of its tables. Prints Markdown."""

import argparse
import json
import os
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests/verifier/cases"


@dataclass(frozen=True)
class Run:
    result: dict[str, Any]
    seconds: float
    megabytes: float


def resident_kilobytes(pid: int) -> int:
    """Of a process and its solvers, which are the children of its threads."""
    try:
        status = Path(f"/proc/{pid}/status").read_text()
        children = [int(c) for f in Path(f"/proc/{pid}/task").glob("*/children") for c in f.read_text().split()]
    except OSError:
        return 0
    own = sum(int(line.split()[1]) for line in status.splitlines() if line.startswith("VmRSS"))
    return own + sum(resident_kilobytes(child) for child in children)


def run_once(program: Path, arguments: list[str]) -> Run:
    with os.fdopen(os.memfd_create("result"), "w+") as output:
        start = time.monotonic()
        process = subprocess.Popen([program, "--json", *arguments], stdout=output)
        peak = 0
        while process.poll() is None:
            peak = max(peak, resident_kilobytes(process.pid))
            time.sleep(0.02)
        seconds = time.monotonic() - start
        if process.returncode != 0:
            raise SystemExit(f"proust-synth {' '.join(arguments)} failed with status {process.returncode}")
        output.seek(0)
        return Run(json.load(output), seconds, peak / 1024)


def print_row(program: Path, runs: int, arguments: list[str]) -> None:
    results = [run_once(program, arguments) for _ in range(runs)]
    result = results[0].result
    if any(run.result != result for run in results):
        raise SystemExit(f"proust-synth {' '.join(arguments)} gave different results on different runs")
    rates = result["conflicts"]["false_conflicts"]
    shares = [rates["synthesized"], rates["input"], rates["single lock"], result["conflicts"]["non_commuting"]]
    cells = [
        f"`{result['model']}`" + (", pairwise" if result["guarantee"] == "pairwise" else ""),
        str(result["M"]),
        *(f"{100 * share:.3g}%" for share in shares),
        result["standing"],
        f"{statistics.median(run.seconds for run in results):.1f}",
        f"{max(run.megabytes for run in results):.0f}",
    ]
    print("| " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/bin/proust-synth")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()

    listed = subprocess.run([options.program, "--list"], check=True, capture_output=True, text=True).stdout
    commands = [[line.split()[0]] for line in listed.splitlines() if not line.startswith("counter-threshold")]
    commands.append(["counter-threshold", "--guarantee", "pairwise"])
    commands.append([str(CASES / "pqueue-two-locations.smt2"), "--M", "16"])
    commands += [[str(CASES / "map-striped.smt2"), "--M", str(m)] for m in (16, 64, 256)]
    commands += [["map", "--M", str(m)] for m in (1000, 1 << 20)]

    print("| model | M | synthesized | model's own | one lock | do not commute | standing | seconds | MB |")
    print("| --- |" + " ---: |" * 5 + " --- | ---: | ---: |")
    for arguments in commands:
        print_row(options.program, options.runs, arguments)


if __name__ == "__main__":
    main()
