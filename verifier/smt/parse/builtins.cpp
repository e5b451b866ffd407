#include "verifier/smt/parse/builtins.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/smt/parse/builtin_table.hpp"

namespace proust::smt {
namespace builtins {
namespace {

Builtin negated_bits(Op op) {
  return binary([op](Term a, Term b) { return make(Op::BvNot, {make(op, {a, b})}); });
}

Term all_distinct(const Terms& args) {
  constexpr std::size_t most = 1000;
  if (args.size() > most) throw TermError(fmt::format("'distinct' takes at most {} arguments", most));
  Terms pairs;
  for (std::size_t i = 0; i < args.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) pairs.push_back(!eq(args[j], args[i]));
  }
  return make(Op::And, pairs);
}

Term implication(const Terms& args) {
  make(Op::Or, args);  // Checks the sorts with their positions.
  Terms literals;
  for (const Term premise : std::span(args).first(args.size() - 1)) literals.push_back(!premise);
  literals.push_back(args.back());
  return make(Op::Or, literals);
}

Term as_set(Term set) {
  if (set.is(SortKind::Array) && set->sort->element->kind == SortKind::Bool) return set;
  throw TermError("expected a set, not " + to_string(set->sort));
}

Term with_member(Term set, Term element, bool present) {
  return store_at(as_set(set), element, set.store().boolean(present));
}

Term whole_set(Sort sort, bool everything) { return const_array(sort, sort->store->boolean(everything)); }

// The elements of a set that is written out one by one.
std::optional<Terms> listed_elements(Term set) {
  Terms elements;
  for (; set.is(Op::Store) && set[2].is_true(); set = set[0]) elements.push_back(set[1]);
  return set.is(Op::ConstArray) && set[0].is_false() ? std::optional(elements) : std::nullopt;
}

// Adding or removing listed elements is a chain of stores, which needs no quantifier.
Binary set_update(Op op) {
  return [op](Term a, Term b) {
    const Term general = make(op, {a, b});
    if (op == Op::SetUnion && !listed_elements(b)) std::swap(a, b);
    const std::optional<Terms> elements = listed_elements(b);
    if (!elements) return general;
    for (const Term element : *elements) a = with_member(a, element, op == Op::SetUnion);
    return a;
  };
}

void add_set_builtins(Table& table) {
  const auto add = [&](const char* name, const char* older_name, const Builtin& builtin) {
    table.insert_or_assign(name, builtin);
    table.insert_or_assign(older_name, builtin);
  };
  add("set.member", "member", binary([](Term element, Term set) { return select(as_set(set), element); }));
  add("set.singleton", "singleton", unary([](Term element) {
        return with_member(whole_set(element.store().set_sort(element->sort), false), element, true);
      }));
  add("set.insert", "insert", {2, true, [](const Terms& args) {
                                 Term set = args.back();
                                 for (const Term e : std::span(args).first(args.size() - 1))
                                   set = with_member(set, e, true);
                                 return set;
                               }});
  add("set.union", "union", left_associative(set_update(Op::SetUnion)));
  add("set.minus", "setminus", binary(set_update(Op::SetMinus)));
  add("set.inter", "intersection", left_associative(plain(Op::SetInter)));
  add("set.complement", "complement",
      unary([](Term set) { return make(Op::SetMinus, {whole_set(as_set(set)->sort, true), set}); }));
  add("set.subset", "subset",
      binary([](Term a, Term b) { return eq(make(Op::SetMinus, {a, b}), whole_set(a->sort, false)); }));
  add("set.card", "card", unary([](Term) -> Term {
        throw TermError("the size of a set is not supported; keep it in an Int component of the state");
      }));
}

Table make_builtin_table() {
  Table table;
  for (const OpInfo& op : op_table) {
    if (op.signature.empty() || op.op >= Op::RealAdd) continue;
    const auto build = [code = op.op](const Terms& args) { return make(code, args); };
    table.insert_or_assign(std::string(op.name), Builtin{op.signature.size() - 2, false, build});
  }
  for (const Op op : {Op::Not, Op::And, Op::Or, Op::Ite, Op::Select, Op::Store}) {
    table.insert_or_assign(std::string(info(op).name),
                           Builtin{1, true, [op](const Terms& args) { return make(op, args); }});
  }
  for (const Op op : {Op::Add, Op::Mul, Op::Div, Op::BvAnd, Op::BvOr, Op::BvXor, Op::BvAdd, Op::BvSub,
                      Op::BvMul, Op::BvConcat, Op::StrConcat}) {
    table.insert_or_assign(std::string(info(op).name),
                           left_associative(plain(op), op == Op::Add || op == Op::Mul ? 1 : 2));
  }
  const std::initializer_list<std::pair<const char*, Builtin>> derived{
      {"=", chainable(plain(Op::Eq))},
      {"distinct", {2, true, all_distinct}},
      {"=>", {2, true, implication}},
      {"xor", left_associative([](Term a, Term b) { return eq(!a, !(!b)); })},
      {"-",
       {1, true,
        [](const Terms& args) {
          return args.size() == 1 ? make(Op::Neg, args) : left_associative(plain(Op::Sub)).build(args);
        }}},
      {"<", chainable(plain(Op::Lt))},
      {"<=", chainable(plain(Op::Le))},
      {">", chainable(flipped(Op::Lt))},
      {">=", chainable(flipped(Op::Le))},
      {"bvugt", binary(flipped(Op::BvUlt))},
      {"bvuge", binary(flipped(Op::BvUle))},
      {"bvsgt", binary(flipped(Op::BvSlt))},
      {"bvsge", binary(flipped(Op::BvSle))},
      {"bvnand", negated_bits(Op::BvAnd)},
      {"bvnor", negated_bits(Op::BvOr)},
      {"bvxnor", negated_bits(Op::BvXor)},
      {"bvcomp", binary([](Term a, Term b) { return as_bit(eq(a, b)); })},
      {"bv2int", table.at("bv2nat")},
      {"ubv_to_int", table.at("bv2nat")},
      {"str.at",
       binary([](Term s, Term at) { return make(Op::StrSubstring, {s, at, s.store().integer(1)}); })},
      {"str.is_digit", unary([](Term s) { return between('0', make(Op::StrToCode, {s}), '9'); })},
      {"str.to.int", table.at("str.to_int")},
      {"int.to.str", table.at("str.from_int")},
  };
  for (const auto& [name, builtin] : derived) table.insert_or_assign(name, builtin);
  add_set_builtins(table);
  add_z3_builtins(table);
  table.merge(real_builtins());
  table.merge(sequence_builtins());
  return table;
}

const Table& builtin_table() {
  static const Table table = make_builtin_table();
  return table;
}

// A name such as `+` or `seq.len` has a meaning for each sort. Null if it has none.
const Builtin* find_builtin(const std::string& name, const Terms& args) {
  static const Table on_reals = real_builtins();
  static const Table on_sequences = sequence_builtins();
  for (const auto& [kind, table] :
       {std::pair(SortKind::Real, &on_reals), std::pair(SortKind::Seq, &on_sequences)}) {
    if (table->contains(name) && std::ranges::count(args, kind, [](Term arg) { return arg->sort->kind; }) > 0)
      return &table->at(name);
  }
  const auto found = builtin_table().find(name);
  return found == builtin_table().end() ? nullptr : &found->second;
}

// An Int may stand where a Real is compared, chosen or stored.
Terms with_promotions(const std::string& name, Terms args) {
  if ((name == "select" || name == "store") && args[0].is(SortKind::Array)) {
    for (std::size_t i = 1; i < args.size(); ++i)
      args[i] = promoted(args[i], i == 1 ? args[0]->sort->index : args[0]->sort->element);
  }
  const auto real = std::ranges::find(args, SortKind::Real, [](Term arg) { return arg->sort->kind; });
  if (real != args.end() && (name == "=" || name == "distinct" || name == "ite")) {
    for (Term& arg : args) arg = promoted(arg, (*real)->sort);
  }
  return args;
}

Term rotate_left(Term bits, std::size_t distance) {
  const std::size_t width = bits->sort->width;
  if (distance % width == 0) return bits;
  const std::size_t kept = width - distance % width;
  return make(Op::BvConcat, {extract(bits, kept - 1, 0), extract(bits, width - 1, kept)});
}

Term repeat_bits(Term bits, std::size_t times) {
  bits.store().bitvec_sort(bits->sort->width * times);  // Checks the width.
  if (times == 1) return bits;
  const Term half = repeat_bits(bits, times / 2);
  const Term doubled = make(Op::BvConcat, {half, half});
  return times % 2 == 0 ? doubled : make(Op::BvConcat, {doubled, bits});
}

// Z3's cardinality constraints: a bound, and for those that begin with "pb" a weight for each formula.
Term count_constraint(const std::string& name, std::span<const std::size_t> indices, const Terms& formulas) {
  const bool weighted = name.starts_with("pb");
  if (formulas.empty() || indices.size() != (weighted ? formulas.size() + 1 : 1)) return {};
  const auto number = [&](std::size_t n) { return formulas[0].store().integer(Integer::from_size(n)); };
  Term sum = number(0);
  for (std::size_t i = 0; i < formulas.size(); ++i)
    sum = sum + ite(formulas[i], number(weighted ? indices[i + 1] : 1), number(0));
  const Term bound = number(indices[0]);
  return name == "pbeq"                        ? eq(sum, bound)
         : name == "pble" || name == "at-most" ? le(sum, bound)
                                               : le(bound, sum);
}

}  // namespace
}  // namespace builtins

