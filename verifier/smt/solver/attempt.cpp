#include "verifier/smt/solver/attempt.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/smt/solver/lowering.hpp"
#include "verifier/smt/solver/sequences.hpp"
#include "verifier/smt/solver/small_instance.hpp"
#include "verifier/smt/solver/weakening.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::smt {
namespace {

constexpr std::size_t effort_before_weakening = 500'000;
constexpr Deadline::Seconds shrinking_time{2};
constexpr std::size_t spare_keys = 2;

// The instances to try when there is no witness with infinite declared sorts and arrays that list their keys.
struct InstanceSize {
  std::size_t elements;  // At most this many in each declared sort; 0 leaves them infinite.
  std::size_t pieces;    // Of an array over Int; 0 has it list its keys.
  std::size_t length = SmallInstance::short_length;  // Of the longest sequence.
};
constexpr auto first_sizes = std::to_array<InstanceSize>({{0, 0, 9}, {0, 0, 20}, {0, 5}, {0, 9}});
constexpr auto last_sizes =
    std::to_array<InstanceSize>({{3, 0}, {3, 7}, {6, 0}, {0, 17}, {16, 0}, {0, 0, 70}, {0, 0, 260}});

// The attempts of one solver at one query.
class Attempt {
 public:
  Attempt(Solver& solver, const Query& query, Deadline deadline)
      : solver_(solver),
        query_(query),
        lowered_(lower_arrays(with_sequence_facts(query.formula))),
        has_sequences_(has_sequences(lowered_)),
        may_be_cyclic_(solver.backend() == Backend::Cvc5 && has_sort(lowered_, contains_itself)),
        deadline_(deadline) {}

  Answer run() {
    // Half of the time is kept back, so that the last resort gets its chance.
    const Deadline early = deadline_.within(deadline_.remaining() / 2);
    bool cut_short = false;
    try {
      if (std::optional<Answer> answer = grounded(early)) return std::move(*answer);
    } catch (const SolverFailure&) {
      if (found_) return std::move(*found_);
      cut_short = early.passed();
    }
    try {
      Answer answer = direct();
      answer.timed_out = cut_short && answer.status == Status::Unknown;
      return answer;
    } catch (const SolverFailure& failure) {
      if (known_sat_) return on_the_solvers_word();
      const bool timed_out = dynamic_cast<const SolverTimeout*>(&failure) != nullptr;
      return {.reason = fmt::format("{} {}", to_string(solver_.backend()), failure.what()),
              .timed_out = timed_out,
              .solver_failed = !timed_out};
    }
  }

  std::optional<Answer> run_grounded() {
    try {
      return grounded(deadline_);
    } catch (const SolverFailure&) {
      return found_;
    }
  }

 private:
  [[nodiscard]] Terms vocabulary() const { return concat(concat({lowered_}, query_.named), query_.focus); }

  // The instances of an invariant can swamp a proof that does not need them.
  Status check_lemmas(Term lemmas, Deadline deadline) {
    if (const Terms weaker = without_premises(query_.formula); !weaker.empty()) {
      const Solver::EffortLimit effort(solver_, effort_before_weakening);
      try {
        solver_.start(lemmas, vocabulary());
        return solver_.check(deadline);
      } catch (const OutOfEffort&) {
        if (std::ranges::any_of(weaker, [&](Term formula) { return refutes(solver_, formula, deadline); }))
          return Status::Unsat;
      }
    }
    solver_.start(lemmas, vocabulary());
    return solver_.check(deadline);
  }

