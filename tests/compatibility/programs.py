"""The released flags, exit statuses, JSON fields and CMake functions, and the stored files that the programs read.

PROUST_BIN names the folder of the programs, and PROUST_SOURCE the checkout. PROUST_ADAPTERS names the adapters that
were built.
"""
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

BIN = Path(os.environ["PROUST_BIN"]).resolve()
STORED = Path(__file__).resolve().parent / "stored"
COUNTER = STORED / "models/counter.smt2"
THRESHOLD = STORED / "models/counter-threshold.smt2"
STOCK = STORED / "stockroom/stock.smt2"
CONFLICT_FIELDS = "non_commuting false_conflicts locations_per_call pairs"
# cvc5 is optional. Without it, Z3 stands in.
SOLVERS = ["z3", "cvc5"] if shutil.which("cvc5") else ["z3"]
BOTH = "both" if len(SOLVERS) == 2 else "z3"
OTHER = SOLVERS[-1]

Argument = str | Path


class InScratchFolder(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def execute(self, *command: Argument, status: int = 0, stdin: str = "") -> "subprocess.CompletedProcess[str]":
        done = subprocess.run(command, cwd=self.folder, input=stdin, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, f"{command}\n{done.stdout}\n{done.stderr}")
        return done

    def output(self, program: str, flags: str, *more: Argument, status: int = 0, stdin: str = "") -> str:
        return self.execute(BIN / f"proust-{program}", *flags.split(), *more, status=status, stdin=stdin).stdout

    def report(self, program: str, flags: str, *more: Argument, status: int = 0, stdin: str = "") -> Any:
        return json.loads(self.output(program, flags, *more, "--json", status=status, stdin=stdin))

    def written(self, name: str) -> str:
        return (self.folder / name).read_text()

    def assert_fields(self, value: dict[str, Any], names: str) -> None:
        self.assertEqual(set(names.split()) - set(value), set())

    def assert_values(self, value: dict[str, Any], **expected: object) -> None:
        self.assertEqual({name: value[name] for name in expected}, expected)


class Verify(InScratchFolder):
    def test_sound(self) -> None:
        report = self.report("verify", f"--M 2 --guarantee transactional --solver {BOTH} --timeout 300 --jobs 1 -v "
                             "--dump-smt proof --conflicts --report page.html", COUNTER)
        self.assert_values(report, verdict="sound", guarantee="transactional", kind="table", M=2,
                           solvers=SOLVERS, methods=["incr", "decr", "value"], inverses=["incr", "decr"],
                           guarantees={"transactional": "sound", "pairwise": "sound"}, assumptions=[], undecided=[])
        self.assert_fields(report, "model warnings")
        self.assertEqual(len(report["pairs"]), 9)
        self.assert_fields(report["conflicts"], CONFLICT_FIELDS)
        self.assertIn("<html", self.written("page.html"))
        for pattern in ("proof/*.smt2", "proof/satisfiable/*.smt2"):
            self.assertTrue(list(self.folder.glob(pattern)), pattern)

    def test_unsound(self) -> None:
        report = self.report("verify", "--solver z3", THRESHOLD, status=1)
        self.assert_values(report, verdict="unsound", guarantees={"transactional": "unsound", "pairwise": "sound"})
        pair = next(pair for pair in report["pairs"] if pair["transactional"] == "unsound")
        self.assert_fields(pair, "m n pairwise")
        self.assert_values(pair["clauses"]["stable"], verdict="unsound")
        self.assertIsInstance(pair["clauses"]["stable"]["counterexample"]["state"]["c"], int)
        self.assert_fields(report["schedules"], "found cut_short")
        for schedule in report["schedules"]["found"]:
            self.assert_fields(schedule, "events serial_orders")
        self.output("verify", f"--guarantee pairwise --solver {OTHER} --workload incr=9,decr=1", THRESHOLD)

    def test_no_table(self) -> None:
        report = self.report("verify", "", STOCK, status=1)
        self.assert_values(report, verdict="unsound", kind="table")
        self.assertEqual(len(report["pairs"]), 9)

    def test_queries(self) -> None:
        for formula, verdict, status in (("(< x x)", "unsat", 0), ("(< x 3)", "sat", 1)):
            report = self.report("verify", "-", stdin=f"(declare-const x Int)(assert {formula})(check-sat)",
                                 status=status)
            self.assert_values(report, kind="query", verdict=verdict)

    def test_failures(self) -> None:
        for flags in ("no-such-model", "counter --no-such-flag"):
            report = self.report("verify", flags, status=2)
            self.assertTrue(report["verdict"] == "error" and report["error"])
        self.assert_values(self.report("verify", "map --timeout 0.000001", status=3), verdict="undecided")


class Synth(InScratchFolder):
    def test_json(self) -> None:
        report = self.report("synth", "--M 2 --guarantee pairwise --modes rw --workload incr=3,decr=1 "
                             f"--solver {BOTH} --timeout 300 -v --report page.html", COUNTER)
        self.assert_values(report, verdict="sound", model="counter", M=2, guarantee="pairwise", standing="optimal",
                           optimal=True, assumptions=[])
        self.assert_fields(report, "model_hash methods origin warnings")
        self.assert_fields(report["rows"][0], "method mode guard location")
        self.assertNotIn("up", [row["mode"] for row in report["rows"]])
        self.assert_fields(report["search"], "layouts rounds counterexamples")
        self.assert_fields(report["conflicts"], CONFLICT_FIELDS)
        self.assertIn("<html", self.written("page.html"))

    def test_forms(self) -> None:
        self.assertEqual(self.output("synth", "counter -q --emit cpp --modes rwu --name mine -o mine.hpp"), "")
        self.assertIn("struct mine ", self.written("mine.hpp"))
        self.assertIn("struct counter_1 ", self.output("synth", "counter --keep-table"))
        self.output("verify", "-", stdin=self.output("synth", "--emit smt2", COUNTER))
        self.assertIn('#include "mine.hpp"', self.output("synth", "--emit wrapper --name mine", STOCK))
        self.output("synth", "--emit wrapper -o mine.hpp", STOCK, status=2)
        self.assertIn('#include "other.hpp"', self.output("synth", "--emit test --wrapper other.hpp", STOCK))
        listed = self.output("synth", "--list")
        for model in STORED.glob("models/*.smt2"):
            self.assertIn(model.stem, listed)

    def test_conditions(self) -> None:
        self.output("synth", "--conditions --pair decr,decr --pair incr,incr --timeout 300 --json -o out.json", COUNTER)
        report = json.loads(self.written("out.json"))
        self.assert_values(report, verdict="complete", model="counter", faults=[], unproved=[])
        self.assert_values(report["conditions"][1], first="incr", second="incr", condition="true", complete=True)
        self.assert_fields(report["conditions"][0], "atoms seconds")

    def test_failures(self) -> None:
        for flags, model, status, verdict in (("--keep-table", THRESHOLD, 1, "unsound"), ("", Path("no"), 2, "error"),
                                              ("--keep-table --timeout 0.000001", COUNTER, 3, "undecided")):
            report = self.report("synth", flags, model, status=status)
            self.assertTrue(report["verdict"] == verdict and report["error"], report)


class Stored(InScratchFolder):
    def test_models_and_tables_keep_their_verdicts(self) -> None:
        for model in sorted([*STORED.glob("models/*.smt2"), *STORED.glob("tables/*.smt2")]):
            with self.subTest(model):
                self.output("verify", "--timeout 300", model, status=1 if model == THRESHOLD else 0)

    def test_a_table_is_exported_again_with_the_same_hash_and_fields(self) -> None:
        """A generated test refuses a table with another hash, so the hash of a model must never change."""
        for path in sorted(STORED.glob("tables/*.json")):
            with self.subTest(path):
                old = json.loads(path.read_text())
                new = self.report("synth", "--keep-table --timeout 300 --workload", '{"calls": 0}',
                                  path.with_suffix(".smt2"))
                self.assert_values(new, model_hash=old["model_hash"], M=old["M"], standing="hand-written")
                self.assert_fields(new, " ".join(old))

    def test_an_old_wrapper_fits_a_table_with_a_derived_key(self) -> None:
        model = STORED.parents[1] / "synth/models/lockers.smt2"
        self.output("synth", "--M 8 --timeout 300 --name lockers -o lockers.hpp", model)
        self.execute(os.environ["CXX"], "-std=c++20", "-I.", "-xc++", STORED.with_name("old_wrapper.cpp.in"), "-oold")
        self.execute(self.folder / "old")

    def test_an_old_wrapper_fits_a_table_with_constants_and_defined_functions(self) -> None:
        self.output("synth", "--keep-table --timeout 300 --name parking -o parking.hpp --workload", '{"calls": 0}',
                    STORED.with_name("parking.smt2"))
        self.execute(os.environ["CXX"], "-std=c++20", "-Wall", "-Wextra", "-Werror", "-I.", f"-I{STORED.parent}",
                     f"-I{STORED.parents[2] / 'runtime/include'}", "-xc++", STORED.with_name("old_observers.cpp.in"),
                     "-oold")
        self.execute(self.folder / "old")

    def test_a_generated_test_watches_defined_functions(self) -> None:
        test = self.output("synth", "--emit test --wrapper parking_tx.hpp", STORED.with_name("parking.smt2"))
        self.assertRegex(test, r"owes\(-?\d+\) = false")

    def test_workload(self) -> None:
        workload = STORED / "workload.json"
        reports = [self.report("verify", "--workload", form, STORED / "models/bank.smt2")["conflicts"]
                   for form in (str(workload), workload.read_text())]
        self.assertEqual(reports[0], reports[1])
        self.assertGreater(reports[0]["non_commuting"], 0)


class Functions(InScratchFolder):
    """The arguments that tests/package leaves out."""

    def test_arguments(self) -> None:
        for header in ("stock_tx.hpp", "shelves.hpp"):  # The stored wrapper meets a new table and a new test.
            shutil.copy(STOCK.with_name(header), self.folder)
        source = Path(os.environ["PROUST_SOURCE"]).resolve()
        (self.folder / "CMakeLists.txt").write_text(f"""
            cmake_minimum_required(VERSION 3.22)
            project(User LANGUAGES CXX)
            add_subdirectory("{source}" proust-source)
            enable_testing()
            proust_add_table(stock_table MODEL "{STOCK}" M 8 WORKLOAD take=3,restock=1 SOLVER {BOTH} TIMEOUT 300)
            proust_verify(proved MODEL counter M 2 SOLVER {OTHER} TIMEOUT 300)
            proust_test_wrapper(wrapped MODEL "{STOCK}" WRAPPER stock_tx.hpp LIBRARIES stock_table M 8 TIMEOUT 300)
        """)
        self.execute("cmake", "-B", "build", f"-DPROUST_SYNTH_PROGRAM={BIN}/proust-synth",
                     f"-DPROUST_VERIFY_PROGRAM={BIN}/proust-verify")
        self.execute("cmake", "--build", "build")
        self.assertRegex(self.execute("ctest", "--test-dir", "build").stdout, "100% tests passed.* out of 2")


class Bench(InScratchFolder):
    BRIEF = "--threads 1,2 --ops-per-txn 2 --updates 0.5 --shrinks 0.25 --ops 200 --runs 2 --warmup 0 --seed 3 --no-pin"

    def test_timing(self) -> None:
        report = self.report("bench", f"map {self.BRIEF} --impl proust,mutex --sizes 0.1 --keys 32 --skew 0.5 "
                             "--report page.html")
        self.assert_fields(report, "machine")
        self.assertEqual(len(report["results"]), 4)
        self.assert_fields(report["results"][0], "impl threads oversubscribed ops_per_txn updates median_ms mean_ms "
                           "stddev_ms commits aborts aborts_stale aborts_locked runs_ms")
        self.assertIn("<html", self.written("page.html"))
        self.assertIn("median_ms", self.output("bench", f"pqueue {self.BRIEF} --impl all --csv --report chart.svg"))
        self.assertIn("<svg", self.written("chart.svg"))
        self.assertIn("stm", self.output("bench", f"counter {self.BRIEF}"))

    def test_implementations(self) -> None:
        listed = dict.fromkeys(self.output("bench", "list").split())
        self.assert_fields(listed, "proust proust-eager proust-pessimistic proust-boosting proust-uncombined "
                           "proust-trie proust-handwritten proust-64 predication stm mutex bare-hash bare-atomic")
        for adapter in os.environ["PROUST_ADAPTERS"].split():
            self.assert_fields(listed, f"proust-{adapter} bare-{adapter}")

    def test_simulate(self) -> None:
        self.assertIn("SIMULATED", self.output("bench", "simulate --M 16 --threads 2 --pairs 10 --transactions 2"))

    def test_statuses(self) -> None:
        self.output("bench", "map --impl no-such", status=2)
        # So short a validation may prove nothing, but it must find no violation.
        done = subprocess.run([BIN / "proust-bench", *"validate --seconds 0 --threads 2 --seed 7".split()],
                              capture_output=True)
        self.assertIn(done.returncode, (0, 3))


if __name__ == "__main__":
    unittest.main()
