#include "synth/emit/wrapper/observers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "synth/translate/hashes.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view hash_template = R"(
  template <class T>
  static std::size_t {0}(const T& key) {{
    if constexpr (std::is_convertible_v<T, std::string_view>) {{
      return std::hash<std::string_view>{{}}(key);
    }} else if constexpr (requires {{ std::hash<T>{{}}(key); }}) {{
      return std::hash<T>{{}}(key);
    }} else {{
      return {1}<std::size_t>("{0}, which must be equal for equal keys");
    }}
  }}
)";

class ObserversWriter {
 public:
  ObserversWriter(const verify::Model& model, WrapperInterface& cpp)
      : model_(model), cpp_(cpp), types_(cpp.types()) {}

  std::string write() { return observer_members() + hash_members() + datatype_members(); }

 private:
  // `code`, with the namespace before each name that a member hides. A string and what follows are kept.
  [[nodiscard]] std::string visible(std::string code) const {
    const auto in_word = [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; };
    for (std::size_t at = std::min(code.find('"'), code.size()); at-- > 0;) {
      if (at > 0 && (in_word(code[at - 1]) || code[at - 1] == '.' || code[at - 1] == ':')) continue;
      const auto start = code.begin() + static_cast<std::ptrdiff_t>(at);
      const std::string word(start, std::find_if_not(start, code.end(), in_word));
      const bool outer =
          word == "todo" || std::ranges::count(types_.definitions(), word, &CppTypes::Definition::name) > 0;
      if (outer && cpp_.is_member(word)) code.insert(at, cpp_.space() + "::");
    }
    return code;
  }

  [[nodiscard]] std::string type_of(smt::Sort sort) const { return visible(types_.name(sort)); }
  [[nodiscard]] std::string parameter(smt::Sort sort) const { return visible(types_.parameter(sort)); }

  [[nodiscard]] std::string type_list(const Terms& terms) const {
    return join(terms, ", ", [this](Term term) { return type_of(term->sort); });
  }

