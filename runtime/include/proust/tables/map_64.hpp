// The guard is that of the exported table, so a program may include either.
#ifndef PROUST_TABLE_3578c08ac5f40155_map_64
#define PROUST_TABLE_3578c08ac5f40155_map_64

#include "proust/tables/resized.hpp"

namespace proust::tables {
struct map_64 : resized_detail::Resized<map_1025, 64> {};
}  // namespace proust::tables

#endif
