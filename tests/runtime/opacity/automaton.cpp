#include "opacity/automaton.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace proust::testing {
namespace {

using detail::Sides;
using Footprint = Automaton::Footprint;

// Wholly random transitions almost never commute. So a state is two small registers, and a method is a
// familiar operation on one of them.
Automaton::Method random_method(Random& random) {
  const bool on_x = !random.one_in(4);
  const std::size_t size = on_x ? 4 : 2;
  const std::size_t constant = random.below(size);
  const unsigned operation = random.below(11U);
  Automaton::Method method;
  for (std::size_t state = 0; state < Automaton::states; ++state) {
    const std::size_t old = on_x ? state % 4 : state / 4;
    const std::size_t other = on_x ? state / 4 : state % 4;
    const auto becomes = [&](std::size_t value, Value result) {
      method[state] = {on_x ? other * 4 + value : value * 4 + other, result};
    };
    switch (operation) {
      case 0:
      case 1: becomes((old + 1) % size, nothing); break;
      case 2: becomes(std::min(old + 1, size - 1), old + 1 < size); break;
      case 3: becomes(old == 0 ? 0 : old - 1, old > 0); break;
      case 4: becomes(old, old >= constant); break;
      case 5: becomes(old, static_cast<Value>(old)); break;
      case 6: becomes(constant, static_cast<Value>(old)); break;
      case 7: becomes(constant, nothing); break;
      case 8: becomes(std::max(old, constant), nothing); break;
      case 9: becomes(other % 2 == 0 ? old : (old + 1) % size, nothing); break;
      default: becomes(old == constant ? (old + 1) % size : old, old == constant);
    }
  }
  return method;
}

bool conflict(const Footprint& a, const Footprint& b) {
  for (std::size_t i = 0; i < Automaton::locations; ++i) {
    if ((modifies(a[i]) && observes(b[i])) || (observes(a[i]) && modifies(b[i]))) return true;
  }
  return false;
}

// Returns whether anything had to be added.
bool force_conflict(Footprint& a, Footprint& b, Random& random) {
  if (conflict(a, b)) return false;
  const std::size_t i = random.below(Automaton::locations);
  const bool a_modifies = random.one_in(2);
  a[i] = a[i] | (a_modifies ? Sides::modifies : Sides::observes);
  b[i] = b[i] | (a_modifies ? Sides::observes : Sides::modifies);
  return true;
}

// Adds to the footprints if m and n break a clause of the guarantee in this state. Returns whether they did.
bool repair(Automaton::Method& m, Automaton::Method& n, std::size_t state, Guarantee guarantee,
            Random& random) {
  Automaton::Move& m_first = m[state];
  Automaton::Move& n_first = n[state];
  Automaton::Move& n_second = n[m_first.next];
  const Automaton::Move& m_second = m[n_first.next];
  const bool commute = m_first.result == m_second.result && n_first.result == n_second.result &&
                       m_second.next == n_second.next;
  const bool stable = guarantee == Guarantee::pairwise || n_first.footprint == n_second.footprint;
  if (commute && stable) return false;
  if (conflict(m_first.footprint, n_first.footprint) && conflict(m_first.footprint, n_second.footprint))
    return false;
  if (commute && random.one_in(2)) {
    for (std::size_t i = 0; i < Automaton::locations; ++i) {
      n_first.footprint[i] = n_second.footprint[i] = n_first.footprint[i] | n_second.footprint[i];
    }
    return true;
  }
  return force_conflict(m_first.footprint, n_first.footprint, random) ||
         force_conflict(m_first.footprint, n_second.footprint, random);
}

}  // namespace

Automaton Automaton::random(Random& random, Guarantee guarantee) {
  Automaton automaton{std::vector<Method>(2 + random.below(3U)), random.below(states)};
  for (Method& method : automaton.methods) method = random_method(random);
  for (bool repaired = true; repaired;) {
    repaired = false;
    for (Method& m : automaton.methods) {
      for (Method& n : automaton.methods) {
        for (std::size_t state = 0; state < states; ++state)
          repaired |= repair(m, n, state, guarantee, random);
      }
    }
  }
  return automaton;
}

bool Automaton::invertible() const {
  return std::all_of(methods.begin(), methods.end(), [](const Method& method) {
    std::set<std::pair<std::size_t, Value>> outcomes;
    for (const Move& move : method) outcomes.emplace(move.next, move.result);
    return outcomes.size() == states;
  });
}

bool Automaton::read_only_unless_modifying(std::size_t method) const {
  for (std::size_t state = 0; state < states; ++state) {
    const Move& move = methods[method][state];
    if (move.next != state && std::none_of(move.footprint.begin(), move.footprint.end(), detail::modifies))
      return false;
  }
  return true;
}

}  // namespace proust::testing
