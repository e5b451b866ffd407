#include <catch2/catch.hpp>

#include "tests/support/tools.hpp"
#include "verifier/check/table_check.hpp"

namespace proust::verify {

TEST_CASE("models with known verdicts get them, on each solver") {
  using enum Verdict;
  const auto [name, pairwise, transactional] = GENERATE(table<std::string, Verdict, Verdict>({
      {"tests/verifier/cases/counter-below-1", unsound, unsound},
      {"tests/verifier/cases/counter-below-2", sound, unsound},
      {"tests/verifier/cases/counter-update", sound, sound},
      {"tests/verifier/cases/map-forgets-size", unsound, unsound},
      {"tests/verifier/cases/map-striped", sound, sound},
      {"tests/verifier/cases/pqueue-misses-empty", unsound, unsound},
      {"tests/verifier/cases/pqueue-two-locations", sound, sound},
      {"models/counter-threshold", sound, unsound},
  }));
  const smt::Backend backend = GENERATE(smt::Backend::Z3, smt::Backend::Cvc5);
  CAPTURE(name, to_string(backend));
  const Model model = test::model_named(test::project_file(name + ".smt2"));
  smt::Pool pool({backend}, 1);
  const TableResult result = check_table(model, model.table, pool, Deadline::never());
  CHECK(result.verdict(Guarantee::pairwise) == pairwise);
  CHECK(result.verdict(Guarantee::transactional) == transactional);
}

}  // namespace proust::verify
