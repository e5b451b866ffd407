#pragma once

#include "frontend/steps/plan.hpp"

// The C++ that is made of a class. proust-synth fills in what stands between two '@'.
namespace proust::frontend {

/// The namespace of the mirror types in each text.
std::string class_space(const std::string& name);
std::string test_space(const std::string& name);

/// The class `proust::objects::<name>`, around `@object@`, whose method i is `@i@`. Throws Refusal.
std::string class_text(Plan& plan, const std::string& name);

/// The test of that class against its source, without the directives that include the two.
std::string test_text(Plan& plan, const std::string& name);

}  // namespace proust::frontend
