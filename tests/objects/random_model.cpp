#include "tests/objects/random_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <random>
#include <vector>

#include "verifier/base/text.hpp"

namespace proust::test {
namespace {

// A grammar. In a form, `$x` is a term of the kind x, and `#` is a small number. The forms before the first
// empty one have no such terms, or only simpler ones.
const std::map<char, std::vector<std::string>> grammar{
    {'i',
     {"a",
      "b",
      "#",
      "(- #)",
      "n0",
      "",
      "(+ $i $i)",
      "(- $i $i)",
      "(* $i $i)",
      "(- $i)",
      "(abs $i)",
      "(div $i $i)",
      "(mod $i $i)",
      "(mod $i 3)",
      "(ite $b $i $i)",
      "(select $A $k)",
      "(select $A $k)",
      "(select (select $G $k) $k)",
      "(x $p)",
      "(it $o)",
      "(side $h)",
      "(bv2nat $v)",
      "(str.len $s)",
      "(str.indexof $s $s $i)",
      "(str.to_int $s)",
      "(str.to_code $s)",
      "(count $R)",
      "(select (marks $R) $h)",
      "(select $N $k)"}},
    {'k', {"(mod a 3)", "(mod b 3)", "1", "", "(mod $i 3)"}},
    {'b',
     {"(< a b)",
      "(= a b)",
      "on0",
      "",
      "(not $b)",
      "(and $b $b)",
      "(or $b $b)",
      "(= $b $b)",
      "(<= $i $i)",
      "(< $i $i)",
      "(= $i $i)",
      "(select $S $k)",
      "(select (union $S $S) $k)",
      "(select (intersection $S $S) $k)",
      "((_ is just) $o)",
      "((_ is square) $h)",
      "(= $o $o)",
      "(= $p $p)",
      "(= $h $h)",
      "(bvult $v $v)",
      "(bvule $v $v)",
      "(bvslt $v $v)",
      "(bvsle $v $v)",
      "(str.< $s $s)",
      "(str.<= $s $s)",
      "(str.contains $s $s)",
      "(str.prefixof $s $s)",
      "(str.suffixof $s $s)"}},
    {'v',
     {"((_ int2bv 8) a)",
      "((_ int2bv 8) (* 37 b))",
      "#x81",
      "bits0",
      "",
      "(bvnot $v)",
      "(bvneg $v)",
      "(bvand $v $v)",
      "(bvor $v $v)",
      "(bvxor $v $v)",
      "(bvadd $v $v)",
      "(bvsub $v $v)",
      "(bvmul $v $v)",
      "(bvudiv $v $v)",
      "(bvurem $v $v)",
      "(bvsdiv $v $v)",
      "(bvsrem $v $v)",
      "(bvsmod $v $v)",
      "(bvshl $v $v)",
      "(bvlshr $v $v)",
      "(bvashr $v $v)",
      "(concat ((_ extract 2 0) $v) ((_ extract 7 3) $v))",
      "((_ sign_extend 4) ((_ extract 5 2) $v))",
      "(ite $b $v $v)"}},
    {'s',
     {"(str.from_int a)", "(str.from_int (* b b b))", "\"\"", "\"1x\"", "name0", "", "(str.++ $s $s)",
      "(str.substr $s $i $i)", "(str.replace $s $s $s)", "(str.from_int $i)",
      "(str.from_code (+ 48 (mod $i 40)))", "(ite $b $s $s)", "(label $h)"}},
    {'o', {"nothing", "(just a)", "", "(just $n)", "(select $O $s)", "(ite $b $o $o)"}},
    {'p', {"at0", "(point b true)", "", "(point $n $b)", "(ite $b $p $p)"}},
    {'h', {"dot", "(square (mod a 2))", "shape0", "", "(square $k)", "(tag $t)", "(ite $b $h $h)"}},
    // Stored values stay small.
    {'n', {"a", "#", "", "(- (mod $i 19) 6)"}},
    {'t', {"(str.from_int b)", "", "(str.substr $s 0 4)"}},
    {'A', {"row0", "", "(store $A $k $n)", "(store $A $k $n)", "(ite $b $A $A)"}},
    {'N', {"next0", "", "(store $N $k $k)", "(ite $b $N $N)"}},
    {'S',
     {"seen0", "", "(store $S $k $b)", "(union $S (store none $k true))",
      "(setminus $S (store none $k true))", "(ite $b $S $S)"}},
    {'O', {"named0", "", "(store $O $t $o)", "(ite $b $O $O)"}},
    {'G', {"grid0", "", "(let ((g $G) (r $k)) (store g r (store (select g r) $k $n)))", "(ite $b $G $G)"}},
    {'R', {"book0", "", "(let ((r $R)) (make-book $n (store (marks r) $h $n)))", "(ite $b $R $R)"}},
};

struct Component {
  std::string name;
  std::string sort;
  char kind;
  std::string initially;
};

const std::array<Component, 12> components{{
    {"n", "Int", 'n', "(= n 2)"},
    {"on", "Bool", 'b', "on"},
    {"bits", "(_ BitVec 8)", 'v', "(= bits #x05)"},
    {"name", "String", 't', "(= name \"7\")"},
    {"at", "Point", 'p', "(= at (point 1 false))"},
    {"shape", "Shape", 'h', "(= shape (square 3))"},
    {"row", "(Array Int Int)", 'A', "(= row ((as const (Array Int Int)) 1))"},
    {"next", "(Array Int Int)", 'N', "(= next (store ((as const (Array Int Int)) 0) 1 2))"},
    {"seen", "(Array Int Bool)", 'S', "(= seen none)"},
    {"named", "(Array String Maybe)", 'O', "(= named ((as const (Array String Maybe)) nothing))"},
    {"grid", "Grid", 'G', "(= grid ((as const Grid) ((as const (Array Int Int)) 0)))"},
    {"book", "Book", 'R', "(= book (make-book 0 ((as const (Array Shape Int)) 0)))"},
}};

constexpr std::string_view declarations = R"((set-info :proust-methods "m0 m1 m2")
(set-info :proust-observers "n")
(declare-datatype Maybe ((nothing) (just (it Int))))
(declare-datatype Point ((point (x Int) (lit Bool))))
(declare-datatype Shape ((dot) (square (side Int)) (tag (label String))))
(declare-datatype Book ((make-book (count Int) (marks (Array Shape Int)))))
(define-sort Grid () (Array Int (Array Int Int)))
(define-fun none () (Array Int Bool) ((as const (Array Int Bool)) false))
)";

class ModelDrawer {
 public:
  explicit ModelDrawer(std::uint32_t seed) : random_(seed) {}

