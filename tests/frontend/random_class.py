"""Prints a small random class that the front end must accept: `random_class.py SEED`."""

import random
import sys
from collections.abc import Callable

INTEGERS = ["int", "int", "int", "long", "long", "unsigned", "short", "unsigned char", "signed char", "std::size_t"]
HEADERS = "algorithm array cstddef deque map optional set stdexcept string tuple unordered_map utility vector"

# Statements on one member each. {e} is an expression, {c} a condition, {k} a key, {v} a new variable that the rest of
# the block may use, {p} a number that can be assigned, and {o} a compound operator.
MEMBERS: dict[str, tuple[str, list[str], list[str]]] = {
    "counts": ("std::map<int, {t}> counts;", ["counts.count({k})", "counts.size()", "look({k})"], [
        "counts[{k}] {o} {e};", "auto& {v} = counts[{k}];", "auto {v} = counts.at({k});", "counts.erase({k});",
        "bool {v} = counts.emplace({k}, {e}).second;", "counts.insert_or_assign({k}, {e});",
        "if (auto it = counts.find({k}); it != counts.end()) it->second {o} {e};", "if ({c} && {c}) counts.clear();",
        "{{ auto [it, fresh] = counts.try_emplace({k}, {e}); if (!fresh) counts.erase(it); }}"]),
    "cells": ("std::unordered_map<int, Cell> cells;", ["cells.contains({k})", "cells.empty()"], [
        "cells[{k}].a {o} {e};", "auto& {v} = cells[{k}].b;", "cells[{k}] = cells[{k}];", "cells.erase({k});",
        "cells[{k}].maybe = {e};", "long {v} = cells[{k}].maybe.value_or({e});", "cells[{k}].maybe.reset();",
        "std::swap(cells[{k}], cells[{k}]);", "bool {v} = cells[{k}] < cells[{k}];", "cells[{k}] = Cell{{}};"]),
    "groups": ("std::map<int, std::set<std::pair<int, bool>>> groups;", ["groups.count({k})"], [
        "bool {v} = groups[{k}].insert({{{k}, {c}}}).second;", "auto {v} = groups[{k}].erase({{{k}, {c}}});",
        "groups.erase({k});", "auto {v} = groups[{k}].size();", "groups[{k}].clear();"]),
    "line": ("std::deque<{t}> line;", ["line.size()", "(line.empty() ? 0 : line.back())"], [
        "line.push_back({e});", "line.push_front({e});", "if (!line.empty()) line.pop_front();",
        "if (line.size() > 1) line.pop_back();", "auto {v} = line.at({k});", "for (auto& x : line) x {o} {e};",
        "if (line.size() > 1) line.erase(line.begin() + 1);", "if (!line.empty()) line.front() {o} {e};"]),
    "lists": ("std::map<int, std::vector<{t}>> lists;", ["lists.contains({k})"], [
        "lists[{k}].push_back({e});", "for (auto x : lists[{k}]) {p} {o} x;", "lists[{k}] = lists[{k}];",
        "lists[{k}].resize({k} & 3, {e});", "auto {v} = lists[{k}].size();", "lists.erase({k});",
        "{{ auto& v = lists[{k}]; v.insert(v.begin(), {e}); }}", "auto {v} = lists[{k}].at(0);"]),
    "slots": ("std::array<{t}, 3> slots{{1}};", ["slots[unsigned({k}) % 3]", "slots.back()"], [
        "slots[unsigned({k}) % 3] {o} {e};", "auto& {v} = slots.at({k});", "slots.fill({e});"]),
    "name": ('std::string name = "a";', ["name.empty()", '(name == "a1")', "(name < text)"], [
        "name = text;", "name = text + std::to_string({k} % 3);", "if ({c}) name.clear();"]),
}


