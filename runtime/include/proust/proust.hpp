// Everything but the adapters in proust/adapters/, which need their libraries.
#pragma once

#include "proust/core/atomically.hpp"
#include "proust/core/snapshot.hpp"
#include "proust/objects/conflict_log.hpp"
#include "proust/objects/counter.hpp"
#include "proust/objects/map.hpp"
#include "proust/objects/ordered_map.hpp"
#include "proust/objects/ordered_set.hpp"
#include "proust/objects/priority_queue.hpp"
#include "proust/objects/queue.hpp"
#include "proust/objects/ref.hpp"
#include "proust/objects/set.hpp"
#include "proust/objects/trie_map.hpp"
