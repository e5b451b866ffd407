// The guard is that of the exported table, so a program may include either.
#ifndef PROUST_TABLE_64a5a731d793bc33_map_1024
#define PROUST_TABLE_64a5a731d793bc33_map_1024

#include "proust/tables/resized.hpp"

namespace proust::tables {
struct map_1024 : resized_detail::Resized<map_1025, 1024> {};
}  // namespace proust::tables

#endif
