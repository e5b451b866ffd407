#include "verifier/smt/term/build.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/fold.hpp"

namespace proust::smt {
namespace {

void expect_count(std::string_view name, const Terms& args, std::size_t count) {
  if (args.size() == count) return;
  throw TermError(fmt::format("'{}' takes {}, not {}", name, count_of(count, "argument"), args.size()));
}

[[noreturn]] void wrong_sort(std::string_view name, const Terms& args, std::size_t at,
                             std::string_view wanted) {
  throw TermError(
      fmt::format("argument {} of '{}' must be {}, not {}", at + 1, name, wanted, to_string(args[at]->sort)));
}

void expect_sort(std::string_view name, const Terms& args, std::size_t at, Sort sort) {
  if (args[at]->sort != sort) wrong_sort(name, args, at, to_string(sort));
}

void expect_sorts(std::string_view name, const Terms& args, const std::vector<Sort>& sorts) {
  expect_count(name, args, sorts.size());
  for (std::size_t i = 0; i < args.size(); ++i) expect_sort(name, args, i, sorts[i]);
}

void expect_bitvec(std::string_view name, const Terms& args, std::size_t at) {
  if (!args[at].is(SortKind::BitVec)) wrong_sort(name, args, at, "a bit-vector");
}

Sort sort_by_signature(const OpInfo& op, const Terms& args) {
  expect_count(op.name, args, op.signature.size() - 2);
  const Sort first = args.front()->sort;
  if (op.signature.front() == 'v') expect_bitvec(op.name, args, 0);
  if (op.signature.front() == 't' &&
      (first->kind != SortKind::Array || first->element->kind != SortKind::Bool)) {
    wrong_sort(op.name, args, 0, "a set");
  }
  if (op.signature.front() == 'q' && first->kind != SortKind::Seq) wrong_sort(op.name, args, 0, "a sequence");
  const auto named = [first](char letter) {
    switch (letter) {
      case 'b': return first->store->bool_sort();
      case 'i': return first->store->int_sort();
      case 'r': return first->store->real_sort();
      case 'e': return first->element;
      case 's': return first->store->string_sort();
      default: return first;
    }
  };
  for (std::size_t i = 0; i < args.size(); ++i) expect_sort(op.name, args, i, named(op.signature[i]));
  return named(op.signature.back());
}

Sort result_sort(Op op, const Terms& args) {
  const std::string_view name = info(op).name;
  if (!info(op).signature.empty()) return sort_by_signature(info(op), args);
  if (args.empty()) throw TermError(fmt::format("'{}' needs arguments", name));
  const Sort first = args.front()->sort;
  const Sort boolean = first->store->bool_sort();
  if ((op == Op::Select || op == Op::Store) && first->kind != SortKind::Array) {
    wrong_sort(name, args, 0, "an array");
  }
  switch (op) {
    case Op::Not: expect_sorts(name, args, {boolean}); return boolean;
    case Op::And:
    case Op::Or: expect_sorts(name, args, std::vector(args.size(), boolean)); return boolean;
    case Op::Eq: expect_sorts(name, args, {first, first}); return boolean;
    case Op::Forall: expect_sorts(name, args, {first, boolean}); return boolean;
    case Op::Select: expect_sorts(name, args, {first, first->index}); return first->element;
    case Op::Store: expect_sorts(name, args, {first, first->index, first->element}); return first;
    case Op::Ite:
      expect_count(name, args, 3);
      expect_sorts(name, args, {boolean, args[1]->sort, args[1]->sort});
      return args[1]->sort;
    case Op::SeqUnit: expect_count(name, args, 1); return first->store->seq_sort(first);
    case Op::BvConcat:
      expect_count(name, args, 2);
      expect_bitvec(name, args, 0);
      expect_bitvec(name, args, 1);
      return first->store->bitvec_sort(first->width + args[1]->sort->width);
    default: throw std::logic_error("this operator has a builder of its own");
  }
}

Term finish(Node node) {
  const Term folded = fold(node);
  TermStore& store = *node.sort->store;
  return folded.is_null() ? store.intern(std::move(node)) : folded;
}

}  // namespace

Term make(Op op, Terms args) {
  const Sort sort = result_sort(op, args);
  return finish({.op = op, .sort = sort, .args = std::move(args)});
}

Term rebuild(Term original, Terms args) {
  if (args == original->args) return original;
  return finish({.op = original->op,
                 .sort = original->sort,
                 .args = std::move(args),
                 .function = original->function,
                 .indices = original->indices});
}

Term conjunction(TermStore& store, Terms terms) {
  return terms.empty() ? store.boolean(true) : make(Op::And, std::move(terms));
}

Term disjunction(TermStore& store, Terms terms) {
  return terms.empty() ? store.boolean(false) : make(Op::Or, std::move(terms));
}

Term all_equal(TermStore& store, const Terms& a, const Terms& b) {
  Terms equalities;
  for (std::size_t i = 0; i < a.size(); ++i) equalities.push_back(eq(a[i], b.at(i)));
  return conjunction(store, std::move(equalities));
}

Term forall(const Terms& variables, Term body) {
  for (std::size_t i = variables.size(); i-- > 0;) body = make(Op::Forall, {variables[i], body});
  return body;
}

Term const_array(Sort array, Term element) {
  if (array->kind != SortKind::Array) throw TermError("'const' needs an array sort, not " + to_string(array));
  element = promoted(element, array->element);
  expect_sorts("const", {element}, {array->element});
  return finish({.op = Op::ConstArray, .sort = array, .args = {element}});
}

Term call(const Function* function, Terms args) {
  expect_sorts(function->name, args, function->domain);
  return finish({.op = Op::Apply, .sort = function->range, .args = std::move(args), .function = function});
}

Term construct(Sort datatype, std::size_t constructor, Terms fields) {
  const Constructor& declared = datatype->constructors.at(constructor);
  expect_count(declared.name, fields, declared.fields.size());
  for (std::size_t i = 0; i < fields.size(); ++i) {
    fields[i] = promoted(fields[i], declared.fields[i].sort);
    expect_sort(declared.name, fields, i, declared.fields[i].sort);
  }
  return finish(
      {.op = Op::Construct, .sort = datatype, .args = std::move(fields), .indices = {constructor, 0}});
}

Term field(Term value, std::size_t constructor, std::size_t position) {
  const Sort sort = value->sort->constructors.at(constructor).fields.at(position).sort;
  return finish({.op = Op::Field, .sort = sort, .args = {value}, .indices = {constructor, position}});
}

Term is_constructor(Term value, std::size_t constructor) {
  return finish(
      {.op = Op::Test, .sort = value.store().bool_sort(), .args = {value}, .indices = {constructor, 0}});
}

Term promoted(Term term, Sort wanted) {
  return term.is(SortKind::Int) && wanted->kind == SortKind::Real ? make(Op::IntToReal, {term}) : term;
}

Term empty_sequence(Sort sort) {
  if (sort->kind == SortKind::String) return sort->store->string({});
  if (sort->kind != SortKind::Seq)
    throw TermError("'seq.empty' needs a sequence sort, not " + to_string(sort));
  return finish({.op = Op::SeqEmpty, .sort = sort});
}

Term occurs_at(Term whole, Term part, Term at) {
  expect_sort("seq.contains", {whole, part}, 1, whole->sort);
  if (part.is(Op::SeqUnit)) return is_position(whole, at) && eq(nth(whole, at), part[0]);
  const Term offset = at.store().bound("offset", at->sort);
  return le(at.store().integer(0), at) && le(at, length(whole) - length(part)) &&
         forall({offset}, implies(is_position(part, offset), eq(nth(whole, at + offset), nth(part, offset))));
}

Term extract(Term bits, std::size_t high, std::size_t low) {
  expect_bitvec("extract", {bits}, 0);
  if (low > high || high >= bits->sort->width) {
    throw TermError(
        fmt::format("cannot extract bits {} down to {} from {}", high, low, to_string(bits->sort)));
  }
  const Sort sort = bits.store().bitvec_sort(high - low + 1);
  return finish({.op = Op::BvExtract, .sort = sort, .args = {bits}, .indices = {high, low}});
}

Term sign_extend(Term bits, std::size_t extra) {
  expect_bitvec("sign_extend", {bits}, 0);
  const Sort sort = bits.store().bitvec_sort(bits->sort->width + extra);
  return finish({.op = Op::BvSignExtend, .sort = sort, .args = {bits}, .indices = {extra, 0}});
}

Term int_to_bitvec(Term number, std::size_t width) {
  expect_sorts("int2bv", {number}, {number.store().int_sort()});
  const Sort sort = number.store().bitvec_sort(width);
  return finish({.op = Op::IntToBv, .sort = sort, .args = {number}, .indices = {width, 0}});
}

}  // namespace proust::smt
