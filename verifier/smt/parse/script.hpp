#pragma once

#include <map>
#include <memory>
#include <set>

#include "verifier/smt/parse/term_reader.hpp"

namespace proust::smt {

/// Offsets into the source.
struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// What an SMT-LIB file says, before any of it is taken as a model.
struct Script {
  struct Entry {
    Definition definition;
    Span command;
    std::size_t name_at = 0;
    std::vector<std::size_t> parameters_at{};
    std::set<std::string> uses{};  ///< The entries that the body names.
  };
  struct Info {
    std::string value;
    Span command;
    std::size_t keyword_at = 0;
    std::size_t value_at = 0;
  };
  struct Assertion {
    Term formula;
    std::size_t at = 0;
    std::set<std::string> uses{};
  };

  std::vector<Entry> entries;         ///< Declared and defined functions, in order, except popped ones.
  std::map<std::string, Info> infos;  ///< Each `set-info` whose keyword starts with ":proust".
  std::vector<Assertion> assertions;  ///< In force at the end.
  std::vector<Assertion> queries;     ///< For each `check-sat`, all that was asserted then.
  bool asks_something = false;        ///< The file has an assertion or an assumed formula, and a `check-sat`.
  std::map<std::string, Span> members;     ///< The first declaration of each constructor and field.
  std::size_t end = 0;                     ///< Where `(exit)` starts, or the length of the text.
  std::shared_ptr<const SortTable> sorts;  ///< For reading further terms.

  [[nodiscard]] const Entry* find(std::string_view name) const;
};

/// Throws InputError, with line and column.
Script read_script(const Source& source, TermStore& store);

}  // namespace proust::smt
