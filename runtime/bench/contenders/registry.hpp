// All that is timed.
#pragma once

#include "bench/measure/contender.hpp"

namespace proust::bench {

void add_proust_maps(Implementations& all);
void add_proust_adapters(Implementations& all);
void add_proust_others(Implementations& all);
void add_ordered_maps(Implementations& all);
void add_fifo_queues(Implementations& all);
void add_stm_baselines(Implementations& all);
void add_gnu_tm(Implementations& all);
void add_locked_baselines(Implementations& all);
void add_bare_containers(Implementations& all);

inline Implementations bundled_implementations() {
  Implementations all;
  add_proust_maps(all);
  add_proust_adapters(all);
  add_proust_others(all);
  add_ordered_maps(all);
  add_fifo_queues(all);
  add_stm_baselines(all);
#ifdef PROUST_HAS_GNU_TM
  add_gnu_tm(all);
#endif
  add_locked_baselines(all);
  add_bare_containers(all);
  return all;
}

// One transaction of any length on a fresh object.
struct LongTransaction {
  std::string name;  // of the object
  std::string kind;
  double (*run)(std::size_t operations);  // returns its milliseconds of CPU time
};

std::vector<LongTransaction> long_transactions();

struct JobCost {
  double cpu_us;   // of the whole process
  double retries;  // attempts that ended in retry; one is the least, by the consumer that took the job
};

// Sends jobs one at a time, with pauses, to consumers that are asleep. Throws if one is lost.
struct IdleConsumers {
  std::string object;
  JobCost (*run)(std::size_t consumers, std::size_t jobs);
};

std::vector<IdleConsumers> idle_consumers();

}  // namespace proust::bench
