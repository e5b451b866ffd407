#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <regex>

#include "tests/support/tools.hpp"

namespace proust::test {
namespace {

using Catch::Contains;

void succeed(const Scratch& scratch, const std::string& command) {
  const Run run = scratch.run(command);
  INFO(command << '\n' << run.err);
  REQUIRE(run.status == 0);
}

void compile_test_program(const Scratch& scratch) {
  succeed(scratch,
          fmt::format("{} -std=c++20 -pthread -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror -I {} "
                      "test.cpp -o test",
                      shell_word(PROUST_CXX), shell_word(project_file("runtime/include"))));
}

using Replacements = std::vector<std::pair<std::string, std::string>>;

// Each pattern is a regular expression, and must match.
std::string edited(std::string text, const Replacements& replacements) {
  for (const auto& [pattern, replacement] : replacements) {
    INFO(pattern);
    REQUIRE(std::regex_search(text, std::regex(pattern)));
    text = std::regex_replace(text, std::regex(pattern), replacement);
  }
  return text;
}

}  // namespace

TEST_CASE("an untouched wrapper compiles, and its test names the first hole") {
  const Scratch scratch;
  std::string program;
  std::string calls;
  for (const char* model : {"map", "pqueue", "bank"}) {
    succeed(scratch, fmt::format("proust-synth {0} --keep-table --name {0}_table -o {0}_table.hpp && "
                                 "proust-synth {0} --emit wrapper --name {0}_table -o {0}_tx.hpp && "
                                 "proust-synth {0} --emit test -o {0}.cpp",
                                 model));
    program += fmt::format("#define main test_{0}\n#include \"{0}.cpp\"\n#undef main\n", model);
    calls += fmt::format("test_{}() + ", model);
  }
  CHECK_THAT(read_file(scratch.path() / "pqueue_tx.hpp"),
             Contains("TODO(observer)") && Contains("TODO(inverse)"));
  scratch.write("test.cpp", program + "int main() { return " + calls + "0; }\n");
  compile_test_program(scratch);
  const Run run = scratch.run("./test");
  CHECK(run.status == 3);
  CHECK_THAT(run.out, Contains("not written yet: least() in") && Contains("not written yet: funds("));
}

TEST_CASE("a wrapper with only its holes filled passes, whatever the sorts and names") {
  const Scratch scratch;
  const std::string synth = "proust-synth " + shell_word(project_file("tests/package/scaffold/awkward.smt2"));
  succeed(scratch, fmt::format("{0} --keep-table -o awkward_4.hpp && {0} --emit test -o test.cpp", synth));
  const Replacements holes{
      {R"(struct Base \{[^]*?\n\};)",
       "struct Base { Base snapshot() const { return *this; } std::int64_t room, used = 0; std::set<int> "
       "on{}; };"},
      {R"(using Base_2 = std::int64_t)", "using Base_2 = std::string"},
      {R"(todo\("the effect of delete"\))", "base.used += result; base.on.insert(int(seen_2))"},
      {R"(todo<std::int64_t>\("result\(\)[^"]*"\))", "base.used"},
      {R"(todo<std::int64_t>\("capacity[^"]*"\))", "base.room"},
      {R"(todo<bool>\("lit[^"]*"\))", "base.on.contains(int(seen_2))"},
      {R"(todo<bool>\("fits[^"]*"\))", "base.used < base.room"},
      {R"(todo<EchoResult>\("[^"]*"\))",
       "{tx_2, look_2, a_b, bits, words, bag, {}}; for (int on : base.on) "
       "seen.result_2.g.insert(Colour(on))"}};
  scratch.write("awkward_tx.hpp", edited(scratch.run(synth + " --emit wrapper").out, holes));
  compile_test_program(scratch);
  const Run run = scratch.run("./test");
  CHECK_THAT(run.out, Contains("calls agree with the model"));
  CHECK(run.status == 0);
}

