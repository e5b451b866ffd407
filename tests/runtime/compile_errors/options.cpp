// Options and visitors that cannot work. With no case chosen, this compiles.
#include "proust/proust.hpp"

// The table of `sorted` with its stripes merged into fewer, which is as sound.
template <std::size_t stripes>
struct FewStripes : proust::tables::sorted_64 {
  template <Method method>
  static constexpr void footprint(const auto& state, auto visit, const auto&... args) {
    const auto row = [&](Mode mode, std::size_t at) { visit(mode, at == 0 ? 0 : 1 + (at - 1) % stripes); };
    sorted_64::footprint<method>(state, row, args...);
  }
};

void use([[maybe_unused]] proust::Txn& tx) {
#if defined(TWO_POLICIES)  // error: two template arguments are the same kind of option
  const proust::Queue<int, proust::Optimistic, proust::Pessimistic> jobs;
#elif defined(NO_OPTION)              // error: a template argument is none of the options
  const proust::Queue<int, proust::Eager, long> jobs;
#elif defined(SILENT_VISITOR)         // error: the function of for_each_while must return whether to go on
  proust::OrderedSet<int>().for_each_while(tx, [](int /*key*/) {});
#elif defined(HASH_BESIDE_CONTAINER)  // error: a container has its own hash and equality
  const proust::Map<int, int, proust::HashTrie<int, int>, std::hash<long>> map;
#elif defined(ONE_STRIPE)   // error: an ordered object needs a table with one fixed location and one region
  const proust::OrderedSet<int, FewStripes<1>> numbers;
#elif defined(TWO_STRIPES)  // error: an ordered object needs a table with one fixed location and one region
  const proust::OrderedSet<int, FewStripes<2>> numbers;
#else
  const proust::OrderedSet<int, FewStripes<3>> numbers;
#endif
}
