#include <fmt/format.h>

#include <random>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "verifier/base/error.hpp"
#include "verifier/fuzz/reader_fuzz.hpp"
#include "verifier/model/bundled.hpp"
#include "verifier/smt/solver/decider.hpp"

namespace proust::verify {
namespace {

constexpr std::string_view tiny_model = "(define-fun incr ((c0 Int) (c1 Int)) Bool (= c1 (+ c0 1)))\n";

std::string refusal_of(const std::string& text) {
  try {
    test::model_from(text);
    return "accepted";
  } catch (const InputError& error) {
    return error.what();
  }
}

std::string relation_of(const std::string& text) {
  return to_string(test::model_from(text).methods.back().relation);
}

std::string widened(std::string_view text, std::size_t width, bool big_endian) {
  std::string bytes;
  for (const char c : text)
    bytes += big_endian ? std::string(width - 1, '\0') + c : c + std::string(width - 1, '\0');
  return bytes;
}

std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

// Definitions f1 to f`count`, where `body` has {0} for the one before.
std::string tower(const std::string& base, const std::string& body, int count) {
  std::string text = fmt::format("(declare-fun p (Int Int) Bool)(define-fun f0 ((x Int)) {})\n", base);
  for (int i = 1; i <= count; ++i) {
    text += fmt::format("(define-fun f{} ((x Int)) {})\n", i,
                        fmt::format(fmt::runtime(body), fmt::format("f{}", i - 1)));
  }
  return text;
}

}  // namespace

TEST_CASE("an error shows the place, the line and a caret") {
  CHECK(refusal_of("; first\n(define-fun incr ((c0 Int) (c1 Int)) Bool (= c1 (+ co 1)))") ==
        "test.smt2:2:52: error: unknown name 'co'; did you mean 'c0'?\n"
        "  (define-fun incr ((c0 Int) (c1 Int)) Bool (= c1 (+ co 1)))\n" +
            std::string(53, ' ') + "^");
}

TEST_CASE("each kind of bad input names its cause and its place") {
  const std::vector<std::array<std::string, 3>> faults{
      {"(assert (+ 1 true))", "2:9", "argument 2 of '+' must be Int, not Bool"},
      {"(assert (and true", "2:1", "never closed"},
      {")", "2:1", "closes nothing"},
      {"(asert true)", "2:2", "did you mean 'assert'?"},
      {"(declare-const x Float32)", "2:18", "not supported"},
      {"(declare-const x Imt)", "2:18", "did you mean 'Int'?"},
      {"(declare-const incr Int)", "2:16", "declared already"},
      {"(define-fun-rec f ((x Int)) Int (f x))", "2:2", "recursive functions"},
      {"(declare-datatype T ((t (next T))))", "2:19", "no finite value"},
      {"(pop 1)", "2:1", "more levels than were pushed"},
      {"(set-info :proust-method \"incr\")", "2:11", "did you mean ':proust-methods'?"},
      {"(set-info :proust-methods \"inc\")", "2:27", "did you mean 'incr'?"},
      {"(set-info :proust-locations \"0\")", "2:29", "must be from 1"},
      {"(set-info :proust-weights \"incr=x\")", "2:27", "method=weight"},
      {"(define-fun inrc.wr ((i Int)) Bool true)", "2:13", "no method 'inrc'; did you mean 'incr'?"},
      {"(define-fun incr.wr ((i Int) (d Int)) Bool true)", "2:30", "must be one of: c"},
      {"(define-fun incr.wr ((i Bool)) Bool i)", "2:13", "the location, an Int"},
      {"(define-fun icr.undo ((c0 Int) (c1 Int)) Bool true)", "2:13", "did you mean 'incr'?"},
      {"(define-fun incr.undo ((c0 Int) (k Int) (c1 Int)) Bool true)", "2:33", "no arguments or results"},
      {"(define-fun get ((c0 Int) (r Int)) Bool (= r c0))", "2:13", "expected the parameter 'c1'"},
      {std::string("(assert\0)", 9), "2:8", "not a text file"},
  };
  for (const auto& [line, place, cause] : faults) {
    CHECK_THAT(refusal_of(std::string(tiny_model) + line),
               ContainsSubstring("test.smt2:" + place + ": error") && ContainsSubstring(cause));
  }
}

TEST_CASE("a file reads the same however it was saved or spelled") {
  const std::string clean(tiny_model);
  const std::vector<std::string> variants{
      "\xef\xbb\xbf" + clean,
      "\xff\xfe" + widened(clean, 2, false),
      "\xfe\xff" + widened(clean, 2, true),
      widened(clean, 2, false),
      widened(clean, 4, true),
      "; comment\r\n" + clean + "\r\n",
      "; comment\r" + clean,
      "; caf\xe9\n" + clean,
      "(set-logic ALL)(set-option :produce-models true)(set-info :source |a\nb|)" + clean +
          "(check-sat)(exit) (((",
      "(define-fun |incr| ((|c0| Int) (c1 |Int|)) Bool (= |c1| (+ c0 1)))",
      "(define-sort N () Int)(define-const one N 1)(define-fun incr ((c0 N) (c1 N)) Bool (= c1 (+ c0 one)))",
      "(define-fun incr ((c0 Int) (c1 Int)) Bool (let ((c0 (+ c0 1)) (x c1)) (! (= x c0) :named step)))",
  };
  for (const std::string& variant : variants) CHECK(relation_of(variant) == "(= c (+ c 1))");
}

TEST_CASE("input past a limit is refused, and input just within it is read") {
  const auto nested = [](std::size_t depth) {
    return "(define-fun m ((c0 Int) (c1 Int)) Bool (= c1 " + repeated("(abs ", depth) + "c0" +
           repeated(")", depth + 2);
  };
  CHECK(fuzz::exercise_reader(nested(1990)));
  CHECK_THAT(refusal_of(nested(100'000)), ContainsSubstring("nested deeper than the limit"));
  CHECK_THAT(refusal_of(std::string(smt::Source::max_bytes + 1, ' ')),
             ContainsSubstring("larger than the limit"));
  CHECK_THAT(refusal_of(tower("Int (abs x)", "Int ({0} ({0} x))", 40)),
             ContainsSubstring("deeper than the limit"));
  CHECK_THAT(refusal_of(tower("Int x", "Int (+ ({0} (* 2 x)) ({0} (* 3 x)))", 40)),
             ContainsSubstring("distinct terms"));
  CHECK_THAT(refusal_of("(declare-const x (_ BitVec 100000))"), ContainsSubstring("1 to 65536 bits"));
}

TEST_CASE("the limits that the manual states are the real ones") {
  const auto numbered = [](const char* pattern, std::size_t count) {
    std::string text;
    for (std::size_t i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i);
    return text;
  };
  const auto is_read = [](const std::string& text) {
    return !read_document({"test.smt2", text}).source->text().empty();
  };
  const auto all_distinct = [&](std::size_t count) {
    return numbered("(declare-const x{} Int)", count) + "(assert (distinct" + numbered(" x{}", count) + "))";
  };
  CHECK(is_read(all_distinct(1000)));
  CHECK_THAT(refusal_of(all_distinct(1001)), ContainsSubstring("at most 1000"));
  CHECK(is_read(numbered("(declare-sort S{} 0)", 2000)));
  CHECK_THAT(refusal_of(numbered("(declare-sort S{} 0)", 2001)),
             ContainsSubstring("at most 2000 declared sorts"));
  CHECK(is_read("(push 2000)"));
  CHECK_THAT(refusal_of("(push 2001)"), ContainsSubstring("at most 2000 levels"));
  const auto sum = [](std::size_t count) {
    return "(declare-const x Int)(define-const s Int (+" + repeated(" x", count) + "))";
  };
  CHECK(is_read(sum(3990)));
  CHECK_THAT(refusal_of(sum(100'000)), ContainsSubstring("deeper than the limit of 4000"));
  CHECK_THAT(refusal_of(sum(2'000'000)), ContainsSubstring("2000000 words and lists"));
}

TEST_CASE("a datatype that is a key of its own array is refused where it is declared") {
  const std::string declaration =
      GENERATE("(declare-datatype V ((leaf) (group (members (Array V Bool)))))",
               "(declare-datatypes ((V 0) (W 0)) (((leaf) (v (w W))) ((pair (by (Array (Seq V) Int))))))",
               "(declare-datatype V (par (T) ((leaf (t T)) (group (members (Set (Array (V T) Int)))))))");
  CHECK_THAT(refusal_of(declaration),
             ContainsSubstring("test.smt2:1:") && ContainsSubstring("'V' cannot exist"));
}

TEST_CASE("shared subterms stay shared on the way to a solver") {
  const std::string body =
      GENERATE("Bool (= (ite ({0} x) 1 x) (ite ({0} x) x 2))",
               "Bool (and (forall ((y Int)) (or (p x y) ({0} x))) (exists ((z Int)) (and (p z x) ({0} x))))");
  const Document document =
      read_document({"test.smt2", tower("Bool (p x x)", body, 100) + "(assert (f100 7))"});
  CHECK(smt::standalone_query(document.script.assertions.front().formula).size() < 50'000);
}

TEST_CASE("seeded mutations of the bundled models are read or refused, and nothing else") {
  std::mt19937 random(1);
  std::array<std::size_t, 2> outcomes{};
  for (std::size_t round = 0; round < 1500; ++round) {
    std::string text(bundled_models()[random() % bundled_models().size()].text);
    // From one space to the next is about a token.
    const auto token = [&] {
      const std::size_t begin = std::min(text.find(' ', random() % text.size()), text.size() - 1);
      return std::pair(begin, text.find_first_of(" )", begin + 1) - begin);
    };
    const auto [from, length] = token();
    const auto [to, replaced] = token();
    if (round % 4 == 0) {
      text[to] = static_cast<char>(random());
    } else {
      text.replace(to, round % 4 == 1 ? 0 : replaced, text.substr(from, length));
    }
    ++outcomes.at(fuzz::exercise_reader(text) ? 1 : 0);
  }
  CHECK(std::ranges::min(outcomes) > 100);
}

}  // namespace proust::verify
