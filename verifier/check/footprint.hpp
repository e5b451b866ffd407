#pragma once

#include "verifier/model/model.hpp"
#include "verifier/smt/eval/evaluate.hpp"

namespace proust::verify {

/// Locations `first` to `last`, all used in one mode.
struct Access {
  std::int64_t first = 0;
  std::int64_t last = 0;
  Mode mode = Mode::rd;

  friend bool operator==(const Access&, const Access&) = default;
};

/// A concrete footprint: disjoint, in order, and with neighbours of one mode merged.
using Accesses = std::vector<Access>;

bool conflict(const Accesses& a, const Accesses& b);

/// The locations that a call observes and modifies, as formulas. For tables that only compare the location
/// with other terms, nothing here grows with M.
class Footprint {
 public:
  /// It means something only where the method, run in `state` with `args`, returns `results`.
  Footprint(const Model& model, const Table& table, std::size_t method, const Terms& state, const Terms& args,
            const Terms& results);
  /// Over the variables of the method's own relation.
  Footprint(const Model& model, const Table& table, std::size_t method)
      : Footprint(model, table, method, model.state, model.methods[method].args,
                  model.methods[method].results) {}

  [[nodiscard]] Term conflicts_with(const Footprint& other) const;
  [[nodiscard]] Term differs_from(const Footprint& other) const;
  [[nodiscard]] Term modifies_anything() const { return somewhere(modifies_); }
  /// Throws NotEvaluable.
  [[nodiscard]] Accesses evaluate(smt::Interpretation values) const;

  /// Some location in 0..M-1 satisfies `condition`, a formula over Model::location.
  [[nodiscard]] Term somewhere(Term condition) const;

 private:
  friend class AccessLister;

  [[nodiscard]] std::optional<Terms> run_starts(Term condition) const;
  [[nodiscard]] std::optional<Terms> periodic_starts(Term condition) const;

  Term location_;
  std::int64_t locations_;
  Term observes_;
  Term modifies_;
};

/// Evaluates one footprint many times.
class AccessLister {
 public:
  explicit AccessLister(const Footprint& footprint);

  /// Sets Model::location in `values` as it goes. Throws NotEvaluable.
  Accesses operator()(smt::Interpretation& values);
  /// False if a list takes an evaluation at each of very many locations.
  [[nodiscard]] bool is_quick() const;
  /// At how many locations a list takes an evaluation.
  [[nodiscard]] std::size_t cost() const {
    return run_starts_ ? run_starts_->size() : static_cast<std::size_t>(footprint_.locations_);
  }

 private:
  Footprint footprint_;
  std::optional<Terms> run_starts_;
  smt::Evaluator evaluator_;
};

/// "rd 0, wr 3..7", or "nothing". A long list is cut short, and says by how much.
std::string describe(const Accesses& accesses);

}  // namespace proust::verify
