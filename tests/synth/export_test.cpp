#include <fmt/format.h>

#include <random>

#include "synth/emit/cpp/cpp.hpp"
#include "synth/emit/smt2/smt2.hpp"
#include "synth/translate/cpp_expression.hpp"
#include "tests/support/catch.hpp"
#include "tests/synth/synthesized.hpp"
#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

using smt::SortKind;

constexpr std::string_view driver_prelude = R"(
#include <cstdio>
#include <string>
template <class Table, int method, class State, class... Args>
void show(const State& state, Args... args) {
  std::string modes(3 * Table::locations, '.');
  Table::template footprint<static_cast<typename Table::Method>(method)>(
      state, [&](auto mode, std::size_t at) { modes.at(static_cast<std::size_t>(mode) * Table::locations + at) = 'x'; }, args...);
  std::puts(modes.c_str());
}
)";

// Builds a C++ program that prints footprints, and asks the solver what they should be.
class Comparison {
 public:
  void add(const verify::Model& model, const Synthesis& synthesis, const std::string& name) {
    scratch_.write(name + ".hpp", to_cpp(skip_checks(model), synthesis.table, name));
    includes_ += fmt::format("#include \"{}.hpp\"\n", name);
    declare_state(model, name);
    // The solver gets the table that went through text, as a user's would.
    const verify::Model reread = synthesis.standing == Standing::hand_written
                                     ? model
                                     : test::model_from(to_smt2(skip_checks(model), synthesis.table));
    smt::Solver solver(smt::Backend::Z3);
    for (std::size_t trial = 0; trial < 30 * model.methods.size(); ++trial)
      add_call(reread, name, trial % model.methods.size(), solver);
  }

  void check() const {
    scratch_.write("main.cpp", fmt::format("{}{}{}int main() {{\n{}}}\n", includes_, driver_prelude, states_,
                                           join(calls_, "")));
    const test::Run run = scratch_.run(
        PROUST_CXX
        " -std=c++20 -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror -ftrapv main.cpp && ./a.out");
    CAPTURE(run.err);
    REQUIRE(run.status == 0);
    const std::vector<std::string> lines = words(run.out);
    REQUIRE(lines.size() == expected_.size());
    for (std::size_t i = 0; i < lines.size(); ++i) {
      CAPTURE(calls_[i]);
      CHECK(lines[i] == expected_[i]);
    }
  }

 private:
  struct Input {
    Term term;
    std::string cpp;
  };

  // An array holds one value at even keys and another at odd ones.
  void declare_state(const verify::Model& model, const std::string& name) {
    const StateMembers members(model);
    std::string parameters;
    std::string body;
    for (std::size_t c = 0; c < model.state.size(); ++c) {
      parameters += fmt::format("{0}class A{1}, class B{1}", c == 0 ? "" : ", ", c);
      body += fmt::format("  A{0} a{0}; B{0} b{0};\n", c);
      body += model.state[c].is(SortKind::Array)
                  ? fmt::format("  auto {1}(auto key) const {{ return key % 2 == 0 ? a{0} : b{0}; }}\n", c,
                                members.observer(c))
                  : fmt::format("  auto {1}() const {{ return a{0}; }}\n", c, members.observer(c));
    }
    states_ += fmt::format("template <{}> struct {}_state {{\n{}}};\n", parameters, name, body);
  }

  Input random_input(smt::Sort sort, bool is_signed) {
    smt::TermStore& store = *sort->store;
    if (sort->kind == SortKind::Bool)
      return random_() % 2 == 0 ? Input{store.boolean(true), "true"} : Input{store.boolean(false), "false"};
    constexpr std::uint64_t top = std::uint64_t{1} << 63U;
    const std::array<std::uint64_t, 10> choices{0,
                                                top,
                                                top - 1,
                                                ~std::uint64_t{0},
                                                random_(),
                                                random_() % 14,
                                                random_() % 14,
                                                0 - random_() % 70,
                                                random_() % 1100,
                                                top + random_() % 3};
    const std::uint64_t bits = choices.at(random_() % choices.size());
    if (sort->kind == SortKind::BitVec)
      return {store.bitvec(Integer::from_size(bits), sort->width), fmt::format("std::uint64_t{{{}U}}", bits)};
    return {store.integer(is_signed ? Integer(static_cast<std::int64_t>(bits)) : Integer::from_size(bits)),
            fmt::format("static_cast<std::{}int64_t>({}U)", is_signed ? "" : "u", bits)};
  }

