#include "verifier/smt/parse/unsupported.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "verifier/smt/parse/builtins.hpp"

namespace proust::smt {
namespace {

// Names are separated by spaces, and one that ends in '*' is a prefix.
struct Feature {
  std::string_view what;
  std::string_view instead;
  std::string_view sorts{};
  std::string_view functions{};
  std::string_view indexed{};
  std::string_view commands{};
};

constexpr auto features = std::to_array<Feature>({
    {"roots and transcendental functions", "declare a function and assert its laws", "",
     "sqrt exp sin cos tan real.pi"},
    {"floating-point numbers", "use Int, a bit-vector, or Real if rounding does not matter",
     "Float* RoundingMode", "fp fp.* RNE RNA RTP RTN RTZ", "to_fp* fp.* NaN +oo -oo +zero -zero"},
    {"these functions on sequences", "state the elements with seq.nth and forall", "", "seq.*"},
    {"regular expressions", "use str.prefixof, str.suffixof or str.contains", "RegLan RegEx",
     "re.* str.in_re str.in.re str.to_re str.to.re str.replace_re*", "re.*"},
    {"single characters", "use a String such as \"\\u{41}\"", "Char Unicode", "char.*", "char Char"},
    {"these string functions", "state what they do with the others", "",
     "str.replace_all str.rev str.update str.to_lower str.to_upper"},
    {"bags", "use an array of counts", "Bag", "bag bag.*"},
    {"tuples and relations", "declare a datatype", "Tuple UnitTuple Relation Table", "tuple mkTuple rel.*",
     "tuple.* tupSel"},
    {"finite fields", "use Int and mod", "FiniteField", "ff.*"},
    {"functions as values", "use an array, and state its elements with forall", "->",
     "lambda set.map set.filter set.fold set.comprehension", "map as-array"},
    {"an array's default and its witnesses", "use select", "", "default array-ext eqrange"},
    {"arbitrary members and the universe of a set", "state the members with forall or exists", "",
     "set.choose choose set.universe univset set.is_singleton"},
    {"special relations", "declare a function and assert its laws", "", "",
     "partial-order linear-order tree-order piecewise-linear-order transitive-closure"},
    {"Z3's one-sided signed overflow tests", "use bvsmulo", "", "bvsmul_noovfl bvsmul_noudfl"},
    {"recursive functions", "keep the result in a component of the state", "", "", "",
     "define-fun-rec define-funs-rec"},
    {"infinite datatypes", "use declare-datatypes", "", "", "", "declare-codatatype*"},
    {"polymorphic functions", "write one function for each sort", "", "", "",
     "declare-sort-parameter declare-type-var"},
    {"optimization goals", "remove them", "", "", "", "minimize maximize assert-soft get-objectives"},
    {"Horn rules and synthesis problems", "define each method with define-fun", "", "", "",
     "declare-rel declare-var rule query synth-fun constraint check-synth"},
    {"tactics", "use check-sat", "", "", "", "apply declare-tactic"},
    {"resets", "use push and pop, or a file for each part", "", "", "", "reset reset-assertions"},
    {"included files", "join the files with cat", "", "", "", "include"},
});

std::string refusal(std::string_view name, std::string_view Feature::* kind) {
  for (const Feature& feature : features) {
    for (std::string_view rest = feature.*kind; !rest.empty();) {
      const std::string_view pattern = rest.substr(0, rest.find(' '));
      rest.remove_prefix(std::min(pattern.size() + 1, rest.size()));
      if (pattern.ends_with('*') ? name.starts_with(pattern.substr(0, pattern.size() - 1)) : name == pattern)
        return fmt::format("'{}': {} are not supported; {}", name, feature.what, feature.instead);
    }
  }
  return {};
}

}  // namespace

std::string unsupported_sort(std::string_view name) { return refusal(name, &Feature::sorts); }

std::string unsupported_function(std::string_view name, bool indexed) {
  std::string why = refusal(name, indexed ? &Feature::indexed : &Feature::functions);
  if (!why.empty() && std::ranges::count(builtin_names(), name) > 0) why.clear();
  return why;
}

std::string unsupported_command(std::string_view name) { return refusal(name, &Feature::commands); }

}  // namespace proust::smt
