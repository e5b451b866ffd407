#pragma once

#include "verifier/run/verification.hpp"

// Whose word a verdict rests on, in sentences that the text and the web page share.
namespace proust::verify {

struct TitledList {
  std::string title;
  std::vector<std::string> items;
};

/// What a standby solver decided, and what the audit contradicts or could not confirm. Some may be empty.
std::vector<TitledList> trust_lists(const Model& model, const Verification& verification);
/// How much the audit confirms. Empty if none was asked for.
std::string audit_summary(const Verification& verification);

}  // namespace proust::verify
