#pragma once

#include <memory>
#include <string>
#include <vector>

#include "verifier/base/deadline.hpp"
#include "verifier/smt/parse/source.hpp"

// Takes a C++ class as a model, by running proust-frontend on it.
namespace proust::classes {

struct Request {
  std::string class_name{};   ///< Empty for the one class of the file.
  std::string object_name{};  ///< Empty for the class's own.
  std::vector<std::string> include_folders{};
  std::vector<std::string> definitions{};
};

/// What the front end makes of a class beside its model. It also leads from the model's text to the C++ line.
class Translation final : public smt::Origin {
 public:
  struct Place {
    std::string file;
    std::size_t line = 0;
    std::size_t column = 0;

    [[nodiscard]] std::string text() const;
    [[nodiscard]] std::string diagnostic(std::string_view severity, std::string_view message) const;
  };

  [[nodiscard]] std::string place(std::size_t offset) const override { return place_at(offset).text(); }
  [[nodiscard]] std::string diagnostic(std::size_t offset, std::string_view severity,
                                       std::string_view message) const override {
    return place_at(offset).diagnostic(severity, message);
  }

  std::string object_name;
  std::string header;              ///< The file that defines the class.
  std::vector<std::string> files;  ///< All of the user's that were read.
  /// The class around the model's object, which is written `@object@`, with `@i@` for its method i.
  std::string class_text;
  std::string test_text;
  std::vector<std::pair<std::size_t, Place>> places;  ///< By rising offset in the model.

 private:
  [[nodiscard]] const Place& place_at(std::size_t offset) const;
};

/// By its extension.
bool is_cpp_file(const std::string& path);

struct Import {
  smt::Source model;
  std::shared_ptr<const Translation> translation{};  ///< Null for a model that is no class's.
};

/// Throws InputError, also if there is no front end.
Import import_class(const std::string& path, const Request& request, Deadline deadline);

}  // namespace proust::classes
