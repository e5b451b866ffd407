#pragma once

#include <functional>

#include "verifier/model/frames.hpp"
#include "verifier/smt/solver/pool.hpp"
#include "verifier/workload/start.hpp"

namespace proust::verify {

/// Whether both orders of two calls give the same results and state; nothing if they cannot be run.
std::optional<bool> commute(Executor& executor, const Values& state, const Call& first, const Call& second);

/// States that a workload reaches, and in each some calls of every method. The same on every run.
///
/// All pairs of calls in one state make millions of pairs, enough to count rare collisions. Running them is
/// dear, so they are sorted into strata that behave alike, and only a few of each are run.
/// Effort is counted in evaluation steps: a model that is slow to run gets a smaller sample, not more time.
/// So does one that uses up its share of the time. Only when the deadline has passed is SolverTimeout thrown.
class Sample {
 public:
  /// The size of pool to use. Not the number of cores: which solver sees which query shapes its answers.
  static constexpr std::size_t lanes = 2;

  /// Each run is cut into this many stretches. How the runs differ in them shows how far seeds would.
  static constexpr std::size_t stretches = 4;
  using ByStretch = std::array<double, lanes * stretches>;  ///< By run, then by stretch.

  struct Situation {
    const Values* state = nullptr;
    Call call;
    Values results{};  ///< Empty until `find_results`.
  };
  /// Pairs of situations, of two given methods, that got the same label.
  struct Stratum {
    std::uint64_t label = 0;
    double share = 0;       ///< Of all pairs of calls of these two methods.
    double commuting = 0;   ///< Of this stratum's pairs.
    std::size_t first = 0;  ///< One of the pairs, as positions in `situations`.
    std::size_t second = 0;
    std::optional<std::pair<std::size_t, std::size_t>> clash{};  ///< One that does not commute.
    ByStretch shares{};
    std::size_t pairs = 0;
    std::size_t tried = 0;  ///< Run in both orders. With none, the pairs are taken to commute.
    double variance = 0;    ///< Of `commuting`, since not all were tried.
  };
  struct MethodPair {
    std::size_t first = 0;
    std::size_t second = 0;  ///< Not below `first`.
    double weight = 0;       ///< The chance that two calls are of these methods, in either order.
    std::vector<Stratum> strata{};
  };
  /// Labels the situations at two positions, of the first and the second method. Called from several threads.
  using Labeller = std::function<std::uint64_t(const MethodPair&, std::size_t, std::size_t)>;

  /// `pure` marks methods that never change the state, and so need not be run to learn that.
  /// Throws InputError if no state fits the workload's start.
  Sample(const Model& model, Workload workload, std::vector<bool> pure, smt::Pool& pool, Deadline deadline);

  /// The same states for `part`, a model made of some of the `methods` and `components` of the `whole`'s.
  Sample(const Sample& whole, const Model& part, const std::vector<std::size_t>& methods,
         const std::vector<std::size_t>& components);
  Sample(const Sample&) = delete;
  Sample& operator=(const Sample&) = delete;
  ~Sample() = default;

  [[nodiscard]] const Workload& workload() const { return workload_; }
  [[nodiscard]] const std::vector<Situation>& situations(std::size_t method) const {
    return situations_[method];
  }
  /// Runs each situation of `method`, unless that is done. A call that cannot be run gets zeros.
  void find_results(std::size_t method, Deadline deadline);
  /// Gives the model's variables their values in `situation`.
  void bind(const Situation& situation, smt::Interpretation& values) const;
  [[nodiscard]] std::size_t states() const { return states_.size(); }
  /// See `unreached_cases`.
  [[nodiscard]] const std::vector<std::string>& unreached() const { return unreached_; }
  /// The ranges that the model's guards gave to arguments.
  [[nodiscard]] const std::vector<Choice>& guarded_ranges() const { return guarded_ranges_; }
  /// Values for the model's declared constants and functions.
  [[nodiscard]] const smt::Interpretation& constants() const { return start_.constants; }
  [[nodiscard]] const Start& start() const { return start_; }
  /// How many calls the shortest run made, warm-up included, if it was stopped before the workload's end.
  [[nodiscard]] std::optional<std::size_t> cut_short_at() const { return cut_short_at_; }

  /// Every unordered pair of methods, with its strata. Pairs of weight 0 get none unless `even_unused`.
  std::vector<MethodPair> stratify(const Labeller& label, bool even_unused, Deadline deadline);

 private:
  struct Walk {
    std::vector<Values> states;
    std::optional<std::size_t> cut_short_at;
  };

  using Members = std::vector<std::pair<std::uint32_t, std::uint32_t>>;

  void follow_guards();
  Walk walk(std::size_t run, smt::Decider& decider, Deadline deadline) const;
  void draw_situations();
  std::vector<Members> sort_into_strata(MethodPair& pair, const Labeller& label) const;
  void try_strata(MethodPair& pair, const std::vector<Members>& members, Executor& executor,
                  std::size_t limit, Deadline deadline) const;
  [[nodiscard]] bool always_commute(const MethodPair& pair) const;

  const Model& model_;
  Workload workload_;
  std::vector<bool> pure_;
  smt::Pool& pool_;
  Independence independent_;
  Start start_;
  std::optional<std::size_t> cut_short_at_;
  std::vector<Choice> guarded_ranges_;
  std::vector<std::string> unreached_;
  std::vector<Values> states_;
  std::vector<std::size_t> stretch_of_;             // By state: a position in ByStretch.
  std::vector<std::vector<Situation>> situations_;  // By method; then state by state, equally many each.
};

}  // namespace proust::verify
