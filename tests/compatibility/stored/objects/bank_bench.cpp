// Validates and times the model "bank" under one table. Written by proust-synth; do not edit.
// clang-format off
#include <cstdint>
#include <stdexcept>
#include <string>

#include <proust/conformance/bench.hpp>
#include <proust/generated/engine.hpp>

// NOLINTBEGIN
namespace bank_bench {

namespace op = proust::generated;

// The state and the methods. A method reads and writes through a view, and tells it which rows of the table apply.
template <class Storage_>
struct Model {
  Model() : funds(0) {}
  bool operator==(const Model&) const = default;

  template <class View_>
  bool deposit(View_& view_, std::int64_t account, std::int64_t amount) {
    const bool ok = amount >= 0;
    if constexpr (View_::takes_rows) {
      view_.up(op::mod(account, 8));
    }
    if (!ok) return ok;
    view_.set(funds, account, op::fit(op::wide(view_.get(funds, account)) + amount));
    return ok;
  }

  template <class View_>
  bool withdraw(View_& view_, std::int64_t account, std::int64_t amount) {
    const std::int64_t old_funds = view_.get(funds, account);
    const bool ok = amount >= 0 && amount <= old_funds;
    if constexpr (View_::takes_rows) {
      const std::int64_t term = op::mod(account, 8);
      view_.rd(term);
      if (ok) view_.wr(term);
    }
    if (!ok) return ok;
    view_.set(funds, account, op::fit(op::wide(old_funds) - amount));
    return ok;
  }

  template <class View_>
  bool transfer(View_& view_, std::int64_t from, std::int64_t to, std::int64_t amount) {
    const std::int64_t old_funds = view_.get(funds, from);
    const bool ok = amount >= 0 && amount <= old_funds;
    if constexpr (View_::takes_rows) {
      const std::int64_t term = op::mod(from, 8);
      view_.rd(term);
      if (ok) view_.wr(term);
      if (ok) view_.up(op::mod(to, 8));
    }
    if (!ok) return ok;
    op::Once term([&]() -> op::Int { return op::wide(old_funds) - amount; });
    const op::Int new_funds = ((from == to) ? term() : view_.get(funds, to)) + amount;
    const std::int64_t new_funds_2 = op::fit((to == from) ? new_funds : term());
    const std::int64_t new_funds_3 = op::fit(new_funds);
    view_.set(funds, from, new_funds_2);
    view_.set(funds, to, new_funds_3);
    return ok;
  }

  template <class View_>
  std::int64_t balance(View_& view_, std::int64_t account) const {
    const std::int64_t result_2 = view_.get(funds, account);
    if constexpr (View_::takes_rows) {
      view_.rd(op::mod(account, 8));
    }
    return result_2;
  }

  op::Array<Storage_, std::int64_t, std::int64_t> funds;
};

// The model as a plain class, for one thread at a time.
class Sequential {
 public:
  bool operator==(const Sequential&) const = default;

  bool deposit(std::int64_t account, std::int64_t amount) { return model_.deposit(op::in_place, account, amount); }
  bool withdraw(std::int64_t account, std::int64_t amount) { return model_.withdraw(op::in_place, account, amount); }
  bool transfer(std::int64_t from, std::int64_t to, std::int64_t amount) { return model_.transfer(op::in_place, from, to, amount); }
  std::int64_t balance(std::int64_t account) const { return model_.balance(op::in_place, account); }

 private:
  Model<op::Plain> model_;
};

class Object_ {
 public:

  bool deposit(proust::Txn& tx, std::int64_t account, std::int64_t amount) {
    return engine_.call<proust::generated::Traits{.rows = 1, .blind = true}>(
        tx, [this, account, amount](proust::generated::View& view_) { return model_.deposit(view_, account, amount); });
  }

  bool withdraw(proust::Txn& tx, std::int64_t account, std::int64_t amount) {
    return engine_.call<proust::generated::Traits{.rows = 2}>(
        tx, [this, account, amount](proust::generated::View& view_) { return model_.withdraw(view_, account, amount); });
  }

  bool transfer(proust::Txn& tx, std::int64_t from, std::int64_t to, std::int64_t amount) {
    return engine_.call<proust::generated::Traits{.rows = 3}>(
        tx, [this, from, to, amount](proust::generated::View& view_) { return model_.transfer(view_, from, to, amount); });
  }

