// Validates and times the model "stock" under one table. Written by proust-synth; do not edit.
// clang-format off
#include "stock_tx.hpp"

#include <cstdint>
#include <stdexcept>
#include <string>

#include <proust/conformance/bench.hpp>
#include <proust/generated/engine.hpp>

// NOLINTBEGIN
namespace stock_tx::stock_bench {

namespace op = proust::generated;

// The state and the methods. A method reads and writes through a view, and tells it which rows of the table apply.
template <class Storage_>
struct Model {
  Model() : shelf(0) {}
  bool operator==(const Model&) const = default;

  template <class View_>
  void restock(View_& view_, std::int64_t item) {
    if constexpr (View_::takes_rows) {
      view_.up(op::mod(item, 64));
    }
    view_.set(shelf, item, op::fit(op::wide(view_.get(shelf, item)) + 1));
  }

  template <class View_>
  bool take(View_& view_, std::int64_t item) {
    const std::int64_t old_shelf = view_.get(shelf, item);
    const bool ok = old_shelf > 0;
    if constexpr (View_::takes_rows) {
      const std::int64_t term = op::mod(item, 64);
      view_.rd(term);
      if (ok) view_.wr(term);
    }
    if (!ok) return ok;
    view_.set(shelf, item, op::fit(op::wide(old_shelf) - 1));
    return ok;
  }

  template <class View_>
  std::int64_t available(View_& view_, std::int64_t item) const {
    const std::int64_t count = view_.get(shelf, item);
    if constexpr (View_::takes_rows) {
      view_.rd(op::mod(item, 64));
    }
    return count;
  }

  op::Array<Storage_, std::int64_t, std::int64_t> shelf;
};

// The model as a plain class, for one thread at a time.
class Sequential {
 public:
  bool operator==(const Sequential&) const = default;

  void restock(std::int64_t item) { return model_.restock(op::in_place, item); }
  bool take(std::int64_t item) { return model_.take(op::in_place, item); }
  std::int64_t available(std::int64_t item) const { return model_.available(op::in_place, item); }

 private:
  Model<op::Plain> model_;
};

class Object_ {
 public:

  void restock(proust::Txn& tx, std::int64_t item) {
    return engine_.call<proust::generated::Traits{.rows = 1, .blind = true}>(
        tx, [this, item](proust::generated::View& view_) { return model_.restock(view_, item); });
  }

  bool take(proust::Txn& tx, std::int64_t item) {
    return engine_.call<proust::generated::Traits{.rows = 2}>(
        tx, [this, item](proust::generated::View& view_) { return model_.take(view_, item); });
  }

  std::int64_t available(proust::Txn& tx, std::int64_t item) const {
    return engine_.call<proust::generated::Traits{.rows = 1}>(
        tx, [this, item](proust::generated::View& view_) { return model_.available(view_, item); });
  }

 private:
  Model<proust::generated::Concurrent> model_;
  proust::generated::Engine<64> engine_;
};

struct Calls_ {
  // Makes the call, and writes its result to `told_` unless that is null.
  template <class Target_, class... Context_>
  static void make_(proust::conformance::Drawn call_, [[maybe_unused]] std::string* told_, Target_& object_,
                    Context_&... context_) {
    switch (call_.method()) {
      case 0: {
        const std::int64_t argument_0_ = call_[0];
        return object_.restock(context_..., argument_0_);
      }
      case 1: {
        const std::int64_t argument_0_ = call_[0];
        const auto result = object_.take(context_..., argument_0_);
        if (told_ != nullptr) *told_ = proust::conformance::text(result);
        return proust::conformance::keep(result);
      }
      case 2: {
        const std::int64_t argument_0_ = call_[0];
        const auto result = object_.available(context_..., argument_0_);
        if (told_ != nullptr) *told_ = proust::conformance::text(result);
        return proust::conformance::keep(result);
      }
    }
  }

  static std::string show_(proust::conformance::Drawn call_) {
    switch (call_.method()) {
      case 0: {
        const std::int64_t argument_0_ = call_[0];
        return std::string("restock(") + proust::conformance::text(argument_0_) + ")";
      }
      case 1: {
        const std::int64_t argument_0_ = call_[0];
        return std::string("take(") + proust::conformance::text(argument_0_) + ")";
      }
      case 2: {
        const std::int64_t argument_0_ = call_[0];
        return std::string("available(") + proust::conformance::text(argument_0_) + ")";
      }
    }
    return {};
  }
};

const proust::conformance::Workload workload_{
    .methods = {
        {true, 0.3333333333333333, 0.3333333333333333, {proust::conformance::Range{}}},
        {true, 0.3333333333333333, 0.3333333333333333, {proust::conformance::Range{}}},
        {false, 0.3333333333333333, 0.3333333333333333, {proust::conformance::Range{}}},
    },
    .keys = {0, 1023}, .skew = 0, .warmup_calls = 0, .run_calls = 4096,
    .literals = {-1, 0, 1}};

int run_(int argc_, char** argv_) {
  proust::conformance::Bench<Calls_, Sequential, Model<proust::generated::Plain>> bench_(
      "stock, M = 64. Optimal within the search space: 64 stripes.", workload_, 64, 4, 8.118715e-03);
  bench_.add<Object_>("generated");
  bench_.add<Wrapper<>>("wrapper");
  return bench_.run(argc_, argv_);
}

}  // namespace stock_tx::stock_bench

int main(int argc, char** argv) { return stock_tx::stock_bench::run_(argc, argv); }
// NOLINTEND
