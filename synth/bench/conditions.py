#!/usr/bin/env python3
"""Compares `proust-synth --conditions` with Servois2's recorded answers.

FOLDER holds specifications and conditions.tsv, with the columns spec, first, second, complete, seconds and
condition. Conditions are checked by the cvc5 program against an encoding made here from the YAML, so that the
check shares no code with the importer. Needs PyYAML.

The manual's figures are for 14 specifications published with Servois (Bansal, Koskinen, Tripp) and Servois2 (Chen,
Fathololumi, Koskinen, Pincus), which are not part of this project. Servois2's are for its commit 4e96a80, with the
better of its heuristics. Each pair that Proust leaves incomplete has a method that leaves a component unconstrained.
"""

import argparse
import csv
import json
import re
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import yaml

Record = dict[str, Any]
Expr = str | list["Expr"]
CONNECTIVES = ("and", "or", "not", "=>", "xor", "ite")
RELATIONS = ("=", "<", "<=", ">", ">=", "set.member", "str.contains", "bvult", "bvule")
OLD_SET_NAMES = {"member": "set.member", "insert": "set.insert", "union": "set.union",
                 "setminus": "set.minus", "singleton": "set.singleton"}


def parse(text: str) -> Expr:
    stack: list[list[Expr]] = [[]]
    for token in re.findall(r'"[^"]*"|[()]|[^\s()]+', text):
        if token == "(":
            stack.append([])
        else:
            item = stack.pop() if token == ")" else token
            stack[-1].append(item)
    return stack[0][0]


def is_formula(expr: Expr) -> bool:
    return isinstance(expr, list) and expr[0] in CONNECTIVES + RELATIONS


def count_atoms(expr: Expr) -> int:
    """Counts occurrences. An equation between formulas is a connective, and a constant counts as none."""
    if isinstance(expr, str):
        return int(expr not in ("true", "false"))
    if expr[0] == "let":
        raise ValueError("a condition with `let` hides its size")
    if expr[0] in CONNECTIVES or (expr[0] == "=" and any(map(is_formula, expr[1:]))):
        return sum(map(count_atoms, expr[1:]))
    return 1


class Encoding:
    """Two calls in both orders. A call whose `requires` is false leaves the state alone."""

    def __init__(self, spec: Record, first: str, second: str) -> None:
        self.state: list[Record] = spec["state"]
        self.lines = ["(set-logic ALL)", spec.get("preamble", "")]
        methods = {method["name"]: method for method in spec["methods"]}
        calls = {"m1": methods[first], "m2": methods[second]}
        self.declare(self.state, "{}")
        for call, method in calls.items():
            self.declare(method["args"], f"{call}_{method['name']}_{{}}")
        for call, before, after in (("m1", "", "@1"), ("m2", "@1", "@12"), ("m2", "", "@2"), ("m1", "@2", "@21")):
            self.run(call, calls[call], before, after)
        assumed = spec.get("precondition", "true")
        self.lines.append(f"(assert {assumed['definition'] if isinstance(assumed, dict) else assumed})")
        ends = [self.bind(self.state, "{}" + spelling, "{}" + end)
                for spelling, end in (("", "@12"), ("_1", "@12"), ("_new", "@21"), ("_2", "@21"))]
        agree = [f"(let ({' '.join(ends)}) {spec['states_equal']['definition']})"]
        for call, one, other in (("m1", "@1", "@21"), ("m2", "@2", "@12")):
            agree.append(f"(= ok{one} ok{other})")
            agree += [f"(=> ok{one} (= {r['name']}{one} {r['name']}{other}))" for r in calls[call]["return"]]
        self.commute = f"(and {' '.join(agree)})"
        self.an_order_succeeds = "(or (and ok@1 ok@12) (and ok@2 ok@21))"

    def declare(self, bindings: list[Record], pattern: str) -> None:
        self.lines += [f"(declare-const {pattern.format(b['name'])} {b['type']})" for b in bindings]

    @staticmethod
    def bind(bindings: list[Record], local: str, actual: str) -> str:
        return " ".join(f"({local.format(b['name'])} {actual.format(b['name'])})" for b in bindings)

    def run(self, call: str, method: Record, before: str, after: str) -> None:
        self.declare(self.state + method["return"] + [{"name": "ok", "type": "Bool"}], "{}" + after)
        names = " ".join((self.bind(self.state, "{}", "{}" + before),
                          self.bind(self.state, "{}_new", "{}" + after),
                          self.bind(method["args"], "{}", f"{call}_{method['name']}_{{}}"),
                          self.bind(method["return"], "{}", "{}" + after)))
        frame = " ".join(f"(= {c['name']} {c['name']}_new)" for c in self.state)
        self.lines.append(f"(assert (let ({names}) (and (= ok{after} {method['requires']}) "
                          f"(ite ok{after} {method['ensures']} (and true {frame})))))")

    def solve(self, formula: str) -> str:
        script = "\n".join(self.lines + [f"(assert {formula})", "(check-sat)"])
        script = re.sub(r"(?<=\()\w+(?=\s)", lambda word: OLD_SET_NAMES.get(word[0], word[0]), script)
        answer = subprocess.run(["cvc5", "--lang=smt2", "--strings-exp", "--tlimit=60000"], input=script,
                                capture_output=True, text=True, check=False)
        return answer.stdout.strip() or "unknown"


