// The guard is that of the exported table, so a program may include either.
#ifndef PROUST_TABLE_4d8d6fe253781817_map_16
#define PROUST_TABLE_4d8d6fe253781817_map_16

#include "proust/tables/resized.hpp"

namespace proust::tables {
struct map_16 : resized_detail::Resized<map_1025, 16> {};
}  // namespace proust::tables

#endif
