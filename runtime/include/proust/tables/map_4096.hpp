// The guard is that of the exported table, so a program may include either.
#ifndef PROUST_TABLE_cd8d6b22224c293f_map_4096
#define PROUST_TABLE_cd8d6b22224c293f_map_4096

#include "proust/tables/resized.hpp"

namespace proust::tables {
struct map_4096 : resized_detail::Resized<map_1025, 4096> {};
}  // namespace proust::tables

#endif
