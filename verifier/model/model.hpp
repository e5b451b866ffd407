#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>

#include "verifier/smt/parse/script.hpp"

namespace proust::verify {

using smt::Term;
using smt::Terms;

/// How a call uses a location: `rd` observes it, `up` modifies it, and `wr` does both.
enum class Mode { rd, wr, up };
inline constexpr std::array all_modes{Mode::rd, Mode::wr, Mode::up};

constexpr std::string_view to_string(Mode mode) {
  return mode == Mode::rd ? "rd" : mode == Mode::wr ? "wr" : "up";
}
constexpr bool observes(Mode mode) { return mode != Mode::up; }
constexpr bool modifies(Mode mode) { return mode != Mode::rd; }

/// One method's share of a table.
/// Each mode has a formula over Model::location, Model::state and the method's arguments and results. A
/// method is total and deterministic, so a result is one more function of the state and the arguments.
struct LocationFunctions {
  std::array<Term, all_modes.size()> by_mode;

  Term& operator[](Mode mode) { return by_mode[static_cast<std::size_t>(mode)]; }
  Term operator[](Mode mode) const { return by_mode[static_cast<std::size_t>(mode)]; }
};

/// A conflict abstraction.
struct Table {
  std::int64_t locations = 1;              ///< M
  std::vector<LocationFunctions> methods;  ///< In the order of Model::methods.
};

/// The inverse of method `m` is the function `m.undo`.
inline constexpr std::string_view inverse_suffix = ".undo";

struct Method {
  std::string name;
  Terms args;
  Terms results;
  Term relation;       ///< Over Model::state, `args`, Model::next and `results`.
  std::size_t at = 0;  ///< Offset of the name in the source.
  /// Undoes a call: over Model::state (after the call), `args`, `results` and Model::next.
  /// Null if there is none.
  Term inverse{};
};

/// Something that a wrapper can compute. The body is over Model::state and the parameters.
struct Observer {
  std::string name;
  Terms parameters;
  Term body;
  std::string method{};  ///< Unless empty, the body is a result of this method, and only its calls have it.
};

/// An object's specification and its table, with M bound to a number everywhere.
struct Model {
  std::shared_ptr<smt::TermStore> store;
  std::shared_ptr<const smt::Source> source;
  smt::Script script;

  std::string name;
  Terms state;    ///< One variable for each component, named as in the file.
  Terms next;     ///< The same components after a call.
  Term location;  ///< The variable that location functions range over.
  std::vector<Method> methods;
  Term axioms;      ///< The file's assertions about its declared constants and functions.
  Term invariant;   ///< Over `state`.
  Term initial;     ///< Over `state`; null if the file gives none.
  Term same_state;  ///< Over `state` and `next`.
  Table table;

  std::vector<Observer> observers;
  std::vector<const smt::Function*> hashes;  ///< Declared functions that keys are to be striped through.
  std::vector<double> weights;               ///< Of each method in the default workload.
  std::vector<std::string> warnings;         ///< Complete diagnostics.

  [[nodiscard]] std::optional<std::size_t> find_method(std::string_view method) const;
  [[nodiscard]] std::vector<std::string> method_names() const;

  /// The axioms hold and `at` satisfies the invariant.
  [[nodiscard]] Term valid(const Terms& at) const;
  [[nodiscard]] Term same(const Terms& a, const Terms& b) const;
  /// `method` with `args` can lead from `before` to `after` and return `results`.
  [[nodiscard]] Term step(const Method& method, const Terms& before, const Terms& args, const Terms& after,
                          const Terms& results) const;
};

/// A table in which no call touches anything.
Table empty_table(const Model& model, std::int64_t locations);

/// The results that a location function can name: a component hides one of its own name.
Terms nameable_results(const Model& model, const Method& method);
/// Whether the footprint of a call of `method` depends on what it returns.
bool names_results(const Model& model, const Table& table, std::size_t method);

/// Where the file defines `name`, or its start.
std::size_t place_of(const Model& model, std::string_view name);

/// Whether `same-state` is anything other than equality.
bool has_own_same_state(const Model& model);

}  // namespace proust::verify
