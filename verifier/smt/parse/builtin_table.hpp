#pragma once

#include <functional>
#include <map>
#include <span>

#include "verifier/smt/parse/builtins.hpp"
#include "verifier/smt/term/build.hpp"

// What the tables of theory functions are made of.
namespace proust::smt::builtins {

using Builder = std::function<Term(const Terms&)>;
using Binary = std::function<Term(Term, Term)>;

struct Builtin {
  std::size_t least;
  bool variadic;
  Builder build;
};

inline Binary plain(Op op) {
  return [op](Term a, Term b) { return make(op, {a, b}); };
}

// Sorts are checked in the written order first, so that an error counts arguments as the user does.
inline Binary flipped(Op op) {
  return [op](Term a, Term b) { return a->sort == b->sort ? make(op, {b, a}) : make(op, {a, b}); };
}

inline Builtin unary(const std::function<Term(Term)>& build) {
  return {1, false, [build](const Terms& args) { return build(args[0]); }};
}

inline Builtin binary(const Binary& build) {
  return {2, false, [build](const Terms& args) { return build(args[0], args[1]); }};
}

inline Builtin left_associative(const Binary& build, std::size_t least = 2) {
  return {least, true, [build](const Terms& args) {
            Term result = args.front();
            // Stops at the limit, before a very long sum has filled the memory.
            for (std::size_t i = 1; i < args.size(); ++i) expect_shallow(result = build(result, args[i]));
            return result;
          }};
}

inline Builtin chainable(const Binary& build) {
  return {2, true, [build](const Terms& args) {
            Terms links;
            for (std::size_t i = 1; i < args.size(); ++i) links.push_back(build(args[i - 1], args[i]));
            return make(Op::And, links);
          }};
}

inline Term as_bit(Term condition) {
  return ite(condition, condition.store().bitvec(1, 1), condition.store().bitvec(0, 1));
}

using Table = std::map<std::string, Builtin>;

Table real_builtins();
Table sequence_builtins();
/// What Z3 reads beyond SMT-LIB 2.6, and what later versions of the standard took from it.
void add_z3_builtins(Table& table);

}  // namespace proust::smt::builtins
