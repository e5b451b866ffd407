// Wraps an automaton in the public way, with a table that reads its rows from the observation.
#include <string_view>
#include <utility>

#include "opacity/automaton.hpp"
#include "proust/wrap/object.hpp"

namespace proust::testing {
namespace {

struct AutomatonTable {
  static constexpr int format = 1;
  static constexpr std::string_view guarantee = "transactional";
  static constexpr std::size_t locations = Automaton::locations;

  enum class Mode { rd, wr, up };
  enum class Method { proved, unproved };
  struct MethodInfo {
    std::string_view name;
    std::size_t arity;
    bool reads_state;
    bool read_only_unless_modifying;
  };
  static constexpr std::array<MethodInfo, 2> methods{
      {{"proved", 0, true, true}, {"unproved", 0, true, false}}};

  template <Method method, class Visit>
  static void footprint(const Automaton::Move& move, Visit&& visit) {
    for (std::size_t i = 0; i < locations; ++i) {
      const detail::Sides sides = move.footprint[i];
      if (sides == detail::Sides::none) continue;
      visit(sides == detail::Sides::both ? Mode::wr : modifies(sides) ? Mode::up : Mode::rd, i);
    }
  }
};

struct Machine {
  explicit Machine(std::size_t initial) : state(initial) {}
  [[nodiscard]] Machine snapshot() const { return *this; }

  std::size_t state;
};

struct Transition {
  void apply(Machine& machine) const { machine.state = (*method)[machine.state].next; }

  void undo(Machine& machine) const {
    for (std::size_t state = 0; state < Automaton::states; ++state) {
      if ((*method)[state].next == machine.state && (*method)[state].result == result) {
        machine.state = state;
        return;
      }
    }
  }

  const Automaton::Method* method;
  Value result;
};

template <class Locking, class Updates, class OnConflict = AbortOnConflict>
class AutomatonSubject : public Subject {
 public:
  explicit AutomatonSubject(Automaton automaton)
      : automaton_(std::move(automaton)), object_(automaton_.initial) {}

  Value perform(Txn& tx, Call& call) override {
    return object_.call(tx,
                        [this, index = static_cast<std::size_t>(call.key)](Txn& t) { return run(t, index); });
  }

 private:
  Value run(Txn& tx, std::size_t index) {
    const Automaton::Method& method = automaton_.methods[index];
    const auto look = [&](const Machine& machine) { return method[machine.state]; };
    const auto edit = [&](const Automaton::Move& move) { return Transition{&method, move.result}; };
    return automaton_.read_only_unless_modifying(index)
               ? object_.template update<"proved">(tx, look, edit).result
               : object_.template update<"unproved">(tx, look, edit).result;
  }

  Automaton automaton_;
  Object<AutomatonTable, Machine, Locking, Updates, void, OnConflict> object_;
};

template <class Updates>
std::unique_ptr<Subject> with_random_policy(const Automaton& automaton, Random& random) {
  if (random.one_in(3)) return std::make_unique<AutomatonSubject<Pessimistic, Updates>>(automaton);
  if (std::is_same_v<Updates, Lazy> && random.one_in(2))
    return std::make_unique<AutomatonSubject<Optimistic, Lazy, CompareResults>>(automaton);
  return std::make_unique<AutomatonSubject<Optimistic, Updates>>(automaton);
}

Specification specify_automaton(const Automaton& automaton) {
  Specification specification;
  specification.initial = {static_cast<Value>(automaton.initial)};
  specification.apply = [automaton](State& state, const Call& call) {
    const Automaton::Move& move =
        automaton.methods[static_cast<std::size_t>(call.key)][static_cast<std::size_t>(state[0])];
    state[0] = static_cast<Value>(move.next);
    return move.result;
  };
  const auto count = static_cast<Value>(automaton.methods.size());
  specification.random_call = [count](Random& random) { return Call{Op::other, random.below(count)}; };
  for (Value i = 0; i < 3 * count; ++i) specification.audit.push_back({Op::other, i % count});
  return specification;
}

}  // namespace

void add_random_object(Experiment& experiment, Random& random, Guarantee guarantee) {
  const Automaton automaton = Automaton::random(random, guarantee);
  const bool eager = automaton.invertible() && !random.one_in(3);
  experiment.add(
      eager ? with_random_policy<Eager>(automaton, random) : with_random_policy<Lazy>(automaton, random),
      specify_automaton(automaton));
}

}  // namespace proust::testing
