// The whole of a program from `proust-synth --emit bench`, but for the model.
#pragma once

#include <algorithm>
#include <functional>
#include <iomanip>
#include <iostream>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "proust/conformance/bench_options.hpp"
#include "proust/conformance/conflicts.hpp"
#include "proust/conformance/timing.hpp"
#include "proust/conformance/validation.hpp"

namespace proust::PROUST_BUILD::conformance {

// One thread's share of a run: `count` transactions of `length` calls, going round the list.
struct Stint {
  template <class Transaction>
  void for_each_transaction(Transaction transaction) const {
    for (std::size_t done = 0, first = 0; done < count; ++done, first += length) {
      if (first + length > calls.size()) first = 0;
      transaction(first, first + length);
    }
  }

  const CallList& calls;
  std::size_t count;
  std::size_t length;
};

struct Contender {
  using Runner = std::function<void(const Stint&)>;

  std::string name;
  std::function<Runner()> new_object;
};

// Ratios are to the rival's time in the same run.
inline void print_timing(const Timing& timing, const Timing& rival, std::size_t calls) {
  std::vector<double> ratios = timing.runs_ms;
  for (std::size_t run = 0; run < ratios.size(); ++run) ratios[run] /= rival.runs_ms[run];
  const auto [least, most] = std::ranges::minmax(ratios);
  std::cout << std::fixed << std::setprecision(1) << std::setw(11)
            << 1e6 * median(timing.runs_ms) / static_cast<double>(calls) << std::setprecision(2)
            << std::setw(6) << median(ratios) << " (" << least << '-' << most << ')';
  if (const auto commits = static_cast<double>(timing.counts.commits); commits > 0) {
    std::cout << std::setw(9) << 100 * static_cast<double>(timing.counts.aborts()) / commits << '%'
              << std::setw(13) << 100 * static_cast<double>(timing.counts.saved_aborts) / commits << '%';
  }
  std::cout << '\n';
}

// `Model` is the model's struct over plain state. The constants are the arguments of each constructor.
template <class Calls, class Sequential, class Model>
class Bench {
 public:
  template <class... Constants>
  Bench(std::string title, const Workload& workload, std::size_t locations, std::size_t rows,
        std::optional<double> predicted, const Constants&... constants)
      : title_(std::move(title)),
        workload_(workload),
        locations_(locations),
        rows_(rows),
        predicted_(predicted),
        first_(constants...),
        validation_(workload, Sequential(constants...)) {
    contenders_.push_back({"mutex", [=]() -> Contender::Runner {
                             return [guarded = std::make_shared<Guarded>(Sequential(constants...))](
                                        const Stint& stint) {
                               stint.for_each_transaction([&](std::size_t first, std::size_t end) {
                                 const std::lock_guard lock(guarded->mutex);
                                 for (; first < end; ++first)
                                   perform<Calls>(stint.calls[first], guarded->object);
                               });
                             };
                           }});
  }
  Bench(const Bench&) = delete;
  Bench& operator=(const Bench&) = delete;

  // A transactional class with the model's methods.
  template <class Object, class... Constants>
  void add(const std::string& name, const Constants&... constants) {
    const auto make = [=] { return std::make_unique<Object>(constants...); };
    validations_.emplace_back([this, name, make](const Histories::Options& options) {
      return validation_.run(name, make, options);
    });
    contenders_.push_back({name, [make]() -> Contender::Runner {
                             return [object = std::shared_ptr(make())](const Stint& stint) {
                               stint.for_each_transaction([&](std::size_t first, std::size_t end) {
                                 atomically([&](Txn& tx) {
                                   for (std::size_t i = first; i < end; ++i)
                                     perform<Calls>(stint.calls[i], *object, tx);
                                 });
                               });
                             };
                           }});
  }

  // Returns the exit status.
  int run(int argc, char** argv) const {
    std::optional<BenchOptions> options;
    try {
      options.emplace(std::span(argv, static_cast<std::size_t>(argc)).subspan(1));
      if (!options->help) return run(*options) ? 0 : 1;
      std::cout << BenchOptions::usage;
      return 0;
    } catch (const std::exception& error) {
      std::cerr << "error: " << error.what() << (options ? "\n" : "; see --help\n");
      return options ? 1 : 2;
    }
  }

