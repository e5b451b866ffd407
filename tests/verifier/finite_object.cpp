#include "tests/verifier/finite_object.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace proust::test {

FiniteObject::FiniteObject(unsigned seed)
    : random_(seed),
      encoding_(seed % 4),
      names_results_(seed / 4 % 2 == 1),
      locations_(1 + random_() % 3),
      calls_(2 * (2 + random_() % 2)) {
  // Wholly random calls would hardly ever commute, and their tables would have nothing to get wrong.
  for (Row& call : calls_) {
    const std::size_t effect = random_() % 6;
    const std::size_t answer = random_() % 4;
    const std::size_t k = random_() % states;
    for (std::size_t s = 0; s < states; ++s) {
      const std::array<std::size_t, 6> next{s,     (s + k) % states,   std::max(s, k),
                                            s | k, s == 0 ? 0 : s - 1, random_() % states};
      const std::array<std::size_t, 4> result{0, 0, s & k, s == k ? 1U : 0U};
      call.at(s) = {next.at(effect), result.at(answer)};
    }
  }
  repair(random_() % 3 == 0 ? 2 : clauses);
  for (std::size_t tries = random_() % 3 == 0 ? 0 : 100; tries > 0; --tries) {
    Row& call = calls_[random_() % calls_.size()];
    Cell& cell = call.at(random_() % states);
    unsigned& bits = random_() % 2 == 0 ? cell.observes : cell.modifies;
    if (bits == 0) continue;
    bits &= bits - 1;
    break;
  }
}

bool FiniteObject::holds_at(const Row& m, const Row& n, std::size_t state, std::size_t clause) {
  const Cell& m_first = m.at(state);
  const Cell& n_first = n.at(state);
  const Cell& n_second = n.at(m_first.next);
  const Cell& m_second = m.at(n_first.next);
  const auto conflicts = [&m_first](const Cell& other) {
    return ((m_first.modifies & other.observes) | (m_first.observes & other.modifies)) != 0;
  };
  if (clause == 2) {
    return (n_first.observes == n_second.observes && n_first.modifies == n_second.modifies) ||
           (conflicts(n_first) && conflicts(n_second));
  }
  const bool commute = m_first.result == m_second.result && n_first.result == n_second.result &&
                       n_second.next == m_second.next;
  return commute || conflicts(clause == 0 ? n_first : n_second);
}

bool FiniteObject::holds(std::size_t first, std::size_t second, std::size_t clause) const {
  for (std::size_t i = 0; i < 4 * states; ++i) {
    if (!holds_at(calls_[2 * first + i % 2], calls_[2 * second + i / 2 % 2], i / 4, clause)) return false;
  }
  return true;
}

void FiniteObject::repair(std::size_t clauses_to_meet) {
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t i = 0; i < calls_.size() * calls_.size() * states * clauses_to_meet; ++i) {
      const std::size_t state = i % states;
      const std::size_t pair = i / states / clauses_to_meet;
      Row& m = calls_[pair / calls_.size()];
      Row& n = calls_[pair % calls_.size()];
      if (holds_at(m, n, state, i / states % clauses_to_meet)) continue;
      const unsigned location = 1U << random_() % locations_;
      const bool m_modifies = random_() % 2 == 0;
      (m_modifies ? m.at(state).modifies : m.at(state).observes) |= location;
      Cell& other = n.at(random_() % 2 == 0 ? state : m.at(state).next);
      (m_modifies ? other.observes : other.modifies) |= location;
      changed = true;
    }
  }
}

std::string FiniteObject::state_is(const std::string& name, std::size_t state) const {
  switch (encoding_) {
    case 0: return fmt::format("(= {} {})", name, state);
    case 1: return fmt::format("(= {} #b{:02b})", name, state);
    case 2: return fmt::format("((_ is s{}) {})", state, name);
    default:
      return fmt::format("(and (= (select {0} 3) {1}) (= (select {0} 8) {2}))", name, state % 2 == 1,
                         state / 2 == 1);
  }
}

// With the result of any other run, such a guard picks the wrong cells, or none.
std::string FiniteObject::row_guard(const Row& call, std::size_t state) const {
  if (!names_results_) return state_is("c", state);
  const Cell& cell = call.at(state);
  const bool result_decides = std::ranges::all_of(call, [&cell](const Cell& other) {
    return other.result != cell.result ||
           (other.observes == cell.observes && other.modifies == cell.modifies);
  });
  return fmt::format("(= r {}) {}", cell.result, result_decides ? "" : state_is("c", state));
}

std::string FiniteObject::method_text(std::size_t method, const std::string& sort) const {
  std::string relation;
  std::array<std::string, 3> functions;  // rd, up, wr
  for (std::size_t i = 0; i < 2 * states; ++i) {
    const Row& call = calls_[2 * method + i % 2];
    const Cell& cell = call.at(i / 2);
    const char* argument = i % 2 == 1 ? "x" : "(not x)";
    const std::string outcome = encoding_ == 3 ? fmt::format("(= c1 (store (store c0 3 {}) 8 {}))",
                                                             cell.next % 2 == 1, cell.next / 2 == 1)
                                               : state_is("c1", cell.next);
    relation += fmt::format("\n (=> (and {} {}) (and {} (= r {})))", argument, state_is("c0", i / 2), outcome,
                            cell.result);
    for (std::size_t location = 0; location < locations_; ++location) {
      const unsigned use = (cell.observes >> location & 1U) + 2 * (cell.modifies >> location & 1U);
      if (use != 0)
        functions.at(use - 1) +=
            fmt::format(" (and (= i {}) {} {})", location, argument, row_guard(call, i / 2));
    }
  }
  std::string text = fmt::format("(define-fun m{0} ((c0 {1}) (x Bool) (c1 {1}) (r Int)) Bool (and{2}))\n",
                                 method, sort, relation);
  for (std::size_t mode = 0; mode < functions.size(); ++mode) {
    text += fmt::format("(define-fun m{}.{} ((i Int) (x Bool) (c {}) (r Int)) Bool (or false{}))\n", method,
                        std::array{"rd", "up", "wr"}.at(mode), sort, functions.at(mode));
  }
  return text;
}

std::string FiniteObject::text() const {
  const std::string sort = std::array{"Int", "(_ BitVec 2)", "State", "(Array Int Bool)"}.at(encoding_);
  std::string text = fmt::format(
      "(set-info :proust-locations \"{}\")\n(declare-datatype State ((s0) (s1) (s2) (s3)))\n", locations_);
  if (encoding_ == 0) text += "(define-fun invariant ((c Int)) Bool (<= 0 c 3))\n";
  if (encoding_ == 3) {
    text +=
        "(define-fun invariant ((c (Array Int Bool))) Bool (forall ((k Int)) (=> (select c k) (or (= k 3) (= "
        "k 8)))))\n";
  }
  for (std::size_t method = 0; method < methods(); ++method) text += method_text(method, sort);
  return text;
}

}  // namespace proust::test