  void add_call(const verify::Model& model, const std::string& name, std::size_t method,
                smt::Solver& solver) {
    smt::TermStore& store = *model.store;
    smt::Substitution inputs;
    std::vector<std::string> args;
    for (const Term arg : model.methods[method].args) {
      const Input input = random_input(arg->sort, random_() % 4 != 0);
      inputs.bind(arg, input.term);
      args.push_back(", " + input.cpp);
    }
    std::vector<std::string> fields;
    for (const Term component : model.state) {
      const bool is_array = component.is(SortKind::Array);
      const Input even = random_input(is_array ? component->sort->element : component->sort, true);
      const Input odd = random_input(even.term->sort, true);
      Term value = is_array ? const_array(component->sort, even.term) : even.term;
      for (const Term key : is_array ? inputs(model.methods[method].args) : Terms()) {
        value = store_at(value, key, key->number % 2 == 0 ? even.term : odd.term);
      }
      inputs.bind(component, value);
      fields.insert(fields.end(), {even.cpp, odd.cpp});
    }
    calls_.push_back(fmt::format("  show<proust::tables::{0}, {1}>({0}_state{{{2}}}{3});\n", name, method,
                                 join(fields, ", "), join(args, "")));

    // Inputs are pinned by equations, so that the solver does the arithmetic and not our own constant
    // folding.
    const Terms variables = smt::concat(model.state, model.methods[method].args);
    Terms probes;
    for (const verify::Mode mode : verify::all_modes) {
      for (std::int64_t i = 0; i < model.table.locations; ++i) {
        probes.push_back(
            smt::Substitution({model.location}, {store.integer(i)})(model.table.methods[method][mode]));
      }
    }
    solver.start(all_equal(store, variables, inputs(variables)), probes);
    REQUIRE(solver.check(Deadline::never()) == smt::Status::Sat);
    expected_.push_back(join(solver.values(probes, Deadline::never()), "",
                             [](const smt::Value& holds) { return holds.truth() ? "x" : "."; }));
  }

  test::Scratch scratch_;
  std::mt19937_64 random_{7};
  std::string includes_;
  std::string states_;
  std::vector<std::string> calls_;
  std::vector<std::string> expected_;
};

verify::Model own_model(const std::string& name) {
  return test::model_named(test::project_file("tests/synth/models/" + name + ".smt2"));
}

Synthesis adopted(const verify::Model& model) {
  return adopt_table(test::checked(model), {.workload = default_workload(model)});
}

}  // namespace

TEST_CASE("compiled tables agree with the solver, also on negative keys and at the limits of 64 bits") {
  Comparison comparison;
  const auto add_synthesized = [&](const verify::Model& model, const std::string& name) {
    comparison.add(model, synthesized(model), name);
  };
  const auto add_adopted = [&](const verify::Model& model, const std::string& name) {
    comparison.add(model, adopted(model), name);
  };
  add_synthesized(known_case("map-striped", 8), "striped");
  add_synthesized(test::model_named("bank", {7}), "bank");
  add_synthesized(test::model_from(R"(
    (define-fun raise ((on0 (Array Int Bool)) (k Int) (on1 (Array Int Bool))) Bool (= on1 (store on0 k true)))
    (define-fun any-below ((on0 (Array Int Bool)) (k Int) (on1 (Array Int Bool)) (r (Array Int Bool))) Bool
      (and (= on1 on0) (forall ((x Int)) (= (select r x) (and (< x k) (select on0 x)))))))",
                                   {6}),
                  "buckets");
  add_synthesized(own_model("hostile-names"), "hostile");
  add_adopted(own_model("arithmetic"), "arithmetic");
  add_adopted(known_case("pqueue-two-locations", 2), "queue");
  comparison.check();
}

TEST_CASE("a table that C++ cannot compute exactly is refused") {
  const auto [location, cause] = GENERATE(table<std::string, std::string>({
      {"(mod (* x x) 4)", "could outgrow 128 bits"},
      {"(mod 4 x)", "needs a constant divisor"},
      {"(select a (+ x 1))", "is not an argument or an observer"},
  }));
  const verify::Model model = test::model_from(
      "(define-fun m ((a0 (Array Int Int)) (x Int) (a1 (Array Int Int))) Bool (= a1 a0))\n"
      "(define-fun m.rd ((i Int) (a (Array Int Int)) (x Int)) Bool (= i " +
          location + "))",
      {4});
  CHECK_THROWS_WITH(to_cpp(skip_checks(model), adopted(model).table, "t"),
                    ContainsSubstring(cause) && ContainsSubstring("test.smt2:1:13"));
}

TEST_CASE("names become valid and distinct identifiers") {
  Identifiers identifiers;
  std::vector<std::string> claimed;
  for (const char* name :
       {"delete", "remove-min", "remove_min", "a b", "__x", "9", "", "EOF", "delete!", "x"})
    claimed.push_back(identifiers.claim(name));
  CHECK(join(claimed, " ") == "delete_ remove_min remove_min_2 a_b x x9 x_2 EOF_ delete_2 x_3");
  CHECK(cpp_string("\"\\\n?") == R"("\042\134\012\077")");
  CHECK(cpp_comment("a\n*/\\") == "a__/_");
}

TEST_CASE("the model's hash follows its methods, not its comments or its table") {
  const std::string counter = test::read_file(test::project_file("models/counter.smt2"));
  const std::string hash = model_hash(test::model_from(counter));
  CHECK(model_hash(test::model_from("; new\n" + counter + "(define-fun value.wr ((i Int)) Bool true)",
                                    {9})) == hash);
  std::string changed = counter;
  changed.replace(changed.find("(+ c0 1)"), 8, "(+ c0 2)");
  CHECK(model_hash(test::model_from(changed)) != hash);
}

}  // namespace proust::synth
