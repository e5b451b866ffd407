#pragma once

#include "proust/tables/counter_1.hpp"
#include "testing/subjects/tables.hpp"

// A user's table with a mistake in it.
using CarelessCounter = proust::testing::WithoutRowsOf<proust::tables::counter_1, "decr">;
