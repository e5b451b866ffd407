#pragma once

#include <memory>

#include "verifier/smt/term/term.hpp"

namespace proust::smt {

/// Owns and interns sorts, functions and terms. Safe to use from several threads.
/// It makes the leaves; build.hpp makes everything else.
class TermStore {
 public:
  static constexpr std::size_t max_terms = 8'000'000;
  static constexpr std::size_t max_bit_width = 65'536;

  TermStore();
  TermStore(const TermStore&) = delete;
  TermStore& operator=(const TermStore&) = delete;
  ~TermStore();

  [[nodiscard]] Sort bool_sort() const;
  [[nodiscard]] Sort int_sort() const;
  [[nodiscard]] Sort string_sort() const;
  Sort real_sort();
  Sort seq_sort(Sort element);
  Sort bitvec_sort(std::size_t width);
  Sort array_sort(Sort index, Sort element);
  Sort set_sort(Sort element);
  /// A new sort. The caller fills in a datatype's constructors, which may refer to it, before any other use.
  SortInfo& declare_sort(SortKind kind, std::string name, std::vector<Sort> parameters = {});
  /// A new function, distinct from every other whatever its name.
  const Function* declare_function(std::string name, std::vector<Sort> domain, Sort range);

  Term boolean(bool value);
  Term integer(const Integer& value);
  Term real(const Rational& value);
  /// `value` modulo 2^width.
  Term bitvec(const Integer& value, std::size_t width);
  Term string(std::u32string_view value);
  /// The same name, sort and scope give the same variable.
  Term variable(std::string name, Sort sort, std::string scope = {});
  /// A variable for a quantifier to bind, distinct from every other.
  Term bound(std::string name, Sort sort);

  /// Interns `node` as it is, without checking sorts.
  Term intern(Node node);
  [[nodiscard]] std::size_t size() const;

 private:
  struct Tables;
  Sort intern_sort(SortInfo sort);

  std::unique_ptr<Tables> tables_;
};

}  // namespace proust::smt
