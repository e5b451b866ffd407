#pragma once

#include <memory>

#include "frontend/graph/graph.hpp"
#include "frontend/graph/layout.hpp"
#include "frontend/graph/mirrors.hpp"

namespace proust::frontend {

/// The object's state, or a C++ variable of the driver: an argument or a local container.
struct Root {
  std::string code;  ///< Empty for the state.
  std::string name;
  bool filled = true;  ///< False while nothing has been written to it.
  Label loop = 0;      ///< Where it was declared.
  Term witness{};      ///< Of a local container: each use reads this register, and emptying it assigns it.
};

/// From a value to one of its fields, to an optional's value, or to an element.
struct Hop {
  const Type* owner;
  std::size_t field = 0;
  Terms key{};  ///< The scalars of a key, or a position.
};

struct Cursor;

/// Where a value is. A reference is a Place, so references alias.
struct Place {
  enum class Form {
    held,      // in registers: a scalar in `term`, a record in `parts`, or an optional in both
    stored,    // at `path` from `root`
    choice,    // in the one of `parts` whose position is `term`
    iterator,  // what `cursor` says, once the first assignment has fixed which container that is
  };

  Form form = Form::held;
  const Type* type = nullptr;
  Term term{};
  std::vector<Place> parts{};
  Root* root = nullptr;
  std::vector<Hop> path{};
  std::shared_ptr<std::optional<Cursor>> cursor{};
};

struct Cursor {
  Place container;
  Terms key;
  Term found;  ///< False at the end of a map or a set.
};

/// The few operations on places from which all others are made. Each term that it returns is held.
class Memory {
 public:
  Memory(Builder& builder, const Layout& layout, Mirrors& mirrors)
      : builder_(builder), symbols_(builder.symbols), layout_(layout), mirrors_(mirrors) {}

  // places.cpp
  Place rooted(const Type& type, std::string code, std::string name);
  /// A new value, which is zero or empty throughout.
  Place local(const Type& type, const std::string& name);
  /// A value that must not be assigned.
  Place scalar(Term value, const Type& type) {
    return {.type = &type, .term = builder_.hold(value, type, "value")};
  }
  /// A field, or with 0 an optional's value.
  Place part(const Place& owner, std::size_t position);
  Place element(const Place& container, const Terms& key);
  /// The scalars of a held value without containers, and back.
  static Terms scalars(const Place& held);
  Place from_scalars(const Type& type, const Terms& scalars);
  /// The registers that say where a place is.
  static Terms address(const Place& place);
  Place iterator(const Type& type, const Cursor& cursor);
  const Cursor& cursor(const Place& iterator) const;
  void assign_iterator(const Place& target, const Place& source);
  /// Tells apart places that differ in more than their keys.
  static std::string shape(const Place& place);
  /// It is certain to be as `local` made it.
  [[nodiscard]] bool is_untouched(const Place& container) const;
  /// An expression of the place's mirror type. The place is not in the state.
  Code code(const Place& place);

  // memory.cpp
  Term load(const Place& scalar);
  void store(const Place& scalar, Term value);
  Term has_value(const Place& optional);
  void engage(const Place& optional);
  /// Makes it zero or empty throughout.
  void wipe(const Place& place);
  /// Copies in one statement of the driver, if that can be done.
  bool copy_whole(const Place& target, const Place& source);
  Term size(const Place& container);
  Term is_empty(const Place& container);
  Term contains(const Place& keyed, const Terms& key);
  /// The key must be missing, and present. A new element is zero.
  void add_key(const Place& keyed, const Terms& key);
  void remove_key(const Place& keyed, const Terms& key);
  void grow(const Place& sequence, bool at_front);
  void shrink(const Place& sequence, bool at_front);
  /// A vector of the keys of a container that the driver holds.
  Place keys(const Place& keyed);
  /// Each map on the way must still have its entry.
  void expect_alive(const Place& place);
  /// References and iterators into the sequence cannot be used from here on.
  void shift(const Place& sequence);
  void note(Builder::Use use, const Place& place, const char* aspect = "");
  /// Runs `action` on the place that a choice stands for.
  void each(const Place& place, const std::function<void(const Place&)>& action);

 private:
  static bool is_driven(const Place& place) {
    return place.form == Place::Form::stored && !place.root->code.empty();
  }
  static std::string path_of(const Place& stored);
  Term ask(const Place& place, const Type& type, const std::function<Term(const Place&)>& question);
  std::string blank(const Type& type);  // As a further argument.
  Code access(const Place& driven, bool to_write);
  Code key_code(const Type& container, const Terms& key);
  void run(const char* function, const Place& driven, const Code& more = {});
  Term look_up(const Place& driven, const Code& code, const Type& type, const char* aspect);

  // state.cpp
  Terms indices(const Place& stored);
  Term read(Term component, const Terms& indices);
  void write(Term component, const Terms& indices, Term value);
  Term read_scalar(const Place& stored, const char* suffix);
  void write_scalar(const Place& stored, const char* suffix, Term value);
  void clear_within(const std::string& path, const Terms& indices);
  void count(const Place& container, Term ContainerLayout::* which, int change);

  Builder& builder_;
  Symbols& symbols_;
  const Layout& layout_;
  Mirrors& mirrors_;
  std::deque<Root> roots_;
  std::deque<Type> types_;
};

}  // namespace proust::frontend
