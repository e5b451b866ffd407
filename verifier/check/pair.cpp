#include "verifier/check/pair.hpp"

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {

using smt::copies;

Pair::Pair(const Model& of, std::size_t first_method, std::size_t second_method)
    : model(of), first(first_method), second(second_method), state(of.state) {
  const Method& m = model.methods[first];
  const Method& n = model.methods[second];
  first_args = copies(m.args, "m");
  second_args = copies(n.args, "n");
  forward = {copies(state, "after-m"), copies(state, "after-m-n"), copies(m.results, "m-first"),
             copies(n.results, "n-second")};
  backward = {copies(state, "after-n"), copies(state, "after-n-m"), copies(m.results, "m-second"),
              copies(n.results, "n-first")};
  first_runs = model.valid(state) && model.step(m, state, first_args, forward.middle, forward.first_results);
  second_runs = model.step(n, forward.middle, second_args, forward.end, forward.second_results) &&
                model.step(n, state, second_args, backward.middle, backward.second_results);
  others_run =
      second_runs && model.step(m, backward.middle, first_args, backward.end, backward.first_results);
  commute = all_equal(*model.store, forward.first_results, backward.first_results) &&
            all_equal(*model.store, forward.second_results, backward.second_results) &&
            model.same(forward.end, backward.end);
}

Terms Pair::inputs() const { return smt::concat(smt::concat(state, first_args), second_args); }

Footprint Pair::first_footprint(const Table& table) const {
  return {model, table, first, state, first_args, forward.first_results};
}
Footprint Pair::second_footprint(const Table& table) const {
  return {model, table, second, state, second_args, backward.second_results};
}
Footprint Pair::second_footprint_after_first(const Table& table) const {
  return {model, table, second, forward.middle, second_args, forward.second_results};
}

Term Pair::violation(const Table& table, Clause clause) const {
  const Footprint own = first_footprint(table);
  const Footprint before = second_footprint(table);
  const Footprint after = second_footprint_after_first(table);
  if (clause != Clause::stable)
    return runs() && !commute && !own.conflicts_with(clause == Clause::same_state ? before : after);
  const Term moves = before.differs_from(after);
  if (moves.is_false()) return moves;
  const Term given = names_results(model, table, second) ? first_runs && second_runs : first_runs;
  return given && moves && !(own.conflicts_with(before) && own.conflicts_with(after));
}

}  // namespace proust::verify