void expect_shallow(Term term) {
  constexpr std::size_t max_depth = 4000;
  if (term->depth > max_depth)
    throw TermError(
        fmt::format("with its definitions expanded, this term is deeper than the limit of {}", max_depth));
}

Term apply_builtin(const std::string& name, const Terms& args) {
  const builtins::Builtin* found = builtins::find_builtin(name, args);
  if (found == nullptr) return {};
  const builtins::Builtin& builtin = *found;
  if (args.size() < builtin.least || (!builtin.variadic && args.size() > builtin.least)) {
    throw TermError(fmt::format("'{}' takes {}{}, not {}", name, builtin.variadic ? "at least " : "",
                                count_of(builtin.least, "argument"), args.size()));
  }
  try {
    return builtin.build(builtins::with_promotions(name, args));
  } catch (const TermError& error) {
    const bool is_primitive =
        std::ranges::any_of(op_table, [&](const OpInfo& op) { return op.name == name; });
    constexpr std::size_t most_listed = 20;
    if (is_primitive || args.size() > most_listed) throw;
    throw TermError(fmt::format("'{}' cannot be applied to ({}): {}", name,
                                join(args, " ", [](Term arg) { return to_string(arg->sort); }),
                                error.what()));
  }
}

Term apply_indexed_builtin(const std::string& name, std::span<const std::size_t> indices, const Terms& args) {
  if (name == "at-most" || name == "at-least" || name == "pble" || name == "pbge" || name == "pbeq")
    return builtins::count_constraint(name, indices, args);
  if (args.size() != 1 || indices.size() != (name == "extract" ? 2U : 1U)) return {};
  const Term arg = args.front();
  const std::size_t n = indices.front();
  TermStore& store = arg.store();
  if (name == "extract") return extract(arg, n, indices.back());
  if (name == "sign_extend") return sign_extend(arg, n);
  if (name == "int2bv" || name == "int_to_bv" || name == "nat2bv") return int_to_bitvec(arg, n);
  if (name == "divisible")
    return eq(make(Op::Mod, {arg, store.integer(Integer::from_size(n))}), store.integer(0));
  if (!arg.is(SortKind::BitVec))
    throw TermError(fmt::format("'{}' cannot be applied to {}", name, to_string(arg->sort)));
  if (name == "zero_extend") return n == 0 ? arg : make(Op::BvConcat, {store.bitvec(0, n), arg});
  if (name == "rotate_left") return builtins::rotate_left(arg, n);
  if (name == "rotate_right") return builtins::rotate_left(arg, arg->sort->width - n % arg->sort->width);
  return name == "repeat" ? builtins::repeat_bits(arg, n) : Term();
}

std::vector<std::string> builtin_names() {
  std::vector<std::string> names;
  for (const auto& entry : builtins::builtin_table()) names.push_back(entry.first);
  return names;
}

}  // namespace proust::smt
