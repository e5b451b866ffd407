// What the program from `proust-synth CLASS.hpp --emit test` runs on.
#pragma once

#include <cxxabi.h>

#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <typeinfo>
#include <vector>

#include "proust/classes/draw.hpp"
#include "proust/conformance/recording.hpp"
#include "proust/generated/engine.hpp"

namespace proust::PROUST_BUILD::classes {

inline void burn(long& fuel) {
  constexpr long most_stages = 1500;
  if (++fuel > most_stages) undefined("too large to try");
}

// Runs random calls on a class and on the object made of it, and compares all that a caller can see.
template <class Class, class Guide, class Object>
class Differential {
 public:
  // With `same_state`, the object's State has all that the class's members have.
  Differential(std::string title, bool same_state) : title_(std::move(title)), same_state_(same_state) {}

  template <class... Arguments, class Invoke>
  void add_constructor(const char* name, Invoke invoke) {
    constructors_.push_back({name, [this, name, invoke] {
                               const auto drawn = draw.value<std::tuple<Arguments...>>();
                               const auto on = [=](auto& target) {
                                 return std::apply(
                                     [&](const auto&... each) { return invoke(each..., target); }, drawn);
                               };
                               return Creation{describe(name, show(drawn)), on, on, on};
                             }});
  }

  template <class... Arguments, class Invoke>
  void add_method(const char* name, Invoke invoke) {
    methods_.push_back({name, [this, name, invoke] {
                          const auto drawn = draw.value<std::tuple<Arguments...>>();
                          const auto on = [=](auto& target, auto&... tx) {
                            return std::apply(
                                [&](const auto&... each) { return invoke(each..., target, tx...); }, drawn);
                          };
                          return Call{describe(name, show(drawn)), on, on, on};
                        }});
  }

  // Exits with 0 if all agree, 1 if not, and 2 for bad usage.
  int run(int argc, char** argv) {
    std::array<std::uint64_t, 2> settings{400, 1};
    const std::span words(argv + 1, argv + argc);
    for (std::size_t i = 0; i < words.size(); ++i) {
      const std::string_view word = words[i];
      if (i < settings.size() && !word.empty() &&
          std::from_chars(word.begin(), word.end(), settings[i]).ptr == word.end())
        continue;
      std::fputs("usage: PROGRAM [ROUNDS [SEED]]\n", stderr);
      return 2;
    }
    for (std::uint64_t round = 0; round < settings[0]; ++round) {
      draw.restart(settings[1] * 1'000'003 + round);
      play();
    }
    std::size_t compared = 0;
    for (const Method& method : methods_) {
      compared += method.compared;
      if (method.compared == 0) fail(method.name, "no call of it was defined, so it is not tested\n");
    }
    std::printf("%s: %s; %zu calls compared, %zu left out as undefined or too long\n", title_.c_str(),
                failed_.empty() ? "the object agrees with the class" : "FAILED", compared, left_out_);
    return failed_.empty() ? 0 : 1;
  }

  Draw draw;

 private:
  template <class... Targets>
  using Action = std::function<std::string(Targets&...)>;

  struct Creation {
    std::string text;
    Action<std::optional<Class>> on_class;
    Action<std::optional<Guide>> on_guide;
    Action<std::optional<Object>> on_object;
  };
  struct Call {
    std::string text;
    Action<Class> on_class;
    Action<Guide> on_guide;
    Action<Object, Txn> on_object;
    std::string name{};
    std::string expected{};
  };
  struct Constructor {
    std::string name;
    std::function<Creation()> draw;
  };
  struct Method {
    std::string name;
    std::function<Call()> draw;
    std::size_t compared = 0;
  };
  struct Round {
    Creation creation;
    std::optional<Class> plain{};
    std::optional<Guide> guide{};
    std::optional<Object> object{};
    std::vector<Action<Class>> kept{};  // The calls that did not throw.
    std::string story{};
  };

  static constexpr std::string_view undefined_mark = "undefined: ";

  static std::string describe(const std::string& name, const std::string& tuple) {
    return name + "(" + tuple.substr(1, tuple.size() - 2) + ")";
  }

  static std::string name_of(const std::type_info& type) {
    const std::unique_ptr<char, void (*)(void*)> name(
        abi::__cxa_demangle(type.name(), nullptr, nullptr, nullptr), std::free);
    return name ? name.get() : type.name();
  }

