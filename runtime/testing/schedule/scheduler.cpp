#include "testing/schedule/scheduler.hpp"

#include <cxxabi.h>
#include <ucontext.h>

#include <algorithm>
#include <csetjmp>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <memory>
#include <utility>
#include <vector>

#include "proust/core/threads.hpp"
#include "testing/history/random.hpp"

#ifdef _LIBCPPABI_VERSION
// The Itanium ABI names it, and libc++abi exports it, but its header leaves it out.
namespace __cxxabiv1 {
extern "C" void* __cxa_get_globals();
}
#endif

namespace proust::testing {
namespace {

// The C++ runtime's per-thread record of exceptions in flight, as the Itanium ABI lays it out.
struct ExceptionState {
  void* caught = nullptr;
  unsigned uncaught = 0;
};

// A stack, and what a real thread would have in thread-local storage.
struct Fiber {
  ucontext_t context{};
  jmp_buf resume{};
  bool started = false;
  ExceptionState exceptions;
  Txn* current_txn = nullptr;
  std::unique_ptr<Txn> own_txn;
  std::unique_ptr<std::byte[]> stack;
  std::size_t number = 0;
  std::uint64_t stalled_until = 0;
  std::uint64_t steps = 0;
};

[[gnu::noinline]] void switch_fibers(Fiber& from, Fiber& to) {
  void* exceptions = abi::__cxa_get_globals();
  std::memcpy(&from.exceptions, exceptions, sizeof(ExceptionState));
  std::memcpy(exceptions, &to.exceptions, sizeof(ExceptionState));
  from.current_txn = std::exchange(detail::current_txn(), to.current_txn);
  // swapcontext would make a system call at each switch, so a context serves only to enter a new stack.
  if (_setjmp(from.resume) != 0) return;
  if (std::exchange(to.started, true)) _longjmp(to.resume, 1);
  setcontext(&to.context);
}

class Run {
 public:
  static inline thread_local Run* active = nullptr;

  Run(Scheduler::Policy policy, std::uint64_t seed, std::size_t threads,
      const std::function<void(std::size_t)>& body)
      : policy_(policy),
        seed_(seed),
        random_(seed),
        burst_(2U << random_.below(5U)),
        body_(body),
        fibers_(threads) {
    for (std::size_t i = 0; i < threads; ++i) prepare(fibers_[i], i);
  }

  std::uint64_t execute() {
    if (live_.empty()) return 0;
    active = this;
    if (policy_ == Scheduler::Policy::lockstep) pick_earliest();
    outside_.started = true;
    switch_fibers(outside_, *live_[turn_]);
    active = nullptr;
    if (error_) std::rethrow_exception(error_);
    return ticks_;
  }

  void yield(std::uint64_t due, bool waiting) {
    Fiber& self = *live_[turn_];
    waits_in_a_row_ = waiting ? waits_in_a_row_ + 1 : 0;
    if (waits_in_a_row_ > most_waits_in_a_row || ++self.steps > most_steps) give_up();
    if (policy_ == Scheduler::Policy::lockstep) {
      self.stalled_until = std::max(due, ticks_ + 1);
      pick_earliest();
    } else {
      ++ticks_;
      if (!waiting && !random_.one_in(burst_)) return;
      if (!waiting && random_.one_in(8)) self.stalled_until = ticks_ + random_.below(longest_stall);
      pick_at_random();
    }
    if (live_[turn_] != &self) switch_fibers(self, *live_[turn_]);
  }

 private:
  static constexpr std::size_t stack_size = std::size_t{256} << 10;
  static constexpr std::uint64_t longest_stall = 400;
  static constexpr std::uint64_t most_waits_in_a_row = 1'000'000;
  static constexpr std::uint64_t most_steps = 1'000'000'000;
  // Above the numbers of the real threads that set the objects up. Those count as unknown, as they should.
  static constexpr detail::Author first_author = 64;

  void prepare(Fiber& fiber, std::size_t number) {
    fiber.number = number;
    fiber.own_txn =
        std::make_unique<Txn>(first_author + static_cast<detail::Author>(number), detail::process());
    fiber.current_txn = fiber.own_txn.get();
    fiber.stack = std::make_unique_for_overwrite<std::byte[]>(stack_size);
    getcontext(&fiber.context);
    fiber.context.uc_stack.ss_sp = fiber.stack.get();
    fiber.context.uc_stack.ss_size = stack_size;
    makecontext(&fiber.context, [] { active->live_out(); }, 0);
    live_.push_back(&fiber);
  }

  void live_out() {
    Fiber& self = *live_[turn_];
    try {
      body_(self.number);
    } catch (...) {
      if (!error_) error_ = std::current_exception();
    }
    live_.erase(live_.begin() + static_cast<std::ptrdiff_t>(turn_));
    if (live_.empty()) return switch_fibers(self, outside_);
    if (policy_ == Scheduler::Policy::lockstep) {
      pick_earliest();
    } else if (turn_ %= live_.size(); turn_ == 0) {
      ++ticks_;
    }
    switch_fibers(self, *live_[turn_]);
  }

  // The running fiber is the last, and the others are a heap.
  void pick_earliest() {
    const auto later = [](const Fiber* a, const Fiber* b) {
      return std::pair(a->stalled_until, a->number) > std::pair(b->stalled_until, b->number);
    };
    std::push_heap(live_.begin(), live_.end(), later);
    std::pop_heap(live_.begin(), live_.end(), later);
    turn_ = live_.size() - 1;
    ticks_ = live_.back()->stalled_until;
  }

  void pick_at_random() {
    turn_ = random_.below(live_.size());
    for (std::size_t tried = 0; tried < live_.size() && live_[turn_]->stalled_until > ticks_; ++tried) {
      turn_ = (turn_ + 1) % live_.size();
    }
  }

  // The fibers hold locks and are in the middle of frames that cannot be unwound from here.
  [[noreturn]] void give_up() const {
    std::fprintf(stderr, "scheduler: deadlock or livelock with seed %llu\n",
                 static_cast<unsigned long long>(seed_));
    std::abort();
  }

  Scheduler::Policy policy_;
  std::uint64_t seed_;
  Random random_;
  unsigned burst_;
  const std::function<void(std::size_t)>& body_;
  std::vector<Fiber> fibers_;
  std::vector<Fiber*> live_;
  Fiber outside_;
  std::size_t turn_ = 0;
  std::uint64_t ticks_ = 0;
  std::uint64_t waits_in_a_row_ = 0;
  std::exception_ptr error_;
};

}  // namespace

std::uint64_t Scheduler::run(Policy policy, std::uint64_t seed, std::size_t threads,
                             const std::function<void(std::size_t)>& body) {
  return Run(policy, seed, threads, body).execute();
}

void Scheduler::resume_at(std::uint64_t tick, bool waiting) {
  if (Run::active != nullptr) Run::active->yield(tick, waiting);
}

}  // namespace proust::testing
