#pragma once

#include "frontend/graph/symbols.hpp"

// How a class's members become the components of a model.
//
// A scalar outside all containers is a component. A container is an array of cells, where a cell has all the
// scalars of one element, and is optional for a map. A container inside an element has components of its own,
// with the outer keys in front. Whatever is not in use holds zero, so that equal objects have equal states.
namespace proust::frontend {

/// A scalar or a container within a value, reached through fields and optionals.
struct Leaf {
  std::string path;  ///< Such as "stats/hits/". An optional's value is at "*/", and its flag at "?/".
  const Type* type;
};

std::vector<Leaf> leaves_of(const Type& type, const Symbols& symbols);
std::vector<Leaf> scalars_of(const Type& type, const Symbols& symbols);
/// A name for people, from a path.
std::string name_of_path(const std::string& path);

struct Component {
  Term variable;
  const Type* type = nullptr;  ///< Of the scalars in it, unless those are fields.
  Where where{};
  bool derived = false;  ///< It can be left out if no method can observe it.
  Term parent{};         ///< Cells that are true wherever these hold a key.
};

struct ContainerLayout {
  Term cells{};  ///< Null for elements without scalars in a sequence.
  Term size{};   ///< For a deque, the position after the last element. Null for an array.
  Term first{};  ///< The position of a deque's first element.
  std::vector<Leaf> scalars{};
};

class Layout {
 public:
  Layout(const Type& type, Symbols& symbols);

  /// By their paths from the object, in which an element is at "[]/".
  [[nodiscard]] Term scalar(const std::string& path) const { return scalars_.at(path); }
  [[nodiscard]] const ContainerLayout& container(const std::string& path) const {
    return containers_.at(path);
  }
  [[nodiscard]] const std::map<std::string, ContainerLayout>& containers() const { return containers_; }
  [[nodiscard]] const std::vector<Component>& components() const { return components_; }
  [[nodiscard]] const Component* find(Term variable) const;
  /// Each after those that it is made of.
  [[nodiscard]] const std::vector<smt::Sort>& datatypes() const { return datatypes_; }
  /// The type of each field of a datatype that is an integer.
  [[nodiscard]] const std::vector<std::pair<std::string, const Type*>>& fields() const { return fields_; }

  /// Several scalars as one term of `sort`, and back.
  Term packed(smt::Sort sort, const Terms& scalars) const;
  [[nodiscard]] static Terms unpacked(Term value);

 private:
  void add(const Type& type, const std::string& path, const std::vector<smt::Sort>& keys, Term parent,
           const Where& where);
  Term add_component(const std::string& name, smt::Sort element, const std::vector<smt::Sort>& keys,
                     Component component);
  smt::Sort record_sort(const Type& type);
  smt::Sort optional_sort(const Type& type);

  Symbols& symbols_;
  std::vector<Component> components_;
  std::map<std::string, Term> scalars_;
  std::map<std::string, ContainerLayout> containers_;
  std::map<const Type*, smt::Sort> records_;
  std::map<const Type*, smt::Sort> optionals_;
  std::vector<smt::Sort> datatypes_;
  std::vector<std::pair<std::string, const Type*>> fields_;
};

}  // namespace proust::frontend
