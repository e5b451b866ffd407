
#include "tests/servois/specifications.hpp"
#include "tests/support/catch.hpp"
#include "tests/verifier/solvers.hpp"
#include "verifier/base/error.hpp"
#include "verifier/check/checked_model.hpp"
#include "verifier/model/executor.hpp"

namespace proust::test {
namespace {

// The state and then the results after a call whose inputs are all Int.
std::vector<std::string> outcome_of(const verify::Model& model, const std::vector<std::int64_t>& state,
                                    const std::vector<std::int64_t>& args) {
  const auto values = [&model](const std::vector<std::int64_t>& numbers) {
    smt::Values made;
    for (const std::int64_t number : numbers) made.emplace_back(model.store->int_sort(), number);
    return made;
  };
  smt::Decider decider({smt::Backend::Z3});
  const auto outcome =
      verify::Executor(model, {}, decider, Deadline::never()).run(values(state), {0, values(args)});
  std::vector<std::string> texts;
  if (!outcome) return texts;
  for (const smt::Values* part : {&outcome->state, &outcome->results}) {
    for (const smt::Value& value : *part) texts.push_back(to_string(value));
  }
  return texts;
}

void check_yaml_model(const std::string& text, smt::Backend backend = smt::Backend::Z3) {
  smt::Pool pool({backend}, 1);
  const verify::ModelStatus status =
      check_model(model_from_yaml(text), pool, Deadline::never()).status_as_written();
  CHECK(status.undecided.empty());
}

}  // namespace

TEST_CASE("a call whose requires is false fails and leaves the state alone") {
  const verify::Model model = model_from_yaml(R"(
state: [{name: n, type: Int}]
states_equal: {definition: (= n n_new)}
methods:
  - {name: take, args: [{name: y, type: Int}], return: [{name: left, type: Int}],
     requires: (>= n $1), ensures: (and (= n_new (- n y)) (= left n_new))}
)");
  CHECK(outcome_of(model, {5}, {2}) == std::vector<std::string>{"3", "3", "false"});
  CHECK(outcome_of(model, {5}, {6}) == std::vector<std::string>{"5", "0", "true"});
  CHECK(model.warnings.empty());
}

TEST_CASE("the names that a model needs do not capture a specification's own") {
  const verify::Model model = model_from_yaml(R"(
preamble: |
  (define-fun x0 ((x1 Int)) Int (* 10 x1))
  (define-fun invariant () Int 100)
  (define-fun step () Int 1000)
  (declare-const M Int)
functions: [{name: unused, args: [Int], ret: Bool}]
state: [{name: x, type: Int}, {name: x1, type: Int}]
states_equal: (and (= x_1 x_2) (= x1_1 x1_2))
methods:
  - name: step
    args: [{name: x10, type: Int}]
    return: [{name: failed, type: Int}]
    requires: (> x 0)
    ensures: |
      (let ((x_1 (x0 x)) (x11 7))
        (and (= x_new (+ x_1 x1)) (= x1_new (+ x10 x11)) (= failed (+ invariant step))))
)");
  CHECK(outcome_of(model, {2, 3}, {4}) == std::vector<std::string>{"23", "11", "1100", "false"});
  CHECK(model.invariant.is_true());
  CHECK(model.script.find("M") == nullptr);
  CHECK(model.script.find("unused") != nullptr);
}

TEST_CASE("ensures may call states_equal, as the first Servois allows") {
  const verify::Model model = model_from_yaml(R"(
state: [{name: n, type: Int}]
methods: [{name: idle, requires: True, ensures: (states_equal n err n_new err_new)}]
)");
  CHECK(outcome_of(model, {4}, {}) == std::vector<std::string>{"4"});
  CHECK_THAT(model.warnings.at(0), ContainsSubstring("'states_equal' is missing"));
}

TEST_CASE("both spellings of sets work on both solvers") {
  const smt::Backend backend = GENERATE(from_range(test::installed_solvers()));
  check_yaml_model(turnstile_with("(insert $1 inside)", "(union (singleton b) (setminus inside inside))"),
                   backend);
}

TEST_CASE("a precondition counts whether or not it stands under 'definition'") {
  const verify::Model model = model_from_yaml(turnstile_with("\n  definition: (>= free 0)", " (>= free 0)"));
  CHECK(to_string(model.invariant) == "(>= free 0)");
}

TEST_CASE("a mistake is told with its place in the YAML file, its method and its cause") {
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
      {"(+ free 1)", "(+ fre 1)",
       "test.yml:31:27: error: in method 'leave': unknown name 'fre'; did you mean 'free'?"},
      {"(+ free 1)", "(+ free b)", "test.yml:31:24: error: in method 'leave': argument 2 of '+' must be Int"},
      {"(+ free 1)))", "(+ free 1))", "test.yml:30:7: error: in method 'leave': this '(' is never closed"},
      {"(> free 0)", "(> free_new 0)", "test.yml:19:23: error: in method 'enter': unknown name 'free_new'"},
      {"(insert $1", "(insert $2", "in method 'enter': unknown name '$2'"},
      {"requires: (set.member b inside)", "requires: free",
       "in method 'leave': expected a term of sort Bool"},
      {"requires: (set.member b inside)", "requires: (= #b1 #b1)", "put quotes around"},
      {"requires: true", "requires: true false", "in method 'seen': 'requires' must be one expression"},
      {"requires: true", "requires:", "test.yml:37:5: error: in method 'seen': 'requires' is empty"},
      {"    requires: true\n", "",
       "test.yml:32:5: error: in method 'seen': the method is missing the key 'requires'"},
      {"requires: true", "requires: true\n    requires: false",
       "in method 'seen': 'requires' is given twice"},
      {"precondition:", "precondtion:", "unknown key 'precondtion'; did you mean 'precondition'?"},
      {"name: leave", "name: enter", "test.yml:24:11: error: the name 'enter' is used twice"},
      {"name: leave", "name: invariant", "a method cannot be called 'invariant'"},
      {"type: Int", "type: Integer", "test.yml:9:11: error: unknown sort 'Integer'"},
      {"    type: Int\n", "", "an entry of 'state' is missing the key 'type'"},
      {"return: []", "return: none", "in method 'enter': 'return' must be a list"},
      {"return: []", "return: [", "this is not valid YAML"},
      {"  - name: inside", "\t- name: inside", "indent with spaces, not tabs"},
      {"name: turnstile", "name:\u00a0turnstile", "no-break space at test.yml:2:6"},
      {"predicates:", "---\npredicates:", "a second YAML document"},
      {"(= free_new (+ free 1))", "true", "method 'leave' is not deterministic: 'free_new' is unconstrained"},
      {"(= free_new (+ free 1))", "true", "never mentions: free_new"},
      {"(> free 0)", "true", "test.yml:15:11: error: method 'enter' breaks the precondition"},
      {"(= free_1 free_2)", "true", "tells apart two states that 'states_equal' equates"},
  }));
  CAPTURE(from, to);
  CHECK_THROWS_WITH(check_yaml_model(turnstile_with(from, to)), ContainsSubstring(message));
}

