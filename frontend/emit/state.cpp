#include "frontend/emit/state.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "frontend/emit/driver.hpp"
#include "verifier/base/text.hpp"

namespace proust::frontend {
namespace {

using Texts = std::vector<std::string>;

std::string field_text(const Type& record, std::size_t position, const std::string& owner) {
  return field_code(record, position, owner).filled({});
}

class StateWriter {
 public:
  explicit StateWriter(Plan& plan) : plan_(plan) {}

  [[nodiscard]] std::string bindings() const {
    return fmt::format("auto& [{}] = model_;\n",
                       join(smt::concat(plan_.constants, plan_.components), ", ", variable));
  }

  // `keys` are tuples of scalars, each with a comma in front.
  std::string pack(const Type& type, const std::string& path, const std::string& value,
                   const std::string& keys) {
    if (type.is_scalar())
      return keys.empty() ? put(plan_.layout.scalar(path), tuple_of(type, value), "") : "";
    if (type.kind == Kind::optional) {
      return pack(plan_.symbols.truth, path + "?/", value + ".has_value()", keys) +
             pack(*type.element, path + "*/", "rt_::peek(" + value + ")", keys);
    }
    std::string text;
    for (std::size_t i = 0; i < type.fields.size(); ++i)
      text += pack(*type.fields[i].type, path + type.fields[i].name + "/", field_text(type, i, value), keys);
    if (!type.is_container()) return text;
    const ContainerLayout& layout = plan_.layout.container(path);
    const std::string each = fresh("each");
    const std::string element = type.is_keyed() ? each + ".second" : fmt::format("{}[{}]", value, each);
    const std::string key = !type.is_keyed()         ? tuple_of(plan_.symbols.size, each)
                            : type.kind == Kind::set ? tuple_of(*type.key, each)
                                                     : tuple_of(*type.key, each + ".first");
    std::string body =
        put(layout.cells, layout.scalars.empty() ? "std::tuple(true)" : tuple_of(*type.element, element),
            keys + ", " + key);
    if (type.element != nullptr) body += pack(*type.element, path + "[]/", element, keys + ", " + key);
    const std::string head = type.is_keyed()
                                 ? fmt::format("const auto& {} : {}", each, value)
                                 : fmt::format("std::size_t {0} = 0; {0} < {1}.size(); ++{0}", each, value);
    return put(layout.size, tuple_of(plan_.symbols.size, value + ".size()"), keys) +
           (body.empty() ? "" : fmt::format("for ({}) {{\n{}}}\n", head, indented(body, 2)));
  }

  // `keys` are the model's, each with a comma in front. `scalars` has the next scalar at its end.
  std::string unpack(const Type& type, const std::string& path, const std::string& value,
                     const std::string& keys, Texts& scalars) {
    const auto next = [&](const std::string& own) {
      if (keys.empty()) return variable(plan_.layout.scalar(own));
      const std::string name = scalars.back();
      scalars.pop_back();
      return std::string(name);
    };
    if (type.is_scalar()) return fmt::format("rt_::copy({}, {});\n", value, next(path));
    if (type.kind == Kind::optional) {
      const std::string flag = next(path + "?/");
      return fmt::format("if ({}) {{\n  {}.emplace(std::remove_reference_t<decltype(*{})>{{}});\n{}}}\n",
                         flag, value, value,
                         indented(unpack(*type.element, path + "*/", "(*" + value + ")", keys, scalars), 2));
    }
    std::string text;
    for (std::size_t i = 0; i < type.fields.size(); ++i)
      text += unpack(*type.fields[i].type, path + type.fields[i].name + "/", field_text(type, i, value), keys,
                     scalars);
    return type.is_container() ? unpack_container(type, path, value, keys) : text;
  }

 private:
  static std::string variable(Term component) { return "m_" + component->text; }
  std::string fresh(const char* stem) { return fmt::format("{}{}_", stem, count_++); }
  static std::string row(Term component, const std::string& keys) {
    return fmt::format("rt_::row({}{})", variable(component), keys);
  }

