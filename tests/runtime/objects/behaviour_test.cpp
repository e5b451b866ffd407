// One suite for every combination of object, container, policy and strategy.

#include "support/overlap.hpp"
#include "testing/subjects/catalog.hpp"
#include "testing/subjects/experiment.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

const Variant& each_variant(std::size_t index) { return bundled_variants()[index]; }

void expect_opaque(Experiment& experiment, Experiment::Shape shape, std::uint64_t seed) {
  const Judgement judgement = experiment.run(shape, seed);
  INFO(judgement.explanation);
  REQUIRE(judgement.verdict == Verdict::opaque);
}

// Performs random calls and checks each result against the sequential implementation.
struct Lockstep {
  void perform(Txn& tx, int calls, State& state) {
    for (int i = 0; i < calls; ++i) {
      Call call = specification.random_call(random);
      const Value result = subject->perform(tx, call);
      const Value expected = specification.apply(state, call);
      if (result != expected) FAIL(describe(call) << " returned " << result << " instead of " << expected);
    }
  }

  std::unique_ptr<Subject> subject;
  Specification specification;
  Random random{7};
};

}  // namespace

TEST_CASE("every combination behaves like its sequential implementation") {
  const Variant& variant = each_variant(GENERATE(range(std::size_t{0}, bundled_variants().size())));
  INFO(variant.name);

  SECTION("in large transactions, where what throws leaves no trace") {
    Lockstep object{variant.make(), specify(variant.kind, 400)};
    State state = object.specification.initial;
    const auto doomed = [&](Txn& tx) {
      State scratch = state;
      object.perform(tx, 120, scratch);
      throw Oops{};
    };
    for (int round = 0; round < 6; ++round) {
      CHECK_THROWS_AS(atomically(doomed), Oops);
      atomically([&](Txn& tx) {
        object.perform(tx, 30 * round, state);
        CHECK_THROWS_AS(atomically(doomed), Oops);
        object.perform(tx, 60, state);
      });
    }
  }

  SECTION("in many small transactions with nested parts") {
    Experiment experiment;
    experiment.add(variant, 5);
    expect_opaque(experiment, {.threads = 1, .transactions = 150, .most_calls = 8}, 1);
  }

  SECTION("on real threads, together with an object of another combination") {
    Experiment experiment;
    experiment.add(variant);
    experiment.add(Random(variant.name.size()).pick(bundled_variants()));
    expect_opaque(experiment, {.threads = 3, .transactions = 12}, 2);
  }
}

}  // namespace proust::testing
