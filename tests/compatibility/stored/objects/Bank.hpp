// The model "bank" as a transactional object. Written by proust-synth; do not edit.
// Its table, for M = 8, is proved transactional.
// Optimal within the search space: 8 stripes.
// clang-format off
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

#include <proust/generated/engine.hpp>

// NOLINTBEGIN
namespace proust::objects::Bank_model {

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

}  // namespace proust::objects::Bank_model

namespace proust::objects {

// A value that does not fit its type throws std::overflow_error, from a call or from the commit.
class Bank {
 public:
  using Sequential = proust::objects::Bank_model::Sequential;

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
  proust::objects::Bank_model::Model<proust::generated::Concurrent> model_;
  proust::generated::Engine<8> engine_;
};

}  // namespace proust::objects
// NOLINTEND
