// The guard is that of the exported table, so a program may include either.
#ifndef PROUST_TABLE_412245ca293b7376_set_64
#define PROUST_TABLE_412245ca293b7376_set_64

#include "proust/tables/resized.hpp"
#include "proust/tables/set_1025.hpp"

namespace proust::tables {
struct set_64 : resized_detail::Resized<set_1025, 64> {};
}  // namespace proust::tables

#endif
