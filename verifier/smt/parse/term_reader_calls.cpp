// The half of TermReader that finds what a name means, and applies it.
#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/smt/parse/builtins.hpp"
#include "verifier/smt/parse/term_reader.hpp"
#include "verifier/smt/parse/unsupported.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::smt {
namespace {

// Why `args` do not fit the parameters; empty if they do.
std::string argument_mismatch(const Definition& definition, const Terms& args) {
  const Terms& parameters = definition.parameters;
  if (args.size() != parameters.size()) {
    return fmt::format("'{}' takes {}, not {}", definition.name, count_of(parameters.size(), "argument"),
                       args.size());
  }
  for (std::size_t i = 0; i < args.size(); ++i) {
    if (promoted(args[i], parameters[i]->sort)->sort == parameters[i]->sort) continue;
    return fmt::format("argument {} of '{}' must be {}, not {}", i + 1, definition.name,
                       to_string(parameters[i]->sort), to_string(args[i]->sort));
  }
  return {};
}

void expect_datatype(const std::string& datatype, const Terms& args) {
  if (args.size() == 1 && args[0].is(SortKind::Datatype) && args[0]->sort->name == datatype) return;
  throw TermError(fmt::format("expected one argument, of datatype '{}'", datatype));
}

Term tester(const SortTable::Member& constructor, const Terms& args) {
  if (constructor.field) throw TermError("a test needs a constructor, not a field");
  expect_datatype(constructor.datatype, args);
  return is_constructor(args[0], constructor.constructor);
}

// As in both solvers, a value of another constructor stays as it is.
Term with_field(const SortTable::Member& member, const Terms& args) {
  if (!member.field) throw TermError("an update needs a field, not a constructor");
  if (args.size() != 2) throw TermError("an update takes a datatype's value and the field's new value");
  expect_datatype(member.datatype, {args[0]});
  Terms fields;
  for (std::size_t i = 0; i < args[0]->sort->constructors[member.constructor].fields.size(); ++i)
    fields.push_back(i == member.field ? args[1] : field(args[0], member.constructor, i));
  return ite(is_constructor(args[0], member.constructor),
             construct(args[0]->sort, member.constructor, fields), args[0]);
}

}  // namespace

Term TermReader::apply(const SExpr& head, const Terms& args) {
  if (head.starts_with("_")) return apply_indexed(head, args);
  if (!head.starts_with("as")) return apply_name(head, args, nullptr);
  syntax_.expect_list(head, 3, "(as name sort)");
  const Sort wanted = sorts_.read(head[2]);
  const Term result = apply_name(head[1], args, wanted);
  if (result->sort != wanted) {
    syntax_.fail(head,
                 fmt::format("'{}' is {}, not {}", head[1].text, to_string(result->sort), to_string(wanted)));
  }
  return result;
}

Term TermReader::apply_name(const SExpr& name, const Terms& args, Sort wanted) {
  const std::string& text = syntax_.symbol(name, "a function");
  if (const auto local = locals_.find(text);
      args.empty() && local != locals_.end() && !local->second.empty()) {
    return local->second.back();
  }
  if (const auto defined = definitions_.find(text); defined != definitions_.end()) {
    const std::string mismatch = argument_mismatch(defined->second, args);
    if (mismatch.empty()) {
      used_.insert(text);
      return defined->second(args);
    }
    // A method called `insert` or `store` does not hide the theory's function if their sorts differ.
    if (std::ranges::count(builtin_names(), text) == 0 && sorts_.find_member(text, args) == nullptr)
      throw TermError(mismatch);
  }
  if (const SortTable::Member* member = sorts_.find_member(text, args))
    return apply_member(name, *member, args, wanted);
  if (const SortTable::Member* member =
          text.starts_with("is-") ? sorts_.find_member(text.substr(3), args) : nullptr) {
    return tester(*member, args);
  }
  if (wanted != nullptr && text == "const" && args.size() == 1) return const_array(wanted, args[0]);
  if (args.empty()) {
    if (text == "true" || text == "false") return store_.boolean(text == "true");
    if (wanted != nullptr && (text == "set.empty" || text == "emptyset"))
      return const_array(wanted, store_.boolean(false));
    if (wanted != nullptr && text == "seq.empty") return empty_sequence(wanted);
    if (text.size() > 1 && text[0] == '-' && text.find_first_not_of("0123456789", 1) == std::string::npos) {
      return store_.integer(Integer::parse(text));  // Not standard, but Z3 reads it and people write it.
    }
  }
  const Term result = text == "distinct" ? apply_distinct(args) : apply_builtin(text, args);
  if (result.is_null()) unknown_name(name);
  return result;
}

