"""Objects agree with their classes, and the generated test notices when they do not."""

import os
import re
import shutil
import unittest
from pathlib import Path

from random_class import random_class
from support import HERE, SANITIZERS, WARNINGS, ScratchTest

AGREES = "the object agrees with the class"
# Clang compiles these tests twice as fast. Its sanitizers are a package of their own, but its traps need no library.
CLANG = ["clang++"] if shutil.which("clang++") else None
TRAPS = ["-fsanitize=undefined", "-fsanitize-trap=undefined" if CLANG else "-fno-sanitize-recover=all"]


class Differential(ScratchTest):
    def test_rules(self) -> None:
        self.generate(HERE / "classes/rules.hpp")
        self.compile("test.cpp", WARNINGS + TRAPS, CLANG)
        self.assertIn(AGREES, self.succeed("./program"))

    def test_containers(self) -> None:
        self.generate(HERE / "classes/depot.hpp")
        self.compile("test.cpp", WARNINGS + SANITIZERS)
        self.assertIn(AGREES, self.succeed("./program", "150"))

    def test_nights(self) -> None:
        self.generate(HERE / "classes/nights.hpp")
        self.compile(HERE / "nights.cpp", WARNINGS + TRAPS, CLANG)
        self.succeed("./program")

    def test_faults(self) -> None:
        header = HERE / "classes/rules.hpp"
        rules = set(re.findall(r"^  [\w:]+ (\w+)\(", header.read_text().split(" private:")[0], re.MULTILINE))
        self.assertGreater(len(rules), 30)
        self.generate(header, Path(os.environ["PROUST_FAULTY_FRONTEND"]))
        self.compile("test.cpp", [], CLANG)
        result = self.attempt("./program")
        self.assertEqual(result.returncode, 1)
        self.assertEqual(rules - set(re.findall(r"^(\w+) differs:", result.stdout, re.MULTILINE)), set())

    def test_random(self) -> None:
        first = int(os.environ.get("PROUST_FIRST_SEED", 1))
        for seed in range(first, first + int(os.environ.get("PROUST_SEEDS", 1))):
            with self.subTest(seed=seed):
                self.write("random.hpp", random_class(seed))
                self.generate(self.folder / "random.hpp")
                self.compile("test.cpp", ["-w", *TRAPS], CLANG)
                self.assertIn(AGREES, self.succeed("./program", "150"))


if __name__ == "__main__":
    unittest.main()
