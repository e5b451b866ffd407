#include <fmt/format.h>

#include <regex>

#include "tests/support/catch.hpp"
#include "tests/support/compiling.hpp"

namespace proust::test {

TEST_CASE("generated objects pass validation, and tables that lack a row do not") {
  const Scratch scratch;
  const std::string stock = read_file(project_file("examples/stockroom/stock.smt2"));
  scratch.write("stock.smt2", stock);
  // The first loses updates, and the second only lets a reader see a state that never was.
  scratch.write("no_write.smt2", edited(read_file(project_file("models/bounded-counter.smt2")),
                                        {{R"(\(define-fun decr\.wr.*)", ""}}));
  scratch.write("no_read.smt2", stock + R"(
    (define-fun restock.up ((i Int) (item Int)) Bool (= i (mod item 64)))
    (define-fun take.wr ((i Int) (item Int)) Bool (= i (mod item 64))))");
  const std::vector<std::string> sound{"counter", "bank",  "bounded-counter", "multiset",
                                       "queue",   "stack", "stock.smt2"};
  const std::vector<std::string> unsound{"no_write.smt2 --unproved", "no_read.smt2 --unproved"};
  std::vector<std::string> files;
  for (const auto* models : {&sound, &unsound}) {
    for (const std::string& model : *models) {
      files.push_back(fmt::format("bench{}.cpp", files.size()));
      succeed(scratch, fmt::format("proust-synth {} --timeout 300 --emit bench -o {}", model, files.back()));
    }
  }
  compile_together(scratch, files);

  for (std::size_t m = 0; m < sound.size(); ++m) {
    const Run run = scratch.run(fmt::format("./program {} --histories 16 --ops 200 --runs 1", m));
    INFO(sound[m] << '\n' << run.out << run.err);
    CHECK(run.status == 0);
    CHECK_THAT(run.out, ContainsSubstring("generated: 16 histories on 3 threads are opaque") &&
                            ContainsSubstring("2  mutex"));
    // The two sample other states and other calls, so they agree only roughly.
    std::smatch rates;
    REQUIRE(std::regex_search(run.out, rates, std::regex(R"(([\d.]+)% measured, ([\d.]+)% predicted)")));
    CHECK(std::stod(rates[1]) == Approx(std::stod(rates[2])).epsilon(0.5).margin(1));
  }
  for (std::size_t m = 0; m < unsound.size(); ++m) {
    const Run run = scratch.run(fmt::format("./program {} --histories 1000", sound.size() + m));
    INFO(unsound[m] << '\n' << run.out);
    CHECK(run.status == 1);
    CHECK_THAT(run.out, ContainsSubstring("NOT PROVED") && ContainsSubstring("no serial order explains") &&
                            !ContainsSubstring("mutex"));
  }
  for (const char* usage : {"--threads 0", "--threads 1,", "--runs", "--ops 1e3", "quickly"})
    CHECK(scratch.run(std::string("./program 0 ") + usage).status == 2);
}

}  // namespace proust::test
