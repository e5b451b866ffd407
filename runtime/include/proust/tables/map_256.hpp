// The guard is that of the exported table, so a program may include either.
#ifndef PROUST_TABLE_70d90f5ea8c0f6df_map_256
#define PROUST_TABLE_70d90f5ea8c0f6df_map_256

#include "proust/tables/resized.hpp"

namespace proust::tables {
struct map_256 : resized_detail::Resized<map_1025, 256> {};
}  // namespace proust::tables

#endif
