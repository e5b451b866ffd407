#include "verifier/fuzz/reader_fuzz.hpp"

#include <cstdint>

#include "verifier/base/error.hpp"
#include "verifier/check/pair.hpp"
#include "verifier/model/load.hpp"
#include "verifier/model/outputs.hpp"
#include "verifier/smt/solver/decider.hpp"

namespace proust::fuzz {
namespace {

// What goes to a solver must be SMT-LIB again.
void expect_readable_query(smt::Term formula) {
  const smt::Source query("query", smt::standalone_query(formula));
  try {
    smt::TermStore store;
    read_script(query, store);
  } catch (const InputError& error) {
    // A query spells out more than its model, so it may pass a limit that the model kept to.
    if (std::string_view(error.what()).find("limit") == std::string_view::npos)
      throw std::logic_error(error.what());
  }
}

}  // namespace

bool exercise_reader(std::string_view bytes) {
  try {
    const verify::Document document = verify::read_document({"fuzz.smt2", bytes});
    for (const smt::Script::Assertion& query : document.script.queries) expect_readable_query(query.formula);
    const verify::Model model = load_model(document, {.locations = 3});
    const verify::Pair pair(model, 0, model.methods.size() - 1);
    const smt::Term violation = pair.violation(model.table, verify::Clause::sequential);
    expect_readable_query(violation);
    output_rules(model, model.methods.back());
    to_string(violation);
    smt::evaluate(violation, {});
    return true;
  } catch (const InputError&) {
    return false;
  } catch (const smt::NotEvaluable&) {
    return true;
  }
}

}  // namespace proust::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  proust::fuzz::exercise_reader({reinterpret_cast<const char*>(data), size});
  return 0;
}
