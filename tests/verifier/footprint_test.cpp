#include <fmt/format.h>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "verifier/check/footprint.hpp"

namespace proust::verify {

// The formulas try a few locations in place of all M, which would give a wrong "sound" if they tried the
// wrong few.
TEST_CASE("conflicts and lists agree with trying every location") {
  constexpr int locations = 40;
  using Touches = bool (*)(int i, int k);
  const std::vector<std::pair<std::string, Touches>> shapes{
      {"(= i k)", [](int i, int k) { return i == k; }},
      {"(distinct i k)", [](int i, int k) { return i != k; }},
      {"(= (* 3 i) k)", [](int i, int k) { return 3 * i == k; }},
      {"(< k (* 2 i) (+ k 5))", [](int i, int k) { return k < 2 * i && 2 * i < k + 5; }},
      {"(>= (- k i) 30)", [](int i, int k) { return k - i >= 30; }},
      {"(= (div i 7) (- k 3))", [](int i, int k) { return i / 7 == k - 3; }},
      {"(and (> i k) (= (mod i 16) 2))", [](int i, int k) { return i > k && i % 16 == 2; }},
      {"(<= k (mod i 16) (+ k 1))", [](int i, int k) { return k <= i % 16 && i % 16 <= k + 1; }},
      {"(= (* i i) k)", [](int i, int k) { return i * i == k; }},
      {"(exists ((d Int)) (and (<= 0 d 2) (= (+ i d) k)))",
       [](int i, int k) { return i <= k && k <= i + 2; }},
  };
  std::string text;
  for (std::size_t s = 0; s < shapes.size(); ++s) {
    text += fmt::format(
        "(define-fun m{0} ((c0 Int) (k Int) (c1 Int)) Bool (= c1 c0))(define-fun m{0}.wr ((i Int) (k Int)) "
        "Bool {1})",
        s, shapes[s].first);
  }
  const Model model = test::model_from(text, {locations});
  const Term x = model.store->variable("x", model.store->int_sort());
  const Term y = model.store->variable("y", model.store->int_sort());
  const std::array arguments{-1, 0, 3, 4, 9, 15, 35, 39, 40, 41};
  std::vector<std::string> wrong;
  for (std::size_t pair = 0; pair < shapes.size() * shapes.size(); ++pair) {
    const std::size_t s = pair / shapes.size();
    const std::size_t t = pair % shapes.size();
    const Footprint a(model, model.table, s, model.state, {x}, {});
    const Footprint b(model, model.table, t, model.state, {y}, {});
    const Terms formulas{a.conflicts_with(b), a.differs_from(b)};
    smt::Evaluator evaluator;
    for (std::size_t choice = 0; choice < arguments.size() * arguments.size(); ++choice) {
      const int j = arguments.at(choice / arguments.size());
      const int k = arguments.at(choice % arguments.size());
      bool meet = false;
      bool differ = false;
      for (int i = 0; i < locations; ++i) {
        meet = meet || (shapes[s].second(i, j) && shapes[t].second(i, k));
        differ = differ || shapes[s].second(i, j) != shapes[t].second(i, k);
      }
      smt::Interpretation values;
      values.set({x, y}, {{x->sort, j}, {y->sort, k}});
      const smt::Values found = evaluator(formulas, values);
      const Accesses first = a.evaluate(values);
      const Accesses second = b.evaluate(values);
      if (found[0].truth() != meet || found[1].truth() != differ || conflict(first, second) != meet ||
          (first != second) != differ) {
        wrong.push_back(fmt::format("{} at {} with {} at {}", shapes[s].first, j, shapes[t].first, k));
      }
    }
  }
  CAPTURE(wrong);
  CHECK(wrong.empty());
}

}  // namespace proust::verify
