#include <fmt/format.h>

#include "synth/emit/object/object.hpp"
#include "synth/pipeline/synthesize.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/compiling.hpp"
#include "tests/verifier/checked.hpp"

namespace proust::test {
namespace {

// With one lock for a table, which needs no proof and no price.
std::string locked_object(const verify::Model& model, const std::string& name) {
  smt::Decider decider({smt::Backend::Z3});
  synth::Program program(skip_checks(model), decider, Deadline::never());
  return object_header(program, synth::exclusive_lock(model, verify::Guarantee::transactional).table, name);
}

std::string test_model(const std::string& name) {
  return project_file("tests/objects/models/" + name + ".smt2");
}

}  // namespace

TEST_CASE("a generated object can be saved, restored and cleared") {
  const Scratch scratch;
  for (const auto& [name, model] :
       std::map<std::string, std::string>{{"Bank", "bank"},
                                          {"Gauge", test_model("gauge")},
                                          {"LRU", test_model("limits")},
                                          {"Shelves", test_model("shelves")},
                                          {"Totals", test_model("totals")},
                                          {"Turnstile", test_model("turnstile")}}) {
    succeed(scratch, fmt::format("proust-synth {1} --keep-table --emit object --name {0} -o {0}.hpp", name,
                                 shell_word(model)));
  }
  compile(scratch, project_file("tests/objects/programs/states.cpp"));
  succeed(scratch, "./program");
}

TEST_CASE(
    "objects with whole arrays and sequences pass their generated test, and a faulty restore does not") {
  const Scratch scratch;
  std::vector<std::string> tests;
  const auto add = [&](const std::string& model, const std::string& name, const std::string& header) {
    scratch.write(name + ".hpp", header);
    tests.push_back(name + ".cpp");
    succeed(scratch, fmt::format("proust-synth {0} --emit test --object {1}.hpp --name {1} -o {1}.cpp",
                                 shell_word(test_model(model)), name));
  };
  for (const std::string model : {"sheets", "lists", "clubs"})
    add(model, model, locked_object(model_named(test_model(model)), model));
  add("turnstile", "forgetful",
      edited(locked_object(model_named(test_model("turnstile")), "forgetful"),
             {{R"(state_\.tickets = )", "$&0 * "}}));
  compile_together(scratch, tests);
  for (const char* const command : {"./program 0", "./program 1", "./program 2"}) {
    CHECK_THAT(succeed(scratch, command), ContainsSubstring("calls agree with the model") &&
                                              ContainsSubstring("through a save and a restore"));
  }
  CHECK_THAT(scratch.run("./program 3").out, ContainsSubstring("object: FAILED"));
}

TEST_CASE("the code of a method grows with its optional updates, and no faster") {
  const auto [sort, first, update] = GENERATE(table<std::string, std::string, std::string>({
      {"(Array Int Int)", "((as const S) 0)", "(store s k k)"},
      {"(Seq Int)", "(as seq.empty S)", "(seq.++ s (seq.unit k))"},
      {"(Seq Int)", "(as seq.empty S)", "(seq.++ (seq.unit k) s)"},
  }));
  const auto size_for = [own_sort = sort, own_first = first, own_update = update](int count) {
    std::string parameters;
    std::string next = "s0";
    for (int i = 0; i < count; ++i) {
      parameters += fmt::format("(k{}x Int) ", i);
      next = fmt::format("(perhaps {} k{}x)", next, i);
    }
    const std::string text = fmt::format(
        "(set-info :proust-methods \"batch\") (define-sort S () {}) (define-fun initial ((s S)) Bool (= s "
        "{}))"
        "(define-fun perhaps ((s S) (k Int)) S (ite (> k 0) {} s))"
        "(define-fun batch ((s0 S) {}(s1 S)) Bool (= s1 {}))",
        own_sort, own_first, own_update, parameters, next);
    return locked_object(model_from(text), "Batch").size();
  };
  CHECK(size_for(40) < 5 * size_for(10));
}

TEST_CASE("a wrong list of types is refused at its place") {
  const Scratch scratch;
  const auto [types, complaint] = GENERATE(table<std::string, std::string>({
      {"n", "pairs of a name and a type"},
      {"n int7", "'int7' is not one of"},
      {"m int8", "'m' is no component or field"},
  }));
  scratch.write("m.smt2", "(set-info :proust-types \"" + types +
                              "\")\n(define-fun initial ((n Int)) Bool (= n 0))"
                              "(define-fun step ((n0 Int) (n1 Int)) Bool (= n1 n0))");
  const Run run = scratch.run("proust-synth m.smt2 --emit object");
  CHECK(run.status == 2);
  CHECK_THAT(run.err, ContainsSubstring("m.smt2:1:") && ContainsSubstring(complaint));
}

}  // namespace proust::test