  std::int64_t balance(proust::Txn& tx, std::int64_t account) const {
    return engine_.call<proust::generated::Traits{.rows = 1}>(
        tx, [this, account](proust::generated::View& view_) { return model_.balance(view_, account); });
  }

 private:
  Model<proust::generated::Concurrent> model_;
  proust::generated::Engine<8> engine_;
};

struct Calls_ {
  // Makes the call, and writes its result to `told_` unless that is null.
  template <class Target_, class... Context_>
  static void make_(proust::conformance::Drawn call_, [[maybe_unused]] std::string* told_, Target_& object_,
                    Context_&... context_) {
    switch (call_.method()) {
      case 0: {
        const std::int64_t argument_0_ = call_[0];
        const std::int64_t argument_1_ = call_[1];
        const auto result = object_.deposit(context_..., argument_0_, argument_1_);
        if (told_ != nullptr) *told_ = proust::conformance::text(result);
        return proust::conformance::keep(result);
      }
      case 1: {
        const std::int64_t argument_0_ = call_[0];
        const std::int64_t argument_1_ = call_[1];
        const auto result = object_.withdraw(context_..., argument_0_, argument_1_);
        if (told_ != nullptr) *told_ = proust::conformance::text(result);
        return proust::conformance::keep(result);
      }
      case 2: {
        const std::int64_t argument_0_ = call_[0];
        const std::int64_t argument_1_ = call_[1];
        const std::int64_t argument_2_ = call_[2];
        const auto result = object_.transfer(context_..., argument_0_, argument_1_, argument_2_);
        if (told_ != nullptr) *told_ = proust::conformance::text(result);
        return proust::conformance::keep(result);
      }
      case 3: {
        const std::int64_t argument_0_ = call_[0];
        const auto result = object_.balance(context_..., argument_0_);
        if (told_ != nullptr) *told_ = proust::conformance::text(result);
        return proust::conformance::keep(result);
      }
    }
  }

  static std::string show_(proust::conformance::Drawn call_) {
    switch (call_.method()) {
      case 0: {
        const std::int64_t argument_0_ = call_[0];
        const std::int64_t argument_1_ = call_[1];
        return std::string("deposit(") + proust::conformance::text(argument_0_) + ", " + proust::conformance::text(argument_1_) + ")";
      }
      case 1: {
        const std::int64_t argument_0_ = call_[0];
        const std::int64_t argument_1_ = call_[1];
        return std::string("withdraw(") + proust::conformance::text(argument_0_) + ", " + proust::conformance::text(argument_1_) + ")";
      }
      case 2: {
        const std::int64_t argument_0_ = call_[0];
        const std::int64_t argument_1_ = call_[1];
        const std::int64_t argument_2_ = call_[2];
        return std::string("transfer(") + proust::conformance::text(argument_0_) + ", " + proust::conformance::text(argument_1_) + ", " + proust::conformance::text(argument_2_) + ")";
      }
      case 3: {
        const std::int64_t argument_0_ = call_[0];
        return std::string("balance(") + proust::conformance::text(argument_0_) + ")";
      }
    }
    return {};
  }
};

const proust::conformance::Workload workload_{
    .methods = {
        {true, 0.25, 0.25, {proust::conformance::Range{}, proust::conformance::Range{}}},
        {true, 0.25, 0.25, {proust::conformance::Range{}, proust::conformance::Range{}}},
        {true, 0.25, 0.25, {proust::conformance::Range{}, proust::conformance::Range{}, proust::conformance::Range{}}},
        {false, 0.25, 0.25, {proust::conformance::Range{}}},
    },
    .keys = {0, 1023}, .skew = 0, .warmup_calls = 0, .run_calls = 4096,
    .literals = {0}};

int run_(int argc_, char** argv_) {
  proust::conformance::Bench<Calls_, Sequential, Model<proust::generated::Plain>> bench_(
      "bank, M = 8. Optimal within the search space: 8 stripes.", workload_, 8, 7, 6.461082e-02);
  bench_.add<Object_>("generated");
  return bench_.run(argc_, argv_);
}

}  // namespace bank_bench

int main(int argc, char** argv) { return bank_bench::run_(argc, argv); }
// NOLINTEND
