#!/usr/bin/env python3
"""Measures proust-synth: its time, its memory and the false conflicts of its tables. Prints Markdown.

Given model files, it measures those, each without its own table. The percentages are of all pairs of calls in the
default workload: the false conflicts of three tables, and the conflicts that no table can avoid.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import tempfile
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
    cpu_seconds: float
    megabytes: float


class Refused(Exception):
    """proust-synth gave no table."""


def children_cpu_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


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
        cpu_start = children_cpu_seconds()
        process = subprocess.Popen([program, "--json", *arguments], stdout=output)
        peak = 0
        while process.poll() is None:
            peak = max(peak, resident_kilobytes(process.pid))
            time.sleep(0.02)
        seconds = time.monotonic() - start
        if process.returncode != 0:
            raise Refused(f"status {process.returncode}")
        output.seek(0)
        return Run(json.load(output), seconds, children_cpu_seconds() - cpu_start, peak / 1024)


def without_table(text: str) -> str:
    """Drops the location functions, and keeps all else."""
    kept = []
    depth = start = 0
    for token in re.finditer(r''';[^\n]*|"[^"]*"|\|[^|]*\||[()]''', text):
        if token.group() == "(":
            start = token.start() if depth == 0 else start
            depth += 1
        elif token.group() == ")":
            depth -= 1
            command = text[start:token.end()] if depth == 0 else ""
            if command and not re.match(r"\(\s*define-fun\s+(\S+\.(rd|wr|up)|\|[^|]*\.(rd|wr|up)\|)\s", command):
                kept.append(command)
    return "\n".join(kept) + "\n"


def own_rate(program: Path, arguments: list[str]) -> float | None:
    """The false conflicts of the model's own table, whether or not it is proved."""
    command = [str(program.with_name("proust-verify")), "--json", "--conflicts", *arguments]
    report = json.loads(subprocess.run(command, check=False, capture_output=True, text=True).stdout or "{}")
    rate: float | None = report.get("conflicts", {}).get("false_conflicts", {}).get("input")
    return rate


def print_row(program: Path, runs: int, arguments: list[str], own: float | None = None) -> float:
    """Returns the median of the seconds."""
    results = [run_once(program, arguments) for _ in range(runs)]
    result = results[0].result
    if any(run.result != result for run in results):
        raise SystemExit(f"proust-synth {' '.join(arguments)} gave different results on different runs")
    conflicts = result["conflicts"] or {}
    rates = conflicts.get("false_conflicts", {})
    found, own = rates.get("synthesized"), rates.get("input", own)
    shares = [found, conflicts.get("margin"), own, rates.get("single lock"), conflicts.get("non_commuting")]
    seconds = statistics.median(run.seconds for run in results)
    cells = [
        f"`{result['model']}`" + (", pairwise" if result["guarantee"] == "pairwise" else ""),
        str(result["M"]),
        *("" if share is None else f"{100 * share:.3g}%" for share in shares),
        f"{found / own:.2f}" if found is not None and own else "",
        result["standing"],
        f"{seconds:.1f}",
        f"{statistics.median(run.cpu_seconds for run in results):.1f}",
        f"{max(run.megabytes for run in results):.0f}",
    ]
    print("| " + " | ".join(cells) + " |", flush=True)
    return seconds


def print_model_rows(program: Path, runs: int, paths: list[Path], extra: list[str]) -> list[float]:
    """Each model is synthesized from a copy without its table, which could otherwise be the answer."""
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for model in (file for path in paths for file in (sorted(path.glob("*.smt2")) if path.is_dir() else [path])):
            text = model.read_text()
            bare = Path(folder) / model.name
            bare.write_text(without_table(text))
            own = own_rate(program, [str(model), *extra]) if re.search(r"\.(rd|wr|up)\b", text) else None
            try:
                times.append(print_row(program, runs, [str(bare), *extra], own))
            except Refused as refusal:
                print(f"| `{model.stem}` | | | | | | | | {refusal} | | | |", flush=True)
    return times


def print_times(times: list[float]) -> None:
    if times:
        print(f"\nThe median is {statistics.median(times):.1f} s, and the longest {max(times):.1f} s.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/bin/proust-synth")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--M", default="64", help="the number of locations for the given models")
    parser.add_argument("--timeout", default="60", help="in seconds, for each run")
    parser.add_argument("models", type=Path, nargs="*", help="model files or folders; default: the bundled models")
    options = parser.parse_args()
    limit = ["--timeout", options.timeout]

    print("| model | M | synthesized | margin | model's own | one lock | do not commute | ratio to own | standing "
          "| seconds | CPU | MB |")
    print("| --- |" + " ---: |" * 7 + " --- |" + " ---: |" * 3)
    if options.models:
        print_times(print_model_rows(options.program, options.runs, options.models, ["--M", options.M, *limit]))
        return
    listed = subprocess.run([options.program, "--list"], check=True, capture_output=True, text=True).stdout
    commands = [[line.split()[0]] for line in listed.splitlines() if not line.startswith("counter-threshold")]
    commands.append(["counter-threshold", "--guarantee", "pairwise"])
    commands.append([str(CASES / "pqueue-two-locations.smt2"), "--M", "16"])
    commands += [[str(CASES / "map-striped.smt2"), "--M", str(m)] for m in (16, 64, 256)]
    commands += [["map", "--M", str(m)] for m in (1000, 1 << 20)]

    print_times([print_row(options.program, options.runs, arguments + limit) for arguments in commands])


if __name__ == "__main__":
    main()
