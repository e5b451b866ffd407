#!/usr/bin/env python3
"""Prints what calls and whole transactions cost in instructions, as Markdown tables. It needs valgrind.

Each figure is the difference between two run lengths under callgrind, so no setup counts, nor any other load.
The map has 1,024 keys, which are 0 to 1,023 unless they are random, and a call's figure includes the loop. The order
book, in order_book.cpp, is two OrderedMaps and two Maps, against the standard containers under a mutex.
"""

import argparse
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
MAP_CALLS = {"get": "`get`", "modify": "`modify`", "get-put": "`get`, then `put`"}


class Cost(NamedTuple):
    instructions: float  # for each unit of the run's length
    output: str


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    except OSError as error:
        raise SystemExit(f"cannot run {command[0]}: {error.strerror}") from error
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done


def cost(command: list[str | Path], length: int, only_in: str | None = None) -> Cost:
    """The command takes the length as its last argument. `only_in` names the functions to count in."""
    options = [] if only_in is None else [f"--toggle-collect={only_in}"]
    counts = []
    for units in (length, 2 * length):
        done = run("valgrind", "--tool=callgrind", f"--callgrind-out-file={os.devnull}", *options, *command, str(units))
        collected = re.search(r"Collected : ([1-9]\d*)", done.stderr)
        if collected is None:
            raise SystemExit(f"callgrind counted nothing in {command[0]}:\n{done.stderr}")
        counts.append(int(collected[1]))
    return Cost((counts[1] - counts[0]) / length, done.stdout)


def build(name: str, include: Path, folder: Path) -> Path:
    compiler = os.environ.get("CXX", "c++")
    run(compiler, "-std=c++20", "-O2", "-pthread", f"-I{include}", HERE / f"{name}.cpp", "-o", folder / name)
    return folder / name


def print_map_calls(program: Path) -> None:
    print("| `Map<long, long>` | Alone | One of 16 | Alone, random keys | One of 16, random keys |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for call, label in MAP_CALLS.items():
        costs = [cost([program, call, keys, per], 16384) for keys in ("dense", "random") for per in ("1", "16")]
        print(f"| {label} |", *(f"{each.instructions:.0f} |" for each in costs), flush=True)


def print_against_mutex(label: str, ours: Cost, mutex: Cost) -> None:
    ratio = ours.instructions / mutex.instructions
    print(f"| {label} | {ours.instructions:,.0f} | {mutex.instructions:,.0f} | {ratio:.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--include", type=Path, default=HERE.parents[1] / "include", help="the runtime's headers")
    parser.add_argument("--bench", type=Path, help="a proust-bench, to count its `orders` too")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        print_map_calls(build("map_calls", options.include, Path(folder)))
        book = build("order_book", options.include, Path(folder))
        ours, mutex = (cost([book, version], 25000) for version in ("proust", "mutex"))
    if ours.output != mutex.output:
        raise SystemExit(f"the two order books disagree: {ours.output.strip()} and {mutex.output.strip()}")
    print("\n| A transaction of | Proust | Mutex | Ratio |\n| --- | ---: | ---: | ---: |")
    print_against_mutex("The order book", ours, mutex)
    if options.bench is not None:
        orders = [options.bench, "orders", "--threads", "1", "--runs", "1", "--warmup", "0", "--impl"]
        ours, mutex = (cost([*orders, name, "--transactions"], 3000, "*::serve(std::span*")
                       for name in ("proust", "mutex"))
        print_against_mutex("`proust-bench orders`", ours, mutex)


if __name__ == "__main__":
    main()