  template <class Run>
  static std::string outcome(const Run& run) {
    try {
      return run();
    } catch (const UndefinedBehaviour& error) {
      return std::string(undefined_mark) + error.what();
    } catch (const std::exception& error) {
      // The texts of these are the library's own.
      const std::type_info& type = typeid(error);
      const bool worded = type != typeid(std::out_of_range) && type != typeid(std::length_error);
      return "throws " + name_of(type) + (worded ? std::string(": ") + error.what() : "");
    } catch (...) {
      return "throws " + name_of(*abi::__cxa_current_exception_type());
    }
  }

  // The first failure of each method is told.
  void fail(const std::string& name, const std::string& story) {
    if (failed_.insert(name).second) std::printf("%s differs:\n%s\n", name.c_str(), story.c_str());
  }

  bool agree(Round& round, const std::string& name, const std::string& text, const std::string& expected,
             const std::string& got) {
    round.story += "  " + text + " -> " + expected + "\n";
    if (got != expected) fail(name, round.story + "  but the object -> " + got + "\n");
    return got == expected;
  }

  // Makes the call on the class, unless it is undefined there. False if the object must not be given it
  // either.
  bool predict(Round& round, Call& call) {
    const Guide before = *round.guide;
    call.expected = outcome([&] { return call.on_guide(*round.guide); });
    const bool is_undefined = call.expected.starts_with(undefined_mark);
    if (is_undefined || call.expected.starts_with("throws ")) round.guide.emplace(before);
    // A signed overflow throws, but not on the way to a total that fits in the end.
    if (is_undefined)
      return !call.expected.ends_with("signed overflow") && !call.expected.ends_with("too large to try");
    call.expected = outcome([&] { return call.on_class(*round.plain); });
    if (!call.expected.starts_with("throws ")) {
      round.kept.push_back(call.on_class);
      return true;
    }
    // The class may have changed before it threw.
    round.creation.on_class(round.plain);
    for (const Action<Class>& earlier : round.kept) earlier(*round.plain);
    return true;
  }

  bool transact(Round& round, const std::vector<Call>& calls) {
    std::vector<std::string> got;
    const auto body = [&](Txn& tx) {
      got.clear();
      for (const Call& call : calls)
        got.push_back(outcome([&] { return call.on_object(*round.object, tx); }));
    };
    const auto undone = [&](Txn& tx) {
      body(tx);
      throw conformance::RollBack();
    };
    if (draw.below(8) == 0) conformance::completes([&] { atomically(undone); });
    const std::string committed = outcome([&] {
      atomically(body);
      return std::string("commits");
    });
    for (std::size_t i = 0; i < calls.size(); ++i) {
      if (!agree(round, calls[i].name, calls[i].text, calls[i].expected, got[i])) return false;
    }
    return committed == "commits" || agree(round, "the commit", "the transaction", "commits", committed);
  }

  bool save_and_restore(Round& round) {
    const auto state = atomically([&](Txn& tx) { return proust::state_of(tx, *round.object); });
    round.object.emplace(state);
    return !same_state_ || agree(round, "the state", "state_of", show(round.guide->state_), show(state));
  }

  void play() {
    const Constructor& constructor = constructors_[draw.below(constructors_.size())];
    Round round{constructor.draw()};
    if (outcome([&] { return round.creation.on_guide(round.guide); }).starts_with(undefined_mark)) return;
    const std::string expected = outcome([&] { return round.creation.on_class(round.plain); });
    const std::string got = outcome([&] { return round.creation.on_object(round.object); });
    if (!agree(round, constructor.name, round.creation.text, expected, got) || !round.plain || !round.guide)
      return;
    // Each round leaves some methods out, so that the others can build up a state.
    std::vector<Method*> chosen{&methods_[draw.below(methods_.size())]};
    for (Method& method : methods_) {
      if (draw.below(3) != 0 && !failed_.contains(method.name)) chosen.push_back(&method);
    }
    for (std::size_t transactions = 4 + draw.below(40); transactions > 0; --transactions) {
      std::vector<Call> calls;
      for (std::size_t count = 1 + draw.below(3); count > 0; --count) {
        Method& method = *chosen[draw.below(chosen.size())];
        Call call = method.draw();
        call.name = method.name;
        if (predict(round, call)) calls.push_back(call);
        ++(call.expected.starts_with(undefined_mark) ? left_out_ : method.compared);
      }
      if (!transact(round, calls) || (draw.below(16) == 0 && !save_and_restore(round))) return;
    }
  }

  std::string title_;
  bool same_state_;
  std::vector<Constructor> constructors_;
  std::vector<Method> methods_;
  std::set<std::string> failed_;
  std::size_t left_out_ = 0;
};

}  // namespace proust::PROUST_BUILD::classes
