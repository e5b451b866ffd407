#include "testing/history/specification.hpp"

#include <cstdint>

namespace proust::testing {
namespace {

class BundledRules {
 public:
  using States = std::vector<State>;

  explicit BundledRules(const std::vector<Specification>& objects) : objects_(objects) {}

  [[nodiscard]] States initial() const {
    States states;
    states.reserve(objects_.size());
    for (const Specification& object : objects_) states.push_back(object.initial);
    return states;
  }

  bool fits(States& states, const Event& event) const {
    return objects_[event.object].apply(states[event.object], event.call) == event.result;
  }

  static bool may_change(const Event& event) { return !never_changes(event.call.op); }

  // A collision could only prune a valid order, never accept an invalid one.
  static std::uint64_t identity(const States& states) {
    std::uint64_t hash = 0;
    for (const State& state : states) {
      hash = Random::scramble(hash + state.size() + 1);
      for (const Value value : state) hash = Random::scramble(hash + static_cast<std::uint64_t>(value) + 1);
    }
    return hash;
  }

  static std::string describe(const States& states) {
    std::string text = "the state";
    for (std::size_t object = 0; object < states.size(); ++object) {
      text += " #" + std::to_string(object) + "=[";
      for (const Value value : states[object]) text += std::to_string(value) + ' ';
      text += ']';
    }
    return text;
  }

  static std::string describe(const Event& event) { return testing::describe(event); }

 private:
  const std::vector<Specification>& objects_;
};

}  // namespace

Judgement check_opacity(const History& history, const std::vector<Specification>& objects,
                        std::size_t budget) {
  return opacity::Search(BundledRules(objects), history, budget).run();
}

}  // namespace proust::testing
