#pragma once

#include "synth/emit/table/exported_table.hpp"
#include "synth/pipeline/request.hpp"
#include "verifier/check/table_check.hpp"

namespace proust::synth {

/// The proof that counts: of the text that the user gets, with new terms and new solver processes.
verify::TableResult check_read_back(const verify::CheckedModel& model, const ExportedTable& table,
                                    const Request& request, Deadline deadline);

/// Of that proof, for a table that has been proved before and so should hold. If it is withheld, a warning
/// says why.
bool holds_again(const verify::TableResult& checked, verify::Guarantee guarantee,
                 std::vector<std::string>& warnings);

/// Whether the model's own table has any call touch a location.
bool has_input_table(const verify::Model& model);

/// The rows of the model's own table, to replace the costlier ones of `found`. Nobody asked about that table,
/// so if it is not proved, or cannot be exported as requested, the result is nothing and a warning.
std::optional<std::vector<Row>> cheaper_input_rows(const verify::CheckedModel& model, ExportedTable found,
                                                   const Request& request,
                                                   std::vector<std::string>& warnings);

}  // namespace proust::synth
