#include <fmt/format.h>

#include "tests/support/catch.hpp"
#include "tests/synth/synthesized.hpp"

// Methods that touch many keys.
namespace proust::synth {
namespace {

verify::Model own_model(const std::string& name, std::int64_t locations) {
  return test::model_named(test::project_file("tests/synth/models/" + name + ".smt2"), {locations});
}

verify::Accesses footprint_at_start(const verify::Model& model, const verify::Table& table,
                                    const std::string& method, const std::vector<std::int64_t>& args) {
  verify::Call call{model.find_method(method).value(), {}};
  for (const std::int64_t arg : args) call.args.emplace_back(model.store->int_sort(), arg);
  return footprint_of(model, table, smt::evaluate(model.state, {}), call);
}

}  // namespace

TEST_CASE("a method with many keys gets a stripe for each") {
  constexpr int keys = 7;
  std::string stores = "a0";
  for (int k = 0; k < keys; ++k) stores = fmt::format("(store {} (+ d {}) v)", stores, k);
  const verify::Model model = test::model_from(fmt::format(R"(
    (define-sort A () (Array Int Int))
    (define-fun set ((a0 A) (d Int) (v Int) (a1 A)) Bool (= a1 {}))
    (define-fun get ((a0 A) (d Int) (a1 A) (r Int)) Bool (and (= a1 a0) (= r (select a0 d)))))",
                                                           stores),
                                               {256});
  const verify::Table table = table_of(model, synthesized(model));
  const verify::Accesses set = footprint_at_start(model, table, "set", {10, 1});
  for (std::int64_t key = 0; key < 30; ++key)
    CHECK(conflict(set, footprint_at_start(model, table, "get", {key})) == (key >= 10 && key < 10 + keys));
}

TEST_CASE("a range of keys gets just its stripes, also across their end, and reads stay shared") {
  const verify::Model model = own_model("pages", 1024);
  const verify::Table table = table_of(model, synthesized(model, R"({"calls": 100})"));
  for (const std::int64_t from : {100, 1020, -3}) {
    const verify::Accesses fill = footprint_at_start(model, table, "fill", {from, from + 7, 1});
    const verify::Accesses blank = footprint_at_start(model, table, "blank", {from, from + 7});
    for (std::int64_t key = from - 9; key < from + 16; ++key) {
      CAPTURE(from, key);
      const verify::Accesses read = footprint_at_start(model, table, "read", {key});
      CHECK(conflict(fill, read) == (key >= from && key < from + 7));
      CHECK_FALSE(conflict(blank, read));
      CHECK(conflict(fill, footprint_at_start(model, table, "blank", {key, key + 2})) ==
            (key + 2 > from && key < from + 7));
    }
    CHECK_FALSE(conflict(blank, blank));
  }
}

TEST_CASE("a range within a row gets stripes by row and key, where the rows are few") {
  const verify::Model model = own_model("rows", 256);
  const Synthesis synthesis = synthesized(model, R"({"calls": 100})");
  // Stripes by row alone would have 3 in 16 pairs conflict.
  CHECK(synthesis.conflicts.value().overall.false_conflicts.at(0) < 0.02);
  const verify::Table table = table_of(model, synthesis);
  const verify::Accesses take = footprint_at_start(model, table, "take", {2, 40, 3});
  CHECK(conflict(take, footprint_at_start(model, table, "taken", {2, 42})));
  CHECK_FALSE(conflict(take, footprint_at_start(model, table, "taken", {2, 90})));
}

}  // namespace proust::synth
