#include "verifier/smt/term/store.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <map>
#include <mutex>
#include <tuple>
#include <unordered_set>

#include "verifier/smt/term/string_literal.hpp"

namespace proust::smt {
namespace {

void derive_attributes(Node& node) {
  node.depth = 1;
  node.quantified = node.op == Op::Forall;
  node.open.clear();
  for (const Term arg : node.args) {
    node.depth = std::max(node.depth, arg->depth + 1);
    node.quantified = node.quantified || arg->quantified;
    for (const Term variable : arg->open) {
      if (std::ranges::count(node.open, variable) == 0) node.open.push_back(variable);
    }
  }
  if (node.op == Op::Forall) std::erase(node.open, node.args.front());
}

}  // namespace

struct TermStore::Tables {
  struct NodeHash {
    std::size_t operator()(const Node& node) const {
      auto hash = static_cast<std::size_t>(node.op);
      const auto mix = [&hash](std::size_t part) {
        hash = (hash ^ part ^ (hash >> 29U)) * 0x9e3779b97f4a7c15U;
      };
      for (const Term arg : node.args) mix(std::hash<Term>()(arg));
      mix(std::hash<Sort>()(node.sort));
      mix(std::hash<const Function*>()(node.function));
      mix(node.number.hash());
      mix(node.indices[0]);
      mix(node.indices[1]);
      if (!node.text.empty()) mix(std::hash<std::string>()(node.text));
      if (!node.scope.empty()) mix(std::hash<std::string>()(node.scope));
      return hash;
    }
  };

  struct SameNode {
    bool operator()(const Node& a, const Node& b) const {
      const auto key = [](const Node& n) {
        return std::tie(n.op, n.sort, n.args, n.number, n.text, n.scope, n.function, n.indices);
      };
      return key(a) == key(b);
    }
  };

  std::mutex mutex;
  std::unordered_set<Node, NodeHash, SameNode> nodes;
  std::map<std::tuple<SortKind, std::size_t, Sort, Sort, bool>, SortInfo> builtin_sorts;
  std::deque<SortInfo> declared_sorts;
  std::deque<Function> functions;
  std::atomic<std::int64_t> bound_variables = 0;
  Sort bool_sort = nullptr;
  Sort int_sort = nullptr;
  Sort string_sort = nullptr;
  std::array<Term, 2> booleans;
};

TermStore::TermStore() : tables_(std::make_unique<Tables>()) {
  tables_->bool_sort = intern_sort({.kind = SortKind::Bool});
  tables_->int_sort = intern_sort({.kind = SortKind::Int});
  tables_->string_sort = intern_sort({.kind = SortKind::String});
  tables_->booleans = {intern({.sort = bool_sort(), .number = 0}),
                       intern({.sort = bool_sort(), .number = 1})};
}

TermStore::~TermStore() = default;

Sort TermStore::bool_sort() const { return tables_->bool_sort; }
Sort TermStore::int_sort() const { return tables_->int_sort; }
Sort TermStore::string_sort() const { return tables_->string_sort; }

Sort TermStore::real_sort() { return intern_sort({.kind = SortKind::Real}); }
Sort TermStore::seq_sort(Sort element) { return intern_sort({.kind = SortKind::Seq, .element = element}); }

Sort TermStore::bitvec_sort(std::size_t width) {
  if (width == 0 || width > max_bit_width) {
    throw TermError(fmt::format("a bit-vector has 1 to {} bits, not {}", max_bit_width, width));
  }
  return intern_sort({.kind = SortKind::BitVec, .width = width});
}

Sort TermStore::array_sort(Sort index, Sort element) {
  return intern_sort({.kind = SortKind::Array, .index = index, .element = element});
}

Sort TermStore::set_sort(Sort element) {
  return intern_sort({.kind = SortKind::Array, .index = element, .element = bool_sort(), .is_set = true});
}

Sort TermStore::intern_sort(SortInfo sort) {
  const std::scoped_lock lock(tables_->mutex);
  sort.store = this;
  const std::tuple key(sort.kind, sort.width, sort.index, sort.element, sort.is_set);
  return &tables_->builtin_sorts.try_emplace(key, std::move(sort)).first->second;
}

SortInfo& TermStore::declare_sort(SortKind kind, std::string name, std::vector<Sort> parameters) {
  const std::scoped_lock lock(tables_->mutex);
  return tables_->declared_sorts.emplace_back(SortInfo{.kind = kind,
                                                       .store = this,
                                                       .name = std::move(name),
                                                       .parameters = std::move(parameters),
                                                       .serial = tables_->declared_sorts.size()});
}

const Function* TermStore::declare_function(std::string name, std::vector<Sort> domain, Sort range) {
  const std::scoped_lock lock(tables_->mutex);
  return &tables_->functions.emplace_back(Function{std::move(name), std::move(domain), range});
}

Term TermStore::boolean(bool value) { return tables_->booleans[value ? 1 : 0]; }
Term TermStore::integer(const Integer& value) { return intern({.sort = int_sort(), .number = value}); }

Term TermStore::real(const Rational& value) {
  return intern({.sort = real_sort(),
                 .number = value.numerator(),
                 .text = value.denominator() == 1 ? "" : value.denominator().to_string()});
}

Term TermStore::bitvec(const Integer& value, std::size_t width) {
  const Sort sort = bitvec_sort(width);
  return intern({.sort = sort, .number = value % Integer::power_of_two(width)});
}

Term TermStore::string(std::u32string_view value) {
  return intern({.sort = string_sort(), .text = escape_string(value)});
}

Term TermStore::variable(std::string name, Sort sort, std::string scope) {
  return intern({.op = Op::Variable, .sort = sort, .text = std::move(name), .scope = std::move(scope)});
}

Term TermStore::bound(std::string name, Sort sort) {
  return intern(
      {.op = Op::Bound, .sort = sort, .number = tables_->bound_variables++, .text = std::move(name)});
}

Term TermStore::intern(Node node) {
  const std::scoped_lock lock(tables_->mutex);
  if (const auto known = tables_->nodes.find(node); known != tables_->nodes.end()) return Term(&*known);
  if (tables_->nodes.size() >= max_terms) {
    throw TermError(fmt::format("the model expands to more than {} distinct terms", max_terms));
  }
  derive_attributes(node);
  const Term term(&*tables_->nodes.insert(std::move(node)).first);
  if (term.is(Op::Bound)) term->open.push_back(term);
  return term;
}

std::size_t TermStore::size() const {
  const std::scoped_lock lock(tables_->mutex);
  return tables_->nodes.size();
}

}  // namespace proust::smt