 private:
  struct Guarded {
    explicit Guarded(Sequential first) : object(std::move(first)) {}

    Sequential object;
    alignas(detail::cache_line) std::mutex mutex;
  };

  // The time of an object that fails validation would mean nothing.
  [[nodiscard]] bool run(const BenchOptions& options) const {
    std::cout << title_ << '\n';
    const std::size_t threads = std::max<std::size_t>(3, std::ranges::max(options.threads));
    for (const auto& validate : validations_) {
      if (options.validate && !validate({threads, options.histories, options.seed})) return false;
    }
    if (options.conflicts) print_conflicts(options.seed);
    if (options.time) print_times(options);
    return true;
  }

  void print_times(const BenchOptions& options) const {
    constexpr std::size_t most_listed = std::size_t{1} << 20;
    const std::size_t length = options.ops_per_txn;
    const std::size_t count = options.ops / length;
    CallSource source(workload_, options.seed);
    const CallList warmup = source.warmup();
    std::cout << "threads  implementation  ns a call  of mutex (range)    aborts  saved aborts\n";
    for (const std::size_t threads : options.threads) {
      std::vector<CallList> lists;
      while (lists.size() < threads)
        lists.push_back(source.calls(std::max(std::min(options.ops, most_listed), length)));
      const auto timings = Timer{threads, 0, options.runs}.in_turns(contenders_.size(), [&](std::size_t i) {
        const Contender::Runner runner = contenders_[i].new_object();
        runner({warmup, warmup.size(), 1});
        return Timer::Run{[&, runner](std::size_t thread) { runner({lists[thread], count, length}); }};
      });
      for (std::size_t i = 0; i < contenders_.size(); ++i) {
        std::cout << std::setw(7) << threads << "  " << std::left << std::setw(14) << contenders_[i].name
                  << std::right;
        print_timing(timings[i], timings.front(), count * length * threads);
      }
    }
  }

  // Like the prediction, this takes states more densely early in a run, where an object changes fastest.
  void print_conflicts(std::uint64_t seed) const {
    constexpr std::size_t states = 256;
    constexpr std::size_t calls_in_each = 48;
    Model model = first_;
    const auto advance = [&model](const CallList& calls) {
      for (std::size_t i = 0; i < calls.size(); ++i) perform<Calls>(calls[i], model, generated::in_place);
    };
    const ConflictCounter counter(
        [&model](Drawn call, Trial& trial) { return result_of<Calls>(call, model, trial); }, locations_,
        rows_);
    CallSource source(workload_, seed);
    advance(source.warmup());
    const auto due = [&](std::size_t state) {
      return workload_.run_calls * state * state / (states * states);
    };
    ConflictCounts counts;
    for (std::size_t state = 0; state < states; ++state) {
      counter.add_pairs(source.calls(calls_in_each), counts);
      advance(source.calls(due(state + 1) - due(state)));
    }
    const auto percent = [&](std::size_t count) {
      return 100 * static_cast<double>(count) / static_cast<double>(std::max<std::size_t>(counts.pairs, 1));
    };
    std::cout << std::fixed << std::setprecision(2) << "false conflicts: " << percent(counts.false_conflicts)
              << "% measured, ";
    (predicted_ ? std::cout << 100 * *predicted_ << '%' : std::cout << "none")
        << " predicted; another " << percent(counts.not_commuting) << "% of " << counts.pairs
        << " pairs of calls do not commute\n";
  }

  std::string title_;
  const Workload& workload_;
  std::size_t locations_;
  std::size_t rows_;
  std::optional<double> predicted_;
  Model first_;
  Validation<Calls, Sequential> validation_;
  std::vector<std::function<bool(const Histories::Options&)>> validations_;
  std::vector<Contender> contenders_;
};

}  // namespace proust::PROUST_BUILD::conformance
