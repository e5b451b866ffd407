#pragma once

#include <map>

#include "synth/emit/program/forms.hpp"
#include "verifier/model/model.hpp"

namespace proust::synth {

/// The C++ types that `:proust-types` gives to the Ints in components and fields.
class Widths {
 public:
  struct Range {
    Integer least;
    Integer most;
  };

  /// Throws InputError, with the place.
  explicit Widths(const verify::Model& model);

  /// Whether every Int needs 128 bits in C++.
  [[nodiscard]] bool wide_ints() const { return wide_ints_; }
  /// When the cell at `place` can hold `value`.
  [[nodiscard]] Term fits(Term place, Term value) const;
  /// The values that the cell of an Int can hold.
  [[nodiscard]] Range range_of_int(Term place) const { return range_at(place).value_or(*range_of("int64")); }

 private:
  using FieldId = std::tuple<smt::Sort, std::size_t, std::size_t>;

  static std::optional<Range> range_of(std::string type);
  bool give(const verify::Model& model, const std::string& name, const Range& range);
  [[nodiscard]] std::optional<Range> range_at(Term place) const;
  [[nodiscard]] std::optional<Range> within_field(const FieldId& field,
                                                  const std::optional<Range>& outer) const;
  [[nodiscard]] Term fits_range(Term value, const std::optional<Range>& range) const;

  bool wide_ints_ = false;
  std::unordered_map<Term, Range> components_;
  std::map<FieldId, Range> fields_;
};

}  // namespace proust::synth
