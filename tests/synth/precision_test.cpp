#include <fmt/format.h>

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

TEST_CASE("a guard can ask what a field holds, and compare with a declared constant") {
  const verify::Model model = test::model_from(R"(
    (declare-const most Int)
    (declare-datatype Slot ((empty) (full (until Int))))
    (define-fun initial ((s Slot)) Bool (= s (full 900)))
    (define-fun due ((s Slot) (now Int)) Bool (match s ((empty false) ((full u) (< u now)))))
    (define-fun renew ((s0 Slot) (now Int) (s1 Slot) (ok Bool)) Bool
      (and (= ok (due s0 now)) (= s1 (ite ok (full now) s0))))
    (define-fun fits ((s0 Slot) (n Int) (s1 Slot) (ok Bool)) Bool
      (and (= s1 s0) (= ok (< n (ite (and ((_ is full) s0) (< (until s0) most)) (until s0) most))))))",
                                               {1});
  const verify::Table table = table_of(model, synthesized(model));
  const smt::Values held{smt::Value::datatype(model.state[0]->sort, 1, {number(model, 900)})};
  const auto call = [&](const char* method, std::int64_t arg) {
    return footprint_of(model, table, held, {*model.find_method(method), {number(model, arg)}});
  };
  CHECK_FALSE(conflict(call("renew", 5), call("renew", 6)));
  CHECK(conflict(call("renew", 950), call("renew", 960)));
  CHECK(call("fits", 500).empty());
}

TEST_CASE("a function that the model defines serves as an observer, also when the table is read again") {
  const test::Run run = test::Scratch().run(
      fmt::format("proust-synth {} --timeout 600 --emit smt2 -o t.smt2 -q && proust-synth t.smt2 "
                  "--keep-table --timeout 600",
                  test::shell_word(test::project_file("tests/synth/models/keyholders.smt2"))));
  CAPTURE(run.err);
  CHECK_THAT(run.out, ContainsSubstring("s.welcome(door, who)"));
}

TEST_CASE("a call that changes nothing modifies no location, if a guard can tell") {
  const verify::Model model = test::model_from(R"(
    (define-fun invariant ((lo Int) (hi Int)) Bool (<= lo hi))
    (define-fun initial ((lo Int) (hi Int)) Bool (and (= lo 0) (= hi 0)))
    (define-fun issue ((lo0 Int) (hi0 Int) (lo1 Int) (hi1 Int) (n Int)) Bool (and (= n hi0) (= lo1 lo0) (= hi1 (+ hi0 1))))
    (define-fun serve ((lo0 Int) (hi0 Int) (lo1 Int) (hi1 Int) (n Int)) Bool
      (and (= n (ite (< lo0 hi0) lo0 (- 1))) (= lo1 (ite (< lo0 hi0) (+ lo0 1) lo0)) (= hi1 hi0))))",
                                               {64});
  const verify::Accesses idle =
      footprint_of(model, table_of(model, synthesized(model)), {number(model, 3), number(model, 3)}, {1, {}});
  CHECK_FALSE(idle.empty());
  for (const verify::Access& access : idle) CHECK(access.mode == verify::Mode::rd);
}

TEST_CASE("a case that no sample reaches gets no stronger mode than it needs") {
  const verify::Model model = test::model_from(R"(
    (define-fun initial ((c Int)) Bool (= c 0))
    (define-fun note ((c0 Int) (v Int) (c1 Int)) Bool (= c1 (ite (> v 5000) (+ c0 1) c0)))
    (define-fun count ((c0 Int) (c1 Int) (r Int)) Bool (and (= c1 c0) (= r c0))))",
                                               {4});
  const verify::Table table = table_of(model, synthesized(model, R"({"keys": 100})"));
  const verify::Accesses rare = footprint_of(model, table, {number(model, 0)}, {0, {number(model, 6000)}});
  CHECK_FALSE(rare.empty());
  CHECK_FALSE(conflict(rare, rare));
}

TEST_CASE("guards keep to the listed observers") {
  const std::string counter = test::read_file(test::project_file("models/counter.smt2"));
  const auto asks_state = [](const verify::Model& model) {
    return std::ranges::any_of(synthesized(model).table.rows,
                               [&](const Row& row) { return mentions(row.guard, model.state); });
  };
  const verify::Model blind = test::model_from("(set-info :proust-observers \"\")" + counter);
  CHECK_FALSE(asks_state(blind));
  const verify::Model sighted = test::model_from(counter);
  CHECK(asks_state(sighted));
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
