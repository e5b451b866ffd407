#include "verifier/smt/parse/builtin_table.hpp"

namespace proust::smt::builtins {

Table real_builtins() {
  const auto as_real = [](Term number) { return promoted(number, number.store().real_sort()); };
  const auto on_reals = [as_real](const Binary& build) -> Binary {
    return [=](Term a, Term b) { return build(as_real(a), as_real(b)); };
  };
  const auto negative = [](Term a) { return make(Op::RealNeg, {a}); };
  const auto rounded_down = [as_real](Term a) { return make(Op::RealToInt, {as_real(a)}); };
  const Builtin difference = left_associative(on_reals(plain(Op::RealSub)));
  return {
      {"+", left_associative(on_reals(plain(Op::RealAdd)), 1)},
      {"-",
       {1, true,
        [=](const Terms& args) { return args.size() == 1 ? negative(args[0]) : difference.build(args); }}},
      {"*", left_associative(on_reals(plain(Op::RealMul)), 1)},
      {"/", left_associative(on_reals(plain(Op::RealDiv)))},
      {"<", chainable(on_reals(plain(Op::RealLt)))},
      {"<=", chainable(on_reals(plain(Op::RealLe)))},
      {">", chainable(on_reals(flipped(Op::RealLt)))},
      {">=", chainable(on_reals(flipped(Op::RealLe)))},
      {"abs", unary([=](Term a) { return ite(make(Op::RealLt, {a, a.store().real({})}), negative(a), a); })},
      {"to_real", unary([](Term a) { return make(Op::IntToReal, {a}); })},
      {"to_int", unary(rounded_down)},
      {"is_int", unary([=](Term a) { return eq(as_real(a), as_real(rounded_down(a))); })},
  };
}

}  // namespace proust::smt::builtins
