
#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "tests/verifier/bounded_check.hpp"
#include "tests/verifier/checked.hpp"
#include "verifier/base/text.hpp"
#include "verifier/check/table_check.hpp"
#include "verifier/model/bundled.hpp"

namespace proust::verify {
namespace {

using Row = test::BoundedCheck::Row;

// Dropped; and then a write with only half of its meaning, or any other row without location 0.
std::vector<Row> weakenings(const Row& row) {
  const auto changed = [&row](const std::string& mode, const std::string& guard) {
    return Row{row.method, mode, guard, row.definition};
  };
  if (row.mode == "wr") return {changed("wr", "false"), changed("rd", "true"), changed("up", "true")};
  return {changed(row.mode, "false"), changed(row.mode, "(> i 0)")};
}

}  // namespace

TEST_CASE("with each row of each bundled table dropped or weakened, the verdicts match a bounded check") {
  const test::Scratch scratch;
  for (const BundledModel& bundled : bundled_models()) {
    const test::BoundedCheck oracle(std::string(bundled.text), 4);
    const CheckedModel checked = test::checked(test::model_from(oracle.model_text(oracle.rows())));
    std::size_t broken = 0;
    for (std::size_t mutated = 0; mutated < oracle.rows().size(); ++mutated) {
      for (const Row& weaker : weakenings(oracle.rows()[mutated])) {
        CAPTURE(bundled.name, (*weaker.definition)[1].text, weaker.mode, weaker.guard);
        std::vector<Row> rows = oracle.rows();
        rows[mutated] = weaker;
        const CheckedModel mutant = checked.with_table_of({"mutant", oracle.model_text(rows)});
        const Model& model = mutant;
        smt::Pool pool({smt::Backend::Z3}, 1);
        const TableResult result = check_table(mutant, model.table, pool, Deadline::never());
        std::vector<std::pair<std::string, std::string>> pairs;
        std::vector<std::string> claimed;
        for (const PairResult& pair : result.pairs) {
          const std::string& m = model.methods[pair.first].name;
          const std::string& n = model.methods[pair.second].name;
          if (m != weaker.method && n != weaker.method) continue;
          pairs.emplace_back(m, n);
          for (const ClauseResult& clause : pair.clauses) {
            claimed.emplace_back(clause.verdict == Verdict::sound     ? "unsat"
                                 : clause.verdict == Verdict::unsound ? "sat"
                                                                      : clause.reason);
          }
        }
        scratch.write("bounded.smt2", oracle.script(rows, pairs));
        std::vector<std::string> expected = words(scratch.run("z3 bounded.smt2").out);
        // Once both guarantees have failed, the verifier spends no more time on a slow clause.
        for (std::size_t i = 0; i < std::min(expected.size(), claimed.size()); ++i) {
          if (claimed[i].ends_with("timed out") && result.verdict(Guarantee::pairwise) == Verdict::unsound)
            expected[i] = claimed[i];
        }
        CHECK(expected == claimed);
        broken += result.verdict(Guarantee::transactional) == Verdict::unsound ? 1 : 0;
      }
    }
    CAPTURE(bundled.name);
    CHECK(broken > 0);
  }
}

}  // namespace proust::verify
