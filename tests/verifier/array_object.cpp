#include "tests/verifier/array_object.hpp"

#include <fmt/format.h>

namespace proust::test {
namespace {

constexpr std::array index_names{"x0", "a", "p", "q"};

std::uint64_t bit(bool truth) { return truth ? 1 : 0; }

}  // namespace

ArrayObject::ArrayObject(unsigned seed) : random_(seed) {
  choose_index_sort(seed);
  keeps_set_ = most_size_ <= 3 && below(2) == 0;
  // Deep formulas take the solvers many times as long, so most are shallow.
  const int depth = below(8) == 0 ? 2 : 1;
  // A call that changed everything would commute with nothing.
  const unsigned changed = below(keeps_set_ ? 3 : 2);
  next_index_ = changed == 0 ? choice(depth + 1, &ArrayObject::index)
                             : Formula{"x0", [](const Scope& s) { return s.indices[0]; }};
  next_flag_ = changed == 1 ? truth(depth + 1) : Formula{"f0", [](const Scope& s) { return s.flag; }};
  next_set_ = changed == 2 ? set(depth) : Formula{"s0", [](const Scope& s) { return s.set; }};
  const auto constant = [](bool truth) {
    return Formula{fmt::format("{}", truth), [truth](const Scope&) { return bit(truth); }};
  };
  result_ = below(2) == 0 ? truth(depth + 1) : constant(false);
  observes_ = below(2) == 0 ? truth(depth) : constant(below(2) == 0);
  modifies_ = below(3) == 0 ? truth(depth) : constant(true);
}

// The seed is in the names of sorts and constructors, so that one solver can hold those of many objects.
void ArrayObject::choose_index_sort(unsigned seed) {
  const unsigned kind = seed % 8;
  const auto named = [seed](const std::string& name) { return name + std::to_string(seed); };
  const bool optional = kind == 2 || kind == 3;
  if (kind < 4) {
    declarations_ = fmt::format("(declare-sort K{0} 0)(define-sort K () K{0})", seed);
    if (optional) {
      declarations_ += fmt::format("(declare-datatype I{0} ((none{0}) (some{0} (key{0} K))))", seed);
      literals_.push_back(named("none"));
    }
    declarations_ += fmt::format("(define-sort I () {})", named(optional ? "I" : "K"));
  }
  if (kind == 0 || kind == 2) {
    // Two calls hold three indices and the quantifiers two more, so a sixth key would add nothing.
    least_size_ = 1 + bit(optional);
    most_size_ = 6 + bit(optional);
    return;
  }
  if (kind < 4) {
    std::string cases;
    for (unsigned k = 0, keys = 1 + below(3); k < keys; ++k) {
      declarations_ += fmt::format("(declare-const k{} K)", k);
      for (unsigned other = 0; other < k; ++other)
        declarations_ += fmt::format("(assert (distinct k{} k{}))", k, other);
      literals_.push_back(optional ? fmt::format("(some{} k{})", seed, k) : fmt::format("k{}", k));
      cases += fmt::format(" (= k k{})", k);
    }
    declarations_ += "(assert (forall ((k K)) (or false" + cases + ")))";
  } else if (kind == 4) {
    declarations_ =
        fmt::format("(declare-datatype I{0} ((red{0}) (green{0}) (blue{0})))(define-sort I () I{0})", seed);
    literals_ = {named("red"), named("green"), named("blue")};
  } else if (kind == 5) {
    declarations_ = "(define-sort I () Bool)";
    literals_ = {"false", "true"};
  } else {
    declarations_ = fmt::format("(define-sort I () (_ BitVec {}))", kind - 5);
    for (unsigned i = 0; i < 2 * (kind - 5); ++i)
      literals_.push_back(fmt::format("(_ bv{} {})", i, kind - 5));
  }
  least_size_ = most_size_ = literals_.size();
}

ArrayObject::Formula ArrayObject::choice(int depth, Formula (ArrayObject::*branch)(int)) {
  const Formula c = truth(depth - 1);
  const Formula a = (this->*branch)(depth - 1);
  const Formula b = (this->*branch)(depth - 1);
  return {fmt::format("(ite {} {} {})", c.text, a.text, b.text),
          [c = c.value, a = a.value, b = b.value](const Scope& s) { return c(s) != 0 ? a(s) : b(s); }};
}

ArrayObject::Formula ArrayObject::equality(const Formula& a, const Formula& b) {
  return {fmt::format("(= {} {})", a.text, b.text),
          [a = a.value, b = b.value](const Scope& s) { return bit(a(s) == b(s)); }};
}

ArrayObject::Formula ArrayObject::index(int /*depth*/) {
  if (!literals_.empty() && below(3) == 0) {
    const Bits number = random_() % literals_.size();
    return {literals_[number], [number](const Scope&) { return number; }};
  }
  const unsigned variable = below(indices_in_scope_);
  return {index_names.at(variable), [variable](const Scope& s) { return s.indices.at(variable); }};
}

ArrayObject::Formula ArrayObject::quantified(int depth) {
  const unsigned variable = indices_in_scope_++;
  const bool universal = below(2) == 0;
  const Formula body = truth(depth - 1);
  --indices_in_scope_;
  return {
      fmt::format("({} (({} I)) {})", universal ? "forall" : "exists", index_names.at(variable), body.text),
      [variable, universal, body = body.value](Scope s) {
        for (Bits& i = s.indices.at(variable) = 0; i < s.size; ++i) {
          if (body(s) != bit(universal)) return bit(!universal);
        }
        return bit(universal);
      }};
}

ArrayObject::Formula ArrayObject::truth(int depth) {
  const unsigned form = depth <= 0 ? below(4) : 3 + below(9);
  if (form < 2) return {fmt::format("{}", form == 1), [form](const Scope&) { return Bits{form}; }};
  if (form == 2) return {"f0", [](const Scope& s) { return s.flag; }};
  if (form == 4) return choice(depth, &ArrayObject::truth);
  if (form == 5) {
    const Formula a = truth(depth);
    return {"(not " + a.text + ")", [a = a.value](const Scope& s) { return 1 - a(s); }};
  }
  if (form == 6) {
    const Formula a = set(depth);
    const Formula i = index(0);
    return {fmt::format("(select {} {})", a.text, i.text),
            [a = a.value, i = i.value](const Scope& s) { return a(s) >> i(s) & 1U; }};
  }
  if (form == 7 && indices_in_scope_ < index_names.size()) return quantified(depth);
  const auto operand = form == 3 ? &ArrayObject::index : form == 8 ? &ArrayObject::grid : &ArrayObject::set;
  const Formula left = (this->*operand)(depth);
  return equality(left, (this->*operand)(depth - 1));
}

ArrayObject::Formula ArrayObject::set(int depth) {
  if (depth <= 0 || below(5) == 0) {
    if (keeps_set_ && below(2) == 0) return {"s0", [](const Scope& s) { return s.set; }};
    const Formula fill = truth(0);
    return {"((as const S) " + fill.text + ")",
            [fill = fill.value](const Scope& s) { return fill(s) * ((Bits{1} << s.size) - 1); }};
  }
  const unsigned form = below(8);
  if (form == 0) return choice(depth, &ArrayObject::set);
  const Formula i = index(0);
  if (form == 1) {
    const Formula rows = grid(depth - 1);
    return {fmt::format("(select {} {})", rows.text, i.text),
            [rows = rows.value, i = i.value](const Scope& s) { return rows(s) >> 8 * i(s) & 0xffU; }};
  }
  const Formula base = set(depth - 1);
  const Formula member = truth(0);
  return {fmt::format("(store {} {} {})", base.text, i.text, member.text),
          [base = base.value, i = i.value, member = member.value](const Scope& s) {
            return (base(s) & ~(Bits{1} << i(s))) | member(s) << i(s);
          }};
}

ArrayObject::Formula ArrayObject::grid(int depth) {
  const Formula row = set(depth - 1);
  if (depth <= 0 || below(3) == 0) {
    return {"((as const G) " + row.text + ")",
            [row = row.value](const Scope& s) { return row(s) * (0x0101010101010101U >> 8 * (8 - s.size)); }};
  }
  const Formula base = grid(depth - 1);
  const Formula i = index(0);
  return {fmt::format("(store {} {} {})", base.text, i.text, row.text),
          [base = base.value, i = i.value, row = row.value](const Scope& s) {
            return (base(s) & ~(Bits{0xff} << 8 * i(s))) | row(s) << 8 * i(s);
          }};
}

void ArrayObject::check_size(Bits size, std::array<bool, 3>& holds) const {
  struct Step {
    Bits next, result, observes, modifies;
  };
  const Bits states = size * 2 * (keeps_set_ ? Bits{1} << size : 1);
  std::vector<Step> steps;  // By state, then argument.
  for (Bits i = 0; i < states * size; ++i) {
    const Bits state = i / size;
    const Scope s{size, state / size / 2, state / size % 2, {state % size, i % size}};
    steps.push_back({(next_set_.value(s) * 2 + next_flag_.value(s)) * size + next_index_.value(s),
                     result_.value(s), observes_.value(s), modifies_.value(s)});
  }
  for (Bits i = 0; i < states * size * size; ++i) {
    const Bits state = i / size / size;
    const Step& m = steps[state * size + i % size];
    const Step& n = steps[state * size + i / size % size];
    const Step& n_second = steps[m.next * size + i / size % size];
    const Step& m_second = steps[n.next * size + i % size];
    const auto conflicts = [&m](const Step& other) {
      return ((m.modifies & other.observes) | (m.observes & other.modifies)) != 0;
    };
    const bool commute =
        m.result == m_second.result && n.result == n_second.result && n_second.next == m_second.next;
    const bool moves = n.observes != n_second.observes || n.modifies != n_second.modifies;
    holds = {holds[0] && (commute || conflicts(n)), holds[1] && (commute || conflicts(n_second)),
             holds[2] && (!moves || (conflicts(n) && conflicts(n_second)))};
  }
}

std::array<bool, 3> ArrayObject::clauses() const {
  std::array holds{true, true, true};
  for (Bits size = least_size_; size <= most_size_; ++size) check_size(size, holds);
  return holds;
}

std::string ArrayObject::text() const {
  const auto state = [this](int time) {
    return fmt::format("(x{0} I) (f{0} Bool)", time) + (keeps_set_ ? fmt::format(" (s{} S)", time) : "");
  };
  const auto row = [&](const char* mode, const Formula& guard) {
    return fmt::format(
        "(define-fun op.{} ((i Int) (a I) (x I) (f Bool){}) Bool (let ((x0 x) (f0 f){}) {}))\n", mode,
        keeps_set_ ? " (s S)" : "", keeps_set_ ? " (s0 s)" : "", guard.text);
  };
  return fmt::format(
      "(set-info :proust-locations \"1\")\n{}\n(define-sort S () (Array I Bool))(define-sort G () (Array I "
      "S))\n"
      "(define-fun op ({} (a I) {} (r Bool)) Bool\n (and (= x1 {})\n (= f1 {})\n {}\n (= r {})))\n{}{}",
      declarations_, state(0), state(1), next_index_.text, next_flag_.text,
      keeps_set_ ? "(= s1 " + next_set_.text + ")" : "", result_.text, row("rd", observes_),
      row("up", modifies_));
}

}  // namespace proust::test