TEST_CASE("the test finds each kind of fault in a wrapper") {
  const Scratch scratch;
  const std::string synth = "proust-synth " + shell_word(project_file("examples/stockroom/stock.smt2"));
  succeed(scratch,
          fmt::format("{0} --name stock_table -o stock_table.hpp && {0} --emit test -o test.cpp", synth));
  scratch.write("shelves.hpp", R"(#include <cstdlib>
    #include <map>
    inline bool fault(std::string name) { return name == std::getenv("FAULT"); }
    struct Shelves {
      long count(long item) const { return counts.contains(item) ? counts.at(item) : 0; }
      void add(long item, long amount) { counts[fault("class") ? std::abs(item) : item] += amount; }
      Shelves snapshot() const { return fault("snapshot") ? Shelves() : *this; }
      std::map<long, long> counts;
    };)");
  // With "restore" and "assign", every sequential run is right.
  const Replacements faults{
      {"<proust::Eager>", "<proust::Eager, proust::Lazy>"},
      {R"(seen.shelf\(item\) > 0)", R"(base.count(item) > fault("result"))"},
      {R"((Seen<bool> seen;\s*seen.shelf.set\(item, base.count\(item\)))", R"($1 + fault("observer"))"},
      {R"(result \? 1 : 0)", R"(result && !fault("inverse"))"},
      {R"(add\(item, 1\))", R"(add(item, fault("assign") ? before + 1 - base.count(item) : 1))"},
      {R"(add\(item, -1\); \})",
       R"(add(item, fault("restore") ? before - base.count(item) : -1); } long before;)"},
      {R"(auto&\) \{ return RestockEdit\{)", "auto& seen) { return RestockEdit{seen.shelf(item), "}};
  scratch.write("stock_tx.hpp", edited(read_file(project_file("examples/stockroom/stock_tx.hpp")), faults));
  compile_test_program(scratch);

  succeed(scratch, "FAULT=none ./test");
  const auto expect = [&scratch](const std::string& fault, const char* strategy, const char* sign) {
    const Run run = scratch.run("FAULT=" + fault + " ./test");
    INFO(fault);
    CHECK(run.status == 1);
    CHECK_THAT(run.out, Contains(std::string(strategy) + ": FAILED") && Contains(sign));
  };
  expect("class", "eager", "but the model says");
  expect("result", "eager", "returns false, but the model says true");
  expect("observer", "eager", "the observer shelf(");
  expect("inverse", "eager", "roll back");
  expect("snapshot", "lazy", "eager: ");
  expect("restore", "eager", "just before");
  expect("assign", "lazy", "just before");
}

TEST_CASE("the test is the same on every run") {
  const Scratch scratch;
  const Run first = scratch.run("proust-synth queue --emit test");
  CHECK(first.status == 0);
  CHECK(first.out == scratch.run("proust-synth queue --emit test").out);
}

TEST_CASE("a wrapper is never written over, and a model that cannot be tested is refused") {
  const Scratch scratch;
  const auto refusal = [&scratch](const std::string& arguments) {
    const Run run = scratch.run("proust-synth " + arguments);
    CHECK(run.status == 2);
    return run.err;
  };
  scratch.write("mine.hpp", "my work");
  CHECK_THAT(refusal("counter --emit wrapper -o mine.hpp"), Contains("mine.hpp: error: the file exists"));
  CHECK(read_file(scratch.path() / "mine.hpp") == "my work");

  const std::string step =
      "(declare-fun f (Int) Int)\n(define-fun step ((c0 Int) (c1 Int)) Bool (= c1 (f c0)))\n";
  scratch.write("m.smt2", step);
  CHECK_THAT(refusal("m.smt2 --emit test"), Contains("define `initial`"));
  scratch.write("m.smt2", step + "(define-fun initial ((c Int)) Bool (= c 0))");
  CHECK_THAT(refusal("m.smt2 --emit test"), Contains("m.smt2:2:") && Contains("'f' is declared"));
  CHECK_THAT(refusal("counter --wrapper w.hpp"), Contains("--wrapper needs --emit test"));
}

}  // namespace proust::test
