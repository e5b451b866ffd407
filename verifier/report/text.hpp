#pragma once

#include "verifier/check/model_check.hpp"
#include "verifier/check/table_check.hpp"

namespace proust::verify {

std::string text_report(const Model& model, const ModelStatus& status, const TableResult& result);

}  // namespace proust::verify