Term TermReader::apply_indexed(const SExpr& head, const Terms& args) {
  if (head.size() < 3) syntax_.fail(head, "expected (_ name index...)");
  const std::string& name = syntax_.symbol(head[1], "a function");
  if (name == "is" || name == "update-field" || name == "update") {
    const std::string_view kind = name == "is" ? "constructor" : "field";
    const SExpr& written = head[2].size() > 0 ? head[2][0] : head[2];  // Z3 prints it with its signature.
    const Terms subject(args.begin(), args.begin() + (args.empty() ? 0 : 1));
    const SortTable::Member* member =
        sorts_.find_member(syntax_.symbol(written, fmt::format("a {}", kind)), subject);
    if (member == nullptr) syntax_.fail(written, fmt::format("unknown {} '{}'", kind, written.text));
    return name == "is" ? tester(*member, args) : with_field(*member, args);
  }
  refuse_if_unsupported(head[1], true);
  std::vector<std::size_t> indices;
  for (std::size_t i = 2; i < head.size(); ++i) indices.push_back(syntax_.small_numeral(head[i]));
  if (args.empty() && indices.size() == 1 && name.size() > 2 && name.starts_with("bv") &&
      name.find_first_not_of("0123456789", 2) == std::string::npos) {
    return store_.bitvec(Integer::parse(name.substr(2)), indices.front());
  }
  const Term result = apply_indexed_builtin(name, indices, args);
  if (!result.is_null()) return result;
  syntax_.fail(head, fmt::format("there is no indexed function '{}' for these indices and {}", name,
                                 count_of(args.size(), "argument")));
}

Term TermReader::apply_member(const SExpr& name, const SortTable::Member& member, const Terms& args,
                              Sort wanted) {
  if (member.field) {
    expect_datatype(member.datatype, args);
    return field(args[0], member.constructor, *member.field);
  }
  const bool annotated =
      wanted != nullptr && wanted->kind == SortKind::Datatype && wanted->name == member.datatype;
  const Sort datatype = annotated ? wanted : sorts_.infer(member, args, name);
  if (datatype == nullptr) {
    syntax_.fail(name, fmt::format("the sort of '{0}' is ambiguous here; write (as {0} ({1} ...))", name.text,
                                   member.datatype));
  }
  return construct(datatype, member.constructor, args);
}

Term TermReader::apply_distinct(const Terms& args) {
  const std::size_t before = store_.size();
  const Term result = apply_builtin("distinct", args);
  const std::size_t made = store_.size() - before;
  uncounted_terms_ += made;
  distinct_pairs_ += made / 2;  // An equation and its negation.
  if (distinct_pairs_ > max_distinct_pairs)
    throw TermError(fmt::format("the file's 'distinct' terms compare more than the limit of {} pairs",
                                max_distinct_pairs));
  return result;
}

void TermReader::refuse_if_unsupported(const SExpr& name, bool indexed) const {
  const std::string why = name.is_symbol() ? unsupported_function(name.text, indexed) : "";
  if (why.empty()) return;
  if (indexed || (!definitions_.contains(name.text) && sorts_.find_member(name.text) == nullptr))
    syntax_.fail(name, why);
}

void TermReader::unknown_name(const SExpr& name) const {
  std::vector<std::string> known;
  for (const auto& [local, bindings] : locals_) {
    if (local == name.text && !bindings.empty())
      syntax_.fail(name, fmt::format("'{}' is not a function", local));
    if (!bindings.empty()) known.push_back(local);
  }
  if (name.text == "set.empty" || name.text == "seq.empty" || name.text == "emptyset" || name.text == "const")
    syntax_.fail(name, fmt::format("'{0}' needs its sort; write (as {0} sort)", name.text));
  refuse_if_unsupported(name, false);
  for (const auto& entry : definitions_) known.push_back(entry.first);
  for (std::string& builtin : builtin_names()) known.push_back(std::move(builtin));
  syntax_.fail(name, fmt::format("unknown name '{}'{}", name.text, did_you_mean(name.text, known)));
}

}  // namespace proust::smt