class Writer:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.members = self.random.sample(sorted(MEMBERS), 3)
        self.variables: list[str] = []
        self.count = 0

    def key(self) -> str:
        return self.random.choice(["i", "j", "i", "j", "1", "(i ^ 1)"])

    def expression(self, depth: int = 2) -> str:
        """It changes nothing and cannot throw, so its operands may come in any order."""
        pick = self.random.choice
        if depth == 0 or self.random.random() < 0.3:
            reads = [read for member in self.members for read in MEMBERS[member][1]]
            return pick([pick(self.variables), pick(self.variables), pick(["0", "1", "2", "-3", "200", "7U"]),
                         pick(reads).format_map(Slots(self))])
        a, b = self.expression(depth - 1), self.expression(depth - 1)
        return pick([
            f"({a} + {b})", f"({a} - {b})", f"({a} * {pick([2, 3, -5])})", f"({a} {pick('/%')} {pick([2, 3, -4])})",
            f"({a} {pick('&|^')} {pick([1, 6, -4])})", f"({a} {pick(['<<', '>>'])} {pick([1, 3])})",
            f"({pick('-~!')} {a})",
            f"static_cast<{pick(INTEGERS)}>({a})", f"({self.condition(depth - 1)} ? {a} : {b})",
            f"std::{pick(['min', 'max'])}<long>({a}, {b})"])

    def condition(self, depth: int = 1) -> str:
        if depth > 0 and self.random.random() < 0.25:
            return f"({self.condition(depth - 1)} {self.random.choice(['&&', '||'])} {self.condition(depth - 1)})"
        return f"({self.expression(depth)} {self.random.choice(['<', '<=', '==', '!=', '>'])} {self.expression(0)})"

    def block(self, depth: int, length: int, in_loop: bool = False, last: str = "") -> str:
        outer = list(self.variables)
        lines = [self.statement(depth, in_loop) for _ in range(length)] + [last.format_map(Slots(self))]
        self.variables = outer
        return "{\n" + "".join(f"  {line}\n" for line in "\n".join(lines).strip().split("\n")) + "}"

    def statement(self, depth: int, in_loop: bool) -> str:
        kind = self.random.random()
        if depth > 0 and kind < 0.15:
            return f"if {self.condition()} {self.block(depth - 1, 2, in_loop)} else {self.block(depth - 1, 1, in_loop)}"
        if depth > 0 and kind < 0.22:
            return f"for (int n = 0; n < {self.key()} % 4; ++n) {self.block(depth - 1, 2, True)}"
        forms = [form for member in self.members for form in MEMBERS[member][2]] if kind < 0.65 else [
            "{p} {o} {e};", "{p} = {e};", "{t} {v} = {e};", "auto& {v} = {c} ? first : second;", "{p}++;", "--{p};",
            "bump(first, {e});", "if ({c}) return {e};", 'if ({c} && {c}) throw std::domain_error("no");',
            "switch ({k}) {{ case 0: ++first; case 1: --second; break; default: third = 1; }}",
            *(["if ({c}) break;", "if ({c}) continue;"] if in_loop else [])]
        slots = Slots(self)
        form = self.random.choice(forms)
        text = form.format_map(slots)
        # A reference into a map would dangle after an erase, so it is used at once.
        if form.startswith("auto& {v} = c"):
            return f"{text} {slots.declared[0]} -= j;"
        self.variables += slots.declared
        return text

    def write(self) -> str:
        pick = self.random.choice
        methods = []
        for number in range(6):
            self.variables = ["first", "second", "third", "i", "j", "x0"]
            body = self.block(1, self.random.randint(2, 4), last="return {e};")
            methods.append(f"long m{number}(int i, int j, {pick(INTEGERS)} x0, const std::string& text) {body}\n")
        shared = pick(INTEGERS)
        return "".join([
            "#pragma once\n", *(f"#include <{header}>\n" for header in HEADERS.split()),
            f"struct Cell {{\n  {pick(INTEGERS)} a = 2;\n  int b = -1;\n  std::optional<short> maybe;\n",
            "  auto operator<=>(const Cell&) const = default;\n};\n\nclass Random {\npublic:\n", *methods,
            f"private:\nstatic void bump({shared}& target, short by) {{ if (by > 0) target += by; }}\n",
            "long look(int key) const { auto it = counts.find(key); return it == counts.end() ? -1 : it->second; }\n"
            * ("counts" in self.members),
            f"{shared} first = 1, second = 0;\n{pick(INTEGERS)} third = 2;\n",
            *(MEMBERS[member][0].format_map(Slots(self)) + "\n" for member in self.members), "};\n"])


class Slots:
    """Gives another value each time that a form asks for one."""

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self.declared: list[str] = []

    def declare(self) -> str:
        self.writer.count += 1
        self.declared.append(f"v{self.writer.count}")
        return self.declared[-1]

    def __getitem__(self, slot: str) -> str:
        writer = self.writer
        makers: dict[str, Callable[[], str]] = {
            "e": writer.expression, "c": writer.condition, "k": writer.key, "v": self.declare,
            "t": lambda: writer.random.choice(INTEGERS), "o": lambda: writer.random.choice(["+=", "-=", "="]),
            "p": lambda: writer.random.choice(["first", "second", "third", "x0"])}
        return makers[slot]()


def random_class(seed: int) -> str:
    return Writer(seed).write()


if __name__ == "__main__":
    print(random_class(int(sys.argv[1])), end="")
