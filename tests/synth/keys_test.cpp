#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"

// Derived keys, from the model's text to a running wrapper.
namespace proust::synth {
namespace {

std::string model_file(const std::string& name) {
  return test::shell_word(test::project_file("tests/synth/models/" + name + ".smt2"));
}

}  // namespace

TEST_CASE("each kind of derived key is found, and --keep-table exports the table again") {
  struct Case {
    std::string model;
    std::string key;
    double most_false_conflicts;
    std::string workload = "{}";
  };
  const Case subject = GENERATE(values<Case>({
      {"window", "(- sent width)", 0.04},
      {"lockers", "(number (select held pass))", 0.02},
      {"sketch", "(column x)", 0.02},
      {"sheet", "[column, line]", 0.02, R"({"arguments": {"column": 3, "line": 30}})"},
      {"colours", "(select p at)", 0.08, R"({"keys": 100, "calls": 40})"},
      {"desks", "desk", 0.02},
      {"free-list", "(id taken)", 0.02},
      {"floors", "(height (below le k))", 0.25, R"({"calls": 60})"},
  }));
  const test::Scratch scratch;
  const test::Run run = scratch.run(
      fmt::format("proust-synth {} --M 64 --timeout 600 --workload {} --emit smt2 -o t.smt2 --json",
                  model_file(subject.model), test::shell_word(subject.workload)));
  CAPTURE(subject.model, run.out, run.err);
  REQUIRE(run.status == 0);
  const nlohmann::json result = nlohmann::json::parse(run.out);
  CHECK_THAT(result["regions"].dump(), ContainsSubstring('"' + subject.key + '"'));
  CHECK(result["conflicts"]["false_conflicts"]["synthesized"] < subject.most_false_conflicts);
  const test::Run kept =
      scratch.run("proust-synth t.smt2 --keep-table --timeout 600 --workload '{\"calls\": 0}'");
  CAPTURE(kept.err);
  CHECK(kept.status == 0);
}

TEST_CASE("a field is exported only under a test for its constructor") {
  const auto [rows, exported] = GENERATE(table<std::string, bool>({
      {"(and (distinct x none) (= i (val x)))", true},
      {"(= i (ite ((_ is none) x) 0 (val x)))", true},
      {"(and (= i 0) (or (= x none) (> (val x) 0)))", true},
      {"(= i (val x))", false},
      {"(and (= i 0) (> (val x) 0) (distinct x none))", false},
      {"(and (= x none) (= i (val x)))", false},
  }));
  const test::Scratch scratch;
  scratch.write("m.smt2",
                "(declare-datatype Opt ((none) (some (val Int))))\n"
                "(define-fun m ((c0 Int) (x Opt) (c1 Int)) Bool (= c1 c0))\n"
                "(define-fun m.rd ((i Int) (x Opt)) Bool " +
                    rows + ")");
  const test::Run run = scratch.run("proust-synth m.smt2 --M 4 --keep-table");
  CAPTURE(rows, run.err);
  CHECK(run.status == (exported ? 0 : 2));
  if (!exported) CHECK_THAT(run.err, ContainsSubstring("(val x) has no value under another constructor"));
}

TEST_CASE("a generated wrapper has all that a table with derived keys asks for") {
  const test::Scratch scratch;
  for (const std::string name : {"lockers", "floors"}) {
    REQUIRE(scratch
                .run(fmt::format("proust-synth {0} --M 64 --timeout 600 --workload '{{\"calls\": 60}}' "
                                 "--name {1} -o {1}.hpp && "
                                 "proust-synth {0} --emit wrapper --name {1} -o {1}_tx.hpp",
                                 model_file(name), name))
                .status == 0);
  }
  scratch.write("main.cpp", R"(
#include <cstdio>
#include "floors_tx.hpp"
#include "lockers_tx.hpp"
template <class Table, auto method>
std::uint64_t uses(bool modifying, const auto& seen, const auto&... args) {
  std::uint64_t all = 0;
  Table::template footprint<method>(seen, [&](auto mode, std::size_t at) {
    if (mode != (modifying ? Table::Mode::rd : Table::Mode::up)) all |= std::uint64_t{1} << at;
  }, args...);
  return all;
}
bool leave_meets_busy(lockers_tx::Holding held, std::int64_t n) {
  using Table = lockers_tx::Table;
  const std::string pass = "#x01";
  lockers_tx::Observers seen;
  seen.held.set(pass, held);
  seen.taken.set(n, true);
  return (uses<Table, Table::Method::leave>(true, seen, pass) & uses<Table, Table::Method::busy>(false, seen, n)) != 0;
}
bool add_meets_find(floors_tx::Floor floor, std::int64_t added, std::int64_t sought) {
  using Table = floors_tx::Table;
  const auto look = [floor](std::int64_t k) {
    floors_tx::Observers seen;
    seen.floor.set(k, floor);
    seen.below.set(k, floor);
    seen.member.set(k, false);
    return seen;
  };
  return (uses<Table, Table::Method::add>(true, look(added), added) &
          uses<Table, Table::Method::find>(false, look(sought), sought)) != 0;
}
int main() {
  std::printf("%d%d%d %d%d", leave_meets_busy(7, 7), leave_meets_busy(7, 8), leave_meets_busy({}, 7),
              add_meets_find(3, 5, 9), add_meets_find({}, 5, 9));
})");
  const test::Run run =
      scratch.run(fmt::format(PROUST_CXX " -std=c++20 -Wall -Wextra -Werror -I{} main.cpp && ./a.out",
                              test::shell_word(test::project_file("runtime/include"))));
  CAPTURE(run.err);
  CHECK(run.out == "100 11");
}

}  // namespace proust::synth
