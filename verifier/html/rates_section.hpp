#pragma once

#include "verifier/html/markup.hpp"
#include "verifier/workload/rates.hpp"

namespace proust::html {

/// The matrix of method pairs, coloured by the false conflicts of the first table, and all tables' totals.
Html rates_section(const verify::Model& model, const verify::ConflictReport& report);

}  // namespace proust::html
