// The adapters whose libraries are installed. The target proust_adapters defines the macros.
#pragma once

#ifdef PROUST_HAS_CUCKOO
#include "proust/adapters/cuckoo.hpp"
#endif
#ifdef PROUST_HAS_TBB
#include "proust/adapters/tbb.hpp"
#endif
