// The model "awkward" as a transactional object. Written by proust-synth; do not edit.
// Its table, for M = 4, is proved transactional.
// The model's own table, unchanged.
// Assumed: the assertion at awkward.smt2:7:1 holds: (> tx 0)
// clang-format off
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <variant>

#include <proust/generated/engine.hpp>

// NOLINTBEGIN
namespace proust::objects::Awkward_model {

namespace op = proust::generated;

struct View {
  auto operator<=>(const View&) const = default;
};
struct Engine {
  std::int64_t rows{};
  auto operator<=>(const Engine&) const = default;
};
struct no_way {
  std::uint64_t class_{};
  auto operator<=>(const no_way&) const = default;
};
using Sequential = std::variant<View, Engine, no_way>;
struct ModelResult {
  std::string text;
  Sequential same;
  bool operator==(const ModelResult&) const = default;
};

// The state and the methods. A method reads and writes through a view, and tells it which rows of the table apply.
template <class Storage_>
struct Model {
  explicit Model(std::int64_t given_tx) : tx_2(given_tx), op_2(tx_2), owner(std::nullopt), Model_2(std::string("*/ \077\077/ \042\012", 9)), road(std::nullopt) {
    if (tx_2 <= 0)
      throw std::invalid_argument("proust: the model asserts (> tx 0)");
  }
  bool operator==(const Model&) const = default;

  template <class View_>
  bool delete_(View_& view_, std::int64_t view) {
    const std::int64_t old_op = view_.get(op_2, {});
    const bool term = old_op < view;
    const bool this_ = !term;
    if constexpr (View_::takes_rows) {
      view_.wr(0, 1);
    }
    if (term) return this_;
    view_.set(op_2, {}, op::fit(op::wide(old_op) - view));
    return this_;
  }

  template <class View_>
  std::int64_t error(View_& view_, std::int64_t k, std::int64_t v) {
    const std::int64_t old = view_.get(owner, k).value_or(k);
    if constexpr (View_::takes_rows) {
      view_.wr(op::mod(k, 2) + 2);
    }
    view_.set(owner, k, op::unless<std::int64_t>(v, k));
    return old;
  }

  template <class View_>
  ModelResult model(View_& view_, const Sequential& engine) const {
    op::Bits<4>::expect(engine.index() == 2 ? std::get<2>(engine).class_ : std::uint64_t{0x0U});
    const std::string text = view_.get(Model_2, {});
    return {text, engine};
  }

  template <class View_>
  std::int64_t cube([[maybe_unused]] View_& view_, std::int64_t x) const {
    op::Once term([&]() -> op::Int { return op::product(op::wide(x) * x, x); });
    const std::int64_t y = op::fit((x < 0 || op::wide(x) > (op::Int{3} * 4611686018427387904 + 4611686018427387902)) ? 0 : ((term() < 100) ? term() : op::quotient(term(), x)));
    return y;
  }

  template <class View_>
  std::int64_t pave(View_& view_, std::int64_t u, std::int64_t v, std::int64_t x) {
    const op::Int term = u - (op::wide(2) * v);
    const std::int64_t old = view_.get(road, {u, v}).value_or(op::fit(term));
    if constexpr (View_::takes_rows) {
      view_.wr(0);
    }
    view_.set(road, {u, v}, op::unless<std::int64_t>(x, op::fit(term)));
    return old;
  }

  std::int64_t tx_2;
  op::Scalar<Storage_, std::int64_t> op_2;
  op::Array<Storage_, std::int64_t, std::optional<std::int64_t>> owner;
  op::Scalar<Storage_, std::string> Model_2;
  op::Array<Storage_, std::tuple<std::int64_t, std::int64_t>, std::optional<std::int64_t>> road;
};

// The model as a plain class, for one thread at a time.
class Sequential_2 {
 public:
  explicit Sequential_2(std::int64_t given_tx) : model_(given_tx) {}
  bool operator==(const Sequential_2&) const = default;

  bool delete_(std::int64_t view) { return model_.delete_(op::in_place, view); }
  std::int64_t error(std::int64_t k, std::int64_t v) { return model_.error(op::in_place, k, v); }
  ModelResult model(const Sequential& engine) const { return model_.model(op::in_place, engine); }
  std::int64_t cube(std::int64_t x) const { return model_.cube(op::in_place, x); }
  std::int64_t pave(std::int64_t u, std::int64_t v, std::int64_t x) { return model_.pave(op::in_place, u, v, x); }

 private:
  Model<op::Plain> model_;
};

}  // namespace proust::objects::Awkward_model

namespace proust::objects {

// A value that does not fit its type throws std::overflow_error, from a call or from the commit.
class Awkward {
 public:
  using View = proust::objects::Awkward_model::View;
  using Engine = proust::objects::Awkward_model::Engine;
  using no_way = proust::objects::Awkward_model::no_way;
  using Sequential = proust::objects::Awkward_model::Sequential;
  using ModelResult = proust::objects::Awkward_model::ModelResult;
  using Sequential_2 = proust::objects::Awkward_model::Sequential_2;

  explicit Awkward(std::int64_t given_tx) : model_(given_tx) {}

  bool delete_(proust::Txn& tx, std::int64_t view) {
    return engine_.call<proust::generated::Traits{.rows = 1}>(
        tx, [this, view](proust::generated::View& view_) { return model_.delete_(view_, view); });
  }

  std::int64_t error(proust::Txn& tx, std::int64_t k, std::int64_t v) {
    return engine_.call<proust::generated::Traits{.rows = 1}>(
        tx, [this, k, v](proust::generated::View& view_) { return model_.error(view_, k, v); });
  }

  ModelResult model(proust::Txn& tx, const Sequential& engine) const {
    return engine_.call<proust::generated::Traits{.rows = 0}>(
        tx, [this, engine](proust::generated::View& view_) { return model_.model(view_, engine); });
  }

  std::int64_t cube(proust::Txn& tx, std::int64_t x) const {
    return engine_.call<proust::generated::Traits{.rows = 0, .blind = true}>(
        tx, [this, x](proust::generated::View& view_) { return model_.cube(view_, x); });
  }

  std::int64_t pave(proust::Txn& tx, std::int64_t u, std::int64_t v, std::int64_t x) {
    return engine_.call<proust::generated::Traits{.rows = 1}>(
        tx, [this, u, v, x](proust::generated::View& view_) { return model_.pave(view_, u, v, x); });
  }

 private:
  proust::objects::Awkward_model::Model<proust::generated::Concurrent> model_;
  proust::generated::Engine<4> engine_;
};

}  // namespace proust::objects
// NOLINTEND
