#!/usr/bin/env python3
"""Measures the objects made of the classes in classes/: how long each takes to make, whether calls that commute
rerun each other, and the bank against a mutex. Prints Markdown."""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


def make_objects(synth: Path, folder: Path) -> None:
    print("| Class | Seconds to an object | CPU seconds |\n| --- | --- | --- |")
    for header in sorted((HERE / "classes").glob("*.hpp")):
        start, before = time.monotonic(), os.times()
        subprocess.run([synth, header, "-q", "--emit", "object", "-o", folder / f"{header.stem}_tx.hpp"], check=True)
        after = os.times()
        cpu = after.children_user + after.children_system - before.children_user - before.children_system
        print(f"| `{header.name}` | {time.monotonic() - start:.1f} | {cpu:.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--synth", type=Path, default=ROOT / "build/bin/proust-synth")
    parser.add_argument("--no-time", action="store_true", help="leave out the comparison with a mutex")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        make_objects(options.synth, folder)
        subprocess.run([os.environ.get("CXX", "c++"), "-std=c++20", "-O2", "-pthread", "-I", ROOT / "runtime/include",
                        "-I", folder, HERE / "targets.cpp", "-o", folder / "targets"], check=True)
        print("\n| Class | Calls that overlap | Reruns |\n| --- | --- | --- |", flush=True)
        subprocess.run([folder / "targets", "reruns"], check=True)
        if not options.no_time:
            print("\n| Threads | Mutex, ns a call | Object, ns a call | Ratio |\n| --- | --- | --- | --- |", flush=True)
            subprocess.run([folder / "targets", "time"], check=True)


if __name__ == "__main__":
    main()
