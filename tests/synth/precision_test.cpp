#include <fmt/core.h>

#include "tests/support/catch.hpp"
#include "tests/synth/synthesized.hpp"
#include "verifier/smt/term/print.hpp"

namespace proust::synth {
namespace {

// The columns of a report: the new table, the model's own, and one lock.
double synthesized_rate(const Synthesis& synthesis) {
  return synthesis.conflicts.value().overall.false_conflicts.at(0);
}
double input_rate(const Synthesis& synthesis) {
  return synthesis.conflicts.value().overall.false_conflicts.at(1);
}

smt::Value number(const verify::Model& model, std::int64_t value) { return {model.store->int_sort(), value}; }

}  // namespace

TEST_CASE("the map's table beats plain striping, and its false conflicts fall as 1/M") {
  const Synthesis at_64 = synthesized(known_case("map-striped", 64));
  CHECK(at_64.standing == Standing::optimal);
  CHECK(synthesized_rate(at_64) <= input_rate(at_64));
  // Two of 1,024 keys share one of 63 stripes 1.49% of the time, and 8 of 16 pairs of methods then conflict.
  CHECK(input_rate(at_64) == Approx(0.0149 / 2).epsilon(0.05));
  CHECK(synthesized_rate(synthesized(known_case("map-striped", 16))) / synthesized_rate(at_64) ==
        Approx(4.3).epsilon(0.15));
}

TEST_CASE("the priority queue's table lets an insert run beside the removal of something smaller") {
  const verify::Model model = known_case("pqueue-two-locations", 16);
  const Synthesis synthesis = synthesized(model);
  CHECK(synthesized_rate(synthesis) <= input_rate(synthesis) / 2);

  const verify::Table table = table_of(model, synthesis);
  const smt::Values only_100{
      smt::Value::zero(model.state[0]->sort).with(number(model, 100), number(model, 1)), number(model, 100),
      smt::Value::zero(model.store->bool_sort())};
  const auto insert = [&](std::int64_t v) {
    return footprint_of(model, table, only_100, {*model.find_method("insert"), {number(model, v)}});
  };
  const verify::Accesses remove_min =
      footprint_of(model, table, only_100, {*model.find_method("removeMin"), {}});
  CHECK_FALSE(conflict(insert(500), remove_min));
  CHECK(conflict(insert(50), remove_min));
  CHECK_FALSE(conflict(insert(50), insert(40)));
}

TEST_CASE("under the pairwise guarantee the solver finds a counter's threshold") {
  SECTION("the paper's") {
    const Synthesis synthesis =
        synthesized(test::model_named("counter-threshold"), {}, verify::Guarantee::pairwise);
    CHECK(synthesized_rate(synthesis) == 0);
    CHECK(input_rate(synthesis) > 0);
  }
  SECTION("one that the model never mentions") {
    const verify::Model model = test::model_from(R"(
      (define-fun invariant ((c Int)) Bool (>= c 0))
      (define-fun give ((c0 Int) (c1 Int)) Bool (= c1 (+ c0 6)))
      (define-fun take ((c0 Int) (c1 Int) (ok Bool)) Bool (and (= ok (>= c0 7)) (= c1 (ite ok (- c0 7) c0)))))");
    const verify::Table table = table_of(model, synthesized(model, {}, verify::Guarantee::pairwise));
    const auto take_at = [&](std::int64_t c) {
      return footprint_of(model, table, {number(model, c)}, {1, {}});
    };
    CHECK(conflict(take_at(13), take_at(13)));
    CHECK(take_at(14).empty());
  }
}

TEST_CASE("each workload gets the table that suits it best") {
  const verify::Model model = test::model_named("bounded-counter", {1});
  const std::array<std::string, 2> workloads{"value=90,incr=4,decr=4,reset=2",
                                             "value=2,incr=24,decr=4,reset=70"};
  const std::vector<verify::NamedTable> tables{{"reads", table_of(model, synthesized(model, workloads[0]))},
                                               {"writes", table_of(model, synthesized(model, workloads[1]))}};
  smt::Pool pool({smt::Backend::Z3}, 1);
  for (std::size_t own = 0; own < 2; ++own) {
    verify::Sample sample(model, read_workload(model, workloads[own]), std::vector<bool>(4), pool,
                          Deadline::never());
    const std::vector<double> rates =
        measure_conflicts(model, tables, sample, Deadline::never()).overall.false_conflicts;
    CAPTURE(own, rates);
    CHECK(rates[own] < rates[1 - own]);
  }
}

TEST_CASE("arguments that index no array can still be keys") {
  const verify::Model model = test::model_from(R"(
    (define-fun bit ((b (_ BitVec 6))) (_ BitVec 64) (bvshl (_ bv1 64) ((_ zero_extend 58) b)))
    (define-fun raise ((w0 (_ BitVec 64)) (b (_ BitVec 6)) (w1 (_ BitVec 64))) Bool (= w1 (bvor w0 (bit b))))
    (define-fun lower ((w0 (_ BitVec 64)) (b (_ BitVec 6)) (w1 (_ BitVec 64))) Bool (= w1 (bvand w0 (bvnot (bit b))))))",
                                               {32});
  CHECK(synthesized_rate(synthesized(model)) < 0.03);
}

TEST_CASE("guards keep to the listed observers") {
  const std::string counter = test::read_file(test::project_file("models/counter.smt2"));
  const auto has_guard = [](const Row& row) { return !row.guard.is_true(); };
  const verify::Model blind = test::model_from("(set-info :proust-observers \"\")" + counter);
  CHECK(std::ranges::none_of(synthesized(blind).table.rows, has_guard));
  const verify::Model sighted = test::model_from(counter);
  CHECK(std::ranges::any_of(synthesized(sighted).table.rows, has_guard));
}

TEST_CASE("independent parts of an object get locations of their own") {
  std::string text;
  for (const char* part : {"a", "b", "c", "d", "e"}) {
    std::string frame;
    for (const std::string_view other : {"a", "b", "c", "d", "e"}) {
      if (other != part) frame += fmt::format(" (= {0}1 {0}0)", other);
    }
    text += fmt::format(
        "(define-fun next-{0} ((a0 Int) (b0 Int) (c0 Int) (d0 Int) (e0 Int) (a1 Int) (b1 Int) (c1 Int) (d1 "
        "Int) (e1 Int) (r Int)) Bool (and (= r {0}0) (= {0}1 (+ r 1)){1}))\n",
        part, frame);
  }
  const verify::Model model = test::model_from(text, {16});
  const Synthesis synthesis = synthesized(model);
  CHECK(synthesized_rate(synthesis) == 0);
  CHECK(synthesis.table.rows.size() == 5);
}

}  // namespace proust::synth
