// The whole of a program from `proust-synth --emit test --object`, but for the model and its script.
#pragma once

#include <iostream>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "proust/conformance/replay.hpp"
#include "proust/conformance/validation.hpp"

namespace proust::PROUST_BUILD::conformance {

// Replays the script, whose results came from the verifier's evaluator, once as it is and once with a restart
// after each transaction. Then judges histories on threads. Returns the program's exit status.
template <class Calls, class Sequential, class Object, class... Constants>
int test_object(std::string (*make_call)(Object&, Txn&, const Call&), std::string_view start,
                std::span<const Call> script, const Workload& workload, const Constants&... constants) {
  const auto make = [&] { return std::make_unique<Object>(constants...); };
  std::size_t overflowed = 0;
  const bool agrees = for_each_run("object", start, script, [&](Replay& replay) {
    std::unique_ptr<Object> object = make();
    const Caller caller = [&](Txn& tx, const Call& call) { return make_call(*object, tx, call); };
    try {
      replay.in_turn(caller);
      object = make();
      replay.in_turn(caller, [&] { restart(object); });
    } catch (const std::overflow_error&) {
      if (2 * ++overflowed > static_cast<std::size_t>(script.back().run)) throw;
    }
  });
  if (!agrees) return 1;
  std::cout << "object: " << script.size()
            << " calls agree with the model, also with a restart after each transaction";
  if (overflowed > 0)
    std::cout << ", but for the rest of " << overflowed << " runs in which a value outgrew its type";
  std::cout << '\n';
  return Validation<Calls, Sequential>(workload, Sequential(constants...)).run("object", make) ? 0 : 1;
}

}  // namespace proust::PROUST_BUILD::conformance