  [[nodiscard]] std::string put(Term component, const std::string& value, const std::string& keys) const {
    if (component.is_null() || !plan_.is_kept(component)) return {};
    return fmt::format("rt_::put({}, {}{});\n", variable(component), value, keys);
  }

  static void add_scalars(const Type& type, const std::string& value, Texts& scalars) {
    if (type.kind == Kind::integer) {
      scalars.push_back(fmt::format("static_cast<Number_>({})", value));
    } else if (type.is_scalar()) {
      scalars.push_back(value);
    } else if (type.kind == Kind::optional) {
      scalars.push_back(value + ".has_value()");
      add_scalars(*type.element, "rt_::peek(" + value + ")", scalars);
    }
    for (std::size_t i = 0; i < type.fields.size(); ++i)
      add_scalars(*type.fields[i].type, field_text(type, i, value), scalars);
  }

  static std::string tuple_of(const Type& type, const std::string& value) {
    Texts scalars;
    add_scalars(type, value, scalars);
    return "std::make_tuple(" + join(scalars, ", ") + ")";
  }

  // Takes a key or a cell of the model apart, into a new value of `type`.
  std::string fill(const Type& type, const std::string& packed, const std::string& path,
                   const std::string& value, const std::string& keys) {
    Texts scalars(scalars_of(type, plan_.symbols).size());
    for (std::string& name : scalars) name = fresh("part");
    const std::string names = join(scalars, ", ");
    const std::string head =
        scalars.empty()
            ? ""
            : fmt::format("const auto& {} = {};\n", scalars.size() == 1 ? names : "[" + names + "]", packed);
    std::ranges::reverse(scalars);
    return head + unpack(type, path, value, keys, scalars);
  }

  std::string unpack_container(const Type& type, const std::string& path, const std::string& value,
                               const std::string& keys) {
    const ContainerLayout& layout = plan_.layout.container(path);
    const std::string each = fresh("each");
    const std::string element = fresh("element");
    const auto declare = [&](const std::string& place) {
      return fmt::format("[[maybe_unused]] auto& {} = {};\n", element, place);
    };
    if (type.is_indexed()) {
      const std::string inner = keys + ", " + each;
      const std::string body = declare(type.kind == Kind::array ? fmt::format("rt_::at({}, {})", value, each)
                                                                : value + ".emplace_back()") +
                               fill(*type.element, layout.cells.is_null() ? "" : row(layout.cells, inner),
                                    path + "[]/", element, inner);
      return fmt::format("for (Number_ {0} = {1}; {0} < {2}; ++{0}) {{\n{3}}}\n", each,
                         layout.first.is_null() ? "0" : row(layout.first, keys),
                         layout.size.is_null() ? std::to_string(type.count) : row(layout.size, keys),
                         indented(body, 2));
    }
    // Without the outer keys, those of the inner containers tell which entries there are.
    std::string deepest = path;
    while (!plan_.is_kept(plan_.layout.container(deepest).cells)) deepest += "[]/";
    const std::string key = fresh("key");
    const std::string given = "rt_::key_of(" + each + ")";
    std::string body = fmt::format("{} {}{{}};\n", plan_.mirrors.spelling(*type.key), key) +
                       fill(*type.key, given, "", key, ",");
    if (type.kind == Kind::set) {
      body += fmt::format("{}.insert({});\n", value, key);
    } else {
      body += declare(fmt::format("{}[{}]", value, key));
      body += fill(*type.element, "*" + each + ".second", path + "[]/", element, keys + ", " + given);
    }
    return fmt::format("for ([[maybe_unused]] const auto& {} : {}) {{\n{}}}\n", each,
                       row(plan_.layout.container(deepest).cells, keys), indented(body, 2));
  }

  Plan& plan_;
  std::size_t count_ = 0;
};

}  // namespace

std::string state_to_model(Plan& plan) {
  StateWriter writer(plan);
  return writer.bindings() + writer.pack(*plan.source.type, "", "state_", "");
}

std::string state_from_model(Plan& plan) {
  StateWriter writer(plan);
  Texts none;
  return writer.bindings() + writer.unpack(*plan.source.type, "", "state_", "", none);
}

}  // namespace proust::frontend
