"""The programs take a C++ file wherever they take a model."""

import json
import os
import shutil
import unittest

from support import BIN, ROOT, ScratchTest

TALLY = """#pragma once
#include <map>
#include "limit.hpp"
namespace app {
struct Spare { int n = 0; void bump() { ++n; } };
class Tally {
 public:
  bool add(int key) {
    if (counts[key] >= LIMIT + extra) return false;
    ++counts[key];
    return true;
  }
  int get(int key) const { return counts.contains(key) ? counts.at(key) : 0; }
 private:
  std::map<int, int> counts;
};
}
"""
CHOSEN = ["tally.hpp", "--class", "Tally", "-I", "some headers", "-DLIMIT=40"]


class Commands(ScratchTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("tally.hpp", TALLY)
        self.write("some headers/limit.hpp", "constexpr int extra = 2;\n")

    def refused(self, message: str, *command: str) -> None:
        result = self.attempt(*command)
        self.assertEqual(result.returncode, 2, result.stderr)
        self.assertRegex(result.stderr, message)

    def test_the_model_has_the_names_of_the_source_and_is_proved(self) -> None:
        self.succeed("proust-synth", *CHOSEN, "--emit", "smt2", "-o", "tally.smt2", "--report", "tally.html",
                     "--depfile", "tally.d")
        self.assertRegex((self.folder / "tally.smt2").read_text(),
                         r"(?s); tally.hpp:8\n\(define-fun add \(\(counts0 .* 42\)")
        self.assertIn("counts", (self.folder / "tally.html").read_text())
        self.assertRegex((self.folder / "tally.d").read_text(), r"tally.smt2: .*tally.hpp .*some\\ headers/limit.hpp\n")
        self.assertEqual(json.loads(self.succeed("proust-verify", "tally.smt2", "--json"))["verdict"], "sound")

    def test_the_other_forms(self) -> None:
        self.assertIn("get, get: true", self.succeed("proust-synth", *CHOSEN, "--conditions", "--pair", "get,get"))
        self.assertIn("int main", self.succeed("proust-synth", *CHOSEN, "-q", "--emit", "bench"))
        self.assertIn("class Votes {",
                      self.succeed("proust-synth", *CHOSEN, "-q", "--emit", "object", "--name", "Votes"))
        result = self.attempt("proust-verify", *CHOSEN)  # A class has no table.
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertIn("The model passes its checks", result.stdout)

    def test_mistakes(self) -> None:
        self.refused(r"^tally.hpp:3:10: error: 'limit.hpp' file not found; add its folder with -I",
                     "proust-synth", "tally.hpp")
        self.refused(r"^tally.hpp:9:\d+: error: .*LIMIT", "proust-verify", *CHOSEN[:-1])
        self.refused("choose with --class: app::Spare, app::Tally", "proust-synth", CHOSEN[0], *CHOSEN[3:])
        self.refused("no class 'Tall'", "proust-synth", CHOSEN[0], "--class", "Tall", *CHOSEN[3:])
        self.refused("no such file", "proust-synth", "missing.hpp")
        self.refused(r"need a C\+\+ file", "proust-synth", "map", "--class", "Map")

    def test_a_message_about_the_model_names_the_line_of_the_method(self) -> None:
        self.write("sign.hpp",
                   '#include <string>\nstruct Sign {\n  std::string text;\n  void set() { text = "\\xe9"; }\n};\n')
        self.refused(r"^sign.hpp:4:8: error: .*\n.*void set", "proust-synth", "sign.hpp", "--emit", "object")

    def test_a_member_is_a_total_only_where_nothing_else_needs_its_value(self) -> None:
        self.write("sums.hpp", """
            struct Sums {
              int n = 0;
              void sub(int x) { n -= x; }
              void mix(int x, int y) { n = n - x + 3 - y; }
              void dead(int x) { [[maybe_unused]] int big = n * 1000; n += x; }
            };""")
        self.generate(self.folder / "sums.hpp")
        self.assertEqual((self.folder / "sums_tx.hpp").read_text().count(".add(view_"), 2)

    def test_without_the_front_end(self) -> None:
        shutil.copy(BIN / "proust-verify", self.folder)
        self.environment["PATH"] = str(self.folder)
        self.refused(r"^tally.hpp: error: .*libclang-cpp19-dev.*\n$", "./proust-verify", "tally.hpp")


@unittest.skipUnless("PROUST_BUILD_DIR" in os.environ, "the build has no install rules")
class Package(ScratchTest):
    def test_a_project_builds_the_example_from_the_installed_package(self) -> None:
        self.environment["PATH"] = os.environ["PATH"]
        self.succeed("cmake", "--install", os.environ["PROUST_BUILD_DIR"], "--prefix", self.folder / "prefix")
        shutil.copytree(ROOT / "examples/library", self.folder / "my project")
        self.succeed("cmake", "-S", "my project", "-B", "build", f"-DCMAKE_PREFIX_PATH={self.folder / 'prefix'}")
        self.succeed("cmake", "--build", "build")
        self.assertIn("none is lost", self.succeed("build/library"))
        self.assertIn("agrees with the class", self.succeed("build/library_test", "50"))
        self.assertNotIn("Generating", self.succeed("cmake", "--build", "build"))


if __name__ == "__main__":
    unittest.main()
