#include "synth/emit/smt2/smt2.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/model/load.hpp"
#include "verifier/model/theory_names.hpp"
#include "verifier/smt/term/print.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

using Entry = smt::Script::Entry;

// The location functions, and the definitions that only they use.
std::set<std::string> old_table_names(const verify::Model& model) {
  std::set<std::string> old;
  std::set<std::string> used_by_old;
  std::set<std::string> needed{"invariant", "initial", "same-state"};
  for (const verify::Method& method : model.methods) needed.insert(method.name);
  for (const auto& info : model.script.infos) {
    for (const std::string& name : words(info.second.value)) needed.insert(name);
  }
  for (const auto* formulas : {&model.script.assertions, &model.script.queries}) {
    for (const smt::Script::Assertion& formula : *formulas)
      needed.insert(formula.uses.begin(), formula.uses.end());
  }
  for (std::size_t e = model.script.entries.size(); e-- > 0;) {  // Users come after what they use.
    const Entry& entry = model.script.entries[e];
    const std::string& name = entry.definition.name;
    const bool helper = used_by_old.contains(name) && !needed.contains(name) && !entry.definition.declared;
    if (helper || verify::split_location_function(name)) old.insert(name);
    (old.contains(name) ? used_by_old : needed).insert(entry.uses.begin(), entry.uses.end());
  }
  return old;
}

// Widens a command that has its lines to itself to those lines, and to the comment lines right above.
smt::Span with_its_comments(std::string_view text, smt::Span span) {
  const auto line_start = [text](std::size_t at) { return at == 0 ? 0 : text.rfind('\n', at - 1) + 1; };
  const auto first_mark = [text](std::size_t from) {
    return std::min(text.find_first_not_of(" \t", from), text.size());
  };
  const std::string_view after = text.substr(first_mark(span.end));
  if (first_mark(line_start(span.begin)) != span.begin ||
      !(after.empty() || after[0] == '\n' || after[0] == ';'))
    return span;
  span = {line_start(span.begin), std::min(text.find('\n', span.end), text.size() - 1) + 1};
  const auto is_comment = [&](std::size_t start) {
    const std::string_view line = text.substr(start, text.find('\n', start) - start);
    // A line with a quote in it might be the end of a string or a symbol that spans lines.
    return text[first_mark(start)] == ';' && std::ranges::count(line, '"') % 2 == 0 &&
           std::ranges::count(line, '|') % 2 == 0;
  };
  while (span.begin > 0 && is_comment(line_start(span.begin - 1))) span.begin = line_start(span.begin - 1);
  return span;
}

std::string text_without_table(const verify::Model& model, std::int64_t locations,
                               const verify::TheoryNames& names) {
  const std::string& text = model.source->text();
  const std::string new_count = fmt::format("(set-info :proust-locations \"{}\")", locations);
  const std::set<std::string> old = old_table_names(model);
  std::vector<std::pair<smt::Span, std::string>> edits;
  for (const verify::TheoryNames::Alias& alias : names.aliases()) {
    const std::size_t at = with_its_comments(text, alias.before).begin;
    edits.emplace_back(smt::Span{at, at}, alias.definition);
  }
  for (const Entry& entry : model.script.entries) {
    if (old.contains(entry.definition.name)) edits.emplace_back(with_its_comments(text, entry.command), "");
  }
  const auto count = model.script.infos.find(":proust-locations");
  if (count != model.script.infos.end()) edits.emplace_back(count->second.command, new_count);
  std::ranges::stable_sort(edits, {}, [](const auto& edit) { return edit.first.begin; });
  std::string kept;
  std::size_t at = 0;
  for (const auto& [span, replacement] : edits) {
    kept += text.substr(at, span.begin - at) + replacement;
    at = span.end;
  }
  kept += text.substr(at, model.script.end - at);
  kept.erase(kept.find_last_not_of(" \t\n") + 1);
  return kept + "\n\n" + (count == model.script.infos.end() ? new_count + "\n\n" : "");
}

std::string location_function(const verify::Model& model, std::size_t method, verify::Mode mode, Term body,
                              verify::TheoryNames& names) {
  const verify::Method& own = model.methods[method];
  Terms parameters = smt::concat(smt::concat(model.state, own.args), own.results);
  std::erase_if(parameters, [body](Term variable) { return !smt::mentions(body, {variable}); });
  std::string name = "i";
  const auto is_taken = [&] {
    return model.script.find(name) != nullptr ||
           std::ranges::any_of(parameters, [&](Term p) { return p->text == name; });
  };
  while (is_taken()) name += "i";
  parameters.insert(parameters.begin(), model.store->variable(name, model.location->sort, "location"));
  body = with_observer_calls(model, method, smt::Substitution({model.location}, {parameters.front()})(body));
  const auto declared = [](Term parameter) {
    return fmt::format("({} {})", to_string(parameter), to_string(parameter->sort));
  };
  const std::string head = fmt::format("(define-fun {} ({}) Bool",
                                       smt::quote_symbol(fmt::format("{}.{}", own.name, to_string(mode))),
                                       join(parameters, " ", declared));
  constexpr std::size_t line_width = 110;
  const std::string whole = names.write(body);
  if (head.size() + whole.size() < line_width) return fmt::format("{} {})\n", head, whole);
  if (!body.is(smt::Op::Or) || model.script.find("or") != nullptr)
    return fmt::format("{}\n  {})\n", head, whole);
  return fmt::format("{}\n  (or {}))\n", head,
                     join(body->args, "\n      ", [&](Term part) { return names.write(part); }));
}

}  // namespace

std::string to_smt2(const verify::CheckedModel& checked, const ExportedTable& table) {
  const verify::Model& model = checked;
  verify::TheoryNames names(model.script);
  std::string hashes;
  std::string functions;
  std::set<const smt::Function*> known;
  for (const Entry& entry : model.script.entries) {
    if (entry.definition.declared) known.insert(entry.definition.body->function);
  }
  const verify::Table formulas = table_of(model, table.locations, table.rows);
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    for (const verify::Mode mode : verify::all_modes) {
      const Term body = formulas.methods[m][mode];
      if (!body.is_false()) functions += location_function(model, m, mode, body, names);
      for (const Term part : smt::subterms({body})) {
        if (!part.is(smt::Op::Apply) || !known.insert(part->function).second) continue;
        hashes += fmt::format(
            "; Uninterpreted, so that the proof holds for every hash function.\n(declare-fun {} ({}) "
            "Int)\n\n",
            part->function->name, to_string(part[0]->sort));
      }
    }
  }
  return fmt::format("{}{}; A table for M = {} with the {} guarantee.\n; {}\n{}",
                     text_without_table(model, table.locations, names), hashes, table.locations,
                     to_string(table.guarantee), table.origin, functions);
}

}  // namespace proust::synth
