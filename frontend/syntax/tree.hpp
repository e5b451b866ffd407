#pragma once

#include <algorithm>
#include <deque>
#include <stdexcept>
#include <string>
#include <vector>

#include "verifier/base/integer.hpp"

// A class as Clang has typed it, cut down to what the translator understands. Nothing here depends on Clang.
namespace proust::frontend {

struct Where {
  std::string file{};
  unsigned line = 0;
  unsigned column = 0;
};

/// The class cannot be translated. The message says why, and what to write instead.
class Refusal : public std::runtime_error {
 public:
  Refusal(Where place, const std::string& message) : std::runtime_error(message), where(std::move(place)) {}

  Where where;
};

struct Type;
struct Function;

struct Variable {
  std::string name;
  const Type* type = nullptr;
  bool reference = false;
  bool constant = false;
  bool expiring = false;  ///< An rvalue reference.

  /// As a parameter, it lets the function change the caller's object.
  [[nodiscard]] bool goes_out() const { return reference && !constant && !expiring; }
};

/// The comment on each form lists its parts.
enum class Form {
  refused,         // `name` is the message, for when the node turns out to be needed
  nothing,         // an empty statement, or a tag such as std::nullopt
  number,          // also a bool or an enumerator
  text,            // a string literal, in `name`
  variable,        //
  self,            // *this
  field,           // record; `number` is the position
  load,            // place
  convert,         // integer, to another integer type or to bool
  unary,           // operand; `name` is the operator
  binary,          // left, right
  logical,         // left, right
  assign,          // place, value; `name` is the operator without its '=', computed in the type `within`
  prefix,          // place; `name` is + or -
  postfix,         // place
  conditional,     // condition, value, value
  comma,           // statement, value
  call,            // [object,] arguments of `function`
  construct,       // arguments of `function`; `name` is "{}" if braces fix their order
  copy,            // a struct of the same type
  fresh,           // what T() gives
  uninitialized,   // what `T x;` gives
  aggregate,       // a value for each field or element; an array's last part fills the rest
  field_default,   // the field's own initializer
  list,            // the elements of a std::initializer_list
  library,         // [object,] arguments of the standard function `name`
  library_object,  // arguments of a standard type's constructor, likewise
  raise,           // arguments of the exception, whose C++ expression is `name` with @0@ for the first
  undefined,       // a failed assert
  element,         // the current element of the innermost range loop
  block,           // statements
  declare,         // initializer of `variable`, then a `variable` node for each structured binding
  branch,          // condition, statement, statement
  loop,            // condition, body, increment; `name` is "do" if the body comes first
  range_loop,      // range, declaration, body
  choose,          // value, then statements and labels
  label,           // [value]
  leave,           // break
  next,            // continue
  give,            // [value]: return
};

struct Node {
  Form form = Form::nothing;
  Where where{};
  const Type* type = nullptr;
  std::vector<Node> parts{};
  std::string name{};
  Integer number{};
  const Variable* variable = nullptr;
  const Function* function = nullptr;
  const Type* within = nullptr;
  bool is_place = false;    ///< It denotes an object that exists already.
  bool movable = false;     ///< And that object may be moved from.
  bool has_object = false;  ///< The first part is the object of a member function.
};

enum class Kind { nothing, boolean, integer, string, record, optional, array, sequence, map, set, iterator };

struct Field {
  std::string name;
  const Type* type = nullptr;
  Node initializer{};  ///< `nothing` if it has none.
  bool constant = false;
  bool is_mutable = false;
  Where where{};
};

struct Enumerator {
  std::string name;
  Integer value;
};

struct Type {
  Kind kind = Kind::nothing;
  /// "struct", "enum", a standard template's name, "char*", "string_view" or "tie". Empty for built-in types.
  std::string family{};
  std::string name{};      ///< For messages and for names in the model.
  std::string spelling{};  ///< Valid in any scope. Empty if code outside the class cannot name the type.
  Where where{};

  unsigned bits = 0;
  bool is_signed = false;
  std::vector<Enumerator> enumerators{};

  std::vector<Field> fields{};
  std::vector<const Function*> constructors{};  ///< The user's own, but for copies and moves.
  bool readable = true;                         ///< All fields are public.
  bool buildable = true;                        ///< T{} is valid, and each field can then be assigned.
  bool moves = true;                            ///< A move does not fall back on a copy.
  bool plain_equality = true;                   ///< == compares field by field.
  bool plain_order = true;                      ///< < is lexicographic.

  const Type* key = nullptr;      ///< Of a map or a set.
  const Type* element = nullptr;  ///< Of an optional, an array or a sequence; a map's value.
  std::size_t count = 0;          ///< Of an array.

  [[nodiscard]] bool is_number() const { return kind == Kind::boolean || kind == Kind::integer; }
  [[nodiscard]] bool is_scalar() const { return is_number() || kind == Kind::string; }
  [[nodiscard]] bool is_keyed() const { return kind == Kind::map || kind == Kind::set; }
  [[nodiscard]] bool is_indexed() const { return kind == Kind::array || kind == Kind::sequence; }
  [[nodiscard]] bool is_container() const { return is_keyed() || is_indexed(); }
  /// A const value can change all the same.
  [[nodiscard]] bool has_mutable() const {
    return (element != nullptr && element->has_mutable()) ||
           std::ranges::any_of(fields,
                               [](const Field& each) { return each.is_mutable || each.type->has_mutable(); });
  }
};

struct Parameter {
  const Variable* variable = nullptr;
  Node fallback{};  ///< The default argument, or `nothing`.
};

struct Function {
  std::string name;
  Where where{};
  std::vector<Parameter> parameters{};
  const Type* result = nullptr;
  bool returns_reference = false;
  bool returns_constant = false;
  bool has_object = false;
  bool is_const = false;
  bool is_explicit = false;
  bool never_throws = false;
  /// Of a constructor: a value for each field, or one for the whole object if it `delegates`.
  std::vector<Node> initializers{};
  bool delegates = false;
  Node body{};
};

/// A class, and the owner of all that it refers to.
struct Class {
  Class() = default;
  Class(const Class&) = delete;
  Class& operator=(const Class&) = delete;
  ~Class() = default;

  const Type* type = nullptr;
  std::vector<const Function*> methods;       ///< The public ones.
  std::vector<const Function*> constructors;  ///< The public ones, or else the implicit one.
  std::vector<std::string> public_types;
  std::vector<std::string> public_constants;
  std::vector<std::string> files;  ///< The user's files that were read.

  std::deque<Type> types;
  std::deque<Variable> variables;
  std::deque<Function> functions;
};

}  // namespace proust::frontend
