#include <fmt/format.h>

#include <sstream>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"

namespace proust::synth {
namespace {

std::vector<std::string> rests_of_lines_with(const std::string& text, const std::string& mark) {
  std::vector<std::string> rests;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    if (const std::size_t at = line.find(mark); at != std::string::npos)
      rests.push_back(line.substr(at + mark.size()));
  }
  return rests;
}

void run_cleanly(const test::Scratch& scratch, const std::string& command) {
  const test::Run run = scratch.run(command);
  CAPTURE(command, run.err);
  REQUIRE(run.status == 0);
  CHECK(run.out.empty());
}

std::string guards_file(const std::string& name) {
  return test::shell_word(test::project_file("tests/synth/guards/" + name));
}

}  // namespace

TEST_CASE("a guard means what the model means for each C++ type, or does not compile") {
  const test::Scratch scratch;
  run_cleanly(scratch, "proust-synth -q --keep-table --name types -o types.hpp " + guards_file("types.smt2"));
  const std::vector<std::string> causes = rests_of_lines_with(
      test::read_file(test::project_file("tests/synth/guards/types.cpp")), "// refused: ");
  for (const char* compiler : {PROUST_CXX, "clang++"}) {
    const std::string compile =
        fmt::format("{} -std=c++20 -Wall -Wextra -Wpedantic -Wconversion -Wshadow -I . {}", compiler,
                    guards_file("types.cpp"));
    run_cleanly(scratch, compile + " -Werror && ./a.out");
    const std::vector<std::string> errors =
        rests_of_lines_with(scratch.run(compile + " -DREFUSED -fsyntax-only").err, "error: ");
    CAPTURE(compiler, errors);
    CHECK(errors.size() == causes.size());
    for (const std::string& cause : causes) {
      const auto gives_it = [&](const std::string& error) { return error.find(cause) != std::string::npos; };
      CHECK(std::ranges::count_if(errors, gives_it) == std::ranges::count(causes, cause));
    }
  }
}

TEST_CASE("a synthesized table sees equal strings behind different pointers") {
  const test::Scratch scratch;
  scratch.write("door.smt2", R"(
    (define-fun enter ((n0 Int) (said String) (secret String) (n1 Int)) Bool (= n1 (ite (= said secret) (+ n0 1) n0)))
    (define-fun inside ((n0 Int) (n1 Int) (count Int)) Bool (and (= n1 n0) (= count n0))))");
  scratch.write("main.cpp", R"(
    #include "door.hpp"
    using Door = proust::tables::door;
    struct State { long n() const { return 0; } };
    int touched(const char* said, const char* secret) {
      int count = 0;
      Door::footprint<Door::Method::enter>(State{}, [&](auto, auto) { ++count; }, said, secret);
      return count;
    }
    int main() { const char copy[] = "open"; return touched(copy, "open") != 1 || touched(copy, "shut") != 0; })");
  run_cleanly(scratch, "proust-synth -q --M 1 door.smt2 --name door -o door.hpp && " PROUST_CXX
                       " -std=c++20 main.cpp && ./a.out");
}

TEST_CASE("a generated test compiles if methods of one arity have keys of different sorts") {
  const test::Scratch scratch;
  scratch.write("hall.smt2", R"(
    (define-sort Rooms () (Array Int Bool))
    (define-sort Guests () (Array String Bool))
    (define-fun initial ((rooms Rooms) (guests Guests)) Bool
      (and (= rooms ((as const Rooms) false)) (= guests ((as const Guests) false))))
    (define-fun open ((rooms0 Rooms) (guests0 Guests) (room Int) (rooms1 Rooms) (guests1 Guests)) Bool
      (and (= rooms1 rooms0) (= guests1 guests0)))
    (define-fun admit ((rooms0 Rooms) (guests0 Guests) (guest String) (rooms1 Rooms) (guests1 Guests)) Bool
      (and (= rooms1 rooms0) (= guests1 guests0)))
    (define-fun open.rd ((i Int) (rooms Rooms) (room Int)) Bool (and (= i 0) (not (select rooms room))))
    (define-fun admit.rd ((i Int) (guests Guests) (guest String)) Bool (and (= i 0) (not (select guests guest)))))");
  run_cleanly(scratch,
              "proust-synth -q --M 1 hall.smt2 --keep-table --name table -o table.hpp && "
              "proust-synth --M 1 hall.smt2 --emit wrapper --name table -o hall_tx.hpp && "
              "proust-synth --M 1 hall.smt2 --emit test -o test.cpp");
  run_cleanly(scratch, PROUST_CXX " -std=c++20 -fsyntax-only test.cpp -I " +
                           test::shell_word(test::project_file("runtime/include")));
}

}  // namespace proust::synth
