#include "verifier/smt/parse/sort_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/smt/parse/unsupported.hpp"

namespace proust::smt {
namespace {

constexpr std::size_t max_sort_depth = 200;
constexpr std::size_t max_sort_size = 200;
constexpr std::size_t max_declared_sorts = 2000;

std::vector<Sort> arguments_of(Sort sort) {
  if (sort->kind == SortKind::Seq) return {sort->element};
  if (sort->kind != SortKind::Array) return sort->parameters;
  return sort->is_set ? std::vector{sort->index} : std::vector{sort->index, sort->element};
}

std::size_t written_size(Sort sort) {
  std::size_t size = 1;
  for (const Sort argument : arguments_of(sort)) size += written_size(argument);
  return size;
}

void unify_sort(const SExpr& pattern, Sort sort, std::map<std::string, Sort>& bindings) {
  if (pattern.is_symbol()) bindings.try_emplace(pattern.text, sort);
  const std::vector<Sort> arguments = arguments_of(sort);
  if (pattern.size() != arguments.size() + 1) return;
  for (std::size_t i = 0; i < arguments.size(); ++i) unify_sort(pattern[i + 1], arguments[i], bindings);
}

std::vector<std::string> builtin_sort_names() {
  return {"Array", "Bool", "Int", "Real", "Seq", "Set", "String"};
}

}  // namespace

Sort SortTable::read(const SExpr& sort) { return read(sort, {}, 0); }

Sort SortTable::read(const SExpr& sort, const Bindings& bindings, std::size_t depth) {
  if (depth > max_sort_depth) syntax_.fail(sort, fmt::format("sorts nest at most {} deep", max_sort_depth));
  if (sort.starts_with("_")) {
    if (const std::string why = sort.size() > 1 ? unsupported_sort(sort[1].text) : ""; !why.empty())
      syntax_.fail(sort, why);
    if (sort.size() != 3 || !sort[1].is_symbol("BitVec")) syntax_.fail(sort, "expected (_ BitVec width)");
    try {
      return store_.bitvec_sort(syntax_.small_numeral(sort[2]));
    } catch (const TermError& error) {
      syntax_.fail(sort, error.what());
    }
  }
  const std::string& name = syntax_.symbol(sort.size() > 1 ? sort[0] : sort, "a sort");
  if (sort.is_symbol() && bindings.contains(name)) return bindings.at(name);
  std::vector<Sort> parameters;
  for (std::size_t i = 1; i < sort.size(); ++i) parameters.push_back(read(sort[i], bindings, depth + 1));
  const Sort result = instance(name, parameters, sort, depth);
  if (!trying_parameters_) used_instances_[result->name].insert(result);
  if (written_size(result) > max_sort_size) {
    syntax_.fail(sort, fmt::format("a sort has at most {} parts when written out", max_sort_size));
  }
  return result;
}

Sort SortTable::instance(const std::string& name, const std::vector<Sort>& parameters, const SExpr& where,
                         std::size_t depth) {
  const auto expect_arity = [&](std::size_t arity) {
    if (parameters.size() == arity) return;
    syntax_.fail(where, fmt::format("sort '{}' takes {}, not {}", name, count_of(arity, "parameter"),
                                    parameters.size()));
  };
  if (name == "List" && !declarations_.contains(name)) add_z3_list(where);
  const auto declared = declarations_.find(name);
  if (declared == declarations_.end()) {
    std::vector<std::string> known = builtin_sort_names();
    if (std::ranges::count(known, name) > 0) {
      if (name == "Array" && parameters.size() > 2)
        syntax_.fail(where, "an array with several indices is not supported; use an array of arrays");
      expect_arity(name == "Array" ? 2 : name == "Set" || name == "Seq" ? 1 : 0);
      if (name == "Array") return store_.array_sort(parameters[0], parameters[1]);
      if (name == "Set") return store_.set_sort(parameters[0]);
      if (name == "Seq") return store_.seq_sort(parameters[0]);
      if (name == "Real") return store_.real_sort();
      return name == "Bool" ? store_.bool_sort() : name == "Int" ? store_.int_sort() : store_.string_sort();
    }
    if (const std::string why = unsupported_sort(name); !why.empty()) syntax_.fail(where, why);
    for (const auto& entry : declarations_) known.push_back(entry.first);
    syntax_.fail(where, fmt::format("unknown sort '{}'{}", name, did_you_mean(name, known)));
  }
  const Declaration& declaration = declared->second;
  expect_arity(declaration.arity);
  if (const auto known = instances_.find({name, parameters}); known != instances_.end()) return known->second;
  if (instances_.size() >= max_declared_sorts) {
    syntax_.fail(where, fmt::format("a model has at most {} declared sorts", max_declared_sorts));
  }
  Bindings bindings;
  for (std::size_t i = 0; i < declaration.parameters.size(); ++i)
    bindings[declaration.parameters[i]] = parameters[i];
  if (declaration.kind == Declaration::Kind::Alias) {
    const Sort sort = read(*declaration.alias, bindings, depth + 1);
    return instances_[{name, parameters}] = sort;
  }
  const bool opaque = declaration.kind == Declaration::Kind::Opaque;
  SortInfo& sort =
      store_.declare_sort(opaque ? SortKind::Uninterpreted : SortKind::Datatype, name, parameters);
  instances_[{name, parameters}] = &sort;
  for (const SExpr& written : declaration.constructors) {
    Constructor constructor{.name = written.is_list() ? written[0].text : written.text, .fields = {}};
    for (std::size_t i = 1; i < written.size(); ++i) {
      constructor.fields.push_back({written[i][0].text, read(written[i][1], bindings, depth + 1)});
    }
    sort.constructors.push_back(std::move(constructor));
  }
  return &sort;
}

void SortTable::add_z3_list(const SExpr& where) {
  const auto symbol = [&](const char* text) {
    return SExpr{SExpr::Kind::Symbol, text, {}, where.begin, where.end};
  };
  const auto list = [&](std::vector<SExpr> items) {
    return SExpr{SExpr::Kind::List, {}, std::move(items), where.begin, where.end};
  };
  list_constructors_ = {symbol("nil"), list({symbol("insert"), list({symbol("head"), symbol("T")}),
                                             list({symbol("tail"), list({symbol("List"), symbol("T")})})})};
  list_members_ = {
      {"nil", {"List", 0}}, {"insert", {"List", 1}}, {"head", {"List", 1, 0}}, {"tail", {"List", 1, 1}}};
  add(symbol("List"), {Declaration::Kind::Datatype, 1, {"T"}, nullptr, list_constructors_});
}

void SortTable::add(const SExpr& name, Declaration declaration) {
  const std::string& text = syntax_.symbol(name, "a sort");
  // Older files define Set, Seq or Real themselves.
  const bool builtin =
      text != "Set" && text != "Seq" && text != "Real" && std::ranges::count(builtin_sort_names(), text) > 0;
  if (builtin || !declarations_.insert(std::pair(text, std::move(declaration))).second) {
    syntax_.fail(name, fmt::format("sort '{}' exists already", text));
  }
  if (declarations_.size() > max_declared_sorts)
    syntax_.fail(name, fmt::format("a model has at most {} declared sorts", max_declared_sorts));
}

std::vector<std::string> SortTable::parameter_names(const SExpr& list) const {
  std::vector<std::string> names;
  for (const SExpr& name : syntax_.list(list, "sort parameters"))
    names.push_back(syntax_.symbol(name, "a parameter"));
  return names;
}

SortTable::Declaration SortTable::datatype_from(const SExpr& body) const {
  Declaration declaration{.kind = Declaration::Kind::Datatype};
  if (body.starts_with("par")) {
    syntax_.expect_list(body, 3, "(par (parameters) (constructors))");
    declaration.parameters = parameter_names(body[1]);
    declaration.arity = declaration.parameters.size();
  }
  declaration.constructors = syntax_.list(body.starts_with("par") ? body[2] : body, "constructors");
  return declaration;
}

std::vector<const SExpr*> SortTable::add_datatypes(
    const std::vector<std::pair<const SExpr*, Declaration>>& datatypes) {
  std::vector<const SExpr*> names;
  const auto add_member = [&](const SExpr& name, const Member& member) {
    const auto [first, last] = members_.equal_range(syntax_.symbol(name, "a constructor or field"));
    const auto clashes = [&member](const auto& other) {
      return !member.field || !other.second.field || other.second.datatype == member.datatype;
    };
    if (std::any_of(first, last, clashes))
      syntax_.fail(name, fmt::format("'{}' is declared already", name.text));
    members_.emplace(name.text, member);
    names.push_back(&name);
  };
  for (const auto& [name, declaration] : datatypes) {
    add(*name, declaration);
    for (std::size_t c = 0; c < declaration.constructors.size(); ++c) {
      const SExpr& constructor = declaration.constructors[c];
      add_member(constructor.size() > 0 ? constructor[0] : constructor, {name->text, c});
      for (std::size_t f = 1; f < constructor.size(); ++f) {
        syntax_.expect_list(constructor[f], 2, "(field sort)");
        add_member(constructor[f][0], {name->text, c, f - 1});
      }
    }
  }
  for (const auto& [name, declaration] : datatypes) {
    trying_parameters_ = declaration.arity > 0;
    const Sort trial = instance(name->text, std::vector(declaration.arity, store_.bool_sort()), *name, 0);
    trying_parameters_ = false;
    if (!base_constructor(trial))
      syntax_.fail(*name, fmt::format("datatype '{}' has no finite value", name->text));
    for (const Sort part : reachable_sorts(trial)) {
      if (part->is_set || !indexes_itself(part)) continue;
      syntax_.fail(*name,
                   fmt::format("datatype '{}' cannot exist: it is a key of its own {}, and there are more "
                               "such arrays than keys",
                               name->text, to_string(part)));
    }
  }
  return names;
}

std::vector<const SExpr*> SortTable::declare(const SExpr& command) {
  if (command.starts_with("declare-sort")) {
    if (command.size() != 2) syntax_.expect_list(command, 3, "(declare-sort name arity)");
    add(command[1], {.arity = command.size() == 2 ? 0 : syntax_.small_numeral(command[2])});
    return {};
  }
  if (command.starts_with("define-sort")) {
    syntax_.expect_list(command, 4, "(define-sort name (parameters) sort)");
    const std::vector<std::string> parameters = parameter_names(command[2]);
    Bindings trial;
    for (const std::string& parameter : parameters) trial[parameter] = store_.bool_sort();
    trying_parameters_ = !parameters.empty();
    read(command[3], trial, 0);
    trying_parameters_ = false;
    add(command[1], {Declaration::Kind::Alias, parameters.size(), parameters, &command[3]});
    return {};
  }
  if (command.starts_with("declare-datatype")) {
    syntax_.expect_list(command, 3, "(declare-datatype name (constructors))");
    return add_datatypes({{&command[1], datatype_from(command[2])}});
  }
  syntax_.expect_list(command, 3, "(declare-datatypes ((name arity)...) ((constructors)...))");
  const std::vector<SExpr>& heads = syntax_.list(command[1], "datatypes");
  const bool before_version_2_6 = heads.empty() || heads.front().is_symbol();
  std::vector<std::pair<const SExpr*, Declaration>> datatypes;
  if (!before_version_2_6)
    syntax_.expect_list(command[2], heads.size(), "one list of constructors for each datatype");
  for (const SExpr& body : syntax_.list(command[2], "datatypes")) {
    if (before_version_2_6) {
      if (body.size() < 2) syntax_.fail(body, "expected (name constructors...)");
      datatypes.emplace_back(
          &body[0], Declaration{Declaration::Kind::Datatype, heads.size(), parameter_names(command[1]),
                                nullptr, std::span(body.items).subspan(1)});
      continue;
    }
    const SExpr& head = heads[datatypes.size()];
    syntax_.expect_list(head, 2, "(name arity)");
    if (datatypes.emplace_back(&head[0], datatype_from(body)).second.arity !=
        syntax_.small_numeral(head[1])) {
      syntax_.fail(head[1], "the arity differs from the number of the datatype's parameters");
    }
  }
  return add_datatypes(datatypes);
}

const SortTable::Member* SortTable::find_member(const std::string& name) const {
  const auto found = members_.find(name);
  return found == members_.end() ? nullptr : &found->second;
}

const SortTable::Member* SortTable::find_member(const std::string& name, const Terms& args) const {
  const Member* own = find_member(name);
  for (auto [each, last] = members_.equal_range(name); each != last && !args.empty(); ++each) {
    if (each->second.datatype == args.front()->sort->name) own = &each->second;
  }
  const auto of_list = list_members_.find(name);
  if (of_list == list_members_.end()) return own;
  const bool fits = args.empty() ? name == "nil" && own == nullptr : args.back()->sort->name == "List";
  return fits ? &of_list->second : own;
}

Sort SortTable::infer(const Member& constructor, const Terms& fields, const SExpr& where) {
  const Declaration& declaration = declarations_.at(constructor.datatype);
  const SExpr& written = declaration.constructors[constructor.constructor];
  Bindings bindings;
  for (std::size_t i = 0; i < fields.size() && i + 1 < written.size(); ++i) {
    unify_sort(written[i + 1][1], fields[i]->sort, bindings);
  }
  std::vector<Sort> parameters;
  for (const std::string& name : declaration.parameters) {
    if (!bindings.contains(name)) {
      const std::set<Sort>& used = used_instances_[constructor.datatype];
      return used.size() == 1 ? *used.begin() : nullptr;
    }
    parameters.push_back(bindings.at(name));
  }
  return instance(constructor.datatype, parameters, where, 0);
}

}  // namespace proust::smt