  std::string method(std::size_t index) {
    std::string body;
    for (const Component& component : components) {
      const std::string value = random_() % 2 == 0 ? component.name + "0" : term(component.kind, 3, true);
      body += fmt::format("\n  (= {}1 {})", component.name, value);
    }
    body += fmt::format("\n  (= number (mod (+ {} ", term('i', 3, true));
    body += fmt::format("(* 7 {}) ", term('i', 3, true));
    body += fmt::format("(* 31 (bv2nat {})) ", term('v', 3, true));
    body += fmt::format("(ite {} 500 0)) 1000003))", term('b', 3, true));
    return fmt::format(
        "(define-fun m{} ({} (a Int) (b Int) {} (number Int) (words String)) Bool (and{}\n  (= words {})))\n",
        index, parameters("0"), parameters("1"), body, term('s', 2, true));
  }

  static std::string parameters(const std::string& suffix) {
    return join(components, " ",
                [&](const Component& c) { return fmt::format("({}{} {})", c.name, suffix, c.sort); });
  }

 private:
  std::string term(char kind, int depth, bool compound = false) {
    const std::vector<std::string>& forms = grammar.at(kind);
    const auto simple = static_cast<std::size_t>(std::ranges::find(forms, "") - forms.begin());
    const bool deeper = compound || (depth > 0 && random_() % 4 != 0);
    const std::string& form =
        forms[deeper ? simple + 1 + random_() % (forms.size() - simple - 1) : random_() % simple];
    std::string text;
    for (std::size_t i = 0; i < form.size(); ++i) {
      if (form[i] == '$') {
        text += term(form[++i], depth - 1);
      } else if (form[i] == '#' && form[i + 1] != 'x') {
        text += std::to_string(random_() % 5);
      } else {
        text += form[i];
      }
    }
    return text;
  }

  std::mt19937 random_;
};

}  // namespace

std::string random_model(std::uint32_t seed) {
  std::string text =
      fmt::format("{}(define-fun initial ({}) Bool (and {}))\n", declarations, ModelDrawer::parameters(""),
                  join(components, " ", [](const Component& c) { return c.initially; }));
  ModelDrawer drawer(seed);
  for (std::size_t m = 0; m < random_methods; ++m) text += drawer.method(m);
  return text;
}

}  // namespace proust::test
