#include <fmt/format.h>

#include <array>
#include <random>
#include <set>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "verifier/report/text.hpp"

namespace proust::verify {
namespace {

// `junk` is no part of what a caller sees, so the footprints are checked against `same-state` too.
constexpr const char* bounded_stock = R"(
  (set-info :proust-locations "2")
  (define-fun invariant ((c Int)) Bool (<= 0 c 3))
  (define-fun same-state ((c0 Int) (junk0 Int) (c1 Int) (junk1 Int)) Bool (= c0 c1))
  (define-fun add ((c0 Int) (junk0 Int) (c1 Int) (junk1 Int) (r Bool)) Bool
    (and (= r (= c0 3)) (= c1 (ite r c0 (+ c0 1))) (= junk1 c0)))
  (define-fun take ((c0 Int) (junk0 Int) (c1 Int) (junk1 Int) (r Bool)) Bool
    (and (= r (= c0 0)) (= c1 (ite r c0 (- c0 1))) (= junk1 junk0)))
  (define-fun low ((c0 Int) (junk0 Int) (c1 Int) (junk1 Int) (r Bool)) Bool
    (and (= r (< c0 2)) (= c1 c0) (= junk1 junk0))))";

// The same random table twice: over each method's result, and over the term that defines it.
std::array<std::string, 2> twin_tables(unsigned seed) {
  constexpr std::array guards{"r", "(not r)", "true", "true", "(or r (= i 0))", "(= r (= i 0))", "false"};
  std::mt19937 random(seed);
  std::array<std::string, 2> texts{bounded_stock, bounded_stock};
  for (const auto& [method, result] :
       {std::pair("add", "(= c 3)"), std::pair("take", "(= c 0)"), std::pair("low", "(< c 2)")}) {
    for (const char* mode : {"rd", "up"}) {
      const char* guard = guards.at(random() % guards.size());
      texts[0] += fmt::format("(define-fun {}.{} ((i Int) (r Bool)) Bool {})", method, mode, guard);
      texts[1] += fmt::format("(define-fun {}.{} ((i Int) (c Int)) Bool (let ((r {})) {}))", method, mode,
                              result, guard);
    }
  }
  return texts;
}

}  // namespace

TEST_CASE("a table that names a result gets the verdicts of one that names its term, and the audit agrees") {
  const auto verified = [](const Model& model, bool with_audit) {
    return verify_model(model, {.solvers = {smt::Backend::Z3}, .with_audit = with_audit},
                        Deadline::after(Deadline::Seconds(600)));
  };
  std::set<std::pair<Clause, Verdict>> seen;
  for (unsigned seed = 0; seed < 8; ++seed) {
    const auto [named, spelled] = twin_tables(seed);
    const Model model = test::model_from(named);
    const Verification result = verified(model, true);
    const Verification expected = verified(test::model_from(spelled), false);
    CAPTURE(named, text_report(model, result));
    CHECK_FALSE(result.audited.value().contradicts());
    for (std::size_t p = 0; p < expected.table.pairs.size(); ++p) {
      for (const Clause clause : all_clauses) {
        const ClauseResult& found = result.table.pairs.at(p)[clause];
        CHECK(found.verdict == expected.table.pairs[p][clause].verdict);
        CHECK_FALSE(found.overruled);
        CHECK((!found.counterexample || found.counterexample->replayed));
        seen.emplace(clause, found.verdict);
      }
    }
  }
  CHECK(seen.size() == 2 * all_clauses.size());
}

}  // namespace proust::verify
