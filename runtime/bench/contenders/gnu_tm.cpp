// Compiled with -fgnu-tm, where the compiler has it.
#include "bench/contenders/guarded.hpp"
#include "bench/contenders/registry.hpp"

namespace proust::bench {
namespace {

struct GnuTransaction {
  // Not inlined, because a transaction begins with something like setjmp.
  [[gnu::noinline]] static Outcome run(auto batch) {
    Outcome outcome;
    __transaction_atomic { outcome = batch(); }
    return outcome;
  }

  [[gnu::transaction_pure, gnu::noinline]] static void work(double microseconds) { keep_busy(microseconds); }
};

}  // namespace

void add_gnu_tm(Implementations& all) {
  add_guarded_structures<GnuTransaction>(all, "gnu-tm", "GCC's transactional memory");
}

}  // namespace proust::bench