def child_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def synthesize(program: str, folder: Path, rows: list[Record]) -> tuple[float, float]:
    """Adds our answer to each row, with one run for each specification. Returns the elapsed and CPU seconds."""
    wall, cpu = time.perf_counter(), child_seconds()
    for spec in dict.fromkeys(row["spec"] for row in rows):
        own = [row for row in rows if row["spec"] == spec]
        pairs = [word for row in own for word in ("--pair", f"{row['first']},{row['second']}")]
        command = [program, str(folder / f"{spec}.yml"), "--conditions", "--json", "--timeout", "10", *pairs]
        output = subprocess.run(command, capture_output=True, text=True, check=False).stdout
        for row, answer in zip(own, json.loads(output)["conditions"], strict=True):
            row["ours"] = answer
    return time.perf_counter() - wall, child_seconds() - cpu


def check(path: Path, row: Record) -> list[str]:
    """What is wrong with our condition for this row, or could not be confirmed."""
    encoding = Encoding(yaml.load(path.read_text(), yaml.BaseLoader), row["first"], row["second"])
    ours = row["ours"]["condition"]
    queries = {"sufficient": f"(and {ours} (not {encoding.commute}))"}
    if row["ours"]["complete"]:
        queries["necessary"] = f"(and (not {ours}) {encoding.commute})"
    if row["complete"] == "yes":
        queries["equivalent"] = f"(and {encoding.an_order_succeeds} (distinct {ours} {row['condition']}))"
    answers = {claim: encoding.solve(query) for claim, query in queries.items()}
    return [f"{claim}: {answer}" for claim, answer in answers.items() if answer != "unsat"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--program", default="build/bin/proust-synth")
    parser.add_argument("--no-check", action="store_true", help="only measure")
    options = parser.parse_args()
    with open(options.folder / "conditions.tsv", newline="", encoding="utf-8") as table:
        rows: list[Record] = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    shared = [row for row in rows if row["complete"] == "yes"]
    others = [row for row in rows if row["complete"] != "yes"]
    wall, cpu = synthesize(options.program, options.folder, shared)
    synthesize(options.program, options.folder, others)

    problems = 0
    for row in rows:
        found = [] if options.no_check else check(options.folder / f"{row['spec']}.yml", row)
        problems += bool(found)
        ours = row["ours"]
        theirs = count_atoms(parse(row["condition"])) if row["condition"] else "-"
        print(row["spec"], row["first"], row["second"], "complete" if ours["complete"] else "incomplete",
              f"{ours['seconds']:.2f} s", f"{ours['atoms']} atoms against {theirs}", ours["condition"],
              *(f"NOT CONFIRMED {problem}" for problem in found), sep="\t", flush=True)

    recorded = sum(float(row["seconds"]) for row in shared)
    for name, group in (("Servois2 completes", shared), ("Servois2 does not complete", others)):
        print(f"{name} {len(group)} pairs; complete here: {sum(row['ours']['complete'] for row in group)}")
    print(f"On the former: {wall:.2f} s ({cpu:.2f} s of CPU) against {recorded:.1f} s,",
          f"a ratio of {wall / recorded:.3f};",
          sum(count_atoms(parse(row["ours"]["condition"])) for row in shared), "atoms against",
          sum(count_atoms(parse(row["condition"])) for row in shared))
    if not options.no_check:
        print(f"Pairs that cvc5 did not confirm: {problems}")
    return int(problems > 0)


if __name__ == "__main__":
    sys.exit(main())
