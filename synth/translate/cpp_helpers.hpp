#pragma once

#include <set>
#include <string>

// What an exported header defines so that its rows mean what the model means, whatever the C++ types.
namespace proust::synth {

std::set<std::string> helper_names();
/// The definitions of the helpers among `names`, and of those that they need.
std::string helper_definitions(std::set<std::string> names);

}  // namespace proust::synth
