// Options and visitors that cannot work. With no case chosen, this compiles.
#include "proust/proust.hpp"

void use([[maybe_unused]] proust::Txn& tx) {
#if defined(TWO_POLICIES)  // error: two template arguments are the same kind of option
  const proust::Queue<int, proust::Optimistic, proust::Pessimistic> jobs;
#elif defined(NO_OPTION)       // error: a template argument is none of the options
  const proust::Queue<int, proust::Eager, long> jobs;
#elif defined(SILENT_VISITOR)  // error: the function of for_each_while must return whether to go on
  proust::OrderedSet<int>().for_each_while(tx, [](int /*key*/) {});
#endif
}