  std::optional<Answer> grounded(Deadline deadline) {
    Grounding grounding(lowered_);
    const Status status = check_lemmas(grounding.take_lemmas(), deadline);
    if (status == Status::Unknown) return std::nullopt;
    known_sat_ = status == Status::Sat && !lowered_->quantified && !has_sequences_ && !may_be_cyclic_;
    if (status == Status::Unsat || (known_sat_ && query_.want == Query::Want::Status)) return Answer{status};
    // An array whose elements are compared with their own keys is seldom constant almost everywhere.
    const bool may_be_sparse = !grounding.has_moving_boundaries();
    if (may_be_sparse && find_witness(grounding, deadline)) return found_;
    if (!lowered_->quantified && !has_sequences_) return std::nullopt;

    // Instances bring keys of their own, and a model may need some that the formula never names.
    Grounding wider(lowered_);
    std::vector<Sort> sorts;
    for (const Term key : wider.keys()) {
      if (std::ranges::count(sorts, key->sort) == 0) sorts.push_back(key->sort);
    }
    for (std::size_t i = 0; i < spare_keys * sorts.size(); ++i)
      wider.add_key(wider.fresh(sorts[i / spare_keys]));
    wider.instantiate_at(Terms(wider.keys()));
    wider.instantiate_at_positions();
    const Term lemmas = wider.take_lemmas();
    solver_.start(lemmas, vocabulary());
    if (solver_.check(deadline) == Status::Unsat) return Answer{Status::Unsat};
    if (find_sized_witness(first_sizes, deadline)) return found_;
    solver_.start(lemmas, vocabulary());
    return find_witness(wider, deadline) || find_sized_witness(last_sizes, deadline) ? found_ : std::nullopt;
  }

  bool find_sized_witness(std::span<const InstanceSize> sizes, Deadline deadline) {
    const bool has_elements = !declared_sorts({lowered_}).empty();
    const bool has_ranges = contains(query_.formula, [](Term part) {
      return part.is(SortKind::Array) && part->sort->index->kind == SortKind::Int;
    });
    return std::ranges::any_of(sizes, [&](InstanceSize size) {
      if ((size.elements > 0 && !has_elements) || (size.pieces > 0 && !has_ranges)) return false;
      if (size.length > SmallInstance::short_length && !has_sequences_) return false;
      Grounding grounding(lowered_, size.elements);
      solver_.start(grounding.take_lemmas(), concat(vocabulary(), grounding.elements()));
      return find_witness(grounding, deadline, size);
    });
  }

  bool find_witness(Grounding& grounding, Deadline deadline, InstanceSize size = {0, 0}) {
    const SmallInstance instance(grounding, lowered_, query_.focus, size.pieces, size.length);
    solver_.add(grounding.take_lemmas() && instance.restriction());
    solver_.declare(instance.probes());
    if (solver_.check(deadline) != Status::Sat || accept(read(instance, deadline)) != true) return false;
    const Deadline limit = deadline_.within(shrinking_time);
    if (query_.want == Query::Want::SmallWitness) {
      if (const std::optional<Interpretation> smaller = shrink(instance, grounding, limit)) accept(*smaller);
    }
    return true;
  }

  std::optional<Interpretation> shrink(const SmallInstance& instance, Grounding& grounding,
                                       Deadline deadline) {
    Terms granted;
    grant(instance.preferences(), granted, grounding, deadline);
    return solver_.check(deadline, granted) == Status::Sat ? std::optional(read(instance, deadline))
                                                           : std::nullopt;
  }

  // Keeps each wish that fits with those before it, asking about whole runs of them at once.
  void grant(std::span<const Term> wishes, Terms& granted, Grounding& grounding, Deadline deadline) {
    if (wishes.empty()) return;
    TermStore& store = lowered_.store();
    granted.push_back(grounding.fresh(store.bool_sort()));
    solver_.add(implies(granted.back(), conjunction(store, {wishes.begin(), wishes.end()})));
    if (solver_.check(deadline, granted) == Status::Sat) return;
    granted.pop_back();
    if (wishes.size() == 1) return;
    grant(wishes.first(wishes.size() / 2), granted, grounding, deadline);
    grant(wishes.subspan(wishes.size() / 2), granted, grounding, deadline);
  }

  Interpretation read(const SmallInstance& instance, Deadline deadline) {
    const Values values = solver_.values(concat(query_.named, instance.probes()), deadline, query_.names);
    return instance.interpret(
        {values.begin() + static_cast<std::ptrdiff_t>(query_.named.size()), values.end()});
  }

  // Nothing if evaluation cannot tell.
  std::optional<bool> accept(const Interpretation& witness) {
    try {
      const bool holds = evaluate(query_.formula, witness).truth();
      if (holds) found_ = Answer{Status::Sat, witness, true};
      refuted_ = refuted_ || !holds;
      return holds;
    } catch (const NotEvaluable&) {
      return std::nullopt;
    }
  }

