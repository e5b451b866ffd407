#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace proust::smt {

/// The operators that terms are made of. The reader rewrites the rest of SMT-LIB into these.
enum class Op : std::uint8_t {
  Literal,
  Variable,
  Bound,
  Apply,
  Forall,
  Not,
  And,
  Or,
  Ite,
  Eq,
  Select,
  Store,
  ConstArray,
  SetUnion,
  SetInter,
  SetMinus,
  Construct,
  Field,
  Test,
  Add,
  Sub,
  Neg,
  Mul,
  Div,
  Mod,
  Abs,
  Le,
  Lt,
  BvNot,
  BvNeg,
  BvAnd,
  BvOr,
  BvXor,
  BvAdd,
  BvSub,
  BvMul,
  BvUdiv,
  BvUrem,
  BvSdiv,
  BvSrem,
  BvSmod,
  BvShl,
  BvLshr,
  BvAshr,
  BvUlt,
  BvUle,
  BvSlt,
  BvSle,
  BvConcat,
  BvExtract,
  BvSignExtend,
  BvToInt,
  IntToBv,
  StrConcat,
  StrLength,
  StrSubstring,
  StrContains,
  StrPrefix,
  StrSuffix,
  StrIndexOf,
  StrReplace,
  StrLt,
  StrLe,
  StrToInt,
  StrFromInt,
  StrToCode,
  StrFromCode,
};

struct OpInfo {
  Op op;
  std::string_view name;
  /// Operand sorts, a colon, and the result: b(ool), i(nt), s(tring), and one bit-(v)ector or se(t) sort
  /// throughout. Empty where the operator has a builder with its own rule.
  std::string_view signature;
};

inline constexpr auto op_table = std::to_array<OpInfo>({
    {Op::Literal, "", ""},
    {Op::Variable, "", ""},
    {Op::Bound, "", ""},
    {Op::Apply, "", ""},
    {Op::Forall, "forall", ""},
    {Op::Not, "not", ""},
    {Op::And, "and", ""},
    {Op::Or, "or", ""},
    {Op::Ite, "ite", ""},
    {Op::Eq, "=", ""},
    {Op::Select, "select", ""},
    {Op::Store, "store", ""},
    {Op::ConstArray, "const", ""},
    {Op::SetUnion, "set.union", "tt:t"},
    {Op::SetInter, "set.inter", "tt:t"},
    {Op::SetMinus, "set.minus", "tt:t"},
    {Op::Construct, "", ""},
    {Op::Field, "", ""},
    {Op::Test, "", ""},
    {Op::Add, "+", "ii:i"},
    {Op::Sub, "-", "ii:i"},
    {Op::Neg, "-", "i:i"},
    {Op::Mul, "*", "ii:i"},
    {Op::Div, "div", "ii:i"},
    {Op::Mod, "mod", "ii:i"},
    {Op::Abs, "abs", "i:i"},
    {Op::Le, "<=", "ii:b"},
    {Op::Lt, "<", "ii:b"},
    {Op::BvNot, "bvnot", "v:v"},
    {Op::BvNeg, "bvneg", "v:v"},
    {Op::BvAnd, "bvand", "vv:v"},
    {Op::BvOr, "bvor", "vv:v"},
    {Op::BvXor, "bvxor", "vv:v"},
    {Op::BvAdd, "bvadd", "vv:v"},
    {Op::BvSub, "bvsub", "vv:v"},
    {Op::BvMul, "bvmul", "vv:v"},
    {Op::BvUdiv, "bvudiv", "vv:v"},
    {Op::BvUrem, "bvurem", "vv:v"},
    {Op::BvSdiv, "bvsdiv", "vv:v"},
    {Op::BvSrem, "bvsrem", "vv:v"},
    {Op::BvSmod, "bvsmod", "vv:v"},
    {Op::BvShl, "bvshl", "vv:v"},
    {Op::BvLshr, "bvlshr", "vv:v"},
    {Op::BvAshr, "bvashr", "vv:v"},
    {Op::BvUlt, "bvult", "vv:b"},
    {Op::BvUle, "bvule", "vv:b"},
    {Op::BvSlt, "bvslt", "vv:b"},
    {Op::BvSle, "bvsle", "vv:b"},
    {Op::BvConcat, "concat", ""},
    {Op::BvExtract, "extract", ""},
    {Op::BvSignExtend, "sign_extend", ""},
    {Op::BvToInt, "bv2nat", "v:i"},
    {Op::IntToBv, "int2bv", ""},
    {Op::StrConcat, "str.++", "ss:s"},
    {Op::StrLength, "str.len", "s:i"},
    {Op::StrSubstring, "str.substr", "sii:s"},
    {Op::StrContains, "str.contains", "ss:b"},
    {Op::StrPrefix, "str.prefixof", "ss:b"},
    {Op::StrSuffix, "str.suffixof", "ss:b"},
    {Op::StrIndexOf, "str.indexof", "ssi:i"},
    {Op::StrReplace, "str.replace", "sss:s"},
    {Op::StrLt, "str.<", "ss:b"},
    {Op::StrLe, "str.<=", "ss:b"},
    {Op::StrToInt, "str.to_int", "s:i"},
    {Op::StrFromInt, "str.from_int", "i:s"},
    {Op::StrToCode, "str.to_code", "s:i"},
    {Op::StrFromCode, "str.from_code", "i:s"},
});

constexpr const OpInfo& info(Op op) { return op_table[static_cast<std::size_t>(op)]; }

static_assert([] {
  for (const OpInfo& entry : op_table) {
    if (&info(entry.op) != &entry) return false;
  }
  return op_table.back().op == Op::StrFromCode;
}());

}  // namespace proust::smt
