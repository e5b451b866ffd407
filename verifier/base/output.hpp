#pragma once

#include <filesystem>
#include <string_view>

namespace proust {

/// Replaces the file at `path` all at once, or writes to standard output if `path` is empty or `-`.
/// On failure it throws InputError, and an existing file is as it was.
void write_output(std::string_view text, const std::filesystem::path& path = {});

/// Throws InputError now if `write_output` would plainly fail later, so that no long run is wasted.
void expect_writable(const std::filesystem::path& path);

}  // namespace proust