  // A witness on the solver's word alone never displaces one that was evaluated.
  void offer(const Interpretation& witness) {
    if (!accept(witness).has_value() && !is_replayed()) found_ = Answer{Status::Sat, witness, false};
  }
  [[nodiscard]] bool is_replayed() const { return found_ && found_->replayed; }

  // Under a quantifier, a witness is only a sketch of the solver's model, which may hold though the sketch
  // fails. Without one, the model itself is refuted.
  [[nodiscard]] Answer on_the_solvers_word() const {
    if (may_be_cyclic_) return {.reason = "cvc5 answered sat, but showed no finite value"};
    if (!refuted_ || query_.formula->quantified) return {Status::Sat};
    return {.reason = fmt::format("{} answered sat, but evaluation refutes its model",
                                  to_string(solver_.backend())),
            .refuted = true};
  }

  // With sequences, sat means nothing without a witness, so only a proof counts here.
  Answer direct_with_sequences() {
    solver_.start(lowered_ && sequence_extensionality(lowered_), {}, Solver::Start::Fresh);
    if (solver_.check(deadline_) == Status::Unsat) return {Status::Unsat};
    return {.reason = fmt::format("{} found no proof, and no counterexample with short sequences",
                                  to_string(solver_.backend()))};
  }

  Answer direct() {
    if (has_sequences_) return direct_with_sequences();
    refuted_ = refuted_ && !lowered_->quantified;  // The models so far were of a weaker formula.
    Grounding grounding(lowered_);
    const SmallInstance instance(grounding, lowered_, query_.focus);
    solver_.start(lowered_, concat(vocabulary(), instance.probes()), Solver::Start::Fresh);
    const Status status = solver_.check(deadline_);
    if (status == Status::Unknown && !known_sat_) {
      return {.reason = fmt::format("{} answered unknown", to_string(solver_.backend()))};
    }
    if (status == Status::Unsat && known_sat_) {
      throw SolverDisagreement(
          fmt::format("{} answered both sat and unsat to one query", to_string(solver_.backend())));
    }
    if (status == Status::Unsat) return {status};
    known_sat_ = true;
    if (status == Status::Unknown) return on_the_solvers_word();
    if (query_.want == Query::Want::Status && !refuted_ && !may_be_cyclic_) return {Status::Sat};
    offer(read(instance, deadline_));
    try {
      // The solver can vouch for a small instance that the evaluator cannot judge.
      solver_.add(grounding.take_lemmas() && instance.restriction());
      const Deadline limit = deadline_.within(shrinking_time);
      const bool wants_small = query_.want == Query::Want::SmallWitness;
      if ((!is_replayed() || wants_small) && solver_.check(limit) == Status::Sat) {
        offer(read(instance, limit));
        if (const auto smaller = wants_small ? shrink(instance, grounding, limit) : std::nullopt)
          offer(*smaller);
      }
    } catch (const SolverFailure&) {  // The first witness stands.
    }
    return found_.value_or(on_the_solvers_word());
  }

  Solver& solver_;
  const Query& query_;
  Term lowered_;
  bool has_sequences_;
  bool may_be_cyclic_;  // cvc5 has answered sat with a value that contains itself, so it has to show one.
  Deadline deadline_;
  bool known_sat_ = false;
  bool refuted_ = false;
  std::optional<Answer> found_;
};

}  // namespace

Answer attempt(Solver& solver, const Query& query, Deadline deadline) {
  return Attempt(solver, query, deadline).run();
}

std::optional<Answer> attempt_grounded(Solver& solver, const Query& query, Deadline deadline) {
  return Attempt(solver, query, deadline).run_grounded();
}

bool refutes(Solver& solver, Term formula, Deadline deadline) {
  try {
    solver.start(Grounding(lower_arrays(with_sequence_facts(formula))).take_lemmas());
    return solver.check(deadline) == Status::Unsat;
  } catch (const SolverFailure&) {
    return false;
  }
}

}  // namespace proust::smt
