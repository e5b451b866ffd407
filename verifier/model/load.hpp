#pragma once

#include "verifier/model/model.hpp"

namespace proust::verify {

inline constexpr std::int64_t max_locations = std::int64_t{1} << 30;

/// A file that has been read, but not yet taken as a model.
struct Document {
  std::shared_ptr<smt::TermStore> store;
  std::shared_ptr<const smt::Source> source;
  smt::Script script;
  std::vector<std::string> warnings{};
};

struct LoadOptions {
  std::optional<std::int64_t> locations{};  ///< Overrides the file's M.
  std::int64_t default_locations = 1;       ///< If neither gives M.
  bool ignore_table = false;                ///< Leave the location functions unread, and the table empty.
};

/// Opens what a user names: a path, `-` for standard input, or a bundled model. An existing file wins.
smt::Source open_model(const std::string& name);
/// These throw InputError. A Servois specification is first translated, and the document is its translation.
Document read_document(smt::Source source);
Model load_model(const Document& document, const LoadOptions& options = {});

/// The value of :proust-locations. Throws InputError.
std::optional<std::int64_t> stated_locations(const smt::Source& source, const smt::Script& script);

/// Why the file is a model even if it has a `check-sat`; empty if nothing says so.
std::string sign_of_model(const smt::Script& script);

/// Whether the file defines any location function.
bool has_table(const smt::Script& script);

/// The method's name and the mode, if `name` has the form of a location function.
std::optional<std::pair<std::string, Mode>> split_location_function(const std::string& name);

}  // namespace proust::verify
