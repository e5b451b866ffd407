#pragma once

#include <string>
#include <vector>

namespace proust::verify {

using Grid = std::vector<std::vector<std::string>>;

/// Lines with an indent of two and the cells in aligned columns. A row's last cell does not widen its column.
std::string align(const Grid& rows, std::size_t gap = 2);

}  // namespace proust::verify