  std::string observer_members() {
    std::vector<std::ptrdiff_t> room(model_.observers.size(), 1);
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      const std::vector<Observation> observations = observations_of(model_, m);
      for (std::size_t i = 0; i < room.size(); ++i)
        room[i] = std::max(room[i], std::ranges::count(observations, i, &Observation::observer));
    }
    std::string text;
    for (std::size_t i = 0; i < room.size(); ++i) {
      const verify::Observer& observer = model_.observers[i];
      text += fmt::format("  proust::Observed<{}({}){}> {};\n", type_of(observer.body->sort),
                          type_list(observer.parameters), room[i] > 1 ? fmt::format(", {}", room[i]) : "",
                          cpp_.observer(i));
    }
    for (const Term declared : declarations_of(model_)) {
      const std::string type = type_of(declared->sort);
      if (declared->args.empty()) {
        text += fmt::format("  proust::Observed<{}()> {};\n", type, cpp_.operation(declared));
      } else if (std::ranges::count(model_.hashes, declared->function) == 0) {
        text += fmt::format(
            "  static {} {}({}) {{ return {}; }}  // TODO(function)\n", type, cpp_.operation(declared),
            join(declared->args, ", ", [this](Term arg) { return parameter(arg->sort); }),
            visible(hole(types_.name(declared->sort), "the function " + declared->function->name)));
      }
    }
    return text;
  }

  // The declared hashes, and one for each other sort of key, under the names that the synthesizer gives them.
  std::string hash_members() {
    std::vector<std::string> names;
    std::set<smt::Sort> unhashed;
    for (const verify::Method& method : model_.methods) {
      for (const Term arg : method.args) unhashed.insert(arg->sort);
    }
    for (const verify::Observer& observer : model_.observers) unhashed.insert(observer.body->sort);
    for (const smt::Sort sort : types_.datatypes()) {
      for (const smt::Constructor& constructor : sort->constructors) {
        for (const smt::Field& field : constructor.fields) unhashed.insert(field.sort);
      }
    }
    for (const Term declared : declarations_of(model_)) unhashed.insert(declared->sort);
    for (const Term component : model_.state) {
      for (smt::Sort sort = component->sort; sort->kind == smt::SortKind::Array; sort = sort->element)
        unhashed.insert(sort->index);
    }
    std::erase_if(unhashed, [](smt::Sort sort) {
      return sort->kind == smt::SortKind::Int || sort->kind == smt::SortKind::Bool;
    });
    for (const Term declared : declarations_of(model_)) {
      if (std::ranges::count(model_.hashes, declared->function) == 0) continue;
      names.push_back(cpp_.operation(declared));
      unhashed.erase(declared[0]->sort);
    }
    for (const std::string& name : new_hash_names(model_, unhashed.size()))
      names.push_back(
          cpp_.operation(smt::call(model_.store->declare_function(name, {}, model_.store->int_sort()), {})));
    if (names.empty()) return {};
    std::string text = fmt::format(hash_template, names.front(), visible("todo"));
    for (const std::string& name : std::span(names).subspan(1))
      text += fmt::format("  static std::size_t {}(const auto& key) {{ return {}(key); }}\n", name,
                          names.front());
    return text;
  }

  // A static member for one datatype.
  struct Operation {
    std::string name;
    smt::Sort sort;
    std::string text;
  };

  void add_constructor(std::vector<Operation>& all, smt::Sort sort, std::size_t constructor) {
    Terms fields;
    for (const smt::Field& field : sort->constructors[constructor].fields)
      fields.push_back(
          model_.store->variable(fmt::format("field_{}_", fields.size()), field.sort, "wrapper"));
    const std::optional<std::string> body =
        types_.construct(sort, constructor, join(fields, ", ", [](Term field) { return field->text; }));
    if (!body || (fields.empty() && !sort->parameters.empty())) return;
    const std::string& name = cpp_.operation(smt::construct(sort, constructor, fields));
    const std::string parameters =
        join(fields, ", ", [this](Term field) { return parameter(field->sort) + " " + field->text; });
    all.push_back({name, sort,
                   fmt::format("  static {} {}({}) {{ return {}; }}\n", type_of(sort), name, parameters,
                               visible(*body))});
  }

  // Instances of a parametric datatype share these names, and through aliases may share a C++ type too.
  // The first then stands for the others. All are constrained, so that none is preferred for that.
  [[nodiscard]] std::string overload_head(const std::vector<Operation>& all, const Operation& own) const {
    if (std::ranges::count(all, own.name, &Operation::name) == 1) return {};
    std::string repeats = "std::is_void_v<T>";
    for (const Operation& earlier : std::span(all.data(), &own)) {
      if (earlier.name == own.name)
        repeats += fmt::format(" || std::is_same_v<T, {}>", type_of(earlier.sort));
    }
    return fmt::format("  template <class T = {}> requires(!({}))\n", type_of(own.sort), repeats);
  }

  std::string datatype_members() {
    std::vector<Operation> all;
    for (const smt::Sort sort : types_.datatypes()) {
      const Term value = model_.store->variable("value", sort, "wrapper");
      const auto add = [&](Term operation, const std::optional<std::string>& body) {
        const std::string& name = cpp_.operation(operation);
        const std::string type = body ? "auto" : operation.is(smt::SortKind::Bool) ? "bool" : "std::int64_t";
        all.push_back({name, sort,
                       fmt::format("  static {} {}({}{}) {{ return {}; }}\n", type, name, parameter(sort),
                                   body ? " seen" : "", visible(body.value_or(hole(type, name))))});
      };
      for (std::size_t c = 0; c < sort->constructors.size(); ++c) {
        if (sort->constructors.size() > 1) add(smt::is_constructor(value, c), types_.test(sort, c, "seen"));
        for (std::size_t f = 0; f < sort->constructors[c].fields.size(); ++f)
          add(smt::field(value, c, f), types_.field(sort, c, f, "seen"));
        add_constructor(all, sort, c);
      }
    }
    std::string text;
    for (const Operation& operation : all) text += overload_head(all, operation) + operation.text;
    return text.empty() ? "" : "\n" + text;
  }

  const verify::Model& model_;
  WrapperInterface& cpp_;
  const CppTypes& types_;
};

}  // namespace

std::string observers_of_skeleton(const verify::Model& model, WrapperInterface& cpp) {
  return ObserversWriter(model, cpp).write();
}

std::string hole(const std::string& type, const std::string& what) {
  return fmt::format("todo{}({})", type == "void" ? "" : "<" + type + ">", cpp_string(what));
}

}  // namespace proust::synth