TEST_CASE("a file that is no specification is refused") {
  const std::string text = GENERATE("", "class Ballot {}", "(set-logic ALL)", ",", "- a\n- b", "a: b: c");
  CHECK_THROWS_WITH(model_from_yaml(text), ContainsSubstring("test.yml:1:") && ContainsSubstring("YAML"));
  CHECK_THROWS_WITH(model_from_yaml("name: x"), ContainsSubstring("missing the key 'state'"));
}

TEST_CASE("what is skipped gets a warning, and the model is the same without it") {
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
      {"(* 2 free)", "(* 2 fee)",
       "test.yml:22:36: warning: in method 'enter': skipping a hint: unknown name 'fee'"},
      {"(* 2 free)", "$1", "skipping a hint: expected a term of sort Int, not Badge"},
      {"(* 2 free)", "(* 2 free", "skipping a hint: this '(' is never closed"},
      {"Badge: [$1]", "Badge: $1", "skipping a hint: 'Badge' must be a list"},
      {"name: member", "name: membr", "skipping a hint: unknown name 'membr'"},
      {"name: turnstile", "author: nobody", "ignoring the unknown key 'author'"},
  }));
  const verify::Model plain = model_from_yaml(read_file(spec_path("turnstile")));
  const verify::Model model = model_from_yaml(turnstile_with(from, to));
  CHECK(plain.warnings.empty());
  REQUIRE(model.warnings.size() == 1);
  CHECK_THAT(model.warnings.front(), ContainsSubstring(message));
  CHECK(to_string(model.methods.front().relation) == to_string(plain.methods.front().relation));
}

TEST_CASE("a specification reads the same however it was saved") {
  const std::string plain = read_file(spec_path("turnstile"));
  std::string windows = "\xef\xbb\xbf";
  std::string wide = "\xff\xfe";
  for (const char c : plain) {
    windows += c == '\n' ? "\r\n" : std::string(1, c);
    wide += {c, '\0'};
  }
  const std::string expected = model_from_yaml(plain).source->text();
  for (const std::string& text : {windows, wide, "---\n" + plain + "...\n"})
    CHECK(model_from_yaml(text).source->text() == expected);
  CHECK(verify::read_document({"<stdin>", plain}).source->text() == expected);
}

}  // namespace proust::test
