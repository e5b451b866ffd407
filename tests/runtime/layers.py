#!/usr/bin/env python3
"""Holds the runtime's headers to their layers. The argument is the folder include/proust."""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

# The folders that each may include, besides itself.
BELOW: dict[str, set[str]] = {
    "support": set(),
    "tables": set(),
    "core": {"support"},
    "containers": {"support", "core"},
    "wrap": {"support", "core"},
    "adapters": {"support", "core", "containers"},
    "objects": {"support", "core", "wrap", "containers", "tables"},
    "generated": {"support", "core", "wrap", "containers"},
    "conformance": {"support", "core", "wrap", "containers", "generated"},
    "classes": {"support", "core", "wrap", "generated", "conformance"},
}

# A bundled container has the interface of a user's wrapper. These three are building blocks beside proust::Object.
PRIMITIVES = {"objects/ref.hpp", "objects/loans.hpp", "objects/bell.hpp"}
INSIDES = re.compile(r"\b(internals|running)\(|\bTransaction\b")


def faults(headers: dict[str, str]) -> Iterator[str]:
    includes = {name: re.findall(r'#include ["<]proust/([^">]+)', text) for name, text in headers.items()}
    for name, text in headers.items():
        layer, _, rest = name.partition("/")
        if not rest:
            continue
        if layer not in BELOW:
            yield f"{name} is in no layer"
            continue
        for included in includes[name]:
            if included.partition("/")[0] not in BELOW[layer] | {layer}:
                yield f"{name} includes {included}, which is not below it"
        if layer == "objects" and name not in PRIMITIVES and INSIDES.search(re.sub("//.*", "", text)):
            yield f"{name} reaches into the transaction; use Object and CurrentAttempt"
    try:
        TopologicalSorter(includes).prepare()
    except CycleError as error:
        yield f"these include each other: {error.args[1]}"


def main() -> int:
    for wrong in ({"wrap/a.hpp": '#include "proust/containers/b.hpp"'}, {"objects/a.hpp": "internals(tx).claims"},
                  {"core/a.hpp": '#include "proust/core/b.hpp"', "core/b.hpp": '#include "proust/core/a.hpp"'}):
        assert list(faults(wrong)), f"the check lets {wrong} pass"
    root = Path(sys.argv[1])
    headers = {path.relative_to(root).as_posix(): path.read_text() for path in sorted(root.rglob("*.hpp"))}
    assert "wrap/object.hpp" in headers, f"{root} is not the runtime"
    found = list(faults(headers))
    print("\n".join(found))
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
