#include "synth/emit/table/exported_table.hpp"

#include <fmt/format.h>

#include "synth/translate/identifiers.hpp"
#include "verifier/smt/term/print.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {

std::string remarks_on(const ExportedTable& table) {
  std::string remarks = "// " + cpp_comment(table.origin) + "\n";
  for (const std::string& assumption : table.assumptions)
    remarks += "// Assumed: " + cpp_comment(assumption) + "\n";
  return remarks;
}

std::string digest(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325U;
  for (const char byte : text) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3U;
  return fmt::format("{:016x}", hash);
}

std::string model_hash(const verify::Model& model) {
  Terms meaning = smt::concat(model.state, {model.axioms, model.invariant, model.same_state});
  std::string text;
  for (const verify::Method& method : model.methods) {
    text += fmt::format("{} {}\n", method.name, method.args.size());
    meaning = smt::concat(smt::concat(meaning, method.args), {method.relation});
  }
  smt::QueryWriter writer;
  text += writer.declare_sorts(meaning);
  text += writer.declare_symbols(meaning);
  for (const Term term : meaning) text += writer.write(term) + "\n";
  return digest(text);
}

}  // namespace proust::synth
